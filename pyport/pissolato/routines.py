"""The port's public routines: each checks its arguments, and imports numba only when called.

The coefficients are those of a unit charge and its image below z = 0, at (r, z), with
4 pi epsilon = 1. They are infinite or NaN on the charge itself.
"""

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.files.settings import real
from equipot.pyport.arguments import require_kind
from equipot.pyport.pissolato import checks
from equipot.pyport.pissolato.arrangement import Inputs
from equipot.pyport.pissolato.deck import LINE, POINT, RING
from equipot.pyport.pissolato.result import Result

_Arguments = tuple[Floats, bool, Floats]


def run(inputs: Inputs) -> Result:
    """Run the whole program on an `Arrangement` or a `Deck`."""
    from equipot.pyport.pissolato.solver import solve

    return solve(inputs)


def field_at(result: Result, points: ArrayLike, medium: str | None = None) -> Floats:
    """Rows of potential, Er and Ez (per cm) for rows of r and z (cm).

    Each point takes the solution of the medium that it lies in, unless `medium` is "air" or
    "solid". Inside the electrode that is the electrode's potential and no field.
    """
    from equipot.pyport.pissolato.solver import evaluate

    require_kind("result", result, Result)
    return evaluate(result.deck, result.sources, result.charges, *result.locate(points, medium))


def point_potential(r: float, z: float, height: float) -> float:
    """PONTO: the potential of a point charge on the axis."""
    return _potential(_ring(POINT, r, z, height, 0))


def point_field(r: float, z: float, height: float) -> tuple[float, float]:
    """CAMPO: Er and Ez of a point charge on the axis."""
    return _field(_ring(POINT, r, z, height, 0))


def line_potential(r: float, z: float, bottom: float, top: float | None = None) -> float:
    """LINHA: the potential of a segment of the axis, or without `top` of a unit charge per cm."""
    return _potential(_line(r, z, bottom, top))


def line_field(r: float, z: float, bottom: float, top: float | None = None) -> tuple[float, float]:
    """CAMLI: Er and Ez of the line of `line_potential`."""
    return _field(_line(r, z, bottom, top))


def ring_potential(r: float, z: float, height: float, radius: float) -> float:
    """ANEL: the potential of a ring about the axis."""
    return _potential(_ring(RING, r, z, height, radius))


def ring_field(r: float, z: float, height: float, radius: float) -> tuple[float, float]:
    """CAMAN: Er and Ez of a ring about the axis."""
    return _field(_ring(RING, r, z, height, radius))


def elliptic_first_kind(complementary_modulus: float) -> float:
    """CEL1: the complete elliptic integral K (Bulirsch, 1965)."""
    from equipot.pyport.pissolato.coefficients import converge_means, first_kind

    state = np.array([[1.0], [checks.complementary_modulus(complementary_modulus)]])
    converge_means(*state)
    return first_kind(*state[:, 0])


def elliptic_second_kind(complementary_modulus: float, a: float, b: float) -> float:
    """CEL2: the integral of (a cos² + b sin²)/√(cos² + k'² sin²) over a quadrant.

    With a = 1 and b = k'², the square of `complementary_modulus`, it is the complete integral E.
    """
    from equipot.pyport.pissolato.coefficients import converge_weighted_means, second_kind

    modulus = checks.complementary_modulus(complementary_modulus)
    state = np.array([[1.0], [modulus], [real("a", a)], [real("b", b)]])
    converge_weighted_means(*state)
    return second_kind(*state[:, 0])


def eliminate(
    matrix: ArrayLike, right_side: ArrayLike, tolerance: float = 1e-20
) -> tuple[Floats, int]:
    """GELG: the solution of a square system, and IER: 0, -1 if singular, above 0 if nearly so."""
    from equipot.pyport import elimination

    return elimination.eliminate(*checks.linear_system(matrix, right_side, tolerance))


def _ring(kind: float, r: float, z: float, height: float, radius: float) -> _Arguments:
    r, z, height, radius = checks.lengths(r=r, z=z, height=height, radius=radius)
    return np.array([[kind, height, 0, 0, radius]]), True, np.array([[r, z]])


def _line(r: float, z: float, bottom: float, top: float | None) -> _Arguments:
    r, z, bottom = checks.lengths(r=r, z=z, bottom=bottom)
    source = [LINE, 0, checks.upper_end(bottom, top), bottom, 0]
    return np.array([source]), top is None, np.array([[r, z]])


def _potential(arguments: _Arguments) -> float:
    from equipot.pyport.pissolato.coefficients import potentials

    return float(potentials(*arguments)[0, 0])


def _field(arguments: _Arguments) -> tuple[float, float]:
    from equipot.pyport.pissolato.coefficients import fields

    radial, axial = fields(*arguments)
    return float(radial[0, 0]), float(axial[0, 0])
