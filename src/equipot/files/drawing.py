"""What a drawing holds, in its own units and in world coordinates."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from equipot.arrays import Floats

Point = tuple[float, float, float]


class Piece(NamedTuple):
    """A straight line or, with `via` at its middle, an exact arc of a circle."""

    start: Point
    end: Point
    via: Point | None = None

    def chords(self, largest_angle: float) -> Floats:
        """Points (n, 3) along the piece, each chord spanning at most that many radians."""
        start, end = np.array(self.start), np.array(self.end)
        if self.via is None:
            return np.array([start, end])
        middle, along = (start + end) / 2, (end - start) / 2
        across = np.array(self.via) - middle
        half = 2 * math.atan2(math.hypot(*across), math.hypot(*along))
        count = math.ceil(2 * half / largest_angle - 1e-6)
        if count < 2:
            return np.array([start, end])
        # Measured from the chord, since the centre of a flat arc is far away and ill defined.
        angles = np.linspace(-half, half, count + 1)[1:-1, None]
        rise = 1 - (np.sin(angles / 2) / math.sin(half / 2)) ** 2
        return np.vstack(
            [start, middle + along * np.sin(angles) / math.sin(half) + across * rise, end]
        )


@dataclass(frozen=True)
class Shape:
    """One entity. `label` lets the user find it, as in `LINE 2F on layer 'GRID'`.

    A curve has `pieces`, end to end. A circle has two half circles, and its centre `at`. A block
    is inserted `at` a point and has a `name` and `parts`. Splines and ellipses become straight
    pieces and are not `exact`. A shape is `hidden` when its layer is off or frozen.
    """

    kind: Literal["curve", "circle", "point", "block"]
    layer: str
    label: str
    pieces: tuple[Piece, ...] = ()
    at: Point = (0.0, 0.0, 0.0)
    name: str = ""
    parts: tuple["Shape", ...] = ()
    exact: bool = True
    hidden: bool = False

    def exploded(self) -> Iterator["Shape"]:
        """The shape itself or, for a block, everything in it."""
        if self.kind != "block":
            yield self
        for part in self.parts:
            yield from part.exploded()


@dataclass(frozen=True)
class Drawing:
    """`metres` is the length of the drawing's unit; None if it states none.

    `skipped` counts what has no shape, by descriptions such as `TEXT on layer 'NOTES'`.
    """

    shapes: tuple[Shape, ...]
    metres: float | None
    layers: tuple[str, ...]
    skipped: Counter[str]

    def exploded(self) -> Iterator[Shape]:
        """Every curve, circle and point, those inside blocks too."""
        for shape in self.shapes:
            yield from shape.exploded()


def describe_skipped(skipped: Iterable[str] | Counter[str]) -> list[str]:
    """The warning that counts and names what was left out, if anything was."""
    counts = Counter(skipped)
    listed = "; ".join(f"{count} {what}" for what, count in counts.most_common())
    return [f"skipped {counts.total()} of the drawing's entities: {listed}."] if counts else []
