"""`equipot run`: one historical run."""

from pathlib import Path
from typing import Annotated

import typer

from equipot.cli import console
from equipot.errors import InputError, about
from equipot.files import output


def command(
    name: console.ProgramArgument,
    path: Annotated[Path, typer.Argument(metavar="INPUT", help="The deck or TOML input.")],
    engine: Annotated[str, typer.Option(metavar="port|legacy", help="Who computes.")] = "port",
    plot: console.PlotOption = None,
    output_dir: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Write there the files that the original wrote."),
    ] = None,
    print_deck: Annotated[
        bool, typer.Option("--print-deck", help="Print what the executable reads, and stop.")
    ] = False,
    as_json: console.JsonOption = False,
) -> None:
    """Run a historical program and print its original report."""
    from equipot.verify.programs import find_program

    program = find_program(name)
    if print_deck:
        if plot or output_dir:
            raise InputError(
                "--print-deck runs nothing, so --plot and --output-dir have nothing to write. "
                "Use them in a second command."
            )
        with about(path):
            deck = program.executable_input(program.read(path))
        console.show_json(output.json_object({"deck": deck})) if as_json else console.show(deck)
        return

    output.check_plot_destination(plot, inputs=[path])
    result = program.run_file(path, engine)
    if output_dir:
        _write_folder(output_dir, program.output_files(result), path)
    if plot:
        output.write_figure(plot, program.figure(result))
    console.show_json(result.to_dict()) if as_json else console.show(program.report(result))
    console.finish(result.warnings, result.failure)


def _write_folder(folder: Path, files: dict[str, str], source: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made: {error.strerror}. Name a folder.") from None
    for name in files:
        output.check_destination(folder / name, inputs=[source])
    for name, text in files.items():
        output.write_file(folder / name, text)
