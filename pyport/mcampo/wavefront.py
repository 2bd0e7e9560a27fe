"""The over-relaxation of Dar_Valores_puntos, a diagonal at a time.

The original goes down each column in turn, so a node waits for the one above it. But a node
needs only the new values above and to its left, which lie on the previous diagonal
(column + row), and the old ones below and to its right, on the next. The nodes of one diagonal
are thus independent: stored side by side they fill vector lanes, and get the same bits.
"""

import math

import numpy as np

from equipot.arrays import Booleans, Floats
from equipot.jit import kernel
from equipot.pyport.mcampo.inputs import LAST, NODES

_ALPHA = 2 - math.pi * math.sqrt(2) * math.sqrt(1 / LAST**2 + 1 / LAST**2)

# Node (column, row) is at [column + row + 1, row + _LANES] of the skewed arrays. Diagonals are
# worked in whole groups of lanes: what lies beyond their ends is not free, and stays as it is.
_LANES = 8
_SHAPE = (2 * NODES + 1, 18 * _LANES)
_COLUMNS, _ROWS = np.indices((NODES, NODES))
_PLACES = np.ravel_multi_index((_COLUMNS + _ROWS + 1, _ROWS + _LANES), _SHAPE)


def relax(
    potential: Floats, fixed: Booleans, tolerance: float, max_sweeps: int
) -> tuple[Floats, int, bool]:
    """The relaxed map, the number of sweeps, and whether the last was within the tolerance."""
    values, free = np.zeros(_SHAPE), np.zeros(_SHAPE, bool)
    values.put(_PLACES, potential)
    free.put(_PLACES[1:-1], ~fixed[1:-1])
    border_free = ~fixed[[0, LAST]]
    for sweep in range(1, max_sweeps + 1):
        if not _sweep(values, free, border_free, tolerance):
            return values.take(_PLACES), sweep, True
    return values.take(_PLACES), max_sweeps, False


@kernel(inline=True)
def _step(value: float, target: float, tolerance: float) -> tuple[float, bool]:
    """A node's new value, and whether it moved by the tolerance or more."""
    change = _ALPHA * (target - value)
    new = value + change
    return new, (new != 0.0) & (abs(change / new) >= tolerance)


@kernel(inline=True)
def _step_border(values: Floats, diagonal: int, lane: int, inward: int, tolerance: float) -> bool:
    above, below = values[diagonal - 1, lane - 1], values[diagonal + 1, lane + 1]
    target = (above + below + 4 * values[diagonal + inward, lane]) / 6
    values[diagonal, lane], moved = _step(values[diagonal, lane], target, tolerance)
    return moved


@kernel(inline=True)
def _step_interior(
    before: Floats, own: Floats, after: Floats, free: Booleans, tolerance: float
) -> bool:
    """`before` starts a lane earlier than `own`, so that no index is negative."""
    moving = False
    for lane in range(own.size):
        target = (before[lane] + after[lane + 1] + before[lane + 1] + after[lane]) / 4
        new, moved = _step(own[lane], target, tolerance)
        own[lane] = new if free[lane] else own[lane]
        moving |= moved & free[lane]
    return moving


@kernel
def _sweep(values: Floats, free: Booleans, border_free: Booleans, tolerance: float) -> bool:
    """One sweep in place; whether any node moved by the tolerance or more."""
    moving = False
    for diagonal in range(1, 2 * LAST + 1):
        top_row, bottom_row = diagonal - 1 - LAST, diagonal - 1  # in the last and first column
        # The surface is a mirror: above row 0 stands a copy of row 1.
        values[diagonal - 1, _LANES - 1] = values[diagonal + 1, _LANES + 1]
        first = (max(top_row, 0) // _LANES + 1) * _LANES
        last = (min(bottom_row, LAST - 1) // _LANES + 2) * _LANES
        moving |= _step_interior(
            values[diagonal - 1, first - 1 :],
            values[diagonal, first:last],
            values[diagonal + 1, first:],
            free[diagonal, first:],
            tolerance,
        )
        if bottom_row < LAST and border_free[0, bottom_row]:
            moving |= _step_border(values, diagonal, bottom_row + _LANES, 1, tolerance)
        if top_row >= 0 and border_free[1, top_row]:
            moving |= _step_border(values, diagonal, top_row + _LANES, -1, tolerance)
    return moving
