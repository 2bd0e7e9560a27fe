import math
import threading
from dataclasses import replace
from fnmatch import fnmatch
from importlib.resources import files as files_of

import numpy as np
import pytest

from equipot.errors import InputError, MissingPartError
from equipot.legacy import build
from equipot.pyport import bruce
from equipot.verify.delgado.published import printed_deck
from equipot.verify.differences import difference
from equipot.verify.programs import PROGRAMS, find_program
from equipot.verify.tables import Status, Table, cells, load_scanned, not_compared
from equipot.verify.verification import SOLVERS, against_print, verify


@pytest.fixture(scope="module")
def everything():
    return verify(port_only=not build.compilers())


def test_every_check_holds(everything):
    assert [check for check in everything.checks if check.status == Status.FAILED] == []
    assert {check.program for check in everything.checks} == {*PROGRAMS, *SOLVERS}


@pytest.mark.legacy
def test_engines_are_identical_at_every_stage(everything):
    frame = everything.to_frame().query("pair == 'legacy-port'")
    assert set(frame["status"]) == {"identical"}
    assert set(frame[frame["table"].str.startswith("stage")]["program"]) == set(PROGRAMS)


def test_what_is_not_reproducible_has_a_reason(everything):
    reasons = [c.reason for c in everything.checks if c.status == Status.NOT_REPRODUCIBLE]
    assert reasons
    assert all(reasons)


@pytest.mark.parametrize("source", sorted({"ieee80"} | {find_program(n).source for n in PROGRAMS}))
def test_every_printed_number_is_compared_or_excused(everything, source):
    compared = {
        key
        for (name, _), tables in everything.tables.items()
        if source == ("ieee80" if name in SOLVERS else find_program(name).source)
        for table in tables
        for key in table.cells["key"]
    }
    files = [file.name for file in (files_of("equipot.verify") / "published" / source).iterdir()]
    names = {file[:-4] for file in files if file.endswith(".csv")} - {"errata", "not_compared"}
    printed = {
        f"{name}/{row + 1}/{column}"
        for name in names
        for (row, column), text in load_scanned(source, name).stack().items()
        if any(character.isdigit() for character in text)
    }
    excuses = not_compared(source)
    assert all(excuses["reason"])
    left = printed - compared
    for pattern in excuses["cells"]:
        assert any(fnmatch(key, pattern) for key in left), f"{pattern} excuses nothing"
    assert [key for key in left if not any(fnmatch(key, p) for p in excuses["cells"])] == []


def test_recomputed_cells_are_counted_apart(everything):
    frame = everything.to_frame().query("pair == 'port-published'")
    of_1991 = frame[frame["program"].isin(["semicircular", "rogowski", "bruce"])]
    assert of_1991["recomputed_cells"].sum() == 8
    assert of_1991.query("table == 'charges'")["values"].sum() == 1476 - 3


def test_hand_picked_entries_name_their_check_points(everything):
    check = next(c for c in everything.checks if c.table == "Cuadro 1, hand-picked")
    assert check.status == Status.NOT_REPRODUCIBLE
    assert "15 cm check point 5" in check.reason
    assert "20 cm check point 10" in check.reason


@pytest.mark.parametrize(
    ("computed", "independent", "status"),
    [
        ([1.05, 2], True, Status.REPRODUCED),
        ([1.2, 2], True, Status.FAILED),
        ([math.nan, 2], True, Status.FAILED),
        ([9, 2], [False, True], Status.REPRODUCED),
        ([1, 2], False, Status.FAILED),
    ],
)
def test_a_claim_needs_independent_cells_within_tolerance(computed, independent, status):
    table = Table("t", cells(["a", "b"], [1, 2], computed, 0.1, independent), Status.REPRODUCED)
    assert against_print("p", "port-published", table).status == status


def test_difference_counts_bits():
    apart = difference([[1.0, 0.0], [math.nan, 4.0]], [[1.0, -0.0], [math.nan, 4 + 2**-49]])
    assert (apart.differing, apart.first, apart.max_ulp) == (2, (0, 1), 2)
    assert difference([1.0], [math.nan]).max_abs == math.inf
    assert not difference([1.0], [1.0, 1.0]).identical


@pytest.mark.legacy
def test_one_ulp_in_the_port_fails_the_command(cli, monkeypatch):
    sound_run = bruce.run

    def run(deck):
        result = sound_run(deck)
        return replace(result, charges=np.nextafter(result.charges, 9))

    monkeypatch.setattr(bruce, "run", run)
    outcome = cli("verify", "bruce", "--json")
    assert (outcome.status, outcome.json["ok"]) == (1, False)
    assert "stage charges" in outcome.err
    assert "FAILED" in cli("verify", "bruce").out


def test_missing_legacy_build_never_passes_silently(cli, monkeypatch):
    def absent(name):
        raise MissingPartError("the legacy build is absent")

    monkeypatch.setattr(build, "routines", absent)
    assert cli("verify", "bruce").status == 2
    outcome = cli("verify", "bruce", "--port-only")
    assert outcome.status == 0
    assert "legacy engine was not run" in outcome.out


def test_unknown_program_gets_a_suggestion(cli):
    outcome = cli("verify", "rogovski")
    assert outcome.status == 2
    assert "Did you mean 'rogowski'" in outcome.err


@pytest.mark.parametrize("refuses", [False, True])
def test_a_run_started_early_is_made_once_and_still_judged(monkeypatch, refuses):
    program, slow = find_program("bruce"), printed_deck("bruce", 5)
    legacy, calls = program.routines("legacy"), []
    sound = legacy.run

    def run(deck):
        result = sound(deck)
        if deck != slow:
            return result
        calls.append(threading.current_thread())
        if refuses:
            raise InputError("planted")
        return replace(result, charges=np.nextafter(result.charges, np.inf))

    monkeypatch.setattr(type(program), "slow_inputs", lambda self: [slow])
    monkeypatch.setattr(legacy, "run", run)
    failed = [check for check in verify(["bruce"]).checks if check.status == Status.FAILED]
    assert len(calls) == 1
    assert calls[0] is not threading.current_thread()
    assert ("planted" if refuses else "differ between the engines") in failed[0].reason
