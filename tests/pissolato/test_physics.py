"""Whole runs against laws, limits and converged solutions."""

from dataclasses import replace

import numpy as np
import pytest

from equipot.pyport.pissolato import Arrangement, field_at, run
from equipot.verify.programs import find_program
from equipot.verify.tables import load_scanned

HEMISPHERE = Arrangement("hemisphere", 10, gap=10, eps_ratio=4, dielectric_radius=10)
CYLINDER = replace(HEMISPHERE, shape="cylinder", dielectric_height=10)
BOTH = pytest.mark.parametrize("arrangement", [HEMISPHERE, CYLINDER], ids=lambda given: given.shape)


def errors_against_converged(shape, **options):
    rows = load_scanned("pissolato", "verdicts").query("shape == @shape")
    columns = ["r_e_cm", "gap_cm", "eps_ratio", "r_d_cm", "height_cm", "field_converged"]
    cases = rows[columns].astype(float).drop_duplicates().to_numpy()
    fields = [run(Arrangement(shape, *case[:-1], **options)).tip_field for case in cases]
    return fields / cases[:, -1] - 1


def test_hemisphere_fields_are_within_three_per_mille_of_converged_ones():
    assert np.abs(errors_against_converged("hemisphere")).max() < 0.003


def test_the_sound_cylinder_converges_and_the_imitation_is_far_off():
    sizes = [{"top_points": 12 * size, "side_points": 8 * size} for size in (1, 2, 4, 8)]
    worst = [np.abs(errors_against_converged("cylinder", **size)).max() for size in sizes]
    assert np.all(np.less(worst, [0.034, 0.013, 0.0046, 0.0019]))
    assert errors_against_converged("cylinder", placement="imitation").max() < -0.02


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"gap": 200}, "shank"),
        ({"dielectric_radius": 1}, "side_points"),
        ({"dielectric_height": 0.2}, "top_points"),
        ({"gap": 0.001, "eps_ratio": 80}, "all but touches"),
        ({"gap": 0.05, "dielectric_radius": 0.5, "dielectric_height": 0.5}, "small solid"),
    ],
)
def test_proportions_that_the_points_cannot_follow_draw_a_warning(changes, reason):
    (warning,) = run(replace(CYLINDER, **changes)).warnings
    assert reason in warning


def test_the_default_cylinder_is_sound_with_48_and_32_points():
    assert (CYLINDER.placement, CYLINDER.top_points, CYLINDER.side_points) == ("sound", 48, 32)
    assert run(CYLINDER).matrix.shape == (190, 190)
    assert run(CYLINDER).warnings == ()


@BOTH
def test_the_field_scales_with_potential_over_length(arrangement):
    lengths = ("sphere_radius", "gap", "dielectric_radius", "dielectric_height")
    larger = {name: 3 * size for name in lengths if (size := getattr(arrangement, name))}
    base, scaled = run(arrangement), run(replace(arrangement, **larger, potential=-6e4))
    assert scaled.tip_field == pytest.approx(2e4 * base.tip_field, rel=1e-7)
    assert scaled.eta_percent == pytest.approx(base.eta_percent, rel=1e-7)
    assert scaled.failure is None


@BOTH
def test_a_solid_with_the_permittivity_of_air_is_invisible(arrangement):
    near = run(replace(arrangement, eps_ratio=1))
    other = run(replace(HEMISPHERE, eps_ratio=1, gap=19, dielectric_radius=1))
    assert near.tip_field == pytest.approx(other.tip_field, rel=2e-3)  # the rounded deck's bias
    assert near.axial_fields[2] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("arrangement", "point", "normal"),
    [(HEMISPHERE, (6, 8), (0.6, 0.8)), (CYLINDER, (4, 10), (0, 1)), (CYLINDER, (10, 5), (1, 0))],
)
def test_interface_conditions_hold_between_the_contour_points(arrangement, point, normal, engine):
    routines = find_program("pissolato").routines(engine)
    result = routines.run(arrangement)
    air, solid = (routines.field_at(result, [point], medium)[0] for medium in ("air", "solid"))
    assert air[0] == pytest.approx(solid[0], rel=1e-3)
    assert air[1:] @ normal == pytest.approx(4 * solid[1:] @ normal, rel=1e-2)


@BOTH
def test_the_field_along_the_axis_integrates_to_the_potential(arrangement):
    nodes, weights = np.polynomial.legendre.leggauss(30)
    heights = np.append(5 + 5 * nodes, 15 + 5 * nodes)
    fields = field_at(run(arrangement), np.column_stack([0 * heights, heights]))[:, 2]
    assert -5 * np.tile(weights, 2) @ fields == pytest.approx(1, rel=1e-5)


def test_a_small_hemisphere_has_the_inner_field_of_a_sphere_in_a_uniform_one():
    small = replace(HEMISPHERE, dielectric_radius=0.1, gap=20)
    inside, undisturbed = (
        field_at(run(replace(small, eps_ratio=ratio)), [(0.02, 0.03)])[0, 2] for ratio in (4, 1)
    )
    assert inside / undisturbed == pytest.approx(3 / (4 + 2), rel=1e-3)


@BOTH
def test_points_find_their_own_medium_in_a_short_input_and_in_its_deck(arrangement):
    points = [(0, 0), (3, 5), (0, 10), (15, 2), (0, 20), (5, 60), (0, 30), (1, 500)]
    for result in run(arrangement), run(arrangement.deck):
        assert result.locate(points)[1].tolist() == [2, 2, 1, 1, 1, 1, 0, 0]
        values = field_at(result, points)
        assert values[4] == pytest.approx([1, 0, -result.tip_field])
        assert values[6].tolist() == [1, 0, 0]


def test_a_large_map_equals_its_points_taken_one_by_one():
    result, points = run(HEMISPHERE), np.random.default_rng(0).uniform(0, 40, (2000, 2))
    singly = [field_at(result, [point])[0] for point in points[::50]]
    np.testing.assert_array_equal(field_at(result, points)[::50], singly)


@pytest.mark.parametrize(
    ("changes", "eta"),
    [
        ({"eps_ratio": 0.67, "gap": 0}, 100),
        ({"eps_ratio": 1e10, "gap": 0.1}, 1),
        ({"gap": 90}, 10.8),
    ],
)
def test_utilisation_factors_quoted_in_the_running_text(changes, eta):
    assert run(replace(HEMISPHERE, **changes)).eta_percent == pytest.approx(eta, rel=0.015)


def test_at_the_onset_voltage_the_tip_has_the_onset_field():
    arrangement = replace(HEMISPHERE, pressure=900, temperature=30)
    for onset, kilovolts in run(arrangement).onsets:
        assert run(replace(arrangement, potential=kilovolts)).tip_field == pytest.approx(
            onset.field
        )
    assert "no density term" in run(arrangement).warnings[-1]
