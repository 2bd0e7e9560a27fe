"""Run the benchmarks, all or those named, and print the tables of docs/performance.md."""

import sys
from collections.abc import Iterable, Sequence
from importlib import import_module

from benchmarks.harness import Comparison, Growth
from tools.markdown import print_header, print_row

MODULES = (
    "delgado",
    "pissolato",
    "mcampo",
    "robin",
    "electrodes",
    "grounding",
    "soil",
    "startup",
    "sweeps",
    "campaigns",
)


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def comparison_row(row: Comparison) -> tuple[str, ...]:
    ratio = row.their_seconds / row.seconds
    return (
        row.work,
        row.against,
        duration(row.seconds),
        duration(row.their_seconds),
        f"{ratio:.3g}",
        f"{row.target:.2g}, {'met' if ratio >= row.target else 'MISSED'}",
        f"{row.megabytes:.0f} / {row.their_megabytes:.0f}",
        row.accuracy,
    )


def growth_row(row: Growth) -> tuple[str, ...]:
    return row.work, row.size, duration(row.seconds), f"{row.megabytes:.0f}"


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print_header(*header)
    for row in rows:
        print_row(*row)


def main(names: Sequence[str]) -> None:
    if unknown := set(names) - set(MODULES):
        sys.exit(f"no benchmark is named {', '.join(unknown)}. Known: {', '.join(MODULES)}.")
    modules = [import_module(f"benchmarks.{name}") for name in names or MODULES]
    compared = [module for module in modules if hasattr(module, "comparisons")]
    grown = [module for module in modules if hasattr(module, "growth")]
    print_table(
        ("work", "against", "ours", "theirs", "speed ratio", "target", "peak MB", "accuracy"),
        (comparison_row(row) for module in compared for row in module.comparisons()),
    )
    print_table(
        ("work", "size", "time", "peak MB"),
        (growth_row(row) for module in grown for row in module.growth()),
    )


if __name__ == "__main__":
    main(sys.argv[1:])
