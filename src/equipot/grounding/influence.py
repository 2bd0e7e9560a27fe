"""Kernels for the Galerkin matrix and for the potential at points.

At a distance an element acts as three point sources, and a row of the soil's Green's function over
all those sources vectorises. The entries of near elements are then replaced by exact integrals.
"""

import math
from typing import NamedTuple

import numpy as np

from equipot.arrays import Floats, Integers
from equipot.grounding.closed_forms import SCRATCH_SHAPE, point_integrals
from equipot.grounding.pairs import (
    FAR,
    LEGENDRE,
    MOMENTS,
    NODES,
    axial_place,
    bar_of,
    image_of,
    pair_integrals,
    point_on,
    squared_distance,
)
from equipot.jit import kernel, reinterpret_as_integer

# From the Legendre integrals of an element to the weights of its three point sources.
_TO_SOURCES = LEGENDRE * (np.arange(3)[:, None] + 0.5)
# A table has 2**3 cubic pieces to each doubling of the squared distance, so that the leading bits
# of that number name the piece and the rest are the place within it.
PLACE_BITS = 52 - 3


class Sources(NamedTuple):
    """A mesh in its soil. Point source 3e + g is Gauss point g of element e."""

    bars: Floats
    x: Floats
    y: Floats
    z: Floats
    radius_terms: Floats  # each point source's share of δ²
    layers: Integers  # of the elements
    layer_starts: Integers  # the first point source of each layer, then their number
    images: Floats
    image_counts: Integers


class GreenTable(NamedTuple):
    """The Green's function at one depth against squared distance; no pieces for no table."""

    pieces: Floats  # (n, 4) coefficients
    offsets: Integers  # for each point source, from the leading bits to the row of `pieces`


@kernel(inline=True, fastmath=True)
def _inverse_root(value: float) -> float:
    """1/√value to 1e-13. A single-precision guess and a Newton step beat a root and a division."""
    guess = np.float64(np.float32(1) / np.sqrt(np.float32(value)))
    return float(guess * (1.5 - 0.5 * value * guess * guess))


@kernel(inline=True, fastmath=True)
def _add_images(images: Floats, z: float, depths: Floats, plan2: Floats, row: Floats) -> None:
    for s in range(len(row)):
        row[s] = 0.0
    for k in range(len(images)):
        weight, sign, height = images[k, 0], images[k, 1], z - images[k, 2]
        for s in range(len(row)):
            row[s] += weight * _inverse_root(plan2[s] + (height - sign * depths[s]) ** 2)


@kernel(fastmath=True)
def _look_up(table: GreenTable, plan2: Floats, row: Floats) -> None:
    pieces, offsets = table
    for s in range(len(row)):
        bits = reinterpret_as_integer(plan2[s])
        k = np.uint64((bits >> PLACE_BITS) + offsets[s])
        t = (bits & (2**PLACE_BITS - 1)) * 2.0**-PLACE_BITS
        row[s] = pieces[k, 0] + t * (pieces[k, 1] + t * (pieces[k, 2] + t * pieces[k, 3]))


@kernel(inline=True, fastmath=True)
def _green_row(
    sources: Sources,
    table: GreenTable,
    point: tuple[float, float, float],
    layer: int,
    radius_term: float,
    plan2: Floats,
    row: Floats,
) -> None:
    """The potential at a point of a unit current at each of the first len(row) point sources."""
    x, y, z = point
    xs, ys, terms = sources.x, sources.y, sources.radius_terms
    for s in range(len(row)):
        plan2[s] = (x - xs[s]) ** 2 + (y - ys[s]) ** 2 + terms[s] + radius_term
    if len(table.pieces):
        _look_up(table, plan2, row)
        return
    for own in range(len(sources.layer_starts) - 1):
        first, last = sources.layer_starts[own], min(sources.layer_starts[own + 1], len(row))
        images = sources.images[layer, own, : sources.image_counts[layer, own]]
        _add_images(images, z, sources.z[first:last], plan2[first:last], row[first:last])


@kernel(fastmath=True)
def fill_matrix(
    tests: Integers,
    sources: Sources,
    table: GreenTable,
    offsets: Integers,
    matrix: Floats,
    own_blocks: Floats,
) -> None:
    """Fill the rows of the elements `tests` up to the diagonal, and their 3 x 3 self terms."""
    bars, layers, images, terms = sources.bars, sources.layers, sources.images, sources.radius_terms
    rows, plan2 = np.empty((3, len(terms))), np.empty(len(terms))
    work, one, block = np.empty(SCRATCH_SHAPE), np.empty((3, 3)), np.empty((3, 3))
    for t in tests:
        test, count = bar_of(bars, t), 3 * t + 3
        for g in range(3):
            point = point_on(test, NODES[g] * test[6])
            _green_row(sources, table, point, layers[t], terms[3 * t], plan2, rows[g, :count])
        for s in range(count):
            a, b, c = rows[0, s], rows[1, s], rows[2, s]
            for j in range(3):
                rows[j, s] = test[6] * (MOMENTS[j, 0] * a + MOMENTS[j, 1] * b + MOMENTS[j, 2] * c)
        for e in range(t + 1):
            source = bar_of(bars, e)
            reach = FAR * max(test[6], source[6])
            if squared_distance(test[0], test[1], test[2], source) > reach * reach:
                for j in range(3):
                    a, b, c = rows[j, 3 * e], rows[j, 3 * e + 1], rows[j, 3 * e + 2]
                    for i in range(3):
                        total = MOMENTS[i, 0] * a + MOMENTS[i, 1] * b + MOMENTS[i, 2] * c
                        block[j, i] = source[6] * total
            else:
                block.fill(0.0)
                f, s = layers[t], layers[e]
                for k in range(sources.image_counts[f, s]):
                    image = image_of(source, images[f, s, k, 1], images[f, s, k, 2])
                    pair_integrals(test, image, terms[3 * t] + terms[3 * e], work, one)
                    for j in range(3):
                        for i in range(3):
                            block[j, i] += images[f, s, k, 0] * one[j, i]
            for j in range(offsets[t + 1] - offsets[t]):
                for i in range(offsets[e + 1] - offsets[e]):
                    matrix[offsets[t] + j, offsets[e] + i] = block[j, i]
        for j in range(3):
            for i in range(3):
                own_blocks[t, j, i] = block[j, i]


@kernel(inline=True, fastmath=True)
def _correct_near(
    sources: Sources,
    point: tuple[float, float, float],
    f: int,
    radius_term: float,
    candidates: Integers,
    row: Floats,
) -> None:
    """Give the point sources of near elements the weights that make their sum exact."""
    x, y, z = point
    bars, images = sources.bars, sources.images
    for e in candidates:
        bar = bar_of(bars, e)
        half, reach2 = bar[6], (FAR * bar[6]) ** 2
        if squared_distance(x, y, z, bar) > reach2:
            continue
        s, delta2 = sources.layers[e], sources.radius_terms[3 * e] + radius_term
        a = b = c = 0.0
        for k in range(sources.image_counts[f, s]):
            weight, image = (
                images[f, s, k, 0],
                image_of(bar, images[f, s, k, 1], images[f, s, k, 2]),
            )
            along, across2 = axial_place(x, y, z, image)
            if along * along + across2 > reach2:
                a += weight / math.sqrt((along - NODES[0] * half) ** 2 + across2 + delta2)
                b += weight / math.sqrt(along * along + across2 + delta2)
                c += weight / math.sqrt((along - NODES[2] * half) ** 2 + across2 + delta2)
                continue
            exact = point_integrals((across2 + delta2) / (half * half), along / half)
            for i in range(3):
                a += weight / half * exact[i] * _TO_SOURCES[i, 0]
                b += weight / half * exact[i] * _TO_SOURCES[i, 1]
                c += weight / half * exact[i] * _TO_SOURCES[i, 2]
        row[3 * e], row[3 * e + 1], row[3 * e + 2] = a, b, c


@kernel(fastmath=True)
def fill_potentials(
    chosen: Integers,
    sources: Sources,
    table: GreenTable,
    points: Floats,
    layers: Integers,
    radius_terms: Floats,
    currents: Floats,
    out: Floats,
) -> None:
    """out[p, k] is the potential at points[p] when the point sources carry currents[k]."""
    row, plan2 = np.empty(len(sources.x)), np.empty(len(sources.x))
    # A middle point source's squared distance in plan is past this only if its element is far.
    bounds = (FAR * sources.bars[:, 6]) ** 2 * 1.001 + sources.radius_terms[1::3]
    candidates = np.empty(len(bounds), np.int64)
    for p in chosen:
        point = points[p, 0], points[p, 1], points[p, 2]
        _green_row(sources, table, point, layers[p], radius_terms[p], plan2, row)
        count = 0
        for e in range(len(bounds)):
            candidates[count] = e
            count += plan2[3 * e + 1] <= bounds[e] + radius_terms[p]
        _correct_near(sources, point, layers[p], radius_terms[p], candidates[:count], row)
        for k in range(len(currents)):
            total = 0.0
            for s in range(len(row)):
                total += row[s] * currents[k, s]
            out[p, k] = total
