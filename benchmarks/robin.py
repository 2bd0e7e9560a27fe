"""Robin's iteration: the port beside our C, and its growth with the grid."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from benchmarks.harness import Comparison, Growth, median_seconds, peak_megabytes
from equipot.legacy import robin as legacy
from equipot.pyport import robin as port
from equipot.verify.differences import stage_differences

SPHERE = port.Inputs(geometria=1, Nu=100, Nv=100, Ex=0.0)  # the printed run: a single pass


def comparisons() -> Iterator[Comparison]:
    import numba  # not above: the process that measures the C's memory imports this module

    ours, theirs = partial(port.run, SPHERE), partial(legacy.run, SPHERE)
    usual = numba.get_num_threads()
    threads = min(2, usual)
    numba.set_num_threads(threads)
    try:
        seconds, their_seconds = median_seconds(ours, theirs)
    finally:
        numba.set_num_threads(usual)
    same = all(stage.identical for stage in stage_differences(theirs(), ours()).values())
    yield Comparison(
        f"robin, 100 x 100, {'two threads' if threads == 2 else 'one thread'}",
        "our C at -O2",
        seconds,
        their_seconds,
        target=4,
        megabytes=peak_megabytes(ours),
        their_megabytes=peak_megabytes(theirs),
        accuracy="bit for bit" if same else "THE ENGINES DIFFER",
    )


def growth() -> Iterator[Growth]:
    for work, inputs in (
        ("robin, one pass", replace(SPHERE, max_passes=1)),
        ("robin, corrected torus", port.Inputs(corrected=True)),
    ):
        for side in (100, 316):  # ten times the nodes
            job = partial(port.run, replace(inputs, Nu=side, Nv=side))
            (seconds,) = median_seconds(job, budget=1.0, least_rounds=1)
            yield Growth(work, f"{side} x {side} nodes", seconds, peak_megabytes(job))
