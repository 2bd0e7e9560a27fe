"""The potential and the field of a solved mesh at any point, in the case's unit of length.

A field is the complex number Er + i Ez.
"""

import math
from dataclasses import dataclass

import numpy as np

from equipot.arrays import Booleans, Floats, Integers
from equipot.electrodes.corners import KINK
from equipot.electrodes.curves import ROUNDING, Points
from equipot.electrodes.geometry import KINK_MARGIN, Geometry
from equipot.electrodes.layout import LEFT, METAL, RIGHT
from equipot.electrodes.peaks import Peak, live_outward, surface_values
from equipot.electrodes.proximity import nearest
from equipot.electrodes.system import Charges, applied_field, rows_at

# Within this fraction of a panel's length, rounding in the outline would show in the integrals.
_SKIN = 1e-6
# A point no deeper in metal than this fraction of the edge is meant to be on its surface.
_DEPTH = 1e-10
_CHUNK = 2**21


@dataclass(frozen=True, eq=False)
class Field:
    geometry: Geometry
    charges: Charges

    def at(self, points: Points) -> tuple[Floats, Points]:
        """Potential and field. On a surface the field is the limit from outside."""
        layout, mesh = self.geometry.layout, self.charges.mesh
        edges, where, distances = self._nearest(points)
        rounding = 16 * ROUNDING * (np.abs(points) + layout.lengths[edges])
        metal = self.metal_at(points)
        on = distances <= rounding + _DEPTH * layout.lengths[edges] * (metal >= 0)
        potentials, fields = np.zeros(len(points)), np.zeros(len(points), complex)

        holders = np.where(metal >= 0, metal, self.geometry.regions.screen_at(self._nudged(points)))
        if layout.case.ground_plane:
            holders[points.imag < 0] = -1
        buried = ~on & (holders >= 0)
        potentials[buried] = self.charges.potentials[holders[buried]]
        if on.any():
            # A point within rounding of a vertex is at it.
            at_end = np.abs(where - where.round()) * layout.lengths[edges] <= rounding
            where = np.where(on & at_end, where.round(), where)
            potentials[on], fields[on] = self.on_surface(edges[on], where[on])
        clear = ~on & ~buried
        if layout.case.ground_plane:
            clear &= points.imag >= 0
        potentials[clear], fields[clear] = self._integrate(points[clear])
        skins = _SKIN * mesh.lengths[mesh.locate(edges, where)[0]]
        near = clear & (distances < skins) & (where > 0) & (where < 1)
        if near.any():
            blend, safe = self._in_skin(points[near], edges[near], where[near], skins[near])
            fields[near] = np.where(safe, blend, fields[near])
        fields.real[(points.real == 0) & np.isfinite(fields)] = 0
        if layout.case.ground_plane:
            potentials[points.imag == 0] = 0
            fields.real[(points.imag == 0) & np.isfinite(fields)] = 0
        return potentials, fields

    def metal_at(self, points: Points) -> Integers:
        """The solid conductor that holds each point, or -1."""
        layout = self.geometry.layout
        bodies = np.full(len(points), -1)
        for body in np.flatnonzero(layout.solid):
            bodies[layout.outlines[body].contains(self._nudged(points))] = body
        return bodies

    def _nudged(self, points: Points) -> Points:
        """The axis and the plane close outlines, so points on them are tried just off them."""
        layout = self.geometry.layout
        nudge = 1e-13 * layout.lengths.min()
        nudged: Points = np.maximum(points.real, nudge) + 1j * points.imag
        if layout.case.ground_plane:
            nudged.imag[nudged.imag == 0] = nudge
        return nudged

    def dielectric_peak(self, body: int) -> Peak:
        """The greatest field on either side of a dielectric's bare faces, by zooming in."""
        mesh = self.charges.mesh
        own = np.flatnonzero(np.isin(mesh.edges, mesh.layout.edges_along(body)))
        if not len(own):
            return Peak(0.0, mesh.layout.outlines[body].curves[0].start)
        panels, places, width = own.repeat(5), np.tile(np.linspace(-1, 1, 5), len(own)), 0.5
        for _ in range(4):
            edges = mesh.edges[panels]
            where = mesh.spans[panels, 0] + mesh.ends[panels] + mesh.halves[panels] * (1 + places)
            # The normal field is greater in the medium of lower permittivity.
            sides = mesh.layout.permittivities[edges].argmin(axis=1)
            strengths = np.abs(self.on_surface(edges, where, sides)[1])
            best = strengths.argmax()
            point = complex(mesh.points(panels[[best]], places[[best]])[0])
            reach = mesh.halves[panels[best]] * width * np.linspace(-1, 1, 9)
            panels, places = mesh.locate(edges[[best] * 9], np.clip(where[best] + reach, 0, 1))
            width /= 4
        return Peak(float(strengths[best]), point)

    def on_surface(
        self, edges: Integers, where: Floats, sides: Integers | None = None
    ) -> tuple[Floats, Points]:
        """Potential and field at each t on an edge, on the given side or else the outer one."""
        geometry, mesh = self.geometry, self.charges.mesh
        at_vertex, ends = where == where.round(), where.round().astype(int)
        margins = KINK_MARGIN * geometry.kinked[edges]
        panels, places = mesh.locate(edges, np.clip(where, margins[:, 0], 1 - margins[:, 1]))
        anchors, offsets, tangents = mesh.trace(*mesh.locate(edges, where))
        tangents /= np.abs(tangents)
        outward = surface_values(live_outward(geometry, self.charges)[:, panels], places)
        sides = self._outer_sides(edges, outward) if sides is None else sides
        normals = np.where(sides == RIGHT, -1j, 1j) * tangents
        fields = outward[sides, np.arange(len(edges))] * normals

        conductors = geometry.layout.conductors[edges]
        potentials = np.append(self.charges.potentials, 0.0)[conductors]
        if (bare := conductors < 0).any():
            potentials[bare] = self._integrate(anchors[bare], offsets[bare])[0]
            fields[bare] += self._tangential(panels[bare], places[bare]) * tangents[bare]
        exponents = geometry.exponents[edges, ends, sides]
        fields[at_vertex & (exponents > 1 + KINK) & ~geometry.kinked[edges, ends]] = 0
        fields[at_vertex & geometry.singular[edges, ends]] = complex(math.inf, math.inf)
        return potentials, fields

    def _tangential(self, panels: Integers, places: Floats) -> Floats:
        """The field along a surface. It is continuous, and is extrapolated from two points beside.

        At a junction those points would lie on the other surface, so they keep a little away.
        """
        geometry, mesh = self.geometry, self.charges.mesh
        vertices = geometry.vertex_of[mesh.edges[panels], mesh.ends[panels]]
        junction = np.bincount(geometry.vertex_of.ravel())[vertices] > 2
        at_vertex = (mesh.spans[panels] == 0) & junction[:, None]
        places = np.clip(places, -1 + 0.1 * at_vertex[:, 0], 1 - 0.1 * at_vertex[:, 1])
        anchors, offsets, tangents = mesh.trace(panels, places)
        step = 2j * _SKIN * tangents
        # Stay in the half plane.
        step = np.where((anchors + offsets + 2 * step).real < 0, 1j * step.imag, step)
        once, twice = (self._integrate(anchors, offsets + n * step)[1] for n in (1, 2))
        return np.asarray(((2 * once - twice) * tangents.conjugate()).real / np.abs(tangents))

    def _outer_sides(self, edges: Integers, outward: Floats) -> Integers:
        """Out of metal; out of the innermost dielectric; on a sheet, the stronger side."""
        layout = self.geometry.layout
        outer = np.zeros(len(layout.edges), np.int64)
        for index in np.unique(edges):
            edge = layout.edges[index]
            if METAL in edge.permittivity or len(set(edge.owners.values())) > 1:
                exposed = [medium or math.inf for medium in edge.permittivity]
                outer[index] = np.argmin(exposed)
            else:
                outer[index] = RIGHT if all(edge.owners.values()) else LEFT
        sheets = (layout.conductors[edges] >= 0) & layout.permittivities[edges].all(axis=1)
        return np.where(sheets, np.abs(outward).argmax(axis=0), outer[edges])

    def _nearest(self, points: Points) -> tuple[Integers, Floats, Floats]:
        """As `proximity.nearest`. Where metal meets a dielectric, the metal wins."""
        layout = self.geometry.layout
        edges, where, distances = nearest(layout.table, layout.lengths, points)
        metal = np.flatnonzero(layout.conductors >= 0)
        if 0 < len(metal) < len(layout.edges):
            # Of the metal faces at a triple junction, that in the weakest medium has most field.
            metal = metal[np.argsort(layout.permittivities[metal].max(axis=1), kind="stable")]
            which, t, apart = nearest(layout.table[metal], layout.lengths[metal], points)
            wins = apart <= distances + 16 * ROUNDING * np.abs(points)
            edges[wins], where[wins], distances[wins] = metal[which[wins]], t[wins], apart[wins]
        return edges, where, distances

    def _in_skin(
        self, points: Points, edges: Integers, where: Floats, skins: Floats
    ) -> tuple[Points, Booleans]:
        """The field between a surface and its skin, and whether nothing else comes that near."""
        mesh = self.charges.mesh
        anchors, offsets, tangents = mesh.trace(*mesh.locate(edges, where))
        rightward = -1j * tangents / np.abs(tangents)
        heights = ((points - anchors - offsets) * rightward.conjugate()).real
        offsets = offsets + np.sign(heights) * skins * rightward
        surface = self.on_surface(edges, where, np.where(heights > 0, RIGHT, LEFT))[1]
        skin = self._integrate(anchors, offsets)[1]
        safe = self._nearest(anchors + offsets)[2] > 0.99 * skins
        if mesh.layout.case.ground_plane:
            safe &= (anchors + offsets).imag > 0
        return surface + np.abs(heights) / skins * (skin - surface), safe

    def _integrate(self, anchors: Points, offsets: Points | None = None) -> tuple[Floats, Points]:
        mesh = self.charges.mesh
        offsets = np.zeros_like(anchors) if offsets is None else offsets
        values = np.empty((len(anchors), 3))
        size = max(1, _CHUNK // mesh.unknowns)
        for first in range(0, len(anchors), size):
            chunk = slice(first, first + size)
            mixes = np.tile(np.eye(3), (len(anchors[chunk]), 1, 1))
            rows = rows_at(mesh, anchors[chunk], offsets[chunk], mixes)
            values[chunk] = rows @ self.charges.density
        applied = applied_field(mesh.layout)
        potentials = values[:, 0] - applied * (anchors + offsets).imag
        return potentials, values[:, 1] + 1j * (values[:, 2] + applied)
