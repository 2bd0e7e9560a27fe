"""Robin's iteration: the port beside our C, and its growth with the grid."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numba

from benchmarks.engines import port_against_legacy
from benchmarks.harness import Comparison, Growth, median_seconds, peak_megabytes
from equipot.pyport import robin as port

SPHERE = port.Inputs(geometria=1, Nu=100, Nv=100, Ex=0.0)  # the printed run: a single pass


def comparisons() -> Iterator[Comparison]:
    usual = numba.get_num_threads()
    numba.set_num_threads(min(2, usual))
    work = f"robin, 100 x 100, {'two threads' if usual > 1 else 'one thread'}"
    try:
        comparison = port_against_legacy(work, "our C at -O2", "robin", SPHERE, target=4)
    finally:
        numba.set_num_threads(usual)
    yield comparison


def growth() -> Iterator[Growth]:
    for work, inputs in (
        ("robin, one pass", replace(SPHERE, max_passes=1)),
        ("robin, corrected torus", port.Inputs(corrected=True)),
    ):
        for side in (100, 316):  # ten times the nodes
            job = partial(port.run, replace(inputs, Nu=side, Nv=side))
            (seconds,) = median_seconds(job, budget=1.0, least_rounds=1)
            yield Growth(work, f"{side} x {side} nodes", seconds, peak_megabytes(job))
