"""Pissolato's program: the port against our Fortran, and its growth with the unknowns."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from benchmarks.harness import Comparison, Growth, median_seconds, peak_megabytes
from equipot.legacy import pissolato as legacy
from equipot.pyport import pissolato as port
from equipot.verify.differences import stage_differences

SAMPLE_RUN = port.Arrangement("hemisphere", 10, gap=15, eps_ratio=4, dielectric_radius=5)


def comparisons() -> Iterator[Comparison]:
    """Both engines run the same ready deck from Python, on one thread, and keep every stage."""
    deck = SAMPLE_RUN.deck
    jobs = partial(port.run, deck), partial(legacy.run, deck)
    ours, theirs = median_seconds(*jobs)
    stages = stage_differences(legacy.run(deck), port.run(deck)).values()
    yield Comparison(
        work="the pissolato sample run",
        against="our Fortran at -O2",
        seconds=ours,
        their_seconds=theirs,
        target=1.5,
        megabytes=peak_megabytes(jobs[0]),
        their_megabytes=peak_megabytes(jobs[1]),
        accuracy="bit for bit" if all(stage.identical for stage in stages) else "ENGINES DIFFER",
    )


def growth() -> Iterator[Growth]:
    """A cylinder with the sample run's 70 unknowns, and with ten times as many."""
    cylinder = replace(SAMPLE_RUN, shape="cylinder", dielectric_height=5)
    for top, side in ((12, 8), (201, 134)):
        deck = replace(cylinder, top_points=top, side_points=side).deck
        job = partial(port.run, deck)
        (seconds,) = median_seconds(job, budget=1)
        size = f"{len(deck.charges)} unknowns"
        yield Growth("pissolato, cylinder", size, seconds, peak_megabytes(job))
