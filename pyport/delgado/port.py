"""The checked entry points of one ported 1991 program."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.files import settings
from equipot.pyport.arguments import linear_system
from equipot.pyport.delgado import checks, geometry, rings, series
from equipot.pyport.delgado.deck import Deck
from equipot.pyport.delgado.geometry import LIMITS
from equipot.pyport.delgado.profiles import Profile
from equipot.pyport.delgado.result import Layout, Result
from equipot.pyport.elimination import eliminate


@dataclass(frozen=True)
class Port:
    profile: type[Profile]

    def run(self, deck: Deck) -> Result:
        """Place the rings, solve for their charges and evaluate the check points."""
        layout = self.place_rings(deck)
        LIMITS.check_rows(layout.rows)
        points = geometry.check_points(self.profile(deck), layout.rows)[::-1].copy()
        centres, radius = layout.ring_centres.T.copy(), layout.ring_radius
        matrix = _coefficients(centres, layout.contour_points, radius)
        check_matrix = _coefficients(centres, points, radius)
        charges, ier = eliminate(matrix, np.full(len(matrix), deck.potential), deck.pivot_tolerance)
        checks.check_solved(ier)
        fields = rings.sum_fields(centres, points, radius, charges)
        checks.check_fields(fields)
        potentials = rings.sum_potentials(check_matrix, charges)
        name = self.profile.name
        return Result(
            name, deck, layout, points, matrix, ier, charges, check_matrix, potentials, fields
        )

    def place_rings(self, deck: Deck) -> Layout:
        """COOR: the ring centres and contour points of a deck."""
        checks.check_deck(self.profile.name, deck)
        layout = geometry.lay_out(self.profile(deck))
        checks.check_layout(deck, layout)
        return layout

    def place_check_points(self, deck: Deck) -> Floats:
        """PRUEBA: the check points as rows of (x, y, z) in cm, rim first."""
        rows = self.place_rings(deck).rows
        LIMITS.check_rows(rows)
        return geometry.check_points(self.profile(deck), rows)


def potential_coefficients(
    ring_centres: ArrayLike, points: ArrayLike, ring_radius: float
) -> Floats:
    """COPOT: ring radius over distance, image included; shape (points, rings)."""
    centres, targets, radius = checks.ring_arguments(ring_centres, points, ring_radius, LIMITS)
    return _coefficients(centres.T.copy(), targets, radius)


def solve_system(matrix: ArrayLike, right_sides: ArrayLike, tolerance: float) -> tuple[Floats, int]:
    """DGELG: the solutions, shaped as `right_sides`, and IER (-1: singular; k > 0: doubtful)."""
    square, sides = linear_system(matrix, right_sides, LIMITS.charges)
    small = settings.real("tolerance", tolerance)
    solved = [eliminate(square, side.copy(), small) for side in sides.reshape(len(sides), -1).T]
    return np.column_stack([solution for solution, _ in solved]).reshape(sides.shape), solved[0][1]


def field_coefficient(
    ring_radius: float,
    distances: ArrayLike,
    cosines: ArrayLike,
    distance_slopes: ArrayLike,
    cosine_slopes: ArrayLike,
) -> float:
    """MIGU: one component of the field of a unit ring, per cm. Each pair is (ring, image).

    The slopes are the derivatives of the distances and polar cosines along that component.
    """
    radius, *values = checks.series_arguments(
        ring_radius, distances, cosines, distance_slopes, cosine_slopes
    )
    first, second, third, fourth = zip(values[::2], values[1::2], strict=True)
    return series.field_series(radius, first, second, third, fourth, series.ALL_TERMS)


def _coefficients(centres: Floats, points: Floats, radius: float) -> Floats:
    checks.check_clearance(radius, rings.least_distance(centres, points))
    return rings.potential_matrix(centres, points, radius)
