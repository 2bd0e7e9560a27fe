"""The noise floor of one input: how far each stage moves when the input moves by an ulp."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from equipot.arrays import Floats
from equipot.errors import InputError
from equipot.pyport.result import Result
from equipot.verify.differences import Tie, stage_gaps
from equipot.verify.programs import Nudge, Program

# A difference of up to this many floors is noise. docs/cross-validation.md has the calibration.
MARGIN = 64
RUNS = 8
# Runs that are refused or cross a tie are replaced, up to this many in all.
_MOST_RUNS = 32
# A steady stage that moves by this share of its largest value has jumped.
_JUMP = 1e-9


@dataclass(frozen=True)
class Noise:
    """`floors` are absolute, in each stage's own unit, and hold no jump across a tie."""

    floors: Mapping[str, float]
    runs: int  # the nudged runs that crossed no tie
    condition_number: float | None
    ties: tuple[Tie, ...]


def largest_value(stage: Floats) -> float:
    return float(np.abs(stage[np.isfinite(stage)]).max(initial=0.0))


def measure_noise(program: Program[Any, Any], inputs: Any, results: Mapping[str, Result]) -> Noise:
    """The noise of the engines whose results are given; of each stage, the least.

    So an engine that has become unstable cannot excuse itself by its own noise.
    """
    probes = [_Probe(program, inputs, engine, result) for engine, result in results.items()]
    first, *others = (probe.measure() for probe in probes)
    floors = {
        stage: min([floor, *(other.floors.get(stage, floor) for other in others)])
        for stage, floor in first.floors.items()
    }
    seen = {tie.stage: tie for noise in (*others, first) for tie in noise.ties}
    ties = (*program.hidden_ties(inputs), *seen.values())
    return Noise(floors, first.runs, first.condition_number, ties)


class _Probe:
    """The neighbourhood of one input in one engine."""

    def __init__(self, program: Program[Any, Any], inputs: Any, engine: str, result: Result):
        self.program, self.inputs, self.engine, self.result = program, inputs, engine, result
        self.sizes = {name: largest_value(stage) for name, stage in result.stages().items()}

    def measure(self) -> Noise:
        # Rounding may swallow every nudge, but no stage is known better than to its last bit.
        floors = {stage: math.ulp(size) if size else 0.0 for stage, size in self.sizes.items()}
        ties: dict[str, Tie] = {}
        runs = 0
        for nudge in _nudges():
            if (gaps := self._gaps(nudge)) is None:
                continue
            jumped = self._first_jump(gaps)
            for stage in floors:
                if stage == jumped:
                    break
                floors[stage] = max(floors[stage], gaps[stage])
            if jumped is None:
                runs += 1
            elif jumped not in ties:
                ties[jumped] = Tie(jumped, self._cause(jumped, nudge), gaps)
            if runs == RUNS:
                break
        return Noise(floors, runs, self._condition_number(), tuple(ties.values()))

    def _gaps(self, nudge: Nudge) -> dict[str, float] | None:
        """None if the nudge is refused, as at the end of a range."""
        with suppress(InputError):
            return stage_gaps(self.result, self.program.run_nudged(self.inputs, self.engine, nudge))
        return None

    def _first_jump(self, gaps: Mapping[str, float]) -> str | None:
        for stage, gap in gaps.items():
            steady = stage in self.program.steady_stages
            if math.isinf(gap) or (steady and gap > _JUMP * self.sizes[stage]):
                return stage
        return None

    def _cause(self, stage: str, nudge: "_Nudge") -> str:
        """Name the inputs that cross the tie when moved alone."""
        culprits = []
        for name in nudge.names:
            gaps = self._gaps(_Nudge(nudge.pattern, nudge.flip, only=name))
            if gaps and self._first_jump(gaps) == stage:
                culprits.append(name)
        moved = " or ".join(culprits) or "several inputs together"
        return f"an ulp in {moved} changes {self.program.tie_meaning(stage)}"

    def _condition_number(self) -> float | None:
        with suppress(np.linalg.LinAlgError):
            return self.program.condition_number(self.result)
        return math.inf


@dataclass(frozen=True)
class _Nudge:
    """Moves each number by an ulp, in a direction drawn from its name, so that it is repeatable."""

    pattern: int
    flip: int
    only: str | None = None
    names: list[str] = field(default_factory=list)  # of the inputs seen

    def __call__(self, name: str, values: Any) -> Any:
        self.names.append(name)
        if self.only not in (None, name):
            return values
        random = np.random.default_rng([self.pattern, *name.encode()])
        towards = self.flip * random.choice([-math.inf, math.inf], np.shape(values))
        return np.where(np.equal(values, 0), values, np.nextafter(values, towards))[()]


def _nudges() -> Iterator[_Nudge]:
    """In opposite pairs, so that each input meets both sides of a tie."""
    for pattern in range(_MOST_RUNS // 2):
        yield from (_Nudge(pattern, flip) for flip in (1, -1))
