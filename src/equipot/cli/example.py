"""`equipot example`: the bundled inputs."""

from importlib import resources
from importlib.resources.abc import Traversable
from typing import Annotated

import typer

from equipot.cli import console
from equipot.errors import unknown


def bundled() -> dict[str, Traversable]:
    """The example files by name, which is the file name without its suffix."""
    files = (resources.files("equipot") / "examples").iterdir()
    return {
        file.name.partition(".")[0]: file
        for file in sorted(files, key=lambda file: file.name.partition(".")[0])
        if file.name.endswith((".dat", ".toml", ".csv"))
    }


def command(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]", help="The one to print.")] = None,
) -> None:
    """List the bundled inputs, or print one."""
    examples = bundled()
    if name is None:
        rows = [(stem, *_use(stem, file)) for stem, file in examples.items()]
        console.show_table(("example", "give it to", "what it is"), rows)
    elif (stem := name.partition(".")[0]) in examples:
        console.show(examples[stem].read_text(encoding="utf-8"))
    else:
        raise unknown("example", name, examples)


def _use(name: str, file: Traversable) -> tuple[str, str]:
    """The command that takes an example, and the remark on its first line."""
    from equipot.verify.programs import PROGRAMS, find_program

    first_line = file.read_text(encoding="utf-8").partition("\n")[0]
    program = name.partition("-")[0]
    if program in PROGRAMS:
        # A deck has no remark, because the original executables could not skip one.
        has_remark = first_line.startswith("#")
        return f"run {program}", first_line.lstrip("# ") if has_remark else find_program(
            program
        ).title
    return "soil" if file.name.endswith(".csv") else "solve", first_line.lstrip("# ")
