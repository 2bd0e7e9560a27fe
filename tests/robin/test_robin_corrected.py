"""The corrected mode against exact solutions and against the plain iteration over all nodes."""

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from equipot import InputError
from equipot.pyport import robin

EPS0 = 8.8541878128e-12
WANTED = 3e-4  # relative, at 60 x 60


def corrected(**settings):
    return robin.run(robin.Inputs(**{"corrected": True, "Ex": 0, **settings}))


def exact_torus(ring, count):
    """The density round a tube of radius 1 that holds 10 C, from toroidal harmonics."""
    orders = np.arange(40)
    first, second = (
        np.array([float(legendre(m - 0.5, 0, ring, type=3).real) for m in orders])
        for legendre in (mpmath.legenp, mpmath.legenq)
    )
    weights, focus = np.where(orders, 2, 1) / first, np.sqrt(ring**2 - 1)
    cos_u = np.cos(2 * np.pi * np.arange(count) / count)
    cos_t = np.clip((ring * cos_u + 1) / (ring + cos_u), -1, 1)
    series = np.cos(np.outer(np.arccos(cos_t), orders)) @ weights
    scale = 10 / (8 * focus * (weights @ second)) * np.sqrt(2) / (np.pi * focus**2)
    return scale * (ring - cos_t) ** 1.5 * series


@pytest.mark.parametrize("field", [(1e4, 0, 0), (0, -1e4, 0), (0, 0, 1e4), (3e3, -5e3, 7e3)])
@pytest.mark.parametrize("charge", [0, 1e-5])
def test_sphere_in_any_field(field, charge):
    result = corrected(geometria=1, r=2, Qtotal=charge, Ex=field[0], Ey=field[1], Ez=field[2])
    exact = charge / (16 * np.pi) + 3 * EPS0 * result.surface.normals @ field
    assert np.abs(result.sigma - exact).max() < WANTED * exact.max()


@pytest.mark.parametrize(("ring", "side"), [(1.5, 60), (3, 60), (10, 20), (30, 60), (1000, 20)])
def test_charged_torus_fat_or_slender(ring, side):
    result = corrected(R=ring, Nu=side, Nv=side)
    assert result.failure is None
    assert np.abs(result.sigma / exact_torus(ring, side)[:, None] - 1).max() < WANTED


def test_slender_torus_in_a_transverse_field_is_a_polarised_thin_ring():
    # A line charge q cos(v) puts a thin ring at q cos(v) (ln(8 R / r) - 2) / (2 pi eps0) volts.
    result = corrected(R=300, Nu=24, Nv=24, Qtotal=0, Ex=1e4)
    per_length = 2 * np.pi * result.sigma[:, 0].mean()
    assert result.failure is None
    assert per_length == pytest.approx(2 * np.pi * EPS0 * 1e4 * 300 / (np.log(2400) - 2), WANTED)


@pytest.mark.parametrize(("geometria", "grid"), [(1, (14, 11)), (2, (9, 16))])
def test_the_ring_modes_are_the_iteration_over_all_nodes(geometria, grid):
    result = corrected(
        geometria=geometria, Nu=grid[0], Nv=grid[1], Qtotal=1e-6, Ex=1e4, Ey=2e4, Ez=-3e4,
        max_passes=6,
    )  # fmt: skip
    points, normals = (v.reshape(-1, 3) for v in (result.surface.positions, result.surface.normals))
    weights = result.surface.weights.ravel()
    apart = points[:, None] - points
    cubes = np.linalg.norm(apart, axis=2) ** 3 + np.identity(len(points))
    kernel = np.einsum("pk,pqk->pq", normals, apart) / (2 * np.pi * cubes)
    sigma = np.full(len(points), 1e-6 / weights.sum())
    for _ in range(6):
        own = sigma * (1 - weights @ kernel)
        sigma = 2 * EPS0 * normals @ result.inputs.field + kernel @ (weights * sigma) + own
    assert np.abs(result.sigma.ravel() - sigma).max() < 1e-12 * sigma.max()
    assert "cap of 6 passes" in result.failure


@given(
    geometria=st.sampled_from([1, 2]),
    sides=st.tuples(st.integers(3, 30), st.integers(3, 30)),
    slenderness=st.floats(-3, 2.9).map(lambda power: 1 + 10**power),
    field=st.tuples(*[st.floats(-1e5, 1e5)] * 3),
)
def test_it_settles_and_keeps_its_charge_on_any_grid(geometria, sides, slenderness, field):
    result = robin.run(
        robin.Inputs(geometria, *sides, 1, slenderness, 1e-6, *field, corrected=True)
    )
    assert result.failure is None
    assert abs(result.charge - 1e-6) < 1e-11 * (np.abs(result.sigma) * result.surface.weights).sum()


def test_no_charge_and_no_field_give_no_density():
    result = corrected(Qtotal=0)
    assert (result.passes, result.settled, result.sigma.any()) == (1, True, False)


def test_a_grid_too_large_is_refused():
    with pytest.raises(InputError, match="Nu = 400 would take too long"):
        corrected(R=1000, Nu=400)
