"""The printed tables as numbers, with their errata applied, and the inputs that they belong to."""

import re
from functools import cache
from typing import Any

import pandas as pd
from numpy.typing import ArrayLike

from equipot.pyport.pissolato import Arrangement
from equipot.verify.tables import cell_keys, cells, load_scanned

SOURCE = "pissolato"
SAMPLE_RUN = Arrangement("hemisphere", sphere_radius=10, gap=15, eps_ratio=4, dielectric_radius=5)
# What the key of an erratum calls these columns.
_COLUMNS = {"z": "z_cm"}
_BY_RECOMPUTATION = re.compile("^recomputation only|digits come from recomputation|doubtful")


class Printed:
    """One file of verify/published/pissolato. `rows` holds its text, with misread digits mended."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.rows = load_scanned(SOURCE, name)
        self.recomputed: set[str] = set()
        errata = _errata()
        for erratum in errata[errata["table"] == name].to_dict("records"):
            self._apply(erratum)

    def beside(
        self, rows: pd.DataFrame, column: str, computed: ArrayLike, tolerance: ArrayLike
    ) -> pd.DataFrame:
        """The cells of one column of some rows, set beside computed values."""
        keys = cell_keys(self.name, rows, column)
        independent = [key not in self.recomputed for key in keys]
        return cells(keys, rows[column].astype(float), computed, tolerance, independent)

    def _apply(self, erratum: dict[Any, str]) -> None:
        *conditions, names = erratum["key"].split(";")
        columns = names.split(",")
        # Other errata concern the geometry columns, which already hold the reading. The
        # original's own errors stay, because the port has to make them too.
        if not set(columns) <= set(self.rows) or not conditions:
            return
        if erratum["evidence"].startswith("error of the original"):
            return
        if erratum["reading"] == "no replacement":
            return
        rows = self.rows
        for condition in conditions:
            name, _, value = condition.rpartition("=")
            if name:
                rows = rows[rows[_COLUMNS.get(name, name)].astype(float) == float(value)]
            else:
                rows = rows[rows["shape"] == value]
        if rows[columns].to_numpy().tolist() != [erratum["as_scanned"].split(",")]:
            raise ValueError(f"{self.name}: the erratum {erratum['key']} fits no cell as scanned")
        self.rows.loc[rows.index, columns] = erratum["reading"].split(",")
        if _BY_RECOMPUTATION.search(erratum["evidence"]):
            for column in columns:
                self.recomputed.update(cell_keys(self.name, rows, column))


def arrangement_of(row: dict[Any, str], gap_column: str = "gap_cm") -> Arrangement:
    """The input of one row of Tables I to VII. Its cylinders are the imitation."""
    is_cylinder = row["shape"] == "cylinder"
    return Arrangement(
        row["shape"],
        sphere_radius=float(row["r_e_cm"]),
        gap=float(row[gap_column]),
        eps_ratio=float(row["eps_ratio"]),
        dielectric_radius=float(row["r_d_cm"]),
        dielectric_height=float(row["height_cm"]) if is_cylinder else None,
        placement="imitation" if is_cylinder else None,
    )


@cache
def _errata() -> pd.DataFrame:
    return load_scanned(SOURCE, "errata")
