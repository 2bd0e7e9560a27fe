"""The readings of a Wenner survey, from a table."""

from dataclasses import dataclass

import numpy as np

from equipot.arrays import Booleans, Floats
from equipot.errors import InputError, about, unknown
from equipot.files.table import Column, Table, read_table
from equipot.files.text import PathLike
from equipot.files.units import METRES, RESISTANCE, RESISTIVITY
from equipot.grounding.survey.fit import RESISTIVITIES, SPACINGS, check_range

_SPACING = ("a", "s", "distance", "separation", "separación", "distancia", "espaçamento", "Abstand")
_RESISTIVITY = ("rho", "rho a", "rho app", "resistividad", "resistividade", "résistivité")
_RESISTANCE = ("r", "resistencia", "Widerstand")
_WHOSE = ("probe", "electrode", "pin", "Wenner")
_WHICH = ("apparent", "aparente", "apparente", "app", "measured", "soil")
_COLUMNS = (
    Column("spacing", (*_SPACING, *(f"{word} spacing" for word in _WHOSE), "electrode separation")),
    Column(
        "resistivity",
        (*_RESISTIVITY, *(f"{w} {n}" for w in _WHICH for n in ("resistivity", "rho"))),
        RESISTIVITY,
        required=False,
    ),
    Column(
        "resistance",
        (*_RESISTANCE, *(f"{word} resistance" for word in _WHICH)),
        RESISTANCE,
        required=False,
    ),
    # A bare `depth` on a survey sheet is usually the depth that a spacing is thought to reach.
    Column("probe depth", ("electrode depth", "pin depth"), required=False),
    Column("sounding", quantity=None, required=False),
)


@dataclass(frozen=True)
class Readings:
    """Wenner `spacings` (m) and apparent `resistivities` (Ω·m), shape (n,)."""

    spacings: Floats
    resistivities: Floats
    warnings: tuple[str, ...]


def read_readings(
    path: PathLike,
    *,
    sounding: str | None = None,
    unit: str | None = None,
    sheet: str | None = None,
) -> Readings:
    """Read a table of `spacing` with `resistivity` or `resistance`.

    `sounding` picks rows by the column of that name, `unit` is that of lengths which state none,
    and `sheet` picks a worksheet.
    """
    if unit is not None and unit not in METRES:
        raise unknown("unit", unit, METRES)
    table = read_table(path, _COLUMNS, unit=unit, sheet=sheet)
    with about(path):
        if not table.numbers.keys() & {"resistivity", "resistance"}:
            hints = "".join(f" Note: {w.removeprefix(f'{path}: ')}" for w in table.warnings)
            raise InputError(
                "no column `resistivity` or `resistance` was found. Head the readings "
                f"`resistivity (ohm m)` or `resistance (ohm)`.{hints}"
            )
        chosen = _rows_of(sounding, table)
        rows = np.array(table.rows)[chosen]
        empty = np.full(len(chosen), np.nan)
        spacings, stated, resistances, depths = (
            table.numbers.get(name, empty)[chosen]
            for name in ("spacing", "resistivity", "resistance", "probe depth")
        )
        for row, spacing in zip(rows, spacings, strict=True):
            check_range(f"row {row}", "spacing", spacing, SPACINGS, "m")
        derived = resistances * _geometric_factor(spacings, np.nan_to_num(depths))
        resistivities = np.where(np.isnan(stated), derived, stated)
        for row, value in zip(rows, resistivities, strict=True):
            if np.isnan(value):
                raise InputError(f"row {row}: the reading is empty. Fill it in, or remove the row.")
            check_range(f"row {row}", "resistivity", value, RESISTIVITIES, "ohm m")
    warnings = list(table.warnings)
    if (clash := abs(derived - stated) > 0.05 * stated).any():
        first = clash.argmax()
        warnings.append(
            f"{path}: row {rows[first]}: the resistance gives {derived[first]:.4g} ohm m, but the "
            f"resistivity, which is used, is {stated[first]:.4g}. Check the units."
        )
    return Readings(spacings, resistivities, tuple(warnings))


def _geometric_factor(spacing: Floats, depth: Floats) -> Floats:
    """Resistivity over resistance for four points at one depth; 2πa on the surface."""
    images = 2 * spacing / np.hypot(spacing, 2 * depth) - spacing / np.hypot(spacing, depth)
    return np.asarray(4 * np.pi * spacing / (1 + images))


def _rows_of(sounding: str | None, table: Table) -> Booleans:
    # A name holds down to the next, as in merged cells.
    names = list(table.texts.get("sounding", [""] * len(table.rows)))
    for index in range(1, len(names)):
        names[index] = names[index] or names[index - 1]
    known = list(dict.fromkeys(filter(None, names)))
    if sounding is None:
        # Names that never repeat only number the readings.
        if 1 < len(known) < len(names):
            raise InputError(
                f"holds several soundings: {', '.join(known[:20])}. Choose one with --sounding, "
                "or remove that column to fit them together."
            )
        return np.full(len(names), True)
    if not known:
        raise InputError(f"has no column `sounding` to find {sounding!r} in. Leave it out.")
    if sounding not in known:
        raise unknown("sounding", sounding, known)
    return np.array([name == sounding for name in names])
