"""What a diff found. The text, the JSON and the page are all made from these objects."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any

from equipot.files.output import json_object
from equipot.verify.differences import Difference, Tie
from equipot.verify.diffing.noise import MARGIN, Noise
from equipot.verify.printouts import PrintoutCheck


class Verdict(StrEnum):
    """On the two engines, from best to worst."""

    IDENTICAL = "identical"
    NOISE = "noise"
    BUG = "bug"
    BAD_INPUT = "bad_input"


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=list(Verdict).index, default=Verdict.IDENTICAL)


@dataclass(frozen=True)
class Element:
    """One number as each engine has it. The index counts from 0, as in numpy."""

    index: tuple[int, ...]
    legacy: float
    port: float
    abs: float
    rel: float  # over the legacy value; inf if that is zero
    ulp: float


@dataclass(frozen=True)
class StageDiff:
    name: str
    legacy_shape: tuple[int, ...]
    port_shape: tuple[int, ...]
    largest_value: float
    difference: Difference
    first: Element | None  # None if nothing differs, or the shapes do
    noise_floor: float

    @property
    def verdict(self) -> Verdict:
        if self.difference.identical:
            return Verdict.IDENTICAL
        within = self.difference.max_abs <= MARGIN * self.noise_floor
        return Verdict.NOISE if within else Verdict.BUG

    def to_dict(self) -> dict[str, Any]:
        gap = self.difference
        return {
            "stage": self.name,
            "verdict": self.verdict.value,
            "values": gap.values,
            "differing": gap.differing,
            "max_abs": gap.max_abs,
            "max_rel": gap.max_rel,
            "max_ulp": gap.max_ulp,
            "noise_floor": self.noise_floor,
            "largest_value": self.largest_value,
            "legacy_shape": self.legacy_shape,
            "port_shape": self.port_shape,
            "first": self.first and asdict(self.first),
        }


@dataclass(frozen=True)
class InputDiff:
    """One input. A campaign keeps `stages` and `noise` only where something differs."""

    name: str  # the file, or the number of a generated input
    verdict: Verdict
    values: int = 0  # compared between the engines
    stages: tuple[StageDiff, ...] = ()
    noise: Noise | None = None
    error: str | None = None  # why there is nothing to compare
    warnings: tuple[str, ...] = ()
    against: PrintoutCheck | None = None
    executable: PrintoutCheck | None = None
    unchecked: str | None = None  # why a generated input says nothing about the executable
    saved_as: Path | None = None  # the shrunk form of a generated input that failed

    @property
    def ok(self) -> bool:
        agreed = self.verdict in (Verdict.IDENTICAL, Verdict.NOISE)
        return agreed and all(check.ok for check in self.checks.values())

    @property
    def checks(self) -> dict[str, PrintoutCheck]:
        named = {"against": self.against, "executable": self.executable}
        return {name: check for name, check in named.items() if check is not None}

    @property
    def first_difference(self) -> str | None:
        """The first stage in which any bit differs, noise or not."""
        return next((s.name for s in self.stages if s.verdict != Verdict.IDENTICAL), None)

    @property
    def first_bug(self) -> str | None:
        """The first stage that differs by more than noise."""
        return next((s.name for s in self.stages if s.verdict == Verdict.BUG), None)

    @property
    def ties(self) -> tuple[Tie, ...]:
        return self.noise.ties if self.noise else ()

    def to_dict(self) -> dict[str, Any]:
        fields: dict[str, Any] = {
            "input": self.name,
            "ok": self.ok,
            "verdict": self.verdict.value,
            "first_difference": self.first_difference,
            "first_bug": self.first_bug,
            "values": self.values,
            "error": self.error,
            "warnings": self.warnings,
        }
        if self.noise:
            fields |= {
                "condition_number": self.noise.condition_number,
                "nudged_runs": self.noise.runs,
                "ties": [asdict(tie) for tie in self.ties],
                "stages": [stage.to_dict() for stage in self.stages],
            }
        if self.checks:
            fields |= _printed_numbers([self])
            fields |= {name: check.to_dict() for name, check in self.checks.items()}
        rare = {"unchecked": self.unchecked, "saved_as": self.saved_as}
        return fields | {key: value for key, value in rare.items() if value}


@dataclass(frozen=True)
class Diff:
    """The outcome of `diff` or `campaign`: one `InputDiff` for each input, in order."""

    program: str
    inputs: tuple[InputDiff, ...]
    seed: int | None = None  # of a campaign

    @property
    def ok(self) -> bool:
        """Every input was compared, no difference is above noise, and every printout agrees."""
        return all(each.ok for each in self.inputs)

    @property
    def verdict(self) -> Verdict:
        return worst(each.verdict for each in self.inputs)

    @property
    def first_difference(self) -> str | None:
        """That of the first input that has one."""
        return next(filter(None, (each.first_difference for each in self.inputs)), None)

    @property
    def first_bug(self) -> str | None:
        return next(filter(None, (each.first_bug for each in self.inputs)), None)

    def to_dict(self) -> dict[str, Any]:
        checked = [each for each in self.inputs if each.checks]
        return json_object(
            {
                "program": self.program,
                "ok": self.ok,
                "verdict": self.verdict.value,
                "first_difference": self.first_difference,
                "first_bug": self.first_bug,
                "noise_margin": MARGIN,
                **({} if self.seed is None else {"random": len(self.inputs), "seed": self.seed}),
                **(_printed_numbers(checked) if checked else {}),
                "inputs": [each.to_dict() for each in self.inputs],
            }
        )


def _printed_numbers(inputs: Iterable[InputDiff]) -> dict[str, Any]:
    """The printout checks of some inputs taken together, each entry saying where it is from."""
    total: dict[str, Any] = {"compared": 0, "mismatches": [], "unreadable": []}
    for each in inputs:
        for name, check in each.checks.items():
            fields = check.to_dict()
            total["compared"] += fields["compared"]
            for key in ("mismatches", "unreadable"):
                total[key] += [
                    {**entry, "input": each.name, "check": name} for entry in fields[key]
                ]
    return total
