"""How `diff --random` grows with its inputs. The time includes starting the workers; the memory
is the calling process's alone."""

import tempfile
from collections.abc import Iterator
from functools import partial

from benchmarks.harness import Growth, median_seconds, peak_megabytes
from equipot.verify import campaign


def random_decks(count: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        campaign("bruce", count, save_to=folder)


def growth() -> Iterator[Growth]:
    for count in 100, 1000:
        job = partial(random_decks, count)
        (seconds,) = median_seconds(job, budget=1.0, least_rounds=1)
        work = "diff of random 1991 decks, all cores"
        yield Growth(work, f"{count} decks", seconds, peak_megabytes(job))
