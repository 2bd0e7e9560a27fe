"""The conductors read from a file, and the checks common to tables and drawings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from equipot.arrays import Floats
from equipot.errors import InputError

# Thicker than any conductor, pipe or pile: the number was meant in another unit.
_LARGEST_RADIUS = 1.5


@dataclass(frozen=True)
class ImportedConductors:
    """Straight conductors in metres: `starts` and `ends` (n, 3) as [x, y, depth], `radii` (n,).

    Each of the `labels` names the file and the row or entity.
    """

    starts: Floats
    ends: Floats
    radii: Floats
    bodies: tuple[str, ...]
    labels: tuple[str, ...]
    warnings: tuple[str, ...]
    path: Path


class Conductor(NamedTuple):
    start: Floats
    end: Floats
    radius: float
    body: str
    place: str


def collect(
    path: Path, conductors: Sequence[Conductor], warnings: Iterable[str], above_ground_remedy: str
) -> ImportedConductors:
    """Refuse what no conductor can be, while the remedy can still speak of the file."""
    for start, end, radius, _, place in conductors:
        if (top := min(start[2], end[2])) < 0:
            raise InputError(f"{place}: is {-top:g} m above the ground. {above_ground_remedy}")
        if (start == end).all():
            raise InputError(f"{place}: has zero length. Correct its ends, or remove it.")
        if not 0 < radius <= _LARGEST_RADIUS:
            raise InputError(
                f"{place}: has a radius of {radius:g} m. Give one above 0 and up to "
                f"{_LARGEST_RADIUS:g} m; a table may state its unit, as in `radius (mm)`."
            )
    starts, ends, radii, bodies, places = zip(*conductors, strict=True)
    labels = tuple(f"{path.name}, {place}" for place in places)
    return ImportedConductors(
        np.array(starts), np.array(ends), np.array(radii), bodies, labels, tuple(warnings), path
    )
