"""Turn each body of a case into a closed, anticlockwise loop of curves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from equipot.arrays import Booleans
from equipot.electrodes.case import Arc, Body, Case, Conductor
from equipot.electrodes.curves import ROUNDING, Curve, Points, arc_through, line, place, stack
from equipot.electrodes.proximity import windings
from equipot.errors import InputError, about

MAX_CURVES = 1000
_SMALLEST = 1e-30


@dataclass(frozen=True, eq=False)
class Outline:
    """A body's curves. Unless it is a thin sheet they form a loop with the body on their left."""

    label: str
    curves: list[Curve]
    is_sheet: bool
    notes: tuple[str, ...] = ()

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
            curves, notes = _drawn(body, case.unit)
            is_sheet = isinstance(body, Conductor) and body.thin
            loop = curves if is_sheet else _anticlockwise(_closed(curves))
            outlines.append(Outline(label, loop, is_sheet, tuple(f"{label}: {n}" for n in notes)))
            _check_count(sum(len(outline.curves) for outline in outlines))
    return outlines


def _drawn(body: Body, unit: str) -> tuple[list[Curve], list[str]]:
    notes: list[str] = []
    if shape := body.named_shape():
        curves = shape.curves
    elif isinstance(body.outline, Path):
        raise InputError("outlines from files are not read yet.")
    else:
        curves = _joined(body.outline or ())
    if not curves:
        raise InputError("its outline has no length. Give points that differ.")
    for curve in curves:
        if curve.length < max(1e4 * ROUNDING * abs(curve.start), _SMALLEST):
            raise InputError(
                f"the piece at {place(curve.start)} is only {curve.length:.3g} long, too little "
                "to compute with at that place. Check the dimensions and the unit."
            )
    return curves, notes


def _joined(steps: Sequence[tuple[float, float] | Arc]) -> list[Curve]:
    _check_count(len(steps))
    ends = [complex(*(step.to if isinstance(step, Arc) else step)) for step in steps]
    curves: list[Curve] = []
    here = ends[0]
    for step, end in zip(steps[1:], ends[1:], strict=True):
        repeats = abs(end - here) <= 64 * ROUNDING * abs(here)
        if isinstance(step, Arc):
            curves += arc_through(here, complex(*step.via), here if repeats else end)
        elif not repeats:
            curves.append(line(here, end))
        here = here if repeats else end
    return curves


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
