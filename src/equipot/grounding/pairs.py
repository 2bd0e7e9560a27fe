"""The integral of 1/r over two elements, by whichever method is accurate for them.

A bar is the tuple (x, y, z of its midpoint, x, y, z of its unit direction, half-length).
"""

import math

import numpy as np

from equipot.arrays import Floats
from equipot.grounding.closed_forms import bar_integrals, point_integrals
from equipot.jit import kernel

Bar = tuple[float, float, float, float, float, float, float]

# Beyond this many half-lengths, three Gauss points stand for an element. Not a round number, so
# that rounding cannot decide the matter on a regular grid.
FAR = 5.03
NODES, WEIGHTS = np.polynomial.legendre.leggauss(3)
LEGENDRE = np.ascontiguousarray(np.polynomial.legendre.legvander(NODES, 2).T)  # [degree, node]
MOMENTS = LEGENDRE * WEIGHTS

_PANEL_NODES, _PANEL_WEIGHTS = np.polynomial.legendre.leggauss(5)
# The closed forms keep seven digits within this many half-lengths of the shorter bar.
_STABLE_REACH = 20.3
# Bars count as parallel or perpendicular if an end strays by less than this share of the radius.
_ALIGNED = 1e-5


@kernel(inline=True)
def bar_of(bars: Floats, index: int) -> Bar:
    b, i = bars, index
    return b[i, 0], b[i, 1], b[i, 2], b[i, 3], b[i, 4], b[i, 5], b[i, 6]


@kernel(inline=True)
def image_of(bar: Bar, sign: float, shift: float) -> Bar:
    return bar[0], bar[1], sign * bar[2] + shift, bar[3], bar[4], sign * bar[5], bar[6]


@kernel(inline=True)
def squared_distance(x: float, y: float, z: float, bar: Bar) -> float:
    """From a point to the midpoint of a bar."""
    return (x - bar[0]) ** 2 + (y - bar[1]) ** 2 + (z - bar[2]) ** 2


@kernel(inline=True)
def axial_place(x: float, y: float, z: float, bar: Bar) -> tuple[float, float]:
    """A point's place along a bar's axis, and the square of its distance from that axis."""
    ex, ey, ez = x - bar[0], y - bar[1], z - bar[2]
    along = ex * bar[3] + ey * bar[4] + ez * bar[5]
    nx, ny, nz = ex - along * bar[3], ey - along * bar[4], ez - along * bar[5]
    return along, nx * nx + ny * ny + nz * nz


@kernel(inline=True)
def point_on(bar: Bar, distance: float) -> tuple[float, float, float]:
    return bar[0] + distance * bar[3], bar[1] + distance * bar[4], bar[2] + distance * bar[5]


@kernel(fastmath=True)
def _by_gauss(test: Bar, source: Bar, delta2: float, out: Floats) -> None:
    for j in range(3):
        for i in range(3):
            out[j, i] = 0.0
    for g in range(3):
        x, y, z = point_on(test, NODES[g] * test[6])
        for h in range(3):
            u, v, w = point_on(source, NODES[h] * source[6])
            r2 = (x - u) ** 2 + (y - v) ** 2 + (z - w) ** 2 + delta2
            value = test[6] * source[6] / math.sqrt(r2)
            for j in range(3):
                for i in range(3):
                    out[j, i] += MOMENTS[j, g] * MOMENTS[i, h] * value


@kernel
def _by_panels(test: Bar, source: Bar, delta2: float, sine: float, out: Floats) -> None:
    """The closed form inside, and outside Gauss panels that shrink towards each singularity."""
    for j in range(3):
        for i in range(3):
            out[j, i] = 0.0
    half, start = source[6], -test[6]
    while start < test[6]:
        x, y, z = point_on(test, start)
        along, across2 = axial_place(x, y, z, source)
        to_end = math.sqrt((abs(along) - half) ** 2 + across2 + delta2)
        to_crossing = math.sqrt(across2 + delta2) / (sine + 1e-300)
        stop = min(start + 0.5 * min(to_end, to_crossing), test[6])
        for g in range(len(_PANEL_NODES)):
            place = start + 0.5 * (stop - start) * (1.0 + _PANEL_NODES[g])
            x, y, z = point_on(test, place)
            along, across2 = axial_place(x, y, z, source)
            inner = point_integrals((across2 + delta2) / (half * half), along / half)
            weight, xi = 0.5 * (stop - start) * _PANEL_WEIGHTS[g], place / test[6]
            for i in range(3):
                out[0, i] += weight * inner[i]
                out[1, i] += weight * inner[i] * xi
                out[2, i] += weight * inner[i] * (1.5 * xi * xi - 0.5)
        start = stop


@kernel
def _near_pair(test: Bar, source: Bar, delta2: float, work: Floats, out: Floats) -> None:
    """For a test bar that is no longer than the source."""
    half = test[6]
    cosine = test[3] * source[3] + test[4] * source[4] + test[5] * source[5]
    nx = test[4] * source[5] - test[5] * source[4]
    ny = test[5] * source[3] - test[3] * source[5]
    nz = test[3] * source[4] - test[4] * source[3]
    sine = math.sqrt(nx * nx + ny * ny + nz * nz)
    reach = math.sqrt(squared_distance(test[0], test[1], test[2], source)) + source[6]
    if reach > _STABLE_REACH * half or min(sine, abs(cosine)) * half > _ALIGNED * math.sqrt(delta2):
        _by_panels(test, source, delta2, sine, out)
        return
    along, across2 = axial_place(test[0], test[1], test[2], source)
    offset = 0.0
    if sine < 0.5:
        cosine = math.copysign(1.0, cosine)
    else:
        ex, ey, ez = test[0] - source[0], test[1] - source[1], test[2] - source[2]
        cosine, offset = 0.0, ex * test[3] + ey * test[4] + ez * test[5]
        across2 = (ex * nx + ey * ny + ez * nz) ** 2
    k2 = (across2 + delta2) / (half * half)
    bar_integrals(half / source[6], along / half, cosine, offset / half, k2, work, out)
    for j in range(3):
        for i in range(3):
            out[j, i] *= half


@kernel
def pair_integrals(test: Bar, source: Bar, delta2: float, work: Floats, out: Floats) -> None:
    """out[j, i] = ∬ Pⱼ Pᵢ / √(r² + delta2) ds ds′ in metres, j on `test` and i on `source`."""
    if squared_distance(test[0], test[1], test[2], source) > (FAR * max(test[6], source[6])) ** 2:
        _by_gauss(test, source, delta2, out)
    elif test[6] <= source[6]:
        _near_pair(test, source, delta2, work, out)
    else:
        _near_pair(source, test, delta2, work, out)
        for j in range(3):
            for i in range(j):
                out[j, i], out[i, j] = out[i, j], out[j, i]
