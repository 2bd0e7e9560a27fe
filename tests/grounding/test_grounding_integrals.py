"""The closed forms and quadratures against mpmath, and the images against their series."""

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial.legendre import leggauss, legvander

from equipot.grounding import pairs
from equipot.grounding.closed_forms import SCRATCH_SHAPE, bar_integrals, point_integrals
from equipot.grounding.layers import layers_of

RADIUS = 0.005


def bar(start, end):
    start, end = np.array(start, float), np.array(end, float)
    length = np.linalg.norm(end - start)
    return tuple(np.r_[(start + end) / 2, (end - start) / length, length / 2].tolist())


def integrals(test, source):
    out = np.empty((3, 3))
    pairs.pair_integrals(test, source, RADIUS**2, np.empty(SCRATCH_SHAPE), out)
    return out


def by_brute_force(test, source):
    """Gauss panels two radii long on both bars: slow, but there is no closed form in it."""
    nodes, weights = leggauss(12)
    sides = []
    for element in (test, source):
        count = int(element[6] / RADIUS) + 1
        places = ((2 * np.arange(count)[:, None] + 1 + nodes) / count - 1).ravel()
        points = np.array(element[:3]) + np.outer(places * element[6], element[3:6])
        sides.append(
            (points, legvander(places, 2).T * np.tile(weights, count) * element[6] / count)
        )
    (x, left), (y, right) = sides
    return left @ (1 / np.sqrt(((x[:, None] - y) ** 2).sum(axis=2) + RADIUS**2)) @ right.T


@pytest.mark.parametrize("p", [1e-6, 0.01, 1, 5])
@pytest.mark.parametrize("q", [0, -0.6, 1, 1.001, -5])
def test_point_integrals(p, q):
    with mpmath.workdps(30):
        # The substitution x = q + p sinh t takes the peak out of the integrand.
        limits = [mpmath.asinh((end - mpmath.mpf(q)) / p) for end in (-1, 1)]
        exact = [
            float(mpmath.quad(lambda t, k=k: mpmath.legendre(k, q + p * mpmath.sinh(t)), limits))
            for k in range(3)
        ]
    assert point_integrals(p * p, float(q)) == pytest.approx(exact, abs=1e-12 * exact[0])


@pytest.mark.parametrize(
    ("ratio", "along", "cosine", "offset", "k2"),
    [(1, 0, 1, 0, 1e-4), (0.5, 3, -1, 0, 1e-4), (1, 1, 0, 1, 1e-4), (0.3, -2, 0, -0.4, 0.25)],
    ids=["itself", "end to end", "corner", "skew"],
)
def test_closed_forms_against_high_precision(ratio, along, cosine, offset, k2):
    out = np.empty((3, 3))
    arguments = map(float, (ratio, along, cosine, offset, k2))
    bar_integrals(*arguments, np.empty(SCRATCH_SHAPE), out)

    def inner(x, i):
        q = ratio * (along + cosine * x)
        p = ratio * mpmath.sqrt(k2 + (1 - cosine**2) * (x + offset) ** 2)
        # With x = q + p sinh t, the antiderivatives of 1, x and x² are elementary.
        values = []
        for end in (-1, 1):
            t = mpmath.asinh((end - q) / p)
            square = (
                q * q * t + 2 * q * p * mpmath.cosh(t) + p * p * (mpmath.sinh(2 * t) - 2 * t) / 4
            )
            values.append([t, q * t + p * mpmath.cosh(t), (3 * square - t) / 2][i])
        return values[1] - values[0]

    with mpmath.workdps(25):
        for j, i in np.ndindex(3, 3):
            exact = mpmath.quad(
                lambda x, j=j, i=i: mpmath.legendre(j, x) * inner(x, i), [-1, -0.9, 0, 0.9, 1]
            )
            assert out[j, i] == pytest.approx(float(exact), abs=1e-11 * out[0, 0])


SOURCE = bar([0, 0, 0], [1, 0, 0])
NEIGHBOURS = {
    "itself": ([0, 0, 0], [1, 0, 0]),
    "reversed": ([1, 0, 0], [0, 0, 0]),
    "parallel": ([0.4, 0.02, 0.01], [2, 0.02, 0.01]),
    "tee": ([0.3, 0, 0], [0.3, 0, 0.7]),
    "crossing": ([0.6, -0.5, 0], [0.6, 0.3, 0]),
    "oblique crossing": ([0.1, -0.4, 0], [0.9, 0.6, 0]),
    "sharp vee": ([0, 0, 0], [1, 0.03, 0]),
    "all but parallel": ([1, 0, 0], [2, 1e-6, 0]),
    "short at the end": ([1, 0, 0], [1.04, 0, 0]),
    "short at the edge of the closed forms": ([2.3, 0, 0], [2.54, 0, 0]),
    "skew": ([0.2, 0.3, 0.4], [1.1, -0.2, 0.9]),
}


@pytest.mark.parametrize("name", NEIGHBOURS)
def test_near_pairs(name):
    test = bar(*NEIGHBOURS[name])
    exact = by_brute_force(test, SOURCE)
    assert integrals(test, SOURCE) == pytest.approx(exact, abs=1e-7 * exact[0, 0])
    assert integrals(SOURCE, test) == pytest.approx(exact.T, abs=1e-7 * exact[0, 0])


@pytest.mark.parametrize("apart", [2.6, 10, 1000])
@pytest.mark.parametrize("direction", [[1, 0, 0], [0, 1, 0]], ids=["collinear", "perpendicular"])
def test_distant_pairs_escape_the_cancellation(apart, direction):
    test = (0.5 + apart, 0.0, 0.0, *map(float, direction), 0.5)
    exact = by_brute_force(test, SOURCE)
    # Three Gauss points leave the fourth power of the distance in the parabolic terms.
    assert integrals(test, SOURCE) == pytest.approx(exact, abs=0.01 / apart**4 * exact[0, 0])


def green(soil, w, z, source_depth):
    field, source = soil.layer_at(np.array([z, source_depth]))
    field = soil.surface if z == 0 else field
    weights, signs, shifts = soil.images[field, source, : soil.counts[field, source]].T
    return weights @ (1 / np.hypot(w, z - signs * source_depth - shifts))


@pytest.mark.parametrize("contrast", [1e-4, 1e-3, 0.2, 1.01, 5, 1e3, 1e4])
def test_the_short_rule_equals_the_whole_series(contrast):
    thickness, k = 2.0, (contrast - 1) / (contrast + 1)
    soil = layers_of([1, contrast], [thickness])
    n = np.arange(-200_000, 200_001)
    for w, z, depth in [(0.01, 0, 0.5), (3, 1.9, 1.99), (40, 0.3, 0.5), (3000, 0, 1)]:
        terms = sum(1 / np.hypot(w, z + sign * depth + 2 * n * thickness) for sign in (1, -1))
        exact = k ** np.abs(n) @ terms / (4 * np.pi)
        assert green(soil, w, z, depth) == pytest.approx(exact, rel=5e-6)


@given(st.floats(-3, 3), st.floats(0.05, 50), st.floats(0.01, 6))
def test_images_meet_the_boundary_conditions(log_contrast, w, depth):
    bottom, step = 10**log_contrast, 1e-5
    soil = layers_of([1, bottom], [2.0])
    above, below = (
        np.array([green(soil, w, 2 + side * (1e-12 + k * step), depth) for k in range(3)])
        for side in (-1, 1)
    )
    assert above[0] == pytest.approx(below[0], rel=2e-5)
    slopes = np.array([above, below]) @ [-1.5, 2, -0.5] / step
    scale = above[0] / min(1, bottom) / min(w, 2)
    assert -slopes[0] == pytest.approx(slopes[1] / bottom, abs=1e-4 * scale)
    assert green(soil, w, 3.3, depth) == pytest.approx(green(soil, w, depth, 3.3), rel=1e-9)
