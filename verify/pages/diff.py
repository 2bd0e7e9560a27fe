"""The page of `equipot diff --report`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from equipot.errors import InputError
from equipot.files.pages import render
from equipot.verify.diffing import text
from equipot.verify.diffing.outcome import Diff, InputDiff, StageDiff, Verdict
from equipot.verify.pages import environment
from equipot.verify.pages.digits import Bar, digits, digits_figure
from equipot.verify.pages.verification import errata_of
from equipot.verify.printouts.findings import Finding
from equipot.verify.programs import Engine, Program, find_program

_TONES = {
    Verdict.IDENTICAL: "good",
    Verdict.NOISE: "near",
    Verdict.BUG: "bad",
    Verdict.BAD_INPUT: "neutral",
}
_MOST_IN_FULL = 20
_MOST_FINDINGS = 500


def page(outcome: Diff, witnesses: list[Path]) -> str:
    """`witnesses` are the printout and the executable, whose hashes go with those of the inputs."""
    program = find_program(outcome.program)
    listed = text.listed_inputs(outcome)
    in_full = sorted((each for each in listed if each.stages), key=lambda each: each.ok)
    files = [each.name for each in outcome.inputs] if outcome.seed is None else []
    saved = [each.saved_as for each in outcome.inputs if each.saved_as]
    port = Engine(program.run, program.routines("port"))
    return render(
        "verify/pages/diff.html",
        title=f"equipot: cross-validation of {program.name}",
        ok=outcome.ok,
        verdict=text.verdict(outcome),
        program=program.title,
        input_header=text.INPUT_HEADER,
        input_rows=[_with_badge(text.input_row(each), each.verdict, 1) for each in listed],
        errors=[each.error for each in listed if each.error],
        digits=_agreement_figure(in_full),
        stage_header=text.STAGE_HEADER,
        inputs=[_input(each) for each in in_full[:_MOST_IN_FULL]],
        left_out=len(in_full[_MOST_IN_FULL:]),
        figures=[*_own_figure(program, files), *program.thesis_figures(port)],
        sources=[errata_of(program.source)],
        hashes=[
            (name, environment.file_hash(name)) for name in map(str, (*files, *saved, *witnesses))
        ],
        environment=environment,
    )


def _with_badge(row: tuple[str, ...], verdict: Verdict, column: int) -> list[object]:
    badge = {"tone": _TONES[verdict], "text": row[column]}
    return [*row[:column], badge, *row[column + 1 :]]


def _agreement_figure(inputs: list[InputDiff]) -> Figure | None:
    """Each stage at its worst over the inputs."""
    by_name: dict[str, list[StageDiff]] = {}
    for each in inputs:
        for stage in each.stages:
            by_name.setdefault(stage.name, []).append(stage)
    bars = []
    for name, stages in by_name.items():
        stage = min(stages, key=lambda stage: (stage.verdict != Verdict.BUG, _agreement(stage)))
        floor = min(digits(each.noise_floor, each.largest_value) for each in stages)
        bars.append(Bar(name, _agreement(stage), stage.verdict, _TONES[stage.verdict], floor))
    meaning = "digits on which legacy and port agree"
    return digits_figure(bars, meaning, "noise floor") if bars else None


def _agreement(stage: StageDiff) -> float:
    return digits(stage.difference.max_abs, stage.largest_value)


def _input(outcome: InputDiff) -> dict[str, Any]:
    rows = zip(text.stage_rows(outcome), outcome.stages, strict=True)
    return {
        "name": outcome.name,
        "rows": [_with_badge(row, stage.verdict, len(row) - 1) for row, stage in rows],
        "method": text.noise_method(outcome),
        "findings": list(text.findings(outcome)),
        "warnings": outcome.warnings,
        "checks": [
            (check, _findings(check.mismatches), _findings(check.unreadable))
            for check in outcome.checks.values()
        ],
    }


def _findings(findings: list[Finding]) -> list[tuple[object, ...]]:
    return [
        (
            each.line,
            each.text[:200],
            each.place,
            None if each.expected is None else f"{each.expected:.15g}",
            each.likely,
            each.note,
        )
        for each in findings[:_MOST_FINDINGS]
    ]


def _own_figure(program: Program[Any, Any], files: list[str]) -> Iterator[tuple[str, Figure]]:
    """The picture of the run, where there is just one and its file can be read again."""
    if len(files) == 1 and Path(files[0]).is_file():
        try:
            yield f"The run of {files[0]}", program.figure(program.run_file(files[0]))
        except InputError:
            return
