"""Checked calls into the Fortran of one 1991 program. No arithmetic happens here."""

from dataclasses import dataclass
from functools import cached_property
from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.files import settings
from equipot.legacy import build
from equipot.pyport.arguments import linear_system
from equipot.pyport.delgado import checks
from equipot.pyport.delgado.deck import Deck
from equipot.pyport.delgado.result import Layout, Result

LIMITS = checks.Limits(
    charges=200, check_points=25, holder="the 1991 arrays hold", way_out=", or use the port"
)


@dataclass(frozen=True)
class Reconstruction:
    name: str

    @cached_property
    def fortran(self) -> ModuleType:
        return build.routines(self.name)

    def run(self, deck: Deck) -> Result:
        """What the main program does, with every stage kept."""
        layout = self.coor(deck)
        points = self._check_points(deck, layout)[::-1].copy()
        centres, radius = layout.ring_centres, layout.ring_radius
        matrix = self._coefficients(centres, layout.contour_points, radius)
        check_matrix = self._coefficients(centres, points, radius)
        sides = np.full((len(matrix), 1), deck.potential)
        solutions, ier = self.fortran.dgelg(sides, matrix, deck.pivot_tolerance)
        checks.check_solved(ier)
        charges = solutions[:, 0]
        fields = np.column_stack(self.fortran.intens(*centres.T, charges, *points.T, radius))
        checks.check_fields(fields)
        potentials = self.fortran.poten(check_matrix, charges)
        return Result(
            self.name, deck, layout, points, matrix, ier, charges, check_matrix, potentials, fields
        )

    def coor(self, deck: Deck) -> Layout:
        """COOR: the ring centres and contour points of a deck."""
        checks.check_deck(self.name, deck)
        # Any count past the arrays acts alike, and this one fits a Fortran integer.
        wanted = min(deck.charges_wanted, LIMITS.charges + 1)
        *columns, radius, rows, count = self.fortran.coor(
            *_shape(deck), deck.slot_spacing, deck.first_step, deck.arc_steps, wanted
        )
        checks.check_ring_radius(deck, radius)
        if count < 0:
            raise checks.no_slots(deck, rows)
        if count > LIMITS.charges:
            raise LIMITS.too_many_charges()
        points = np.column_stack(columns)[:count]
        layout = Layout(radius, points[:, :3].copy(), points[:, 3:].copy(), rows)
        checks.check_layout(deck, layout)
        return layout

    def prueba(self, deck: Deck) -> Floats:
        """PRUEBA: the check points as rows of (x, y, z) in cm, rim first."""
        return self._check_points(deck, self.coor(deck))

    def copot(self, ring_centres: ArrayLike, points: ArrayLike, ring_radius: float) -> Floats:
        """COPOT: ring radius over distance, image included; shape (points, rings)."""
        return self._coefficients(*checks.ring_arguments(ring_centres, points, ring_radius, LIMITS))

    def dgelg(
        self, matrix: ArrayLike, right_sides: ArrayLike, tolerance: float
    ) -> tuple[Floats, int]:
        """DGELG: the solutions, shaped as `right_sides`, and IER (-1 singular, k > 0 doubtful)."""
        square, sides = linear_system(matrix, right_sides, LIMITS.charges)
        solutions, ier = self.fortran.dgelg(
            sides.reshape(len(sides), -1), square, settings.real("tolerance", tolerance)
        )
        return solutions.reshape(sides.shape), ier

    def migu(
        self,
        ring_radius: float,
        distances: ArrayLike,
        cosines: ArrayLike,
        distance_slopes: ArrayLike,
        cosine_slopes: ArrayLike,
    ) -> float:
        """MIGU(CE, A, RA, RB, CA, CB, DRA, DRB, DCA, DCB), with each (ring, image) as a pair."""
        pairs = distances, cosines, distance_slopes, cosine_slopes
        return float(self.fortran.migu(*checks.series_arguments(ring_radius, *pairs)))

    def _check_points(self, deck: Deck, layout: Layout) -> Floats:
        LIMITS.check_rows(layout.rows)
        *columns, _, count = self.fortran.prueba(
            *_shape(deck), layout.rows, deck.first_step, deck.arc_steps
        )
        return np.column_stack(columns)[:count]

    def _coefficients(self, centres: Floats, points: Floats, radius: float) -> Floats:
        checks.check_clearance(radius, self.fortran.cerca(*centres.T, *points.T))
        matrix: Floats = self.fortran.copot(*centres.T, *points.T, radius)
        return matrix


def _shape(deck: Deck) -> tuple[float, ...]:
    """R, A, T, D, DR, DZ: how the arguments of COOR and PRUEBA begin."""
    lengths = deck.thickness, deck.gap, deck.row_step, deck.ring_depth
    return deck.radius, deck.nominal_ring_radius, *lengths
