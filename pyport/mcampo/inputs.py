"""MCAMPO's work area, its inputs and their limits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from equipot.errors import InputError
from equipot.files.settings import check_keys, positive
from equipot.pyport.arguments import real_between, whole_between

NODES = 126  # on each side of the map
LAST = NODES - 1
CELL_WIDTH, CELL_HEIGHT = 4, 3  # pixels
WIDTH, HEIGHT = NODES * CELL_WIDTH, NODES * CELL_HEIGHT
MAX_Y = LAST * CELL_HEIGHT - 1  # the last row is the earthed bottom
LEVEL_STEP = 2.5  # percent between equipotentials, and flux between flux lines
LEVELS = tuple(LEVEL_STEP * multiple for multiple in range(39, 0, -1))
MAX_STEPS = 5000  # along one flux line

SEGMENT_PIXELS = 10
# The matrix loses a factor exp(pi) of conditioning for each segment length in the radius.
MAX_RADIUS_IN_SEGMENTS = 5
TOLERANCE = 0.0025  # fitted to Annex H: the thesis does not give its stop
MAX_SWEEPS = 10_000
SMALLEST, LARGEST = 1e-12, 1e12


class Electrode(NamedTuple):
    """A horizontal wire, in pixels; y runs down from the ground surface."""

    x_start: int
    y: int
    x_end: int


def as_electrode(name: str, given: object) -> Electrode:
    """Three whole numbers that lie in the work area."""
    values = given.tolist() if isinstance(given, np.ndarray) else given
    if not isinstance(values, list | tuple) or len(values) != len(Electrode._fields):
        raise InputError(
            f"{name} = {given!r:.60} is not a list of three numbers. "
            "Give [x_start, y, x_end] in pixels."
        )
    electrode = Electrode(
        whole_between(f"{name}: the pixel x_start", values[0], 0, WIDTH - 1),
        whole_between(f"{name}: the pixel y", values[1], 0, MAX_Y),
        whole_between(f"{name}: the pixel x_end", values[2], 0, WIDTH - 1),
    )
    if electrode.x_end <= electrode.x_start:
        raise InputError(
            f"{name}: x_end = {electrode.x_end} is not beyond x_start = {electrode.x_start}. "
            "Give [x_start, y, x_end], the left end first."
        )
    return electrode


def magnitude(name: str, value: object) -> float:
    """A positive number whose products with others like it cannot overflow."""
    return real_between(name, positive(name, value), SMALLEST, LARGEST)


def check_wire(radius: float, depth: float, segment_length: float) -> None:
    """The limits of the thin-wire method."""
    _check_buried("the wire", radius, depth)
    if radius > MAX_RADIUS_IN_SEGMENTS * segment_length:
        raise InputError(
            f"radius = {radius:g} is over {MAX_RADIUS_IN_SEGMENTS} times the segment length "
            f"{segment_length:g}. Use a thinner wire, and one unit for every length."
        )


def _check_buried(name: str, radius: float, depth: float) -> None:
    if depth <= radius:
        raise InputError(
            f"{name}: the depth {depth:g} is not more than the radius {radius:g}. "
            "Bury it deeper, and use one unit for every length."
        )


@dataclass(frozen=True)
class Inputs:
    """One run, in any one unit of length (the thesis uses cm and ohm cm).

    `radius` is a length, `current` is in amperes and `scale` is the length of a pixel.
    An electrode is (x_start, y, x_end) in pixels. A second electrode that is absent, or the
    same as the first, means that there is only one.
    """

    radius: float
    current: float
    resistivity: float
    scale: float
    electrode1: Electrode
    electrode2: Electrode | None = None

    def __post_init__(self) -> None:
        for name in SCALARS:
            object.__setattr__(self, name, magnitude(name, getattr(self, name)))
        for name in ELECTRODES if self.electrode2 is not None else ELECTRODES[:1]:
            electrode = as_electrode(name, getattr(self, name))
            _check_buried(name, self.radius, electrode.y * self.scale)
            object.__setattr__(self, name, electrode)
        check_wire(self.radius, self.depth, self.length / self.segments)

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> "Inputs":
        """The inputs that the keys of a TOML file describe."""
        check_keys(settings, [field.name for field in fields(cls)], (*SCALARS, "electrode1"))
        return cls(**settings)

    @property
    def second(self) -> Electrode | None:
        """Electrode 2, if it is another wire."""
        return None if self.electrode2 == self.electrode1 else self.electrode2

    @property
    def length(self) -> float:
        """Of electrode 1."""
        return (self.electrode1.x_end - self.electrode1.x_start) * self.scale

    @property
    def depth(self) -> float:
        """Of electrode 1."""
        return self.electrode1.y * self.scale

    @property
    def segments(self) -> int:
        """Into how many electrode 1 is cut. The rule is inferred from the printed voltages."""
        return max(1, (self.electrode1.x_end - self.electrode1.x_start) // SEGMENT_PIXELS)


SCALARS = ("radius", "current", "resistivity", "scale")
ELECTRODES = ("electrode1", "electrode2")
Pixels = Sequence[int]  # an electrode as a caller may give it
