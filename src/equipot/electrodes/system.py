"""Collocate the integral equations on one mesh and solve them.

Metal is held at its potential, and the normal flux is continuous across every other edge. The
unknown is the total charge density, free and bound, so all kernels are those of empty space.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import lapack

from equipot.arrays import Floats, Integers
from equipot.electrodes.curves import Points
from equipot.electrodes.layout import LEFT, METAL, PLANE, RIGHT, Layout
from equipot.electrodes.mesh import Mesh
from equipot.electrodes.rings import GAUSS, NODES, WEIGHTS, influence
from equipot.errors import InputError
from equipot.files.units import METRES

EPSILON_0 = 8.8541878128e-12


def _collocation_tables() -> tuple[Floats, Floats, Floats]:
    """By order: the Gauss nodes, the polynomials at them, and the inverse of that matrix."""
    nodes = np.zeros((GAUSS + 1, GAUSS))
    values, inverses = np.zeros((2, GAUSS + 1, GAUSS, GAUSS))
    for order in range(1, GAUSS + 1):
        nodes[order, :order] = legendre.leggauss(order)[0]
        values[order, :order, :order] = legendre.legvander(nodes[order, :order], order - 1)
        inverses[order, :order, :order] = np.linalg.inv(values[order, :order, :order])
    return nodes, values, inverses


_NODES, _TO_VALUES, _TO_COEFFICIENTS = _collocation_tables()


@dataclass(frozen=True, eq=False)
class Charges:
    """The solution on one mesh, in volts and the case's unit of length.

    `density` is the case's own, by unknown. `outward` is the field that points away from each
    side of each panel, as Legendre series, shape (2, panels, GAUSS, loads): load 0 is the case's,
    and the others put one volt on each group of conductors. `voltages` is the size of each load.
    `charges`, and `gross_charges` which ignore sign, are in coulombs, `capacitance` in farads.
    """

    mesh: Mesh
    density: Floats
    outward: Floats
    voltages: Floats
    potentials: Floats
    charges: Floats
    gross_charges: Floats
    capacitance: Floats


def applied_field(layout: Layout) -> float:
    """In volts per unit of the case."""
    return layout.case.applied_field * METRES[layout.case.unit]


def rows_at(
    mesh: Mesh,
    anchors: Points,
    offsets: Points,
    mixes: Floats,
    own: tuple[Integers, Floats] | None = None,
) -> Floats:
    """`rings.influence` of a mesh; `own` gives the panels and places of targets that are on it."""
    panels, places = own or (np.full(len(anchors), -1), np.zeros(len(anchors)))
    mirrored = mesh.layout.case.ground_plane
    return influence(
        mesh.series, mesh.spans, mesh.starts, mirrored, anchors, offsets, panels, places, mixes
    )


def solve_on(mesh: Mesh) -> Charges:
    layout = mesh.layout
    groups = np.array([group for group in dict.fromkeys(layout.groups) if group != PLANE], int)
    # One load for each group at one volt, and a last one for the applied field alone.
    levels = np.zeros((len(layout.groups), len(groups) + 1))
    levels[:, :-1] = np.array(layout.groups, int)[:, None] == groups
    nodes = _Nodes.of(mesh)
    densities = _densities(mesh, nodes, levels)
    outward = _outward(mesh, nodes, densities)

    left, right = layout.permittivities[mesh.edges].T[:, :, None, None]
    flux = left * outward[LEFT] + right * outward[RIGHT]
    by_panel = (_area_moments(mesh)[:, None, :] @ flux)[:, 0] * EPSILON_0 * METRES[layout.case.unit]
    belongs = np.arange(len(layout.groups))[:, None] == layout.conductors[mesh.edges]
    charges = belongs @ by_panel
    load = _load(layout, groups, charges)
    potentials = levels @ load
    greatest = np.abs(potentials).max(initial=0) + abs(applied_field(layout)) * nodes.height
    return Charges(
        mesh=mesh,
        density=densities @ load,
        outward=np.concatenate(((outward @ load)[..., None], outward[..., :-1]), axis=-1),
        voltages=np.array([greatest] + [1.0] * len(groups)),
        potentials=potentials,
        charges=charges @ load,
        gross_charges=belongs @ np.abs(by_panel @ load),
        capacitance=_capacitance(layout, groups, charges),
    )


@dataclass(frozen=True, eq=False)
class _Nodes:
    """The collocation points, one for each unknown."""

    panels: Integers
    places: Floats
    anchors: Points
    offsets: Points
    normals: Points

    @classmethod
    def of(cls, mesh: Mesh) -> "_Nodes":
        panels = np.repeat(np.arange(len(mesh.panels)), mesh.orders)
        places = _NODES[mesh.orders][mesh.used]
        anchors, offsets, tangents = mesh.trace(panels, places)
        return cls(panels, places, anchors, offsets, -1j * tangents / np.abs(tangents))

    @property
    def height(self) -> float:
        return float(np.abs((self.anchors + self.offsets).imag).max())


def _densities(mesh: Mesh, nodes: _Nodes, levels: Floats) -> Floats:
    """The Legendre coefficients of the density under each load, shape (unknowns, loads)."""
    layout = mesh.layout
    conductors = layout.conductors[mesh.edges[nodes.panels]]
    metal = conductors >= 0
    left, right = layout.permittivities[mesh.edges[nodes.panels]].T
    # Rows are scaled to the size of a charge, which keeps pivoting sound on graded panels.
    contrast = np.where(metal, 0, (right - left) / (right + left))
    scale = np.where(metal, 1, mesh.lengths[nodes.panels])
    flux = scale * contrast * nodes.normals
    mixes = np.stack((metal, flux.real, flux.imag), axis=-1)[:, None]
    matrix = rows_at(mesh, nodes.anchors, nodes.offsets, mixes, (nodes.panels, nodes.places))[:, 0]
    for panel in np.flatnonzero(layout.conductors[mesh.edges] < 0):
        block, order = slice(*mesh.starts[panel : panel + 2]), mesh.orders[panel]
        matrix[block, block] += _TO_VALUES[order, :order, :order] * (mesh.lengths[panel] / 2)

    wanted = np.zeros((mesh.unknowns, levels.shape[1]))
    wanted[metal] = levels[conductors[metal]]
    heights = (nodes.anchors + nodes.offsets).imag
    wanted[:, -1] = applied_field(layout) * np.where(metal, heights, -flux.imag)
    # LAPACK sees the transpose, and so factors it in place. Its pivots compare our columns.
    widths = np.repeat(mesh.lengths, mesh.orders)
    matrix /= widths
    factors, pivots, _ = lapack.dgetrf(matrix.T, overwrite_a=True)
    densities: Floats = lapack.dgetrs(factors, pivots, wanted, trans=1)[0] / widths[:, None]
    if not np.isfinite(densities).all():
        raise InputError(
            "the equations of this case are singular. Look for bodies that all but coincide, or "
            "that differ in size by more than about 1e12."
        )
    return densities


def _outward(mesh: Mesh, nodes: _Nodes, densities: Floats) -> Floats:
    """The field away from each side. The two add up to the density."""
    layout = mesh.layout
    density = np.zeros((len(mesh.panels), GAUSS, densities.shape[1]))
    density[mesh.used] = densities
    left, right = layout.permittivities[mesh.edges].T
    sheets = (layout.conductors[mesh.edges] >= 0) & (left != METAL) & (right != METAL)
    jump = np.where(sheets, 1, left - right)
    # Solid metal has zero permittivity here, but takes none of the field.
    solid = (left == METAL) | (right == METAL)
    shares = np.where(solid, [left != METAL, right != METAL], [-right / jump, left / jump])
    shares[:, sheets] = 0.5
    outward: Floats = shares[:, :, None, None] * density
    if sheets.any():
        on = sheets[nodes.panels]
        normals = nodes.normals[on]
        mixes = np.stack((np.zeros(len(normals)), normals.real, normals.imag), axis=-1)[:, None]
        own = nodes.panels[on], nodes.places[on]
        through = rows_at(mesh, nodes.anchors[on], nodes.offsets[on], mixes, own)[:, 0] @ densities
        through[:, -1] += applied_field(layout) * normals.imag
        values = np.zeros_like(density)
        values[mesh.used & sheets[:, None]] = through
        series = _TO_COEFFICIENTS[mesh.orders] @ values
        outward[RIGHT] += series
        outward[LEFT] -= series
    return outward


def _area_moments(mesh: Mesh) -> Floats:
    """The integral of each Legendre polynomial over each panel's surface of revolution."""
    count = len(mesh.panels)
    anchors, offsets, tangents = mesh.trace(np.arange(count).repeat(GAUSS), np.tile(NODES, count))
    rings = 2 * math.pi * (anchors + offsets).real * np.abs(tangents)
    return np.asarray((rings.reshape(count, GAUSS) * WEIGHTS) @ _TO_VALUES[GAUSS])


def _load(layout: Layout, groups: Integers, charges: Floats) -> Floats:
    """How much of each load the case has. Floating potentials follow from their charges."""
    conductors = [layout.case.conductors[group] for group in groups]
    load = np.array([conductor.potential or 0.0 for conductor in conductors] + [1.0])
    floating = [index for index, conductor in enumerate(conductors) if conductor.potential is None]
    if floating:
        rows = charges[groups[floating]]
        wanted = np.array([conductors[index].charge for index in floating])
        load[floating] = np.linalg.solve(rows[:, floating], wanted - rows @ load)
    return load


def _capacitance(layout: Layout, groups: Integers, charges: Floats) -> Floats:
    """The Maxwell matrix; NaN between conductors that both touch something, and so cannot vary."""
    matrix = np.full((len(layout.groups),) * 2, math.nan)
    alone = [index for index, group in enumerate(groups) if layout.groups.count(group) == 1]
    matrix[groups[alone], :] = charges[:, alone].T
    matrix[:, groups[alone]] = charges[:, alone]
    return matrix
