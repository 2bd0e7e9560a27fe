"""Potential and field of many rings at many points: the port of COPOT, and MIGU's caller.

`rings` has shape (3, count), so that a loop over them is contiguous; `points` has (count, 3).
"""

import math

import numpy as np

from equipot.arrays import Floats
from equipot.jit import kernel, reinterpret_as_integer
from equipot.pyport.delgado.series import (
    ALL_TERMS,
    FEW_TERMS,
    Pair,
    field_series,
    potential_series,
)

Point = tuple[float, float, float]

_CENTIMETRES_PER_METRE = 100.0


@kernel(inline=True)
def _same(first: float, second: float) -> bool:
    """Equal in single precision: how 1991 decided that a point is on a ring's axis."""
    return bool(np.float32(first) == np.float32(second))


@kernel(inline=True)
def _on_axis(point: Point, ring: Point) -> bool:
    return _same(point[0], ring[0]) & _same(point[1], ring[1])


@kernel(inline=True)
def _column(array: Floats, index: int) -> Point:
    return array[0, index], array[1, index], array[2, index]


@kernel(inline=True)
def _polar(point: Point, ring: Point) -> tuple[Pair, Pair]:
    """The distances and the polar cosines of a point from a ring's centre and from its image's."""
    dx, dy = point[0] - ring[0], point[1] - ring[1]
    height, image_height = point[2] - ring[2], point[2] + ring[2]
    distance = math.sqrt(dx * dx + dy * dy + height * height)
    image_distance = math.sqrt(dx * dx + dy * dy + image_height * image_height)
    return (distance, image_distance), (height / distance, image_height / image_distance)


@kernel
def least_distance(rings: Floats, points: Floats) -> float:
    """The least distance from a ring's centre, or its image's, to a point off its axis."""
    # The bits of positive doubles sort as integers, whose minimum vectorises.
    far = reinterpret_as_integer(math.inf)
    least = np.full(1, far)
    for row in range(len(points)):
        point = _column(points.T, row)
        nearest = least[0]
        for index in range(rings.shape[1]):
            ring = _column(rings, index)
            dx, dy, dz = point[0] - ring[0], point[1] - ring[1], abs(point[2]) - abs(ring[2])
            squared = reinterpret_as_integer(dx * dx + dy * dy + dz * dz)
            nearest = min(nearest, far if _on_axis(point, ring) else squared)
        least[0] = nearest
    return math.sqrt(least.view(np.float64)[0])


@kernel(inline=True)
def _axis_potential(radius: float, height: float) -> float:
    return radius / math.sqrt(radius * radius + height * height)


@kernel
def _potential(radius: float, point: Point, ring: Point) -> float:
    if _on_axis(point, ring):
        direct = _axis_potential(radius, point[2] - ring[2])
        return direct - _axis_potential(radius, point[2] + ring[2])
    distances, cosines = _polar(point, ring)
    return potential_series(radius, distances, cosines, ALL_TERMS)


@kernel
def potential_matrix(rings: Floats, points: Floats, radius: float) -> Floats:
    """A row for each point and a column for each ring."""
    matrix = np.empty((len(points), rings.shape[1]))
    for row in range(len(points)):
        point, entries = _column(points.T, row), matrix[row]
        for index in range(len(entries)):
            ring = _column(rings, index)
            distances, cosines = _polar(point, ring)
            entry = potential_series(radius, distances, cosines, FEW_TERMS)
            entries[index] = math.nan if _on_axis(point, ring) else entry
        for index in range(len(entries)):
            if math.isnan(entries[index]):
                entries[index] = _potential(radius, point, _column(rings, index))
    return matrix


@kernel(inline=True)
def _axis_field(radius: float, height: float) -> float:
    squared = radius * radius + height * height
    return radius * height / (squared * math.sqrt(squared))


@kernel(inline=True)
def _across(radius: float, distances: Pair, cosines: Pair, offset: float, terms: int) -> float:
    """The field coefficient along x or y, given the point's offset in that direction."""
    slopes = offset / distances[0], offset / distances[1]
    cosine_slopes = -cosines[0] * slopes[0] / distances[0], -cosines[1] * slopes[1] / distances[1]
    return field_series(radius, distances, cosines, slopes, cosine_slopes, terms)


@kernel(inline=True)
def _upward(radius: float, distances: Pair, cosines: Pair, terms: int) -> float:
    cosine_slopes = (
        (1 - cosines[0] * cosines[0]) / distances[0],
        (1 - cosines[1] * cosines[1]) / distances[1],
    )
    return field_series(radius, distances, cosines, cosines, cosine_slopes, terms)


@kernel(inline=True)
def _off_axis_field(radius: float, point: Point, ring: Point, terms: int) -> Point:
    distances, cosines = _polar(point, ring)
    along_x = _across(radius, distances, cosines, point[0] - ring[0], terms)
    along_y = _across(radius, distances, cosines, point[1] - ring[1], terms)
    return (
        0.0 if _same(point[0], ring[0]) else along_x,
        0.0 if _same(point[1], ring[1]) else along_y,
        _upward(radius, distances, cosines, terms),
    )


@kernel
def _field(radius: float, point: Point, ring: Point) -> Point:
    if _on_axis(point, ring):
        direct = _axis_field(radius, point[2] - ring[2])
        return 0.0, 0.0, direct - _axis_field(radius, point[2] + ring[2])
    return _off_axis_field(radius, point, ring, ALL_TERMS)


@kernel
def sum_fields(rings: Floats, points: Floats, radius: float, charges: Floats) -> Floats:
    """The field at each point, per metre, summed in ring order."""
    fields = np.empty((len(points), 3))
    along_x, along_y, along_z = (
        np.empty(len(charges)),
        np.empty(len(charges)),
        np.empty(len(charges)),
    )
    for row in range(len(points)):
        point = _column(points.T, row)
        for index in range(len(charges)):
            each = _off_axis_field(radius, point, _column(rings, index), FEW_TERMS)
            along_x[index], along_y[index], along_z[index] = each
        ex = ey = ez = 0.0
        for index, charge in enumerate(charges):
            ring, each = _column(rings, index), (along_x[index], along_y[index], along_z[index])
            if _on_axis(point, ring) or math.isnan(each[0] + each[1] + each[2]):
                each = _field(radius, point, ring)
            ex, ey, ez = ex + each[0] * charge, ey + each[1] * charge, ez + each[2] * charge
        for axis, total in enumerate((ex, ey, ez)):
            fields[row, axis] = _CENTIMETRES_PER_METRE * total
    return fields


@kernel
def sum_potentials(matrix: Floats, charges: Floats) -> Floats:
    """The product in ring order, which BLAS would not keep."""
    potentials = np.zeros(len(matrix))
    for index, charge in enumerate(charges):
        for row in range(len(matrix)):
            potentials[row] += matrix[row, index] * charge
    return potentials
