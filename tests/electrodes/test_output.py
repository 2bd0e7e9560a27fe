"""What `equipot solve` prints and draws, and the corona onset."""

import doctest
import math
import tomllib

import pytest

import equipot
from equipot import electrodes
from equipot.cli.example import bundled

from .bodies import rounded, solve, sphere

EXAMPLES = {
    name: file
    for name, file in bundled().items()
    if file.name.endswith(".toml") and tomllib.loads(file.read_text()).get("kind") == "electrodes"
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_converge_without_warnings(cli, name):
    outcome = cli("solve", EXAMPLES[name], "--json")
    assert outcome.status == 0
    assert outcome.json["warnings"] == []
    assert outcome.json["error_estimate"] <= outcome.json["tolerance"]


def test_the_example_in_the_docstring():
    assert doctest.testmod(electrodes) == (0, 3)


def test_json_and_text(cli):
    fields = cli("solve", EXAMPLES["sphere-plane"], "--json").json
    (conductor,), (probe,) = fields["conductors"], fields["probes"]
    assert (fields["schema"], conductor["name"], conductor["potential_v"]) == (1, "sphere", 1e5)
    assert conductor["charge_c"] == pytest.approx(1e5 * fields["capacitance_f"][0][0])
    assert conductor["max_field_at_m"] == pytest.approx([0, 0.1])
    assert conductor["singular_corners_m"] == []
    assert probe["potential_v"] == probe["field_v_per_m"][0] == 0 > probe["field_v_per_m"][1]
    assert f"{conductor['max_field_v_per_m']:.0f}" in cli("solve", EXAMPLES["sphere-plane"]).out


def test_plot_and_report_keep_names_as_text(cli, tmp_path):
    case, plot, report = (tmp_path / name for name in ("case.toml", "plot.svg", "report.html"))
    text = EXAMPLES["sphere-dielectric"].read_text().replace('"electrode"', r"'<b>$\oops$'")
    case.write_text(text.replace("ground_plane", "tolerance = 1e-3\nground_plane"))
    assert cli("solve", case, "--plot", plot, "--report", report).status == 0
    assert "peak" in plot.read_text()
    page = report.read_text()
    assert "&lt;b&gt;" in page
    assert "<b>" not in page
    assert all(part in page for part in ("data:image/png", "Convergence", "permittivity = 4"))


def test_onset_of_a_sphere_by_peek():
    ball = sphere(10, 15, potential=-2e3, name="ball")
    solution = solve(ball, unit="cm", ground_plane=True, air_density=0.9)
    peak, gap = solution.conductors[0].max_field, solution.conductors[0].gap
    onset = 27.2e5 * 0.9 * (1 + 0.54 / math.sqrt(9))
    assert (gap.length, gap.radius, gap.caveats) == (pytest.approx(0.05), 0.1, ())
    assert gap.utilisation_factor == pytest.approx(2e3 / 0.05 / peak)
    assert gap.onset_voltage == pytest.approx(2e3 * onset / peak)
    assert solution.summary()["ball.corona_onset_v"] == gap.onset_voltage


def test_the_gap_is_to_the_nearest_other_potential():
    pair = solve(sphere(1, 6, potential=1), sphere(1, -6, potential=-1))
    over_plane = solve(sphere(1, 6, potential=1), ground_plane=True)
    gap = pair.conductors[0].gap
    assert (gap.length, gap.voltage) == (10, 2)
    assert gap.utilisation_factor == pytest.approx(over_plane.conductors[0].gap.utilisation_factor)
    assert "outside its range" in gap.caveats[0]


def test_a_floating_shield_does_not_take_the_place_of_the_counter_electrode():
    bodies = sphere(1, 6, potential=1), sphere(0.5, 4, charge=0)
    held, floating = (body.gap for body in solve(*bodies, ground_plane=True).conductors)
    assert (held.length, held.voltage, floating.length) == (5, 1, 0.5)
    assert solve(*bodies).conductors[0].gap.length == 0.5


def test_an_outline_has_a_gap_only_if_it_states_one():
    drum = rounded(1, 1, 2, 0.3, potential=1)
    gaps = [
        solve(drum | keys, ground_plane=True, tolerance=1e-3).conductors[0].gap
        for keys in ({}, {"gap_length": 1}, {"gap_length": 1, "electrode_radius": 0.3})
    ]
    assert gaps[0] is None
    assert gaps[1].onset_voltage is None
    assert 0 < gaps[1].utilisation_factor == gaps[2].utilisation_factor < 1
    assert gaps[2].onset_voltage > 0


@pytest.mark.parametrize("name", ["sphere-plane", "grounding-rod"])
def test_python_warns_of_a_missed_tolerance(name):
    case = tomllib.loads(bundled()[name].read_text()) | {"tolerance": 1e-15}
    with pytest.warns(UserWarning, match="tolerance of 1e-15"):
        equipot.solve(case)
