"""The greatest field on each conductor: the maximum of the polynomials, not of the nodes."""

import math
from dataclasses import dataclass

import numpy as np

from equipot.arrays import Floats
from equipot.electrodes.geometry import KINK_MARGIN, Geometry
from equipot.electrodes.system import Charges
from equipot.jit import kernel

_SAMPLES = 24
_GOLDEN = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Peak:
    """In volts per unit of the case, and where. At a singular corner the field is infinite."""

    field: float
    point: complex


def peaks_of(geometry: Geometry, charges: Charges) -> list[Peak]:
    mesh, layout = charges.mesh, geometry.layout
    margins = KINK_MARGIN * geometry.kinked[mesh.edges]
    bounds = np.stack((margins[:, 0] - mesh.ends, 1 - mesh.ends - margins[:, 1]), axis=1)
    ranges = (bounds - mesh.spans[:, :1]) / mesh.halves[:, None] - 1
    ranges[:, 0], ranges[:, 1] = np.maximum(ranges[:, 0], -1), np.minimum(ranges[:, 1], 1)
    owners = layout.conductors[mesh.edges]
    series = live_outward(geometry, charges)
    peaks = []
    for body in range(len(layout.case.conductors)):
        panels = np.flatnonzero((owners == body) & (ranges[:, 0] <= ranges[:, 1]))
        if len(corners := geometry.singular_corners[body]):
            peaks.append(Peak(math.inf, _sharpest(geometry, charges, body, corners.tolist())))
        elif len(panels):
            own = series[:, panels].reshape(2 * len(panels), -1)
            row, place, field = _maximum(own, np.concatenate((ranges[panels], ranges[panels])))
            point = mesh.points(panels[[row % len(panels)]], np.array([place]))[0]
            peaks.append(Peak(field, _tidied(geometry, complex(point))))
        else:
            peaks.append(Peak(0.0, layout.outlines[body].curves[0].start))
    return peaks


def live_outward(geometry: Geometry, charges: Charges) -> Floats:
    """The case's own outward field, shape (2, panels, GAUSS); exactly zero on screened sides."""
    live = geometry.regions.live[charges.mesh.edges].T[:, :, None]
    outward = charges.outward[..., 0]
    return np.where(live, np.where(live[::-1], outward, outward.sum(axis=0)), 0.0)


def _sharpest(geometry: Geometry, charges: Charges, body: int, corners: list[complex]) -> complex:
    """Of a conductor's singular corners, that with most field at one same small distance."""
    layout, mesh = geometry.layout, charges.mesh
    edges, ends = np.nonzero(geometry.singular & (layout.conductors == body)[:, None])
    fractions = 0.01 * layout.lengths[edges].min() / layout.lengths[edges]
    panels, places = mesh.locate(edges, np.abs(ends - fractions))
    fields = np.abs(surface_values(live_outward(geometry, charges)[:, panels], places)).max(axis=0)
    totals = dict.fromkeys(corners, 0.0)
    for point, field in zip(geometry.points[geometry.vertex_of[edges, ends]], fields, strict=True):
        totals[point] += field
    return max(totals, key=totals.__getitem__)


def _tidied(geometry: Geometry, point: complex) -> complex:
    """A maximum is flat, so one that is all but on the axis is on it."""
    vertex = int(np.abs(geometry.points - point).argmin())
    nearest = complex(geometry.points[vertex])
    reach = geometry.sizes[vertex] * 1e-2 * math.sqrt(geometry.layout.case.tolerance)
    on_kink = geometry.kinked[geometry.vertex_of == vertex].any()
    reach = 2 * KINK_MARGIN * geometry.sizes[vertex] if on_kink else reach
    return nearest if nearest.real == 0 and abs(point - nearest) <= reach else point


def surface_values(series: Floats, places: Floats) -> Floats:
    """Legendre series, shape (..., points, GAUSS), each summed at its own place."""
    basis = np.polynomial.legendre.legvander(places, series.shape[-1] - 1)
    return np.asarray((series * basis).sum(axis=-1))


@kernel
def _magnitude(series: Floats, place: float) -> float:
    total, current, previous = 0.0, 1.0, 0.0
    for order in range(len(series)):
        total += series[order] * current
        following = ((2 * order + 1) * place * current - order * previous) / (order + 1)
        current, previous = following, current
    return abs(total)


@kernel
def _maximum(series: Floats, ranges: Floats) -> tuple[int, float, float]:
    """The row, place and size of the greatest magnitude that the series reach in their ranges."""
    best = (0, ranges[0, 0], 0.0)
    for row in range(len(series)):
        bound = 0.0
        for coefficient in series[row]:
            bound += abs(coefficient)
        if bound <= best[2]:
            continue
        first, step = ranges[row, 0], (ranges[row, 1] - ranges[row, 0]) / _SAMPLES
        top, top_size = first, 0.0
        for sample in range(_SAMPLES + 1):
            size = _magnitude(series[row], first + sample * step)
            if size > top_size:
                top, top_size = first + sample * step, size
        low, high = max(top - step, first), min(top + step, ranges[row, 1])
        for _ in range(36):
            lower, upper = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
            if _magnitude(series[row], lower) < _magnitude(series[row], upper):
                low = lower
            else:
                high = upper
        if _magnitude(series[row], low) > top_size * (1 + 1e-14):
            top, top_size = low, _magnitude(series[row], low)
        if top_size > best[2]:
            best = (row, top, top_size)
    return best
