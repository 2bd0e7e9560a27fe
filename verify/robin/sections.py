"""The files of Robin's iteration: each is a table without a heading."""

from collections.abc import Sequence

import numpy as np

from equipot.arrays import Floats
from equipot.pyport.robin import Result
from equipot.verify.printout_layout import Section, decimals

_NOISE = 1e-9  # of the largest value in the file
_SIX_DECIMALS = decimals(6)


def surface_tables(result: Result) -> dict[str, Floats]:
    """The six files beside valoresS.txt, by their names without the suffix."""
    surface = result.surface
    tables = {f"coordenadas{axis}": surface.positions[..., k] for k, axis in enumerate("XYZ")}
    return tables | {f"vectD{axis}": surface.raw_normals[..., k] for k, axis in enumerate("xyz")}


def sections(result: Result) -> Sequence[Section]:
    return [_table("valoresS", result.sigma)]


def surface_sections(result: Result) -> dict[str, Sequence[Section]]:
    return {f"{name}.txt": [_table(name, rows)] for name, rows in surface_tables(result).items()}


def _table(name: str, rows: Floats) -> Section:
    largest = np.abs(rows[np.isfinite(rows)]).max(initial=0.0)
    return Section(name, (), rows, _SIX_DECIMALS, _NOISE * largest)
