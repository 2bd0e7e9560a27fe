import numpy as np
import pytest
from scipy.linalg import LinAlgError

from equipot.grounding import cholesky


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(cholesky, "_LARGEST_WHOLE", 10)
    monkeypatch.setattr(cholesky, "_BLOCK", 8)


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("size", [10, 11, 16, 17, 45])
def test_the_lower_triangle_alone_gives_the_solution(size):
    random = np.random.default_rng(size)
    root, loads = random.normal(size=(size, 2 * size)), random.normal(size=(size, 3))
    matrix = root @ root.T
    solution = cholesky.solve_in_place(np.tril(matrix), loads)
    np.testing.assert_allclose(matrix @ solution, loads, rtol=0, atol=1e-12)


@pytest.mark.usefixtures("small_blocks")
def test_an_indefinite_matrix_is_noticed_in_a_late_block():
    matrix = np.eye(20)
    matrix[19, 0] = 2
    with pytest.raises(LinAlgError):
        cholesky.solve_in_place(matrix, np.ones((20, 1)))


def test_a_grid_solves_alike_whole_and_by_blocks(site, request):
    whole = site.solve(grid=[site.grid()], rod=[site.rod()])
    request.getfixturevalue("small_blocks")
    blocked = site.solve(grid=[site.grid()], rod=[site.rod()])
    assert blocked.unknowns > 3 * cholesky._BLOCK
    assert blocked.resistance_ohm == pytest.approx(whole.resistance_ohm, rel=1e-12)
