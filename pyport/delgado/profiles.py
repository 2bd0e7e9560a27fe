"""The three profiles, walked in rows from the rim towards the axis.

An angle is measured on the rim arc, from the upward vertical through the outward horizontal.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import count
from math import cos, sin, tan

import numpy as np

from equipot.pyport.delgado.deck import Deck

# Eleven digits, as in 1991: the printed Ey of 1e-10 is this pi's doing.
PI = 3.1415926536
E = 2.7182818285

# The (r, z) of a row's contour points, then the (r, z) of its ring centres.
Row = tuple[float, float, float, float]


class Profile(ABC):
    """A rim arc followed by a tail. An instance makes one walk."""

    name: str
    arc_end: float

    def __init__(self, deck: Deck) -> None:
        self.deck = deck
        self.tail_rows = 0

    @property
    def check_arc_end(self) -> float:
        """The angle at which PRUEBA leaves the arc."""
        return self.arc_end

    def walk(self, step_before: float, last_angle: float) -> Iterator[Row]:
        """The rows after an arc step, which may be fractional. It never ends by itself."""
        steps = self.deck.arc_steps
        if steps == 1:
            step_before = 0.0
        angle_step = self.arc_end / steps
        angle = step_before * angle_step
        r = math.nan
        for step in count(int(step_before) + 1):
            # A running sum that grows on past the arc; its last bit can decide a tie.
            angle += angle_step
            if step > steps or (angle > last_angle and np.float32(angle) > np.float32(last_angle)):
                self.tail_rows += 1
                row = self.tail_row(angle, r)
            else:
                row = self.arc_row(angle)
            r = row[0]
            yield row

    def stops_before(self, row: Row) -> bool:
        """Whether COOR drops the row just made and ends, however few charges it has."""
        return False

    @abstractmethod
    def arc_row(self, angle: float) -> Row: ...

    @abstractmethod
    def tail_row(self, angle: float, last_r: float) -> Row: ...


class Semicircular(Profile):
    name = "semicircular"
    arc_end = PI

    def arc_row(self, angle: float) -> Row:
        radius = self.deck.thickness / 2
        centre = self.deck.radius - radius, self.deck.gap + radius
        rings = _on_circle(centre, radius - self.deck.ring_depth, angle)
        return *_on_circle(centre, radius, angle), *rings

    def tail_row(self, angle: float, last_r: float) -> Row:
        return _rings_above(last_r - self.deck.row_step, self.deck.gap, self.deck)

    def stops_before(self, row: Row) -> bool:
        return self.tail_rows > 0 and row[0] < self.deck.thickness


class Rogowski(Profile):
    name = "rogowski"
    arc_end = 0.75 * PI

    def __init__(self, deck: Deck) -> None:
        super().__init__(deck)
        self.scale = deck.thickness / (2 + math.sqrt(2))
        self.decay = _power_of_e(-deck.radius / self.scale + math.sqrt(2) - 1)
        self.arc_radius = self.scale * math.sqrt(2)
        self.centre = deck.radius - self.arc_radius, deck.gap + self.scale * (2 - self.decay)
        # These rings lie DZ/pi deep, not DZ.
        self.ring_circle = self.arc_radius - deck.ring_depth / PI

    def arc_row(self, angle: float) -> Row:
        rings = _on_circle(self.centre, self.ring_circle, angle)
        return *_on_circle(self.centre, self.arc_radius, angle), *rings

    def tail_row(self, angle: float, last_r: float) -> Row:
        r = last_r - (self.deck.row_step + 0.6 + 0.2 * self.tail_rows) / 2
        z = self.deck.gap + self.scale * self.decay * (_power_of_e(r / self.scale) - 1)
        # The rings keep to their circle for a while after the contour has left the arc.
        if angle < PI:
            return r, z, *_on_circle(self.centre, self.ring_circle, angle)
        return _rings_above(r, z, self.deck)


class Bruce(Profile):
    """A flat, a quarter sinusoid and an arc, the last two in axes tilted by 45 degrees."""

    name = "bruce"
    tilt = 45 * PI / 180
    arc_end = PI - tilt

    def __init__(self, deck: Deck) -> None:
        super().__init__(deck)
        cosine, tangent = cos(self.tilt), tan(self.tilt)
        span = deck.thickness * PI * cosine / (tangent * (PI * cosine + 2))
        self.arc_radius = 2 * span * tangent / (PI * cosine)
        self.sinusoid_length = span / cosine
        self.flat_radius = deck.radius - span - self.arc_radius
        self.along = math.nan

    @property
    def check_arc_end(self) -> float:
        # A slip of the original, which shows only with a fractional ANN.
        return PI

    def arc_row(self, angle: float) -> Row:
        self.along, across = self._on_tilted_circle(self.arc_radius, angle)
        return *self._untilt(self.along, across), *self._arc_rings(angle)

    def tail_row(self, angle: float, last_r: float) -> Row:
        self.along -= self.deck.row_step
        if self.along < 0:
            return _rings_above(last_r - self.deck.row_step, self.deck.gap, self.deck)
        across = -self.arc_radius * sin(PI * self.along / (2 * self.sinusoid_length))
        r, z = self._untilt(self.along, across)
        # As in Rogowski. The printed runs meet angle == PI exactly, and leave the circle.
        if angle < PI:
            return r, z, *self._arc_rings(angle)
        return _rings_above(r, z, self.deck)

    def _arc_rings(self, angle: float) -> tuple[float, float]:
        return self._untilt(*self._on_tilted_circle(self.arc_radius - self.deck.ring_depth, angle))

    def _on_tilted_circle(self, radius: float, angle: float) -> tuple[float, float]:
        tilted = angle - PI / 2 + self.tilt
        return self.sinusoid_length + radius * cos(tilted), -radius * sin(tilted)

    def _untilt(self, along: float, across: float) -> tuple[float, float]:
        cosine, sine = cos(self.tilt), sin(self.tilt)
        r = self.flat_radius + along * cosine - across * sine
        return r, self.deck.gap + along * sine + across * cosine


def _on_circle(centre: tuple[float, float], radius: float, angle: float) -> tuple[float, float]:
    return centre[0] + radius * sin(angle), centre[1] + radius * cos(angle)


def _rings_above(r: float, z: float, deck: Deck) -> Row:
    return r, z, r, z + deck.ring_depth


def _power_of_e(exponent: float) -> float:
    try:
        return math.pow(E, exponent)
    except OverflowError:
        return math.inf
