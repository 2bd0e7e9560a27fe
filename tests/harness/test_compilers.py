import numpy as np
import pytest

from equipot.verify.differences import Tie, difference
from equipot.verify.diffing.noise import Noise
from equipot.verify.diffing.outcome import InputDiff, StageDiff, Verdict
from tools.compilers.__main__ import failures
from tools.compilers.builds import BUILDS
from tools.compilers.findings import Findings
from tools.compilers.probe import record
from tools.copies import ROOT

NAMED = {build.name: build for build in BUILDS}


def moved_by(gap, ties=()):
    """An input whose charges, of at most 4 and with a noise floor of 2**-40, moved by `gap`."""
    charges = np.array([1.0, 4.0])
    stage = StageDiff("charges", (2,), (2,), 4.0, difference(charges, charges + gap), None, 2**-40)
    return InputDiff("input", stage.verdict, 2, (stage,), Noise({}, 8, None, ties))


def test_every_canary_matches_its_source():
    edits = [canary.edit for build in BUILDS for canary in build.canaries]
    assert edits
    for edit in edits:
        assert edit.new in edit.applied_to((ROOT / edit.file).read_text(encoding="utf-8"))


def test_noise_is_measured_against_the_stage_and_its_floor():
    found = Findings("")
    assert record(moved_by(2**-39), found) == Verdict.NOISE
    assert (found.moved, found.floors, found.problems) == ({"charges": 2**-41}, 2, [])


@pytest.mark.parametrize(("tied", "verdict"), [("charges", "tie"), ("fields", "bug")])
def test_a_tie_excuses_only_a_jump_in_its_own_stage(tied, verdict):
    found = Findings("")
    assert record(moved_by(0.5, (Tie(tied, "a cause"),)), found) == verdict
    assert bool(list(failures(NAMED["fused"], found))) == (verdict == "bug")


def test_only_the_fused_build_may_move():
    noisy = Findings("", verdicts={"identical": 3, "noise": 1})
    assert [build.name for build in BUILDS if not list(failures(build, noisy))] == ["fused"]
