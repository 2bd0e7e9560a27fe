"""Panels: the stretches of the edges on each of which the charge density is one polynomial."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from equipot.arrays import Booleans, Floats, Integers
from equipot.electrodes.curves import Points
from equipot.electrodes.layout import Layout
from equipot.electrodes.proximity import degree_of, trace
from equipot.electrodes.rings import GAUSS
from equipot.jit import kernel


class Panel(NamedTuple):
    """The part of an edge from t = low to t = high, with `order` Legendre coefficients.

    Negative t counts back from the edge's end, so that tiny panels keep their precision there.
    """

    edge: int
    low: float
    high: float
    order: int

    @property
    def is_whole(self) -> bool:
        return self.high == 1

    @property
    def is_at_vertex(self) -> bool:
        return self.low == 0 or self.high == 0

    def halves(self) -> list["Panel"]:
        if self.is_whole:
            return [self._replace(high=0.5), self._replace(low=-0.5, high=0.0)]
        middle = (self.low + self.high) / 2
        return [self._replace(high=middle), self._replace(low=middle)]

    def graded(self, orders: list[int]) -> list["Panel"]:
        """Panels of these orders, each a quarter as far from the vertex as the one before."""
        outer = self.low + self.high
        stops = [outer / 4**level for level in range(len(orders))] + [0.0]
        panels = [
            Panel(self.edge, *sorted(stops[level : level + 2]), order)  # type: ignore[call-arg]
            for level, order in enumerate(orders)
        ]
        return panels if outer < 0 else panels[::-1]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Panels in order of edge and along each. Within one, a `place` runs from -1 to 1."""

    layout: Layout
    panels: list[Panel]
    edges: Integers
    spans: Floats
    orders: Integers

    @classmethod
    def of(cls, layout: Layout, panels: Iterable[Panel]) -> "Mesh":
        listed = list(panels)
        columns = np.array(listed)
        edges, orders = (columns[:, column].astype(np.int64) for column in (0, 3))
        return cls(layout, listed, edges, columns[:, 1:3].copy(), orders)

    @property
    def unknowns(self) -> int:
        return int(self.starts[-1])

    @cached_property
    def starts(self) -> Integers:
        return np.concatenate(([0], self.orders.cumsum()))

    @cached_property
    def used(self) -> Booleans:
        """Which of each panel's GAUSS coefficients are unknowns; the rest are zero."""
        return np.arange(GAUSS) < self.orders[:, None]

    @cached_property
    def ends(self) -> Integers:
        """The end of its edge, 0 or 1, from which each panel is measured."""
        return (self.spans[:, 0] < 0).astype(np.int64)

    @cached_property
    def series(self) -> Points:
        return self.layout.table[self.edges, self.ends]

    @cached_property
    def halves(self) -> Floats:
        """Half of each panel's range of t."""
        return np.asarray(self.spans[:, 1] - self.spans[:, 0]) / 2

    @cached_property
    def lengths(self) -> Floats:
        return 2 * self.halves * self.layout.lengths[self.edges]

    def trace(self, panels: Integers, places: Floats) -> tuple[Points, Points, Points]:
        """For places on panels: the vertex measured from, the offset, and d(point)/d(place)."""
        return _trace_places(self.series, self.spans, panels, places)

    def points(self, panels: Integers, places: Floats) -> Points:
        anchors, offsets, _ = self.trace(panels, places)
        return anchors + offsets

    def locate(self, edges: Integers, where: Floats) -> tuple[Integers, Floats]:
        """The panel and the place of each t, from 0 to 1, on an edge."""
        # Complex numbers sort by their real part first.
        keys = self.edges + 1j * (self.spans[:, 0] + self.ends)
        panels = np.searchsorted(keys, edges + 1j * where, side="right") - 1
        along = (where - self.ends[panels] - self.spans[panels, 0]) / self.halves[panels]
        return panels, np.clip(along - 1, -1, 1)


@kernel
def _trace_places(
    series: Points, spans: Floats, panels: Integers, places: Floats
) -> tuple[Points, Points, Points]:
    traced = np.empty((3, len(panels)), np.complex128)
    for index, panel in enumerate(panels):
        half = (spans[panel, 1] - spans[panel, 0]) / 2
        t = spans[panel, 0] + half * (1 + places[index])
        offset, velocity = trace(series[panel], degree_of(series[panel]), t)
        traced[0, index], traced[1, index] = series[panel, 0], offset
        traced[2, index] = velocity * half
    return traced[0], traced[1], traced[2]
