"""How wrong a solution still is, and on which elements, judged from its residual.

The true potential is constant on each body. Where the computed one departs from that by r, the
leakage is wrong by about r over the element's stiffness κ, and the resistance by ∫ r²/κ ds.
"""

from dataclasses import dataclass
from functools import cached_property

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
_MARGIN = 2.0
_MARGIN_AT_LIMIT = 2.8
_SURFACE_MARGIN = 2.8
QUADRATURE_ERROR = 1e-5


def _crowded_rule(count: int) -> tuple[Floats, Floats, Floats]:
    """Places, weights and Legendre values of Gauss's rule drawn towards the ends."""
    nodes, weights = leggauss(count)
    values = np.asarray(legvander(nodes, _SAMPLES - 1), dtype=float)
    return (
        nodes * (3 - nodes**2) / 2,
        weights * 1.5 * (1 - nodes**2),
        values,
    )


_SAMPLES = 8
_PLACES, _WEIGHTS, _LEGENDRE = _crowded_rule(_SAMPLES)
_FINE_PLACES, _FINE_WEIGHTS, _FINE_LEGENDRE = _crowded_rule(31)
_TO_FINE = np.linalg.solve(_LEGENDRE.T, _FINE_LEGENDRE.T) * _FINE_WEIGHTS
_THIRDS = np.eye(3)[np.digitize(_PLACES, [-0.5, 0.5])]


@dataclass(frozen=True)
class Errors:
    """Each element's part in the relative errors of a solution.

    `mutual[b, e]` add up to the error of body b's potential, and `own[b, e]` to that of its own
    resistance.
    """

    leakage: Leakage
    mutual: Floats
    own: Floats
    missing: Floats  # the leakage in A/m that the residual calls for, at its samples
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

    @cached_property
    def surface(self) -> Floats:
        """The error of the surface potential above each element, over the main body's."""
        errors = _surface_errors(self.leakage, self.missing)
        return np.asarray(_SURFACE_MARGIN * errors / self.leakage.resistances[0, 0])


def estimate_errors(leakage: Leakage, highest_degree: int) -> Errors:
    mesh, resistances = leakage.elements, leakage.resistances
    residuals = leakage.on_metal(_PLACES) - resistances[:, mesh.bodies, None]

    limits = THIN_WIRE_LIMITS[highest_degree] * mesh.radii
    at_limit = mesh.lengths < 2 * limits
    next_limits = THIN_WIRE_LIMITS[np.minimum(mesh.degrees + 1, 2)] * mesh.radii
    at_limit &= (mesh.degrees == highest_degree) | (mesh.lengths < next_limits)
    # The residual of the shortest elements lies within a radius or so of their ends. It measures
    # the thin-wire model there, not the mesh, and a ripple's stiffness has no meaning.
    stiffness = np.where(at_limit, leakage.stiffness[:, 0], leakage.stiffness[:, 2])[:, None]
    # Leakage that is missing near an end is a narrower ripple, which meets less resistance.
    widths = np.minimum(1 - np.abs(_PLACES), 0.3) * (mesh.lengths / mesh.radii / 2)[:, None]
    narrowness = np.arcsinh(1 + widths)
    missing = residuals / (stiffness * narrowness / narrowness.max(axis=1, keepdims=True))
    excess = np.clip(mesh.lengths / (THIN_WIRE_LIMITS[mesh.degrees] * mesh.radii) - 1, 0, 1)
    margins = np.where(at_limit, _MARGIN_AT_LIMIT + 2 * _MARGIN * excess, _MARGIN)

    squares = residuals * missing * _WEIGHTS
    own = margins * mesh.lengths / 2 * squares.sum(axis=2)
    mutual = np.sqrt(own[0] * own) / np.abs(resistances[0])[:, None]
    own /= resistances.diagonal()[:, None]

    thirds = (squares / resistances.diagonal()[:, None, None]).sum(axis=0) @ _THIRDS
    thirds /= thirds.sum(axis=1, keepdims=True) + 1e-300
    return Errors(leakage, mutual, own, missing[0], at_limit, thirds)


def _surface_errors(leakage: Leakage, missing: Floats) -> Floats:
    """The most that each element's missing leakage would add above its ends or its middle."""
    mesh, soil = leakage.elements, leakage.soil
    currents = missing @ _TO_FINE * mesh.lengths[:, None] / 2
    depths = mesh.points(_FINE_PLACES)[:, None, :, 2]
    along = (np.array([-1.0, 0.0, 1.0])[:, None] - _FINE_PLACES) ** 2
    half2 = ((mesh.ends - mesh.starts)[:, :2] ** 2).sum(axis=1) / 4
    plan2 = half2[:, None, None] * along + np.maximum(CLEARANCE**2 - depths**2, 0)
    potentials = np.zeros((len(mesh), 3))
    for k in range(soil.counts[soil.surface].max()):
        weights, _, shifts = soil.images[soil.surface, mesh.layers, k].T
        nearness = 1 / np.sqrt(plan2 + (depths + shifts[:, None, None]) ** 2)
        potentials += weights[:, None] * np.vecdot(nearness, currents[:, None])
    return np.asarray(np.abs(potentials).max(axis=1))
