"""The closed forms that the thesis prints beside its program. Lengths are in any one unit."""

import math

from equipot.pyport.mcampo import checks


def dwight_resistance(radius: float, resistivity: float, length: float, depth: float) -> float:
    """Ohms of a buried horizontal wire by Dwight's series, for a depth well below its length."""
    radius, resistivity, length, depth = checks.positives(
        radius=radius, resistivity=resistivity, length=length, depth=depth
    )
    half, to_image = length / 2, 2 * depth
    ratio = to_image / half
    square = ratio * ratio
    logarithms = math.log(4 * half / radius) + math.log(4 * half / to_image)
    series = logarithms - 2 + ratio / 2 - square / 16 + square * square / 512
    return resistivity / (4 * math.pi * half) * series


def _logarithms(diameter: float, length: float, depth: float) -> float:
    return math.log10(3 * length / (2 * diameter)) + math.log10(3 * length / (8 * depth))


def wire_resistance(diameter: float, resistivity: float, length: float, depth: float) -> float:
    """Ohms of the same wire by the shorter formula of Annex A."""
    diameter, length, depth = checks.long_wire(diameter, length, depth)
    (resistivity,) = checks.positives(resistivity=resistivity)
    return 0.366 * resistivity * _logarithms(diameter, length, depth) / length


def equivalent_radius(diameter: float, length: float, depth: float) -> float:
    """Of the hemisphere that has the wire's resistance (Annex A)."""
    diameter, length, depth = checks.long_wire(diameter, length, depth)
    return 0.43485 * length / _logarithms(diameter, length, depth)


def outer_radius(radius: float, percent: float) -> float:
    """Of the soil that holds `percent` of the resistance of a hemisphere of `radius` (Annex A)."""
    (radius,) = checks.positives(radius=radius)
    return 100 * radius / (100 - checks.percentage(percent))


def wenner_resistivity(spacing: float, voltage: float, current: float) -> float:
    """Ohms times length, from the volts and amperes of a Wenner array (Annex D)."""
    spacing, voltage, current = checks.positives(spacing=spacing, voltage=voltage, current=current)
    return 2 * math.pi * spacing * voltage / current
