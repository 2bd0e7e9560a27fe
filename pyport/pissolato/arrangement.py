"""The short input: the dimensions of a sphere and a solid, from which the deck is generated."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from equipot.arrays import Floats, Integers
from equipot.errors import InputError, about, unknown
from equipot.pyport.arguments import real_between, whole_between
from equipot.pyport.pissolato import checks, placement
from equipot.pyport.pissolato.deck import (
    AIR,
    ELECTRODE,
    MAX_PROBES,
    MEDIA,
    SOLID,
    Corona,
    Deck,
    Probe,
)
from equipot.pyport.pissolato.placement import BASE_RADIUS, BASE_TIP, Surface

SHAPES = ("hemisphere", "cylinder")
PLACEMENTS = ("sound", "imitation")
TOP_POINTS, SIDE_POINTS = 48, 32
MAX_INTERFACE_POINTS = (checks.MAX_CHARGES - placement.CURVED_POINTS - placement.SHANK_POINTS) // 2
# A point this close to a surface, for the size of the body, is on it, and counts as air.
_SKIN = 1e-9


@dataclass(frozen=True)
class Arrangement:
    """A sphere on a shank, a `gap` above a solid that stands on an earthed plane. Lengths in cm.

    `eps_ratio` is the solid's permittivity over that of air. A cylinder needs
    `dielectric_height`. Its `placement` is "sound" (the default, with 48 `top_points` and 32
    `side_points` unless told otherwise) or "imitation", which is not physical.
    Each of `probes` is (r, z) or (r, z, medium). A `pressure` (mbar) or a `temperature` (°C)
    asks for the corona onset.
    """

    shape: str
    sphere_radius: float
    gap: float
    eps_ratio: float
    dielectric_radius: float
    dielectric_height: float | None = None
    potential: float = 1.0
    placement: str | None = None
    top_points: int | None = None
    side_points: int | None = None
    probes: tuple[tuple[Any, ...], ...] = ()
    pressure: float | None = None
    temperature: float | None = None

    def __post_init__(self) -> None:
        if self.shape not in SHAPES:
            raise unknown("shape", self.shape, SHAPES)
        radius = real_between("sphere_radius", self.sphere_radius, 0.01, 1000, " cm")
        vars(self).update(
            sphere_radius=radius,
            eps_ratio=checks.eps_ratio("eps_ratio", self.eps_ratio),
            potential=checks.potential("potential", self.potential),
        )
        self._check_length("gap", 0, 1000)
        self._check_length("dielectric_radius", 0.01, 100)
        if self.shape == "hemisphere":
            self._check_hemisphere()
        else:
            self._check_cylinder()
        if corona := self._corona():
            vars(self).update(pressure=corona.pressure, temperature=corona.temperature)
        self._check_probes()

    @property
    def height(self) -> float:
        """The height of the solid, whatever its shape."""
        return self.dielectric_height or self.dielectric_radius

    @property
    def tip_height(self) -> float:
        return self.height + self.gap

    @cached_property
    def deck(self) -> Deck:
        """The full deck that the original program would have needed."""
        electrode = placement.electrode(rounded=self.placement in (None, "imitation"))
        solid, solid_scales = self._solid()
        scale = self.sphere_radius / BASE_RADIUS
        records: dict[str, Any] = {
            "charges": np.vstack([electrode.charges, solid.charges]),
            "contour": np.vstack([electrode.contour, solid.contour]),
            "test_sets": [np.vstack([electrode.tests, solid.tests])],
            "normal_angles": solid.normal_angles,
            **solid_scales,
        }
        return Deck(
            **records,
            sphere_charges=placement.CURVED_POINTS,
            sphere_points=placement.CURVED_POINTS,
            eps_ratio=self.eps_ratio,
            potential=self.potential,
            tolerance=0.01 * self.potential**2,
            drop=BASE_TIP * scale - self.tip_height,
            sphere_scale=scale,
            shank_scale=scale,
            probes=tuple(self._probe(*entry) for entry in self.probes),
            corona=self._corona(),
        )

    def media(self, points: Floats) -> Integers:
        """The index into MEDIA of each point (r, z). Points on a surface are in the air."""
        r, z = points.T
        inner = 1 - _SKIN
        above_centre = z - self.tip_height - self.sphere_radius
        shank_radius = self.sphere_radius * placement.SHANK_RADIUS / BASE_RADIUS
        in_sphere = np.hypot(r, above_centre) < inner * self.sphere_radius
        in_shank = (above_centre > 0) & (r < inner * shank_radius)
        if self.shape == "hemisphere":
            in_solid = np.hypot(r, z) < inner * self.height
        else:
            in_solid = (r < inner * self.dielectric_radius) & (z < inner * self.height)
        return np.select([in_sphere | in_shank, in_solid], [ELECTRODE, SOLID], AIR)

    def _solid(self) -> tuple[Surface, dict[str, float]]:
        radius, height = self.dielectric_radius, self.height
        if self.shape == "hemisphere":
            return placement.hemisphere(), {"solid_scale": radius / BASE_RADIUS}
        if self.top_points is None or self.side_points is None:
            scales = {"radial_scale": radius / BASE_RADIUS, "axial_scale": height / BASE_RADIUS}
            return placement.imitated_cylinder(), scales
        spot = math.sqrt(self.gap * self.sphere_radius)
        return placement.sound_cylinder(radius, height, spot, self.top_points, self.side_points), {}

    def _corona(self) -> Corona | None:
        air = {"pressure": self.pressure, "temperature": self.temperature}
        given = {name: value for name, value in air.items() if value is not None}
        return Corona(self.sphere_radius, **given) if given else None

    def _probe(self, r: float, z: float, medium: str | None = None) -> Probe:
        point = np.array([checks.lengths(r=r, z=z)])
        return Probe(r, z, MEDIA[self.media(point)[0]] if medium is None else medium)

    def _check_length(self, name: str, low: float, high: float) -> None:
        radius, unit = self.sphere_radius, f" cm ({low:g} to {high:g} times sphere_radius)"
        # The margin lets a limit be given as it is shown.
        limits = low * radius * (1 - _SKIN), high * radius * (1 + _SKIN)
        vars(self)[name] = real_between(name, getattr(self, name), *limits, unit)

    def _check_hemisphere(self) -> None:
        self._refuse("a hemisphere", "placement", "top_points", "side_points")
        if self.dielectric_height is not None:
            self._check_length("dielectric_height", 0.01, 100)
        if self.height != self.dielectric_radius:
            raise InputError(
                f"dielectric_height = {self.height!r} differs from dielectric_radius = "
                f"{self.dielectric_radius!r}, and the shape is a hemisphere. Leave the height out."
            )
        vars(self)["dielectric_height"] = None

    def _check_cylinder(self) -> None:
        if self.dielectric_height is None:
            raise InputError("a cylinder needs its height. Add a line `dielectric_height = ...`.")
        self._check_length("dielectric_height", 0.01, 100)
        if self.placement not in (None, *PLACEMENTS):
            raise unknown("placement", self.placement, PLACEMENTS)
        if self.placement == "imitation":
            self._refuse("the imitation", "top_points", "side_points")
            return
        if self.gap < (least := 1e-6 * self.sphere_radius) * (1 - _SKIN):
            raise InputError(
                f"gap = {self.gap:g}: the sound placement on a cylinder needs a gap above zero. "
                f'Give at least {least:g} cm; only placement = "imitation" allows contact.'
            )
        top = TOP_POINTS if self.top_points is None else self.top_points
        side = SIDE_POINTS if self.side_points is None else self.side_points
        top = whole_between("top_points", top, 2, MAX_INTERFACE_POINTS - 2)
        side = whole_between("side_points", side, 2, MAX_INTERFACE_POINTS - 2)
        whole_between("top_points + side_points", top + side, 4, MAX_INTERFACE_POINTS)
        vars(self).update(placement="sound", top_points=top, side_points=side)

    def _check_probes(self) -> None:
        entries = self.probes.tolist() if isinstance(self.probes, np.ndarray) else self.probes
        if not isinstance(entries, list | tuple) or not all(
            isinstance(entry, list | tuple) and len(entry) in (2, 3) for entry in entries
        ):
            raise InputError(
                f"probes = {self.probes!r:.60} is not a list of points. "
                'Write probes = [[r, z], [r, z, "solid"]].'
            )
        whole_between("the number of probes", len(entries), 0, MAX_PROBES)
        checked = []
        for number, entry in enumerate(entries, start=1):
            with about(f"probe {number}"):
                probe = self._probe(*entry)
            checked.append((probe.r, probe.z, *entry[2:]))
        vars(self)["probes"] = tuple(checked)

    def _refuse(self, what: str, *keys: str) -> None:
        for key in keys:
            if (value := getattr(self, key)) is not None:
                raise InputError(f"{key} = {value!r:.40} does not apply to {what}. Remove it.")


Inputs = Arrangement | Deck


def deck_of(inputs: Inputs) -> Deck:
    if not isinstance(inputs, Inputs):
        raise InputError(f"a {type(inputs).__name__} is not an input. Give an Arrangement or Deck.")
    return inputs.deck if isinstance(inputs, Arrangement) else inputs
