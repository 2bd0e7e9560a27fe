"""The results of a grounding case, in SI units and in the case's own coordinates."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from equipot.arrays import Floats
from equipot.errors import InputError
from equipot.files.models import LARGEST_COORDINATE
from equipot.files.output import json_object
from equipot.grounding import outline, standard
from equipot.grounding.case import Case
from equipot.grounding.conductors import Conductors, place
from equipot.grounding.hand import hand_formulas
from equipot.grounding.network import Shapes
from equipot.grounding.refinement import Stage
from equipot.grounding.surface import Maps, Surface


@dataclass(frozen=True)
class Body:
    """Bonded metal: its potential, and the length of its conductors once overlaps are merged."""

    name: str
    potential_v: float
    length_m: float


@dataclass(frozen=True)
class ProbeResult:
    """`touch_v` is the main body's potential less the probe's."""

    name: str | None
    at_m: tuple[float, ...]
    potential_v: float
    touch_v: float


@dataclass(frozen=True)
class Check:
    """The worst `touch` of a body, or the worst `step`; its place; its limit under [safety]."""

    quantity: str
    body: str | None
    voltage_v: float
    at_m: Floats
    limit_v: float | None

    @property
    def exceeded(self) -> bool:
        return self.limit_v is not None and self.voltage_v > self.limit_v

    @property
    def title(self) -> str:
        return f"{self.quantity} voltage" + (f" of {self.body!r}" if self.body else "")


class Solution:
    """A solved case. Whatever needs potentials in the soil is computed when first asked for.

    `resistance_matrix_ohm[i, j]` is the potential of body i for one ampere into body j, the others
    floating. `error_estimate` is relative, for the resistance and each body's potential.
    """

    kind = "grounding"

    def __init__(
        self,
        case: Case,
        conductors: Conductors,
        origin: Floats,
        area: BaseGeometry | None,
        stage: Stage,
        refine_surface: Callable[[], Stage],
        warnings: tuple[str, ...],
    ) -> None:
        self._conductors, self._origin, self._stated_area = conductors, origin, area
        self._stage, self._refine_surface = stage, refine_surface
        self.case, self.warnings = case, warnings
        self.resistance_matrix_ohm = stage.leakage.resistances
        self.resistance_ohm = float(self.resistance_matrix_ohm[0, 0])
        self.gpr_v = self.resistance_ohm * case.current
        self.error_estimate = stage.errors.estimate
        self.matrix_error_estimate = stage.errors.matrix_estimate
        potentials = self.resistance_matrix_ohm[:, 0] * case.current
        lengths = np.bincount(conductors.bodies, conductors.lengths)
        self.bodies = tuple(map(Body, conductors.names, potentials.tolist(), lengths.tolist()))
        self.unknowns = (
            len(self.bodies) if case.basis == "howe" else stage.leakage.elements.unknowns
        )

    def __repr__(self) -> str:
        return f"<grounding Solution: {self.resistance_ohm:.5g} ohm, GPR {self.gpr_v:.5g} V>"

    def potential(self, points: ArrayLike) -> Floats:
        """Volts at points of shape (..., 2) on the surface, or (..., 3) as [x, y, depth]."""
        try:
            at = np.asarray(points, dtype=float)
        except (TypeError, ValueError):
            at = np.empty(0)
        if at.shape[-1:] not in ((2,), (3,)) or not (np.abs(at) <= LARGEST_COORDINATE).all():
            raise InputError("each point must be [x, y] or [x, y, depth], in finite numbers.")
        if (at[..., 2:] < 0).any():
            raise InputError("a point is above ground. Depth counts downwards from 0.")
        local = (at - self._origin[: at.shape[-1]]).reshape(-1, at.shape[-1])
        return self._surface.potential(local).reshape(at.shape[:-1])

    @cached_property
    def probes(self) -> tuple[ProbeResult, ...]:
        if not self.case.probe:
            return ()
        values = self.potential([probe.point for probe in self.case.probe]).tolist()
        return tuple(
            ProbeResult(probe.name, probe.at, value, self.gpr_v - value)
            for probe, value in zip(self.case.probe, values, strict=True)
        )

    @property
    def surface_error_v(self) -> float:
        """The estimated error of surface potentials and touch voltages; twice this for a step."""
        return (float(self._surface_stage.errors.surface.max()) + self.error_estimate) * self.gpr_v

    @property
    def worst_touch_v(self) -> float:
        return self._surface.worst_touch[0]

    @property
    def worst_touch_at_m(self) -> Floats:
        """[x, y] of the feet."""
        return self._surface.worst_touch[1] + self._origin[:2]

    @property
    def worst_step_v(self) -> float:
        return self._surface.worst_step[0]

    @property
    def worst_step_at_m(self) -> Floats:
        """(2, 2): [x, y] of each foot."""
        return self._surface.worst_step[1] + self._origin[:2]

    @property
    def outline_m(self) -> list[Floats]:
        """The corners of each boundary of the area searched for the worst touch."""
        return [ring + self._origin[:2] for ring in outline.rings(self._touch_area)]

    @cached_property
    def maps(self) -> Maps:
        """About 40,000 points over the site. For any other raster, use `potential`."""
        return self._surface.maps(self._origin)

    @property
    def conductors(self) -> Conductors:
        """The metal that was solved, overlaps merged."""
        return self._conductors.moved(self._origin)

    @property
    def files_read(self) -> tuple[Path, ...]:
        """Those that the case names, which no output may replace."""
        return (self.case.folder / self.case.conductors.file,) if self.case.conductors else ()

    @property
    def limits(self) -> standard.Limits | None:
        """The limits of IEEE Std 80; None without [safety]."""
        safety = self.case.safety
        return standard.limits(safety, self.case.soil.resistivity[0]) if safety else None

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        """The worst touch and step, then the touch of each floating body at the surface."""
        touch, step = (self.limits.touch_v, self.limits.step_v) if self.limits else (None, None)
        checks = [
            Check("touch", None, self.worst_touch_v, self.worst_touch_at_m, touch),
            Check("step", None, self.worst_step_v, self.worst_step_at_m[0], step),
        ]
        for number, body in enumerate(self.bodies[1:], 1):
            if worst := self._surface.floating_touch(number):
                checks.append(
                    Check("touch", body.name, worst[0], worst[1] + self._origin[:2], touch)
                )
        return tuple(checks)

    @property
    def safe(self) -> bool | None:
        """Whether every check is within its limit; None without [safety]."""
        return not any(check.exceeded for check in self.checks) if self.limits else None

    @cached_property
    def hand_formulas(self) -> dict[str, float]:
        """The standard's estimates for the main body alone, where soil and layout allow them."""
        if len(set(resistivity := self.case.soil.resistivity)) > 1:
            return {}
        return hand_formulas(self._main, self._meshes, resistivity[0], self.case.current)

    @property
    def shortfall(self) -> str | None:
        """Why the tolerance was not reached; None if it was."""
        if self.error_estimate <= self.case.tolerance:
            return None
        return (
            f"the error estimate is {self.error_estimate:.2g}, above the tolerance of "
            f"{self.case.tolerance:g}, because {self._stage.obstacle}. "
            "Raise `tolerance` to accept it."
        )

    @property
    def failure(self) -> str | None:
        """The safety limits exceeded and the accuracy not reached; None if all is well."""
        reasons = [
            f"unsafe: the {check.title} is {check.voltage_v:.1f} V at {place(check.at_m.round(2))}"
            f", over the limit of {check.limit_v:.1f} V."
            for check in (self.checks if self.limits else ())
            if check.exceeded
        ]
        return " Also, ".join(filter(None, [*reasons, self.shortfall])) or None

    def summary(self) -> dict[str, float]:
        """The headline numbers, as the columns of a sweep."""
        keys = ("resistance_ohm", "gpr_v", "worst_touch_v", "worst_step_v")
        numbers = {key: getattr(self, key) for key in keys}
        for number, body in enumerate(self.bodies[1:], 2):
            numbers[f"body_{number}_potential_v"] = body.potential_v
        for number, probe in enumerate(self.probes, 1):
            numbers[f"probe_{number}_potential_v"] = probe.potential_v
        if limits := self.limits:
            numbers |= {"touch_limit_v": limits.touch_v, "step_limit_v": limits.step_v}
            numbers["safe"] = float(bool(self.safe))
        return numbers | {"error_estimate": self.error_estimate, "unknowns": self.unknowns}

    def to_dict(self) -> dict[str, Any]:
        """The JSON object, whose keys docs/grounding.md describes."""
        keys = (
            "kind resistance_ohm gpr_v error_estimate unknowns resistance_matrix_ohm "
            "matrix_error_estimate worst_touch_v worst_touch_at_m worst_step_v worst_step_at_m "
            "surface_error_v outline_m hand_formulas"
        )
        fields = {key: getattr(self, key) for key in keys.split()}
        fields |= {
            "tolerance": self.case.tolerance,
            "converged": self.shortfall is None,
            "step_margin_m": self.case.area.step_margin,
            "bodies": [asdict(body) for body in self.bodies],
            "probes": [asdict(probe) for probe in self.probes],
            "checks": [asdict(check) for check in self.checks],
            "warnings": self.warnings,
        }
        if limits := self.limits:
            fields |= {"touch_limit_v": limits.touch_v, "step_limit_v": limits.step_v}
            fields |= {"surface_derating": limits.derating, "safe": self.safe}
        return json_object(fields)

    @cached_property
    def _main(self) -> Conductors:
        return self._conductors.take(self._conductors.bodies == 0)

    @cached_property
    def _meshes(self) -> Shapes:
        return outline.meshes(self._main)

    @cached_property
    def _touch_area(self) -> BaseGeometry:
        return self._stated_area or outline.outline_of(self._main, self._meshes)

    @cached_property
    def _surface_stage(self) -> Stage:
        return self._refine_surface()

    @cached_property
    def _surface(self) -> Surface:
        return Surface(
            self._surface_stage.leakage,
            self._conductors,
            np.array([body.potential_v for body in self.bodies]),
            self._touch_area,
            self.case.area.step_margin,
            shapely.get_coordinates(shapely.centroid(self._meshes)),
        )
