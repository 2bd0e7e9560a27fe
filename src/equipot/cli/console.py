"""What the commands share: results to standard output, everything else to standard error."""

import json
import logging
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Protocol

import typer

from equipot.errors import InputError

JsonOption = Annotated[bool, typer.Option("--json", help="Print one JSON object instead.")]
PlotOption = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE", help="Draw to a .png, .svg or .pdf file.")
]
ReportOption = Annotated[
    Path | None,
    typer.Option("--report", metavar="FILE.html", help="Write one self-contained page."),
]
JobsOption = Annotated[
    int | None,
    typer.Option("--jobs", metavar="N", help="Use at most N processes [default: one a core]."),
]
SchedulerOption = Annotated[
    str | None,
    typer.Option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at ADDRESS."),
]
ProgramArgument = Annotated[
    str, typer.Argument(metavar="PROGRAM", help="A historical program; see `equipot example`.")
]

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


def plain(text: str) -> str:
    """Spell out control characters, so that users' text cannot steer a terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def show(text: str) -> None:
    """Print a result."""
    encoding = sys.stdout.encoding or "utf-8"
    _deliver(plain(text).rstrip("\n").encode(encoding, "backslashreplace").decode(encoding))


def show_json(fields: Mapping[str, Any]) -> None:
    _deliver(json.dumps(fields, allow_nan=False))


def _deliver(text: str) -> None:
    try:
        print(text, flush=True)
    except BrokenPipeError:
        raise  # the reader has seen enough, and typer ends quietly
    except OSError as error:
        # Python would try the undelivered text again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise InputError(
            f"standard output cannot be written: {error.strerror}. Send it to another place."
        ) from None


def show_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Print aligned columns. Nothing is cut to fit, so the text survives a pipe or a log."""
    cells = [[plain(cell).replace("\n", "\\n") for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        show("  ".join(map(str.ljust, row, widths)).rstrip())


def say(text: str) -> None:
    """Print a notice or an error."""
    print(plain(text), file=sys.stderr, flush=True)


def finish(warnings: Iterable[str], failure: str | None = None) -> None:
    """Print the warnings; then, if there is a failure, print it and exit with status 1."""
    for warning in warnings:
        say(f"warning: {warning}")
    if failure:
        say(f"failed: {failure}")
        raise typer.Exit(1)


class Progress(Protocol):
    def __call__(self, done: int, total: int, doing: str = "", /) -> None: ...


@contextmanager
def progress(title: str) -> Iterator[Progress]:
    """A progress bar on a terminal; elsewhere, a line at each quarter of the work."""
    if not sys.stderr.isatty():
        quarters_shown = 0

        def log(done: int, total: int, doing: str = "", /) -> None:
            nonlocal quarters_shown
            if (quarters := 4 * done // max(total, 1)) > quarters_shown:
                quarters_shown = quarters
                say(f"{title}: {done}/{total}")

        yield log
        return

    from rich import progress as bars
    from rich.console import Console

    label = bars.TextColumn("{task.description}", markup=False)
    columns = (label, bars.BarColumn(), bars.MofNCompleteColumn(), bars.TimeElapsedColumn())
    with bars.Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=None)

        def update(done: int, total: int, doing: str = "", /) -> None:
            bar.update(task, completed=done, total=total, description=plain(f"{title} {doing}"))

        yield update


class NoticeHandler(logging.Handler):
    """Show the library's notices, such as that numba is compiling."""

    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())
