"""Assemble and solve the Galerkin system of one mesh, and evaluate the potential that it gives."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numba
import numpy as np
from scipy.linalg import LinAlgError

from equipot.arrays import Floats, Integers
from equipot.errors import InputError
from equipot.grounding.cholesky import solve_in_place
from equipot.grounding.elements import Elements
from equipot.grounding.influence import (
    PLACE_BITS,
    GreenTable,
    Sources,
    fill_matrix,
    fill_potentials,
)
from equipot.grounding.layers import Layers
from equipot.grounding.pairs import MOMENTS, NODES

_NO_TABLE = GreenTable(np.empty((0, 4)), np.empty(0, dtype=np.int64))
_PIECE_NODES = (1 - np.cos(np.pi * (np.arange(4) + 0.5) / 4)) / 2
_TO_CUBIC = np.linalg.inv(np.vander(_PIECE_NODES, increasing=True)).T
# What a table costs for each depth of source, counted in direct sums over the images.
_TABLE_COST = 10_000
# Pairs of points below which threads cost more than they save.
_WORTH_THREADS = 200_000


@dataclass(frozen=True)
class Leakage:
    """The solutions for one ampere into each body in turn, while the others float.

    `coefficients[b, e]` are the Legendre coefficients of the leakage of element e, in A/m.
    `stiffness[e, k]` is the potential that 1 A/m of degree k raises on its own element.
    """

    elements: Elements
    soil: Layers
    radius_share: float  # δ² is this times a₁² + a₂²
    resistances: Floats
    coefficients: Floats
    stiffness: Floats

    def on_metal(self, places: Floats) -> Floats:
        """(bodies, elements, places): the potential that the Galerkin equations average."""
        mesh = self.elements
        sources = _sources(mesh, self.soil, self.radius_share)
        points = mesh.points(places).reshape(-1, 3)
        layers = np.repeat(mesh.layers, len(places))
        terms = np.repeat(self.radius_share * mesh.radii**2, len(places))
        values = _potentials(sources, points, layers, terms, self._currents(self.coefficients))
        return values.T.reshape(-1, len(mesh), len(places))

    def in_soil(self, points: Floats) -> Floats:
        """The potential at (n, 3) points for one ampere into the first body."""
        sources = _sources(self.elements, self.soil, 1.0)
        depths = points[:, 2]
        layers = np.where(depths == 0, self.soil.surface, self.soil.layer_at(depths))
        currents = self._currents(self.coefficients[:1])
        return _potentials(sources, points, layers, np.zeros(len(points)), currents)[:, 0]

    def _currents(self, coefficients: Floats) -> Floats:
        currents = coefficients @ MOMENTS * self.elements.lengths[:, None] / 2
        return np.ascontiguousarray(currents.reshape(len(coefficients), -1))


def solve_mesh(mesh: Elements, soil: Layers, radius_share: float, uniform: bool = False) -> Leakage:
    """Solve M c = F U for every body. `uniform` leaves one function a body: Howe's method."""
    matrix, own_blocks = _assemble(mesh, _sources(mesh, soil, radius_share))
    loads = np.zeros((len(mesh), 3, mesh.bodies.max() + 1))
    loads[np.arange(len(mesh)), 0, mesh.bodies] = mesh.lengths
    loads = loads[mesh.in_use]
    if uniform:
        shapes = loads / loads.sum(axis=0) / mesh.lengths[:, None]
        halves = shapes.T @ matrix @ shapes - (shapes.T * matrix.diagonal()) @ shapes / 2
        resistances, solutions = halves + halves.T, shapes
    else:
        try:
            shapes = solve_in_place(matrix, loads)
        except LinAlgError:
            raise InputError(
                "the conductors are too thick, or too closely packed, for the thin-wire model. "
                "Check that the radii are in metres, and draw a bundle as one conductor."
            ) from None
        resistances = np.linalg.inv(loads.T @ shapes)
        solutions = shapes @ resistances
    coefficients = np.zeros((len(resistances), len(mesh), 3))
    coefficients[:, mesh.in_use] = solutions.T
    stiffness = own_blocks.diagonal(axis1=1, axis2=2) * [1, 3, 5] / mesh.lengths[:, None]
    return Leakage(mesh, soil, radius_share, resistances, coefficients, stiffness)


def _sources(mesh: Elements, soil: Layers, radius_share: float) -> Sources:
    x, y, z = np.ascontiguousarray(mesh.points(NODES).reshape(-1, 3).T)
    terms = np.repeat(radius_share * mesh.radii**2, 3)
    starts = 3 * np.searchsorted(mesh.layers, np.arange(len(soil.resistivities) + 1))
    return Sources(mesh.bars, x, y, z, terms, mesh.layers, starts, soil.images, soil.counts)


def _assemble(mesh: Elements, sources: Sources) -> tuple[Floats, Floats]:
    """The lower triangle of the matrix, and each element's full block with itself."""
    offsets = np.r_[0, np.cumsum(mesh.degrees + 1)]
    matrix, own_blocks = np.zeros((mesh.unknowns, mesh.unknowns)), np.empty((len(mesh), 3, 3))
    level = mesh.starts[:, 2] == mesh.ends[:, 2]
    depths = np.where(level, mesh.starts[:, 2], np.nan)
    points = np.column_stack([mesh.starts[:, :2], depths])
    for tests, table in _by_depth(sources, points, mesh.layers):
        _share_out(fill_matrix, tests, sources, table, offsets, matrix, own_blocks)
    return matrix, own_blocks


def _potentials(
    sources: Sources, points: Floats, layers: Integers, radius_terms: Floats, currents: Floats
) -> Floats:
    points = np.ascontiguousarray(points)
    out = np.empty((len(points), len(currents)))
    for chosen, table in _by_depth(sources, points, layers):
        _share_out(
            fill_potentials, chosen, sources, table, points, layers, radius_terms, currents, out
        )
    return out


def _by_depth(
    sources: Sources, points: Floats, layers: Integers
) -> Iterator[tuple[Integers, GreenTable]]:
    """The points of each depth that repays a table, with that table; then all the others."""
    rest = np.ones(len(points), dtype=bool)
    if len(sources.layer_starts) > 2:
        least = _TABLE_COST * len(np.unique(sources.z)) / len(sources.z)
        depths, counts = np.unique(points[:, 2], return_counts=True)
        for depth in depths[(counts > least) & np.isfinite(depths)]:
            first = np.argmax(points[:, 2] == depth)
            chosen = np.flatnonzero((points[:, 2] == depth) & (layers == layers[first]))
            rest[chosen] = False
            yield chosen, _tabulate(sources, points[chosen], layers[first])
    yield np.flatnonzero(rest), _NO_TABLE


def _tabulate(sources: Sources, points: Floats, layer: int) -> GreenTable:
    """Cubic pieces that cover every distance between the sources and points of one depth."""
    plan = np.vstack([points[:, :2], np.column_stack([sources.x, sources.y])])
    terms = sources.radius_terms
    limits = np.array([terms.min() / 2, 4 * (np.ptp(plan, axis=0) ** 2).sum() + 4 * terms.max()])
    first, last = limits.view(np.int64) >> PLACE_BITS
    edges = (np.arange(first, last + 2) << PLACE_BITS).view(np.float64)
    plan2 = edges[:-1, None] + np.diff(edges)[:, None] * _PIECE_NODES

    source_layers = np.repeat(sources.layers, 3)
    _, examples, kinds = np.unique(
        sources.z + 1j * source_layers, return_index=True, return_inverse=True
    )
    pieces = []
    for depth, own in zip(sources.z[examples], source_layers[examples], strict=True):
        weights, signs, shifts = sources.images[layer, own, : sources.image_counts[layer, own]].T
        heights = points[0, 2] - signs * depth - shifts
        pieces.append((1 / np.sqrt(plan2[..., None] + heights**2)) @ weights @ _TO_CUBIC)
    return GreenTable(np.vstack(pieces), kinds * len(plan2) - first)


def _share_out(
    fill: Callable[..., None], indices: Integers, sources: Sources, *arguments: object
) -> None:
    """Deal the indices to as many threads as numba may use."""
    threads = numba.get_num_threads() if len(indices) * len(sources.x) > _WORTH_THREADS else 1
    if threads == 1:
        fill(indices, sources, *arguments)
        return
    hands = [indices[k::threads].copy() for k in range(threads)]
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda hand: fill(hand, sources, *arguments), hands))
