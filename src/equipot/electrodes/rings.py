"""The potential and field of panels of surface charge, each a band of coaxial rings.

Density is in volts per unit length (charge density over ε0), a Legendre series on each panel.
"""

import math

import numpy as np

from equipot.arrays import Floats, Integers
from equipot.electrodes.curves import Points
from equipot.electrodes.proximity import dot, foot, trace
from equipot.jit import kernel

GAUSS = 16
NODES, WEIGHTS = np.polynomial.legendre.leggauss(GAUSS)
_LEGENDRE = np.ascontiguousarray(np.polynomial.legendre.legvander(NODES, GAUSS - 1).T)
# Gauss's rule in the sixth root of the distance, for the logarithm at a ring's own place.
_ROOT_NODES = ((1 + NODES) / 2) ** 6
_ROOT_WEIGHTS = 3 * ((1 + NODES) / 2) ** 5 * WEIGHTS
# Beyond this many panel lengths from a panel's middle, its own Gauss rule is exact to rounding.
_FAR = 1.1
_SMALLEST_STEP = 1e-18
_CAPACITY = 2 * 34 * GAUSS
# The rows of a work array. ALONG is the panel's own coordinate, from -1 to 1.
RADIUS, ACROSS, ABOVE, WEIGHT, STEP, ALONG, SPEED_R, SPEED_Z, TERMS_FROM = range(9)


@kernel(inline=True, fastmath=True)
def ring(r: float, radius: float, across: float, above: float) -> tuple[float, float, float]:
    """Potential, Er and Ez at radius r of a band of unit width and density.

    The point lies `across` outside the band and `above` over it. The complete elliptic
    integrals come from ten steps of the arithmetic-geometric mean, which suffice down to
    1e-30 radii from the band; a fixed count lets the calling loop vectorise.
    """
    near_squared = across * across + above * above
    far_squared = near_squared + 4 * r * radius
    far = math.sqrt(far_squared)
    mean, geometric = far, math.sqrt(near_squared)
    spread, factor = 0.0, 0.25
    for _ in range(10):
        spread += factor * (mean - geometric) ** 2
        factor *= 2
        mean, geometric = (mean + geometric) / 2, math.sqrt(mean * geometric)
    potential = radius / (mean + geometric)
    scaled = potential / far_squared
    direct = scaled * (far_squared - 2 * r * radius - spread) / near_squared
    # (K - E) / r is formed from `spread`, so that it does not cancel near the axis.
    curved = scaled * (radius + spread / (2 * r + 1e-16 * far))
    return potential, direct * across + curved, direct * above


@kernel(fastmath=True)
def _rings(r: float, work: Floats, count: int, values: Floats) -> None:
    radius, across, above, weight = work[RADIUS], work[ACROSS], work[ABOVE], work[WEIGHT]
    potentials, radials, axials = values[0], values[1], values[2]
    for point in range(count):
        potential, radial, axial = ring(r, radius[point], across[point], above[point])
        potentials[point] = potential * weight[point]
        radials[point] = radial * weight[point]
        axials[point] = axial * weight[point]


@kernel(fastmath=True)
def _graded_rule(reach: float, first: float, singular: bool, work: Floats, count: int) -> int:
    """Append a rule from 0 to `reach`, of either sign, in stretches that grow fourfold."""
    sign, low = math.copysign(1.0, reach), 0.0
    while low < abs(reach):
        high = min(max(4 * low, first), low + 1, abs(reach))
        for node in range(GAUSS):
            if singular and low == 0:
                step, weight = _ROOT_NODES[node], _ROOT_WEIGHTS[node]
            else:
                step, weight = (1 + NODES[node]) / 2, WEIGHTS[node] / 2
            work[STEP, count + node] = sign * (low + (high - low) * step)
            work[WEIGHT, count + node] = (high - low) * weight
        count += GAUSS
        low = high
    return count


@kernel(fastmath=True)
def _polynomial(terms: Floats, degree: int, where: Floats, count: int, values: Floats) -> None:
    """Horner's rule at many points, four terms to a pass. Spare terms are set to zero."""
    terms[degree + 1 : degree + 4] = 0.0
    values[:count] = 0.0
    for power in range(degree - degree % 4, -1, -4):
        a, b, c, d = terms[power], terms[power + 1], terms[power + 2], terms[power + 3]
        for point in range(count):
            t = where[point]
            values[point] = (((values[point] * t + d) * t + c) * t + b) * t + a


@kernel(fastmath=True)
def _near_rule(
    series: Points, degree: int, span: Floats, offset: complex, own: float, work: Floats
) -> int:
    """Fill `work` with rings graded towards a point near a panel, or on it at `own` (else NaN).

    Each chord from the foot is a step times a divided difference, so no digits cancel.
    """
    low, high = span[0], span[1]
    half, singular = (high - low) / 2, not math.isnan(own)
    t = low + half * (1 + own) if singular else foot(series, degree, low, high, offset, low + half)
    position, velocity = trace(series, degree, t)
    miss = 0j if singular else offset - position
    radius, size = series[0].real + position.real, math.sqrt(dot(velocity, velocity)) * half
    first = 1e-3 * min(1.0, radius / size) if singular else math.sqrt(dot(miss, miss)) / size
    first = max(first, _SMALLEST_STEP)
    count = _graded_rule((low - t) / half, first, singular, work, 0)
    count = _graded_rule((high - t) / half, first, singular, work, count)

    step, where, terms = work[STEP], work[ALONG], work[TERMS_FROM:]
    quotient = 0j
    for power in range(degree, 0, -1):
        quotient = quotient * t + series[power]
        terms[0, power - 1], terms[1, power - 1] = quotient.real, quotient.imag
        terms[2, power - 1] = power * series[power].real
        terms[3, power - 1] = power * series[power].imag
    for point in range(count):
        where[point] = t + half * step[point]
    for index, row in enumerate((ACROSS, ABOVE, SPEED_R, SPEED_Z)):
        _polynomial(terms[index], degree - 1, where, count, work[row])
    for point in range(count):
        work[RADIUS, point] = abs(radius + half * step[point] * work[ACROSS, point])
        where[point] = (t - low) / half - 1 + step[point]
    for point in range(count):
        work[ACROSS, point] = miss.real - half * step[point] * work[ACROSS, point]
        work[ABOVE, point] = miss.imag - half * step[point] * work[ABOVE, point]
    for point in range(count):
        speed = math.sqrt(work[SPEED_R, point] ** 2 + work[SPEED_Z, point] ** 2)
        work[WEIGHT, point] *= half * speed
    return count


@kernel
def _degree_needed(series: Points, extent: float) -> int:
    """Near the point of expansion the higher terms are below rounding."""
    degree, scale, least = 1, 1.0, 1e-17 * abs(series[1])
    for power in range(2, len(series)):
        scale *= extent
        if power * scale * (abs(series[power].real) + abs(series[power].imag)) > least:
            degree = power
    return degree


@kernel(fastmath=True)
def _add_moments(work: Floats, values: Floats, count: int, mix: Floats, row: Floats) -> None:
    """Add to `row` the sums of a mix of `values` times each Legendre polynomial."""
    along, current, previous = work[ALONG], work[SPEED_R], work[SPEED_Z]
    for point in range(count):
        current[point] = (
            mix[0] * values[0, point] + mix[1] * values[1, point] + mix[2] * values[2, point]
        )
        previous[point] = 0.0
    for order in range(len(row)):
        rise, fall = (2 * order + 1) / (order + 1), order / (order + 1)
        total = 0.0
        for point in range(count):
            value = current[point]
            total += value
            current[point] = rise * along[point] * value - fall * previous[point]
            previous[point] = value
        row[order] += total


@kernel(fastmath=True)
def influence(
    series: Points,
    spans: Floats,
    starts: Integers,
    mirrored: bool,
    anchors: Points,
    offsets: Points,
    own_panels: Integers,
    own_places: Floats,
    mixes: Floats,
) -> Floats:
    """What each Legendre coefficient gives at each target, shape (targets, outputs, unknowns).

    Panel k runs over `spans[k]` of `series[k]` and has the unknowns from `starts[k]`. Target i
    is at `anchors[i] + offsets[i]`; if it lies on a panel, `own_panels[i]` is that (else -1)
    and the field is the mean of the two sides. Output j is `mixes[i, j]` dotted with
    (potential, Er, Ez). With `mirrored`, images below z = 0 are included.
    """
    panels = len(series)
    rows = np.zeros((len(anchors), mixes.shape[1], starts[-1]))
    far, far_values = np.empty((4, panels * GAUSS)), np.empty((3, panels * GAUSS))
    near, near_values = np.empty((TERMS_FROM + 4, _CAPACITY)), np.empty((3, _CAPACITY))
    sources, middles = np.empty((2, panels * GAUSS)), np.empty(panels, np.complex128)
    reaches, mix, mixed = np.empty(panels), np.empty(3), np.empty(GAUSS)
    degrees = np.empty(panels, np.int64)
    for panel in range(panels):
        degree = _degree_needed(series[panel], max(-spans[panel, 0], spans[panel, 1]))
        degrees[panel], half = degree, (spans[panel, 1] - spans[panel, 0]) / 2
        middles[panel], velocity = trace(series[panel], degree, spans[panel, 0] + half)
        reaches[panel] = (_FAR * 2 * half * abs(velocity)) ** 2
        for node in range(GAUSS):
            t, point = spans[panel, 0] + half * (1 + NODES[node]), panel * GAUSS + node
            position, velocity = trace(series[panel], degree, t)
            sources[0, point], sources[1, point] = position.real, position.imag
            far[RADIUS, point] = series[panel, 0].real + position.real
            far[WEIGHT, point] = WEIGHTS[node] * half * abs(velocity)

    relative = np.empty(panels, np.complex128)
    for target in range(len(anchors)):
        for image in range(2 if mirrored else 1):
            anchor = anchors[target].conjugate() if image else anchors[target]
            offset = offsets[target].conjugate() if image else offsets[target]
            r = max(anchor.real + offset.real, 0.0)
            _relate(series, anchor, offset, relative)
            for panel in range(panels):
                for point in range(panel * GAUSS, (panel + 1) * GAUSS):
                    far[ACROSS, point] = relative[panel].real - sources[0, point]
                    far[ABOVE, point] = relative[panel].imag - sources[1, point]
            _rings(r, far, panels * GAUSS, far_values)
            for panel in range(panels):
                apart, count = relative[panel] - middles[panel], 0
                if apart.real**2 + apart.imag**2 < reaches[panel]:
                    is_own = panel == own_panels[target] and not image
                    own = own_places[target] if is_own else math.nan
                    count = _near_rule(
                        series[panel], degrees[panel], spans[panel], relative[panel], own, near
                    )
                    _rings(r, near, count, near_values)
                for output in range(mixes.shape[1]):
                    # An image's potential and Er are minus those at the mirrored target.
                    mix[0] = mixes[target, output, 0] * (1 - 2 * image)
                    mix[1] = mixes[target, output, 1] * (1 - 2 * image)
                    mix[2] = mixes[target, output, 2]
                    first, last = starts[panel], starts[panel + 1]
                    if count:
                        row = rows[target, output, first:last]
                        _add_moments(near, near_values, count, mix, row)
                        continue
                    for node in range(GAUSS):
                        point = panel * GAUSS + node
                        mixed[node] = (
                            mix[0] * far_values[0, point]
                            + mix[1] * far_values[1, point]
                            + mix[2] * far_values[2, point]
                        )
                    for order in range(last - first):
                        total = 0.0
                        for node in range(GAUSS):
                            total += _LEGENDRE[order, node] * mixed[node]
                        rows[target, output, first + order] += total
    return rows


@kernel
def _relate(series: Points, anchor: complex, offset: complex, relative: Points) -> None:
    """A target's offset from each panel's point of expansion. The order of the sum matters."""
    for panel in range(len(series)):
        relative[panel] = (anchor - series[panel, 0]) + offset
