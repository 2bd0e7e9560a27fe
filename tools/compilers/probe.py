"""Runs inside the copy: one program's printed tables, `diff` and executable under one build."""

import os
import sys
from collections import Counter
from dataclasses import asdict
from typing import Any

from equipot.errors import InputError
from equipot.legacy import build
from equipot.verify.diffing.engines import Witnesses, diff_input
from equipot.verify.diffing.outcome import InputDiff, Verdict
from equipot.verify.printouts.checking import check_executable
from equipot.verify.programs import Engine, Program, find_program
from equipot.verify.tables import Status
from equipot.verify.verification import ENGINE_PAIR, verify
from tools.compilers.findings import Findings
from tools.copies import answer
from tools.seeded import seeded_inputs

# `diff` runs an input some twenty times, so it gets only this many of the printed ones.
_MOST_PRINTED = {"pissolato": 20, "mcampo": 6, "robin": 1}


def verify_printed(program: Program[Any, Any], findings: Findings) -> list[tuple[str, Any]]:
    """Compare every printed run, and return an evenly spread choice of their inputs."""
    verification = verify([program.name])
    failed = [check for check in verification.checks if check.status == Status.FAILED]
    findings.printed_identical = all(check.pair != ENGINE_PAIR for check in failed)
    findings.tables_missed = [f"{c.table}: {c.reason}" for c in failed if c.pair != ENGINE_PAIR]
    port, seen = verification.ports[program.name], {}

    def recording(inputs: Any) -> Any:
        seen[inputs] = port.run(inputs)
        return seen[inputs]

    list(program.tables(Engine(recording, port.routines)))
    named = [(f"printed {number}", inputs) for number, inputs in enumerate(seen, 1)]
    count = min(len(named), _MOST_PRINTED.get(program.name, len(named)))
    return [named[index * len(named) // count] for index in range(count)]


def record(outcome: InputDiff, findings: Findings) -> str:
    """Note one input's differences; return its verdict. A jump at a named tie is a `tie`."""
    if outcome.verdict == Verdict.BUG:
        if tie := next((tie for tie in outcome.ties if tie.stage == outcome.first_bug), None):
            findings.remarks.append(f"{outcome.name}: a tie: {tie.cause}")
            return "tie"
        findings.problems.append(f"{outcome.name}: a bug: {outcome.error or outcome.first_bug}")
        return outcome.verdict.value
    for stage in outcome.stages:
        if gap := stage.difference.max_abs:
            share = gap / stage.largest_value
            findings.moved[stage.name] = max(share, findings.moved.get(stage.name, 0.0))
            findings.floors = max(findings.floors, gap / stage.noise_floor)
    return outcome.verdict.value


def run_executable(
    program: Program[Any, Any], inputs: Any, outcome: InputDiff, findings: Findings
) -> None:
    executable = build.executable(program.name)
    try:
        check = check_executable(program, inputs, program.run(inputs), executable)
    except InputError:  # it ran well, but this input prints only zeros
        return
    findings.executable_runs += 1
    findings.executable_agreed += check.ok
    if check.ok:
        return
    words = " ".join([*check.problems, *map(str, check.mismatches[:1]), *check.notes])
    # Known only where the engines differ, so a build that rounds as the port does has no excuse.
    condition = (outcome.noise and outcome.noise.condition_number) or 0.0
    if not check.problems and condition * sys.float_info.epsilon > 1:
        cause = f"the condition number is {condition:.0e}, and the printout differs"
        findings.remarks.append(f"{outcome.name}: {cause}: {words}")
    else:
        findings.problems.append(f"{outcome.name}: the executable: {words}")


def main(name: str, count: str) -> None:
    # These were for Python's sake. The executables carry their own sanitizer, and must not leak.
    for setting in ("LD_PRELOAD", "ASAN_OPTIONS"):
        os.environ.pop(setting, None)
    program, findings = find_program(name), Findings(build.compilers()["flags"])
    findings.verdicts = verdicts = Counter[str]()
    for label, inputs in [*verify_printed(program, findings), *seeded_inputs(program, int(count))]:
        outcome = diff_input(program, inputs, label, Witnesses(), generated=True)
        verdict = record(outcome, findings)
        verdicts[verdict] += 1
        if verdict != "tie":
            run_executable(program, inputs, outcome, findings)
    findings.verdicts = dict(verdicts)
    answer(asdict(findings))


if __name__ == "__main__":
    main(*sys.argv[1:])
