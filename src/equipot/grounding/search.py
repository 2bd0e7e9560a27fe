"""Find the worst touch and step in an area: sample it, then climb from the best samples."""

import math
from collections.abc import Callable

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from equipot.arrays import Floats

# From (n, 2) points on the surface to a value at each.
Field = Callable[[Floats], Floats]

STRIDE = 1.0
_SAMPLES = 2500
_CLIMBERS = 24
_SMALLEST_MOVE = 5e-4
_COMPASS = np.array([[x, y] for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y], dtype=float)
# A step is (x, y) of one foot and the bearing of the other.
_BEARINGS = np.arange(8) * math.pi / 4


def highest(field: Field, area: BaseGeometry, hints: Floats) -> tuple[float, Floats]:
    """The maximum of a field over an area, and its place. `hints` are likely places."""
    seeds = _seeds(area, hints)
    return _climb(field, area, seeds, field(seeds), _COMPASS)


def steepest_step(
    potential: Field, area: BaseGeometry, hints: Floats, forbidden: BaseGeometry
) -> tuple[float, Floats]:
    """The largest step voltage with a foot in the area and none on `forbidden`; and the feet."""
    shapely.prepare(forbidden)

    def other_foot(steps: Floats) -> Floats:
        directions = np.column_stack([np.cos(steps[:, 2]), np.sin(steps[:, 2])])
        return np.asarray(steps[:, :2] + STRIDE * directions)

    def voltage(steps: Floats) -> Floats:
        others = other_foot(steps)
        feet, which = np.unique(steps[:, 0] + 1j * steps[:, 1], return_inverse=True)
        values = potential(np.vstack([np.column_stack([feet.real, feet.imag]), others]))
        allowed = ~shapely.contains_xy(forbidden, others[:, 0], others[:, 1])
        return np.asarray(np.abs(values[which] - values[len(feet) :]) * allowed)

    ground = area.difference(forbidden)
    if ground.is_empty:
        ground = forbidden.buffer(STRIDE).difference(forbidden)
    seeds = _seeds(ground, hints, _SAMPLES // 4)
    steps = np.column_stack([np.repeat(seeds, 8, axis=0), np.tile(_BEARINGS, len(seeds))])
    moves = np.vstack([np.pad(_COMPASS, [(0, 0), (0, 1)]), [[0, 0, 1], [0, 0, -1]]])
    value, step = _climb(voltage, ground, steps, voltage(steps), moves)
    return value, np.vstack([step[:2], other_foot(step[None])])


def _seeds(area: BaseGeometry, hints: Floats, samples: int = _SAMPLES) -> Floats:
    """A raster over the area, points along its boundary, and the hints."""
    left, bottom, right, top = area.bounds
    side = math.isqrt(samples)
    x, y = np.meshgrid(np.linspace(left, right, side), np.linspace(bottom, top, side))
    inside = shapely.contains_xy(area, x, y)
    boundary = area.boundary.simplify(0.02).segmentize(max(area.length / (8 * side), 0.25))
    points = [np.column_stack([x[inside], y[inside]]), shapely.get_coordinates(boundary), hints]
    return np.unique(moved_inside(np.vstack(points), area), axis=0)


def moved_inside(states: Floats, area: BaseGeometry) -> Floats:
    """Rows that begin with x and y, each moved to the nearest point of an area."""
    shapely.prepare(area)
    outside = ~shapely.intersects_xy(area, states[:, 0], states[:, 1])
    links = shapely.shortest_line(area, shapely.points(states[outside, :2]))
    moved = states.copy()
    moved[outside, :2] = shapely.get_coordinates(links)[::2]
    return moved


def _climb(
    field: Field, area: BaseGeometry, seeds: Floats, heights: Floats, moves: Floats
) -> tuple[float, Floats]:
    """Compass search from the highest seeds that lie apart, all in step, dropping the hopeless."""
    chosen: list[np.intp] = []
    open_heights = heights.copy()
    while len(chosen) < _CLIMBERS and np.isfinite(open_heights).any():
        chosen.append(best := np.argmax(open_heights))
        open_heights[np.linalg.norm(seeds[:, :2] - seeds[best, :2], axis=1) < STRIDE] = -np.inf
    states, heights = seeds[chosen], heights[chosen]
    sizes = np.full(len(chosen), 0.4)
    for _ in range(200):
        hopeful = heights >= heights.max() - sizes * abs(heights.max())
        active = np.flatnonzero(hopeful & (sizes > _SMALLEST_MOVE))
        if not len(active):
            break
        trials = states[active, None] + sizes[active, None, None] * moves
        trials = moved_inside(trials.reshape(-1, moves.shape[1]), area)
        values = field(trials).reshape(len(active), -1)
        best_moves = values.argmax(axis=1) + len(moves) * np.arange(len(active))
        better = values.max(axis=1) > heights[active] + 1e-8 * np.abs(heights[active])
        states[active[better]] = trials[best_moves[better]]
        heights[active[better]] = values.max(axis=1)[better]
        sizes[active] *= np.where(better, 1.3, 0.35)
    return float(heights.max()), states[heights.argmax()]
