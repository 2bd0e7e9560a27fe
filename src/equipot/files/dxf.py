"""Read the lines, polylines, arcs, circles, points and blocks of a DXF drawing's model space."""

import io
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from ezdxf import filemanagement
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Matrix44, Vec3
from ezdxf.tools.codepage import toencoding

from equipot.errors import InputError, about
from equipot.files.drawing import Drawing, Piece, Point, Shape
from equipot.files.text import PathLike, decode, marked_encoding, read_bytes

MAX_ENTITIES = 200_000
_MAX_NESTING = 32
_LARGEST = 1e15
_CHORD_ERROR = 5e-4  # of the size of a spline or an ellipse
_SURVEY_FOOT = 1200 / 3937
# By the code in $INSUNITS; the astronomical and atomic ones are left out.
_METRES = {1: 0.0254, 2: 0.3048, 3: 1609.344, 4: 1e-3, 5: 1e-2, 6: 1.0, 7: 1e3, 9: 2.54e-5}
_METRES |= {10: 0.9144, 13: 1e-6, 14: 0.1, 15: 10.0, 16: 100.0}
_METRES |= {21: _SURVEY_FOOT, 22: _SURVEY_FOOT / 12, 23: 3 * _SURVEY_FOOT}


def read_dxf(path: PathLike) -> Drawing:
    """Read a text or binary DXF file. A damaged one is refused, not repaired."""
    with about(path):
        try:
            document, states_unit = _load(path)
            walk = _Walk(document)
            shapes = tuple(walk.shapes(document.modelspace(), _Placement(Matrix44())))
        except (InputError, MemoryError):
            raise
        except Exception as error:  # ezdxf meets damage with many kinds of error
            reason = " ".join(str(error).split())[:120].rstrip(".") or "it ends too early"
            raise InputError(
                f"is not a readable DXF drawing ({reason}). Export it again as DXF."
            ) from None
    layers = {_name(layer.dxf.name) for layer in document.layers} | walk.layers
    metres = _METRES.get(document.units) if states_unit else None
    return Drawing(shapes, metres, tuple(sorted(layers)), walk.skipped)


def _load(path: PathLike) -> tuple[Document, bool]:
    """The document, and whether its unit is its own: ezdxf makes up a header that is missing."""
    data = read_bytes(path)
    if re.match(rb"AC10\d\d", data):
        raise InputError("is a DWG drawing. Export it as DXF.")
    if data.startswith(b"AutoCAD Binary DXF"):
        return Document.load(binary_tags_loader(data)), b"$INSUNITS" in data
    page = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", data)
    encoding = marked_encoding(data) or (toencoding(page[1].decode()) if page else None)
    # With a space after its name, ezdxf would pass over a section without a word.
    text = "\n".join(map(str.rstrip, decode(path, data, encoding).strip().split("\n")))
    if not text:
        raise InputError("is empty. Export the drawing again.")
    return filemanagement.read(io.StringIO(f"{text}\n")), "$INSUNITS" in text


def _name(text: str) -> str:
    return decode_dxf_unicode(text)


@dataclass(frozen=True)
class _Placement:
    """Where the entities of a block land, and what they inherit from its reference."""

    matrix: Matrix44
    layer: str = "0"
    within: str = ""
    hidden: bool = False
    depth: int = 0


class _Walk:
    def __init__(self, document: Document) -> None:
        self.layers: set[str] = set()
        self.skipped: Counter[str] = Counter()
        self._visited = 0
        self._off = {_name(x.dxf.name).casefold() for x in document.layers if x.is_off()}
        self._frozen = {_name(x.dxf.name).casefold() for x in document.layers if x.is_frozen()}
        for layout in document.layouts:
            if not layout.is_modelspace:
                kinds = (entity.dxftype() for entity in layout)
                self.skipped.update(f"{k} in paper space" for k in kinds if k != "VIEWPORT")

    def shapes(self, entities: Iterable[Any], place: _Placement) -> Iterator[Shape]:
        for entity in entities:
            self._count(1)
            kind = entity.dxftype()
            own = _name(entity.dxf.layer) if entity.dxf.is_supported("layer") else "0"
            layer = place.layer if own == "0" else own
            self.layers.add(layer)
            hidden = (
                place.hidden or layer.casefold() in self._off or layer.casefold() in self._frozen
            )
            label = f"{kind} {entity.dxf.handle} on layer {layer!r}{place.within}"
            blank = Shape("curve", layer, label, hidden=hidden)
            if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
                self.skipped[f"invisible {kind} on layer {layer!r}"] += 1
            elif kind == "INSERT":
                yield from self._blocks(entity, blank, place)
            else:
                with about(label):
                    shape = _shape(entity, blank, place.matrix)
                if shape:
                    self._count(len(shape.pieces) // 4)
                    yield shape
                else:
                    self.skipped[f"{kind} on layer {layer!r}"] += 1

    def _blocks(self, insert: Any, blank: Shape, place: _Placement) -> Iterator[Shape]:
        name, block = _name(insert.dxf.name), insert.block()
        if block is None or block.block.is_xref or block.block.is_xref_overlay:
            self.skipped[f"external or undefined block {name!r} on layer {blank.layer!r}"] += 1
            return
        if place.depth == _MAX_NESTING:
            raise InputError(f"the block {name!r} contains itself. Explode or remove it.")
        self._count(insert.mcount - 1)
        # Freezing a layer hides its blocks whole; turning it off hides only what is on it.
        hidden = place.hidden or blank.layer.casefold() in self._frozen
        within = place.within or f" in block {name!r} (INSERT {insert.dxf.handle})"
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            matrix = copy.matrix44() @ place.matrix
            with about(blank.label):
                at = _point(place.matrix.transform(copy.ocs().to_wcs(copy.dxf.insert)))
            inner = _Placement(matrix, blank.layer, within, hidden, place.depth + 1)
            parts = tuple(self.shapes(block, inner))
            yield replace(blank, kind="block", at=at, name=name, parts=parts)

    def _count(self, entities: int) -> None:
        self._visited += entities
        if self._visited > MAX_ENTITIES:
            raise InputError(
                f"has more than {MAX_ENTITIES:,} entities, with its blocks expanded. "
                "Export only the layers that are needed."
            )


def _shape(entity: Any, blank: Shape, matrix: Matrix44) -> Shape | None:
    kind, values = entity.dxftype(), entity.dxf
    if kind == "POINT":
        return replace(blank, kind="point", at=_point(matrix.transform(values.location)))
    if kind == "LINE":
        return _curve(blank, [(values.start, values.end, None)], matrix)
    if kind in ("SPLINE", "ELLIPSE"):
        return _approximated(entity, blank, matrix)
    if kind == "POLYLINE" and entity.is_3d_polyline:
        corners = [(vertex.dxf.location, 0.0) for vertex in _drawn_vertices(entity)]
        return _curve(blank, _spans(corners, entity.is_closed), matrix)
    if kind not in ("ARC", "CIRCLE", "LWPOLYLINE", "POLYLINE"):
        return None
    # These lie in a plane of their own, which mirroring turns over.
    plane = entity.ocs()
    matrix = Matrix44.ucs(plane.ux, plane.uy, plane.uz) @ matrix
    if kind == "CIRCLE":
        circle = replace(blank, kind="circle", at=_point(matrix.transform(values.center)))
        return _curve(circle, _arcs(values.center, values.radius, 0, 360), matrix)
    if kind == "ARC":
        span = (values.end_angle - values.start_angle) % 360
        span = span or 360 * (values.end_angle != values.start_angle)
        return _curve(blank, _arcs(values.center, values.radius, values.start_angle, span), matrix)
    if kind == "LWPOLYLINE":
        corners = [(Vec3(x, y, values.elevation), b) for x, y, b in entity.get_points("xyb")]
    elif entity.is_2d_polyline:
        height = Vec3(values.elevation).z
        corners = [
            (vertex.dxf.location.replace(z=height or None), vertex.dxf.bulge)
            for vertex in _drawn_vertices(entity)
        ]
    else:
        return None
    return _curve(blank, _spans(corners, entity.is_closed), matrix)


_Span = tuple[Vec3, Vec3, Vec3 | None]


def _drawn_vertices(polyline: Any) -> list[Any]:
    """Without the control points of a smoothed polyline, which are off the curve."""
    return [v for v in polyline.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]


def _spans(corners: list[tuple[Vec3, float]], closed: bool) -> Iterator[_Span]:
    """A bulge is the height of an arc over half its chord, positive when it turns left."""
    for (start, bulge), (end, _) in pairwise(corners + corners[:1] if closed else corners):
        if start != end:
            via = start.lerp(end) + (end - start).orthogonal(ccw=False) * (bulge / 2)
            yield start, end, None if abs(bulge) < 1e-9 else via


def _arcs(centre: Vec3, radius: float, first: float, span: float) -> list[_Span]:
    """Angles are in degrees. A whole turn needs two arcs, to have distinct ends."""
    if span == 360:
        return _arcs(centre, radius, first, 180) + _arcs(centre, radius, first + 180, 180)
    start, end, via = (centre + _direction(first + span * t) * abs(radius) for t in (0, 1, 0.5))
    return [(start, end, via)]


def _direction(degrees: float) -> Vec3:
    """Exact at the quarter turns, so that an arc drawn to an axis ends on it."""
    direction = Vec3.from_deg_angle(degrees % 360)
    return direction.round() if degrees % 90 == 0 else direction


def _curve(blank: Shape, spans: Iterable[_Span], matrix: Matrix44) -> Shape | None:
    across, up = matrix.ux, matrix.uy
    stretch = abs(across.magnitude_square - up.magnitude_square) + abs(across.dot(up))
    keeps_circles = stretch <= 1e-9 * across.magnitude_square
    pieces, exact = [], True
    for start, end, via in spans:
        if via is None or keeps_circles:
            middle = None if via is None else _point(matrix.transform(via))
            pieces.append(
                Piece(_point(matrix.transform(start)), _point(matrix.transform(end)), middle)
            )
        else:
            points = Piece(_point(start), _point(end), _point(via)).chords(math.radians(5))
            pieces += _straight(matrix.transform_vertices(Vec3.generate(points)))
            exact = False
    return replace(blank, pieces=tuple(pieces), exact=exact) if pieces else None


def _approximated(entity: Any, blank: Shape, matrix: Matrix44) -> Shape | None:
    curve = entity.construction_tool()
    is_spline = entity.dxftype() == "SPLINE"
    frame = curve.control_points if is_spline else [curve.major_axis, -curve.major_axis]
    size = max(math.dist(_point(point), _point(frame[0])) for point in frame)
    if size <= 1e-9 * (frame[0] if is_spline else curve.center).magnitude:
        return None
    pieces = _straight(matrix.transform_vertices(curve.flattening(size * _CHORD_ERROR)))
    return replace(blank, pieces=tuple(pieces), exact=False) if pieces else None


def _straight(points: Iterable[Vec3]) -> list[Piece]:
    return [Piece(start, end) for start, end in pairwise(map(_point, points)) if start != end]


def _point(vector: Vec3) -> Point:
    if not all(abs(value) < _LARGEST for value in vector.xyz):
        raise InputError(f"the point {vector.xyz} is out of range. Redraw or remove the entity.")
    return vector.x + 0.0, vector.y + 0.0, vector.z + 0.0  # adding zero clears a negative zero
