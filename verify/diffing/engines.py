"""One input through both engines, stage by stage."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from equipot.arrays import Floats
from equipot.errors import InputError, MissingPartError
from equipot.files.text import PathLike
from equipot.pyport.result import Result
from equipot.verify.differences import Difference, difference, stage_differences
from equipot.verify.diffing.noise import largest_value, measure_noise
from equipot.verify.diffing.outcome import Element, InputDiff, StageDiff, Verdict, worst
from equipot.verify.printouts.checking import DEFAULT_TIMEOUT, check_executable, check_printout
from equipot.verify.printouts.process import runnable
from equipot.verify.programs import Program


@dataclass(frozen=True)
class Witnesses:
    """What the port's result is held against, besides the legacy engine."""

    against: PathLike | None = None
    executable: PathLike | None = None
    timeout: float = DEFAULT_TIMEOUT

    def __post_init__(self) -> None:
        if self.executable is not None:
            # Refused once and before the work, not for every input.
            vars(self)["executable"] = runnable(self.executable, self.timeout)


class _CrashError(Exception):
    """An engine raised something other than a refusal."""


def diff_input(
    program: Program[Any, Any],
    inputs: Any,
    name: str,
    witnesses: Witnesses,
    *,
    generated: bool = False,
) -> InputDiff:
    """Raises InputError if an engine refuses the input, or a witness has nothing to compare.

    A `generated` input on which all agree is spared the noise runs.
    """
    try:
        # The legacy engine goes first: its limits are the narrower, and it refuses at once.
        legacy, port = _run(program, inputs, "legacy"), _run(program, inputs, "port")
    except _CrashError as crash:
        return InputDiff(name, Verdict.BUG, error=str(crash))
    gaps = stage_differences(legacy, port)
    identical = all(gap.identical for gap in gaps.values())
    outcome = InputDiff(name, Verdict.IDENTICAL, sum(gap.values for gap in gaps.values()))
    try:
        outcome = replace(outcome, **_checks(program, inputs, port, witnesses))
    except InputError as error:
        if not generated:
            raise
        outcome = replace(outcome, unchecked=str(error))
    if generated and identical and outcome.ok:
        return outcome

    results = {"port": port} if identical else {"legacy": legacy, "port": port}
    noise = measure_noise(program, inputs, results)
    sides = legacy.stages(), port.stages()
    stages = tuple(
        _stage(key, gap, noise.floors.get(key, 0.0), *sides) for key, gap in gaps.items()
    )
    doubts = () if generated else tuple(filter(None, (*legacy.warnings, legacy.failure)))
    verdict = worst(stage.verdict for stage in stages)
    return replace(outcome, verdict=verdict, stages=stages, noise=noise, warnings=doubts)


def _checks(
    program: Program[Any, Any], inputs: Any, result: Result, witnesses: Witnesses
) -> dict[str, Any]:
    checks = {}
    if witnesses.against is not None:
        checks["against"] = check_printout(program, result, witnesses.against)
    if witnesses.executable is not None:
        checks["executable"] = check_executable(
            program, inputs, result, witnesses.executable, witnesses.timeout
        )
    return checks


def _run(program: Program[Any, Any], inputs: Any, engine: str) -> Result:
    try:
        result: Result = program.run(inputs, engine)
    except (MissingPartError, MemoryError):
        raise
    except InputError as error:
        raise InputError(f"{error} (Refused by the {engine} engine; diff needs both.)") from None
    except Exception as error:
        raise _CrashError(f"the {engine} engine raised {type(error).__name__}: {error}") from error
    return result


def _stage(
    name: str, gap: Difference, floor: float, legacy: dict[str, Floats], port: dict[str, Floats]
) -> StageDiff:
    ours, theirs = (np.atleast_1d(side.get(name, np.empty(0))) for side in (legacy, port))
    first = _element(gap.first, ours, theirs) if gap.first else None
    return StageDiff(name, ours.shape, theirs.shape, largest_value(ours), gap, first, floor)


def _element(index: tuple[int, ...], legacy: Floats, port: Floats) -> Element:
    wanted, found = float(legacy[index]), float(port[index])
    gap = difference(wanted, found)
    relative = math.inf if wanted == 0 and found != 0 else gap.max_rel
    return Element(index, wanted, found, gap.max_abs, relative, gap.max_ulp)
