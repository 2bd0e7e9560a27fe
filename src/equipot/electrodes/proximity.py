"""Kernels for where points and curves lie relative to each other.

A `series` is one expansion of a curve (see `Curve`), and a `table` a stack of whole curves.
"""

import math

import numpy as np

from equipot.arrays import Floats, Integers
from equipot.electrodes.curves import TERMS, Points
from equipot.jit import kernel

# Crowded towards the ends, where curves that share a vertex may cross again.
_SCAN = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2


@kernel
def degree_of(series: Points) -> int:
    degree = TERMS - 1
    while degree > 1 and series[degree] == 0:
        degree -= 1
    return degree


@kernel
def trace(series: Points, degree: int, t: float) -> tuple[complex, complex]:
    """The offset from the point of expansion, and the velocity."""
    value, slope = series[degree], 0j
    for power in range(degree - 1, 0, -1):
        slope = slope * t + value
        value = value * t + series[power]
    return value * t, slope * t + value


@kernel(inline=True)
def dot(first: complex, second: complex) -> float:
    return first.real * second.real + first.imag * second.imag


@kernel
def foot(series: Points, degree: int, low: float, high: float, offset: complex, t: float) -> float:
    """The t in [low, high] nearest to a point, given as an offset from the point of expansion.

    It slides along the tangent from a first guess, which is fast for near points, the only ones
    that need it precisely.
    """
    position, velocity = trace(series, degree, t)
    for _ in range(16):
        miss = offset - position
        tried = min(max(t + dot(miss, velocity) / dot(velocity, velocity), low), high)
        if tried == t:
            break
        position, velocity = trace(series, degree, tried)
        if dot(offset - position, offset - position) >= dot(miss, miss):
            break
        t = tried
    return t


@kernel
def separation(series: Points, point: complex) -> tuple[float, complex]:
    """The t of a whole curve that is nearest to a point, and the vector from there to it."""
    degree, offset = degree_of(series), point - series[0]
    best, least = 0.0, math.inf
    for sample in range(5):
        miss = offset - trace(series, degree, sample / 4)[0]
        if dot(miss, miss) < least:
            best, least = sample / 4, dot(miss, miss)
    t = foot(series, degree, 0.0, 1.0, offset, best)
    return t, offset - trace(series, degree, t)[0]


@kernel
def nearest(table: Points, lengths: Floats, points: Points) -> tuple[Integers, Floats, Floats]:
    """For each point: the nearest curve, the t on it, and the distance."""
    curves = np.zeros(len(points), np.int64)
    where = np.zeros(len(points))
    distances = np.full(len(points), math.inf)
    for index, point in enumerate(points):
        for curve in range(len(table)):
            centre = (table[curve, 0, 0] + table[curve, 1, 0]) / 2
            if abs(point - centre) - 0.51 * lengths[curve] < distances[index]:
                t, miss = separation(table[curve, 0], point)
                if abs(miss) < distances[index]:
                    curves[index], where[index], distances[index] = curve, t, abs(miss)
    return curves, where, distances


@kernel
def windings(table: Points, points: Points) -> Integers:
    """How many times a closed loop of curves goes anticlockwise round each point."""
    angles = np.zeros(len(points))
    for curve in range(len(table)):
        series = table[curve, 0]
        degree = degree_of(series)
        top_speed = 0.0
        for power in range(1, degree + 1):
            top_speed += power * abs(series[power])
        for index, point in enumerate(points):
            t, ray = 0.0, series[0] - point
            while t < 1:
                # A step shorter than the distance to the point cannot pass round it.
                t = 1.0 if degree == 1 else t + max(0.9 * abs(ray) / top_speed, 1e-15)
                if t < 1:
                    following = series[0] - point + trace(series, degree, t)[0]
                else:
                    following = table[curve, 1, 0] - point
                turn = following * ray.conjugate()
                angles[index] += math.atan2(turn.imag, turn.real)
                ray = following
    turns = np.zeros(len(points), np.int64)
    for index in range(len(points)):
        turns[index] = round(angles[index] / (2 * math.pi))
    return turns


@kernel
def _approach(path: Points, other: Points, t: float) -> tuple[float, float]:
    """The distance from `path` at t to `other`, and a number with the sign of its growth."""
    offset, velocity = trace(path, degree_of(path), t)
    nearest_t, miss = separation(other, path[0] + offset)
    if not 0 < nearest_t < 1:
        return abs(miss), dot(miss, velocity)
    # Near a tangent contact, rounding along the curve would swamp the part across it.
    normal = 1j * trace(other, degree_of(other), nearest_t)[1]
    return abs(miss), dot(miss, normal) * dot(normal, velocity)


@kernel
def closest_approaches(
    table: Points, lengths: Floats, within: float
) -> list[tuple[int, int, float, float]]:
    """Each (curve, longer curve, t on the first, distance) where the distance has a minimum.

    Only minima between the first curve's ends and under `within` times its length are listed.
    """
    found = []
    for first in range(len(table)):
        path = table[first, 0]
        centre = (path[0] + table[first, 1, 0]) / 2
        for second in range(len(table)):
            other = table[second, 0]
            if (lengths[second], second) <= (lengths[first], first):
                continue
            if abs(separation(other, centre)[1]) > 0.6 * lengths[first]:
                continue
            falling = False
            for sample in range(len(_SCAN)):
                growth = _approach(path, other, _SCAN[sample])[1]
                if falling and growth >= 0:
                    low, high = _SCAN[sample - 1], _SCAN[sample]
                    for _ in range(50):
                        middle = (low + high) / 2
                        if _approach(path, other, middle)[1] < 0:
                            low = middle
                        else:
                            high = middle
                    distance = _approach(path, other, high)[0]
                    if distance < within * lengths[first]:
                        found.append((first, second, high, distance))
                falling = growth < 0
    return found


@kernel
def cuts(table: Points, slack: Floats, points: Points) -> list[tuple[int, float, complex]]:
    """Each (curve, t, point) where a point lies on a curve and is not one of its ends."""
    found = []
    for curve in range(len(table)):
        start, end = table[curve, 0, 0], table[curve, 1, 0]
        for point in points:
            if abs(point - (start + end) / 2) > abs(end - start):
                continue
            t, miss = separation(table[curve, 0], point)
            if abs(miss) <= slack[curve] < min(abs(point - start), abs(point - end)):
                found.append((curve, t, point))
    return found
