"""The `equipot` command. Each subcommand is the `command` function of the module of its name.

These modules import numba, pandas and the other slow libraries only inside their functions.
"""

import io
import logging
import sys
from importlib import import_module

import typer

from equipot.cli.console import NoticeHandler, say
from equipot.errors import InputError

COMMANDS = ("verify", "run", "diff", "migrate", "solve", "soil", "sweep", "example")

app = typer.Typer(
    help="Historical high-voltage and earthing programs, their proven ports, and converged "
    "solvers to move to.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _name in COMMANDS:
    app.command(_name)(import_module(f"equipot.cli.{_name}").command)


def main(arguments: list[str] | None = None) -> None:
    """Run a command and exit: 0 done or agreed, 1 a check failed, 2 bad input or a missing part."""
    for stream in ("stdout", "stderr"):
        if getattr(sys, stream) is None:  # closed by the caller, as with `2>&-`
            setattr(sys, stream, io.StringIO())
    logger = logging.getLogger("equipot")
    logger.setLevel(logging.INFO)
    logger.handlers = [NoticeHandler()]
    try:
        app(arguments, prog_name="equipot")
    except InputError as error:
        say(f"error: {error}")
        sys.exit(2)
    except MemoryError:
        say("error: out of memory. Use a smaller input or a looser tolerance.")
        sys.exit(2)
