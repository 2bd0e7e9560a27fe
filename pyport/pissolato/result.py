"""The result of a run, in either engine."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from equipot import corona
from equipot.arrays import Booleans, Floats, Integers
from equipot.errors import InputError, unknown
from equipot.files.output import json_object
from equipot.pyport.pissolato import checks
from equipot.pyport.pissolato.arrangement import Arrangement, Inputs, deck_of
from equipot.pyport.pissolato.cautions import cautions
from equipot.pyport.pissolato.deck import AIR, ELECTRODE, MEDIA, SOLID, Deck


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """Every stage of one run. Lengths are in cm, and fields in the unit of the potential per cm.

    The comments give shapes in the counts of the deck, and the names in the original report.
    """

    inputs: Inputs
    sources: Floats  # (NTC, 5): TP, D, C, BB, E of each charge, scaled
    contour: Floats  # (NPCT, 2): r, z, scaled
    normals: Floats  # (NPCLD, 2), pointing into the air
    matrix: Floats  # (NTC, NTC)
    charges: Floats  # (NTC,), over 4 pi epsilon
    ier: int  # GELG's code
    sets_checked: int
    test_points: Floats  # (NPCT, 2): the last set checked, scaled
    test_potentials: Floats  # (NPCE,)
    dife: Floats  # (NPCE,): their excess over the electrode's potential
    mean_square_error: float  # MINIMO
    tip: Floats  # RM, ZM
    axial_fields: Floats  # SUME, SUMA, SUMD, SUMEXM
    signed_eta_percent: float  # ANETA
    probes: Floats  # (probes, 3): potential, Er, Ez

    def __post_init__(self) -> None:
        checks.off_the_charges(self.test_potentials, "test point")
        checks.off_the_charges(self.probes, "probe")
        if not (np.isfinite(self.axial_fields).all() and self.axial_fields[3] != 0):
            raise InputError("the axial field at the tip is zero or infinite. Move the charges.")

    @property
    def deck(self) -> Deck:
        return deck_of(self.inputs)

    @property
    def tip_field(self) -> float:
        """The size of the axial field in the air at the tip of the sphere."""
        return abs(float(self.axial_fields[3]))

    @property
    def eta_percent(self) -> float:
        """The utilisation factor: the mean field from the tip to the plane, over `tip_field`."""
        return abs(self.signed_eta_percent)

    @property
    def air_density(self) -> float | None:
        air = self.deck.corona
        return corona.air_density(air.pressure, air.temperature) if air else None

    @property
    def onsets(self) -> tuple[tuple[corona.Onset, float], ...]:
        """Peek's and Ryan's onset fields, each with its voltage in peak kV; empty unless asked."""
        if not (self.deck.corona and self.air_density):
            return ()
        radius, distance = self.deck.corona.radius, float(self.tip[1])
        peek = corona.peek(radius, self.air_density, distance)
        return tuple(
            (onset, corona.onset_voltage(onset.field, distance, self.eta_percent))
            for onset in (peek, corona.ryan(radius, self.air_density))
        )

    @property
    def warnings(self) -> tuple[str, ...]:
        found = list(cautions(self.inputs))
        if self.ier > 0:
            found.append(
                f"GELG gave IER = {self.ier}: a pivot was at most 1e-20 of the first, "
                "so digits may be lost."
            )
        for onset, _ in self.onsets:
            found += [f"{onset.formula}'s onset formula: {caveat}." for caveat in onset.caveats]
        return tuple(found)

    @property
    def failure(self) -> str | None:
        if self.mean_square_error <= self.deck.tolerance:
            return None
        return (
            f"MINIMO = {self.mean_square_error:.4g} is above TOLER = {self.deck.tolerance:g} at "
            f"test set {self.sets_checked}, the last one: the electrode is not at its potential."
        )

    def locate(self, points: ArrayLike, medium: str | None = None) -> tuple[Floats, Integers]:
        """Points (r, z) as an array, and the index into MEDIA of `medium` or of where each lies.

        A full deck has no outlines, so there the contour points are joined by straight lines.
        """
        checked = checks.points_above_plane(points)
        if medium is not None:
            if medium not in MEDIA:
                raise unknown("medium", medium, MEDIA)
            return checked, np.full(len(checked), MEDIA.index(medium))
        if isinstance(self.inputs, Arrangement):
            return checked, self.inputs.media(checked)
        in_electrode, in_solid = (_enclosed(checked, outline) for outline in self.outlines())
        return checked, np.where(in_electrode, ELECTRODE, np.where(in_solid, SOLID, AIR))

    def outlines(self) -> tuple[Floats, Floats]:
        """The contour points of the electrode and of the solid, continued to where each ends."""
        electrode, solid = np.split(self.contour, [self.deck.electrode_points])
        if self.deck.endless_lines:
            electrode = np.vstack([electrode, [electrode[-1, 0], 2 * checks.MAX_COORDINATE]])
        if solid[0, 1] < solid[-1, 1]:
            solid = solid[::-1]
        return electrode, np.vstack([solid, [solid[-1, 0], 0]])

    def stages(self) -> dict[str, Floats]:
        return {
            "sources": self.sources,
            "contour": self.contour,
            "normals": self.normals,
            "matrix": self.matrix,
            "charges": self.charges,
            "ier": np.array([self.ier], dtype=float),
            "test_points": self.test_points,
            "test_potentials": self.test_potentials,
            "dife": self.dife,
            "mean_square_error": np.array([self.mean_square_error]),
            "tip": self.tip,
            "axial_fields": self.axial_fields,
            "eta_percent": np.array([self.signed_eta_percent]),
        } | ({"probes": self.probes} if len(self.probes) else {})

    def summary(self) -> dict[str, float]:
        return {
            "tip_field": self.tip_field,
            "eta_percent": self.eta_percent,
            "mean_square_error": self.mean_square_error,
        } | {f"onset_{onset.formula.lower()}_kv": voltage for onset, voltage in self.onsets}

    def to_dict(self) -> dict[str, Any]:
        probes = [
            {**vars(probe), "potential": potential, "er": radial, "ez": axial}
            for probe, (potential, radial, axial) in zip(self.deck.probes, self.probes, strict=True)
        ]
        onsets = [
            {"formula": onset.formula, "field_kv_per_cm": onset.field, "voltage_kv": voltage}
            for onset, voltage in self.onsets
        ]
        return json_object(
            {
                "program": "pissolato",
                "tip_field": self.tip_field,
                "eta_percent": self.eta_percent,
                "dife": self.dife,
                "mean_square_error": self.mean_square_error,
                "tip": self.tip,
                **dict(zip(("sume", "suma", "sumd", "sumexm"), self.axial_fields, strict=True)),
                "ier": self.ier,
                "sets_checked": self.sets_checked,
                "charges": self.charges,
                "contour_points": self.contour,
                "test_points": self.test_points,
                "test_potentials": self.test_potentials,
                "probes": probes,
                "air_density": self.air_density,
                "onsets": onsets,
                "warnings": self.warnings,
                "failure": self.failure,
            }
        )


def check_matrix(matrix: Floats, deck: Deck) -> None:
    if not np.isfinite(matrix).all():
        row, column = np.argwhere(~np.isfinite(matrix))[0]
        point = row if row < len(deck.contour) else row - deck.interface_points
        raise InputError(
            f"contour point {point + 1} lies on charge {column + 1}. Move one of them."
        )


def check_solution(charges: Floats, ier: int) -> None:
    if ier < 0 or not np.isfinite(charges).all():
        raise InputError("the system is singular. Remove repeated contour points or charges.")


def _enclosed(points: Floats, outline: Floats) -> Booleans:
    """Whether a ray from each point, away from the axis, has an odd number of crossings."""
    r, z = points.T
    inside = np.zeros(len(points), dtype=bool)
    for (r0, z0), (r1, z1) in pairwise(outline):
        if z0 != z1:
            inside ^= ((z0 <= z) != (z1 <= z)) & (r < r0 + (r1 - r0) * (z - z0) / (z1 - z0))
    return inside
