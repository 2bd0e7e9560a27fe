"""The commands in awkward surroundings, and the remedies that their messages give."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import equipot
from equipot.verify.programs import find_program

EXAMPLES = Path(__file__).parents[2] / "examples"
MAIN = "from equipot.cli import main; main()"


def redirected(redirection, *arguments):
    command = ["sh", "-c", f'"$@" {redirection}', "sh", sys.executable, "-c", MAIN, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_under_standard_output_is_named():
    process = redirected(">/dev/full", "example", "bruce")
    assert process.returncode == 2
    assert process.stderr.startswith("error: standard output cannot be written")
    assert process.stderr.count("\n") == 1


def test_a_closed_standard_output_is_no_error():
    process = redirected(">&-", "example", "bruce")
    assert (process.returncode, process.stderr) == (0, "")


def test_messages_stay_out_of_the_results_when_standard_error_is_closed():
    process = redirected("2>&-", "example", "none")
    assert (process.returncode, process.stdout) == (2, "")


def test_print_deck_does_not_drop_a_plot_silently(cli, tmp_path):
    plot = tmp_path / "plot.png"
    outcome = cli("run", "bruce", EXAMPLES / "bruce.dat", "--print-deck", "--plot", plot)
    assert outcome.status == 2
    assert "--plot" in outcome.err


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("r = .5", "a digit on each side"),
        ("r = 5.", "a digit on each side"),
        ("precision = 1D-3", "1e-3"),
        ("r = 2,5", "decimal comma"),
        ("geometria = sphere  # round", 'quotes: "sphere"'),
        ("corrected = True", "Write true"),
        ("corrected = .FALSE.", "Write false"),
        ("r = 1\nr = 2", "each key once"),
        ("radius = 1", "Nv, r, R, Qtotal"),
    ],
)
def test_a_slip_in_toml_gets_its_own_remedy(cli, tmp_path, text, remedy):
    path = tmp_path / "input.toml"
    path.write_text(text + "\n")
    outcome = cli("run", "robin", path)
    assert outcome.status == 2
    assert remedy in outcome.err


@pytest.mark.parametrize("program", ["bruce", "pissolato", "mcampo", "robin"])
@pytest.mark.parametrize("path", [None, 0, {"Nu": 8}, "a\0b"])
def test_what_is_not_a_path_is_bad_input(program, path):
    with pytest.raises(equipot.InputError, match="is not a path"):
        equipot.run(program, path)


@pytest.mark.parametrize("program", ["bruce", "pissolato", "mcampo", "robin"])
def test_an_engine_given_a_path_in_place_of_its_inputs(program, engine):
    with pytest.raises(equipot.InputError, match="str"):
        find_program(program).routines(engine).run("input.toml")


@pytest.mark.legacy
def test_diff_tells_of_the_files_in_a_folder_that_it_leaves_out(cli, tmp_path):
    shutil.copy(EXAMPLES / "bruce.dat", tmp_path)
    assert "passed over" not in cli("diff", "bruce", tmp_path).err
    shutil.copy(EXAMPLES / "bruce.dat", tmp_path / "BRUCE.005")
    outcome = cli("diff", "bruce", tmp_path, "--json")
    assert (outcome.status, len(outcome.json["inputs"])) == (0, 1)
    assert "passed over 1 of 2 files, such as BRUCE.005" in outcome.err
