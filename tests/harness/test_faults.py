from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from equipot.verify import campaign
from equipot.verify.programs import PROGRAMS, find_program
from tools.copies import ROOT, Edit, ToolError, temporary_copy
from tools.faults.__main__ import conclude, main
from tools.faults.faults import Fault, load_faults
from tools.faults.findings import Findings
from tools.faults.trials import Trials
from tools.seeded import SEED, seeded_inputs

FAULTS = {fault.key: fault for fault in load_faults()}


@pytest.fixture(scope="module")
def trials():
    with temporary_copy() as copy:
        yield Trials(copy)


def in_c(old, new):
    return Fault("mcampo", "made-up", "", (Edit("legacy/mcampo/matrin5.c", old, new),))


def test_every_fault_matches_its_source_exactly_once():
    for fault in FAULTS.values():
        texts = {edit.file: (ROOT / edit.file).read_text(encoding="utf-8") for edit in fault.edits}
        for edit in fault.edits:
            texts[edit.file] = edit.applied_to(texts[edit.file])
            assert edit.new in texts[edit.file]


def test_each_program_has_faults_in_each_engine_and_in_both():
    for program in PROGRAMS:
        places = {fault.place for fault in FAULTS.values() if fault.program == program}
        assert places - {"Fortran", "C"} == {"port", "both"}
        assert places & {"Fortran", "C"}


def test_a_survivor_in_one_engine_names_the_test_that_catches_it():
    for fault in FAULTS.values():
        if fault.survives and fault.place != "both":
            assert (ROOT / fault.survives.split("`")[1]).is_file()


def test_the_docs_list_every_fault():
    page = (ROOT / "docs/harness.md").read_text(encoding="utf-8")
    assert [key for key in FAULTS if f"`{key}`" not in page] == []


@pytest.mark.parametrize("text", ["", "x = 1; x = 1"])
def test_an_edit_must_match_once(text):
    with pytest.raises(ToolError, match="not once"):
        Edit("file", "x = 1", "x = 2").applied_to(text)


@pytest.mark.parametrize(
    ("survives", "found", "errors", "status"),
    [
        (None, Findings(tables="fields"), 0, 0),
        (None, Findings(), 0, 1),
        (None, Findings(noise="charges"), 0, 1),
        ("nothing printed depends on it", Findings(), 0, 0),
        ("nothing printed depends on it", Findings(engines="matrix"), 0, 1),
        (None, Findings(engines="matrix"), 1, 2),
    ],
)
def test_exit_status(survives, found, errors, status):
    assert conclude({replace(in_c("a", "b"), survives=survives): found}, errors) == status


def test_an_unknown_name_is_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["bruce/no-such-fault"])
    assert "nothing is named bruce/no-such-fault" in capsys.readouterr().err


@pytest.mark.legacy
def test_the_seeded_inputs_are_those_of_the_campaign(monkeypatch, tmp_path):
    program, drawn = find_program("robin"), []
    expected, generate = list(seeded_inputs(program, 3)), program.generate

    def recording(random):
        drawn.append(generate(random))
        return drawn[-1]

    monkeypatch.setattr(program, "generate", recording)
    with ThreadPoolExecutor(1) as executor:
        found = campaign("robin", 3, SEED, save_to=tmp_path, executor=executor)
    assert list(zip((each.name for each in found.inputs), drawn, strict=True)) == expected


@pytest.mark.legacy
class TestPlanted:
    @pytest.mark.parametrize(
        ("key", "stage", "table"),
        [
            ("semicircular/exact-pi", "ring_centres", "geometry"),
            # The constant is in another file than its kernels, so numba's own cache would hide it.
            ("semicircular/potential-stop", "matrix", "coefficients"),
            ("mcampo/image-depth", "matrix", "Annex F: voltage against segments"),
        ],
    )
    def test_all_three_checks_catch(self, trials, key, stage, table):
        found = trials.plant(FAULTS[key])
        assert (found.engines, found.tables, found.campaign) == (stage, table, stage)

    def test_only_the_print_catches_a_fault_in_both_engines(self, trials):
        assert trials.plant(FAULTS["semicircular/both-exact-pi"]) == Findings(tables="geometry")

    @pytest.mark.parametrize(
        ("old", "new", "complaint"),
        [
            ("total *= 2 * half;", "total *= 2 * half", "the build ended with status"),
            ("total *= 2 * half;", "__builtin_trap();", "the run ended with status -"),
            ("total *= 2 * half;", "return 0;", "the engines were not compared"),
            ("is the image above", "is the mirror image above", "left the compiled program"),
        ],
    )
    def test_a_spoilt_trial_is_an_error_and_not_a_catch(self, trials, old, new, complaint):
        with pytest.raises(ToolError, match=complaint):
            trials.plant(in_c(old, new))

    def test_a_hang_is_stopped(self, trials):
        with pytest.raises(ToolError, match="did not end within 1 s"):
            trials.plant(in_c("total *= 2 * half;", "for (;;) {}"), seconds=1)

    def test_a_control_that_fails_stops_the_trial(self, trials):
        spoilt = trials.copy.edited(FAULTS["bruce/unfinished-row"].edits)
        with spoilt, pytest.raises(ToolError, match="does not pass with no fault in it"):
            trials.plant(FAULTS["bruce/tie-at-pi"])
