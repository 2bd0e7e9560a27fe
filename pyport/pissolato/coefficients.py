"""Potential and field of unit charges and their images: PONTO to CAMAN, CEL1 and CEL2.

The Fortran takes one ring at a time. Here all the rings and their images go through each step
side by side, one to a vector lane; a lane whose mean has converged simply stops changing.
"""

import math

import numpy as np

from equipot.arrays import Floats
from equipot.jit import kernel
from equipot.pyport.pissolato.deck import BOTTOM, HEIGHT, KIND, RADIUS, TOP

# The means are close enough at the root of the machine precision: the error is its square.
_CLOSE = 1e-8
# Closer to the axis than this, for its distance from the charge, Er would be rounding noise.
_AXIS = 1e-8
# Lanes come in whole vectors, so that no loop ends in scalar code.
_VECTOR = 8


@kernel
def converge_means(arithmetic: Floats, geometric: Floats) -> None:
    """The loop of CEL1, in place."""
    moving = 1
    while moving:
        moving = 0
        for lane in range(len(arithmetic)):
            mean, root = arithmetic[lane], geometric[lane]
            new_mean, new_root = 0.5 * (mean + root), math.sqrt(mean * root)
            if abs(mean - root) > _CLOSE * mean:
                mean, root = new_mean, new_root
            arithmetic[lane], geometric[lane] = mean, root
            moving += abs(mean - root) > _CLOSE * mean


@kernel
def converge_weighted_means(arithmetic: Floats, geometric: Floats, a: Floats, b: Floats) -> None:
    """The loop of CEL2, in place, but for its last pass. The means are those of CEL1."""
    moving = 1
    while moving:
        moving = 0
        for lane in range(len(arithmetic)):
            mean, root, first, second = arithmetic[lane], geometric[lane], a[lane], b[lane]
            new_mean, new_root = 0.5 * (mean + root), math.sqrt(mean * root)
            new_first, new_second = 0.5 * (first + second / mean), 0.5 * (second + first * root)
            if abs(mean - root) > _CLOSE * mean:
                mean, root, first, second = new_mean, new_root, new_first, new_second
            arithmetic[lane], geometric[lane], a[lane], b[lane] = mean, root, first, second
            moving += abs(mean - root) > _CLOSE * mean


@kernel(inline=True)
def first_kind(mean: float, root: float) -> float:
    """CEL1, from converged means."""
    return math.pi / (mean + root)


@kernel(inline=True)
def second_kind(mean: float, root: float, a: float, b: float) -> float:
    """CEL2, from converged means and weights."""
    a, b, mean = 0.5 * (a + b / mean), 0.5 * (b + a * root), 0.5 * (mean + root)
    return 0.25 * math.pi * (a + b / mean) / mean


@kernel(inline=True)
def _squared(across: float, along: float) -> float:
    return across * across + along * along


@kernel(inline=True)
def _rise_plus_distance(r: float, rise: float) -> float:
    distance = math.sqrt(_squared(r, rise))
    return rise + distance if rise >= 0 else r * r / (distance - rise)


@kernel(inline=True)
def _point_potential(r: float, z: float, height: float) -> float:
    return 1 / math.sqrt(_squared(r, z - height)) - 1 / math.sqrt(_squared(r, z + height))


@kernel(inline=True)
def _point_field(r: float, z: float, height: float) -> tuple[float, float]:
    near, far = _squared(r, z - height), _squared(r, z + height)
    direct, image = 1 / (near * math.sqrt(near)), 1 / (far * math.sqrt(far))
    return r * (direct - image), (z - height) * direct - (z + height) * image


@kernel(inline=True)
def _line_potential(r: float, z: float, bottom: float, top: float, endless: bool) -> float:
    image = _rise_plus_distance(r, bottom + z)
    if endless:
        return math.log(image / _rise_plus_distance(r, bottom - z))
    # Above the segment the second form stays finite on the axis.
    if z <= top:
        ratio = _rise_plus_distance(r, top - z) / _rise_plus_distance(r, bottom - z)
    else:
        ratio = _rise_plus_distance(r, z - bottom) / _rise_plus_distance(r, z - top)
    return math.log(ratio * image / _rise_plus_distance(r, top + z)) / (top - bottom)


@kernel(inline=True)
def _line_end(r: float, z: float, end: float) -> tuple[float, float, float]:
    """r Er and Ez of an endless line that starts at `end`, and the distance to that end."""
    image, direct = math.sqrt(_squared(r, end + z)), math.sqrt(_squared(r, end - z))
    return (end + z) / image - (end - z) / direct, -1 / image - 1 / direct, direct


@kernel(inline=True)
def _line_field(
    r: float, z: float, bottom: float, top: float, endless: bool
) -> tuple[float, float]:
    moment, axial, distance = _line_end(r, z, bottom)
    if not endless:
        top_moment, top_axial, _ = _line_end(r, z, top)
        moment, axial = (moment - top_moment) / (top - bottom), (axial - top_axial) / (top - bottom)
    return moment / r if r > _AXIS * distance else 0.0, axial


@kernel
def _ring_lanes(sources: Floats) -> tuple[Floats, Floats]:
    """The radii and heights of the rings, each followed by its image; spare lanes are points."""
    rings = 0
    for source in range(len(sources)):
        rings += sources[source, KIND] > 0
    lanes = -(-2 * rings // _VECTOR) * _VECTOR
    radii, heights = np.empty(lanes), np.empty(lanes)
    for lane in range(lanes):
        radii[lane], heights[lane] = 0.0, -1.0
    lane = 0
    for source in range(len(sources)):
        if sources[source, KIND] > 0:
            radii[lane] = radii[lane + 1] = sources[source, RADIUS]
            heights[lane], heights[lane + 1] = sources[source, HEIGHT], -sources[source, HEIGHT]
            lane += 2
    return radii, heights


@kernel
def potentials(sources: Floats, endless: bool, points: Floats) -> Floats:
    """The potential of each source (a column) at each point (a row)."""
    radii, heights = _ring_lanes(sources)
    lanes = len(radii)
    means, roots, values = np.empty(lanes), np.empty(lanes), np.empty(lanes)
    result = np.empty((len(points), len(sources)))
    for point in range(len(points)):
        r, z = points[point, 0], points[point, 1]
        for lane in range(lanes):
            rise = z - heights[lane]
            far, near = _squared(r + radii[lane], rise), _squared(r - radii[lane], rise)
            means[lane], roots[lane] = 1.0, math.sqrt(near / far)
        converge_means(means, roots)
        for lane in range(lanes):
            reach = math.sqrt(_squared(r + radii[lane], z - heights[lane]))
            values[lane] = 2 * first_kind(means[lane], roots[lane]) / (math.pi * reach)

        lane = 0
        for source in range(len(sources)):
            if sources[source, KIND] > 0:
                value = values[lane] - values[lane + 1]
                lane += 2
            elif sources[source, KIND] < 0:
                value = _point_potential(r, z, sources[source, HEIGHT])
            else:
                bottom, top = sources[source, BOTTOM], sources[source, TOP]
                value = _line_potential(r, z, bottom, top, endless)
            result[point, source] = value
    return result


@kernel
def fields(sources: Floats, endless: bool, points: Floats) -> tuple[Floats, Floats]:
    """Er and Ez of each source (a column) at each point (a row)."""
    radii, heights = _ring_lanes(sources)
    lanes = len(radii)
    means, roots, a, b = np.empty(lanes), np.empty(lanes), np.empty(lanes), np.empty(lanes)
    ring_radial, ring_axial = np.empty(lanes), np.empty(lanes)
    radial, axial = np.empty((len(points), len(sources))), np.empty((len(points), len(sources)))
    for point in range(len(points)):
        r, z = points[point, 0], points[point, 1]
        for lane in range(lanes):
            rise = z - heights[lane]
            ratio = _squared(r - radii[lane], rise) / _squared(r + radii[lane], rise)
            means[lane], roots[lane], a[lane], b[lane] = 1.0, math.sqrt(ratio), 1.0, ratio
        converge_weighted_means(means, roots, a, b)
        for lane in range(lanes):
            radius, rise = radii[lane], z - heights[lane]
            reach = math.sqrt(_squared(r + radius, rise))
            weight = second_kind(means[lane], roots[lane], a[lane], b[lane])
            weight /= _squared(r - radius, rise)
            spread = (radius * radius - r * r + rise * rise) * weight
            outward = (first_kind(means[lane], roots[lane]) - spread) / (math.pi * r * reach)
            ring_radial[lane] = outward if r > _AXIS * reach else 0.0
            ring_axial[lane] = 2 * rise * weight / (math.pi * reach)

        lane = 0
        for source in range(len(sources)):
            if sources[source, KIND] > 0:
                er = ring_radial[lane] - ring_radial[lane + 1]
                ez = ring_axial[lane] - ring_axial[lane + 1]
                lane += 2
            elif sources[source, KIND] < 0:
                er, ez = _point_field(r, z, sources[source, HEIGHT])
            else:
                er, ez = _line_field(r, z, sources[source, BOTTOM], sources[source, TOP], endless)
            radial[point, source], axial[point, source] = er, ez
    return radial, axial
