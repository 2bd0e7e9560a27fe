"""`equipot diff`: cross-validate the two engines on the user's inputs, or on generated ones."""

import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from equipot.cli import console
from equipot.errors import InputError
from equipot.files import output

if TYPE_CHECKING:
    from equipot.verify.diffing.outcome import Diff


def command(
    name: console.ProgramArgument,
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="[INPUT]...", help="Input files or folders.")
    ] = None,
    against: Annotated[
        Path | None, typer.Option(metavar="PRINTOUT", help="Check an archived result of INPUT.")
    ] = None,
    executable: Annotated[
        Path | None, typer.Option(metavar="PATH", help="Run and check your build of the original.")
    ] = None,
    timeout: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="For each run of --executable [default: 60]."),
    ] = None,
    random: Annotated[
        int | None, typer.Option(metavar="N", help="Generate N inputs instead.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="S", help="The seed of --random [default: 0].")
    ] = None,
    save_to: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Where --random saves failing inputs [default: .]."),
    ] = None,
    jobs: console.JobsOption = None,
    scheduler: console.SchedulerOption = None,
    report: console.ReportOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Run both engines stage by stage, and tell rounding noise from a bug."""
    from equipot import verify

    if random is None:
        _refuse("--random N", seed=seed, save_to=save_to, jobs=jobs, scheduler=scheduler)
    elif paths:
        raise InputError(f"{paths[0]}: --random makes its own inputs. Give files or --random.")
    else:
        _refuse("an INPUT in place of --random", against=against)
    if executable is None:
        _refuse("--executable PATH", timeout=timeout)
    shared: dict[str, Any] = {"executable": executable}
    if timeout is not None:
        shared["timeout"] = timeout
    witnesses = [path for path in (against, executable) if path]
    output.check_destination(report, inputs=[*(paths or ()), *witnesses])

    with console.progress("comparing") as progress:
        if random is None:
            outcome = verify.diff(name, paths or (), against=against, progress=progress, **shared)
        else:
            outcome = verify.campaign(
                name, random, seed or 0,
                save_to=save_to or ".", jobs=jobs, scheduler=scheduler, progress=progress, **shared,
            )  # fmt: skip
    console.show_json(outcome.to_dict()) if as_json else _show(outcome)
    if report:
        _write_report(report, outcome, witnesses)
    _finish(outcome)


def _refuse(needed: str, **options: object) -> None:
    for option, value in options.items():
        if value is not None:
            flag = "--" + option.replace("_", "-")
            raise InputError(f"{flag} has no meaning without {needed}. Add that, or remove {flag}.")


def _write_report(report: Path, outcome: "Diff", witnesses: list[Path]) -> None:
    from equipot.verify.pages.diff import page

    # Only now are the files of a folder known.
    output.check_destination(report, inputs=[each.name for each in outcome.inputs])
    output.write_file(report, page(outcome, witnesses))


def _show(outcome: "Diff") -> None:
    from equipot.verify.diffing import text

    first = outcome.inputs[0]
    alone = outcome.seed is None and len(outcome.inputs) == 1
    if alone and first.stages:
        console.show_table(text.STAGE_HEADER, text.stage_rows(first))
        console.show("")
        _paragraphs([text.noise_method(first), *(f"{line}." for line in text.findings(first))])
    elif listed := text.listed_inputs(outcome):
        console.show_table(text.INPUT_HEADER, map(text.input_row, listed))
        console.show("")
        _paragraphs(f"{each.name}: {line}." for each in listed for line in text.findings(each))
    for each in text.listed_inputs(outcome):
        for check in each.checks.values():
            # A campaign gives the evidence once for each kind of failure.
            if alone or (not check.ok and (outcome.seed is None or each.saved_as)):
                console.show(check.text() if alone else f"{each.name}: {check.text()}")
                console.show("")
    console.show(text.verdict(outcome))


def _paragraphs(lines: Iterable[str]) -> None:
    # File names stay whole, so that they can be copied.
    wrapper = textwrap.TextWrapper(
        100, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
    if block := "\n".join(map(wrapper.fill, lines)):
        console.show(block)
        console.show("")


def _finish(outcome: "Diff") -> None:
    from equipot.verify.diffing import text
    from equipot.verify.diffing.outcome import Verdict

    for each in text.listed_inputs(outcome):
        for warning in each.warnings:
            console.say(f"warning: {each.name}: {warning}")
        if each.verdict == Verdict.BAD_INPUT:
            console.say(f"error: {each.error}")
    if not outcome.ok:
        raise typer.Exit(2 if outcome.verdict == Verdict.BAD_INPUT else 1)
