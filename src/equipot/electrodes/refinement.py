"""Where a mesh is too coarse, judged by the last Legendre coefficients, and how to mend it."""

import math
from dataclasses import dataclass

import numpy as np

from equipot.arrays import Floats
from equipot.electrodes.corners import KINK
from equipot.electrodes.curves import ROUNDING, Points
from equipot.electrodes.geometry import KINK_MARGIN, Geometry
from equipot.electrodes.mesh import Mesh, Panel
from equipot.electrodes.rings import GAUSS
from equipot.electrodes.system import Charges

ENRICHMENT = 3
LOWEST_ORDER, HIGHEST_ORDER = 4, GAUSS - ENRICHMENT
# A result smaller than this fraction of the largest of its kind counts as that large.
FLOOR = 1e-3
# The surface field is converged point by point beyond this fraction of an edge from a corner.
CORNER_ZONE = 0.1
_SMALLEST_SPAN = 1e-22
_IMBALANCE = 8


@dataclass(frozen=True, eq=False)
class Indicators:
    """By panel: the relative error, and how fast the coefficients `decay` from one to the next.

    `reach` is the panel's extent from its vertex over the size of that corner's zone. `scales`
    are the fields that errors are relative to, and `noise` the rounding error of a coefficient.
    """

    errors: Floats
    decay: Floats
    reach: Floats
    scales: Floats
    noise: Floats


def first_mesh(geometry: Geometry, tolerance: float) -> Mesh:
    """A panel or two for each edge, divided until none dwarfs a detail near to it."""
    layout = geometry.layout
    order = math.ceil(3 - math.log10(tolerance)) if len(layout.edges) < 40 else 0
    order = min(max(order, LOWEST_ORDER + 1), HIGHEST_ORDER)
    panels = [Panel(edge, 0.0, 1.0, order) for edge in range(len(layout.edges))]
    if order == HIGHEST_ORDER:
        panels = [half for panel in panels for half in panel.halves()]
    mesh = Mesh.of(layout, panels)
    while mesh.lengths.max() > 6 * geometry.sizes.min() and len(mesh.panels) < 2000:
        middles = mesh.points(np.arange(len(mesh.panels)), np.zeros(len(mesh.panels)))
        gaps = np.maximum(np.abs(middles[:, None] - geometry.points) - mesh.lengths[:, None] / 2, 0)
        coarse = mesh.lengths > 6 * (gaps + geometry.sizes).min(axis=1)
        if not coarse.any():
            break
        parts = (_divided(p) if c else [p] for p, c in zip(mesh.panels, coarse, strict=True))
        mesh = Mesh.of(layout, (panel for part in parts for panel in part))
    return mesh


def _divided(panel: Panel) -> list[Panel]:
    if panel.is_at_vertex and not panel.is_whole:
        return panel.graded([panel.order] * 2)
    return panel.halves()


def _weights(reach: Floats, powers: Floats) -> Floats:
    """How much of a panel's error is felt outside its corner's zone."""
    within = np.minimum(reach, 1)
    # Gauss collocation cancels most of a stray charge, which the powers alone do not allow for.
    return np.asarray(within**powers * np.maximum(within, 0.03))


class Refiner:
    """Judges and refines the meshes of one geometry.

    Towards a corner the field cannot converge point by point. Within the corner's zone an error
    therefore counts only by what it does outside, and a zone shrinks to leave out any point
    whose field is asked for.
    """

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        vertices, layout = geometry.vertices, geometry.layout
        self.exponents = np.array([vertex.exponent for vertex in vertices])
        self.smooth = np.array([vertex.smooth for vertex in vertices])
        self.zones = np.where(self.smooth, 0, CORNER_ZONE * geometry.sizes)
        # An error in a panel acts as a stray charge. On metal alone collocation cancels that
        # charge to first order, as Galerkin's method would.
        metal = [all(layout.edges[edge].conductor >= 0 for edge, _ in v.ends) for v in vertices]
        self.powers = 1 + np.array(metal) * np.minimum(self.exponents, 1)
        self.kinked = np.zeros(len(vertices), bool)
        self.kinked[geometry.vertex_of[geometry.kinked]] = True
        self.bodies = np.array([min(edge.owners) for edge in layout.edges])

    def judge(self, charges: Charges, asked: Points) -> Indicators:
        mesh = charges.mesh
        vertices = self.geometry.vertex_of[mesh.edges, mesh.ends]
        extents = np.abs(mesh.spans).max(axis=1) * mesh.layout.lengths[mesh.edges]
        reach = extents / np.maximum(self._zones_without(asked)[vertices], 1e-9 * extents)
        weights = _weights(reach, self.powers[vertices])

        sizes = np.abs(charges.outward).max(axis=0)
        panels = np.arange(len(mesh.panels))
        tails = sizes[panels, mesh.orders - 1] + sizes[panels, mesh.orders - 2]
        heads = sizes[:, :2].sum(axis=1)
        typical = heads * (extents / np.maximum(self.zones[vertices], extents))[:, None]
        scales = self._scales(mesh, typical)
        scales = np.maximum(scales, heads * weights[:, None])
        noise = ROUNDING * (10 * mesh.orders / mesh.lengths)[:, None] * charges.voltages
        middles = sizes[panels, mesh.orders // 2 - 1] + sizes[panels, mesh.orders // 2 - 2]
        fall = (middles + 1e-200) / (tails + 1e-200)
        decay = fall ** (1 / (mesh.orders - mesh.orders // 2))[:, None]
        # Coefficients a little above the expected noise are noise too if they fall but slowly.
        noise += 30 * ROUNDING * heads
        errors = np.maximum(tails - noise * np.where(decay < 3, 40, 5), 0) / scales
        # The error is in the terms left out, which are smaller where a long series falls fast.
        errors /= np.where((decay > 5) & (mesh.orders[:, None] > 8), np.minimum(decay, 8), 1)
        worst = errors.argmax(axis=1)
        errors = errors[panels, worst] * weights * (mesh.halves > _SMALLEST_SPAN)
        return Indicators(errors, decay[panels, worst], reach, scales[:, 0], noise[:, 0])

    def _scales(self, mesh: Mesh, typical: Floats) -> Floats:
        """For the case's own load, the greatest field on each panel's body.

        The other loads yield only capacitances, which are integrals and need less.
        """
        greatest = typical.max(axis=0) + 1e-300
        scales = np.tile(10 * greatest, (len(typical), 1))
        by_body = np.full(len(mesh.layout.outlines), FLOOR * greatest[0])
        np.maximum.at(by_body, self.bodies[mesh.edges], typical[:, 0])
        scales[:, 0] = by_body[self.bodies[mesh.edges]]
        return scales

    def _zones_without(self, asked: Points) -> Floats:
        if not len(asked) or self.smooth.all():
            return self.zones
        sizes = self.geometry.sizes
        apart = np.abs(self.geometry.points - asked[:, None])
        # At the very vertex the field is known to be zero or infinite, unless the exponent is 1.
        known = (np.abs(self.exponents - 1) > KINK) & ~self.kinked
        apart[(apart < 1e-13 * sizes) & known] = np.inf
        least = np.maximum(apart.min(axis=0), self.kinked * KINK_MARGIN * sizes)
        return np.asarray(np.minimum(self.zones, least))

    def refined(self, mesh: Mesh, indicators: Indicators, target: float) -> Mesh:
        panels: list[Panel] = []
        for index, panel in enumerate(mesh.panels):
            excess, decay = indicators.errors[index] / target, indicators.decay[index]
            vertex = self.geometry.vertex_of[panel.edge, mesh.ends[index]]
            wanted = panel.order + 1 + math.log(max(excess, 1)) / math.log(max(decay, 1.01))
            at_corner = panel.is_at_vertex and not panel.is_whole and not self.smooth[vertex]
            # Panels that only just pass are refined too, or they would each cost a further solve.
            if excess <= 0.5:
                panels.append(panel)
            elif wanted < HIGHEST_ORDER + 1 and decay > (4 if at_corner else 2):
                panels.append(panel._replace(order=int(wanted)))
            elif at_corner:
                panels += self._graded(panel, vertex, excess, indicators.reach[index])
            else:
                order = min(panel.order + 2 * (excess > 100), HIGHEST_ORDER)
                panels += panel._replace(order=order).halves()
        return self._balanced(Mesh.of(mesh.layout, panels))

    def _balanced(self, mesh: Mesh) -> Mesh:
        """Make the panels that meet at a vertex alike in size.

        Beside a long panel, short ones would resolve its residual as if that were an edge.
        """
        touching = np.stack((mesh.spans[:, 0] == 0, np.isin(mesh.spans[:, 1], (0, 1))), axis=1)
        vertices = self.geometry.vertex_of[mesh.edges]
        shortest = np.full(len(self.smooth), np.inf)
        np.minimum.at(shortest, vertices[touching], mesh.lengths[touching.nonzero()[0]])
        ratios = (touching * mesh.lengths[:, None] / shortest[vertices]).max(axis=1)
        if ratios.max() <= _IMBALANCE:
            return mesh
        panels: list[Panel] = []
        for panel, ratio in zip(mesh.panels, ratios, strict=True):
            if ratio <= _IMBALANCE:
                panels.append(panel)
            elif panel.is_whole:
                panels += panel.halves()
            else:
                levels = range(1 + math.ceil(math.log(ratio / _IMBALANCE, 4)))
                panels += panel.graded([max(panel.order - 2 * n, LOWEST_ORDER) for n in levels])
        return self._balanced(Mesh.of(mesh.layout, panels))

    def _graded(self, panel: Panel, vertex: int, excess: float, reach: float) -> list[Panel]:
        """As many panels towards a corner as its exponent predicts, of falling order."""
        exponent, power = self.exponents[vertex], self.powers[vertex]
        is_singular = exponent < 1 - KINK
        # Where only the curvature jumps, the field departs from smoothness as s log s.
        growth = 4.0 ** (1 - exponent) if abs(exponent - 1) > KINK else 0.25
        deepest = math.log((panel.high - panel.low) / _SMALLEST_SPAN, 4)
        orders: list[int] = []
        while excess > 0.7 and len(orders) < min(deepest, 30 if is_singular else 4):
            # A panel that ends a quarter as far from the corner gains a factor 3 for each order.
            orders.append(min(LOWEST_ORDER + int(math.log(excess + 1, 3)), HIGHEST_ORDER))
            outer, inner = _weights(np.array([reach, reach / 4]), power)
            excess *= growth * inner / outer
            reach /= 4
        return panel.graded([*orders, LOWEST_ORDER if is_singular else panel.order])

    def enriched(self, mesh: Mesh, indicators: Indicators) -> Mesh:
        """A mesh better everywhere: higher orders, and one more panel towards each corner."""
        panels: list[Panel] = []
        matters = indicators.errors > 0.003 * indicators.errors.max()
        for index, panel in enumerate(mesh.panels):
            richer = panel._replace(order=panel.order + ENRICHMENT)
            rough = not self.smooth[self.geometry.vertex_of[panel.edge, mesh.ends[index]]]
            deepen = rough and matters[index] and panel.is_at_vertex and not panel.is_whole
            panels += _divided(richer) if deepen else [richer]
        return Mesh.of(mesh.layout, panels)
