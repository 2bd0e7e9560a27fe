"""`equipot run robin` and the executable, as users meet them."""

import subprocess
from importlib import resources

import numpy as np
import pytest

from equipot.legacy.build import executable
from equipot.pyport import robin as port
from equipot.verify.programs import Engine, find_program
from equipot.verify.tables import load_scanned

EXAMPLES = resources.files("equipot") / "examples"
BAD = [
    "geometria = 3",
    "geometria = true",
    "Nu = 2",
    "Nu = 60.5",
    "Nv = 100000",
    "Nv = 1e300",
    "r = -1",
    "r = 1e-300",
    "R = 1",
    "R = 1e6",
    "Qtotal = nan",
    "Ex = 1e308",
    'Ey = "1"',
    "precision = -1",
    "precision = inf",
    "corrected = 1",
    "max_passes = 0",
    "max_passes = 100000",
    "nu = 60",
]


@pytest.fixture
def write(tmp_path):
    def to_file(text):
        path = tmp_path / "input.toml"
        path.write_text(text)
        return path

    return to_file


def test_the_defaults_and_the_example_are_the_printed_settings(write):
    robin = find_program("robin")
    assert robin.read(write("")) == robin.read(EXAMPLES / "robin.toml")
    printed = dict(load_scanned("rosa2021", "program_settings")[["setting", "printed"]].to_numpy())
    del printed["pi"]
    assert {name: getattr(port.Inputs(), name) for name in printed} == {
        name: float(value) for name, value in printed.items()
    }


def test_console_text_and_seven_files(cli, engine, tmp_path):
    folder = tmp_path / "out"
    outcome = cli(
        "run", "robin", EXAMPLES / "robin.toml", "--engine", engine, "--output-dir", folder
    )
    assert (outcome.status, outcome.out) == (0, "forvuelta 0\nvuelta 1\nvuelta 2\n")
    assert [np.loadtxt(file).shape for file in folder.iterdir()] == [(60, 60)] * 7
    assert (folder / "valoresS.txt").read_text().startswith("1.333826\t")
    assert (folder / "vectDx.txt").read_text().startswith("4.000000\t")


def test_json_has_nu_lists_of_nv_and_a_cap_fails(cli, engine, write):
    path = write("Nu = 5\nNv = 8\nmax_passes = 4")
    outcome = cli("run", "robin", path, "--engine", engine, "--json")
    assert (outcome.status, outcome.json["passes"], outcome.json["settled"]) == (1, 4, False)
    assert np.shape(outcome.json["sigma"]) == (5, 8)
    assert "cap of 4 passes" in outcome.err


@pytest.mark.parametrize("text", ["Qtotal = 0", "geometria = 1\ncorrected = true\nNu = 9\nNv = 7"])
def test_plot(cli, write, tmp_path, text):
    assert cli("run", "robin", write(text), "--plot", tmp_path / "plot.png").status == 0
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_the_reports_figures_say_which_are_corrected():
    captions = [text for text, _ in find_program("robin").thesis_figures(Engine(port.run, port))]
    assert ["corrected" in text for text in captions] == [False, True, False] * 2


def test_only_the_port_has_the_corrected_mode(cli):
    path = EXAMPLES / "robin-corrected.toml"
    assert cli("run", "robin", path).status == 0
    refused = cli("run", "robin", path, "--engine", "legacy")
    assert refused.status == 2
    assert "--engine port" in refused.err


@pytest.mark.parametrize("line", BAD)
def test_bad_input_is_refused(cli, engine, write, line):
    outcome = cli("run", "robin", write(line), "--engine", engine)
    assert (outcome.status, outcome.out) == (2, "")
    assert line.split()[0] in outcome.err


@pytest.mark.legacy
@pytest.mark.parametrize("line", [*BAD, "corrected = true"])
def test_the_executable_refuses_it_too_and_writes_nothing(write, tmp_path, line):
    command = [executable("robin"), write(line)]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (2, "")
    assert line.split()[0] in done.stderr
    assert [file.name for file in tmp_path.iterdir()] == ["input.toml"]
