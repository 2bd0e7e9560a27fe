"""A whole run of a historical program in the port, beside the same run in the legacy engine."""

from functools import partial

from benchmarks.harness import Comparison, median_seconds, peak_megabytes
from equipot.verify.differences import stage_differences
from equipot.verify.programs import find_program


def port_against_legacy(
    work: str, against: str, program: str, inputs: object, target: float
) -> Comparison:
    run = find_program(program).run
    ours, theirs = partial(run, inputs, "port"), partial(run, inputs, "legacy")
    seconds, their_seconds = median_seconds(ours, theirs)
    same = all(stage.identical for stage in stage_differences(theirs(), ours()).values())
    return Comparison(
        work,
        against,
        seconds,
        their_seconds,
        target,
        peak_megabytes(ours),
        peak_megabytes(theirs),
        accuracy="bit for bit" if same else "ENGINES DIFFER",
    )
