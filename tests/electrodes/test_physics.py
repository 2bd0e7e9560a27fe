"""Laws that hold in any geometry, and arrangements that have no closed form."""

import math

import numpy as np
import pytest

from equipot import InputError

from .bodies import arc, box, dome, rounded, solve, sphere, torus

EPSILON_0 = 8.8541878128e-12


def approx(expected, rel=1e-6):
    return pytest.approx(expected, rel=rel, abs=rel * np.abs(expected).max())


@pytest.fixture(scope="module")
def mixed():
    """Faces shared with metal, with the plane and between dielectrics, and a floating ring."""
    return solve(
        rounded(2, 2, 3, 0.3, potential=10, name="cap"),
        torus(3, 0.3, 1.5, charge=1e-10),
        box(0, 1, 0, 1, permittivity=5, name="foot"),
        box(0, 1, 1, 2, permittivity=2, name="post"),
        ground_plane=True,
        applied_field=1,
    )


def test_reciprocity(mixed):
    assert mixed.capacitance == approx(mixed.capacitance.T)


def test_gauss_law_counts_only_free_charge(mixed):
    nodes, weights = np.polynomial.legendre.leggauss(60)
    angles = math.pi * (1 + nodes)
    normals = np.column_stack((np.cos(angles), np.sin(angles)))
    points = np.array([3, 1.5]) + 0.5 * normals
    flux = (mixed.field(points) * normals).sum(axis=1) * 2 * math.pi * points[:, 0]
    assert EPSILON_0 * 0.5 * math.pi * weights @ flux == approx(1e-10)


def test_the_field_is_the_gradient_of_the_potential(mixed):
    points, step = np.array([[0.5, 0.5], [0.5, 1.5], [1.5, 1], [4, 4]]), 1e-4
    slopes = [mixed.potential(points - d) - mixed.potential(points + d) for d in step * np.eye(2)]
    assert mixed.field(points) == approx(np.transpose(slopes) / (2 * step))


def test_conditions_across_faces(mixed):
    (below, above), (inner, outer) = mixed.field(
        [[[0.5, 1 - 1e-9], [0.5, 1 + 1e-9]], [[1 - 1e-9, 0.5], [1 + 1e-9, 0.5]]]
    )
    assert below * [1, 5] == approx(above * [1, 2], rel=1e-5)
    assert inner * [5, 1] == approx(outer, rel=1e-5)
    assert mixed.field([1, 0.5]) == approx(outer, rel=1e-5)


def test_metal_and_the_plane_are_equipotentials(mixed):
    points = [[0, 2.5], [1, 2.9], [0, 2], [2, 2.5], [3, 1.5], [0, 0], [5, 0], [1, -1]]
    floating = mixed.conductors[1].potential
    assert mixed.potential(points).tolist() == [10] * 4 + [floating, 0, 0, 0]
    assert not mixed.field([[0, 2.5], [3, 1.5], [1, -1]]).any()


def test_a_surface_runs_anticlockwise_and_agrees_with_points(mixed):
    cap, foot = mixed.surface("cap"), mixed.surface("foot")
    assert cap.points[[0, -1]].tolist() == [[0, 2], [0, 3]]
    assert cap.distance[-1] == approx(2 * 1.7 + 0.4 + 0.3 * math.pi, rel=1e-3)
    assert foot.points[[0, -1]].tolist() == [[1, 0], [0, 1]]
    assert foot.potential == approx(mixed.potential(foot.points))
    side = (foot.points[:, 0] == 1) & (foot.points[:, 1] < 0.9)
    assert foot.field[side] == approx(mixed.field(foot.points[side] + [1e-9, 0]), rel=1e-5)


@pytest.mark.parametrize("points", [[1, 2, 3], [[-1, 0]], [math.nan, 0], "text", 1.0])
def test_bad_points_are_refused(mixed, points):
    with pytest.raises(InputError, match="point"):
        mixed.field(points)


def test_no_points_give_no_values(mixed):
    assert mixed.field(np.zeros((0, 2))).shape == (0, 2)


@pytest.mark.parametrize(
    ("unit", "metres", "size"),
    [("cm", 0.01, 1), ("mm", 1e-3, 1), ("in", 0.0254, 1), ("m", 1, 1e-9), ("m", 1, 1e9)],
)
def test_scaling(unit, metres, size):
    def scaled(size, metres, unit):
        return solve(
            sphere(size, 3 * size, potential=1),
            dome(1.5 * size, permittivity=3),
            probes=[[size, size]],
            applied_field=1 / (size * metres),
            ground_plane=True,
            unit=unit,
        )

    base, other, factor = scaled(1, 1, "m"), scaled(size, metres, unit), size * metres
    assert other.capacitance == approx(base.capacitance * factor)
    assert other.conductors[0].max_field == approx(base.conductors[0].max_field / factor)
    assert other.conductors[0].max_field_at == approx(base.conductors[0].max_field_at * factor)
    assert other.probes[0].field == approx(base.probes[0].field / factor)
    assert other.field([factor, factor]) == approx(other.probes[0].field)


@pytest.mark.parametrize(
    "outline",
    [
        [[2, 0], [2, 1], [0, 1]],
        [[0, 1], [2, 1], [2, 0], [0, 0]],
        [[0, 0], [2, 0], [2, 1], [0, 1], [0, 0]],
        [[2, 1], [0, 1], [0, 0], [2, 0]],
        [[0, 1], [1, 1], [1, 1], arc([2, 1], [1.5, 1]), [2, 0]],
        [[1e-15, 1], [2, 1], [2, -1e-15]],
    ],
)
def test_every_way_to_write_an_outline(outline):
    ball = sphere(1, 3, potential=1)
    usual, other = (
        solve(ball, {"outline": points, "permittivity": 4}, ground_plane=True, tolerance=1e-5)
        for points in ([[0, 1], [2, 1], [2, 0]], outline)
    )
    assert other.conductors[0].max_field == approx(usual.conductors[0].max_field, rel=1e-5)


def test_the_plane_is_a_mirror():
    over = solve(torus(2, 0.5, 1, potential=1), ground_plane=True)
    circle = [[2.5, -1], arc([2.5, -1], [1.5, -1])]
    pair = solve(torus(2, 0.5, 1, potential=1), {"outline": circle, "potential": -1})
    assert pair.conductors[1].max_field == approx(over.conductors[0].max_field)
    assert pair.conductors[0].charge == approx(over.conductors[0].charge)


def test_a_great_permittivity_acts_as_floating_metal():
    ball = sphere(1, 5, potential=1)
    metal = solve(ball, torus(2, 0.5, 2, charge=0), ground_plane=True)
    ceramic = solve(ball, torus(2, 0.5, 2, permittivity=1e7), ground_plane=True)
    assert ceramic.capacitance[0, 0] == approx(metal.conductors[0].charge)


def test_a_shell_drawn_hollow_equals_nested_bodies():
    shell = [[0, 2], arc([0, -2], [2, 0]), [0, -1], arc([0, 1], [1, 0])]
    drawn = solve({"outline": shell, "permittivity": 4}, probes=[[0, 0]], applied_field=1)
    nested = solve(
        sphere(1, 0, permittivity=1), sphere(2, 0, permittivity=4), probes=[[0, 0]], applied_field=1
    )
    screened = [0, 9 * 4 / ((2 * 4 + 1) * (4 + 2) - 2 * 3**2 / 8)]
    assert drawn.probes[0].field == approx(screened)
    assert nested.probes[0].field == approx(screened)


def test_a_sheet_between_two_media_carries_the_flux_of_both():
    """A disc in the flat face between media leaves the field as it is in free space."""
    disc = {"outline": [[0, 0], [1e-3, 0]], "thin": True, "potential": 1}
    solution = solve(disc, box(0, 10, -10, 0, permittivity=5), tolerance=1e-5)
    assert solution.capacitance[0, 0] == approx(8e-3 * EPSILON_0 * (1 + 5) / 2, rel=5e-4)
    assert solution.conductors[0].singular_corners.tolist() == [[1e-3, 0]]


def test_contact_with_a_dielectric_is_the_limit_of_a_thin_gap():
    touching, apart = (
        solve(torus(3, 1, 2 + gap, potential=1), box(0, 6, 0, 1, permittivity=3), ground_plane=True)
        for gap in (0, 1e-7)
    )
    assert touching.conductors[0].max_field == approx(apart.conductors[0].max_field, rel=1e-5)


@pytest.mark.parametrize(
    ("foot", "singular"), [(2, True), (1, False), (0.5, False)], ids=["acute", "square", "obtuse"]
)
def test_a_junction_is_singular_only_if_the_air_is_the_narrower_wedge(foot, singular):
    post = {"outline": [[0, 1], [1, 1], [foot, 0]], "permittivity": 4}
    solution = solve(rounded(3, 1, 2, 0.4, potential=1), post, ground_plane=True, tolerance=1e-4)
    assert math.isinf(solution.conductors[0].max_field) == singular
    assert solution.conductors[0].singular_corners.tolist() == [[1, 1]] * singular


def test_corners_are_singular_only_if_convex():
    stepped = [[0, 1], [1, 2], [1, 3], [2, 3], [2, 4], [0, 3.5]]
    solution = solve(
        {"outline": stepped, "potential": 1, "name": "steps"},
        probes=[[1, 3], [0, 3.5], [2, 3]],
        ground_plane=True,
        tolerance=1e-4,
    )
    fields = solution.to_dict()
    assert sorted(fields["conductors"][0]["singular_corners_m"]) == [[0, 1], [1, 2], [2, 3], [2, 4]]
    assert fields["conductors"][0]["max_field_v_per_m"] is None
    assert [probe["field_v_per_m"] for probe in fields["probes"]] == [[0, 0], [0, 0], [None, None]]
    assert "Give it a radius" in solution.warnings[0]


def test_a_kink_from_rounded_input_is_no_corner():
    exact = solve(rounded(2, 1, 3, 0.5, potential=1), ground_plane=True)
    typed = rounded(2, 1, 3, 0.5, potential=1)
    typed["outline"][2] = arc([2, 1.5], [1.8536, 1.1464])
    found = solve(typed, ground_plane=True).conductors[0].max_field
    assert found == approx(exact.conductors[0].max_field, rel=1e-3)


@pytest.mark.parametrize(("potential", "singular"), [(0, False), (0.5, True)])
def test_corners_of_a_tank_matter_only_if_there_is_a_field_outside(potential, singular):
    tank = box(0, 2, -2, 2, potential=potential)
    solution = solve(sphere(1, 0, potential=1), tank, probes=[[3, 0]], tolerance=1e-4)
    assert math.isinf(solution.conductors[1].max_field) == singular
    assert solution.probes[0].field.any() == singular


def test_a_tank_standing_on_the_plane_is_a_closed_one():
    ball = sphere(1, 2, potential=1)
    standing = solve(ball, {"outline": [[0, 5], [3, 5], [3, 0]], "potential": 0}, ground_plane=True)
    closed = solve(ball, box(0, 3, 0, 5, potential=0))
    assert standing.capacitance[0, 0] == approx(closed.capacitance[0, 0])
    assert np.isnan(standing.capacitance).tolist() == [[False, False], [False, True]]


def test_a_case_with_no_source_has_no_field():
    solution = solve(box(0, 1, 1, 2, potential=0), ground_plane=True, tolerance=1e-4)
    assert solution.conductors[0].max_field == solution.conductors[0].charge == 0
    assert solution.capacitance[0, 0] > 0
