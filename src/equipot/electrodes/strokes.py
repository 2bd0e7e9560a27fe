"""An outline as its author gave it, in a case, a table or a drawing: strokes from end to end."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from equipot.arrays import Booleans, Floats
from equipot.electrodes.case import Arc
from equipot.electrodes.curves import ROUNDING, Curve, arc_through, line, place
from equipot.errors import InputError, about, unknown
from equipot.files.drawing import Drawing, Shape, describe_skipped
from equipot.files.units import METRES

MAX_STROKES = 20_000
# Ends in a drawing that are nearer than this fraction of its size are meant to join.
_DRAWING_SLACK = 1e-6


class Stroke(NamedTuple):
    """A line or, with `via`, an arc. One that is `sampled` stands for part of a smooth curve."""

    start: complex
    end: complex
    via: complex | None = None
    sampled: bool = False

    def curves(self) -> list[Curve]:
        if self.via is None:
            return [line(self.start, self.end)]
        return arc_through(self.start, self.via, self.end)


@dataclass(frozen=True)
class Sketch:
    """`rounding` is the last decimal place of the coordinates, or 0 if they are not rounded."""

    strokes: list[Stroke]
    rounding: float = 0.0
    notes: tuple[str, ...] = ()


def from_steps(steps: Sequence[tuple[float, float] | Arc], smooth: bool) -> Sketch:
    """Repeated points are passed over."""
    _check_count(len(steps))
    ends = [complex(*(step.to if isinstance(step, Arc) else step)) for step in steps]
    strokes, here = [], ends[0]
    for step, end in zip(steps[1:], ends[1:], strict=True):
        if abs(end - here) <= 64 * ROUNDING * abs(here):
            end = here
        if isinstance(step, Arc):
            strokes.append(Stroke(here, end, complex(*step.via)))
        elif end != here:
            strokes.append(Stroke(here, end, sampled=smooth))
        here = end
    return Sketch(strokes, _last_place(np.array(ends).view(float)) if smooth else 0.0)


def from_file(path: Path, unit: str, layer: str | None, smooth: bool | None) -> Sketch:
    """Lengths that state no unit of their own are in `unit`, and so are the strokes."""
    if path.suffix.lower() in (".dxf", ".dwg"):
        from equipot.files.dxf import read_dxf

        drawing = read_dxf(path)
        with about(path):
            return _from_drawing(drawing, unit, layer, smooth)
    if layer is not None:
        raise InputError(f"layer = {layer!r} needs a DXF file as the outline. Remove it.")

    from equipot.files.table import Column, read_table

    columns = Column("r", ("radius", "radial", "x")), Column("z", ("height", "axial", "y"))
    table = read_table(path, columns, unit=unit, headerless=True)
    points = np.stack((table.numbers["r"], table.numbers["z"]), axis=1)
    own_unit = table.units.get("r", METRES[unit])
    rounding = _last_place(points / own_unit) * own_unit / METRES[unit]
    steps = [(r, z) for r, z in (points / METRES[unit]).tolist()]
    return Sketch(from_steps(steps, smooth is not False).strokes, rounding, table.warnings)


def _last_place(numbers: Floats) -> float:
    """How coarsely numbers are rounded, to decimals or to significant figures; 0 if not at all."""
    numbers = numbers[np.abs(numbers) > 1e-300]
    if not len(numbers):
        return 0.0
    decades = 10 ** np.floor(np.log10(np.abs(numbers)))
    figure = _common_place(numbers / decades)
    # A round number, such as the length of a shank, says nothing of the rounding.
    telling = decades[~_are_multiples(numbers / decades, 10 * figure or 1)]
    if figure >= 1 or not len(telling):
        return _common_place(numbers)
    return max(_common_place(numbers), figure * float(np.quantile(telling, 0.75, method="higher")))


def _are_multiples(numbers: Floats, step: float) -> Booleans:
    return np.asarray(np.abs(numbers / step - (numbers / step).round()) < 1e-4)


def _common_place(numbers: Floats) -> float:
    """The greatest power of ten of which all the numbers are multiples; 0 if there is none."""
    top = int(np.log10(np.abs(numbers).max()))
    for step in 10.0 ** np.arange(top, top - 10, -1):
        if _are_multiples(numbers, step).all():
            return float(step)
    return 0.0


def _check_count(count: int) -> None:
    if count > MAX_STROKES:
        raise InputError(
            f"its outline has {count} points. Thin them out to {MAX_STROKES} or fewer."
        )


def _from_drawing(drawing: Drawing, unit: str, layer: str | None, smooth: bool | None) -> Sketch:
    shapes, left_out = _on_layer(drawing, layer)
    _check_count(sum(len(shape.pieces) for shape in shapes))
    corners = np.array([end for s in shapes for piece in s.pieces for end in piece if end])
    spread = np.ptp(corners, axis=0)
    slack = _DRAWING_SLACK * float(spread.max())
    if min(spread[1:]) > slack:
        raise InputError(
            "the outline is not flat. Draw it in the xy plane, with x as r and y as z."
        )
    upward = 1 if spread[1] >= spread[2] else 2
    scale = (drawing.metres or METRES[unit]) / METRES[unit]
    strokes = []
    for shape in shapes:
        for piece in shape.pieces:
            start, end, via = (
                point and scale * complex(point[0] * (abs(point[0]) > slack), point[upward])
                for point in piece
            )
            sampled = via is None and (not shape.exact if smooth is None else smooth)
            # A centre line, or a side along the axis, says nothing.
            if start is not None and end is not None and (via or start.real or end.real):
                strokes.append(Stroke(start, end, via, sampled))
    notes = describe_skipped(drawing.skipped + left_out) if layer is None else []
    if drawing.metres is None:
        notes.append(f"the drawing states no unit, so it is read in {unit}.")
    return Sketch(_chained(strokes, slack * scale), notes=tuple(notes))


def _on_layer(drawing: Drawing, layer: str | None) -> tuple[list[Shape], Counter[str]]:
    """The curves of a layer, or all visible ones; and what of the latter is left out."""
    shapes = list(drawing.exploded())
    layers = {shape.layer.casefold(): shape.layer for shape in shapes if shape.pieces}
    if not layers:
        raise InputError("it holds no lines, arcs or polylines. Draw the outline in model space.")
    if layer is not None and layer.casefold() not in layers:
        raise unknown("layer", layer, layers.values())
    if layer is not None:
        return [s for s in shapes if s.pieces and s.layer.casefold() == layer.casefold()], Counter()
    shown = [shape for shape in shapes if shape.pieces and not shape.hidden]
    if not shown:
        raise InputError("all its curves are on hidden layers. Name one with `layer`.")
    unused = (shape for shape in shapes if shape.hidden or not shape.pieces)
    return shown, Counter(f"{'hidden ' * s.hidden}{s.kind} on layer {s.layer!r}" for s in unused)


def _chained(strokes: list[Stroke], slack: float) -> list[Stroke]:
    """Put strokes, drawn in any order and direction, end to end."""
    from scipy.spatial import KDTree

    if not strokes:
        return []
    ends = np.array([stroke[:2] for stroke in strokes], complex).ravel()
    tree = KDTree(ends.view(float).reshape(-1, 2))
    joined = ends[[np.min(near) for near in tree.query_ball_point(tree.data, slack)]].reshape(-1, 2)
    leaving: dict[complex, list[Stroke]] = {}

    def add(stroke: Stroke) -> None:
        for way in (stroke, stroke._replace(start=stroke.end, end=stroke.start)):
            known = leaving.setdefault(way.start, [])
            if not any(
                w.end == way.end and abs((w.via or 0) - (way.via or 0)) <= slack for w in known
            ):
                known.append(way)

    for stroke, (start, end) in zip(strokes, joined.tolist(), strict=True):
        if start != end:
            add(stroke._replace(start=start, end=end))
    # The two skins of a hollow body are joined along the axis.
    axial = sorted((p.imag for p in leaving if p.real == 0 and len(leaving[p]) == 1), reverse=True)
    for high, low in list(pairwise(axial[:-1]))[::2]:
        add(Stroke(1j * high, 1j * low))
    return _walked(leaving)


def _walked(leaving: dict[complex, list[Stroke]]) -> list[Stroke]:
    remedy = "Put one body's outline alone on a layer, and name that with `layer`."
    for point, ways in leaving.items():
        if len(ways) > 2:
            raise InputError(f"the lines branch at {place(point)}. {remedy}")
    loose = [point for point, ways in leaving.items() if len(ways) == 1]
    if len(loose) > 2:
        stray = next((point for point in loose if point.real and point.imag), loose[0])
        raise InputError(f"the outline has a gap at {place(stray)}. Close it. {remedy}")
    here = loose[0] if loose else next(iter(leaving))
    chain: list[Stroke] = []
    while ways := leaving.pop(here, []):
        back = chain and chain[-1]._replace(start=here, end=chain[-1].start)
        if onward := [way for way in ways if way != back]:
            chain.append(onward[0])
            here = onward[0].end
    if leaving:
        raise InputError(f"there is a second outline, at {place(next(iter(leaving)))}. {remedy}")
    return chain
