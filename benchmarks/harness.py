"""Timing and memory measurements. A benchmark module offers `comparisons()`, `growth()` or both."""

import multiprocessing
import re
import resource
import statistics
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

Job = Callable[[], object]


@dataclass(frozen=True)
class Comparison:
    """Our code beside another on the same work. `target` is the wanted speed ratio."""

    work: str
    against: str
    seconds: float
    their_seconds: float
    target: float
    megabytes: float
    their_megabytes: float
    accuracy: str


@dataclass(frozen=True)
class Growth:
    """One job at one size: the usual one, or ten times that."""

    work: str
    size: str
    seconds: float
    megabytes: float


def median_seconds(*jobs: Job, budget: float = 3.0, least_rounds: int = 3) -> list[float]:
    """The median time of each job, warm. The jobs take turns, so a busy machine slows all."""
    for job in jobs:
        job()
    times: list[list[float]] = [[] for _ in jobs]
    deadline = time.perf_counter() + budget
    while len(times[0]) < least_rounds or time.perf_counter() < deadline:
        for job, taken in zip(jobs, times, strict=True):
            start = time.perf_counter()
            job()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken) for taken in times]


def peak_megabytes(job: Job) -> float:
    """The peak resident memory of a fresh process that runs a picklable job, imports included."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_peak_after, job).result()


def _peak_after(job: Job) -> float:
    job()
    return own_peak_megabytes()


def own_peak_megabytes() -> float:
    if sys.platform == "linux":
        # There getrusage inherits the parent's peak across exec.
        return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
