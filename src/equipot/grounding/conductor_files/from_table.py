"""Conductors from a table: one straight conductor to a row."""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from equipot.arrays import Floats
from equipot.errors import InputError, about
from equipot.files.table import Column, Table, read_table
from equipot.files.units import squeeze
from equipot.grounding.conductor_files.imported import Conductor, ImportedConductors, collect
from equipot.grounding.conductor_files.settings import MAIN, ConductorFile


def _coordinate(axes: tuple[str, ...], end: int) -> Column:
    words = ("1", "start", "from", "begin") if end == 1 else ("2", "end", "to")
    names = [name for axis in axes for word in words for name in (axis + word, word + axis)]
    return Column(names[0], tuple(names[1:]), required=axes[0] != "z")


_AXES = (("x", "easting", "east"), ("y", "northing", "north"), ("z", "depth"))
_COLUMNS = (
    *(_coordinate(axes, end) for end in (1, 2) for axes in _AXES),
    Column("depth", ("z", "burial depth"), required=False),
    Column("radius", ("r", "conductor radius", "wire radius"), required=False),
    Column("diameter", ("dia", "diam", "conductor diameter", "wire diameter"), required=False),
    Column("body", ("body name", "body id", "electrode", "group"), None, required=False),
    Column("case", quantity=None, required=False),
)


def read_rows(spec: ConductorFile, path: Path) -> ImportedConductors:
    table = read_table(path, _COLUMNS, unit=spec.unit, sheet=spec.sheet)
    with about(path):
        _check_one_case(table)
        _check_units(table, spec)
        starts, ends = (_points(table, spec, end) for end in "12")
        bodies = [_body(cell, spec) for cell in table.texts.get("body", [""] * len(table.rows))]
        places = [f"row {row}" for row in table.rows]
        conductors = list(map(Conductor, starts, ends, _radii(table, spec), bodies, places))
        remedy = (
            "Heights are negative below the surface."
            if spec.z == "height"
            else 'z is depth, positive down; if it is height, add z = "height" to [conductors].'
        )
        doubts = (f"{path}: {doubt}" for doubt in _doubt_empty_bodies(table, spec))
        return collect(path, conductors, (*table.warnings, *doubts), remedy)


def _doubt_empty_bodies(table: Table, spec: ConductorFile) -> Iterator[str]:
    """Merged cells leave a name in their first row only."""
    for row, (above, cell) in zip(
        table.rows[1:], pairwise(table.texts.get("body", ())), strict=False
    ):
        if not cell and _body(above, spec) != spec.body:
            yield (
                f"row {row} names no body, so it belongs to {spec.body!r}, not to {above!r} "
                "like the row above. Name the body in every row."
            )
            return


def _check_one_case(table: Table) -> None:
    cases = list(dict.fromkeys(filter(None, table.texts.get("case", ()))))
    if len(cases) > 1:
        raise InputError(
            f"holds several cases ({', '.join(cases[:8])}), which would be laid over each other. "
            "Keep the rows of one, or remove the column `case`."
        )


def _check_units(table: Table, spec: ConductorFile) -> None:
    """A plan in feet makes it doubtful that the other lengths are in metres."""
    foreign = [name for name in ("x1", "y1", "x2", "y2") if table.units.get(name, 1) != 1]
    bare = [name for name in table.numbers if name not in table.units]
    if foreign and bare and spec.unit is None:
        raise InputError(
            f"`{foreign[0]}` is not in metres, and `{bare[0]}` states no unit. "
            "Put a unit in every heading, or add `unit` to [conductors]."
        )


def _column(table: Table, name: str) -> Floats:
    return table.numbers.get(name, np.full(len(table.rows), np.nan))


def _completed(table: Table, values: Floats, spec: ConductorFile, key: str, columns: str) -> Floats:
    """Fill the gaps in a column with the case's value of `key`."""
    empty, default = np.isnan(values), getattr(spec, key)
    if empty.any() and default is None:
        raise InputError(
            f"row {table.rows[empty.argmax()]}: has no {key}. Give it in {columns}, or write in "
            f"the case: conductors = {{file = {spec.file!r}, {key} = ...}}, in metres."
        )
    return np.where(empty, default or 0.0, values)


def _points(table: Table, spec: ConductorFile, end: str) -> Floats:
    own, shared = _column(table, f"z{end}"), _column(table, "depth")
    z = np.where(np.isnan(own), shared, own) * (-1 if spec.z == "height" else 1) + 0.0
    depths = _completed(table, z, spec, "depth", "the columns `z1` and `z2`")
    return np.column_stack([table.numbers[f"x{end}"], table.numbers[f"y{end}"], depths])


def _radii(table: Table, spec: ConductorFile) -> list[float]:
    radii, halves = _column(table, "radius"), _column(table, "diameter") / 2
    # A radius may have been rounded from its diameter.
    if (clash := abs(radii - halves) > 0.02 * abs(radii)).any():
        row = clash.argmax()
        raise InputError(
            f"row {table.rows[row]}: the radius, {radii[row]:g} m, is not half the diameter, "
            f"{2 * halves[row]:g} m. Keep one of them."
        )
    radii = np.where(np.isnan(radii), halves, radii)
    return list(_completed(table, radii, spec, "radius", "a column `radius` or `diameter`"))


def _body(cell: str, spec: ConductorFile) -> str:
    """Bodies may be numbered, and then 0 takes the current."""
    name = re.sub(r"^(\d+)[.,]0+$", r"\1", cell)
    return MAIN if squeeze(name) in ("0", MAIN) else name or spec.body
