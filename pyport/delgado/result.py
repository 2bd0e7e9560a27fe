"""What either engine returns for a 1991 deck."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from equipot.arrays import Floats
from equipot.files.output import json_object
from equipot.pyport.delgado.deck import Deck

# Cuadro 1 leaves out the innermost check points, where the sector's edge inflates the field.
INNERMOST_DROPPED = 2
_DOUBTFUL_POTENTIAL_ERROR = 0.01


@dataclass(frozen=True, eq=False)
class Layout:
    """What COOR makes. Points are rows of (x, y, z) in cm, in solve order: rim first."""

    ring_radius: float
    ring_centres: Floats
    contour_points: Floats
    rows: int


@dataclass(frozen=True, eq=False)
class Result:
    """Every stage of one run. Check points are in printed order: innermost first."""

    program: str
    deck: Deck
    layout: Layout
    check_points: Floats  # (points, 3), cm
    matrix: Floats  # (contour points, rings): ring radius over distance
    ier: int  # DGELG's code: 0, or k if pivot k + 1 was the first small one
    charges: Floats  # (rings,), in solve order
    check_matrix: Floats  # (check points, rings)
    potentials: Floats  # (check points,), in the unit of U
    fields: Floats  # (check points, 3), in the unit of U per metre

    @property
    def peak_ez(self) -> float:
        """The Ez of largest size by the rule of Cuadro 1; NaN with too few check points."""
        return float(max(self.fields[INNERMOST_DROPPED:, 2], key=abs, default=math.nan))

    @property
    def uniform_ez(self) -> float:
        """The Ez between endless plates at this gap."""
        return -100 * self.deck.potential / self.deck.gap

    @property
    def efficiency(self) -> float:
        """Peak over uniform field; nearer 1 is better."""
        return abs(self.peak_ez / self.uniform_ez) if self.uniform_ez else math.nan

    @property
    def potential_error(self) -> float:
        """The largest departure of a check potential from U, as a fraction of U."""
        wanted = self.deck.potential
        return float(np.abs(self.potentials / wanted - 1).max()) if wanted else 0.0

    @property
    def on_sector_edge(self) -> bool:
        """Whether a slot, kept or not, lies within rounding of the edge of the sector."""
        x, y, _ = self.layout.contour_points.T
        slot_angle = math.tau / np.floor(math.tau * np.hypot(x, y) / self.deck.slot_spacing)
        to_edge = math.radians(4) - np.abs(np.arctan2(y, x))
        return bool((np.minimum(np.abs(to_edge), np.abs(to_edge - slot_angle)) < 1e-9).any())

    @property
    def warnings(self) -> tuple[str, ...]:
        found = []
        if self.ier > 0:
            found.append(
                f"IER = {self.ier}: pivot {self.ier + 1} is at most EPS times the first, so the "
                "charges may have lost digits. Space the rings wider, or check EPS."
            )
        if self.potential_error > _DOUBTFUL_POTENTIAL_ERROR:
            found.append(
                f"the check potentials are up to {self.potential_error:.1%} off U, so the rings "
                "fit the electrode poorly. Use closer rows or deeper rings."
            )
        if self.on_sector_edge:
            found.append(
                "a slot ties with the edge of the sector, so rounding decides whether it is kept "
                "and the charges may lose their mirror symmetry. Change DH slightly."
            )
        return tuple(found)

    @property
    def failure(self) -> None:
        return None

    def stages(self) -> dict[str, Floats]:
        return {
            "ring_radius": np.array([self.layout.ring_radius]),
            "ring_centres": self.layout.ring_centres,
            "contour_points": self.layout.contour_points,
            "check_points": self.check_points,
            "matrix": self.matrix,
            "ier": np.array([float(self.ier)]),
            "charges": self.charges,
            "check_matrix": self.check_matrix,
            "potentials": self.potentials,
            "fields": self.fields,
        }

    def summary(self) -> dict[str, float]:
        return {
            "efficiency": self.efficiency,
            "peak_ez": self.peak_ez,
            "potential_error": self.potential_error,
            "ier": self.ier,
        }

    def to_dict(self) -> dict[str, Any]:
        keys = ("x", "y", "z", "potential", "ex", "ey", "ez")
        rows = np.column_stack([self.check_points, self.potentials, self.fields]).tolist()
        return json_object(
            {
                "program": self.program,
                **self.summary(),
                "ring_radius": self.layout.ring_radius,
                "ring_centres": self.layout.ring_centres,
                "contour_points": self.layout.contour_points,
                "charges": self.charges,
                "check_points": [dict(zip(keys, row, strict=True)) for row in rows],
                "warnings": self.warnings,
            }
        )
