"""`equipot verify`: legacy against port against the printed tables."""

import textwrap
from typing import Annotated

import typer

from equipot.cli import console
from equipot.files import output


def command(
    programs: Annotated[
        list[str] | None, typer.Argument(metavar="[PROGRAM]...", help="By default, all.")
    ] = None,
    port_only: Annotated[
        bool, typer.Option("--port-only", help="Leave out the Fortran and C.")
    ] = False,
    details: Annotated[
        bool, typer.Option("--details", help="A row for each table, and every note.")
    ] = False,
    report: console.ReportOption = None,
    as_json: console.JsonOption = False,
) -> None:
    """Compare the legacy programs, their ports and the printed tables."""
    from equipot.verify import summary
    from equipot.verify.verification import verify

    output.check_destination(report)
    with console.progress("verifying") as progress:
        verification = verify(programs or (), port_only=port_only, progress=progress)
    if as_json:
        console.show_json(verification.to_dict())
    else:
        console.show_table(summary.HEADER, summary.rows(verification, details))
        remarks = list(summary.remarks(verification, details))
        for block in (list(summary.totals(verification)), remarks):
            lines = (textwrap.fill(line, 100, subsequent_indent="    ") for line in block)
            if block:
                console.show("\n" + "\n".join(lines))
        console.show("\n" + summary.verdict(verification))
    if report:
        from equipot.verify.pages.verification import page

        output.write_file(report, page(verification))
    console.finish((), "\n".join(summary.failures(verification)))
