"""Empirical fields at which corona begins in air, and the correction for air density.

The formulas are those collected in J. Pissolato Filho's thesis (UNICAMP; see docs/pissolato.md).
Lengths are in cm and fields in kV/cm, peak; 1 kV/cm is 1e5 V/m. `density` is the air density
relative to the formula's own reference. Each formula is a fit to measurements, so it comes back
with a caveat when it is used outside the range that its source states.
"""

import math
from dataclasses import dataclass

from equipot.errors import InputError
from equipot.files.settings import positive, real

__all__ = [
    "Onset",
    "air_density",
    "coaxial",
    "heydweiller",
    "lau",
    "onset_voltage",
    "peek",
    "ryan",
    "schroeder",
    "toepler",
]


@dataclass(frozen=True)
class Onset:
    """An onset `field` in kV/cm, and the reasons to doubt it: none within the stated range."""

    formula: str
    field: float
    caveats: tuple[str, ...] = ()


def air_density(pressure: float, temperature: float) -> float:
    """The relative density 0.289 p / (273 + t), for a pressure in mbar and a temperature in °C.

    It is 1 at 1013 mbar and 20 °C, to 0.1%.
    """
    if real("temperature", temperature) <= -273:
        raise InputError(f"temperature = {temperature:g} is not above -273. Give it in °C.")
    return 0.289 * positive("pressure", pressure) / (273 + temperature)


def onset_voltage(field: float, distance: float, eta_percent: float) -> float:
    """The voltage in kV at which the greatest field reaches `field` (kV/cm).

    `eta_percent` is the utilisation factor over `distance` (cm), from the electrode to earth.
    """
    mean_field = positive("field", field) * positive("eta_percent", eta_percent) / 100
    return mean_field * positive("distance", distance)


def lau(distance: float, density: float = 1.0) -> Onset:
    """A uniform field across a = `distance`: 24.4 δ + 6.53 √(δ/a); δ = 1 at 760 torr, 20 °C."""
    distance, density = positive("distance", distance), positive("density", density)
    return Onset("Lau", 24.4 * density + 6.53 * math.sqrt(density / distance))


def schroeder(distance: float, density: float = 1.0) -> Onset:
    """A uniform field across a = `distance`: 24.36 + 6.72/√a, for 2 < a < 9 and δ = 1."""
    field = 24.36 + 6.72 / math.sqrt(positive("distance", distance))
    return Onset("Schröder", field, _outside("distance", distance, 2, 9) + _uncorrected(density))


def peek(radius: float, density: float = 1.0, distance: float | None = None) -> Onset:
    """A sphere of radius ρ: 27.2 δ (1 + 0.54/√(δρ)); δ = 1 at 760 torr and 25 °C.

    A `distance` a to the other electrode is checked against 0.54 √ρ < a < 2ρ. The thesis prints
    √δ in the lower limit, which we take for a misprint.
    """
    radius, density = positive("radius", radius), positive("density", density)
    field = 27.2 * density * (1 + 0.54 / math.sqrt(density) / math.sqrt(radius))
    if distance is None:
        return Onset("Peek", field)
    limits = 0.54 * math.sqrt(radius), 2 * radius
    return Onset("Peek", field, _outside("distance", positive("distance", distance), *limits))


def ryan(radius: float, density: float = 1.0) -> Onset:
    """A sphere of radius ρ: 24 (1 + 1/√ρ), for 0.5 < ρ < 12.5."""
    field = 24 * (1 + 1 / math.sqrt(positive("radius", radius)))
    return Onset("Ryan", field, _outside("radius", radius, 0.5, 12.5) + _uncorrected(density))


def toepler(radius: float) -> Onset:
    """An isolated sphere of radius ρ, as printed: 0.6 (96 + 64/√(2ρ)), at 745 torr and 18 °C."""
    field = 0.6 * (96 + 64 / math.sqrt(2 * positive("radius", radius)))
    return Onset("Toepler", field, ("as printed it gives about twice Peek's field: do not use it",))


def coaxial(radius: float, alpha: float, beta: float, density: float = 1.0) -> Onset:
    """The inner of two coaxial cylinders: α δ + β √(δ/ρ). The thesis gives no α or β."""
    radius, density = positive("radius", radius), positive("density", density)
    rise = positive("beta", beta) * math.sqrt(density / radius)
    return Onset("coaxial cylinders", positive("alpha", alpha) * density + rise)


def heydweiller(radius: float, alpha: float, beta: float) -> Onset:
    """A sphere of radius ρ: α + β/√ρ. The thesis gives no α or β."""
    return Onset("Heydweiller", coaxial(radius, alpha, beta).field)


def _outside(name: str, value: float, low: float, high: float) -> tuple[str, ...]:
    if low < value < high:
        return ()
    return (f"the {name}, {value:.4g} cm, is outside its range of {low:.4g} to {high:.4g} cm",)


def _uncorrected(density: float) -> tuple[str, ...]:
    # Standard air comes out of `air_density` as 0.9992, and deserves no caveat.
    if abs(positive("density", density) - 1) < 0.005:
        return ()
    return (f"it has no density term, and the relative density is {density:.3g}",)
