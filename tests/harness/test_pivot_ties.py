import numpy as np
import pytest

from equipot.legacy import bruce
from equipot.pyport.elimination import eliminate


@pytest.mark.legacy
def test_the_engines_choose_alike_among_equal_pivots():
    """Whole runs seldom tie after the first pivot. Small whole numbers do so all the time."""
    random = np.random.default_rng(0)
    for _ in range(50):
        matrix, side = random.integers(-2, 3, (9, 9)).astype(float), random.normal(size=9)
        solution, code = eliminate(matrix, side, 1e-12)
        legacy_solution, legacy_code = bruce.dgelg(matrix, side, 1e-12)
        assert code == legacy_code
        assert solution.tobytes() == legacy_solution.tobytes()
