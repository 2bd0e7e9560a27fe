"""`equipot solve`: the converged solution of a modern case."""

from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from equipot.cases import solve_case
from equipot.cli import console
from equipot.files import output


def command(
    path: Annotated[Path, typer.Argument(metavar="CASE.toml", help="The case file.")],
    plot: console.PlotOption = None,
    report: console.ReportOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Solve an electrodes or grounding case, with an error estimate."""
    output.check_plot_destination(plot, inputs=[path])
    output.check_destination(report, inputs=[path])
    solution = solve_case(path)
    for destination in (plot, report):
        output.check_destination(destination, inputs=solution.files_read)
    solver = f"equipot.{solution.kind}"
    if as_json:
        console.show_json(solution.to_dict())
    else:
        console.show(import_module(f"{solver}.text").describe(solution))
    if plot:
        output.write_figure(plot, import_module(f"{solver}.plot").figure(solution))
    if report:
        output.write_file(report, import_module(f"{solver}.report").page(solution))
    console.finish(solution.warnings, solution.failure)
