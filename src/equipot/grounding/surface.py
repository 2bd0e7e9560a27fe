"""What a person meets on the ground: potentials, the worst touch and step, and their maps."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from equipot.arrays import Booleans, Floats
from equipot.grounding import outline, search
from equipot.grounding.conductors import Conductors
from equipot.grounding.galerkin import Leakage
from equipot.grounding.network import distances_to, nearest_fractions, plan_shapes

_MAP_POINTS = 40_000


@dataclass(frozen=True)
class Maps:
    """Values at the surface points (x_m[i], y_m[j]), indexed [j, i], in volts.

    `touch_v` is the main body's potential less the surface's. `step_v` is across a stride of 1 m
    centred on the point, down the slope. The masks mark the areas that were searched.
    """

    x_m: Floats
    y_m: Floats
    potential_v: Floats
    touch_v: Floats
    step_v: Floats
    in_touch_area: Booleans
    in_step_area: Booleans


@dataclass(frozen=True)
class Surface:
    """All in metres from the site's centre. `potentials` are those of the bodies, in volts."""

    leakage: Leakage
    conductors: Conductors
    potentials: Floats
    touch_area: BaseGeometry
    step_margin: float
    mesh_centres: Floats

    def potential(self, points: Floats) -> Floats:
        """At (n, 2) points on the surface or (n, 3) in the soil; inside metal, the metal's."""
        points = np.pad(points, [(0, 0), (0, 3 - points.shape[1])])
        shares = self.leakage.in_soil(points) / self.leakage.resistances[0, 0]
        # The true potential has no maximum in the soil; a computed one overshoots near metal.
        values = np.clip(shares, 0, 1) * self.potentials[0]
        metal = self.conductors if points[:, 2].any() else self._exposed
        if len(metal):
            tree = shapely.STRtree(plan_shapes(metal.starts, metal.ends))
            i, k = tree.query(shapely.points(points[:, :2]), "dwithin", metal.radii.max())
            inside = distances_to(points[i], metal.starts[k], metal.ends[k]) <= metal.radii[k]
            values[i[inside]] = self.potentials[metal.bodies[k[inside]]]
        return np.asarray(values)

    @cached_property
    def _exposed(self) -> Conductors:
        return self.conductors.take(self.conductors.exposed)

    @cached_property
    def _no_footing(self) -> BaseGeometry:
        """A foot on metal would make a touch, not a step."""
        return outline.around(self.conductors, outline.FOOT_RADIUS)

    @cached_property
    def step_area(self) -> BaseGeometry:
        return self.touch_area.buffer(self.step_margin, quad_segs=32)

    @cached_property
    def worst_touch(self) -> tuple[float, Floats]:
        def touch(points: Floats) -> Floats:
            return np.asarray(self.potentials[0] - self.potential(points))

        return search.highest(touch, self.touch_area, self.mesh_centres)

    @cached_property
    def worst_step(self) -> tuple[float, Floats]:
        # Steps are worst beside the metal that leaks most for its depth, or reaches the surface.
        mesh = self.leakage.elements
        ends = np.array([-1.0, 0.0, 1.0])
        points = mesh.points(ends).reshape(-1, 3)
        leaks = self.leakage.coefficients[0] @ np.polynomial.legendre.legvander(ends, 2).T
        fields = (np.abs(leaks) * self.leakage.soil.resistivities[mesh.layers, None]).ravel()
        ranked = points[np.argsort(-fields / (points[:, 2] + 0.1)), :2]
        _, first = np.unique((2 * ranked).round(), axis=0, return_index=True)
        hints = ranked[np.sort(first)]
        hints = hints[shapely.dwithin(self.step_area, shapely.points(hints), search.STRIDE)][:600]
        return search.steepest_step(self.potential, self.step_area, hints, self._no_footing)

    def floating_touch(self, body: int) -> tuple[float, Floats] | None:
        """The worst touch within reach of a floating body; None if it is wholly buried."""
        metal = self._exposed.take(self._exposed.bodies == body)
        if not len(metal):
            return None

        def touch(points: Floats) -> Floats:
            return np.asarray(np.abs(self.potentials[body] - self.potential(points)))

        return search.highest(touch, outline.around(metal, outline.REACH), np.empty((0, 2)))

    def maps(self, origin: Floats) -> Maps:
        """Over the searched ground and the metal near it."""
        low, high = np.reshape(self.step_area.bounds, (2, 2))
        starts, ends = self.conductors.starts, self.conductors.ends
        fractions = nearest_fractions(np.r_[(low + high) / 2, 0], starts, ends)[:, None]
        tips = np.vstack([starts, ends, starts + fractions * (ends - starts)])[:, :2]
        slack = 0.25 * (high - low).max()
        tips = tips[((tips > low - slack) & (tips < high + slack)).all(axis=1)]
        corners = np.vstack([low, high, tips])
        border = 0.04 * np.ptp(corners, axis=0).max()
        low, high = corners.min(axis=0) - border, corners.max(axis=0) + border
        pitch = math.sqrt(np.prod(high - low) / _MAP_POINTS)
        x, y = (
            np.linspace(a, b, round((b - a) / pitch) + 1) for a, b in zip(low, high, strict=True)
        )

        points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
        potential = self.potential(points).reshape(len(y), len(x))
        north, east = np.gradient(potential, y, x)
        bearings = np.arctan2(north, east).ravel()
        half = search.STRIDE / 2 * np.column_stack([np.cos(bearings), np.sin(bearings)])
        prints = self._off_metal(np.vstack([points + half, points - half]))
        feet = self.potential(prints).reshape(2, len(y), len(x))
        touchable, walkable = (
            shapely.intersects_xy(area, x, y[:, None]) for area in (self.touch_area, self.step_area)
        )
        touch, step = self.potentials[0] - potential, np.abs(feet[0] - feet[1])
        return Maps(x + origin[0], y + origin[1], potential, touch, step, touchable, walkable)

    def _off_metal(self, prints: Floats) -> Floats:
        """Move strides, given as all first feet and then all second, until both feet are clear."""
        ground = shapely.box(*prints.min(axis=0) - 1, *prints.max(axis=0) + 1)
        ground = ground.union(self._no_footing.buffer(1)).difference(self._no_footing)
        # Both feet move together, or the stride would lengthen and pass the worst step.
        first, second = np.split(search.moved_inside(prints, ground) - prints, 2)
        return search.moved_inside(prints + np.tile(first + second, (2, 1)), ground)
