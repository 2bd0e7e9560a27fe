"""The two checks, and what makes each of them fail."""

import signal
from collections.abc import Sequence

from equipot.errors import InputError
from equipot.files.text import PathLike, decode, read_text
from equipot.verify.printout_layout import Section
from equipot.verify.printouts.comparison import Comparison
from equipot.verify.printouts.findings import PrintoutCheck
from equipot.verify.printouts.process import Outcome, run_executable
from equipot.verify.programs import Inputs, Outputs, Program

DEFAULT_TIMEOUT = 60.0
_APPROXIMATE = (
    "The results are not ours to the last digit, but differ as the lost original's do, so they "
    "were held to the agreement reached with its published results."
)


def check_printout(
    program: Program[Inputs, Outputs], result: Outputs, path: PathLike
) -> PrintoutCheck:
    """Compare an archived printout with a run. Whole sections may be absent from it.

    Raises InputError if it holds no result that can be compared, or only zeros.
    """
    check = PrintoutCheck(str(path))
    comparison = _compare(check, str(path), read_text(path), program.sections(result), scanned=True)
    if not comparison.results:
        seen = f" Only these were found: {', '.join(check.sections_found)}." * bool(check.compared)
        raise InputError(
            f"{path}: holds no result of {program.name} that could be compared.{seen} "
            "Give the whole printout of this program."
        )
    _refuse_zeros(str(path), comparison)
    if len(check.unreadable) > check.compared:
        check.problems.append("More numbers are unreadable than legible. Get a better copy.")
    return check


def check_executable(
    program: Program[Inputs, Outputs],
    inputs: Inputs,
    result: Outputs,
    executable: PathLike,
    timeout: float = DEFAULT_TIMEOUT,
) -> PrintoutCheck:
    """Run a build of the original on `inputs`, for at most `timeout` seconds, and compare.

    A crash, a hang and incomplete output fail the check. Raises InputError if the file cannot be
    run at all, or if the run rightly prints only zeros.
    """
    convention = program.convention
    files = {convention.output: program.sections(result), **program.further_sections(result)}
    outcome = run_executable(
        executable, convention, program.executable_input(inputs), files, timeout
    )
    check = PrintoutCheck(str(executable))
    # Our executables end with status 1 when an iteration stops at its cap, and still print.
    if outcome.stopped or outcome.status not in (0, 1 if result.failure else 0):
        check.problems.append(f"The program {_ending(outcome)}.")
    comparisons = {} if outcome.stopped else _compare_outputs(check, outcome, files)
    if check.sections_missing:
        check.problems.append(f"Incomplete: it did not print {', '.join(check.sections_missing)}.")
    # Fresh output has no damage, but U = 1000 overflows its field in our own report too.
    overflows = program.report(result).count(" *")
    damaged = [finding for finding in check.unreadable if finding.text]
    if len(damaged) > overflows or any(finding.text.strip("*") for finding in damaged):
        check.problems.append("Its output holds numbers that cannot be read.")
    if check.ok:
        _refuse_zeros(f"{executable}: {convention.output}", comparisons[convention.output])
    elif outcome.last_words:
        check.notes.append(f"Its standard error ends: {outcome.last_words}")
    return check


def _compare_outputs(
    check: PrintoutCheck, outcome: Outcome, files: dict[str, Sequence[Section]]
) -> dict[str, Comparison]:
    comparisons = {}
    for file, sections in files.items():
        if not outcome.outputs.get(file):
            check.problems.append(f"The program wrote nothing to {file}.")
            continue
        try:
            text = decode(file, outcome.outputs[file])
            comparisons[file] = _compare(check, file, text, sections, scanned=False)
        except InputError as error:
            check.problems.append(str(error))
    return comparisons


def _compare(
    check: PrintoutCheck, file: str, text: str, sections: Sequence[Section], scanned: bool
) -> Comparison:
    if len(text) > 2**19 + 400 * sum(section.size for section in sections):
        raise InputError(f"{file}: is far longer than the printout of this run. Give one run only.")
    comparison = Comparison(file, text, sections, scanned)
    comparison.record(check)
    if check.approximate and _APPROXIMATE not in check.notes:
        check.notes.append(_APPROXIMATE)
    return comparison


def _refuse_zeros(file: str, comparison: Comparison) -> None:
    numerals = (step.tokens[0].numeral for step in comparison.results)
    if all(numeral and numeral.value == 0 for numeral in numerals):
        raise InputError(
            f"{file}: every result in it is zero, which proves nothing. Use a run whose results "
            "are large enough to show in the printed digits."
        )


def _ending(outcome: Outcome) -> str:
    if outcome.stopped:
        return outcome.stopped
    if outcome.status < 0:
        return f"was ended by signal {-outcome.status} ({signal.strsignal(-outcome.status)})"
    return f"ended with status {outcome.status}"
