"""What a Wenner array of point probes reads on the surface of a two-layer soil.

The image series, 1 + 4 Σ Kⁿ [1/√(1 + (2nH/a)²) − 1/√(4 + (2nH/a)²)], takes ten thousand terms
at a contrast of 1000. Each term is a Laplace transform of J₀, so the series sums to

    1 + 4 ∫ [J₀(λ) − J₀(2λ)] K e^(−2λH/a) / (1 − K e^(−2λH/a)) dλ.

The poles have Re λ < 0. So J₀ can be written as the real part of a Hankel function and the path
turned by 45°, where nothing oscillates and the trapezoidal rule in ln λ converges geometrically.
"""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from equipot.arrays import Floats

_STEP = 0.16  # the error of the rule is about exp(−π² / (2 step))


def relative_resistivity(contrast: ArrayLike, thickness_over_spacing: ArrayLike) -> Floats:
    """Apparent over top resistivity, for `contrast` = ρ₂/ρ₁. The two arguments broadcast."""
    nodes, weights = _rule()
    ratio = np.asarray(contrast, dtype=float)[..., None]
    decay = np.exp(-2 * np.asarray(thickness_over_spacing, dtype=float)[..., None] * nodes)
    echo = (ratio - 1) / (ratio + 1) * decay
    return np.asarray(1 + 4 * (echo / (1 - echo) * weights).real.sum(axis=-1))


@cache
def _rule() -> tuple[NDArray[np.complex128], NDArray[np.complex128]]:
    from scipy.special import hankel1

    nodes = np.exp(np.arange(-36, 4, _STEP) + 0.25j * np.pi)
    return nodes, _STEP * nodes * (hankel1(0, nodes) - hankel1(0, 2 * nodes))
