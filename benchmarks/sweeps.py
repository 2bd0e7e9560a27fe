"""How a sweep grows with its points. The time includes starting the workers; the memory is the
calling process's alone."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import equipot
from benchmarks.harness import Growth, median_seconds, peak_megabytes
from equipot.verify.tables import published_file


def stored_sweep(points: int) -> object:
    deck = str(published_file("delgado1991", "bruce.dat"))
    with tempfile.TemporaryDirectory() as folder:
        vary = {"D": f"lin:5:30:{points}"}
        return equipot.sweep(deck, vary, program="bruce", state=Path(folder, "state"))


def growth() -> Iterator[Growth]:
    for points in 1000, 10_000:
        job = partial(stored_sweep, points)
        work = "sweep of a 1991 deck, all cores"
        yield Growth(work, f"{points} points", median_seconds(job)[0], peak_megabytes(job))
