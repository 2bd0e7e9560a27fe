"""The limits and the hand formulas of IEEE Std 80, in SI units."""

import math
from dataclasses import dataclass

import numpy as np

from equipot.grounding.case import Safety

# The current that the heart survives for one second, in amperes, by body mass in kg.
_SURVIVABLE = {50.0: 0.116, 70.0: 0.157}
_BODY_RESISTANCE = 1000.0


@dataclass(frozen=True)
class Limits:
    """The tolerable touch and step voltages, and the surface layer's derating factor Cs."""

    touch_v: float
    step_v: float
    derating: float


def limits(safety: Safety, soil_resistivity: float) -> Limits:
    """`soil_resistivity` is that of the top layer, under any surface layer."""
    underfoot, derating = soil_resistivity, 1.0
    if safety.surface_resistivity and safety.surface_thickness is not None:
        underfoot = safety.surface_resistivity
        mismatch = 1 - soil_resistivity / underfoot
        derating = 1 - 0.09 * mismatch / (2 * safety.surface_thickness + 0.09)
    current = _SURVIVABLE[safety.body_mass] / math.sqrt(safety.duration)
    touch, step = (_BODY_RESISTANCE + feet * derating * underfoot for feet in (1.5, 6.0))
    return Limits(touch * current, step * current, derating)


def dwight_rod(resistivity: float, length: float, radius: float) -> float:
    """The resistance of a vertical rod from the surface."""
    return resistivity / (2 * math.pi * length) * (math.log(4 * length / radius) - 1)


def dwight_wire(resistivity: float, length: float, radius: float, depth: float) -> float:
    """The resistance of a level wire whose depth is small beside its length."""
    ratio = 4 * depth / length
    series = -2 + ratio / 2 - ratio**2 / 16 + ratio**4 / 512
    logarithms = math.log(2 * length / radius) + math.log(4 / ratio)
    return resistivity / (2 * math.pi * length) * (logarithms + series)


@dataclass(frozen=True)
class HandGrid:
    """A level grid in uniform soil, as the standard describes one."""

    resistivity: float
    area: float
    perimeter: float
    extents: tuple[float, float]
    largest_span: float | None  # None for rectangles and L shapes, where it plays no part
    depth: float
    spacing: float | None  # None if the meshes are not all alike
    diameter: float
    conductor_length: float
    rod_count: int = 0
    rod_length: float = 0.0
    rod_radius: float = 0.0
    perimeter_rods: bool = False

    @property
    def all_rods(self) -> float:
        return self.rod_count * self.rod_length

    @property
    def sverak(self) -> float:
        """Resistance by Sverak's formula."""
        plate = (1 + 1 / (1 + self.depth * math.sqrt(20 / self.area))) / math.sqrt(20 * self.area)
        return self.resistivity * (1 / (self.conductor_length + self.all_rods) + plate)

    @property
    def schwarz(self) -> float:
        """Resistance by Schwarz's formulas; without rods, that of the grid alone."""
        side, length = math.sqrt(self.area), self.conductor_length
        x, depths = max(self.extents) / min(self.extents), [0, side / 10, side / 6]
        k1 = float(
            np.interp(self.depth, depths, [1.41 - 0.04 * x, 1.2 - 0.05 * x, 1.13 - 0.05 * x])
        )
        k2 = float(np.interp(self.depth, depths, [5.5 + 0.15 * x, 4.68 + 0.1 * x, 4.4 - 0.05 * x]))
        scale, shape = self.resistivity / (math.pi * length), k1 * length / side - k2
        grid = scale * (math.log(2 * length / math.sqrt(self.diameter * self.depth)) + shape)
        if not self.rod_count:
            return grid
        crowding = 2 * k1 * self.rod_length * (math.sqrt(self.rod_count) - 1) ** 2 / side
        rods = dwight_rod(self.resistivity, self.rod_length, self.rod_radius) / self.rod_count
        rods += self.resistivity * crowding / (2 * math.pi * self.all_rods)
        mutual = scale * (math.log(2 * length / self.rod_length) + shape + 1)
        return (grid * rods - mutual**2) / (grid + rods - 2 * mutual)

    @property
    def parallel_conductors(self) -> float:
        """The standard's n."""
        box = self.extents[0] * self.extents[1]
        count = 2 * self.conductor_length / self.perimeter
        count *= math.sqrt(self.perimeter / (4 * math.sqrt(self.area)))
        count *= math.pow(box / self.area, 0.7 * self.area / box)
        return count * (self.largest_span / math.hypot(*self.extents) if self.largest_span else 1)

    @property
    def irregularity(self) -> float:
        """The standard's Ki."""
        return 0.644 + 0.148 * self.parallel_conductors

    def mesh_factor(self, spacing: float) -> float:
        """The standard's Km."""
        h, d, n = self.depth, self.diameter, self.parallel_conductors
        inner = 1.0 if self.perimeter_rods else math.pow(2 * n, -2 / n)
        near = spacing**2 / (16 * h * d) + (spacing + 2 * h) ** 2 / (8 * spacing * d) - h / (4 * d)
        others = inner / math.sqrt(1 + h) * math.log(8 / (math.pi * (2 * n - 1)))
        return (math.log(near) + others) / (2 * math.pi)

    def step_factor(self, spacing: float) -> float:
        """The standard's Ks."""
        others = (1 - math.pow(0.5, self.parallel_conductors - 2)) / spacing
        return (1 / (2 * self.depth) + 1 / (spacing + self.depth) + others) / math.pi

    def mesh_voltage(self, spacing: float, current: float) -> float:
        weight = 1.55 + 1.22 * self.rod_length / math.hypot(*self.extents)
        length = self.conductor_length + (weight if self.perimeter_rods else 1) * self.all_rods
        return self.resistivity * self.mesh_factor(spacing) * self.irregularity * current / length

    def step_voltage(self, spacing: float, current: float) -> float:
        length = 0.75 * self.conductor_length + 0.85 * self.all_rods
        return self.resistivity * self.step_factor(spacing) * self.irregularity * current / length
