"""Closed forms, each met within the tolerance asked and within three times the estimate."""

import math

import mpmath
import numpy as np
import pytest

from .bodies import arc, dome, solve, sphere, torus

FOUR_PI_EPSILON = 4 * math.pi * 8.8541878128e-12

every_tolerance = pytest.mark.parametrize("tolerance", [1e-3, 1e-5, 1e-7, 1e-10])


def assert_close(solution, *pairs):
    """Each pair is (found, exact); an array is measured against its greatest entry."""
    assert solution.failure is None
    assert solution.error_estimate <= solution.case.tolerance
    errors = [
        np.abs(np.subtract(found, exact)).max() / np.abs(exact).max() for found, exact in pairs
    ]
    # The source of the table in docs/electrodes-method.md.
    print(f"error {np.max(errors):.0e} ({solution.unknowns})")
    assert np.max(errors) <= min(solution.case.tolerance, 3 * solution.error_estimate)


def images_over_plane(gap):
    """Kelvin's charges (over 4πε0) and their heights, for a unit sphere at one volt."""
    root = math.sqrt(gap * (2 + gap))
    angle = math.asinh(root)
    steps = angle * np.arange(1, 5 + 40 / angle)
    return root / np.sinh(steps), root / np.tanh(steps)


def of_point_charges(charges, heights, points):
    apart = np.asarray(points)[:, None] - np.column_stack((0 * heights, heights))
    distances = np.linalg.norm(apart, axis=2)
    return (charges / distances).sum(1), ((charges / distances**3)[..., None] * apart).sum(1)


@every_tolerance
@pytest.mark.parametrize("gap", [0.001, 0.01, 0.1, 1, 10, 100])
def test_sphere_over_a_plane(gap, tolerance):
    probes = [[0, gap / 2], [0.6, 0.2 + gap], [2, 1], [0.3, 0]]
    ball = sphere(1, 1 + gap, potential=1)
    solution = solve(ball, probes=probes, ground_plane=True, tolerance=tolerance)
    charges, heights = images_over_plane((1 + gap) - 1)
    mirrored = np.append(charges, -charges), np.append(heights, -heights)
    potentials, fields = of_point_charges(*mirrored, [[0, (1 + gap) - 1], *probes])
    assert_close(
        solution,
        (solution.conductors[0].max_field, -fields[0, 1]),
        (solution.capacitance, FOUR_PI_EPSILON * charges.sum()),
        ([probe.potential for probe in solution.probes], potentials[1:]),
        ([probe.field for probe in solution.probes], fields[1:]),
    )
    assert solution.conductors[0].max_field_at == pytest.approx([0, gap])


@pytest.mark.parametrize("height", [0, 1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3, 0.1])
def test_the_field_is_as_accurate_however_near_the_surface(height):
    solution = solve(sphere(1, 2, potential=1), ground_plane=True, tolerance=1e-10)
    # These angles include the poles and every joint between panels.
    angles = np.linspace(0, math.pi, 49)
    points = (1 + height) * np.column_stack((np.sin(angles), -np.cos(angles))) + [0, 2]
    charges, heights = images_over_plane(1)
    potentials, fields = of_point_charges(
        np.append(charges, -charges), np.append(heights, -heights), points
    )
    assert solution.potential(points) == pytest.approx(potentials, abs=1e-10)
    assert solution.field(points) == pytest.approx(fields, abs=1e-9)


@every_tolerance
@pytest.mark.parametrize("wall", ["thin", "thick"])
def test_concentric_spheres_with_dielectric_shells(wall, tolerance):
    shell = [[0, 4], arc([0, -4], [4, 0]), [0, -5], arc([0, 5], [5, 0])]
    solution = solve(
        sphere(1, 0, potential=1),
        sphere(4, 0, potential=0) if wall == "thin" else {"outline": shell, "potential": 0},
        sphere(2, 0, permittivity=6),
        sphere(3, 0, permittivity=2.5),
        probes=[[1.5, 0], [0, 2.5], [2.1, 2.8]],
        tolerance=tolerance,
    )
    charge = 1 / ((1 - 1 / 2) / 6 + (1 / 2 - 1 / 3) / 2.5 + (1 / 3 - 1 / 4))
    outer = 4 if wall == "thin" else 5
    assert_close(
        solution,
        (solution.capacitance / FOUR_PI_EPSILON, [[charge, -charge], [-charge, charge + outer]]),
        ([c.max_field for c in solution.conductors], [charge / 6, charge / 16]),
        (
            [np.hypot(*probe.field) for probe in solution.probes],
            [charge / 6 / 1.5**2, charge / 2.5**3, charge / 3.5**2],
        ),
        (solution.probes[2].potential, charge * (1 / 3.5 - 1 / 4)),
    )
    assert [c.enclosure for c in solution.conductors] == [False, wall == "thin"]
    assert solution.dielectrics[1].max_field == pytest.approx(charge / 9)


@every_tolerance
@pytest.mark.parametrize("permittivity", [0.25, 4, 80])
@pytest.mark.parametrize("over_plane", [False, True])
def test_dielectric_sphere_in_a_field(over_plane, permittivity, tolerance):
    """A hemisphere on the plane is the upper half of the same problem."""
    body = dome(1) if over_plane else sphere(1, 0)
    outside = np.array([[0, 1], [0.6, 0.8], [0.8, 0.6 + 1e-9], [3, 2]])
    solution = solve(
        body | {"permittivity": permittivity},
        probes=[[0.3, 0.4], *outside],
        applied_field=5,
        ground_plane=over_plane,
        tolerance=tolerance,
    )
    dipole, (r, z) = 5 * (permittivity - 1) / (permittivity + 2), outside.T
    radii = np.hypot(r, z)
    fields = np.column_stack((3 * r * z, 3 * z**2 - radii**2)) * dipole / radii[:, None] ** 5
    assert_close(
        solution,
        (
            [probe.field for probe in solution.probes],
            [[0, 5 - dipole], *(fields + np.array([0, 5]))],
        ),
        ([probe.potential for probe in solution.probes[1:]], dipole * z / radii**3 - 5 * z),
    )
    greatest = max(5 + 2 * dipole, 5 - dipole)
    assert solution.dielectrics[0].max_field == pytest.approx(greatest, rel=max(tolerance, 1e-8))


def images_in_two_spheres(radii, centres, live):
    """The charges and their heights that hold sphere `live` at one volt and the other at none."""
    charges, heights, holder = [radii[live]], [centres[live]], live
    while abs(charges[-1]) > 1e-18:
        holder = 1 - holder
        apart = heights[-1] - centres[holder]
        charges.append(-charges[-1] * radii[holder] / abs(apart))
        heights.append(centres[holder] + radii[holder] ** 2 / apart)
    return np.array(charges), np.array(heights)


@every_tolerance
@pytest.mark.parametrize("gap", [0.01, 1])
def test_two_spheres_one_of_them_floating(gap, tolerance):
    radii, centres, charge = (1, 0.4), (0, 1.4 + gap), -2e-11
    (first, first_at), (second, second_at) = (
        images_in_two_spheres(radii, centres, live) for live in (0, 1)
    )
    matrix = FOUR_PI_EPSILON * np.array(
        [[first[::2].sum(), second[1::2].sum()], [first[1::2].sum(), second[::2].sum()]]
    )
    floating = (charge - matrix[1, 0]) / matrix[1, 1]
    poles = [[0, -1], [0, 1], [0, 1 + gap], [0, 1.8 + gap]]
    fields = of_point_charges(
        np.append(first, floating * second), np.append(first_at, second_at), poles
    )[1]
    solution = solve(
        sphere(1, 0, potential=1), sphere(0.4, centres[1], charge=charge), tolerance=tolerance
    )
    assert_close(
        solution,
        (solution.capacitance, matrix),
        ([c.potential for c in solution.conductors], [1, floating]),
        ([c.max_field for c in solution.conductors], np.abs(fields[:, 1]).reshape(2, 2).max(1)),
    )


@pytest.fixture(scope="module")
def toroidal():
    """For radii 3 and 1: capacitance over ε0, and the field at the outer and inner equators."""
    root = math.sqrt(8)
    first = [mpmath.legenp(m - 0.5, 0, 3, type=3).real for m in range(24)]
    second = [mpmath.legenq(m - 0.5, 0, 3, type=3).real for m in range(24)]
    terms = [(2 if m else 1) / p for m, p in enumerate(first)]
    fields = [
        math.sqrt(2)
        * (3 - sign) ** 1.5
        / (8 * math.pi)
        * sum(t * sign**m for m, t in enumerate(terms))
        for sign in (1, -1)
    ]
    capacitance = 8 * root * sum(t * q for t, q in zip(terms, second, strict=True))
    assert float(capacitance) == pytest.approx(38.8523826)
    assert float(fields[0] / fields[1]) == pytest.approx(4.718426)
    return float(capacitance), float(fields[0]), float(fields[1])


@every_tolerance
def test_torus(toroidal, tolerance):
    capacitance, outer, inner = toroidal
    solution = solve(torus(3, 1, 0, potential=1), probes=[[2, 0]], tolerance=tolerance)
    assert_close(
        solution,
        (solution.capacitance / 8.8541878128e-12, capacitance),
        (solution.conductors[0].max_field, outer),
        (solution.probes[0].field, [-inner, 0]),
    )
    assert solution.conductors[0].max_field_at == pytest.approx([4, 0], abs=0.01)


@every_tolerance
@pytest.mark.parametrize(
    ("outline", "thin", "capacitance"),
    [
        ([[0, 0], [1, 0]], True, 2 / math.pi),
        ([[0, -1], arc([1, 0], [0.6, -0.8])], True, 1 / 2 + 1 / math.pi),
        ([[0, -1], arc([1, 0], [0.6, -0.8]), [0, 0]], False, 2 * (1 - 1 / math.sqrt(3))),
    ],
    ids=["disc", "bowl", "hemisphere"],
)
def test_the_charge_converges_despite_a_sharp_edge(outline, thin, capacitance, tolerance):
    solution = solve({"outline": outline, "thin": thin, "potential": 1}, tolerance=tolerance)
    assert_close(solution, (solution.capacitance, FOUR_PI_EPSILON * capacitance))
    assert solution.conductors[0].max_field == math.inf
    assert solution.conductors[0].singular_corners.tolist() == [[1, 0]]


@pytest.mark.parametrize(
    ("body", "peak", "charge"),
    [(dome(1), 3, 3 / 4), (sphere(1, 1), 3.5 * float(mpmath.zeta(3)), math.pi**2 / 6)],
    ids=["boss", "resting sphere"],
)
def test_metal_on_the_plane_in_a_field(body, peak, charge):
    earthed = body | {"potential": 0}
    solution = solve(earthed, ground_plane=True, applied_field=1, tolerance=1e-9)
    (conductor,) = solution.conductors
    assert_close(
        solution, (conductor.max_field, peak), (conductor.charge, FOUR_PI_EPSILON * charge)
    )
    assert solution.to_dict()["capacitance_f"] == [[None]]


def test_touching_spheres():
    solution = solve(sphere(1, 1, potential=1), sphere(1, -1, potential=1), tolerance=1e-9)
    for conductor in solution.conductors:
        assert_close(
            solution,
            (conductor.charge, FOUR_PI_EPSILON * math.log(2)),
            (conductor.max_field, float(mpmath.catalan)),
        )
