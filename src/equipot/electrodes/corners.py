"""How the field behaves where edges end.

At a distance s from a vertex the potential varies as s ** exponent, so the field is infinite
there if the exponent is below 1. It follows from the angles and media of the wedges that meet.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from equipot.electrodes.layout import LEFT, METAL, RIGHT, Layout

# An exponent this near to 1 is a kink of under 0.18°: rounded input, not a meant corner.
KINK = 1e-3
_HARMLESS = 4.0

Side = tuple[int, int]
Wedge = tuple[float, float]  # angle, permittivity


@dataclass(frozen=True)
class Fan:
    """The wedges round a vertex from one metal wall to the next, or all of them if there is none.

    `sides` are the (edge, LEFT or RIGHT) that face into it, and `walls` those of them on metal.
    """

    exponent: float
    sides: tuple[Side, ...]
    walls: tuple[Side, ...]


@dataclass(frozen=True, eq=False)
class Vertex:
    """`ends` are the (edge, 0 for its start or 1) here. At a `smooth` one, so is the charge."""

    point: complex
    ends: tuple[tuple[int, int], ...]
    fans: tuple[Fan, ...]
    smooth: bool

    @property
    def exponent(self) -> float:
        return min((fan.exponent for fan in self.fans), default=_HARMLESS)


@dataclass(frozen=True)
class _Ray:
    """An edge leaving a vertex; with `edge` -1, the axis or the plane. Sides go anticlockwise."""

    angle: float
    curvature: float = 0.0
    edge: int = -1
    behind: int = RIGHT
    ahead: int = LEFT
    is_metal: bool = False


def vertices_of(layout: Layout) -> list[Vertex]:
    ends: dict[complex, list[tuple[int, int]]] = {}
    for index, edge in enumerate(layout.edges):
        ends.setdefault(edge.curve.start, []).append((index, 0))
        ends.setdefault(edge.curve.end, []).append((index, 1))
    return [_vertex(layout, point, meeting) for point, meeting in ends.items()]


def _vertex(layout: Layout, point: complex, ends: list[tuple[int, int]]) -> Vertex:
    on_axis, on_plane = point.real == 0, layout.case.ground_plane and point.imag == 0
    rays = _rays(layout, ends, on_axis, on_plane)
    smooth = _is_smooth(layout, rays, on_axis, on_plane)
    if on_axis or on_plane:
        first = _Ray(0.0, is_metal=True) if on_plane else _Ray(-math.pi / 2)
        last = _Ray(math.pi / 2) if on_axis else _Ray(math.pi, is_metal=True)
        rays = [first, *rays, last]
    else:
        start = next((index for index, ray in enumerate(rays) if ray.is_metal), 0)
        turned = [_Ray(**{**vars(ray), "angle": ray.angle + 2 * math.pi}) for ray in rays]
        rays = rays[start:] + turned[: start + 1]
    fans = tuple(_fans(layout, rays, on_axis, smooth))
    # Where a round dielectric touches something on the axis, the charge is smooth too.
    level = on_axis and all(abs(ray.angle) < 1e-12 for ray in rays if ray.edge >= 0)
    level &= sum(ray.is_metal for ray in rays) < 2
    return Vertex(point, tuple(ends), fans, smooth or level)


def _rays(layout: Layout, ends: list[tuple[int, int]], on_axis: bool, on_plane: bool) -> list[_Ray]:
    # Angles are cut where no ray can lie; tangent rays are ordered by how they bend.
    cut = -0.75 * math.pi if on_axis else -0.5 * math.pi if on_plane else -1.2345
    reach = 1e-5 * min(layout.edges[edge].curve.length for edge, _ in ends)
    rays = []
    for edge, end in ends:
        tangent, curvature = layout.edges[edge].curve.leaving(end)
        angle = (cmath.phase(tangent) - cut) % (2 * math.pi) + cut
        sides = (LEFT, RIGHT) if end else (RIGHT, LEFT)
        rays.append(_Ray(angle, curvature, edge, *sides, layout.edges[edge].conductor >= 0))
    return sorted(rays, key=lambda ray: ray.angle + reach * ray.curvature)


def _is_smooth(layout: Layout, rays: list[_Ray], on_axis: bool, on_plane: bool) -> bool:
    """Whether the surface goes on with the same tangent and curvature, if only as its mirror."""
    if on_axis or on_plane:
        square = 0.0 if on_axis else math.pi / 2
        return on_axis != on_plane and len(rays) == 1 and abs(rays[0].angle - square) < 1e-12
    if len(rays) != 2 or rays[0].is_metal != rays[1].is_metal:
        return False
    one, other = rays
    length = min(layout.edges[ray.edge].curve.length for ray in rays)
    bend = abs(one.curvature + other.curvature) * length
    return abs(other.angle - one.angle - math.pi) < 1e-12 and bend < 1e-9


def _fans(layout: Layout, rays: list[_Ray], on_axis: bool, smooth: bool) -> Iterator[Fan]:
    stops = [i for i, ray in enumerate(rays) if ray.is_metal or i in (0, len(rays) - 1)]
    for first, last in pairwise(stops):
        bounds = rays[first : last + 1]
        wedges: list[Wedge] = []
        sides: list[Side] = []
        for one, other in pairwise(bounds):
            facing = [s for s in ((one.edge, one.ahead), (other.edge, other.behind)) if s[0] >= 0]
            edge, side = facing[0]
            wedges.append((max(other.angle - one.angle, 0), layout.edges[edge].permittivity[side]))
            sides += facing
        if wedges[0][1] == METAL:
            continue
        if smooth:
            exponent = 1.0
        elif on_axis:
            exponent = _cone_exponent(bounds, wedges)
        else:
            exponent = _wedge_exponent(wedges) if bounds[0].is_metal else _ring_exponent(wedges)
        walls = tuple(side for side in sides if layout.edges[side[0]].conductor >= 0)
        yield Fan(exponent, tuple(sides), walls)


def _wedge_exponent(wedges: Sequence[Wedge]) -> float:
    """Between two metal walls: the least exponent whose angular wave makes half a period."""
    if len(wedges) == 1:
        return math.pi / max(wedges[0][0], math.pi / _HARMLESS)

    def phase(exponent: float) -> float:
        total = exponent * wedges[0][0]
        for (_, before), (angle, after) in pairwise(wedges):
            turns = math.pi * round(total / math.pi)
            total = turns + math.atan(after / before * math.tan(total - turns)) + exponent * angle
        return total

    low, high = 0.0, _HARMLESS
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if phase(middle) < math.pi else (low, middle)
    return high


def _ring_exponent(wedges: Sequence[Wedge]) -> float:
    """With dielectrics all round: the least exponent whose wave closes on itself, if below 1."""
    exponents = np.linspace(0, 1, 4001)[1:]
    transfer = np.broadcast_to(np.eye(2), (len(exponents), 2, 2))
    for angle, permittivity in wedges:
        cosine, sine = np.cos(exponents * angle), np.sin(exponents * angle)
        step = np.array([[cosine, sine / permittivity], [-sine * permittivity, cosine]])
        transfer = step.transpose(2, 0, 1) @ transfer
    closes = transfer[:, 0, 0] + transfer[:, 1, 1] >= 2
    return float(exponents[closes.argmax()]) if closes.any() else 1.0


def _cone_exponent(bounds: Sequence[_Ray], wedges: Sequence[Wedge]) -> float:
    """On the axis: the least eigenvalue of Legendre's equation, by linear finite elements."""
    opening = sum(angle for angle, _ in wedges)
    walled = [bounds[0].is_metal, bounds[-1].is_metal]
    if opening < 1e-3:
        return _HARMLESS
    if all(abs(ray.angle) < 5 * KINK for ray in bounds if ray.edge >= 0 or ray.is_metal):
        tilt = max(abs(ray.angle) for ray in bounds if ray.edge >= 0)
        return 1 + math.pi / 2 - opening if any(walled) else 1 - tilt / 2

    from scipy.linalg import eigh_tridiagonal

    cells = 400
    wide = [wedge for wedge in wedges if wedge[0] > 1e-6]
    widths = np.repeat([angle / cells for angle, _ in wide], cells)
    latitudes = bounds[0].angle + np.cumsum(widths) - widths / 2
    weights = np.repeat([permittivity for _, permittivity in wide], cells) * np.cos(latitudes)
    stiffness, masses = weights / widths, np.convolve(weights * widths, [0.5, 0.5])
    diagonal = np.convolve(stiffness, [1, 1]) / masses
    beside = -stiffness / np.sqrt(masses[1:] * masses[:-1])
    free = slice(int(walled[0]), -1 if walled[1] else None)
    # Without a wall the least eigenvalue is that of a constant potential.
    rank = 0 if any(walled) else 1
    (value,) = eigh_tridiagonal(diagonal[free], beside[free], True, "i", (rank, rank))
    return min(math.sqrt(max(float(value), 0) + 0.25) - 0.5, _HARMLESS)
