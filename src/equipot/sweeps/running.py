"""Compute the points that a sweep still lacks."""

from collections.abc import Callable
from concurrent.futures import Executor

from equipot.parallel import run_jobs
from equipot.sweeps.plan import Plan
from equipot.sweeps.points import Job, Outcome, compute
from equipot.sweeps.state import State


def complete(
    plan: Plan,
    state: State,
    executor: Executor,
    progress: Callable[[int, int], object] | None = None,
) -> list[Outcome]:
    """The outcome of every point, in order. `progress` is told how many are done, of how many."""
    outcomes = dict(state.outcomes)
    missing = [point for point in range(plan.size) if point not in outcomes]
    jobs = (Job(point, plan.subject, plan.changes(point), plan.files) for point in missing)
    if progress:
        progress(len(outcomes), plan.size)
    for finished in run_jobs(compute, jobs, executor):
        point = finished.job.point
        if finished.value is not None:
            state.add(point, finished.value)
            outcomes[point] = finished.value
        else:
            # A dead worker or a lack of memory may not recur, so this is not stored.
            message = f"{type(finished.error).__name__}: {finished.error}".removesuffix(": ")
            outcomes[point] = Outcome("failed", message=message)
        if progress:
            progress(len(outcomes), plan.size)
    return [outcomes[point] for point in range(plan.size)]
