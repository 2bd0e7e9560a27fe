"""Each routine of each engine against mathematics that it does not share."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special

from equipot import InputError
from equipot.legacy import pissolato as legacy
from equipot.pyport import pissolato as port

ORIGINAL_NAMES = {
    "point_potential": "ponto",
    "line_potential": "linha",
    "ring_potential": "anel",
    "point_field": "campo",
    "line_field": "camli",
    "ring_field": "caman",
    "elliptic_first_kind": "cel1",
    "elliptic_second_kind": "cel2",
    "eliminate": "gelg",
}
SOURCES = [("point", (3.0,)), ("line", (3.0,)), ("line", (3.0, 5.0)), ("ring", (3.0, 2.0))]
POINTS = [(0.5, 1.0), (1.5, 4.0), (2.1, 3.1), (7.0, 9.0)]


@pytest.fixture
def routines(engine):
    if engine == "port":
        return port
    return SimpleNamespace(**{new: getattr(legacy, old) for new, old in ORIGINAL_NAMES.items()})


@pytest.mark.parametrize("modulus", [1e-150, 1e-9, 1e-3, 0.3, 0.999999, 1.0])
def test_elliptic_integrals_agree_with_scipy(routines, modulus):
    square = modulus**2
    first, second = special.ellipkm1(square), special.ellipe(1 - square)
    assert routines.elliptic_first_kind(modulus) == pytest.approx(first, rel=2e-15)
    assert routines.elliptic_second_kind(modulus, 1, square) == pytest.approx(second, rel=2e-15)
    assert routines.elliptic_second_kind(modulus, 1, 1) == pytest.approx(first, rel=2e-15)


@pytest.mark.parametrize(("r", "z"), [*POINTS, (0.0, 2.0), (0.0, 8.0)])
def test_rings_and_segments_are_sums_of_points(routines, r, z):
    def around(angle):
        return routines.point_potential(abs(r - 2 * np.exp(1j * angle)), z, 3)

    ring = integrate.quad(around, 0, math.pi, epsabs=1e-13)[0] / math.pi
    segment = integrate.quad(lambda height: routines.point_potential(r, z, height), 3, 5)[0] / 2
    assert routines.ring_potential(r, z, 3, 2) == pytest.approx(ring, rel=1e-11)
    assert routines.line_potential(r, z, 3, 5) == pytest.approx(segment, rel=1e-11)


@pytest.mark.parametrize(("r", "z"), POINTS)
def test_a_segment_is_the_difference_of_two_endless_lines(routines, r, z):
    difference = routines.line_potential(r, z, 3) - routines.line_potential(r, z, 5)
    assert routines.line_potential(r, z, 3, 5) == pytest.approx(difference / 2, rel=1e-12)


@pytest.mark.parametrize(("kind", "source"), SOURCES)
def test_the_field_is_minus_the_gradient_and_the_plane_is_earthed(routines, kind, source):
    potential, field = (getattr(routines, f"{kind}_{what}") for what in ("potential", "field"))
    step = 1e-6
    for r, z in POINTS:
        outward = potential(r - step, z, *source) - potential(r + step, z, *source)
        upward = potential(r, z - step, *source) - potential(r, z + step, *source)
        gradient = outward / (2 * step), upward / (2 * step)
        assert field(r, z, *source) == pytest.approx(gradient, abs=1e-8)
        assert potential(r, 0, *source) == pytest.approx(0, abs=1e-15)


@pytest.mark.parametrize(("kind", "source"), SOURCES)
@pytest.mark.parametrize("r", [0, 1e-300, 1e-15, 1e-9, 1e-7])
def test_the_radial_field_vanishes_towards_the_axis(routines, kind, source, r):
    assert getattr(routines, f"{kind}_field")(r, 1.3, *source)[0] == pytest.approx(0, abs=1e-7)


def test_rings_are_reciprocal_and_shrink_to_points(routines):
    assert routines.ring_potential(1, 2, 3, 4) == pytest.approx(routines.ring_potential(4, 3, 2, 1))
    assert routines.ring_field(1, 2, 3, 0) == pytest.approx(routines.point_field(1, 2, 3))


def test_elimination_solves_and_reports_a_singular_system(routines):
    solution, code = routines.eliminate([[1, 2], [3, 4]], [5, 11])
    assert (solution.tolist(), code) == (pytest.approx([1, 2]), 0)
    assert routines.eliminate([[1, 2], [2, 4]], [1, 1])[1] == -1


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("point_potential", (-1, 1, 1)),
        ("point_field", (1, math.nan, 1)),
        ("line_potential", (1, 1, 3, 3)),
        ("line_field", (1, 1, "3")),
        ("ring_potential", (1, 1, 1, -2)),
        ("ring_field", (1e308, 1, 1, 2)),
        ("elliptic_first_kind", (0,)),
        ("elliptic_second_kind", (0.5, 1, math.inf)),
        ("eliminate", ([[1, 2]], [1])),
        ("eliminate", ([[math.nan]], [1])),
    ],
)
def test_bad_arguments_are_refused(routines, name, arguments):
    with pytest.raises(InputError):
        getattr(routines, name)(*arguments)


@pytest.mark.legacy
@given(st.lists(st.floats(0, 1e9) | st.floats(0, 3), min_size=4, max_size=4))
def test_the_engines_give_the_same_bits_even_on_a_charge(lengths):
    r, z, height, size = lengths
    extra = {"point": [()], "ring": [(size,)], "line": [(), (height + size + 1,)]}
    for name, original in list(ORIGINAL_NAMES.items())[:6]:
        for last in extra[name.partition("_")[0]]:
            if max(last, default=0) <= 1e9:
                ours = getattr(port, name)(r, z, height, *last)
                np.testing.assert_array_equal(ours, getattr(legacy, original)(r, z, height, *last))
