"""The named shapes. The three plates are the whole profiles of Delgado León (UNI, Lima, 1991)."""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from equipot.electrodes.curves import FACTORIALS, POWERS, Curve, arc, line
from equipot.errors import InputError

_RIM_SWEEP = 0.75 * math.pi


@dataclass(frozen=True)
class Shape:
    """An outline, and the radius of curvature where its field is usually greatest."""

    curves: list[Curve]
    tip_radius: float


def sphere(radius: float, z: float) -> Shape:
    return Shape(arc(complex(0, z - radius), complex(0, z + radius), math.pi), radius)


def torus(major_radius: float, minor_radius: float, z: float) -> Shape:
    if minor_radius >= major_radius:
        raise InputError(
            f"minor_radius = {minor_radius:g} leaves no hole. "
            f"Give less than major_radius = {major_radius:g}."
        )
    bottom, top = complex(major_radius, z - minor_radius), complex(major_radius, z + minor_radius)
    return Shape(arc(bottom, top, math.pi) + arc(top, bottom, math.pi), minor_radius)


def semicircular(radius: float, thickness: float, gap: float) -> Shape:
    rim = thickness / 2
    _check_room(radius, thickness, rim)
    bottom, top = complex(radius - rim, gap), complex(radius - rim, gap + thickness)
    return _plate(gap, arc(bottom, top, math.pi), rim)


def rogowski(radius: float, thickness: float, gap: float) -> Shape:
    """An exponential underside, then a circular rim from where the slope reaches 45°."""
    scale = thickness / (2 + math.sqrt(2))
    rim = scale * math.sqrt(2)
    _check_room(radius, thickness, rim)
    junction = radius - rim + scale

    def underside(r: float) -> complex:
        rise = math.exp((r - junction) / scale) - math.exp(-junction / scale)
        return complex(r, gap + scale * rise)

    # Further in than 40 scale lengths the underside is flat to the last bit.
    inner = 0.0 if junction < 42 * scale else junction - 40 * scale
    knots = np.linspace(inner, junction, math.ceil((junction - inner) / (2 * scale)) + 1)
    growth = ((knots[1] - knots[0]) / scale) ** POWERS / FACTORIALS
    curves = [
        Curve.between(
            underside(low),
            underside(high),
            1j * scale * math.exp((low - junction) / scale) * growth,
        )
        for low, high in pairwise(knots)
    ]
    top = underside(junction) + complex(-scale, scale + rim)
    return _plate(gap, curves + arc(underside(junction), top, _RIM_SWEEP), rim)


def bruce(radius: float, thickness: float, gap: float) -> Shape:
    """A flat centre, a quarter of a sine wave along an axis tilted by 45°, and a circular rim."""
    cosine = math.sqrt(0.5)
    rise = thickness * math.pi * cosine / (math.pi * cosine + 2)
    rim = 2 * rise / (math.pi * cosine)
    _check_room(radius, thickness, rise + rim)
    start, tilt = complex(radius - rise - rim, gap), cmath.exp(0.25j * math.pi)
    end = start + tilt * complex(rise / cosine, -rim)
    sine = ((0.5j * math.pi) ** POWERS).imag / FACTORIALS
    wave = Curve.between(start, end, -1j * rim * tilt * sine)
    return _plate(gap, [wave, *arc(end, complex(radius - rim, gap + thickness), _RIM_SWEEP)], rim)


def _plate(gap: float, rim: list[Curve], rim_radius: float) -> Shape:
    """Join a rim to the axis by a flat underside and a flat top, where it does not reach it."""
    first, last = rim[0].start, rim[-1].end
    under = [line(complex(0, gap), first)] if first.real > rim[0].slack else []
    over = [line(last, complex(0, last.imag))] if last.real > rim[-1].slack else []
    return Shape(under + rim + over, rim_radius)


def _check_room(radius: float, thickness: float, needed: float) -> None:
    if radius < needed:
        raise InputError(
            f"radius = {radius:g} is too small for the rim of thickness = {thickness:g}. "
            f"Give a radius above {needed:.6g}, or a thinner plate."
        )


_PLATE_KEYS = ("radius", "thickness", "gap")
SHAPES: dict[str, tuple[Callable[..., Shape], tuple[str, ...]]] = {
    "sphere": (sphere, ("radius", "z")),
    "torus": (torus, ("major_radius", "minor_radius", "z")),
    "semicircular": (semicircular, _PLATE_KEYS),
    "rogowski": (rogowski, _PLATE_KEYS),
    "bruce": (bruce, _PLATE_KEYS),
}
