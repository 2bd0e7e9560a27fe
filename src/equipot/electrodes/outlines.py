"""Turn each body of a case into a closed, anticlockwise loop of curves."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from equipot.arrays import Booleans
from equipot.electrodes import strokes
from equipot.electrodes.case import Body, Case, Conductor
from equipot.electrodes.curves import ROUNDING, Curve, Points, line, place, stack
from equipot.electrodes.proximity import windings
from equipot.errors import InputError, about

MAX_CURVES = 1000
_SMALLEST = 1e-30


@dataclass(frozen=True, eq=False)
class Outline:
    """A body's curves. Unless it is a thin sheet they form a loop with the body on their left.

    Only a named shape has a `tip_radius`.
    """

    label: str
    curves: list[Curve]
    is_sheet: bool
    notes: tuple[str, ...] = ()
    tip_radius: float | None = None

    @cached_property
    def area(self) -> float:
        return sum(curve.swept_area for curve in self.curves)

    @cached_property
    def table(self) -> Points:
        return stack(self.curves)

    def contains(self, points: Points) -> Booleans:
        if self.is_sheet:
            return np.zeros(len(points), bool)
        return np.asarray(windings(self.table, points) != 0)


def outlines_of(case: Case) -> list[Outline]:
    """One outline for each of `case.bodies`."""
    outlines: list[Outline] = []
    for body, name in zip(case.bodies, case.names, strict=True):
        label = f"{type(body).__name__.lower()} {name!r}" if body.name else name
        with about(label):
            shape = body.named_shape()
            curves, notes = (shape.curves, []) if shape else _sketched(body, case.unit)
            _check_lengths(curves)
            is_sheet = isinstance(body, Conductor) and body.thin
            loop = curves if is_sheet else _anticlockwise(_closed(curves))
            labelled = tuple(f"{label}: {note}" for note in notes)
            tip_radius = shape.tip_radius if shape else None
            outlines.append(Outline(label, loop, is_sheet, labelled, tip_radius))
            _check_count(sum(len(outline.curves) for outline in outlines))
    return outlines


def _check_lengths(curves: list[Curve]) -> None:
    if not curves:
        raise InputError("its outline has no length. Give points that differ.")
    for curve in curves:
        if curve.length < max(1e4 * ROUNDING * abs(curve.start), _SMALLEST):
            raise InputError(
                f"the piece at {place(curve.start)} is only {curve.length:.3g} long, too little "
                "to compute with at that place. Check the dimensions and the unit."
            )


def _sketched(body: Body, unit: str) -> tuple[list[Curve], list[str]]:
    if isinstance(body.outline, Path):
        sketch = strokes.from_file(body.outline, unit, body.layer, body.smooth)
    else:
        sketch = strokes.from_steps(body.outline or (), bool(body.smooth))
    if any(stroke.sampled for stroke in sketch.strokes):
        from equipot.electrodes.smoothing import smoothed

        curves, notes = smoothed(sketch)
        return curves, [*sketch.notes, *notes]
    _check_count(len(sketch.strokes))
    return [curve for stroke in sketch.strokes for curve in stroke.curves()], list(sketch.notes)


def _closed(curves: list[Curve]) -> list[Curve]:
    """Close an outline along the axis, along z = 0, along both, or by a straight side."""
    first, last = curves[0].start, curves[-1].end
    slack = min(curves[0].slack, curves[-1].slack)
    if abs(last - first) <= slack:
        return curves
    on_axis = [abs(end.real) <= slack for end in (first, last)]
    if on_axis[0] == on_axis[1]:
        return [*curves, line(last, first)]
    axial, loose = (first, last) if on_axis[0] else (last, first)
    if min(axial.real, loose.real) < -slack or abs(axial.imag) + abs(loose.imag) <= slack:
        return [*curves, line(last, first)]
    if abs(loose.imag) <= slack:
        return [*curves, line(last, 0j), line(0j, first)]
    raise InputError(
        f"its outline does not close: one end is on the axis, and the other, {place(loose)}, is "
        "neither on the axis nor at z = 0. End it on one of them or at its first point; for a "
        "metal sheet with no thickness add `thin = true`."
    )


def _anticlockwise(loop: list[Curve]) -> list[Curve]:
    if sum(curve.swept_area for curve in loop) >= 0:
        return loop
    return [curve.reversed() for curve in reversed(loop)]


def _check_count(count: int) -> None:
    if count > MAX_CURVES:
        raise InputError(
            f"the outlines have over {MAX_CURVES} pieces, too many for the limit on unknowns. "
            "Use arcs, or `smooth = true`, in place of many short lines."
        )
