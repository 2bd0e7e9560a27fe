"""How wrong a solution still is, and on which elements, judged from its residual.

The true potential is constant on each body. Where the computed one departs from that by r, the
leakage is wrong by about r over the element's stiffness κ, and the resistance by ∫ r²/κ ds.
"""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander

from equipot.arrays import Booleans, Floats
from equipot.grounding.galerkin import Leakage

# The shortest constant, linear and parabolic element, in radii. With a free end cut to these, a
# rod's resistance is that of a real cylinder; with shorter ones it drifts on downwards.
THIN_WIRE_LIMITS = np.array([2.0, 4.0, 8.0])
# Surface potentials are vouched for at this distance from metal, in metres, and beyond.
CLEARANCE = 0.3

# Margins on the residual's own figures, set so that the estimate covers the measured errors.
_MARGIN = 5.0
_MARGIN_AT_LIMIT = 3.5
_SURFACE_MARGIN = 3.0
QUADRATURE_ERROR = 1e-5

_PLACES, _WEIGHTS = leggauss(6)
_FINE_PLACES, _FINE_WEIGHTS = leggauss(25)
_TO_FINE = np.linalg.solve(legvander(_PLACES, 5).T, legvander(_FINE_PLACES, 5).T) * _FINE_WEIGHTS


@dataclass(frozen=True)
class Errors:
    """Each element's part in the relative errors of a solution.

    `mutual[b, e]` add up to the error of body b's potential, and `own[b, e]` to that of its own
    resistance. `surface[e]` is the error of the surface potential above element e, over the main
    body's potential.
    """

    mutual: Floats
    own: Floats
    surface: Floats
    at_limit: Booleans
    residual_by_thirds: Floats  # (n, 3) shares of each element's part

    @property
    def estimate(self) -> float:
        """For the resistance and the potential of every body."""
        return float(self.mutual.sum(axis=1).max() + QUADRATURE_ERROR)

    @property
    def matrix_estimate(self) -> float:
        """For every entry Zᵢⱼ of the resistance matrix, as a share of √(Zᵢᵢ Zⱼⱼ)."""
        return float(self.own.sum(axis=1).max() + QUADRATURE_ERROR)

    @property
    def surface_estimate(self) -> float:
        """For surface potentials, as a share of the main body's potential."""
        return max(float(self.surface.max()) + QUADRATURE_ERROR, self.estimate)


def estimate_errors(leakage: Leakage, highest_degree: int) -> Errors:
    mesh, resistances = leakage.elements, leakage.resistances
    residuals = leakage.on_metal(_PLACES) - resistances[:, mesh.bodies, None]

    limits = THIN_WIRE_LIMITS[highest_degree] * mesh.radii
    at_limit = mesh.lengths < 2 * limits
    next_limits = THIN_WIRE_LIMITS[np.minimum(mesh.degrees + 1, 2)] * mesh.radii
    at_limit &= (mesh.degrees == highest_degree) | (mesh.lengths < next_limits)
    # The residual of the shortest elements lies within a radius or so of their ends. It measures
    # the thin-wire model there, not the mesh, and a ripple's stiffness has no meaning.
    stiffness = np.where(at_limit, leakage.stiffness[:, 0], leakage.stiffness[:, 2])
    excess = np.clip(mesh.lengths / (THIN_WIRE_LIMITS[mesh.degrees] * mesh.radii) - 1, 0, 1)
    margins = np.where(at_limit, _MARGIN_AT_LIMIT + 2 * _MARGIN * excess, _MARGIN)

    squares = residuals**2 * _WEIGHTS
    own = margins * mesh.lengths / 2 * squares.sum(axis=2) / stiffness
    mutual = np.sqrt(own[0] * own) / np.abs(resistances[0])[:, None]
    own /= resistances.diagonal()[:, None]

    thirds = (squares / resistances.diagonal()[:, None, None]).sum(axis=0).reshape(-1, 3, 2).sum(2)
    thirds /= thirds.sum(axis=1, keepdims=True) + 1e-300
    surface = _surface_errors(leakage, residuals[0] / stiffness[:, None])
    return Errors(mutual, own, _SURFACE_MARGIN * surface / resistances[0, 0], at_limit, thirds)


def _surface_errors(leakage: Leakage, missing: Floats) -> Floats:
    """The most that each element's missing leakage would add above its ends or its middle."""
    mesh, soil = leakage.elements, leakage.soil
    currents = missing @ _TO_FINE * mesh.lengths[:, None] / 2
    sources = mesh.points(_FINE_PLACES)
    depths2 = np.maximum(sources[..., 2], CLEARANCE) ** 2
    along = (np.array([-1.0, 0.0, 1.0])[:, None] - _FINE_PLACES) ** 2
    half2 = ((mesh.ends - mesh.starts)[:, :2] ** 2).sum(axis=1) / 4
    nearness = 1 / np.sqrt(half2[:, None, None] * along + depths2[:, None])
    # The soil acts as a uniform one with the same potential straight above the element.
    images, depths = soil.images[soil.surface, mesh.layers], np.sqrt(depths2.min(axis=1))
    above = (images[..., 0] / np.hypot(depths[:, None] + images[..., 2], 1e-9)).sum(axis=1)
    strengths = np.maximum(above * depths, images[..., 0].max(axis=1))
    return np.asarray(strengths * np.abs(np.vecdot(nearness, currents[:, None])).max(axis=1))
