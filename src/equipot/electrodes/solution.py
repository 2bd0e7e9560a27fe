"""The solution of an electrodes case. Everything in it is in SI units."""

import dataclasses
import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.electrodes.case import Case
from equipot.electrodes.convergence import Pass
from equipot.electrodes.curves import Points
from equipot.electrodes.fields import Field
from equipot.electrodes.layout import LEFT, RIGHT
from equipot.electrodes.onset import Gap
from equipot.errors import InputError, unknown
from equipot.files.output import json_object
from equipot.files.settings import whole
from equipot.files.units import METRES


@dataclass(frozen=True, eq=False)
class ConductorResult:
    """Volts, coulombs and V/m. `max_field_at` is [r, z] in metres.

    `max_field` is infinite if there are `singular_corners`, shape (n, 2). An `enclosure` is an
    outline taken as a thin wall because other conductors lie within it.
    """

    name: str
    potential: float
    charge: float
    max_field: float
    max_field_at: Floats
    singular_corners: Floats
    enclosure: bool
    gap: Gap | None


@dataclass(frozen=True, eq=False)
class DielectricResult:
    """`max_field` (V/m) is the greatest on either side of its faces that are not against metal.

    It is infinite if there are `singular_corners`, shape (n, 2). Positions are [r, z] in metres.
    """

    name: str
    permittivity: float
    max_field: float
    max_field_at: Floats
    singular_corners: Floats


@dataclass(frozen=True, eq=False)
class ProbeResult:
    """At [r, z] in metres: volts, and [Er, Ez] in V/m, which is infinite at a singular corner."""

    name: str | None
    at: Floats
    potential: float
    field: Floats


@dataclass(frozen=True, eq=False)
class SurfaceField:
    """Along a body's exposed surface, anticlockwise in the (r, z) plane.

    `distance` (m) along it and `potential` (V) have shape (n,); `points` (m) and `field` (V/m,
    just outside) have shape (n, 2).
    """

    distance: Floats
    points: Floats
    potential: Floats
    field: Floats

    @property
    def strength(self) -> Floats:
        """The magnitude of the field, V/m."""
        return np.hypot(self.field[:, 0], self.field[:, 1])


@dataclass(frozen=True, eq=False)
class Solution:
    """`capacitance` is the Maxwell matrix in farads, with the conductors in the case's order.

    `error_estimate` is the greatest relative error expected in any result; `failure` is a message
    if that is above the tolerance. `passes` lists every solve that was made.
    """

    case: Case
    conductors: tuple[ConductorResult, ...]
    dielectrics: tuple[DielectricResult, ...]
    probes: tuple[ProbeResult, ...]
    capacitance: Floats
    error_estimate: float
    unknowns: int
    passes: tuple[Pass, ...]
    warnings: tuple[str, ...]
    failure: str | None
    _field: Field = dataclasses.field(repr=False)
    kind: Literal["electrodes"] = "electrodes"

    @property
    def shortfall(self) -> str | None:
        """Why the tolerance was not reached, which is the only `failure` of this solver."""
        return self.failure

    @property
    def files_read(self) -> tuple[Path, ...]:
        """Those that the case names, which no output may replace."""
        return tuple(body.outline for body in self.case.bodies if isinstance(body.outline, Path))

    def potential(self, points: ArrayLike) -> Floats:
        """Volts at points [r, z] in metres, whatever the case's unit: shape (..., 2) to (...)."""
        return self._evaluate(points)[0]

    def field(self, points: ArrayLike) -> Floats:
        """[Er, Ez] in V/m at points [r, z] in metres, shape (..., 2).

        On a surface it is the limit from outside, and in metal zero.
        """
        return self._evaluate(points)[1]

    def surface(self, name: str, count: int = 400) -> SurfaceField:
        """The field at about `count` points along a body, closer where it varies.

        A dielectric's faces against metal belong to the conductor.
        """
        if name not in self.case.names:
            raise unknown("body", name, self.case.names)
        if not 1 <= whole("count", count) <= 10**6:
            raise InputError(f"count = {count} is out of range. Give from 1 to a million points.")
        body, mesh = self.case.names.index(name), self._field.charges.mesh
        is_conductor = body < len(self.conductors)
        edges, where, sides, steps = [], [], [], []
        chosen = mesh.layout.edges_along(body)
        each = max(2, round(count / max(np.isin(mesh.edges, chosen).sum(), 1)))
        for edge in chosen:
            forward = mesh.layout.edges[edge].owners[body]
            own = mesh.edges == edge
            stops = np.append(mesh.spans[own, 0] + mesh.ends[own], 1)
            t = np.interp(np.arange(own.sum() * each + 1) / each, np.arange(len(stops)), stops)
            t = np.unique(t)[:: 1 if forward else -1]
            edges += [edge] * len(t)
            where += t.tolist()
            sides += [RIGHT if forward else LEFT] * len(t)
            steps += [0.0, *np.abs(np.diff(mesh.layout.edges[edge].curve.at(t)))]
        on, at = np.array(edges, np.int64), np.array(where)
        potentials, fields = self._field.on_surface(
            on, at, None if is_conductor else np.array(sides, np.int64)
        )
        metres = METRES[self.case.unit]
        points = pairs(mesh.points(*mesh.locate(on, at))) * metres
        return SurfaceField(np.cumsum(steps) * metres, points, potentials, pairs(fields) / metres)

    def _evaluate(self, points: ArrayLike) -> tuple[Floats, Floats]:
        try:
            given = np.asarray(points, dtype=float)
        except (TypeError, ValueError):
            given = np.zeros(0)
        if given.shape[-1:] != (2,):
            raise InputError("points must be numbers of shape (..., 2). Give [r, z] in metres.")
        if (bad := ~(np.abs(given) < 1e30).all(axis=-1) | (given[..., 0] < 0)).any():
            raise InputError(
                f"the point {given[bad][0].tolist()} is not in the half plane. Give finite [r, z] "
                "with r >= 0."
            )
        metres = METRES[self.case.unit]
        flat = given.reshape(-1, 2) / metres
        potentials, fields = self._field.at(flat[:, 0] + 1j * flat[:, 1])
        return potentials.reshape(given.shape[:-1]), pairs(fields).reshape(given.shape) / metres

    def summary(self) -> dict[str, float]:
        """The headline numbers, as the columns of a sweep."""
        numbers: dict[str, float] = {}
        for index, conductor in enumerate(self.conductors):
            own = {
                "max_field_v_per_m": conductor.max_field,
                "potential_v": conductor.potential,
                "charge_c": conductor.charge,
                "capacitance_f": float(self.capacitance[index, index]),
            }
            if conductor.gap:
                own["utilisation_factor"] = conductor.gap.utilisation_factor
                own["corona_onset_v"] = conductor.gap.onset_voltage or math.nan
            numbers |= {f"{conductor.name}.{key}": value for key, value in own.items()}
        for number, probe in enumerate(self.probes, start=1):
            name = probe.name or f"probe {number}"
            numbers[f"{name}.potential_v"] = probe.potential
            numbers[f"{name}.field_v_per_m"] = math.hypot(*probe.field)
        return numbers | {"error_estimate": self.error_estimate, "unknowns": self.unknowns}

    def to_dict(self) -> dict[str, Any]:
        """The JSON object; an infinite or undefined number is None."""
        return json_object(
            {
                "kind": self.kind,
                "converged": self.failure is None,
                "tolerance": self.case.tolerance,
                "error_estimate": self.error_estimate,
                "unknowns": self.unknowns,
                "conductors": [_conductor_fields(conductor) for conductor in self.conductors],
                "dielectrics": [
                    {
                        "name": dielectric.name,
                        "permittivity": dielectric.permittivity,
                        "max_field_v_per_m": dielectric.max_field,
                        "max_field_at_m": dielectric.max_field_at,
                        "singular_corners_m": dielectric.singular_corners,
                    }
                    for dielectric in self.dielectrics
                ],
                "capacitance_f": self.capacitance,
                "probes": [
                    {
                        "name": probe.name,
                        "at_m": probe.at,
                        "potential_v": probe.potential,
                        "field_v_per_m": probe.field,
                    }
                    for probe in self.probes
                ],
                "warnings": self.warnings,
            }
        )


def _conductor_fields(conductor: ConductorResult) -> dict[str, Any]:
    gap = conductor.gap
    return {
        "name": conductor.name,
        "potential_v": conductor.potential,
        "charge_c": conductor.charge,
        "max_field_v_per_m": conductor.max_field,
        "max_field_at_m": conductor.max_field_at,
        "singular_corners_m": conductor.singular_corners,
        "enclosure": conductor.enclosure,
        "gap_m": gap and gap.length,
        "utilisation_factor": gap and gap.utilisation_factor,
        "corona_onset_field_v_per_m": gap and gap.onset_field,
        "corona_onset_v": gap and gap.onset_voltage,
        "corona_caveats": gap.caveats if gap else (),
    }


def pairs(values: Points) -> Floats:
    """Complex numbers as rows of two reals."""
    return np.stack((values.real, values.imag), axis=-1) + 0.0
