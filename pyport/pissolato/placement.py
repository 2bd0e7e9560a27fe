"""Where the charges and points go. The original deck was not published: see docs/pissolato.md.

The electrode, the hemisphere and the imitated cylinder are laid out at their base size, with the
tip at z = 20 and a sphere and a solid of radius 10. The deck's scale factors do the rest.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.pyport.pissolato.deck import LINE, POINT, RING

BASE_RADIUS = 10.0
BASE_TIP = 20.0
SHANK_RADIUS = 2.0
CURVED_POINTS = 20
SHANK_POINTS = 10

# The rules that generate the printed points of the sample run.
_STEPS = (1.3 ** np.arange(CURVED_POINTS) - 1) / 0.3
_SPHERE_ANGLES = 0.0054765324 * _STEPS
_HEMISPHERE_ANGLES = np.radians(88) * _STEPS / _STEPS[-1]
_SHANK_FOOT = 40.79315
_SHANK_RISES = 0.6726663 * 2.0 ** np.arange(SHANK_POINTS)
_NECK_TEST_HEIGHT = 41.141987
_DECK_DECIMALS = 4

# Fitted to the printed cylinder tables.
_IMITATION_REACH, _IMITATION_GROWTH, _IMITATION_OFFSET = 7.9, 1.38, 0.075


class Surface(NamedTuple):
    """Deck records; an interface lists its air-side charges first."""

    charges: Floats
    contour: Floats
    tests: Floats
    normal_angles: Floats | None = None


def electrode(*, rounded: bool) -> Surface:
    """Sphere and shank. Rounding the points as the original did lowers the tip field by 0.18%."""

    def on_sphere(angles: Floats, radii: Floats | float = BASE_RADIUS) -> Floats:
        return _columns(radii * np.sin(angles), BASE_TIP + BASE_RADIUS - radii * np.cos(angles))

    inner_radii, _ = _charge_radii(_SPHERE_ANGLES)
    lines = _columns(LINE, 0, 0, _SHANK_FOOT + 2 / 3 * _SHANK_RISES, 0)
    heights = _SHANK_FOOT + _SHANK_RISES
    contour = np.vstack([on_sphere(_SPHERE_ANGLES), _columns(SHANK_RADIUS, heights)])
    between = _midway(heights)
    shank_tests = _columns(SHANK_RADIUS, [_NECK_TEST_HEIGHT, *between, between[-1]])
    return Surface(
        np.vstack([_rings(on_sphere(_SPHERE_ANGLES, inner_radii)), lines]),
        contour.round(_DECK_DECIMALS) if rounded else contour,
        np.vstack([on_sphere(_midway(_SPHERE_ANGLES)), shank_tests]),
    )


def hemisphere() -> Surface:
    def on_hemisphere(angles: Floats, radii: Floats | float = BASE_RADIUS) -> Floats:
        return _columns(radii * np.sin(angles), radii * np.cos(angles))

    inner_radii, outer_radii = _charge_radii(_HEMISPHERE_ANGLES)
    sides = [on_hemisphere(_HEMISPHERE_ANGLES, radii) for radii in (outer_radii, inner_radii)]
    return Surface(
        _rings(np.vstack(sides)),
        on_hemisphere(_HEMISPHERE_ANGLES).round(_DECK_DECIMALS),
        on_hemisphere(np.append(0.0, _midway(_HEMISPHERE_ANGLES))),
    )


def imitated_cylinder() -> Surface:
    """Charges too close to points too far apart. It gives the printed tables, not the field."""
    growth = _IMITATION_GROWTH ** np.arange(15) - 1
    radii, heights = _IMITATION_REACH * growth / growth[-1], np.array([9.0, 7, 5, 3, 1])
    offsets = np.full(len(radii) + len(heights), _IMITATION_OFFSET)
    return _cylinder(BASE_RADIUS, BASE_RADIUS, radii, heights, offsets)


def sound_cylinder(radius: float, height: float, spot: float, top: int, side: int) -> Surface:
    """At its real size. The points crowd at the edge, and within `spot` of the axis."""

    def top_radii(shift: float) -> Floats:
        along = np.sin(np.pi / 2 * (np.arange(top) + shift) / (top - 0.5))
        return np.asarray(spot * np.sinh(np.arcsinh(radius / spot) * along))

    def side_heights(shift: float) -> Floats:
        return height * np.sin(np.pi / 2 * (np.arange(side)[::-1] + 0.5 + shift) / side)

    radii, heights = top_radii(0), side_heights(0)
    spacing = np.append(top_radii(0.5) - top_radii(-0.5), side_heights(0.5) - side_heights(-0.5))
    room = np.append(np.minimum(radius - radii, height), np.minimum(height - heights, radius))
    return _cylinder(radius, height, radii, heights, np.minimum(1.5 * spacing, 0.7 * room))


def _cylinder(
    radius: float, height: float, radii: Floats, heights: Floats, offsets: Floats
) -> Surface:
    """Points at `radii` along the top, then at `heights` down the side."""
    counts = len(radii), len(heights)
    contour = np.vstack([_columns(radii, height), _columns(radius, heights)])
    outward = offsets[:, None] * np.repeat([[0.0, 1.0], [1.0, 0.0]], counts, axis=0)
    top_tests = _columns([0, *_midway(radii), radius], height)
    return Surface(
        _rings(np.vstack([contour + outward, contour - outward])),
        contour,
        np.vstack([top_tests, _columns(radius, _midway(heights))]),
        np.repeat([0.0, 90.0], counts),
    )


def _charge_radii(angles: Floats) -> tuple[Floats, Floats]:
    """Inside and outside a curved surface: the curvature rule with an assignment factor of 2."""
    steps = np.diff(angles)
    reach = 2 * np.append(steps[0], steps)
    middle = np.sqrt(1 + reach**2)
    return BASE_RADIUS * (middle - reach), BASE_RADIUS * (middle + reach)


def _rings(positions: Floats) -> Floats:
    radii, heights = positions.T
    return _columns(np.where(radii == 0, POINT, RING), heights, 0, 0, radii)


def _columns(*columns: ArrayLike) -> Floats:
    return np.column_stack(np.broadcast_arrays(*columns)).astype(float)


def _midway(values: Floats) -> Floats:
    return (values[:-1] + values[1:]) / 2
