"""`equipot run mcampo`, and the input reader that the C executables share."""

import subprocess
import sys
from importlib import resources

import pytest

from equipot import InputError
from equipot.legacy.build import executable
from equipot.verify.programs import Engine

EXAMPLES = resources.files("equipot") / "examples"
SOUND = {
    "radius": "0.7",
    "current": "2000",
    "resistivity": "10000",
    "scale": "2",
    "electrode1": "[150, 35, 255]",
}
BAD = [
    ("radius", "-0.7"),
    ("radius", "nan"),
    ("radius", "0,7"),
    ("radius", '"0.7"'),
    ("radius", "true"),
    ("radius", "70"),
    ("radius", None),
    ("current", "1e308"),
    ("resistivity", "inf"),
    ("scale", "1e-300"),
    ("electrode1", "[150, 35, 504]"),
    ("electrode1", "[-1, 35, 255]"),
    ("electrode1", "[150, 375, 255]"),
    ("electrode1", "[150, 0, 255]"),
    ("electrode1", "[255, 35, 150]"),
    ("electrode1", "[150, 35.5, 255]"),
    ("electrode1", "[150, 35]"),
    ("electrode1", "[150, 35, 255, 35]"),
    ("electrode2", "[300, 35, 600]"),
    ("electrode2", "0"),
    ("raduis", "1"),
]


@pytest.fixture
def write(tmp_path):
    def to_file(**changes):
        path = tmp_path / "input.toml"
        lines = (f"{key} = {value}\n" for key, value in (SOUND | changes).items() if value)
        path.write_text("".join(lines))
        return path

    return to_file


def run_executable(*arguments):
    return subprocess.run([executable("mcampo"), *arguments], capture_output=True, text=True)


def test_the_sample_run_shows_its_panel(cli, engine):
    outcome = cli("run", "mcampo", EXAMPLES / "mcampo.toml", "--engine", engine)
    panel = dict(line.rsplit(maxsplit=1) for line in outcome.out.splitlines())
    assert (outcome.status, outcome.err.count("warning")) == (0, 0)
    assert (panel["ANCHO"], panel["RADIO"]) == ("1008,00", "0,70")
    assert panel["ELECTRODO# 1"] == panel["ELECTRODO# 2"]
    assert float(panel["RESISTEN"].replace(",", ".")) == pytest.approx(45.89, rel=0.002)


def test_two_electrodes_give_json_a_plot_and_a_warning(cli, tmp_path):
    plot = tmp_path / "map.png"
    outcome = cli("run", "mcampo", EXAMPLES / "mcampo-two.toml", "--json", "--plot", plot)
    assert outcome.json["voltage_1"] == pytest.approx(94784.98, abs=0.005)
    assert outcome.json["resistance"] == outcome.json["voltage_1"] / 2000
    assert outcome.json["induced_percent"] == pytest.approx(38.76, abs=0.005)
    assert outcome.json["resistance_between"] > 0
    assert "overstates the coupling" in outcome.err
    assert plot.read_bytes().startswith(b"\x89PNG")


def test_a_shallow_area_is_warned_of(cli, write):
    outcome = cli("run", "mcampo", write(electrode1="[100, 35, 300]"), "--json")
    assert "2.5 lengths" in outcome.err
    assert outcome.json["resistance_between"] is None


@pytest.mark.parametrize(("key", "value"), BAD)
def test_bad_input_is_refused(cli, write, engine, key, value):
    outcome = cli("run", "mcampo", write(**{key: value}), "--engine", engine)
    assert (outcome.status, outcome.out) == (2, "")
    assert key in outcome.err
    assert "input.toml" in outcome.err


@pytest.mark.legacy
@pytest.mark.parametrize(("key", "value"), [*BAD, ("scale", "2\nscale = 2")])
def test_the_executable_refuses_it_too(write, key, value):
    done = run_executable(write(**{key: value}))
    assert (done.returncode, done.stdout) == (2, "")
    assert key in done.stderr


def test_a_wire_too_thick_for_its_segments_is_refused(program, write):
    with pytest.raises(InputError, match="5 times the segment length"):
        program.read(write(radius="11", electrode1="[150, 35, 151]"))


@pytest.mark.legacy
def test_the_executable_reads_toml_as_people_write_it(cli, tmp_path):
    path = tmp_path / "input.toml"
    path.write_bytes(
        "\ufeff# señal\r\n\r\n\tradius=7e-1 # cm\r\ncurrent = +2_000\r\nresistivity = 1E4\r\n"
        "scale = 2.0\r\nelectrode1 = [\r\n 150, # start\r\n 35.0,\r\n 255,\r\n]".encode()
    )
    assert run_executable(path).stdout == cli("run", "mcampo", EXAMPLES / "mcampo.toml").out


@pytest.mark.legacy
def test_the_executable_needs_one_readable_file(tmp_path):
    for arguments in ([], [tmp_path], [tmp_path / "absent"], [executable("mcampo")]):
        assert run_executable(*arguments).returncode == 2


def test_any_pixel_can_be_varied(program):
    inputs = program.read(EXAMPLES / "mcampo-two.toml")
    changed = program.with_parameters(inputs, {"electrode2.y": 40.0, "radius": 1})
    assert (changed.electrode1, changed.electrode2) == (inputs.electrode1, (260, 40, 365))
    assert program.parameters(changed)["radius"] == 1
    with pytest.raises(InputError, match=r"electrode2\.y"):
        program.with_parameters(inputs, {"electrode2y": 40})


def test_the_thesis_figures_are_drawn(program):
    routines = program.routines("port")
    figures = dict(program.thesis_figures(Engine(routines.run, routines)))
    assert [bool(figure.axes[0].lines) for figure in figures.values()] == [True] * 5


def test_the_c_programs_import_without_numba():
    modules = "equipot.legacy.mcampo, equipot.legacy.robin, equipot.verify.mcampo"
    script = f"import sys, {modules}, equipot.verify.robin; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
