"""What each engine computes: closed forms, symmetries, and the quirks that are kept."""

from dataclasses import replace

import numpy as np
import pytest

from equipot import InputError
from equipot.pyport.mcampo import LEVELS, Inputs, Map

ONE = Inputs(0.7, 2000, 10_000, 2, (50, 25, 155))
TWO = replace(ONE, electrode2=(260, 25, 365))
CONVERGED = 1e-11


def test_inverse_needs_and_uses_pivoting(routines):
    matrix = np.random.default_rng(1).normal(size=(12, 12))
    np.fill_diagonal(matrix, 0)
    assert routines.invert(matrix) @ matrix == pytest.approx(np.identity(12), abs=1e-12)


def test_leakage_is_symmetric_largest_at_the_ends_and_sums_to_the_current(routines):
    wire = routines.solve_wire(0.7, 2000, 10_000, 400, 70, 21)
    assert wire.currents == pytest.approx(wire.currents[::-1], rel=1e-12)
    assert (np.diff(wire.currents[:11]) < 0).all()
    assert wire.currents.sum() * 400 / 21 == pytest.approx(2000, rel=1e-13)
    assert wire.matrix @ wire.currents * 10_000 / (4 * np.pi) == pytest.approx(wire.voltage)


def test_one_segment_of_a_deep_wire_is_the_potential_of_a_line_source(routines):
    voltage = routines.solve_wire(0.01, 3, 50, 2, 1e12, 1).voltage
    assert voltage == pytest.approx(50 * 3 / (4 * np.pi * 2) * 2 * np.arcsinh(100), rel=1e-11)


def test_closed_forms_agree_with_the_segments_on_a_long_wire(routines):
    # Both formulas assume uniform leakage, which overstates the resistance by under 1 % here.
    segments = routines.solve_wire(0.005, 1, 100, 100, 1, 200).voltage
    assert segments < routines.dwight_resistance(0.005, 100, 100, 1) < 1.01 * segments
    short = routines.wire_resistance(0.01, 100, 100, 1)
    assert short == pytest.approx(segments, rel=0.01)
    hemisphere = routines.equivalent_radius(0.01, 100, 1)
    assert 100 / (2 * np.pi * hemisphere) == pytest.approx(short, rel=1e-4)


def test_a_strip_across_the_whole_area_gives_a_uniform_field(routines):
    field_map = routines.relax(routines.initial_map((0, 75, 503)), CONVERGED)
    exact = np.minimum(100.0, 125 - np.arange(126))
    assert field_map.potential == pytest.approx(np.tile(exact, (126, 1)), abs=1e-6)
    points = routines.equipotential(field_map, 42.5)
    assert points == pytest.approx(np.array([(4 * i, 3 * 82.5) for i in range(126)]), abs=1e-5)
    starts = routines.flux_line_starts(field_map)
    assert np.diff(starts) == pytest.approx(2.5, abs=1e-5)
    line = routines.flux_line(field_map, 60.0)
    assert line[:, 0] == pytest.approx(240, abs=1e-3)
    assert line[[0, -1], 1] == pytest.approx([375, 76], abs=0.6)


def test_resistance_between_two_strips_is_their_distance_over_their_width(routines):
    upper, lower = (0, 30, 503), (0, 150, 503)
    alone = routines.relax(routines.initial_map(upper), CONVERGED)
    both = routines.relax(routines.add_second_electrode(alone, lower)[0], CONVERGED)
    # 40 cells apart; 124 columns and two borders of a quarter each.
    assert routines.resistance_between(both, upper, lower, 7.0) == pytest.approx(7 * 40 / 124.5)


def test_a_converged_map_mirrors_with_its_electrode(routines):
    left, right = (
        routines.relax(routines.initial_map(electrode), CONVERGED).potential
        for electrode in ((8, 1, 100), (403, 1, 495))
    )
    assert left == pytest.approx(right[::-1], abs=1e-6)


def test_every_level_is_traced_and_flux_lines_reach_an_electrode_or_their_cap(routines):
    result = routines.run(TWO)
    assert (len(LEVELS), LEVELS[0], LEVELS[-1]) == (39, 97.5, 2.5)
    for level, points in zip(LEVELS, result.equipotentials, strict=True):
        i, j = (points / (4, 3)).T
        ends = [
            result.map.potential[f(i).astype(int), f(j).astype(int)] for f in (np.floor, np.ceil)
        ]
        assert len(points) > 0
        assert ends[0] + (i % 1 + j % 1) * (ends[1] - ends[0]) == pytest.approx(level)
    # The last line runs up the right border and stalls at the surface.
    *arrived, stalled = result.flux_lines
    assert (len(arrived), len(stalled)) == (25, 5001)
    last = np.floor(np.array([line[-1] for line in arrived]) / (4, 3) + 0.5).astype(int)
    assert (last[:, 1] == 8).all()
    assert result.map.fixed[last[:, 0], last[:, 1]].all()


def test_the_stop_leaves_the_map_ten_points_short(routines):
    result = routines.run(TWO)
    converged = routines.relax(result.first_map, CONVERGED)
    assert result.sweeps[0] == 216
    assert result.induced_percent == pytest.approx(38.76, abs=0.005)
    assert routines.add_second_electrode(converged, TWO.electrode2)[1] == pytest.approx(
        49.93, abs=0.005
    )
    assert result.resistance_between == pytest.approx(2.427 * TWO.resistivity, abs=5)


def test_electrode_2_takes_the_value_at_its_end_and_leaves_electrode_1_alone(routines):
    long, short = routines.run(TWO), routines.run(replace(TWO, electrode2=(340, 25, 365)))
    assert long.induced_percent == short.induced_percent
    assert long.voltage_1 == short.voltage_1 == routines.run(ONE).voltage_1
    assert long.voltage_2 == pytest.approx(long.voltage_1 * long.induced_percent / 100)


def test_the_map_ignores_the_wire_the_soil_and_the_scale(routines):
    other = replace(TWO, radius=0.001, current=1, resistivity=3, scale=0.5)
    assert np.array_equal(routines.run(other).map.potential, routines.run(TWO).map.potential)


def test_a_repeated_electrode_is_a_single_one(routines):
    result = routines.run(replace(ONE, electrode2=ONE.electrode1))
    assert (result.induced_percent, result.resistance_between) == (100, None)
    assert (len(result.sweeps), result.warnings) == (1, ())


def test_electrodes_that_share_a_node_have_no_resistance_between_them(routines):
    result = routines.run(replace(ONE, electrode2=(155, 26, 200)))
    assert result.resistance_between is None
    assert any("share a node" in warning for warning in result.warnings)


def test_a_relaxation_stops_at_its_cap(routines):
    stopped = routines.relax(routines.initial_map(ONE.electrode1), max_sweeps=5)
    assert (stopped.sweeps, stopped.settled) == (5, False)
    assert "did not settle" in replace(routines.run(ONE), map=stopped).failure


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("invert", ([[1, 2], [2, 4]],)),
        ("invert", ([[1, 2, 3]],)),
        ("solve_wire", (0.7, 1, 1, 400, 70, 0)),
        ("solve_wire", (0.7, 1, 1, 400, 70, 10**9)),
        ("solve_wire", (0.7, 1, 1, 400, 0.5, 5)),
        ("initial_map", ((0, 375, 10),)),
        ("relax", (Map(np.zeros((5, 5)), np.ones((5, 5), bool)),)),
        ("relax", (Map(np.zeros((126, 126)), np.zeros((126, 126), bool)),)),
        ("flux_line", (Map(np.full((126, 126), np.nan), np.ones((126, 126), bool)), 3)),
        ("flux_line", (Map(np.zeros((126, 126)), np.ones((126, 126), bool)), 126)),
        ("equivalent_radius", (1, 4, 9)),
        ("outer_radius", (1, 100)),
        ("wenner_resistivity", (1, 1, 0)),
    ],
)
def test_routines_refuse_what_they_cannot_compute(routines, name, arguments):
    with pytest.raises(InputError):
        getattr(routines, name)(*arguments)
