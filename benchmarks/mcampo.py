"""MCAMPO: the port beside our C. Its map has a fixed size; only the segments can grow."""

from collections.abc import Iterator
from functools import partial

from benchmarks.engines import port_against_legacy
from benchmarks.harness import Comparison, Growth, median_seconds, peak_megabytes
from equipot.pyport import mcampo as port

TWO_ELECTRODES = port.Inputs(
    0.7, 2000, 10_000, 2, port.Electrode(50, 25, 155), port.Electrode(260, 25, 365)
)


def comparisons() -> Iterator[Comparison]:
    work = "mcampo, two electrodes"
    yield port_against_legacy(work, "our C at -O2", "mcampo", TWO_ELECTRODES, target=2)


def growth() -> Iterator[Growth]:
    for segments in (50, 500):
        job = partial(port.solve_wire, 0.7, 2000, 10_000, 400, 70, segments)
        (seconds,) = median_seconds(job, budget=1.0)
        yield Growth("mcampo, wire voltage", f"{segments} segments", seconds, peak_megabytes(job))
