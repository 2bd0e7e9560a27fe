"""The ground on which the worst points are sought, as shapely's polygons."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from equipot.arrays import Floats
from equipot.errors import InputError
from equipot.grounding.conductors import Conductors
from equipot.grounding.network import Shapes, plan_shapes

# IEEE Std 80's reach of an arm and radius of a foot, in metres.
REACH = 1.0
FOOT_RADIUS = 0.08
# A mesh is closed even if its drawing leaves a gap of twice this.
_CLOSING = 0.05
_HAIR = 1e-6


def stated_outline(
    corners: Sequence[Sequence[float]], origin: Floats, widest: float
) -> BaseGeometry:
    local = np.array(corners) - origin[:2]
    if np.abs(local).max() > widest:
        raise InputError(
            f"area, outline: reaches over {widest / 1000:g} km from the conductors. "
            "Give both in the same coordinates."
        )
    polygon = shapely.Polygon(local)
    if not polygon.is_valid or polygon.area < _HAIR:
        raise InputError(
            "area, outline: crosses itself or encloses nothing. List the corners in order round it."
        )
    return polygon


def meshes(conductors: Conductors) -> Shapes:
    """The closed cells that the conductors make in plan."""
    shapes = plan_shapes(conductors.starts, conductors.ends)
    lines = shapes[shapely.length(shapes) > _HAIR]
    metal = shapely.union_all(shapely.buffer(lines, _CLOSING, cap_style="square"))
    holes = [shapely.Polygon(ring) for part in _polygons(metal) for ring in part.interiors]
    cells = np.array(holes, dtype=object)
    return np.asarray(shapely.buffer(cells, _CLOSING + _HAIR, join_style="mitre"), dtype=object)


def enclosed_by(cells: Shapes) -> BaseGeometry:
    parts = _polygons(shapely.union_all(cells))
    filled = shapely.union_all([shapely.Polygon(part.exterior) for part in parts])
    return filled.simplify(10 * _HAIR)


def outline_of(conductors: Conductors, cells: Shapes) -> BaseGeometry:
    """What a body's meshes enclose, and the ground straight above the rest of it.

    For a body that is mostly open this is its convex hull; for a rod or a straight wire, the
    ground within reach.
    """
    shapes = plan_shapes(conductors.starts, conductors.ends)
    enclosed = enclosed_by(cells)
    widened = enclosed.buffer(100 * _HAIR)
    shapely.prepare(widened)
    outside = shapely.difference(shapes[~shapely.covers(widened, shapes)], widened)
    if len(cells) and shapely.length(outside).sum() <= 0.51 * shapely.length(shapes).sum():
        return shapely.union_all([enclosed, *shapely.buffer(outside, 200 * _HAIR, quad_segs=2)])
    hull = shapely.GeometryCollection(list(shapes)).convex_hull
    return hull.buffer(REACH, quad_segs=64) if hull.buffer(-0.49 * REACH).is_empty else hull


def around(conductors: Conductors, distance: float) -> BaseGeometry:
    """The ground within a distance of the metal that shows at the surface."""
    exposed = conductors.take(conductors.exposed)
    downwards = (exposed.starts[:, 2] <= exposed.ends[:, 2])[:, None]
    tops = np.where(downwards, exposed.starts, exposed.ends)
    spans = np.where(downwards, exposed.ends, exposed.starts) - tops
    shown = np.minimum((exposed.radii - tops[:, 2] + _HAIR) / (spans[:, 2] + _HAIR), 1)
    shapes = plan_shapes(tops, tops + shown[:, None] * spans)
    return shapely.union_all(shapely.buffer(shapes, exposed.radii + distance, quad_segs=32))


def rings(area: BaseGeometry) -> list[Floats]:
    """The corners of each boundary of an area."""
    boundaries = shapely.get_rings(np.array(_polygons(area), dtype=object))
    return [shapely.get_coordinates(ring) for ring in boundaries]


def _polygons(area: BaseGeometry) -> list[shapely.Polygon]:
    parts = shapely.get_parts(area)
    return [part for part in parts if isinstance(part, shapely.Polygon) and not part.is_empty]
