"""The two forms of input, as a user of the command meets them."""

from dataclasses import replace

import pytest

from equipot import InputError
from equipot.files.output import write_figure
from equipot.pyport import pissolato as port
from equipot.pyport.pissolato.reader import deck_text, parse_deck
from equipot.verify.pissolato.printed import SAMPLE_RUN
from equipot.verify.programs import Engine, find_program

PROGRAM = find_program("pissolato")
SHORT = {
    "shape": '"cylinder"',
    "sphere_radius": 10,
    "gap": 2,
    "eps_ratio": 20,
    "dielectric_radius": 10,
    "dielectric_height": 10,
}
IMITATION = replace(SAMPLE_RUN, shape="cylinder", dielectric_height=5, placement="imitation")


@pytest.fixture
def run_short(cli, tmp_path):
    def run(changes, *options):
        settings = {key: value for key, value in (SHORT | changes).items() if value is not None}
        path = tmp_path / "case.toml"
        path.write_text("".join(f"{key} = {value}\n" for key, value in settings.items()))
        return cli("run", "pissolato", path, *options)

    return run


def test_json_has_the_headline_numbers_probes_and_onsets(run_short, engine):
    changes = {"probes": '[[0, 10], [0, 10, "solid"]]', "potential": -1, "temperature": 20}
    found = run_short(changes, "--json", "--engine", engine).json
    assert found["tip_field"] == pytest.approx(0.4879, rel=0.005)
    assert found["eta_percent"] == pytest.approx(100 / (12 * found["tip_field"]))
    assert len(found["dife"]) == 30
    air, solid = found["probes"]
    assert (air["medium"], air["ez"]) == ("air", pytest.approx(20 * solid["ez"]))
    assert [onset["formula"] for onset in found["onsets"]] == ["Peek", "Ryan"]


def test_the_imitation_warns_even_as_a_deck(run_short):
    ran = run_short({"placement": '"imitation"'})
    assert ran.status == 0
    assert "not physical" in ran.err
    assert "not physical" in port.run(parse_deck(deck_text(IMITATION.deck))).warnings[0]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shape": '"cilinder"'}, "Did you mean 'cylinder'"),
        ({"shape": "[1]"}, "unknown shape"),
        ({"shape": '"hemisphere"', "dielectric_height": 3}, "Leave the height out"),
        ({"shape": '"hemisphere"', "placement": '"sound"'}, "does not apply"),
        ({"dielectric_height": None}, "needs its height"),
        ({"gap": None}, "missing gap"),
        ({"gap": 0}, "gap above zero"),
        ({"gap": -1}, "gap = -1"),
        ({"gap": "nan"}, "not a finite number"),
        ({"gaps": 1}, "Did you mean 'gap'"),
        ({"sphere_radius": -10}, "sphere_radius = -10"),
        ({"sphere_radius": "true"}, "not a finite number"),
        ({"dielectric_radius": 1e308}, "times sphere_radius"),
        ({"eps_ratio": 0}, "eps_ratio = 0"),
        ({"eps_ratio": '"4"'}, "not a finite number"),
        ({"potential": 0}, "potential = 0"),
        ({"placement": '"fast"'}, "unknown placement"),
        ({"top_points": 10**9}, "top_points"),
        ({"top_points": 300, "side_points": 300}, "to 485"),
        ({"top_points": 2.5}, "whole number"),
        ({"probes": "[0, 1]"}, "list of points"),
        ({"probes": "[[0, 1], [0, -1]]"}, "probe 2: z = -1"),
        ({"probes": '[[0, 1, "oil"]]'}, "unknown medium"),
        ({"pressure": 101325}, "mbar"),
    ],
)
def test_a_bad_short_input_is_refused_by_both_engines(run_short, engine, changes, message):
    refused = run_short(changes, "--engine", engine)
    assert (refused.status, refused.out) == (2, "")
    assert "case.toml: " in refused.err
    assert message in refused.err


@pytest.mark.parametrize(
    ("line", "text", "message"),
    [
        (0, "70 20 21 30 20 30 50 1 1 .01 4 1 1 0 .5 20 30 20 30 1 1 1 1", "NCA = 21"),
        (0, "70 20 20 30 20 30 50 1 1 .01 4 1 1 0 .5 31 30 20 30 1 1 1 1", "NCEE = 31"),
        (5, "", "NC jumps from 4 to 6"),
        (80, "-1 20", "contour point 10: R = -1"),
        (-1, "", "test point 50 of 50"),
        (-1, "1 1\n2 2", "set 2, test point 2"),
        (-1, "1 1\n*PROBE 1 2 3", "line 172: MEDIUM"),
        (-1, "1 1\n*PROBE 1 2", "ends before MEDIUM"),
        (-1, "1 1\n*CORONA 10 1013 20\n*CORONA 10 900 20", "second"),
    ],
)
def test_a_bad_deck_is_refused_at_its_place(line, text, message):
    lines = deck_text(SAMPLE_RUN.deck).splitlines()
    lines[line] = text
    with pytest.raises(InputError, match=message):
        parse_deck("\n".join(lines))


def test_repeated_charges_make_the_system_singular(engine):
    charges = list(SAMPLE_RUN.deck.charges)
    charges[2] = charges[1]
    with pytest.raises(InputError, match="singular"):
        PROGRAM.run(replace(SAMPLE_RUN.deck, charges=charges), engine)


def test_a_deck_may_have_a_title_remarks_commas_and_its_angles_on_one_line():
    lines = deck_text(IMITATION.deck).replace(" ", ", ").splitlines()
    lines[121:141] = [" ".join(lines[121:141])]
    assert (
        parse_deck("\n".join(["Corona test", *(f"{x} ! remark" for x in lines)])) == IMITATION.deck
    )


def test_the_bundled_deck_is_the_sample_run(cli):
    result = port.run(parse_deck(cli("example", "pissolato-deck").out))
    assert result.tip_field == pytest.approx(port.run(SAMPLE_RUN).tip_field, rel=1e-9)


def test_a_missed_tolerance_prints_the_report_and_exits_1(cli, tmp_path):
    (path := tmp_path / "strict.dat").write_text(deck_text(replace(SAMPLE_RUN.deck, tolerance=0)))
    ran = cli("run", "pissolato", path)
    assert ran.status == 1
    assert "SUMEXM" in ran.out


def test_parameters_vary_a_short_input_and_a_deck():
    sound = PROGRAM.with_parameters(IMITATION, {"placement": "sound", "dielectric_radius": 7})
    assert (sound.dielectric_radius, sound.top_points) == (7, 48)
    assert PROGRAM.with_parameters(sound, {"placement": "imitation"}).top_points is None
    assert PROGRAM.with_parameters(sound, {"shape": "hemisphere"}).height == 7
    moved = PROGRAM.with_parameters(SAMPLE_RUN.deck, {"VARD": 1, "EPSR": 2})
    assert moved == replace(SAMPLE_RUN, gap=10, eps_ratio=2, dielectric_radius=10).deck
    with pytest.raises(InputError, match="unknown key"):
        PROGRAM.with_parameters(SAMPLE_RUN.deck, {"gap": 1})


@pytest.mark.parametrize("inputs", [replace(SAMPLE_RUN, gap=0), IMITATION, SAMPLE_RUN.deck])
def test_the_plot_ends_at_the_tip_field(inputs, tmp_path):
    result = port.run(inputs)
    figure = PROGRAM.figure(result)
    assert figure.axes[1].lines[-1].get_ydata()[-1] == pytest.approx(result.tip_field)
    assert ("not physical" in figure.get_suptitle()) == (inputs is IMITATION)
    write_figure(tmp_path / "run.png", figure)


def test_the_tables_are_redrawn():
    captions = [caption for caption, _ in PROGRAM.thesis_figures(Engine(port.run, port))]
    assert [caption.partition(":")[0] for caption in captions] == ["Table II", *["Table III"] * 2]
    assert "utilisation against permittivity" in captions[2]
