"""Fit smooth curves to runs of sampled points.

Joined by straight lines, the points would each be a corner with an infinite field. Real corners
and long straight sides are told from the rest by how the direction changes, and are kept.
"""

import cmath
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.interpolate import BSpline, splprep

from equipot.arrays import Booleans
from equipot.electrodes.curves import FACTORIALS, Curve, Points, place, stack
from equipot.electrodes.proximity import nearest
from equipot.electrodes.strokes import Sketch, Stroke
from equipot.errors import InputError

CORNER = math.radians(35)
# A lesser turn is a corner if it is this many times those on either side.
_ISOLATED = 5
_FEWEST_STROKES = 4
# The fit follows the points to their last decimal place, within these fractions of the size.
_CLOSEST, _LOOSEST = 1e-7, 1e-3
# Polynomials that move the start of a piece, and turn it, leaving its end as it was.
_MOVE = np.polynomial.polynomial.polymul([1, 4], [1, -4, 6, -4, 1])
_TURN = np.array([0, 1, -4, 6, -4, 1])


def smoothed(sketch: Sketch) -> tuple[list[Curve], list[str]]:
    """The curves of a sketch, and a note on what was fitted."""
    size = float(
        np.ptp(np.array([s[:2] for s in sketch.strokes]).view(float).reshape(-1, 2), 0).max()
    )
    noise = min(max(sketch.rounding, _CLOSEST * size), _LOOSEST * size)
    strokes = _straightened(_thinned(sketch.strokes, noise))
    closed = abs(strokes[0].start - strokes[-1].end) <= 1e-9 * size
    corners, free = _classify(strokes, closed, noise)
    breaks = corners[:-1] | ~free | ~np.roll(free, 1)
    if closed and breaks.any() and not breaks[0]:
        first = int(breaks.argmax())
        strokes[-1] = strokes[-1]._replace(end=strokes[0].start)
        return smoothed(replace(sketch, strokes=strokes[first:] + strokes[:first]))

    curves: list[Curve] = []
    count, miss = 0, 0.0
    for first, last in pairwise(sorted({0, *np.flatnonzero(breaks).tolist(), len(strokes)})):
        run = strokes[first:last]
        if len(run) < _FEWEST_STROKES:
            curves += [curve for stroke in run for curve in stroke.curves()]
            continue
        points = np.array([run[0].start, *(stroke.end for stroke in run)])
        fitted = _spline(points, noise)
        start = None if corners[first] else _heading(strokes, first, closed, 0)
        end = None if corners[last] else _heading(strokes, last, closed, 1)
        if closed and not breaks.any():
            start = end = fitted[0].leaving(0)[0] - fitted[-1].leaving(1)[0]
        fitted[0] = _pinned(fitted[0], run[0].start, start)
        fitted[-1] = _pinned(fitted[-1].reversed(), run[-1].end, end and -end).reversed()
        miss = max(miss, _miss(fitted, points, noise))
        curves += fitted
        count += len(points)
    note = (
        f"a smooth curve was fitted to {count} points, and passes within {miss:.1e} of them. The "
        "error estimate is for that curve; `smooth = false` joins the points by straight lines."
    )
    return curves, [note] if count else []


def _thinned(strokes: list[Stroke], noise: float) -> list[Stroke]:
    """Points hardly further apart than their rounding make a staircase; keep only some."""
    if np.median([abs(stroke.end - stroke.start) for stroke in strokes]) > 10 * noise:
        return strokes
    kept = strokes[:1]
    for stroke in strokes[1:]:
        last = kept[-1]
        is_short = abs(last.end - last.start) < 20 * noise or stroke is strokes[-1]
        if (
            is_short
            and last.sampled
            and stroke.sampled
            and abs(stroke.end - stroke.start) < 20 * noise
        ):
            kept[-1] = last._replace(end=stroke.end)
        else:
            kept.append(stroke)
    return [stroke for stroke in kept if stroke.via or stroke.start != stroke.end] or strokes


def _straightened(strokes: list[Stroke]) -> list[Stroke]:
    """Make one stroke of sampled strokes that are exactly in line."""
    merged = strokes[:1]
    for stroke in strokes[1:]:
        last = merged[-1]
        if stroke.sampled and last.sampled and abs(_turn(last, stroke)) < 1e-11:
            merged[-1] = last._replace(end=stroke.end)
        else:
            merged.append(stroke)
    return merged


def _direction(stroke: Stroke, end: int) -> complex:
    """The way that a stroke is heading at its start (0) or its end (1)."""
    if stroke.via is None:
        return (stroke.end - stroke.start) / abs(stroke.end - stroke.start)
    return -stroke.curves()[-1].leaving(1)[0] if end else stroke.curves()[0].leaving(0)[0]


def _turn(before: Stroke, after: Stroke) -> float:
    return cmath.phase(_direction(after, 0) / _direction(before, 1))


def _classify(strokes: list[Stroke], closed: bool, noise: float) -> tuple[Booleans, Booleans]:
    """Which joints, the two ends included, are corners; and which strokes are free to bend."""
    lengths = np.array([abs(stroke.end - stroke.start) for stroke in strokes])
    if closed:
        outer = [_turn(strokes[-1], strokes[0])] * 2
    else:
        outer = [_mirror_turn(strokes[0], 0), _mirror_turn(strokes[-1], 1)]
    turns = np.abs([outer[0], *(_turn(*pair) for pair in pairwise(strokes)), outer[1]])
    padded = np.pad(lengths, 1, "wrap" if closed else "edge")
    doubt = np.minimum(3 * noise / np.minimum(padded[:-1], padded[1:]), CORNER)
    gentle = np.pad(np.where(turns > CORNER + doubt, 0, turns), 1, "reflect")
    beside = np.maximum(gentle[:-2], gentle[2:])
    corners = turns > np.minimum(CORNER, _ISOLATED * beside) + doubt

    # A straight side is long, and the curvature that it implies falls short of that further on.
    bends = np.pad(2 * turns * ~corners / (padded[:-1] + padded[1:]), 1, "edge")
    clear = np.pad(turns > 2 * doubt, 1, "edge")
    backward = (lengths > 3 * padded[:-2]) & (bends[1:-2] < 0.4 * bends[:-3]) & clear[:-3]
    forward = (lengths > 3 * padded[2:]) & (bends[2:-1] < 0.4 * bends[3:]) & clear[3:]
    # Where rounding hides the curvature, it must be far longer than the strokes before or after.
    nearby = np.convolve(np.pad(lengths, 4, "wrap" if closed else "edge"), np.ones(4), "valid")
    backward |= lengths > 3 * nearby[:-5]
    forward |= lengths > 3 * nearby[5:]
    straight = (backward & ~corners[:-1]) | (forward & ~corners[1:])
    return corners, np.array([stroke.sampled for stroke in strokes]) & ~straight


def _mirror_turn(stroke: Stroke, end: int) -> float:
    """The turn on to the mirror image in the axis, or in z = 0; elsewhere an end is a corner."""
    point, heading = stroke[end] or 0j, _direction(stroke, end)
    slack = 1e-9 * abs(stroke.end - stroke.start)
    if abs(point.real) <= slack:
        return 2 * math.asin(min(abs(heading.imag), 1))
    return 2 * math.asin(min(abs(heading.real), 1)) if abs(point.imag) <= slack else math.pi


def _heading(strokes: list[Stroke], joint: int, closed: bool, end: int) -> complex:
    """The direction that a fitted run must have at its start (0) or end (1), which is no corner."""
    own = strokes[joint - end]
    if not closed and joint in (0, len(strokes)):
        heading, point = _direction(own, end), own[end] or 0j
        on_axis = abs(point.real) <= abs(point.imag) + 1e-9 * abs(own.end - own.start)
        return math.copysign(1, heading.real) if on_axis else 1j * math.copysign(1, heading.imag)
    return _direction(strokes[(joint - 1 + end) % len(strokes)], 1 - end)


def _spline(points: Points, noise: float) -> list[Curve]:
    """The smoothest quintic spline within the noise, by FITPACK, in pieces that turn little."""
    chords = np.diff(points)
    turns = np.pad(np.angle(chords[1:] / chords[:-1]), 1, "edge")
    spans = np.pad(np.abs(chords[1:]) + np.abs(chords[:-1]), 1, "edge")
    sweeps = np.abs(chords) * ((turns / spans)[1:] + (turns / spans)[:-1])
    along = np.append(0, np.cumsum(np.abs(chords) / np.sinc(sweeps / (2 * math.pi))))
    scale, degree = along[-1], min(5, len(points) - 1)
    relative = (points - points[0]) / scale
    weights = np.ones(len(points))
    weights[[0, -1]] = 10
    # A rounding error has a variance of a twelfth of the last place squared, in r and in z.
    allowed = len(points) * (noise / scale) ** 2 / 6
    (knots, controls, _), _ = splprep(
        [relative.real, relative.imag], weights, along / scale, k=degree, s=allowed, full_output=1
    )[0]
    spline = BSpline(np.asarray(knots), np.transpose(controls) * scale, degree)
    swept = np.append(0, np.cumsum(np.abs(sweeps)))
    stops: list[float] = [0.0]
    for low, high in pairwise(np.unique(knots)):
        turn = np.ptp(np.interp([low, high], along / scale, swept))
        stops += np.linspace(low, high, 2 + int(turn / 1.1))[1:].tolist()
    powers = np.arange(degree + 1)
    rates = np.array([spline(stops, power) @ [1, 1j] for power in range(degree + 1)]).T
    series = rates[:-1] * np.diff(stops)[:, None] ** powers / FACTORIALS[powers]
    ends = (points[0] + rates[:, 0]).tolist()
    return [Curve.between(*pair, terms) for pair, terms in zip(pairwise(ends), series, strict=True)]


def _miss(fitted: list[Curve], points: Points, noise: float) -> float:
    """How far the fit passes from the points. One that swings out between them is refused."""
    table, lengths = stack(fitted), np.array([curve.length for curve in fitted])
    middles = (points[1:] + points[:-1]) / 2
    swing = nearest(table, lengths, middles)[2] - 0.12 * np.abs(np.diff(points)) - 10 * noise
    if swing.max() > 0:
        raise InputError(
            f"no smooth curve follows the points near {place(middles[swing.argmax()])}. Space "
            "them more evenly, or join them by straight lines with `smooth = false`."
        )
    return float(nearest(table, lengths, points)[2].max())


def _pinned(curve: Curve, start: complex, heading: complex | None) -> Curve:
    """A piece bent a little, so that it starts exactly at a point and in a direction."""
    terms = curve.series[0].copy()
    terms[: len(_MOVE)] += (start - curve.start) * _MOVE
    if heading is not None:
        terms[: len(_TURN)] += (heading * abs(terms[1] / heading) - terms[1]) * _TURN
    return Curve.between(start, curve.end, terms)
