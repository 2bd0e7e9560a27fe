"""Runs inside the copy: `equipot verify` and a seeded campaign of one program."""

import sys
from dataclasses import asdict

from equipot.errors import InputError
from equipot.legacy import build
from equipot.verify.diffing.engines import Witnesses, diff_input
from equipot.verify.programs import find_program
from equipot.verify.tables import Status
from equipot.verify.verification import ENGINE_PAIR, STAGE_PREFIX, verify
from tools.copies import ToolError, answer
from tools.faults.findings import Findings
from tools.seeded import seeded_inputs

# The main programs are in no f2py module, so the first inputs go to the executable too.
_EXECUTABLE_RUNS = 5


def check_printed_inputs(name: str, findings: Findings) -> None:
    checks = verify([name]).checks
    if not any(check.table.startswith(STAGE_PREFIX) for check in checks):
        raise ToolError(f"the engines were not compared: {checks[-1].reason}")
    for check in checks:
        if check.status != Status.FAILED:
            continue
        if check.pair == ENGINE_PAIR:
            findings.engines = findings.engines or check.table.removeprefix(STAGE_PREFIX)
        else:
            findings.tables = findings.tables or check.table


def run_campaign(name: str, count: int, findings: Findings) -> None:
    """Up to the first bug. A refusal or an exception names no stage, so it is only counted."""
    program = find_program(name)
    for index, (label, inputs) in enumerate(seeded_inputs(program, count)):
        executable = build.executable(name) if index < _EXECUTABLE_RUNS else None
        try:
            outcome = diff_input(
                program, inputs, label, Witnesses(executable=executable), generated=True
            )
        except InputError:
            outcome = None
        if outcome is None or outcome.error:
            findings.not_compared += 1
        elif outcome.first_bug or (outcome.executable and outcome.executable.mismatches):
            findings.campaign, findings.campaign_input = outcome.first_bug or "printout", label
            return
        elif not outcome.ok:  # the executable crashed, or printed too little
            findings.not_compared += 1
        else:
            findings.noise = findings.noise or outcome.first_difference


def main(name: str, count: str) -> None:
    findings = Findings()
    check_printed_inputs(name, findings)
    run_campaign(name, int(count), findings)
    answer(asdict(findings))


if __name__ == "__main__":
    main(*sys.argv[1:])
