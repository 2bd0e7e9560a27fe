"""The limits on single values and arrays, which both engines apply before they compute."""

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.errors import InputError
from equipot.files.settings import real
from equipot.pyport import arguments
from equipot.pyport.arguments import real_between

MAX_CHARGES = 1000
MAX_COORDINATE = 1e9


def potential(name: str, value: object) -> float:
    number = real(name, value)
    if not 1e-9 <= abs(number) <= 1e9:
        raise InputError(
            f"{name} = {number!r} is out of range. Give 1e-09 to 1e+09, of either sign."
        )
    return number


def eps_ratio(name: str, value: object) -> float:
    return real_between(name, value, 1e-6, 1e12)


def table(name: str, rows: ArrayLike, columns: tuple[str, ...]) -> Floats:
    """Rows of numbers within MAX_COORDINATE, where columns R and E, the radii, are not negative."""
    try:
        values = np.asarray(rows)
    except ValueError:
        values = np.empty(0)
    if values.ndim != 2 or values.shape[1] != len(columns) or values.dtype.kind not in "fiu":
        raise InputError(f"each {name} needs the numbers {' '.join(columns)}. Give a row for each.")
    values = np.array(values, dtype=float, order="C")
    least = np.array([0 if column in ("R", "E") else -MAX_COORDINATE for column in columns])
    for row, column in np.argwhere(~((least <= values) & (values <= MAX_COORDINATE)))[:1]:
        place = f"{name} {row + 1}: {columns[column]}"
        real_between(place, float(values[row, column]), least[column], MAX_COORDINATE)
    return values


def points_above_plane(points: ArrayLike) -> Floats:
    values = table("point", points, ("R", "Z"))
    for row in np.flatnonzero(values[:, 1] < 0)[:1]:
        real_between(f"point {row + 1}: Z", float(values[row, 1]), 0, MAX_COORDINATE)
    return values


def lengths(**named: float) -> list[float]:
    """The arguments of a coefficient routine, none of which can be negative."""
    return [real_between(name, value, 0, MAX_COORDINATE) for name, value in named.items()]


def upper_end(bottom: float, top: float | None) -> float:
    """The record field C of a line; that of a line without end is not used."""
    if top is None:
        return 0.0
    if real_between("top", top, 0, MAX_COORDINATE) <= bottom:
        raise InputError(f"top = {top!r} is not above bottom = {bottom!r}. Raise it, or omit it.")
    return float(top)


def complementary_modulus(value: float) -> float:
    return real_between("complementary_modulus", value, 1e-150, 1e150)


def linear_system(
    matrix: ArrayLike, right_side: ArrayLike, tolerance: float
) -> tuple[Floats, Floats, float]:
    square, side = arguments.linear_system(matrix, right_side, MAX_CHARGES)
    if side.ndim != 1:
        raise InputError(f"right_side has shape {side.shape}. Give a single one, as a vector.")
    return square, side, real_between("tolerance", tolerance, 0, 1)


def off_the_charges(values: Floats, name: str) -> None:
    """Refuse results, one value or one row for each point, that are infinite at some point."""
    if not np.isfinite(values).all():
        row = np.argwhere(~np.isfinite(values))[0, 0]
        raise InputError(f"{name} {row + 1} lies on a charge. Move one of the two.")
