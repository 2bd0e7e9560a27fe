"""Pieces of an outline in the (r, z) half plane, where a point is the complex number r + iz.

Every piece is a power series in t from 0 to 1, summed to the last bit. So lines, arcs and the
curves of the named profiles are exact, and one set of kernels serves them all.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from equipot.arrays import Floats
from equipot.errors import InputError

Points = NDArray[np.complex128]

TERMS = 24
# Curves nearer than this fraction of the shorter one's length are in contact.
CONTACT = 1e-9
ROUNDING = float(np.finfo(float).eps)

POWERS = np.arange(TERMS)
FACTORIALS = np.array([float(math.factorial(power)) for power in range(TERMS)])
_BINOMIALS = np.array([[math.comb(n, k) for n in range(TERMS)] for k in range(TERMS)], complex)
_EXCESS = np.maximum(POWERS[None, :] - POWERS[:, None], 0)
_SIGNS = ((-1.0) ** POWERS).astype(complex)
_SAMPLES = (np.linspace(0, 1, 17)[:, None] ** POWERS).astype(complex)
_CHORDS = np.diff(_SAMPLES, axis=0)


@dataclass(frozen=True, eq=False)
class Curve:
    """A piece that turns by about a right angle at most.

    `series[0]` is its expansion about the start, in t, and `series[1]` that about the end, in
    t - 1. Offsets from either end thus keep their precision however small they are.
    """

    series: Points
    start: complex
    end: complex
    length: float

    @classmethod
    def between(cls, start: complex, end: complex, terms: Points | Sequence[complex]) -> "Curve":
        """The series `terms`, with its first two adjusted so that it joins the ends exactly."""
        series = np.zeros((2, TERMS), complex)
        series[0, 2 : len(terms)] = terms[2:]
        series[0, 1] = end - start - series[0].sum()
        series[1] = _BINOMIALS @ series[0]
        series[1, 0] = 0
        length = sum(map(abs, (_CHORDS @ series[0]).tolist()))
        series[:, 0] = start, end
        return cls(series, complex(start), complex(end), length)

    def at(self, t: Floats) -> Points:
        return np.asarray(t[:, None] ** POWERS @ self.series[0])

    @cached_property
    def samples(self) -> Points:
        """17 points, evenly spaced in t."""
        return np.asarray(_SAMPLES @ self.series[0])

    @property
    def middle(self) -> complex:
        return complex(self.samples[8])

    @property
    def slack(self) -> float:
        """The distance within which a point counts as lying on this curve."""
        return CONTACT * self.length + 16 * ROUNDING * min(abs(self.start), abs(self.end))

    @property
    def swept_area(self) -> float:
        """The integral of r dz, roughly: around a loop, its area, positive anticlockwise."""
        chords: Iterable[tuple[complex, complex]] = pairwise(self.samples.tolist())
        return sum((one.real + other.real) * (other.imag - one.imag) for one, other in chords) / 2

    def leaving(self, end: int) -> tuple[complex, float]:
        """The unit tangent and the leftward curvature on leaving the start (0) or the end (1)."""
        velocity = complex(self.series[end, 1]) * (-1 if end else 1)
        curvature = 2 * (complex(self.series[end, 2]) / velocity).imag / abs(velocity)
        return velocity / abs(velocity), curvature

    def reversed(self) -> "Curve":
        return Curve(self.series[::-1] * _SIGNS, self.end, self.start, self.length)

    def part(self, low: float, high: float, start: complex, end: complex) -> "Curve":
        """The stretch from t = low to t = high, whose ends are known to be `start` and `end`."""
        if (low, high, start, end) == (0, 1, self.start, self.end):
            return self
        shifted = (_BINOMIALS * low**_EXCESS) @ self.series[0]
        return Curve.between(start, end, shifted * (high - low) ** POWERS)


def stack(curves: Sequence[Curve]) -> Points:
    """The series of some curves as one array for the kernels, shape (curves, 2, TERMS)."""
    return np.array([curve.series for curve in curves], complex).reshape(-1, 2, TERMS)


def line(start: complex, end: complex) -> Curve:
    series = np.zeros((2, TERMS), complex)
    series[0, 0], series[1, 0], series[:, 1] = start, end, end - start
    return Curve(series, complex(start), complex(end), abs(end - start))


def arc(start: complex, end: complex, sweep: float) -> list[Curve]:
    """The circular arc that turns left by `sweep` radians, less than a full turn."""
    if abs(sweep) < 1e-14:
        return [line(start, end)]
    count = max(1, math.ceil(abs(sweep) / (math.pi / 2) - 0.01))
    step = sweep / count
    first_chord = (
        (end - start) * cmath.exp(0.5j * (step - sweep)) * math.sin(step / 2) / math.sin(sweep / 2)
    )
    terms = first_chord / (2j * math.sin(step / 2)) * cmath.exp(-0.5j * step)
    series = terms * (1j * step) ** POWERS / FACTORIALS
    pieces = []
    for index in range(count):
        turn = cmath.exp(1j * step * index)
        stop = end if index == count - 1 else start + first_chord * turn
        pieces.append(Curve.between(start, stop, series * turn))
        start = stop
    return pieces


def arc_through(start: complex, via: complex, end: complex) -> list[Curve]:
    """The arc through three points; if it ends where it starts, the circle with `via` opposite."""
    if via in (start, end):
        raise InputError(f"via = {place(via)} is an end of its arc. Give a point between the ends.")
    if start == end:
        return arc(start, via, math.pi) + arc(via, end, math.pi)
    sweep = 2 * cmath.phase((end - via) / (via - start))
    if abs(sweep) > 2 * math.pi - 1e-6:
        raise InputError(
            f"via = {place(via)} is in line with the ends of its arc, and not between them. "
            "Give a point that the arc passes through."
        )
    return arc(start, end, sweep)


def place(point: complex) -> str:
    """A point as a case file has it."""
    size = abs(point)
    r, z = (0.0 if abs(x) < 1e-12 * size else x + 0.0 for x in (point.real, point.imag))
    return f"[{r:.7g}, {z:.7g}]"
