"""`equipot migrate`: a historical input as a modern case, and how wrong the old answer was."""

from pathlib import Path
from typing import Annotated

import typer

from equipot.cli import console
from equipot.files import output


def command(
    name: console.ProgramArgument,
    path: Annotated[Path, typer.Argument(metavar="INPUT", help="The deck or TOML input.")],
    destination: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="CASE.toml",
            help="Write the case there [default: print it, with the comparison as comments].",
        ),
    ] = None,
    unit: Annotated[
        str | None,
        typer.Option(
            metavar="m|cm|mm|in|ft",
            help="The unit of length of an input that names none [default: that of its source].",
        ),
    ] = None,
    as_json: console.JsonOption = False,
) -> None:
    """Write the equivalent modern case, and set the old answer beside the converged one."""
    from equipot.verify.programs import find_program

    program = find_program(name)
    output.check_destination(destination, inputs=[path])
    migration = program.migrate_file(path, unit)
    case = migration.case_file(name, path.name)
    if destination:
        output.write_file(destination, case)
    if as_json:
        console.show_json(migration.to_dict(name, path.name))
    else:
        console.show(migration.comparison() if destination else case)
    if destination:
        console.say(f"The case is in {destination}; `equipot solve` runs it.")
    elif not as_json:
        console.say("The case is on standard output. Redirect it, or add -o CASE.toml, to keep it.")
    console.finish(migration.all_warnings, migration.failure)
