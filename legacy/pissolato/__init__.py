"""Pissolato's charge simulation with two dielectrics: the Fortran 77 reconstruction.

The wrappers check their arguments, which are those of the routines of `equipot.pyport.pissolato`.
Lengths are in cm. A coefficient is that of a unit charge and its image, with 4 pi epsilon = 1.
"""

from functools import cache
from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats, Integers
from equipot.files.settings import real
from equipot.legacy.build import routines
from equipot.pyport.arguments import require_kind
from equipot.pyport.pissolato import checks
from equipot.pyport.pissolato.arrangement import Inputs, deck_of
from equipot.pyport.pissolato.deck import Deck
from equipot.pyport.pissolato.result import Result, check_matrix, check_solution

__all__ = [
    "anel",
    "caman",
    "camli",
    "campo",
    "cel1",
    "cel2",
    "field_at",
    "gelg",
    "linha",
    "ponto",
    "run",
]


def run(inputs: Inputs) -> Result:
    """Run the steps of the main program on an `Arrangement` or a `Deck`."""
    deck, fortran = deck_of(inputs), _fortran()
    given, nce, lini = deck.arrays, deck.electrode_points, int(deck.endless_lines)
    carga = fortran.escarg(given.charges.T, deck.sphere_charges, nce, given.scales)
    cont = fortran.escpon(given.contour.T, deck.sphere_points, nce, given.scales)
    normals = fortran.normal(cont[:, nce:], 1 if deck.normal_angles is None else 2, given.angles)
    matrix = fortran.monta(carga, lini, cont, normals, deck.eps_ratio)
    check_matrix(matrix, deck)

    right_side = np.zeros(len(matrix))
    right_side[:nce] = deck.potential
    charges, ier = fortran.gelg(right_side, matrix, 1e-20)
    check_solution(charges, ier)

    solved = carga, lini, nce, charges
    sets_checked, test_points, test_potentials, dife, minimo = fortran.prova(
        *solved, given.test_sets.T, deck.sphere_points, given.scales, deck.potential, deck.tolerance
    )
    tip, sums, aneta = fortran.ponta(*solved, cont[:, :nce], deck.potential)
    return Result(
        inputs=inputs,
        sources=carga.T,
        contour=cont.T,
        normals=normals.T,
        matrix=matrix,
        charges=charges,
        ier=ier,
        sets_checked=sets_checked,
        test_points=test_points.T,
        test_potentials=test_potentials,
        dife=dife,
        mean_square_error=minimo,
        tip=tip,
        axial_fields=sums,
        signed_eta_percent=aneta,
        probes=_sonda(deck, carga.T, charges, given.probes, given.probe_media),
    )


def field_at(result: Result, points: ArrayLike, medium: str | None = None) -> Floats:
    """Rows of potential, Er and Ez for rows of r and z, in `medium` or where each point lies."""
    require_kind("result", result, Result)
    return _sonda(result.deck, result.sources, result.charges, *result.locate(points, medium))


def ponto(r: float, z: float, height: float) -> float:
    """The potential of a point charge on the axis."""
    return float(_fortran().ponto(*checks.lengths(r=r, z=z, height=height)))


def campo(r: float, z: float, height: float) -> tuple[float, float]:
    """Er and Ez of a point charge on the axis."""
    radial, axial = _fortran().campo(*checks.lengths(r=r, z=z, height=height))
    return radial, axial


def linha(r: float, z: float, bottom: float, top: float | None = None) -> float:
    """The potential of a segment of the axis, or without `top` of a unit charge per cm."""
    return float(_fortran().linha(*_line(r, z, bottom, top)))


def camli(r: float, z: float, bottom: float, top: float | None = None) -> tuple[float, float]:
    """Er and Ez of the line of `linha`."""
    radial, axial = _fortran().camli(*_line(r, z, bottom, top))
    return radial, axial


def anel(r: float, z: float, height: float, radius: float) -> float:
    """The potential of a ring about the axis."""
    return float(_fortran().anel(*checks.lengths(r=r, z=z, height=height, radius=radius)))


def caman(r: float, z: float, height: float, radius: float) -> tuple[float, float]:
    """Er and Ez of a ring about the axis."""
    radial, axial = _fortran().caman(*checks.lengths(r=r, z=z, height=height, radius=radius))
    return radial, axial


def cel1(complementary_modulus: float) -> float:
    """The complete elliptic integral K."""
    return float(_fortran().cel1(checks.complementary_modulus(complementary_modulus)))


def cel2(complementary_modulus: float, a: float, b: float) -> float:
    """Bulirsch's integral of the second kind; E if a = 1 and b is the first argument squared."""
    modulus = checks.complementary_modulus(complementary_modulus)
    return float(_fortran().cel2(modulus, real("a", a), real("b", b)))


def gelg(matrix: ArrayLike, right_side: ArrayLike, tolerance: float = 1e-20) -> tuple[Floats, int]:
    """The solution of a square system, and IER: 0, -1 if singular, above 0 if nearly so."""
    square, side, small = checks.linear_system(matrix, right_side, tolerance)
    solution, ier = _fortran().gelg(side, square, small)
    return solution, ier


@cache
def _fortran() -> ModuleType:
    return routines("pissolato")


def _line(r: float, z: float, bottom: float, top: float | None) -> list[float]:
    r, z, bottom = checks.lengths(r=r, z=z, bottom=bottom)
    return [r, z, bottom, checks.upper_end(bottom, top), int(top is None)]


def _sonda(deck: Deck, sources: Floats, charges: Floats, points: Floats, media: Integers) -> Floats:
    if not len(points):
        return np.empty((0, 3))
    solved = sources.T, int(deck.endless_lines), deck.electrode_points, charges
    values: Floats = _fortran().sonda(*solved, deck.potential, points.T, media)
    return values.T
