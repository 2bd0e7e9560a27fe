"""The soil as the solver sees it: layer boundaries, and a short list of images for each pair.

A unit current at depth ζ raises the potential at depth z and horizontal distance w by
Σ weight / √(w² + (z − sign·ζ − shift)²). Nothing else in the solver knows how many layers there
are, so a further soil model needs only to supply its images.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from equipot.arrays import Floats, Integers

SERIES_ACCURACY = 1e-6


@dataclass(frozen=True)
class Layers:
    """`images[f, s, :counts[f, s]]` are rows (weight, sign, shift) for a source in layer s.

    f is the layer of the field point, or `surface` for points at depth 0, where the images
    coincide in pairs.
    """

    resistivities: Floats
    boundaries: Floats
    images: Floats
    counts: Integers

    @property
    def surface(self) -> int:
        return len(self.resistivities)

    def layer_at(self, depths: Floats) -> Integers:
        """A point on a boundary belongs to the layer above it."""
        return np.searchsorted(self.boundaries, depths, side="left").astype(np.int64)


def layers_of(resistivities: Sequence[float], thicknesses: Sequence[float]) -> Layers:
    """The images of uniform or two-layer soil; resistivities in Ω·m and thicknesses in m."""
    if len(set(resistivities)) == 1:
        resistivities, thicknesses = resistivities[:1], []
        families = [[np.array([[1.0, 1.0, 0.0], [1.0, -1.0, 0.0]]) * [resistivities[0], 1, 1]]]
    else:
        families = _two_layers(resistivities[0], resistivities[1], thicknesses[0])
    families.append([_seen_from_surface(images) for images in families[0]])
    counts = np.array([[len(images) for images in row] for row in families], dtype=np.int64)
    table = np.zeros((*counts.shape, counts.max(), 3))
    for field, source in np.ndindex(counts.shape):
        table[field, source, : counts[field, source]] = families[field][source]
    table[..., 0] /= 4 * math.pi
    return Layers(np.array(resistivities, dtype=float), np.cumsum(thicknesses), table, counts)


def _two_layers(top: float, bottom: float, thickness: float) -> list[list[Floats]]:
    reflection = (bottom - top) / (bottom + top)
    orders, weights = series_rule(reflection)

    def series(scale: float, sign: int, direction: int, first: int = 0) -> Floats:
        shifts = 2 * direction * thickness * orders
        return np.column_stack([scale * weights, np.full_like(shifts, sign), shifts])[first:]

    through = top * (1 + reflection)
    upper = [series(top, sign, way, first=way > 0) for sign in (1, -1) for way in (-1, 1)]
    lower = [
        np.array([[bottom, 1, 0], [-reflection * bottom, -1, 2 * thickness]]),
        series(bottom * (1 - reflection**2), -1, -1),
    ]
    upwards = [series(through, 1, 1), series(through, -1, -1)]
    downwards = [series(through, 1, -1), series(through, -1, -1)]
    return [[np.vstack(upper), np.vstack(upwards)], [np.vstack(downwards), np.vstack(lower)]]


def _seen_from_surface(images: Floats) -> Floats:
    shifts, merged = np.unique(images[:, 1] * images[:, 2], return_inverse=True)
    return np.column_stack([np.bincount(merged, images[:, 0]), np.ones_like(shifts), shifts])


@lru_cache(maxsize=64)
def series_rule(reflection: float) -> tuple[Floats, Floats]:
    """Orders nᵢ and weights wᵢ such that Σ wᵢ f(nᵢ) stands for Σ Kⁿ f(n) over all n ≥ 0.

    f is the potential of the nth image. Orders 0 and 1, which may touch a conductor, are exact.
    At a contrast of 1000 the rule has about 20 terms where the series needs 10,000.
    """
    orders, weights = _gauss_rule(reflection) if reflection > 0 else _alternating_rule(reflection)
    return np.r_[0.0, 1.0, orders + 2], np.r_[1.0, reflection, weights * reflection**2]


def _alternating_rule(reflection: float) -> tuple[Floats, Floats]:
    """f(n) is a mixture of xⁿ over 0 < x < 1, so approximate 1/(1 − Kx) there by a polynomial."""
    # The images nearly cancel over a good conductor, which leaves 1 + K of their size.
    wanted = SERIES_ACCURACY * (1 + reflection) / reflection**2
    if wanted >= 1:
        return np.zeros(1), np.ones(1)
    terms = math.ceil(math.acosh(1 / wanted) / math.acosh(1 - 2 / reflection))
    chebyshev = Chebyshev.basis(terms, domain=[0, 1]).convert(kind=Polynomial)
    numerator = -chebyshev.coef.astype(float) / float(chebyshev(1 / reflection))
    numerator[0] += 1
    powers = reflection ** np.arange(terms)
    return np.arange(terms, dtype=float), np.convolve(numerator, powers)[:terms]


def _gauss_rule(reflection: float) -> tuple[Floats, Floats]:
    """Gauss's rule for the masses Kⁿ in the variable ln(n + 1), in which every f is smooth."""
    length = math.ceil(math.log(0.01 * SERIES_ACCURACY * (1 - reflection), reflection)) + 1
    orders = np.arange(length, dtype=float)
    masses = reflection**orders
    distances = np.r_[0.0, np.geomspace(0.3, length, 24)]

    def potentials(orders: Floats, weights: Floats) -> Floats:
        return np.array([weights @ (1 / np.hypot(w, orders + 1)) for w in distances])

    exact = potentials(orders, masses)
    places = np.log1p(orders)
    basis = np.sqrt(masses / masses.sum())[None]
    while True:
        nodes, vectors = np.linalg.eigh((basis * places) @ basis.T)
        rule = np.expm1(nodes), masses.sum() * vectors[0] ** 2
        error = reflection**2 * np.abs(potentials(*rule) / exact - 1).max()
        if error < SERIES_ACCURACY or len(basis) == length:
            return rule
        following = basis[-1] * places
        for _ in range(2):  # Lanczos's vectors need a second pass to stay orthogonal.
            following -= (basis @ following) @ basis
        basis = np.vstack([basis, following / np.linalg.norm(following)])
