"""How far two arrays, or two results stage by stage, are apart."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.pyport.result import Result


@dataclass(frozen=True)
class Difference:
    """The largest differences of one array from a reference; inf where they cannot be paired."""

    values: int
    differing: int  # elements whose bits differ
    max_abs: float
    max_rel: float  # each element over its own reference; zeros of the reference are left out
    max_ulp: float
    first: tuple[int, ...] | None  # index of the first that differs; () if the shapes do

    @property
    def identical(self) -> bool:
        return self.first is None


@dataclass(frozen=True)
class Tie:
    """A decision that rounding makes, so that two correct programs may give different results."""

    stage: str  # the first that jumps
    cause: str
    # How far each stage moves across the tie, where that was measured; inf if its shape changes.
    jumps: Mapping[str, float] = field(default_factory=dict)


def difference(reference: ArrayLike, other: ArrayLike) -> Difference:
    ours, theirs = (np.atleast_1d(np.asarray(side, dtype=float)) for side in (reference, other))
    if ours.shape != theirs.shape:
        size = max(ours.size, theirs.size)
        return Difference(size, size, math.inf, math.inf, math.inf, ())
    unequal = (ours.view(np.int64) != theirs.view(np.int64)) & ~(np.isnan(ours) & np.isnan(theirs))
    if not unequal.any():
        return Difference(ours.size, 0, 0.0, 0.0, 0.0, None)
    first = tuple(np.argwhere(unequal)[0].tolist())
    wanted, found = ours[unequal], theirs[unequal]
    with np.errstate(all="ignore"):
        gaps = np.abs(found - wanted)
        relative = (gaps / np.abs(wanted))[wanted != 0]
        ulps = gaps / np.spacing(np.maximum(np.abs(wanted), np.abs(found)))
    return Difference(
        ours.size, wanted.size, _largest(gaps), _largest(relative), _largest(ulps), first
    )


def stage_differences(reference: Result, other: Result) -> dict[str, Difference]:
    """Each stage in the order computed. One that a side lacks counts as empty there."""
    ours, theirs = reference.stages(), other.stages()
    return {name: difference(ours.get(name, []), theirs.get(name, [])) for name in ours | theirs}


def stage_gaps(reference: Result, other: Result) -> dict[str, float]:
    """The largest absolute difference in each stage."""
    return {name: gap.max_abs for name, gap in stage_differences(reference, other).items()}


def _largest(values: Floats) -> float:
    return float(np.where(np.isnan(values), math.inf, values).max(initial=0.0))
