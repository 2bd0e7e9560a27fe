"""The routines against closed forms, and the runs against symmetry and scaling."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import ellipk

RADIUS, HEIGHT = 0.8, 6.0


def exact_potential(x, z):
    """Radius over distance, averaged round a ring on the z axis, less its image."""

    def ring(height):
        far = (x + RADIUS) ** 2 + height**2
        return 2 * RADIUS * ellipk(4 * x * RADIUS / far) / (np.pi * np.sqrt(far))

    return ring(z - HEIGHT) - ring(z + HEIGHT)


@given(x=st.floats(0, 40), z=st.floats(0.5, 4))
def test_copot_is_the_potential_of_a_ring(routines, x, z):
    computed = routines.copot([[0, 0, HEIGHT]], [[x, 0, z]], RADIUS)[0, 0]
    # A Legendre zero can stop the series early; the next term is then under (a/d)^4.
    assert computed == pytest.approx(exact_potential(x, z), rel=5e-3)


@pytest.mark.parametrize(("x", "z"), [(3, 2), (10, 5), (0.5, 3)])
def test_migu_is_minus_the_slope_of_that_potential(routines, x, z):
    heights = np.array([z - HEIGHT, z + HEIGHT])
    distances = np.hypot(x, heights)
    cosines, step = heights / distances, 1e-5
    along_x = x / distances, -cosines * x / distances**2, (step, 0)
    along_z = cosines, (1 - cosines**2) / distances, (0, step)
    for distance_slopes, cosine_slopes, (dx, dz) in (along_x, along_z):
        exact = (exact_potential(x - dx, z - dz) - exact_potential(x + dx, z + dz)) / (2 * step)
        computed = routines.migu(RADIUS, distances, cosines, distance_slopes, cosine_slopes)
        assert computed == pytest.approx(exact, rel=1e-3)  # the series' own tolerance


def test_copot_is_reciprocal(routines):
    points = np.random.default_rng(3).uniform(1, 60, (12, 3))
    matrix = routines.copot(points[:6], points[6:], 0.5)
    assert np.allclose(matrix, routines.copot(points[6:], points[:6], 0.5).T, rtol=1e-12, atol=0)


@given(size=st.integers(1, 30), seed=st.integers(0, 999))
def test_dgelg_solves_several_right_sides(routines, size, seed):
    random = np.random.default_rng(seed)
    matrix, sides = random.normal(size=(size, size)), random.normal(size=(size, 3))
    solutions, ier = routines.dgelg(matrix, sides, 1e-18)
    assert ier == 0
    assert np.allclose(solutions, np.linalg.solve(matrix, sides), rtol=1e-8, atol=1e-10)


@pytest.mark.parametrize(
    ("diagonal", "tolerance", "ier"),
    [([1, 1e-9, 1], 1e-6, 2), ([1e-9, 1e-8, 1], 1e-6, 1), ([1, 1], 1, 1), ([1, 0], 0, -1)],
)
def test_dgelg_names_the_first_small_pivot(routines, diagonal, tolerance, ier):
    assert routines.dgelg(np.diag(diagonal), np.ones(len(diagonal)), tolerance)[1] == ier


@pytest.mark.legacy
def test_equal_pivots_are_chosen_alike():
    from equipot.legacy.bruce import dgelg
    from equipot.pyport.bruce import solve_system

    random = np.random.default_rng(5)
    for _ in range(200):
        system = random.choice([-3.0, -1.0, 1.0, 3.0], (7, 7)), random.normal(size=7), 1e-9
        (ours, ier), (theirs, their_ier) = dgelg(*system), solve_system(*system)
        assert ier == their_ier
        assert ier < 0 or np.array_equal(ours, theirs)


def test_charges_are_mirror_symmetric(program, deck_of, engine):
    result = program.run(deck_of(program.name), engine)
    points = result.layout.contour_points
    twins = np.linalg.norm(points[:, None] - points * [1, -1, 1], axis=2).argmin(axis=1)
    # The 11-digit pi breaks the symmetry by 1e-9 cm.
    assert np.allclose(result.charges, result.charges[twins], rtol=0, atol=1e-6)
    assert 0 < np.abs(result.fields[:, 1]).max() < 1e-8


def test_results_scale_with_the_potential(program, deck_of, engine):
    one, four = (program.run(deck_of(program.name, U=u), engine) for u in (1, -4))
    assert np.array_equal(four.fields, -4 * one.fields)
    assert four.efficiency == one.efficiency


def test_field_under_the_flat_is_near_uniform(program, deck_of, engine):
    result = program.run(deck_of(program.name), engine)
    assert result.fields[3, 2] == pytest.approx(-100 / result.check_points[3, 2], rel=0.03)
