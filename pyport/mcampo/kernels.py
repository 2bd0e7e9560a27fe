"""The compiled loops of MCAMPO, but for the relaxation (wavefront.py)."""

import math

import numpy as np

from equipot.arrays import Booleans, Floats
from equipot.jit import kernel
from equipot.pyport.mcampo.inputs import CELL_HEIGHT, CELL_WIDTH, LAST, LEVEL_STEP, MAX_STEPS

_STEP = 0.25  # of a cell, along a flux line


@kernel
def gauss_jordan(work: Floats, inverse: Floats) -> bool:
    """Turn the identity in `inverse` into the inverse of `work`; False if there is none."""
    size = len(work)
    for step in range(size):
        best = step
        for row in range(step + 1, size):
            if abs(work[row, step]) > abs(work[best, step]):
                best = row
        pivot = work[best, step]
        if pivot == 0.0:
            return False
        for half in (work, inverse):
            for column in range(size):
                scaled = half[best, column] / pivot
                half[best, column] = half[step, column]
                half[step, column] = scaled
        for row in range(size):
            if row != step:
                factor = work[row, step]
                for half in (work, inverse):
                    for column in range(size):
                        half[row, column] -= factor * half[step, column]
    return True


@kernel
def line_starts(above_bottom: Floats, starts: Floats) -> int:
    """Fill in the columns at which the flux, summed from the left, passes each step."""
    total, count = 0.0, 0
    for column in range(LAST + 1):
        weight, width = (0.25, 0.5) if column == 0 or column == LAST else (1.0, 1.0)
        flux = weight * above_bottom[column]
        while count < starts.size and LEVEL_STEP * (count + 1) <= total + flux:
            left = max(column - 0.5, 0.0)
            starts[count] = left + width * (LEVEL_STEP * (count + 1) - total) / flux
            count += 1
        total += flux
    return count


@kernel
def climb(potential: Floats, fixed: Booleans, start: float) -> Floats:
    """The pixels of the path up the bilinear interpolant from a column of the bottom row."""
    points = np.empty((MAX_STEPS + 1, 2))
    x, y = start, float(LAST)
    for step in range(MAX_STEPS + 1):
        x, y = min(max(x, 0.0), LAST), min(max(y, 0.0), LAST)
        points[step, 0], points[step, 1] = CELL_WIDTH * x, CELL_HEIGHT * y
        column, row = min(int(x), LAST - 1), min(int(y), LAST - 1)
        across, down = x - column, y - row
        top_left, top_right = potential[column, row], potential[column + 1, row]
        low_left, low_right = potential[column, row + 1], potential[column + 1, row + 1]
        slope_x = (1 - down) * (top_right - top_left) + down * (low_right - low_left)
        slope_y = (1 - across) * (low_left - top_left) + across * (low_right - top_right)
        slope = math.sqrt(slope_x * slope_x + slope_y * slope_y)
        if slope == 0.0 or (int(y + 0.5) < LAST and fixed[int(x + 0.5), int(y + 0.5)]):
            return points[: step + 1].copy()
        x += _STEP * slope_x / slope
        y += _STEP * slope_y / slope
    return points
