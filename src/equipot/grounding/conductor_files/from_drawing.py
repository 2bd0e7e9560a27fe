"""Conductors from a DXF drawing: curves are wires; points and small symbols are rods."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np

from equipot.arrays import Floats
from equipot.errors import InputError, about, unknown
from equipot.files.drawing import Drawing, Piece, Shape, describe_skipped
from equipot.files.dxf import read_dxf
from equipot.files.units import METRES
from equipot.grounding.conductor_files.imported import Conductor, ImportedConductors, collect
from equipot.grounding.conductor_files.settings import ConductorFile, DrawingLayer

# Results depend on the radius only through its logarithm, so it alone is ever assumed.
_ASSUMED_RADIUS = 0.005
# Chords of 5° are 0.03 % shorter than their arc. Tight bends get fewer, to stay thin wires.
_CHORD_ANGLE = math.radians(5)
_SHORTEST_CHORD = 0.1
_LEVEL = 1e-6  # metres of z that are only rounding
_PLAUSIBLE_EXTENT = (1.0, 10_000.0)
_ABOVE_GROUND = (
    'A drawing\'s z is height above the surface. If it is depth, add z = "depth" to '
    "[conductors]; to override it, give the layer a `depth` in [conductors.layers]."
)


def read_drawing(spec: ConductorFile, path: Path) -> ImportedConductors:
    drawing = read_dxf(path)
    with about(path):
        reader = _Reader(spec, drawing)
        chosen = [part for shape in drawing.shapes for part in reader.choose(shape)]
        reader.check_complete(chosen)
        conductors = [conductor for shape in chosen for conductor in reader.conductors(shape)]
        warnings = [*reader.warnings(chosen), *_doubt_the_unit(conductors)]
        return collect(path, conductors, (f"{path}: {w}" for w in warnings), _ABOVE_GROUND)


class _Reader:
    def __init__(self, spec: ConductorFile, drawing: Drawing) -> None:
        self._spec = spec
        self._metres = METRES[spec.unit] if spec.unit else drawing.metres or 1.0
        self._has_unit = bool(spec.unit or drawing.metres)
        self._scale = self._metres * np.array([1, 1, 1 if spec.z == "depth" else -1])
        self._skipped = Counter(drawing.skipped)
        self._large: Counter[str] = Counter()
        self._layers = {name.casefold(): layer for name, layer in (spec.layers or {}).items()}
        drawn = {name.casefold() for name in drawing.layers}
        for name in spec.layers or ():
            if name.casefold() not in drawn:
                raise unknown("layer", name, drawing.layers)

    def choose(self, shape: Shape) -> Iterator[Shape]:
        """The curves that are wires, and a point for each rod."""
        if shape.kind == "block":
            yield from self._choose_from_block(shape)
        elif reason := self._reason_to_skip(shape):
            self._skipped[f"{shape.label.split()[0]} on {reason} layer {shape.layer!r}"] += 1
        elif shape.kind == "circle" and self._is_symbol(shape):
            yield replace(shape, kind="point", pieces=())
        else:
            self._large.update(["circles"] * (shape.kind == "circle"))
            yield shape

    def _choose_from_block(self, block: Shape) -> Iterator[Shape]:
        parts = list(block.exploded())
        owner = next((s for s in (block, *parts) if not self._reason_to_skip(s)), None)
        if not parts:
            # A symbol of hatching or text alone is a rod only on a layer of rods.
            if owner and self._layer(owner).rod_length:
                yield replace(block, kind="point")
            else:
                self._skipped[f"block {block.name!r} without lines on layer {block.layer!r}"] += 1
        elif owner and self._is_symbol(symbol := replace(block, layer=owner.layer)):
            corners = _outline(block)
            centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
            # Some blocks are inserted at the origin, far from what they show.
            is_near = math.dist(centre, block.at) * self._metres <= self._symbol_size(symbol)
            yield replace(symbol, kind="point", at=block.at if is_near else tuple(centre), parts=())
        else:
            self._large.update(["blocks"] * bool(owner))
            for part in block.parts:
                yield from self.choose(part)

    def _reason_to_skip(self, shape: Shape) -> str:
        if self._layers:
            return "" if shape.layer.casefold() in self._layers else "the unlisted"
        return "the hidden" if shape.hidden or shape.layer.casefold() == "defpoints" else ""

    def _layer(self, shape: Shape) -> DrawingLayer:
        return self._layers.get(shape.layer.casefold(), _PLAIN_LAYER)

    def _symbol_size(self, shape: Shape) -> float:
        own = self._layer(shape).symbol_size
        return self._spec.symbol_size if own is None else own

    def _is_symbol(self, shape: Shape) -> bool:
        *plan, height = np.ptp(_outline(shape), axis=0) * self._metres
        return bool(height <= _LEVEL and max(plan) <= self._symbol_size(shape) * (1 + 1e-6))

    def _top(self, shape: Shape) -> float | None:
        """The depth that the case gives to the top of a shape; None to keep the drawing's."""
        if (own := self._layer(shape).depth) is not None:
            return own
        return self._spec.depth if self._is_flat(shape) else None

    def _is_flat(self, shape: Shape) -> bool:
        heights = [p[2] for piece in shape.pieces for p in piece if p] or [shape.at[2]]
        return max(map(abs, heights)) * self._metres <= _LEVEL

    def _rod_length(self, shape: Shape) -> float | None:
        return self._layer(shape).rod_length or self._spec.rod_length

    def _radius(self, shape: Shape) -> float | None:
        layer, spec = self._layer(shape), self._spec
        if shape.kind == "point":
            return layer.rod_radius or spec.rod_radius or layer.radius or spec.radius
        return layer.radius or spec.radius

    def check_complete(self, chosen: list[Shape]) -> None:
        """Say at once all that the case must add."""
        if not chosen:
            skipped = "".join(f" It {text}" for text in describe_skipped(self._skipped))
            raise InputError(f"has no conductor. Draw lines or arcs in model space.{skipped}")
        flat = [s for s in chosen if self._top(s) is None and self._is_flat(s)]
        rods = [s for s in chosen if s.kind == "point" and not self._rod_length(s)]
        needs = {} if self._has_unit else {'unit = "m"': "it states no unit: m, cm, mm, in or ft"}
        if flat:
            needs["depth = 0.5"] = f"{flat[0].label} is drawn at z = 0"
        if rods:
            needs["rod_length = 3.0"] = f"{rods[0].label} is a rod"
        if not needs:
            return
        if not all(map(self._radius, chosen)):
            needs[f"radius = {_ASSUMED_RADIUS}"] = "of the wires"
        lines = [f"file = {_quoted(self._spec.file)}", *(f"{k}  # {v}" for k, v in needs.items())]
        if not self._layers:
            listed = ", ".join(f"{_quoted(name)} = {{}}" for name in _layer_names(chosen))
            lines.append(f"layers = {{{listed}}}  # keep those that hold conductors")
        raise InputError(
            "the drawing does not say enough. Give `conductors` as a table, at the end of the "
            "case, with these keys and your own values (lengths in metres):\n[conductors]\n"
            + "\n".join(lines)
        )

    def conductors(self, shape: Shape) -> Iterator[Conductor]:
        if shape.kind == "point":
            head = shape.at * self._scale
            points = np.array([head, head + np.array([0, 0, self._rod_length(shape)])])
        else:
            runs = [piece.chords(self._chord_angle(piece)) for piece in shape.pieces]
            points = np.vstack([runs[0][:1], *(run[1:] for run in runs)]) * self._scale
        depths = points[:, 2]
        if (top := self._top(shape)) is not None:
            depths[:] = depths - depths.min() + top
        depths[abs(depths) <= _LEVEL] = 0.0
        radius = self._radius(shape) or _ASSUMED_RADIUS
        body = self._layer(shape).body or self._spec.body
        for start, end in pairwise(points):
            yield Conductor(start, end, radius, body, shape.label)

    def _chord_angle(self, piece: Piece) -> float:
        if piece.via is None:
            return math.pi
        rise = math.dist(piece.via, np.add(piece.start, piece.end) / 2)
        radius = math.dist(piece.start, piece.via) ** 2 / (2 * rise) if rise else math.inf
        return min(max(_CHORD_ANGLE, _SHORTEST_CHORD / (radius * self._metres)), math.pi / 2)

    def warnings(self, chosen: list[Shape]) -> Iterator[str]:
        yield from describe_skipped(self._skipped)
        names = _layer_names(chosen)
        if not self._layers and len(names) > 1:
            yield (
                f"the layers {', '.join(map(repr, names))} are all read as metal of the body "
                f"{self._spec.body!r}. To choose among them, add `layers` to [conductors]."
            )
        for name in sorted(self._layers.keys() - {name.casefold() for name in names}):
            yield f"the layer {name!r} is listed, but holds no conductor."
        if bare := [shape for shape in chosen if not self._radius(shape)]:
            yield (
                f"no radius is given for {', '.join(map(repr, _layer_names(bare)))}, so "
                f"{_ASSUMED_RADIUS} m is assumed. Write in the case: conductors = "
                f"{{file = {_quoted(self._spec.file)}, radius = ...}}."
            )
        for kind, count in self._large.items():
            yield (
                f"{kind} read as wires, not as rods: {count}. If they stand for rods, raise "
                "`symbol_size` above their width."
            )


_PLAIN_LAYER = DrawingLayer()


def _outline(shape: Shape) -> Floats:
    """Enough points of a shape to bound it."""
    parts = list(shape.exploded())
    points = [point for part in parts for piece in part.pieces for point in piece if point]
    return np.array(points + [part.at for part in parts if part.kind == "point"])


def _layer_names(shapes: list[Shape]) -> list[str]:
    return sorted({shape.layer for shape in shapes})


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _doubt_the_unit(conductors: list[Conductor]) -> Iterator[str]:
    """Templates often state a unit other than the one that people then draw in."""
    extent = np.ptp([point[:2] for c in conductors for point in (c.start, c.end)], axis=0).max()
    if extent > _LEVEL and not _PLAUSIBLE_EXTENT[0] <= extent <= _PLAUSIBLE_EXTENT[1]:
        yield f"the site is {extent:g} m across. If that is wrong, add `unit` to [conductors]."
