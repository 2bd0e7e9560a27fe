"""Find the spaces that metal screens from every source, where the field is exactly zero.

A sharp corner there, such as on the outside of an earthed tank, is harmless.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from equipot.arrays import Booleans, Integers
from equipot.electrodes.corners import Side, Vertex
from equipot.electrodes.curves import Curve, Points, line, stack
from equipot.electrodes.layout import LEFT, METAL, RIGHT, Layout
from equipot.electrodes.proximity import windings

_OPEN_SPACE = -1


@dataclass(frozen=True, eq=False)
class Regions:
    """`live` tells whether there can be a field on each side of each edge, shape (edges, 2).

    `cavities` are the loops round closed spaces, largest first. For the open space and then each
    cavity, `screens` has a conductor whose potential fills it, or -1 if it has a field.
    """

    live: Booleans
    cavities: list[Points]
    screens: list[int]

    def screen_at(self, points: Points) -> Integers:
        screens = np.full(len(points), self.screens[0])
        if max(self.screens) >= 0:
            for loop, screen in zip(self.cavities, self.screens[1:], strict=True):
                screens[windings(loop, points) != 0] = screen
        return screens


def regions_of(layout: Layout, vertices: Sequence[Vertex]) -> Regions:
    live: Booleans = layout.permittivities != METAL
    walls = _walls(layout, vertices)
    loops = {number: _loop(layout, wall) for number, wall in enumerate(walls)}
    areas = {number: sum(curve.swept_area for curve in loop) for number, loop in loops.items()}
    # A wall that goes anticlockwise, with the space on its left, bounds a cavity.
    cavities = [n for n in loops if areas[n] > 1e-13 * sum(c.length for c in loops[n]) ** 2]
    cavities.sort(key=lambda number: -areas[number])
    region = np.full(live.shape, _OPEN_SPACE)
    for cavity in cavities:
        own = {edge for edge, _ in walls[cavity]}
        others = [index for index in range(len(layout.edges)) if index not in own]
        middles = np.array([layout.edges[index].curve.middle for index in others], complex)
        region[np.array(others, int)[windings(stack(loops[cavity]), middles) != 0]] = cavity
        for side in walls[cavity]:
            region[side] = cavity
    screens = []
    for number in (_OPEN_SPACE, *cavities):
        facing = live & (region == number)
        bodies = set(layout.conductors[facing.any(axis=1)].tolist()) - {-1}
        has_field = _has_field(layout, bodies, number == _OPEN_SPACE)
        screens.append(-1 if has_field else min(bodies, default=-1))
        live &= has_field | ~facing
    return Regions(live, [stack(loops[cavity]) for cavity in cavities], screens)


def _walls(layout: Layout, vertices: Sequence[Vertex]) -> list[list[Side]]:
    """The connected stretches of exposed metal, each in order with the space on its left."""
    following = {
        fan.walls[1]: fan.walls[0]
        for vertex in vertices
        for fan in vertex.fans
        if len(fan.walls) == 2
    }
    waiting = {
        (index, side): None
        for index, edge in enumerate(layout.edges)
        for side in (LEFT, RIGHT)
        if edge.conductor >= 0 and edge.permittivity[side] != METAL
    }
    followers = set(following.values())
    walls = []
    for first in sorted(waiting, key=lambda side: side in followers):
        wall: list[Side] = []
        side: Side | None = first
        while side is not None and side in waiting:
            del waiting[side]
            wall.append(side)
            side = following.get(side)
        if wall:
            walls.append(wall)
    return walls


def _loop(layout: Layout, wall: list[Side]) -> list[Curve]:
    """A wall, closed along the axis and the plane."""
    curves = [layout.edges[edge].curve for edge, _ in wall]
    curves = [
        c if side == LEFT else c.reversed() for c, (_, side) in zip(curves, wall, strict=True)
    ]
    first, last = curves[0].start, curves[-1].end
    if (first.real == 0) == (last.real == 0):
        return curves if first == last else [*curves, line(last, first)]
    return [*curves, line(last, 0j), line(0j, first)]


def _has_field(layout: Layout, bodies: set[int], is_open: bool) -> bool:
    """Whether a space bounded by these conductors has a field; in doubt, that it has."""
    conductors = [layout.case.conductors[body] for body in bodies]
    potentials = {conductor.potential for conductor in conductors}
    if is_open:
        return bool(layout.case.applied_field) or not potentials <= {0}
    return len(conductors) > 1 and (len(potentials) > 1 or None in potentials)
