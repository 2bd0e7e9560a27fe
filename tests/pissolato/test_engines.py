"""The two engines and the executable against each other."""

import pickle
import subprocess
import sys

import numpy as np
import pytest

from equipot.legacy import build
from equipot.legacy import pissolato as legacy
from equipot.pyport import pissolato as port
from equipot.verify.differences import stage_differences
from equipot.verify.programs import find_program

PROGRAM = find_program("pissolato")
EXAMPLES = ["pissolato", "pissolato-deck", "pissolato-cylinder", "pissolato-imitation"]


def generated(count):
    random = np.random.default_rng(1982)
    return [PROGRAM.generate(random) for _ in range(count)]


def execute(deck, folder):
    if deck is not None:
        (folder / "fort.50").write_text(deck)
    command = [build.executable("pissolato")]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=60)


@pytest.mark.legacy
def test_every_stage_is_identical_on_generated_inputs():
    for inputs in generated(150):
        stages = stage_differences(legacy.run(inputs), port.run(inputs))
        assert "matrix" in stages
        assert [name for name, apart in stages.items() if not apart.identical] == [], inputs


def test_generated_inputs_reach_every_branch():
    results = [port.run(inputs) for inputs in generated(150)]
    assert {result.deck.endless_lines for result in results} == {True, False}
    assert {result.deck.normal_angles is None for result in results} == {True, False}
    assert {result.sets_checked for result in results} == {1, 2, 3}
    assert {result.failure is None for result in results} == {True, False}


def test_inputs_survive_a_file_and_a_pickle(tmp_path):
    for inputs in generated(30):
        text, suffix = PROGRAM.write(inputs)
        (path := tmp_path / f"input{suffix}").write_text(text)
        assert {PROGRAM.read(path), pickle.loads(pickle.dumps(inputs))} == {inputs}
        assert PROGRAM.with_parameters(inputs, PROGRAM.parameters(inputs)) == inputs


@pytest.mark.legacy
def test_the_executable_prints_the_ports_report(tmp_path):
    for inputs in generated(60):
        done = execute(PROGRAM.executable_input(inputs), tmp_path)
        assert (done.returncode, done.stderr) == (0, "")
        assert done.stdout == PROGRAM.report(port.run(inputs))


@pytest.mark.legacy
@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_run_alike_in_the_command_and_the_executable(name, cli, engine, tmp_path):
    (path := tmp_path / "input").write_text(cli("example", name).out)
    ran = cli("run", "pissolato", path, "--engine", engine)
    assert ran.status == 0
    assert ran.out == execute(cli("run", "pissolato", path, "--print-deck").out, tmp_path).stdout


@pytest.mark.legacy
@pytest.mark.parametrize(
    ("line", "text", "message"),
    [
        (0, "70 20 20 30 /", "23 NUMBERS"),
        (0, "5000 20 20 30 20 30 50 1 1 .01 4 1 1 0 .5 20 30 20 30 1 1 1 1", "NTC"),
        (0, "70 20 20 30 20 30 50 1 1 .01 -4 1 1 0 .5 20 30 20 30 1 1 1 1", "EPSR"),
        (0, "70 20 20 30 20 30 50 1 1 .01 4 1 1 25 .5 20 30 20 30 1 1 1 1", "ABOVE THE PLANE"),
        (0, "70 20 20 30 20 30 50 1 1 .01 4 1 1 16 .5 20 30 20 30 1 1 1 1", "ABOVE THE TIP"),
        (0, "70 20 20 30 20 30 50 1 1 .01 4 1 0 0 .5 20 30 20 30 1 1 1 1", "SEGMENT"),
        (1, "1 -1 20 0 0 0", "LIES ON A CONTOUR POINT"),
        (2, "2 1 NaN 0 0 1", "A CHARGE NEEDS"),
        (2, "2 1 21 0 0 -1", "NEGATIVE"),
        (72, "0 20", "REPEATED"),
        (-1, "", "NEEDS R Z"),
    ],
)
def test_the_executable_and_both_engines_refuse_a_bad_deck(
    line, text, message, cli, engine, tmp_path
):
    lines = cli("example", "pissolato-deck").out.splitlines()
    lines[line] = text
    done = execute("\n".join(lines), tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    refused = cli("run", "pissolato", tmp_path / "fort.50", "--engine", engine)
    assert (refused.status, refused.out) == (2, "")
    assert "fort.50: " in refused.err


@pytest.mark.legacy
def test_the_executable_asks_for_its_input_file(tmp_path):
    done = execute(None, tmp_path)
    assert done.returncode == 2
    assert "fort.50" in done.stderr
    assert not list(tmp_path.iterdir())


def test_neither_engine_imports_numba_until_the_port_runs():
    code = "import sys, equipot.legacy.pissolato; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
