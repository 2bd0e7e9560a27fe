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
from equipot.verify.programs import Program

TIMEOUT = 60.0  # seconds, for one run of a user's executable


@dataclass(frozen=True)
class Witnesses:
    """What the port's result is held against, besides the legacy engine."""

    against: PathLike | None = None
    executable: PathLike | None = None
    timeout: float = TIMEOUT


class _CrashError(Exception):
    """An engine raised something other than a refusal."""


def diff_input(
    program: Program[Any, Any], inputs: Any, name: str, witnesses: Witnesses, *, brief: bool = False
) -> InputDiff:
    """Raises InputError if an engine refuses. `brief` spares identical results the noise runs."""
    try:
        legacy, port = _run_both(program, inputs)
    except _CrashError as crash:
        return InputDiff(name, Verdict.BUG, error=str(crash))
    outcome = InputDiff(name, Verdict.IDENTICAL)
    gaps = stage_differences(legacy, port)
    identical = all(gap.identical for gap in gaps.values())
    if not (identical and brief):
        results = {"port": port} if identical else {"legacy": legacy, "port": port}
        noise = measure_noise(program, inputs, results)
        sides = legacy.stages(), port.stages()
        stages = tuple(
            _stage(stage, gap, noise.floors.get(stage, 0.0), *sides) for stage, gap in gaps.items()
        )
        doubts = tuple(filter(None, (*legacy.warnings, legacy.failure)))
        verdict = worst(stage.verdict for stage in stages)
        outcome = InputDiff(name, verdict, stages=stages, noise=noise, warnings=doubts)
    values = sum(gap.values for gap in gaps.values())
    return replace(outcome, values=values)


def _run_both(program: Program[Any, Any], inputs: Any) -> tuple[Result, Result]:
    # The legacy engine goes first: its limits are the narrower, and it refuses at once.
    return _run(program, inputs, "legacy"), _run(program, inputs, "port")


def _run(program: Program[Any, Any], inputs: Any, engine: str) -> Result:
    try:
        result: Result = program.run(inputs, engine)
    except (MissingPartError, MemoryError):
        raise
    except InputError as error:
        raise InputError(f"the {engine} engine refuses it, and diff needs both: {error}") from None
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
