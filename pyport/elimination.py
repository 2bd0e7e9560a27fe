"""Gaussian elimination with complete pivoting: the port of DGELG, and so of GELG."""

import numpy as np

from equipot.arrays import Floats
from equipot.jit import kernel, reinterpret_as_integer

SINGULAR = -1
_MAGNITUDE_BITS = 0x7FFF_FFFF_FFFF_FFFF


@kernel(inline=True)
def _magnitude(value: float) -> int:
    """An integer that sorts as |value| does: integer maxima vectorise without fastmath."""
    return reinterpret_as_integer(value) & _MAGNITUDE_BITS


@kernel(inline=True)
def _subtract_multiple(row: Floats, factor: float, pivot_row: Floats) -> int:
    """Subtract a multiple of the pivot row in place; return the largest magnitude left."""
    largest = 0
    for column in range(row.size):
        entry = row[column] - factor * pivot_row[column]
        row[column] = entry
        largest = max(largest, _magnitude(entry))
    return largest


@kernel
def _first_pivot(matrix: Floats) -> tuple[int, int]:
    """Among equals the first pivot is the first by columns; later ones are the first by rows."""
    largest, pivot_row, pivot_column = 0.0, 0, 0
    for column in range(len(matrix)):
        for row in range(len(matrix)):
            if abs(matrix[row, column]) > largest:
                largest, pivot_row, pivot_column = abs(matrix[row, column]), row, column
    return pivot_row, pivot_column


@kernel
def eliminate(matrix: Floats, right_side: Floats, tolerance: float) -> tuple[Floats, int]:
    """Solve a square system of finite numbers; return the solution and DGELG's code IER.

    The code is 0 for success, SINGULAR for a zero pivot (the solution is then meaningless),
    or k > 0 if pivot k + 1 was the first to be at most `tolerance` times the first pivot.
    """
    size = len(matrix)
    work = matrix.copy()
    solution = right_side.copy()
    swapped_with = np.empty(size, np.int64)
    pivot_row, pivot_column = _first_pivot(work)
    small = tolerance * abs(work[pivot_row, pivot_column])
    code = 0

    for step in range(size):
        pivot = work[pivot_row, pivot_column]
        if pivot == 0.0:
            return solution, SINGULAR
        if code == 0 and abs(pivot) <= small:
            code = step

        # Finished rows keep the column order of their own step.
        swapped_with[step] = pivot_column
        for row in range(step, size):
            work[row, step], work[row, pivot_column] = work[row, pivot_column], work[row, step]
        # Multiplying by the reciprocal, not dividing, decides the last bits.
        reciprocal = 1.0 / pivot
        for column in range(step, size):
            scaled = work[pivot_row, column] * reciprocal
            work[pivot_row, column] = work[step, column]
            work[step, column] = scaled
        scaled = solution[pivot_row] * reciprocal
        solution[pivot_row] = solution[step]
        solution[step] = scaled

        rest = step + 1
        largest = -1
        for row in range(rest, size):
            factor = work[row, step]
            solution[row] -= factor * solution[step]
            largest_in_row = _subtract_multiple(work[row, rest:], factor, work[step, rest:])
            if largest_in_row > largest:
                largest, pivot_row = largest_in_row, row
        for column in range(rest, size):
            if _magnitude(work[pivot_row, column]) == largest:
                pivot_column = column
                break

    for step in range(size - 2, -1, -1):
        value = solution[step]
        for column in range(step + 1, size):
            value -= work[step, column] * solution[column]
        solution[step] = solution[swapped_with[step]]
        solution[swapped_with[step]] = value
    return solution, code
