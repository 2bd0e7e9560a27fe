"""MCAMPO: the port beside our C. Its map has a fixed size; only the segments can grow."""

from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Comparison, Growth, median_seconds, peak_megabytes
from equipot.legacy import mcampo as legacy
from equipot.pyport import mcampo as port
from equipot.verify.differences import stage_differences

TWO_ELECTRODES = port.Inputs(
    0.7, 2000, 10_000, 2, port.Electrode(50, 25, 155), port.Electrode(260, 25, 365)
)


def comparisons() -> Iterator[Comparison]:
    ours, theirs = partial(port.run, TWO_ELECTRODES), partial(legacy.run, TWO_ELECTRODES)
    seconds, their_seconds = median_seconds(ours, theirs)
    same = all(stage.identical for stage in stage_differences(theirs(), ours()).values())
    yield Comparison(
        "mcampo, two electrodes",
        "our C at -O2",
        seconds,
        their_seconds,
        target=2,
        megabytes=peak_megabytes(ours),
        their_megabytes=peak_megabytes(theirs),
        accuracy="bit for bit" if same else "THE ENGINES DIFFER",
    )


def growth() -> Iterator[Growth]:
    for segments in (50, 500):
        job = partial(port.solve_wire, 0.7, 2000, 10_000, 400, 70, segments)
        (seconds,) = median_seconds(job, budget=1.0)
        yield Growth("mcampo, wire voltage", f"{segments} segments", seconds, peak_megabytes(job))
