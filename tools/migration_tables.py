"""Recompute the tables of docs/migrating.md, in place: `python tools/migration_tables.py`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from equipot.files.output import write_file
from equipot.pyport.pissolato import Arrangement
from equipot.verify.delgado.published import printed_deck
from equipot.verify.migration import Migration, relative_difference, solve_text
from equipot.verify.pissolato.migration import SHANK_LENGTH, case_text
from equipot.verify.pissolato.printed import arrangement_of
from equipot.verify.programs import find_program
from equipot.verify.tables import load_scanned

PAGE = Path(__file__).parents[1] / "docs" / "migrating.md"
SHANK_TRIALS = {
    "the sample run": Arrangement("hemisphere", 10, 15, 4, 5),
    "contact, ratio 20": Arrangement("hemisphere", 10, 0, 20, 10),
    "the smallest sphere, the widest gap and the largest solid": Arrangement(
        "hemisphere", 0.01, 10, 4, 1
    ),
    "the largest sphere, the widest gap and the smallest solid": Arrangement(
        "hemisphere", 1000, 1e6, 4, 10
    ),
    "a cylinder 100 radii high and wide, ratio 0.001": Arrangement(
        "cylinder", 1, 0.1, 1e-3, 100, 100
    ),
    "a cylinder 100 radii high and 1 wide, ratio 1,000": Arrangement("cylinder", 1, 1, 1e3, 1, 100),
}


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def migrated(program: str, inputs: object) -> Migration:
    migration = find_program(program).migration(inputs)
    if migration.failure:
        raise SystemExit(f"{inputs}: {migration.failure}")
    return migration


def cuadro_rows() -> Iterator[list[str]]:
    for row in load_scanned("delgado1991", "efficiency").to_dict("records"):
        deck = printed_deck(row["profile"], float(row["gap_cm"]))
        axial, whole, *_ = migrated(row["profile"], deck).quantities
        yield [
            row["profile"],
            row["gap_cm"],
            row["efficiency"],
            f"{axial.historical:.4f}",
            f"{axial.converged:.4f}",
            f"{axial.relative_difference:+.1%}",
            f"{whole.converged:.4f}",
        ]


def design_tables() -> Iterator[tuple[str, str]]:
    """A row for each geometry and a column for each permittivity ratio."""
    verdicts = load_scanned("pissolato", "verdicts")
    worst = 0.0
    for numeral, cells in verdicts.groupby("table", sort=False):
        rows = []
        sizes = ["shape", "r_e_cm", "r_d_cm", "height_cm"]
        for _, group in cells.groupby([*sizes, "d_prime"], sort=False):
            texts = []
            for cell in group.to_dict("records"):
                true = migrated("pissolato", arrangement_of(cell)).quantities[0].converged
                worst = max(worst, abs(relative_difference(float(cell["field_converged"]), true)))
                error = relative_difference(float(cell["field_printed"]), true)
                texts.append(f"{cell['field_printed']} / {true:#.5g} ({error:+.1%})")
            gaps = group["gap_cm"] if group["gap_cm"].nunique() > 1 else group["gap_cm"][:1]
            rows.append([*group.iloc[0][sizes], ", ".join(gaps), *texts])
        ratios = [f"ratio {float(ratio):g}" for ratio in cells["eps_ratio"].unique()]
        yield (
            f"Table {numeral}",
            table(["solid", "sphere", "radius", "height", "gap", *ratios], rows),
        )
    agreement = f"The largest relative difference over the {len(verdicts)} cells is {worst:.1e}.\n"
    yield "agreement", agreement


def shank_rows() -> Iterator[list[str]]:
    for name, given in SHANK_TRIALS.items():
        cases = (case_text(given, times * SHANK_LENGTH) for times in (1, 20))
        cut, longer = (solve_text(case).probes[0].field[1] for case in cases)
        yield [name, f"{abs(relative_difference(cut, longer)):.0e}"]


def main() -> None:
    columns = ["profile", "gap", "printed", "program", "converged", "error", "true peak"]
    blocks = {
        "shank": table(["input", "change in the tip field"], shank_rows()),
        "Cuadro 1": table(columns, cuadro_rows()),
        **dict(design_tables()),
    }
    block = re.compile(r"<!-- begin (.*?) -->.*?<!-- end -->", re.DOTALL)
    page = block.sub(
        lambda found: f"<!-- begin {found[1]} -->\n\n{blocks[found[1]]}\n<!-- end -->",
        PAGE.read_text(encoding="utf-8"),
    )
    write_file(PAGE, page)


if __name__ == "__main__":
    main()
