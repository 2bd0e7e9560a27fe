"""Checks of the numbers and arrays given to single routines, shared by both engines."""

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.errors import InputError
from equipot.files.settings import real, whole


def real_between(name: str, value: object, low: float, high: float, unit: str = "") -> float:
    number = real(name, value)
    if not low <= number <= high:
        raise InputError(f"{name} = {number:g} is out of range. Give {low:g} to {high:g}{unit}.")
    return number


def whole_between(name: str, value: object, low: int, high: int) -> int:
    number = whole(name, value)
    if not low <= number <= high:
        raise InputError(f"{name} = {value!s:.40} is out of range. Give {low} to {high}.")
    return number


def require_kind(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        wanted = f"{kind.__module__.rpartition('.')[0]}.{kind.__name__}"
        raise InputError(f"{name} is of type {type(value).__name__}. Give an {wanted}.")


def finite_array(name: str, given: object, shape: tuple[int, ...] | None = None) -> Floats:
    """A contiguous copy, in double precision."""
    try:
        array = np.asarray(given)
    except ValueError:
        array = np.array(None)
    if array.dtype.kind not in "fiu" or not np.isfinite(array).all():
        raise InputError(f"{name} is not a regular array of finite numbers. Give one.")
    if shape is not None and array.shape != shape:
        raise InputError(f"{name} has shape {array.shape}. Give it the shape {shape}.")
    return np.array(array, dtype=float, order="C")


def linear_system(matrix: ArrayLike, right_sides: ArrayLike, most: int) -> tuple[Floats, Floats]:
    """A square matrix of order `most` or less, and a right side or a column for each."""
    square, sides = finite_array("matrix", matrix), finite_array("right_sides", right_sides)
    if square.ndim != 2 or not 1 <= len(square) == square.shape[1] <= most:
        raise InputError(f"matrix has shape {square.shape}. Give a square of order 1 to {most}.")
    if sides.ndim not in (1, 2) or len(sides) != len(square) or not sides.size:
        raise InputError(f"right_sides has shape {sides.shape}. Give it {len(square)} rows.")
    return square, sides
