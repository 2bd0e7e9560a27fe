"""MATRIN5: the voltage of a buried horizontal wire, from equal segments."""

import math

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.pyport.mcampo import checks
from equipot.pyport.mcampo.results import Wire


def invert(matrix: ArrayLike) -> Floats:
    """The inverse of a square matrix, by Gauss-Jordan with row pivoting (Inversa)."""
    from equipot.pyport.mcampo.kernels import gauss_jordan

    work = checks.square(matrix)
    inverse = np.identity(len(work))
    checks.require_regular(gauss_jordan(work, inverse))
    return inverse


def solve_wire(
    radius: float, current: float, resistivity: float, length: float, depth: float, segments: int
) -> Wire:
    """The leakage and the voltage of a wire that carries `current` amperes (puntos_medios).

    Lengths are in any one unit, and `resistivity` in ohms times that unit. Each of the
    1 to 2000 segments leaks uniformly, and the voltage is matched at its midpoint.
    """
    radius, current, resistivity, length, depth = checks.positives(
        radius=radius, current=current, resistivity=resistivity, length=length, depth=depth
    )
    count = checks.segments(segments, radius, length, depth)
    half = length / (2 * count)

    def along_segment(x: float, y: float) -> float:
        return math.asinh((x + half) / y) - math.asinh((x - half) / y)

    # An entry depends only on how far apart its segments are. The image lies two depths away.
    offsets = [2 * apart * half for apart in range(1 - count, count)]
    entries = np.array([along_segment(x, radius) + along_segment(x, 2 * depth) for x in offsets])
    matrix = entries[np.subtract.outer(np.arange(count), np.arange(count)) + count - 1]

    # cumsum adds in order, as the C does; sum would add in pairs.
    shares = invert(matrix).cumsum(axis=1)[:, -1]
    total = float(shares.cumsum()[-1]) * (2 * half)
    return Wire(matrix, current * shares / total, resistivity * current / (4 * math.pi * total))
