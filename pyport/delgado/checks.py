"""What both engines refuse. In 1991 these inputs hung, overran an array or printed nonsense."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.errors import InputError
from equipot.files import settings
from equipot.pyport.arguments import finite_array
from equipot.pyport.delgado.deck import FIELDS, Deck
from equipot.pyport.delgado.result import Layout

SHORTEST, LONGEST = 1e-6, 1e6  # cm
_LARGEST_VALUE = 1e30
_MOST_ARC_STEPS = 1_000_000
# Ring radius over depth, and over the distance to a point: at 1 the series diverge.
_NEAR_DEPTH, _NEAR_POINT = 0.9, 0.999
_ARC_RADIUS_OVER_THICKNESS = {
    "semicircular": 0.5,
    "rogowski": math.sqrt(2) - 1,
    "bruce": 2 / (2 + math.pi / math.sqrt(2)),
}
_WHY_NOT_SHORTER = {
    "D": "the electrode would touch the earthed plane",
    "DR": "rows of rings would coincide",
    "DZ": "the rings would not be inside the metal",
    "DH": "a row cannot be divided into slots",
}


@dataclass(frozen=True)
class Limits:
    """The sizes that an engine holds, and the way past them."""

    charges: int
    check_points: int
    holder: str
    way_out: str = ""

    def too_many_charges(self) -> InputError:
        return InputError(
            f"the rows, once completed, have more than {self.charges} charges, the most that "
            f"{self.holder}. Lower L or raise DH{self.way_out}."
        )

    def check_rows(self, rows: int) -> None:
        if rows <= 2:
            raise InputError(
                f"the walk ends after KC = {rows} rows, and check points lie between the first "
                "and the last, so there are none. Raise L or DH."
            )
        if rows - 2 > self.check_points:
            raise InputError(
                f"KC = {rows} rows give more than {self.check_points} check points, the most that "
                f"{self.holder}. Lower L or DH{self.way_out}."
            )


def check_deck(program: str, deck: Deck) -> None:
    if not isinstance(deck, Deck):
        raise InputError(f"a {type(deck).__name__} is not a Deck. Make one with read_deck or Deck.")
    for name in ("R", "T", "D", "A", "DR", "DZ", "DH"):
        if not SHORTEST <= (value := getattr(deck, FIELDS[name])) <= LONGEST:
            why = value < SHORTEST and _WHY_NOT_SHORTER.get(name)
            raise InputError(
                f"{name} = {value:g}: {why or 'out of range'}. "
                f"Give a positive length, from {SHORTEST:g} to {LONGEST:g} cm."
            )
    for name in ("ANN", "EPS", "U"):
        if abs(value := getattr(deck, FIELDS[name])) > _LARGEST_VALUE:
            raise InputError(f"{name} = {value:g} is too large. Keep it within {_LARGEST_VALUE:g}.")
    if deck.right_sides != 1:
        raise InputError(f"N = {deck.right_sides}: only one right side is ever set. Give N = 1.")
    if deck.charges_wanted < 1:
        raise InputError(f"L = {deck.charges_wanted} asks for no charges. Give L above zero.")
    if not 1 <= deck.arc_steps <= _MOST_ARC_STEPS:
        raise InputError(
            f"ND = {deck.arc_steps} cannot divide the rim arc. Give 1 to {_MOST_ARC_STEPS} steps."
        )
    _check_arc(program, deck)


def _check_arc(program: str, deck: Deck) -> None:
    arc_radius = _ARC_RADIUS_OVER_THICKNESS[program] * deck.thickness
    if deck.ring_depth >= arc_radius:
        raise InputError(
            f"DZ = {deck.ring_depth:g} reaches the radius of the rim arc ({arc_radius:.4g} cm), so "
            "rings would coincide or cross to the far side. Lower DZ or raise T."
        )
    first, steps = deck.first_step, deck.arc_steps
    # Bruce's PRUEBA follows the arc a third further.
    last_on_arc = steps * 4 / 3 if program == "bruce" else steps
    if steps > 1 and not (0 <= first < steps and first + 1 <= last_on_arc):
        raise InputError(
            f"ANN = {first:g} with ND = {steps}: the walk would not start on the rim arc. "
            f"Give ANN from 0 to {steps - 1}."
        )


def check_ring_radius(deck: Deck, ring_radius: float) -> None:
    given = f"A = {deck.nominal_ring_radius:g} and DZ = {deck.ring_depth:g}"
    if ring_radius < SHORTEST:
        raise InputError(
            f"{given} leave no ring radius: it is A less 0.2, less further steps of 0.2 until it "
            "is below DZ. Give both above 0.2."
        )
    if ring_radius > _NEAR_DEPTH * deck.ring_depth:
        raise InputError(
            f"{given} give a ring radius of {ring_radius:.4g}, so near DZ that the charges would "
            f"be wild. Keep A - 0.2 within {_NEAR_DEPTH} DZ."
        )


def no_slots(deck: Deck, rows_done: int) -> InputError:
    """The error for a row too near the axis to hold a point."""
    if rows_done == 0:
        return InputError(
            f"DH = {deck.slot_spacing:g} is more than the way round the first row, which gets no "
            "point. Lower DH or raise R."
        )
    return InputError(
        f"the walk reaches the axis after {rows_done} rows, before it has L = "
        f"{deck.charges_wanted} charges, and would never end. Lower L, DR or DH."
    )


def check_layout(deck: Deck, layout: Layout) -> None:
    if not math.isfinite(layout.contour_points.sum()):
        raise InputError(
            f"R = {deck.radius:g} with T = {deck.thickness:g} overflows the profile's "
            "exponential. Keep R within 200 T."
        )


def check_clearance(ring_radius: float, distance: float) -> None:
    if not ring_radius <= _NEAR_POINT * distance:
        raise InputError(
            f"a point lies {distance:.4g} cm from a ring's centre, off its axis, and the ring "
            f"radius is {ring_radius:.4g} cm: the series diverges there. Lower A or raise DZ."
        )


def check_solved(ier: int) -> None:
    if ier < 0:
        raise InputError(
            "the matrix is singular (IER = -1), as when rings coincide. "
            "Raise DR or DH, or lower DZ."
        )


def check_fields(fields: Floats) -> None:
    if not math.isfinite(fields.sum()):
        raise InputError(
            "a check point is off a ring's axis, but so near it that MIGU divides by zero. "
            "Change R, DZ or D slightly."
        )


def ring_arguments(
    ring_centres: ArrayLike, points: ArrayLike, ring_radius: float, limits: Limits
) -> tuple[Floats, Floats, float]:
    """The arguments of COPOT, checked."""
    arrays = []
    for name, given in (("ring_centres", ring_centres), ("points", points)):
        array = finite_array(name, given)
        if array.ndim != 2 or array.shape[1] != 3 or not 1 <= len(array) <= limits.charges:
            raise InputError(
                f"{name} has shape {array.shape}. Give 1 to {limits.charges} rows of (x, y, z)."
            )
        if array[:, 2].min() <= 0 or np.abs(array).max() > _LARGEST_VALUE:
            raise InputError(
                f"{name} has a point with z <= 0, or beyond {_LARGEST_VALUE:g}. "
                "Give points above the earthed plane."
            )
        arrays.append(array)
    return arrays[0], arrays[1], settings.positive("ring_radius", ring_radius)


def series_arguments(
    ring_radius: float,
    distances: ArrayLike,
    cosines: ArrayLike,
    distance_slopes: ArrayLike,
    cosine_slopes: ArrayLike,
) -> tuple[float, ...]:
    """The arguments of MIGU, checked, as its nine numbers."""
    pairs = finite_array("the pairs", [distances, cosines, distance_slopes, cosine_slopes])
    if pairs.shape != (4, 2):
        raise InputError("give each argument after the radius as a pair: (ring, image).")
    radius = settings.positive("ring_radius", ring_radius)
    check_clearance(radius, pairs[0].min())
    if (pairs[1] ** 2).max() >= 1:
        raise InputError(
            f"the cosines {pairs[1].tolist()} put the point on the axis, where the series divides "
            "by zero. Give cosines between -1 and 1."
        )
    return radius, *pairs.ravel().tolist()
