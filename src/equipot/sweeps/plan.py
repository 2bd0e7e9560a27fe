"""A checked sweep: its subject, its parameters and its points, numbered from 0."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from equipot.errors import InputError, about
from equipot.sweeps.subjects import Changes, Subject, digest
from equipot.sweeps.values import Steps, Value, check_count, values_of

# A sweep of at most this many points is refused if none of them is a legal input.
_POINTS_TRIED = 1000
_NAMES_SHOWN = 40


@dataclass(frozen=True)
class Parameter:
    name: str
    steps: Steps
    values: tuple[Value, ...]


@dataclass(frozen=True)
class NamedFile:
    """A file that a case names, and the SHA-256 digest that it had when the sweep began."""

    name: str
    path: Path
    digest: str


@dataclass(frozen=True)
class Plan:
    subject: Subject
    parameters: tuple[Parameter, ...]
    together: bool
    files: tuple[NamedFile, ...]

    @property
    def size(self) -> int:
        counts = [len(parameter.values) for parameter in self.parameters]
        return counts[0] if self.together else math.prod(counts)

    def values(self, point: int) -> dict[str, Value]:
        """The values of one point by name. The last parameter varies fastest."""
        chosen = []
        for parameter in reversed(self.parameters):
            rest, index = divmod(point, len(parameter.values))
            chosen.append((parameter.name, parameter.values[index]))
            point = point if self.together else rest
        return dict(reversed(chosen))

    def changes(self, point: int) -> Changes:
        values = self.values(point)
        return {parameter.steps: values[parameter.name] for parameter in self.parameters}


def make_plan(subject: Subject, vary: Mapping[str, object], together: bool) -> Plan:
    if not isinstance(vary, Mapping) or not vary:
        names = list(islice(subject.names(), _NAMES_SHOWN + 1))
        shown = ", ".join(names[:_NAMES_SHOWN]) + (", ..." if len(names) > _NAMES_SHOWN else "")
        raise InputError(f"nothing is varied. Give values to one or more of: {shown}.")
    parameters: dict[Steps, Parameter] = {}
    for name, given in vary.items():
        steps, kind = subject.locate(str(name))
        if steps in parameters:
            raise InputError(f"{parameters[steps].name} and {name} are one parameter. Drop one.")
        with about(f"{name}={given:.60}" if isinstance(given, str) else name):
            parameters[steps] = Parameter(str(name), steps, values_of(given, kind))

    counts = {parameter.name: len(parameter.values) for parameter in parameters.values()}
    with about(", ".join(f"{count} values of {name}" for name, count in counts.items())):
        if not together:
            check_count(math.prod(counts.values()))
        elif len(set(counts.values())) > 1:
            raise InputError("these cannot vary together. Give each the same number of values.")

    paths = subject.files({steps: parameter.values for steps, parameter in parameters.items()})
    files = tuple(NamedFile(name, path, digest(path)) for name, path in paths.items())
    plan = Plan(subject, tuple(parameters.values()), bool(together), files)
    _check_some_point_is_legal(plan)
    return plan


def _check_some_point_is_legal(plan: Plan) -> None:
    refusals = []
    for point in range(min(plan.size, _POINTS_TRIED)):
        try:
            plan.subject.build(plan.changes(point))
        except InputError as error:
            refusals.append(str(error))
        else:
            return
    if len(refusals) == plan.size:
        raise InputError(f"no point of the sweep is a legal input. The first: {refusals[0]}")
