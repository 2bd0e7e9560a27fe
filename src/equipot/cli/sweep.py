"""`equipot sweep`: one input over ranges of its parameters, as a table."""

import hashlib
import json
import os
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from equipot.cli import console
from equipot.errors import InputError
from equipot.files import output

if TYPE_CHECKING:
    from equipot.sweeps.plan import Plan
    from equipot.sweeps.table import Table

_INTERRUPTED = 130


def command(
    arguments: Annotated[
        list[str],
        typer.Argument(
            metavar="[PROGRAM] INPUT", help="A historical program and its input, or a CASE.toml."
        ),
    ],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUES",
            help="A list 2,4,8, or START:STOP:STEP, lin:START:STOP:COUNT or "
            "log:START:STOP:COUNT. Repeat it for every combination of several parameters.",
        ),
    ] = None,
    together: Annotated[
        bool, typer.Option("--together", help="Step through the lists side by side instead.")
    ] = False,
    engine: Annotated[str, typer.Option(metavar="port|legacy", help="Who computes.")] = "port",
    table_file: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.csv", help="Write the table there."),
    ] = None,
    plot: console.PlotOption = None,
    state: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Store the points there, and keep it at the end."),
    ] = None,
    restart: Annotated[
        bool, typer.Option("--restart", help="Discard the points of an earlier run.")
    ] = False,
    jobs: console.JobsOption = None,
    scheduler: console.SchedulerOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Run one input over ranges of its parameters, to CSV.

    After an interrupt, the same command resumes. The exit status is 1 if any point is not ok.
    """
    from equipot.sweeps.plan import make_plan
    from equipot.sweeps.subjects import read_subject

    program, path = _program_and_input(arguments)
    plan = make_plan(read_subject(path, program, engine), _by_name(vary or []), together)
    inputs = [path, *(file.path for file in plan.files)]
    _check_destinations(table_file, plot, state, inputs)
    sweep = [program, str(path.absolute()), engine, vary, together]
    state_file = state or _own_state_file(table_file, sweep)

    table = _compute(plan, state_file, restart, jobs, scheduler)
    if table_file:
        output.write_file(table_file, table.to_csv())
    if as_json:
        console.show_json(table.to_dict())
    elif not table_file:
        console.show(table.to_csv())
    if plot:
        from equipot.sweeps.plot import figure

        output.write_figure(plot, figure(table))
    if state_file and not state:
        sys.stdout.flush()  # if the table cannot be delivered, the points must stay
        state_file.unlink(missing_ok=True)
    console.finish(table.warnings, table.failure)


def _compute(
    plan: "Plan", state_file: Path | None, restart: bool, jobs: int | None, scheduler: str | None
) -> "Table":
    from equipot.parallel import open_executor
    from equipot.sweeps.running import complete
    from equipot.sweeps.state import open_state
    from equipot.sweeps.table import Table

    with open_executor(jobs, scheduler) as executor, open_state(state_file, plan, restart) as state:
        if state.outcomes:
            console.say(
                f"resuming: {len(state.outcomes)} of {plan.size} points are in {state_file}"
            )
        try:
            with console.progress("sweep") as progress:
                return Table(plan, complete(plan, state, executor, progress))
        except (KeyboardInterrupt, InputError) as stop:
            if state_file and state.outcomes:
                console.say(
                    f"stopped: {len(state.outcomes)} of {plan.size} points are in {state_file}. "
                    f"To resume, give the same command{' without --restart' * restart}."
                )
            if isinstance(stop, InputError):
                raise
            raise typer.Exit(_INTERRUPTED) from None


def _program_and_input(arguments: list[str]) -> tuple[str | None, Path]:
    if len(arguments) > 2 or ("=" in arguments[-1] and not Path(arguments[-1]).exists()):
        raise InputError(
            f"{arguments[-1]!r} is not expected here. Give PROGRAM INPUT or CASE.toml, and then "
            "--vary NAME=VALUES for each parameter, with no spaces in it."
        )
    return arguments[0] if len(arguments) == 2 else None, Path(arguments[-1])


def _by_name(options: list[str]) -> dict[str, str]:
    vary: dict[str, str] = {}
    for option in options:
        name, _, values = (part.strip() for part in option.rpartition("="))
        if not name:
            raise InputError(f"--vary {option!r}: give NAME=VALUES, such as gap=5:30:5.")
        if name in vary:
            raise InputError(f"--vary {name} is given twice. Put all its values in one list.")
        vary[name] = values
    return vary


def _check_destinations(
    table_file: Path | None, plot: Path | None, state: Path | None, inputs: list[Path]
) -> None:
    output.check_destination(table_file, inputs=inputs)
    output.check_plot_destination(plot, inputs=inputs)
    output.check_destination(state, inputs=inputs)
    if table_file and table_file.suffix.lower() in (".xlsx", ".xls", ".ods", ".json"):
        raise InputError(f"{table_file}: the table is written as CSV. End the name with .csv.")
    places = [os.path.realpath(path) for path in (table_file, plot, state) if path]
    if len(set(places)) < len(places):
        raise InputError("two of --output, --plot and --state name one file. Give each its own.")


def _own_state_file(table_file: Path | None, sweep: object) -> Path | None:
    """Beside the table; or, named after the command, in the user's folder for such things.

    Later releases must look in the same places.
    """
    if table_file and (table_file.is_file() or not table_file.exists()):
        return Path(f"{os.path.realpath(table_file)}.state")
    try:
        folder = Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local/state") / "equipot"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        console.say("warning: without a writable home, only -o or --state lets a sweep resume.")
        return None
    return folder / f"sweep-{hashlib.sha256(json.dumps(sweep).encode()).hexdigest()[:16]}.state"
