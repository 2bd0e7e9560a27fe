"""One point of a sweep: the job that a worker gets, and the outcome that it returns."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Integral
from typing import NamedTuple

from equipot.errors import InputError, MissingPartError
from equipot.sweeps.plan import NamedFile
from equipot.sweeps.subjects import Changes, Subject, digest

STATUSES = ("ok", "unmet", "failed")


class Job(NamedTuple):
    point: int
    subject: Subject
    changes: Changes
    files: tuple[NamedFile, ...]


@dataclass(frozen=True)
class Outcome:
    """`unmet` has results, but missed its accuracy or a safety limit. `failed` has none."""

    status: str
    results: dict[str, float] = field(default_factory=dict)
    message: str = ""
    warnings: tuple[str, ...] = ()


def compute(job: Job) -> Outcome:
    """Raises MissingPartError, which stops the whole sweep, if a file is not as it was."""
    _check_files(job.files)
    try:
        result = job.subject.compute(job.changes)
        numbers = {
            name: int(value) if isinstance(value, Integral) else float(value)
            for name, value in result.summary().items()
        }
        status = "unmet" if result.failure else "ok"
        outcome = Outcome(status, numbers, result.failure or "", tuple(result.warnings))
    except MissingPartError:
        raise
    except InputError as error:
        outcome = Outcome("failed", message=str(error))
    _check_files(job.files)
    return outcome


def _check_files(files: Iterable[NamedFile]) -> None:
    for file in files:
        try:
            unchanged = digest(file.path) == file.digest
        except InputError:
            unchanged = False
        if not unchanged:
            raise MissingPartError(
                f"{file.path}: has changed since the sweep began, or a worker cannot read it. "
                "Put it back, at the same path for every worker, and run the sweep again."
            )
