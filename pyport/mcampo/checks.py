"""Checks of the arguments of MCAMPO's routines. Both engines make them; their kernels do not."""

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Booleans, Floats
from equipot.errors import InputError
from equipot.files.settings import positive
from equipot.pyport.arguments import finite_array, real_between, require_kind, whole_between
from equipot.pyport.mcampo.inputs import LAST, MAX_SWEEPS, NODES, check_wire
from equipot.pyport.mcampo.results import Map

MAX_SEGMENTS = 2000
MAX_PERCENT = 1000.0  # over-relaxation can overshoot 100, but not by this much


def positives(**values: float) -> list[float]:
    """The values, as floats. The range holds every length of a run, and nothing overflows."""
    return [real_between(name, positive(name, v), 1e-15, 1e15) for name, v in values.items()]


def segments(count: int, radius: float, length: float, depth: float) -> int:
    count = whole_between("segments", count, 1, MAX_SEGMENTS)
    check_wire(radius, depth, length / count)
    return count


def square(matrix: ArrayLike) -> Floats:
    array = finite_array("matrix", matrix)
    if array.ndim != 2 or not 1 <= array.shape[0] == array.shape[1] <= MAX_SEGMENTS:
        raise InputError(
            f"matrix has the shape {array.shape}. Give a square one of 1 to {MAX_SEGMENTS} rows."
        )
    return array


def require_regular(regular: bool) -> None:
    if not regular:
        raise InputError("the matrix is singular. Give one that has an inverse.")


def arrays(field_map: Map) -> tuple[Floats, Booleans]:
    """Copies of the potential and the fixed nodes of a map."""
    require_kind("field_map", field_map, Map)
    potential = finite_array("potential", field_map.potential, (NODES, NODES))
    fixed = np.array(field_map.fixed, bool, order="C")
    if np.abs(potential).max() > MAX_PERCENT:
        raise InputError(f"the potential exceeds {MAX_PERCENT:g}. Give it in percent.")
    if fixed.shape != potential.shape or not fixed[:, LAST].all():
        raise InputError(f"fixed must have the shape {potential.shape}, and its last row true.")
    return potential, fixed


def stop(tolerance: float, max_sweeps: int) -> tuple[float, int]:
    return positive("tolerance", tolerance), whole_between("max_sweeps", max_sweeps, 1, MAX_SWEEPS)


def percentage(percent: float) -> float:
    return real_between("percent", percent, 0, 99.999999)


def long_wire(diameter: float, length: float, depth: float) -> list[float]:
    """A wire for Annex A, whose logarithms vanish at length^2 = 16/9 diameter depth."""
    diameter, length, depth = positives(diameter=diameter, length=length, depth=depth)
    if length * length <= 2 * diameter * depth:
        raise InputError(f"length = {length:g} is too short for this formula. Give a longer wire.")
    return [diameter, length, depth]
