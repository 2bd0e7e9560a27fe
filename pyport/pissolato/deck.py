"""The full deck of the original program, checked once when it is made."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from equipot.arrays import Floats, Integers
from equipot.errors import InputError, unknown
from equipot.pyport.arguments import real_between, whole_between
from equipot.pyport.pissolato import checks

Rows = tuple[tuple[float, ...], ...]

MAX_SETS = 100
MAX_PROBES = 1000
MEDIA = ("electrode", "air", "solid")
ELECTRODE, AIR, SOLID = range(3)
CHARGE_COLUMNS = ("TP", "D", "C", "BB", "E")
KIND, HEIGHT, TOP, BOTTOM, RADIUS = range(5)
POINT, LINE, RING = -1.0, 0.0, 1.0
# The real numbers of the first record, and the fields of `Deck` that hold them.
REALS = {
    "FII": "potential",
    "TOLER": "tolerance",
    "EPSR": "eps_ratio",
    "DE": "drop",
    "VARD": "solid_scale",
    "VARB": "shank_scale",
    "VARE": "sphere_scale",
    "ZDC": "axial_scale",
    "RDC": "radial_scale",
}
SCALES = ("VARD", "VARB", "VARE", "ZDC", "RDC")


@dataclass(frozen=True)
class Probe:
    """A point (cm, never scaled) where the solution of one of MEDIA is wanted."""

    r: float
    z: float
    medium: str

    def __post_init__(self) -> None:
        r, z = checks.lengths(r=self.r, z=self.z)
        if self.medium not in MEDIA:
            raise unknown("medium", self.medium, MEDIA)
        vars(self).update(r=r, z=z)


@dataclass(frozen=True)
class Corona:
    """What the onset formulas need: the sphere's radius in cm, and the air in mbar and °C."""

    radius: float
    pressure: float = 1013.25
    temperature: float = 20.0

    def __post_init__(self) -> None:
        vars(self).update(
            radius=real_between("radius", self.radius, 1e-4, 1e5, " cm"),
            pressure=real_between("pressure", self.pressure, 100, 1e4, " mbar"),
            temperature=real_between("temperature", self.temperature, -100, 200, " °C"),
        )


class DeckArrays(NamedTuple):
    """A deck's records as the engines take them."""

    charges: Floats  # (NTC, 5)
    contour: Floats  # (NPCT, 2)
    angles: Floats  # (NPCLD,), zeros where the normals are radial
    test_sets: Floats  # (at most ITMAX, NPCT, 2)
    scales: Floats  # DE and SCALES
    probes: Floats  # (probes, 2)
    probe_media: Integers


@dataclass(frozen=True, kw_only=True)
class Deck:
    """Every charge and point of a run, before scaling. The comments give the original names.

    `charges` has a row TP, D, C, BB, E for each charge: sphere, shank, air side, solid side.
    `contour` and each of `test_sets` have a row R, Z for each point: sphere, shank, interface.
    The counts that are not fields follow from these. Lengths are in cm.
    """

    charges: Rows
    contour: Rows
    test_sets: tuple[Rows, ...]
    sphere_charges: int  # NCEE
    sphere_points: int  # NPCEE
    eps_ratio: float  # EPSR
    potential: float = 1.0  # FII
    normal_angles: tuple[float, ...] | None = None  # NP = 2: degrees from the axis; else radial
    endless_lines: bool = True  # LINI
    max_sets: int = 1  # ITMAX
    tolerance: float = 0.01  # TOLER
    drop: float = 0.0  # DE
    sphere_scale: float = 1.0  # VARE
    shank_scale: float = 1.0  # VARB
    solid_scale: float = 1.0  # VARD
    radial_scale: float = 1.0  # RDC
    axial_scale: float = 1.0  # ZDC
    probes: tuple[Probe, ...] = ()  # an addition to the original deck
    corona: Corona | None = None  # an addition to the original deck

    def __post_init__(self) -> None:
        self._check_records()
        self._check_scalars()
        self._check_scaled_heights()
        self._check_repeats()

    @property
    def interface_points(self) -> int:
        """NPCLD, which is also NCA and NCD."""
        return len(self.charges) - len(self.contour)

    @property
    def electrode_points(self) -> int:
        """NPCE, which is also NCE, NCEB and NPCEB."""
        return len(self.contour) - self.interface_points

    @cached_property
    def arrays(self) -> DeckArrays:
        return DeckArrays(
            np.array(self.charges),
            np.array(self.contour),
            np.array(self.normal_angles or [0.0] * self.interface_points),
            np.array(self.test_sets[: self.max_sets]),
            np.array([getattr(self, REALS[name]) for name in ("DE", *SCALES)]),
            np.array([(probe.r, probe.z) for probe in self.probes]).reshape(-1, 2),
            np.array([MEDIA.index(probe.medium) for probe in self.probes], dtype=np.int64),
        )

    def _check_records(self) -> None:
        charges = checks.table("charge", self.charges, CHARGE_COLUMNS)
        contour = checks.table("contour point", self.contour, ("R", "Z"))
        whole_between("NTC", len(charges), 3, checks.MAX_CHARGES)
        whole_between("NPCT", len(contour), len(charges) // 2 + 1, len(charges) - 1)
        whole_between("the number of test sets", len(self.test_sets), 1, MAX_SETS)
        whole_between("the number of probes", len(self.probes), 0, MAX_PROBES)
        sets = [checks.table("test point", points, ("R", "Z")) for points in self.test_sets]
        if any(len(points) != len(contour) for points in sets):
            raise InputError(f"a set of test points is not NPCT = {len(contour)} long. Make it so.")
        vars(self).update(
            charges=_rows(charges),
            contour=_rows(contour),
            test_sets=tuple(map(_rows, sets)),
            probes=tuple(self.probes),
        )
        if self.normal_angles is not None:
            if len(self.normal_angles) != self.interface_points:
                raise InputError(f"give NPCLD = {self.interface_points} normal angles, or none.")
            vars(self)["normal_angles"] = tuple(
                real_between(f"normal angle {number}", angle, -360, 360, " degrees")
                for number, angle in enumerate(self.normal_angles, start=1)
            )

    def _check_scalars(self) -> None:
        vars(self).update(
            sphere_charges=whole_between("NCEE", self.sphere_charges, 1, self.electrode_points),
            sphere_points=whole_between("NPCEE", self.sphere_points, 1, self.electrode_points),
            max_sets=whole_between("ITMAX", self.max_sets, 1, MAX_SETS),
            endless_lines=bool(self.endless_lines),
            eps_ratio=checks.eps_ratio("EPSR", self.eps_ratio),
            potential=checks.potential("FII", self.potential),
            tolerance=real_between("TOLER", self.tolerance, 0, 1e30),
            drop=real_between("DE", self.drop, -checks.MAX_COORDINATE, checks.MAX_COORDINATE),
        )
        for name in SCALES:
            vars(self)[REALS[name]] = real_between(name, getattr(self, REALS[name]), 1e-6, 1e6)

    def _check_scaled_heights(self) -> None:
        charges, contour = self.arrays.charges, self.arrays.contour
        lines = charges[:, KIND] == LINE
        lowest = np.where(lines, charges[:, BOTTOM], charges[:, HEIGHT])
        lowest = self._scaled(lowest, self.sphere_charges, self.drop)
        heights = self._scaled(contour[:, 1], self.sphere_points, self.drop)
        for name, values in (("contour point", heights), ("charge", lowest)):
            for row in np.flatnonzero(values <= 0)[:1]:
                raise InputError(
                    f"{name} {row + 1} is at z = {values[row]:g} once scaled and lowered by DE = "
                    f"{self.drop:g}. It must be above the earthed plane z = 0."
                )
        if not self.endless_lines:
            tops = self._scaled(charges[:, TOP], self.sphere_charges, 0.0)
            for row in np.flatnonzero(lines & (tops <= lowest))[:1]:
                raise InputError(
                    f"charge {row + 1} runs from BB = {lowest[row]:g} to C = {tops[row]:g} once "
                    "scaled. Put C above BB (DE does not move C), or set LINI = 1."
                )
        tip = heights[: self.electrode_points].min()
        above_tip = (contour[:, 0] == 0) & (heights - tip > 1e-9 * tip)
        for row in np.flatnonzero(above_tip[self.electrode_points :])[:1] + self.electrode_points:
            raise InputError(
                f"once scaled, the solid reaches z = {heights[row]:g} (contour point {row + 1}), "
                f"above the tip at {tip:g}. Reduce DE, VARD or ZDC."
            )

    def _check_repeats(self) -> None:
        """Rounding hides a repeated row from the elimination, which then gives a wrong field."""
        seen: dict[object, int] = {}
        for number, point in enumerate(self.contour, start=1):
            part = number > self.sphere_points, number > self.electrode_points
            if (first := seen.setdefault((part, point), number)) != number:
                raise InputError(f"contour point {number} repeats point {first}. Move one of them.")

    def _scaled(self, heights: Floats, on_sphere: int, drop: float) -> Floats:
        scaled = heights * (self.solid_scale * self.axial_scale)
        shank = slice(on_sphere, self.electrode_points)
        scaled[:on_sphere] = heights[:on_sphere] * self.sphere_scale - drop
        scaled[shank] = heights[shank] * self.shank_scale - drop
        return scaled


def _rows(values: Floats) -> Rows:
    return tuple(map(tuple, values.tolist()))
