"""Gather the conductors of a case, from its tables and its file, and refuse impossible ones."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from equipot.arrays import Booleans, Floats, Integers
from equipot.errors import InputError
from equipot.grounding.case import Case, Grid, Rod, Wire
from equipot.grounding.conductor_files import read_conductors
from equipot.grounding.conductor_files.settings import MAIN
from equipot.grounding.elements import too_many_unknowns

MAX_CONDUCTORS = 100_000
MAX_BODIES = 200
# In metres. Outside these a unit is surely wrong, and rounding would begin to show.
LEAST_RADIUS = 1e-5
WIDEST_SITE = 1e6

_Row = tuple[Floats, Floats, float, str, str]  # start, end, radius, body, label


@dataclass(frozen=True)
class Conductors:
    """Straight conductors: `starts` and `ends` are (n, 3) in metres, and `bodies` index `names`.

    The main body is number 0. `labels` say where in the user's files each conductor came from.
    """

    starts: Floats
    ends: Floats
    radii: Floats
    bodies: Integers
    labels: tuple[str, ...]
    names: tuple[str, ...]

    def __len__(self) -> int:
        return len(self.radii)

    @property
    def lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self.ends - self.starts, axis=1))

    @property
    def exposed(self) -> Booleans:
        """Which conductors reach the surface."""
        return np.asarray(np.minimum(self.starts[:, 2], self.ends[:, 2]) <= self.radii)

    def take(self, chosen: Integers | Booleans) -> "Conductors":
        indices = np.arange(len(self))[chosen]
        starts, ends, radii = (array[indices] for array in (self.starts, self.ends, self.radii))
        labels = tuple(self.labels[k] for k in indices)
        return Conductors(starts, ends, radii, self.bodies[indices], labels, self.names)

    def moved(self, by: Floats) -> "Conductors":
        return replace(self, starts=self.starts + by, ends=self.ends + by)


def gather(case: Case) -> tuple[Conductors, list[str]]:
    """Every conductor of a case, as drawn, and any warnings."""
    rows = list(islice(_case_rows(case), MAX_CONDUCTORS + 1))
    warnings: list[str] = []
    if case.conductors:
        file = read_conductors(case.conductors, case.folder)
        rows += zip(file.starts, file.ends, file.radii, file.bodies, file.labels, strict=True)
        warnings += file.warnings
    if len(rows) > MAX_CONDUCTORS:
        raise too_many_unknowns(f"there are over {MAX_CONDUCTORS} conductors")
    if not rows:
        raise InputError(
            "there is no conductor. Add a [[wire]], [[grid]] or [[rod]], or name a file in "
            "`conductors`."
        )
    starts, ends, radii, bodies, labels = zip(*rows, strict=True)
    numbers = _number_bodies(bodies)
    conductors = Conductors(
        np.array(starts, dtype=float),
        np.array(ends, dtype=float),
        np.array(radii, dtype=float),
        np.array([numbers[body] for body in bodies], dtype=np.int64),
        labels,
        tuple(numbers),
    )
    _check(conductors)
    conductors, left_out = _without_specks(conductors)
    return conductors, warnings + left_out


def place(point: Iterable[float]) -> str:
    """A point in a message, to the millimetre."""
    return "[" + ", ".join(f"{round(value, 3) + 0.0:.12g}" for value in point) + "]"


def _case_rows(case: Case) -> Iterator[_Row]:
    def label(kind: str, number: int, table: Wire | Grid | Rod) -> str:
        return f"{kind} {number}" + (f" ({table.name[:60]!r})" if table.name else "")

    for number, wire in enumerate(case.wire, 1):
        start, end = np.array(wire.start), np.array(wire.end)
        yield start, end, wire.radius, wire.body, label("wire", number, wire)
    for number, grid in enumerate(case.grid, 1):
        for start, end, radius in _grid_conductors(grid):
            yield start, end, radius, grid.body, label("grid", number, grid)
    for number, rod in enumerate(case.rod, 1):
        for at in rod.at:
            top, tip = np.array([*at, rod.depth]), np.array([*at, rod.depth + rod.length])
            yield top, tip, rod.radius, rod.body, label("rod", number, rod)


def _grid_conductors(grid: Grid) -> Iterator[tuple[Floats, Floats, float]]:
    width, height = grid.size
    cosine, sine = math.cos(math.radians(grid.angle)), math.sin(math.radians(grid.angle))

    def point(x: float, y: float, below: float = 0.0) -> Floats:
        east, north = x * cosine - y * sine, x * sine + y * cosine
        return np.array([grid.origin[0] + east, grid.origin[1] + north, grid.depth + below])

    # The allowance keeps 70 / 7 from becoming eleven meshes by rounding.
    spacing = (grid.spacing or 1.0) * (1 + 1e-9)
    lines = grid.lines or [math.ceil(side / spacing) + 1 for side in grid.size]
    for x in np.linspace(0, width, lines[0]):
        yield point(x, 0), point(x, height), grid.radius
    for y in np.linspace(0, height, lines[1]):
        yield point(0, y), point(width, y), grid.radius
    if rods := grid.rods:
        corners = np.cumsum([0, width, height, width, height])
        for walked in np.linspace(0, corners[-1], rods.count, endpoint=False):
            x = np.interp(walked, corners, [0, width, width, 0, 0])
            y = np.interp(walked, corners, [0, 0, height, height, 0])
            yield point(x, y), point(x, y, rods.length), rods.radius


def _number_bodies(bodies: tuple[str, ...]) -> dict[str, int]:
    names = dict.fromkeys(bodies)
    if MAIN not in names:
        raise InputError(
            f'no conductor belongs to the body "{MAIN}", which takes the current. The bodies are '
            f"{', '.join(repr(name[:60]) for name in list(names)[:8])}: rename the energised one."
        )
    if len(names) > MAX_BODIES:
        raise InputError(
            f"there are {len(names)} bodies, and the limit is {MAX_BODIES}. "
            "Give one name to all metal that is bonded together."
        )
    return {name: number for number, name in enumerate({MAIN: None} | names)}


def _check(conductors: Conductors) -> None:
    starts, ends, radii = conductors.starts, conductors.ends, conductors.radii
    middle = np.median(starts, axis=0) * [1, 1, 0]
    reach = np.maximum(np.abs(starts - middle), np.abs(ends - middle)).max(axis=1)
    faults = {
        "is above ground. Depth counts downwards: give the buried part, with depths of 0 or more": (
            np.minimum(starts[:, 2], ends[:, 2]) < 0
        ),
        "has zero length. Remove it, or move one end": conductors.lengths == 0,
        f"is too thin. Give a radius of at least {LEAST_RADIUS:g} m": radii < LEAST_RADIUS,
        f"reaches over {WIDEST_SITE / 1000:g} km from the others. Check its coordinates": (
            reach > WIDEST_SITE
        ),
    }
    for fault, guilty in faults.items():
        if guilty.any():
            raise _refusal(conductors, guilty, fault)


def _without_specks(conductors: Conductors) -> tuple[Conductors, list[str]]:
    """Drawings have nearly repeated vertices, which do no harm; a body of stubs is no wire."""
    lengths, bodies = conductors.lengths, conductors.bodies
    specks = lengths < conductors.radii
    slender = np.bincount(bodies, lengths / conductors.radii) >= 4
    slender &= np.bincount(bodies, lengths * specks) <= 0.01 * np.bincount(bodies, lengths)
    if not slender.all():
        stubs = ~slender[bodies] & (lengths < 4 * conductors.radii)
        fault = "is too short for its radius to be a wire. Check that both are in metres"
        raise _refusal(conductors, stubs, fault)
    if not specks.any():
        return conductors, []
    return conductors.take(~specks), [
        f"{specks.sum()} conductor(s) shorter than their own radius were left out; the first is "
        f"{conductors.labels[specks.argmax()]}."
    ]


def _refusal(conductors: Conductors, guilty: Booleans, fault: str) -> InputError:
    k, others = guilty.argmax(), guilty.sum() - 1
    return InputError(
        f"{conductors.labels[k]}: the conductor from {place(conductors.starts[k])} to "
        f"{place(conductors.ends[k])}, of radius {conductors.radii[k]:g} m, {fault}."
        + (f" The same holds for {others} more." if others else "")
    )
