"""The analytic integrals of Colominas, Navarrina and Casteleiro (1993), in its own symbols.

Leakage is expanded in the Legendre polynomials 1, ξ, (3ξ² − 1)/2, which span the paper's constant,
linear and parabolic elements. docs/grounding-method.md gives the formulas and their misprints.
"""

import math

from equipot.arrays import Floats
from equipot.jit import kernel

# Rows of the scratch array that the forms for two bars need.
_I, _J, _H, _T, _Q = range(5)
SCRATCH_SHAPE = (5, 6)


@kernel(inline=True)
def point_integrals(p2: float, q: float) -> tuple[float, float, float]:
    """∫ Pₖ/r ds over one element, k = 0, 1, 2, seen from a point (equations 13 to 15).

    In half-lengths, q is the point's signed place along the axis and p2 the square of its distance
    from the axis, radius term included. Cancellation spoils k = 2 beyond some 1000 half-lengths.
    """
    beyond = abs(q) - 1.0
    near, far = math.sqrt(beyond * beyond + p2), math.sqrt((beyond + 2.0) ** 2 + p2)
    # The sum of two asinh as one logarithm, with no difference of nearly equal terms.
    small = near + beyond if beyond > 0.0 else p2 / (near - beyond)
    phi0 = math.log((far + beyond + 2.0) / small)
    phi1 = -4.0 * q / (near + far)
    phi2 = near + far - q * phi1
    square = (q * q - 0.5 * p2) * phi0 + 2.0 * q * phi1 + 0.5 * phi2
    return phi0, q * phi0 + phi1, 1.5 * square - 0.5 * phi0


@kernel
def _add_perpendicular(a: float, d: float, k2: float, x: float, sign: float, work: Floats) -> None:
    """Add sign times the antiderivatives Iₘ and Jₘ at x, for perpendicular bars (annex 1)."""
    u, k = x + d, math.sqrt(k2)
    across = u * u + k2
    s = math.sqrt(across + a * a)
    c2 = d * d + k2 + a * a
    log_across = math.log(across)
    log_sum = math.log(s + a) if a >= 0.0 else log_across - math.log(s - a)

    work[_H, 0] = math.asinh(u / math.sqrt(k2 + a * a))
    work[_H, 1] = s - d * work[_H, 0]
    work[_T, 0] = 0.5 * log_across - log_sum
    work[_T, 1] = a * work[_H, 0] - k * math.atan(a * u / (k * s)) - d * work[_T, 0]
    work[_Q, 0] = 0.5 * log_across
    work[_Q, 1] = x - k * math.atan(u / k) - d * work[_Q, 0]
    power = x  # x to the m - 1
    for m in range(2, 6):
        h1, h2 = work[_H, m - 1], work[_H, m - 2]
        work[_H, m] = (power * s - (2 * m - 1) * d * h1 - (m - 1) * c2 * h2) / m
        work[_T, m] = a * (h1 + d * h2)
        work[_Q, m] = power * (x / m + d / (m - 1))
        for row in (_T, _Q):
            work[row, m] -= 2.0 * d * work[row, m - 1] + (d * d + k2) * work[row, m - 2]
        power *= x
    power = x
    for m in range(5):
        work[_I, m] += sign * (power * log_sum + work[_T, m + 1] - work[_Q, m + 1]) / (m + 1)
        power *= x
    for m in range(4):
        work[_J, m] += sign * (work[_H, m + 2] + 2.0 * d * work[_H, m + 1] + c2 * work[_H, m])


@kernel
def _add_parallel(a: float, b: float, h2: float, x: float, sign: float, work: Floats) -> None:
    """As `_add_perpendicular`, for parallel bars (annex 2). Row _H holds its Eₘ."""
    d = a * b
    u = x + d
    s = math.sqrt(u * u + h2)
    work[_H, 0] = math.asinh(u / math.sqrt(h2))
    work[_H, 1] = s
    power = u
    for m in range(2, 6):
        work[_H, m] = (power * s - (m - 1) * h2 * work[_H, m - 2]) / m
        power *= u
    power = u
    for j in range(5):
        work[_T, j] = b * (power * work[_H, 0] - work[_H, j + 1]) / (j + 1)
        work[_Q, j] = work[_H, j + 2] + h2 * work[_H, j] if j < 4 else 0.0
        power *= u
    # Those are moments of u. Each pass multiplies by x = u - d, in place of the binomial sums.
    for m in range(5):
        work[_I, m] += sign * work[_T, 0]
        work[_J, m] += sign * work[_Q, 0]
        for j in range(4 - m):
            work[_T, j] = work[_T, j + 1] - d * work[_T, j]
            work[_Q, j] = work[_Q, j + 1] - d * work[_Q, j]


@kernel
def bar_integrals(
    ratio: float, along: float, cosine: float, offset: float, k2: float, work: Floats, out: Floats
) -> None:
    """out[j, i] = ∬ Pⱼ Pᵢ / r, in test half-lengths, for parallel or perpendicular bars (20 to 32).

    The arguments are the paper's Λ, A, B (exactly 0, 1 or -1), D and C² − D²; j belongs to the
    test element and i to the source. The forms cancel badly beyond a few tens of half-lengths.
    """
    for w in range(3):
        for i in range(3):
            out[w, i] = 0.0
    q0, q1, ratio2 = ratio * along, ratio * cosine, ratio * ratio
    # q² - p²/2 in powers of the test coordinate.
    even0 = q0 * q0 - 0.5 * ratio2 * (k2 + offset * offset)
    even1 = 2.0 * q0 * q1 - ratio2 * offset
    even2 = q1 * q1 - 0.5 * ratio2 * (1.0 - cosine * cosine)
    for end in (1.0, -1.0):
        a = end / ratio - along
        for m in range(5):
            work[_I, m] = work[_J, m] = 0.0
        for x in (1.0, -1.0):
            if cosine == 0.0:
                _add_perpendicular(a, offset, k2, x, x * end, work)
            else:
                _add_parallel(a, -cosine, k2, x, x * end, work)
        for w in range(3):
            i0, i1, j0, j1 = work[_I, w], work[_I, w + 1], work[_J, w], work[_J, w + 1]
            out[w, 0] += i0
            out[w, 1] += q0 * i0 + q1 * i1 + ratio * j0
            out[w, 2] += even0 * i0 + even1 * i1 + even2 * work[_I, w + 2]
            out[w, 2] += 2.0 * ratio * (q0 * j0 + q1 * j1) + 0.5 * ratio2 * (a * j0 - cosine * j1)
    for k in range(3):
        out[k, 2] = 1.5 * out[k, 2] - 0.5 * out[k, 0]
    for k in range(3):
        out[2, k] = 1.5 * out[2, k] - 0.5 * out[0, k]
