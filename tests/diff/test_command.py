"""Several inputs, bad ones, and the wiring of printouts and executables."""

import shutil
import subprocess
import sys

import pytest

from equipot import InputError, verify
from equipot.legacy import build
from equipot.verify.programs import PROGRAMS

PAST_THE_ARRAYS = "105 32 5 1 3.2 5 8 1E-18 1\n1 250 16 0.9\n"


@pytest.fixture
def folder(tmp_path, example):
    decks = tmp_path / "decks"
    decks.mkdir()
    for name in ("a.dat", "z.DAT"):
        shutil.copy(example("semicircular"), decks / name)
    (decks / "notes.md").write_text("not an input")
    return decks


def script(folder, body):
    path = folder / "my program"
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


def test_a_folder_gives_one_table(folder, cli):
    done = cli("diff", "semicircular", folder)
    assert done.status == 0
    assert [line.split()[1] for line in done.out.splitlines()[2:4]] == ["identical"] * 2
    assert "OK: of 2 inputs" in done.out


def test_bad_files_do_not_stop_the_rest(folder, cli):
    (folder / "b.dat").write_text("105 32 five")
    (folder / "c.dat").write_text(PAST_THE_ARRAYS)
    assert cli("run", "semicircular", folder / "c.dat").status == 0
    done = cli("diff", "semicircular", folder, "absent.dat", "--json")
    assert (done.status, done.json["ok"], done.json["first_difference"]) == (2, False, None)
    verdicts = [each["verdict"] for each in done.json["inputs"]]
    assert verdicts == ["identical", "bad_input", "bad_input", "identical", "bad_input"]
    assert "1991 arrays" in done.json["inputs"][2]["error"]
    assert all(name in done.err for name in ("b.dat", "c.dat", "absent.dat"))


def test_an_input_for_one_engine_is_bad_input(example, cli):
    done = cli("diff", "robin", example("robin-corrected"))
    assert (done.status, done.out) == (2, "")
    assert "diff needs both" in done.err
    with pytest.raises(InputError, match="robin-corrected"):
        verify.diff("robin", example("robin-corrected"))


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([], "no input"),
        (["."], "no file ending in"),
        (["a.dat", "--random", 3], "files or --random"),
        (["a.dat", "--seed", 3], "--seed has no meaning"),
        (["a.dat", "--timeout", 3], "--timeout has no meaning"),
        (["a.dat", "b.dat", "--against", "p.txt"], "belongs to one run"),
        (["a.dat", "b.dat", "--executable", "absent"], "is not a file"),
        (["--random", 3, "--against", "p.txt"], "--against has no meaning"),
        (["--random", 0], "out of range"),
        (["--random", 10**12], "out of range"),
        (["--random", 3, "--seed", -1], "out of range"),
        (["--random", 3, "--jobs", 0], "1 or more"),
        (["--random", 3, "--save-to", "absent"], "not a folder"),
        (["--random", 3, "--executable", sys.executable, "--timeout", "nan"], "time limit"),
    ],
)
def test_refusals(arguments, complaint, cli):
    done = cli("diff", "bruce", *arguments)
    assert done.status == 2
    assert complaint in done.err


def test_a_printout(example, tmp_path, cli):
    deck, printout = example("bruce"), tmp_path / "old.txt"
    report = cli("run", "bruce", deck).out
    printout.write_text(report)
    found = cli("diff", "bruce", deck, "--against", printout, "--json").json
    assert (found["ok"], found["mismatches"], found["unreadable"]) == (True, [], [])
    assert found["compared"] == found["inputs"][0]["compared"] > 500

    lines = report.splitlines()
    number = max(lines[11].split(), key=len)
    lines[11] = lines[11].replace(number, "77.77777777777700")
    printout.write_text("\n".join(lines))
    done = cli("diff", "bruce", deck, "--against", printout, "--json")
    assert (done.status, done.json["ok"], done.json["first_difference"]) == (1, False, None)
    assert [(m["line"], m["text"]) for m in done.json["mismatches"]] == [(12, "77.77777777777700")]
    assert "line 12" in cli("diff", "bruce", deck, "--against", printout).out

    printout.write_text("nothing here\n")
    assert cli("diff", "bruce", deck, "--against", printout).status == 2


@pytest.mark.parametrize("program", PROGRAMS)
def test_our_own_executables_pass(program, example, cli):
    done = cli("diff", program, example(program), "--executable", build.executable(program))
    assert done.status == 0
    assert "the executable agrees in" in done.out


def test_an_executable_on_a_folder(folder, cli):
    own, other = map(build.executable, ("semicircular", "rogowski"))
    found = cli("diff", "semicircular", folder, "--executable", own, "--json").json
    assert found["ok"]
    assert found["compared"] == 2 * found["inputs"][0]["compared"] > 0
    assert cli("diff", "semicircular", folder, "--executable", other).status == 1


def test_the_time_limit(example, tmp_path, cli):
    slow = script(tmp_path, "sleep 30")
    done = cli("diff", "bruce", example("bruce"), "--executable", slow, "--timeout", 0.2)
    assert done.status == 1
    assert "time limit of 0.2 s" in done.out


def test_the_public_names_cost_nothing_until_used():
    code = (
        "import sys, equipot.verify.programs, equipot.verify as v\n"
        "assert 'equipot.verify.diffing' not in sys.modules\n"
        "assert all(callable(getattr(v, name)) for name in v.__all__)\n"
        "assert 'pandas' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
