"""Solve a positive definite system in place, at sizes where one call of LAPACK is unsafe.

The threaded Cholesky of OpenBLAS 0.3.30, as shipped with SciPy, overruns a buffer and crashes at
15,600 unknowns on two AVX-512 cores. The size depends on the processor, hence the wide margin.
"""

from scipy.linalg import cho_factor, cho_solve, cholesky, solve_triangular

from equipot.arrays import Floats

_LARGEST_WHOLE = 8000
_BLOCK = 512


def solve_in_place(matrix: Floats, loads: Floats) -> Floats:
    """Reads and overwrites the lower triangle. Raises LinAlgError unless positive definite."""
    # The transpose is in Fortran's order, so LAPACK copies nothing.
    if len(matrix) <= _LARGEST_WHOLE:
        upper, _ = cho_factor(matrix.T, overwrite_a=True, check_finite=False)
    else:
        _factor_by_blocks(matrix)
        upper = matrix.T
    return cho_solve((upper, False), loads, check_finite=False)


def _factor_by_blocks(matrix: Floats) -> None:
    for start in range(0, len(matrix), _BLOCK):
        done, columns = matrix[start:, :start], matrix[start:, start : start + _BLOCK]
        columns -= done @ done[:_BLOCK].T
        corner, below = columns[:_BLOCK], columns[_BLOCK:]
        corner[:] = cholesky(corner, lower=True, check_finite=False)
        below[:] = solve_triangular(corner, below.T, lower=True, check_finite=False).T
