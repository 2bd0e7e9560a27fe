"""`equipot run` as a whole process, against importing numba alone."""

import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Comparison, median_seconds

DECK = str(Path(__file__).parents[1] / "examples" / "semicircular.dat")


def python(*arguments: str) -> None:
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def megabytes(code: str) -> float:
    measure = f"{code}\nfrom benchmarks.harness import own_peak_megabytes as m; print(m())"
    return float(subprocess.check_output([sys.executable, "-c", measure]).split()[-1])


def comparisons() -> Iterator[Comparison]:
    arguments = ["run", "semicircular", DECK]
    run = f"from equipot.cli import app; app({arguments}, standalone_mode=False)"
    command = partial(python, "-m", "equipot", *arguments)
    ours, theirs = median_seconds(command, partial(python, "-c", "import numba"), least_rounds=9)
    work, against = "`equipot run`, whole process", "`import numba`"
    yield Comparison(
        work, against, ours, theirs, 1 / 3, megabytes(run), megabytes("import numba"), "-"
    )
