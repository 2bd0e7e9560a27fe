"""All that is known of a case before any equation is solved."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from equipot.arrays import Booleans, Floats, Integers
from equipot.electrodes.case import Case
from equipot.electrodes.corners import KINK, Vertex, vertices_of
from equipot.electrodes.curves import Points
from equipot.electrodes.layout import Layout, lay_out
from equipot.electrodes.regions import Regions, regions_of

# The surface field is taken no nearer to a kink than this fraction of the edge.
KINK_MARGIN = 1e-4


@dataclass(frozen=True, eq=False)
class Geometry:
    """`exponents` are by edge, end and side, and `vertex_of` by edge and end.

    The exponent of a side with no field is infinite.
    """

    layout: Layout
    vertices: list[Vertex]
    regions: Regions
    exponents: Floats
    vertex_of: Integers

    @classmethod
    def of(cls, case: Case) -> "Geometry":
        layout = lay_out(case)
        vertices = vertices_of(layout)
        regions = regions_of(layout, vertices)
        exponents = np.full((len(layout.edges), 2, 2), np.inf)
        vertex_of = np.zeros((len(layout.edges), 2), np.int64)
        for number, vertex in enumerate(vertices):
            for edge, end in vertex.ends:
                vertex_of[edge, end] = number
            for fan in vertex.fans:
                for edge, side in fan.sides:
                    if regions.live[edge, side]:
                        end = int(layout.edges[edge].curve.end == vertex.point)
                        exponents[edge, end, side] = fan.exponent
        return cls(layout, vertices, regions, exponents, vertex_of)

    @cached_property
    def points(self) -> Points:
        return np.array([vertex.point for vertex in self.vertices])

    @cached_property
    def sizes(self) -> Floats:
        """The shortest edge at each vertex."""
        sizes = np.full(len(self.vertices), np.inf)
        np.minimum.at(sizes, self.vertex_of, self.layout.lengths[:, None])
        return sizes

    @cached_property
    def singular(self) -> Booleans:
        """Whether the field is infinite, by edge and end."""
        return np.asarray((self.exponents.min(axis=2) < 1 - KINK) & ~self._rogowski_centres)

    @cached_property
    def kinked(self) -> Booleans:
        """Where a kink, too slight to be meant as a corner, still shows at the tolerance."""
        # Over all the decades of distance that doubles can tell apart, the field drifts 30 times
        # the exponent's departure from 1.
        departure = np.abs(self.exponents.min(axis=2) - 1)
        shows = departure > max(self.layout.case.tolerance / 30, 1e-12)
        return np.asarray(shows & ((departure <= KINK) | self._rogowski_centres))

    @cached_property
    def _rogowski_centres(self) -> Booleans:
        """The exponential meets the axis as a very flat cone, which nobody means as a point."""
        centres = np.zeros(self.vertex_of.shape, bool)
        for body, conductor in enumerate(self.layout.case.conductors):
            if conductor.shape == "rogowski":
                at_centre = (
                    self.points[self.vertex_of] == self.layout.outlines[body].curves[0].start
                )
                centres |= at_centre & (np.abs(self.exponents.min(axis=2) - 1) < 0.05)
        return centres

    @cached_property
    def singular_corners(self) -> list[Points]:
        """By body, the points of its surface where the field is infinite."""
        return [self._singular_on(body) for body in range(len(self.layout.outlines))]

    def _singular_on(self, body: int) -> Points:
        conductors = len(self.layout.case.conductors)
        own = np.array(
            [
                edge.conductor == body if body < conductors else body in edge.owners
                for edge in self.layout.edges
            ]
        )
        return self.points.take(np.unique(self.vertex_of[self.singular & own[:, None]]))
