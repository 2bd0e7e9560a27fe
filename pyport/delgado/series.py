"""The Legendre series of one small ring less its image, seen from one point.

A pair is (ring, image). Each series stops at the first term that is small beside the sum. Given
`FEW_TERMS`, it has no branch, so a loop over rings runs in vector lanes; it then gives NaN if it
has not stopped, and the caller repeats that entry with `ALL_TERMS`.
"""

import math

from equipot.jit import kernel

Pair = tuple[float, float]

FEW_TERMS = 3
ALL_TERMS = 100_000
# Loose, and part of the printed results.
_POTENTIAL_TOLERANCE = 1e-4
_FIELD_TOLERANCE = 1e-3

# For one source at term k: (radius / distance)^(2k+1), then the polynomials P_2k and P_2k+1.
Multipole = tuple[float, float, float]


@kernel(inline=True)
def _next_multipole(multipole: Multipole, ratio: float, cosine: float, order: int) -> Multipole:
    power, even, odd = multipole
    degree = 2 * order
    even = ((2 * degree - 1) * cosine * odd - (degree - 1) * even) / degree
    odd = ((2 * degree + 1) * cosine * even - degree * odd) / (degree + 1)
    return power * (ratio * ratio), even, odd


@kernel(inline=True)
def _add(total: float, stopped: bool, term: float, tolerance: float) -> tuple[float, bool]:
    """Add a term unless the series has stopped. Written so that 0/0 stops it too."""
    extended = total + term
    small = not abs(term / extended) >= tolerance
    return total if stopped else extended, stopped | small


@kernel(inline=True)
def potential_series(radius: float, distances: Pair, cosines: Pair, terms: int) -> float:
    """The potential coefficient off the ring's axis."""
    ratios = radius / distances[0], radius / distances[1]
    ring, image = (ratios[0], 1.0, cosines[0]), (ratios[1], 1.0, cosines[1])
    weight, total, stopped = 1.0, ratios[0] - ratios[1], False
    for order in range(1, terms + 1):
        weight = -weight * (2 * order - 1) / (2 * order)
        ring = _next_multipole(ring, ratios[0], cosines[0], order)
        image = _next_multipole(image, ratios[1], cosines[1], order)
        term = weight * (ring[0] * ring[1] - image[0] * image[1])
        total, stopped = _add(total, stopped, term, _POTENTIAL_TOLERANCE)
        if terms == ALL_TERMS and stopped:
            break
    return total if stopped else math.nan


@kernel(inline=True)
def _slope(multipole: Multipole, cosine: float, log_slope: float, cosine_slope: float) -> float:
    power, even, odd = multipole
    return power * (
        log_slope * even - cosine_slope * ((cosine * even - odd) / (1 - cosine * cosine))
    )


@kernel(inline=True)
def field_series(
    radius: float,
    distances: Pair,
    cosines: Pair,
    distance_slopes: Pair,
    cosine_slopes: Pair,
    terms: int,
) -> float:
    """MIGU: the field coefficient along the direction in which the slopes are taken."""
    ratios = radius / distances[0], radius / distances[1]
    log_slopes = distance_slopes[0] / distances[0], distance_slopes[1] / distances[1]
    ring, image = (ratios[0], 1.0, cosines[0]), (ratios[1], 1.0, cosines[1])
    weight, total, stopped = 1.0, ratios[0] * log_slopes[0] - ratios[1] * log_slopes[1], False
    for order in range(1, terms + 1):
        weight = -weight * (2 * order + 1) / (2 * order)
        ring = _next_multipole(ring, ratios[0], cosines[0], order)
        image = _next_multipole(image, ratios[1], cosines[1], order)
        term = weight * (
            _slope(ring, cosines[0], log_slopes[0], cosine_slopes[0])
            - _slope(image, cosines[1], log_slopes[1], cosine_slopes[1])
        )
        total, stopped = _add(total, stopped, term, _FIELD_TOLERANCE)
        if terms == ALL_TERMS and stopped:
            break
    return total if stopped else math.nan
