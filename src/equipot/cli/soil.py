"""`equipot soil`: a two-layer soil from Wenner readings."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from equipot.cli import console
from equipot.errors import about
from equipot.files import output


def command(
    path: Annotated[
        Path,
        typer.Argument(
            metavar="READINGS", help="A CSV or XLSX table: spacing, and resistivity or resistance."
        ),
    ],
    sounding: Annotated[
        str | None, typer.Option(metavar="NAME", help="Fit the rows of this sounding only.")
    ] = None,
    unit: Annotated[
        str | None, typer.Option(metavar="m|ft|...", help="The unit of lengths that state none.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The worksheet.")] = None,
    plot: console.PlotOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Fit two layers of soil to Wenner readings, and print the [soil] block of a case."""
    from equipot.grounding.survey import fit_soil, read_readings
    from equipot.grounding.survey.text import describe

    output.check_plot_destination(plot, inputs=[path])
    readings = read_readings(path, sounding=sounding, unit=unit, sheet=sheet)
    with about(path):
        fit = fit_soil(readings.spacings, readings.resistivities)
    fit = replace(fit, warnings=readings.warnings + fit.warnings)
    console.show_json(fit.to_dict()) if as_json else console.show(describe(fit))
    if plot:
        from equipot.grounding.survey.plot import figure

        output.write_figure(plot, figure(fit))
    console.finish(fit.warnings)
