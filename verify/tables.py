"""Printed tables: loading them as scanned, and setting them beside computed values."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from importlib import resources
from importlib.resources.abc import Traversable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike


class Status(StrEnum):
    IDENTICAL = "identical"  # bit for bit
    REPRODUCED = "reproduced"  # to the printed digits, or a stated tolerance near them
    APPROXIMATE = "approximate"  # near the print, but not to its digits
    CALIBRATED = "calibrated"  # constants were fitted to these numbers, so it proves nothing
    NOT_REPRODUCIBLE = "not_reproducible"
    FAILED = "failed"


@dataclass(frozen=True)
class Table:
    """One printed table beside one engine's values.

    `claim` is its status if every independent cell is within tolerance, and FAILED replaces it
    otherwise. A NOT_REPRODUCIBLE table cannot fail: its `note` gives the reason, and its
    computed values may be NaN.
    """

    name: str
    cells: pd.DataFrame  # as made by `cells`
    claim: Status
    note: str = ""


def cells(
    keys: ArrayLike,
    printed: ArrayLike,
    computed: ArrayLike,
    tolerance: ArrayLike,
    independent: ArrayLike = True,
) -> pd.DataFrame:
    """A row for each printed number; `tolerance` is absolute, one value or one for each.

    A cell is not `independent` if its reading rests on recomputation alone. Such cells are
    counted apart and support no claim.
    """
    columns = {
        "key": np.asarray(keys, dtype=str),
        "printed": np.asarray(printed, dtype=float),
        "computed": np.asarray(computed, dtype=float),
    }
    count = len(columns["key"])
    return pd.DataFrame(columns).assign(
        tolerance=np.broadcast_to(np.asarray(tolerance, dtype=float), count),
        independent=np.broadcast_to(np.asarray(independent, dtype=bool), count),
    )


def published_file(source: str, name: str) -> Traversable:
    return resources.files("equipot.verify") / "published" / source / name


def load_scanned(source: str, name: str) -> pd.DataFrame:
    """A table of verify/published as text, damage included; empty cells are empty strings."""
    with published_file(source, f"{name}.csv").open(encoding="utf-8") as file:
        return pd.read_csv(file, dtype=str, keep_default_na=False)


def half_last_digit(printed: str) -> float:
    """Half a unit in the last place of a printed number: the tolerance of "equal when rounded"."""
    exponent = Decimal(printed.replace(",", ".")).as_tuple().exponent
    return 0.5 * 10.0 ** int(exponent)


def cell_keys(name: str, rows: pd.DataFrame, column: str) -> list[str]:
    """Keys `file/row/column` for rows of a loaded table, counted from 1 below the header."""
    return [f"{name}/{index + 1}/{column}" for index in rows.index]


def not_compared(source: str) -> pd.DataFrame:
    """Why some printed cells are in no table: `cells` (patterns of keys, with *) and `reason`."""
    return load_scanned(source, "not_compared")
