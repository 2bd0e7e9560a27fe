"""The file from which an interrupted sweep resumes: a header, then a line of JSON for each point.

docs/sweeps.md defines the format. Every version of it must stay readable; a sample of each is in
tests/sweep/stored.
"""

import json
import logging
import math
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any, BinaryIO

from equipot.errors import InputError
from equipot.sweeps.plan import Plan
from equipot.sweeps.points import STATUSES, Outcome

FORMAT_VERSION = 1
_OPENING = b'{"format": "equipot-sweep"'
_START_AGAIN = "To start afresh, delete it or add --restart; to keep it, name another state file."
# What a line that is cut short, or is not ours, can raise on its way to being understood.
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, OverflowError, RecursionError)


class State:
    """The outcomes so far by point, each written to the file (if any) as soon as it is added."""

    def __init__(self, file: BinaryIO | None = None) -> None:
        self.outcomes: dict[int, Outcome] = {}
        self._file = file

    def add(self, point: int, outcome: Outcome) -> None:
        if self._file:
            results = {k: v if math.isfinite(v) else str(v) for k, v in outcome.results.items()}
            _append(self._file, _line({"point": point, **vars(outcome), "results": results}))
        self.outcomes[point] = outcome


@contextmanager
def open_state(path: Path | None, plan: Plan, restart: bool = False) -> Iterator[State]:
    """Resume from `path`, or begin it. The state of any other sweep is refused and left alone."""
    if path is None:
        yield State()
        return
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"{path}: is not a plain file. Name a file for the sweep's state.")
        file = path.open("a+b", buffering=0)
    except OSError as error:
        raise _unwritable(path, error) from None
    with file:
        _lock(file)
        file.seek(0)
        if not _OPENING.startswith(file.read(len(_OPENING))):
            raise InputError(f"{path}: is not the state of a sweep. Name another state file.")
        file.seek(0)
        header, *lines = file.read().split(b"\n")
        state = State(file)
        if any(lines) and not restart:
            _check_header(path, header, plan)
            state.outcomes = dict(_stored_outcomes(path, lines, plan.size))
        if not state.outcomes:
            file.truncate(0)
            _append(file, _line(_header(plan)))
        elif lines[-1]:
            _append(file, b"\n")  # so that the next point does not join a torn line
        yield state


def _header(plan: Plan) -> dict[str, Any]:
    return {
        "format": "equipot-sweep",
        "version": FORMAT_VERSION,
        "release": version("equipot"),
        "input": plan.subject.record(),
        "files": {file.name: file.digest for file in plan.files},
        "vary": [[parameter.name, list(parameter.values)] for parameter in plan.parameters],
        "together": plan.together,
    }


def _check_header(path: Path, line: bytes, plan: Plan) -> None:
    ours = _header(plan)
    try:
        stored = json.loads(line)
        if stored["version"] > FORMAT_VERSION:
            problem = f"has format {stored['version']}, which needs a later release of equipot"
        elif difference := _difference(stored, ours, plan):
            problem = f"holds a sweep with {difference}"
        else:
            if stored["release"] != ours["release"]:
                _warn(f"{path}: was begun by equipot {stored['release']}, whose points are kept.")
            return
    except _DAMAGE:
        problem = "its first line is damaged"
    raise InputError(f"{path}: {problem}. {_START_AGAIN}")


def _difference(stored: Mapping[str, Any], ours: Mapping[str, Any], plan: Plan) -> str | None:
    if not plan.subject.matches(stored["input"]):
        return "another input, program or engine"
    if (stored["vary"], stored["together"]) != (ours["vary"], ours["together"]):
        return "other parameters or values"
    changed = [name for name, digest in ours["files"].items() if stored["files"][name] != digest]
    return f"another version of {changed[0]}" if changed else None


def _stored_outcomes(path: Path, lines: list[bytes], size: int) -> Iterator[tuple[int, Outcome]]:
    for number, line in enumerate(lines, start=2):
        try:
            if line.strip():
                yield _outcome(json.loads(line), size)
        except _DAMAGE:
            _warn(f"{path}: line {number} is cut short or damaged, and is passed over.")


def _outcome(fields: Mapping[str, Any], size: int) -> tuple[int, Outcome]:
    point, status = fields["point"], fields["status"]
    if type(point) is not int or not 0 <= point < size or status not in STATUSES:
        raise ValueError("not a point of this sweep")
    results = {k: v if type(v) is int else float(v) for k, v in fields["results"].items()}
    warnings = tuple(map(str, fields["warnings"]))
    return point, Outcome(status, results, str(fields["message"]), warnings)


def _line(fields: Mapping[str, Any]) -> bytes:
    return f"{json.dumps(fields, allow_nan=False)}\n".encode()


def _append(file: BinaryIO, data: bytes) -> None:
    try:
        while data:
            data = data[file.write(data) :]
    except OSError as error:
        raise _unwritable(file.name, error) from None


def _lock(file: BinaryIO) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            # Unlike flock, this is not inherited by an executor's forked workers.
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise InputError(
                f"{file.name}: is in use by a running sweep. Wait for it, or stop it."
            ) from None
        except OSError:
            pass  # some network file systems have no locks


def _unwritable(path: object, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot hold the sweep's state: {error.strerror}. Make room, or name another "
        "state file."
    )


def _warn(message: str) -> None:
    logging.getLogger("equipot").warning(f"warning: {message}")
