"""Run many independent jobs on this machine's cores, on a Dask cluster, or on any executor.

with open_executor(jobs, scheduler) as executor:
    for finished in run_jobs(function, inputs, executor):
        ...  # finished.job, and finished.value or finished.error
"""

import queue
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Generic, TypeVar

from equipot.errors import InputError, MissingPartError
from equipot.workers import WorkerPool, usable_cores

Job = TypeVar("Job")
Value = TypeVar("Value")

# Enough to keep a cluster busy, and few enough for a million jobs to cost no memory.
IN_FLIGHT = 512


class ExecutorStoppedError(InputError):
    """The executor as a whole takes no more jobs: it is broken, shut down or out of reach."""


@dataclass(frozen=True)
class Finished(Generic[Job, Value]):
    """A job with what it returned or, if `error` is not None, with what it raised."""

    job: Job
    value: Value | None
    error: BaseException | None


@contextmanager
def open_executor(
    jobs: int | None = None, scheduler: str | None = None, executor: Executor | None = None
) -> Iterator[Executor]:
    """The caller's own executor (left open), a Dask cluster's, or at most `jobs` local workers.

    Local workers are fresh interpreters with one thread each, and no more than there are cores.
    They need no main guard, and they end with the block, even in the middle of a job.
    """
    choices = {"jobs": jobs, "scheduler": scheduler, "executor": executor}
    if len(given := [name for name, choice in choices.items() if choice is not None]) > 1:
        raise InputError(f"{' and '.join(given)} each say where the work runs. Give one of them.")
    if executor is not None:
        if not callable(getattr(executor, "submit", None)):
            raise InputError(f"executor = {executor!r}: give a concurrent.futures executor.")
        # A Dask client has futures of its own kind, but offers an executor.
        yield executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor
    elif scheduler is not None:
        from equipot.cluster import cluster_executor

        with cluster_executor(scheduler) as remote:
            yield remote
    else:
        if jobs is not None and (type(jobs) is not int or jobs < 1):
            raise InputError(f"jobs = {jobs!r}: give a whole number of processes, 1 or more.")
        pool = WorkerPool(min(jobs or usable_cores(), usable_cores()))
        try:
            yield pool
        finally:
            pool.shutdown(cancel_futures=True)


def run_jobs(
    function: Callable[[Job], Value],
    jobs: Iterable[Job],
    executor: Executor,
    in_flight: int = IN_FLIGHT,
) -> Iterator[Finished[Job, Value]]:
    """Call `function` on each job, and yield the outcomes in the order in which they finish.

    The function must be importable, and jobs and values picklable. A job that raises or kills its
    worker is yielded with its error. What would fail every job is raised instead:
    MissingPartError, or ExecutorStoppedError. On leaving early, waiting jobs are cancelled.
    """
    waiting = iter(jobs)
    running: dict[Future[Value], Job] = {}
    done: queue.SimpleQueue[Future[Value]] = queue.SimpleQueue()
    try:
        while True:
            # What is finished is handed over first, so that an interrupt loses none of it.
            while done.empty() and len(running) < in_flight:
                if not (following := list(islice(waiting, 1))):
                    break
                future = _submit(executor, function, following[0])
                running[future] = following[0]
                future.add_done_callback(done.put)
            if not running:
                return
            future = done.get()
            yield _outcome(running.pop(future), future)
    finally:
        for future in running:
            future.cancel()


def _submit(executor: Executor, function: Callable[[Job], Value], job: Job) -> Future[Value]:
    try:
        return executor.submit(function, job)
    except RuntimeError as error:
        raise _stopped(error) from None


def _outcome(job: Job, future: Future[Value]) -> Finished[Job, Value]:
    error = CancelledError() if future.cancelled() else future.exception()
    if isinstance(error, BrokenExecutor | CancelledError):
        raise _stopped(error)
    if isinstance(error, MissingPartError | KeyboardInterrupt):
        raise error
    return Finished(job, future.result() if error is None else None, error)


def _stopped(error: BaseException) -> ExecutorStoppedError:
    reason = str(error).rstrip(".") or "its jobs were cancelled"
    return ExecutorStoppedError(f"the executor stopped: {reason}. Start it again, and run again.")
