"""Where the rings, contour points and check points go: the ports of COOR and PRUEBA."""

import math
from itertools import islice

import numpy as np

from equipot.arrays import Floats
from equipot.jit import kernel
from equipot.pyport.delgado import checks
from equipot.pyport.delgado.profiles import PI, Profile
from equipot.pyport.delgado.result import Layout

LIMITS = checks.Limits(charges=4000, check_points=1000, holder="the port takes")
_RADIUS_CUT = 0.2
# The sector keeps one slot in 45.
_MOST_SLOTS = 50 * LIMITS.charges


def lay_out(profile: Profile) -> Layout:
    """Fill whole rows until there are enough charges."""
    deck = profile.deck
    ring_radius = _cut_radius(deck.nominal_ring_radius, deck.ring_depth)
    checks.check_ring_radius(deck, ring_radius)
    points = np.empty((2, LIMITS.charges, 3))
    charges = rows = 0
    for row in profile.walk(deck.first_step - 1, profile.arc_end):
        if profile.stops_before(row):
            break
        slots = 2 * PI * row[0] / deck.slot_spacing
        if slots < 1:
            raise checks.no_slots(deck, rows)
        if slots > _MOST_SLOTS:
            raise LIMITS.too_many_charges()
        charges = _fill_row(points, charges, *row, int(slots), rows % 2 == 0)
        if charges > LIMITS.charges:
            raise LIMITS.too_many_charges()
        rows += 1
        if charges >= deck.charges_wanted:
            break
    contour_points, ring_centres = points[:, :charges].copy()
    return Layout(ring_radius, ring_centres, contour_points, rows)


def check_points(profile: Profile, rows: int) -> Floats:
    """All rows but the first and last, at y = 0. A fresh walk, so last bits may differ."""
    walk = profile.walk(profile.deck.first_step, profile.check_arc_end)
    return np.array([(r, 0.0, z) for r, z, _, _ in islice(walk, rows - 2)])


@kernel
def _cut_radius(radius: float, depth: float) -> float:
    """One cut is always made, even if the ring already fits."""
    radius -= _RADIUS_CUT
    while radius >= depth:
        radius -= _RADIUS_CUT
    return radius


@kernel
def _fill_row(
    points: Floats,
    filled: int,
    r: float,
    z: float,
    ring_r: float,
    ring_z: float,
    slots: int,
    staggered: bool,
) -> int:
    """Append the slots within 4 degrees of y = 0; return the count, whether they fit or not."""
    step = 2 * PI / slots
    azimuth = -step / 2 if staggered else -step
    for _ in range(slots):
        # Negative y comes from a running sum to nearly 2 pi, so the mirror twins differ slightly.
        azimuth += step
        if azimuth <= PI / 45 or azimuth >= (89 * PI) / 45:
            if filled < points.shape[1]:
                _place(points[0, filled], r, azimuth, z)
                _place(points[1, filled], ring_r, azimuth, ring_z)
            filled += 1
    return filled


@kernel(inline=True)
def _place(point: Floats, r: float, azimuth: float, z: float) -> None:
    point[0], point[1], point[2] = r * math.cos(azimuth), r * math.sin(azimuth), z
