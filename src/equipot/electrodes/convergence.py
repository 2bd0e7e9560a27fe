"""Refine until two meshes, one richer everywhere, agree on every result to the tolerance."""

import math
from dataclasses import dataclass

import numpy as np

from equipot.arrays import Floats
from equipot.electrodes.curves import ROUNDING, Points
from equipot.electrodes.fields import Field
from equipot.electrodes.geometry import Geometry
from equipot.electrodes.mesh import Mesh
from equipot.electrodes.peaks import Peak, live_outward, peaks_of
from equipot.electrodes.refinement import ENRICHMENT, FLOOR, Indicators, Refiner, first_mesh
from equipot.electrodes.system import Charges, applied_field, solve_on
from equipot.errors import InputError

MAX_UNKNOWNS = 6000
_MAX_PASSES = 60
# Below this, refinement only gathers rounding errors.
_FINEST_TARGET = 1e-13


@dataclass(frozen=True)
class Pass:
    """One solve: its size, and the worst local indicator or, for a check, the error estimate."""

    unknowns: int
    error: float
    is_check: bool


@dataclass(frozen=True, eq=False)
class Results:
    """What is reported from one mesh, in volts and the case's unit of length."""

    field: Field
    peaks: list[Peak]
    probe_potentials: Floats
    probe_fields: Points


@dataclass(frozen=True, eq=False)
class Outcome:
    """`at_limit` tells that refinement stopped for want of unknowns."""

    results: Results
    error_estimate: float
    passes: tuple[Pass, ...]
    at_limit: bool


def converge(geometry: Geometry) -> Outcome:
    case = geometry.layout.case
    probes = np.array([complex(*probe.at) for probe in case.probes], complex)
    refiner = Refiner(geometry)
    target = min(max(case.tolerance, _FINEST_TARGET), 1e-3)
    mesh = first_mesh(geometry, target)
    if (needed := _size_to_check(mesh)) > MAX_UNKNOWNS:
        raise InputError(
            f"even the coarsest mesh needs {needed} unknowns, and the limit is {MAX_UNKNOWNS}. "
            "Simplify the outlines: use arcs, or `smooth = true`, in place of many short lines."
        )
    passes: list[Pass] = []
    checks: list[tuple[float, Results]] = []
    at_limit = False
    while True:
        charges = solve_on(mesh)
        peaks = peaks_of(geometry, charges)
        finite = [peak.point for peak in peaks if 0 < peak.field < math.inf]
        indicators = refiner.judge(charges, np.append(probes, finite))
        worst = float(indicators.errors.max())
        passes.append(Pass(mesh.unknowns, worst, is_check=False))
        is_last = at_limit or len(passes) >= _MAX_PASSES
        if worst <= target or is_last:
            fine = solve_on(_within_limit(refiner.enriched(mesh, indicators), mesh))
            results = _results(geometry, fine, peaks_of(geometry, fine), probes)
            estimate = _estimate(_results(geometry, charges, peaks, probes), results, indicators)
            # An unresolved mesh may agree with its check by chance.
            estimate = max(estimate, worst) if worst > target else estimate
            passes.append(Pass(fine.mesh.unknowns, estimate, is_check=True))
            checks.append((estimate, results))
            stalled = len(checks) > 2 and estimate > checks[-3][0] / 2
            if estimate <= case.tolerance or is_last or stalled or worst <= _FINEST_TARGET:
                break
            target = max(worst * np.clip(case.tolerance / estimate / 3, 1e-3, 0.1), _FINEST_TARGET)
        mesh, at_limit = _affordable(refiner, mesh, indicators, target)
    estimate, results = min(checks, key=lambda check: check[0])
    return Outcome(results, estimate, tuple(passes), at_limit)


def _size_to_check(mesh: Mesh) -> int:
    return mesh.unknowns + ENRICHMENT * len(mesh.panels)


def _within_limit(enriched: Mesh, mesh: Mesh) -> Mesh:
    if enriched.unknowns <= MAX_UNKNOWNS:
        return enriched
    return Mesh.of(mesh.layout, (p._replace(order=p.order + ENRICHMENT) for p in mesh.panels))


def _affordable(
    refiner: Refiner, mesh: Mesh, indicators: Indicators, target: float
) -> tuple[Mesh, bool]:
    """The mesh for the target, or the best within the limit; and whether the limit bit."""
    loosened = target
    while _size_to_check(refined := refiner.refined(mesh, indicators, loosened)) > MAX_UNKNOWNS:
        loosened *= 2
    return refined, loosened > target


def _results(geometry: Geometry, charges: Charges, peaks: list[Peak], probes: Points) -> Results:
    field = Field(geometry, charges)
    potentials, fields = field.at(probes) if len(probes) else (np.zeros(0), probes)
    return Results(field, peaks, potentials, fields)


def _estimate(coarse: Results, fine: Results, indicators: Indicators) -> float:
    """The greatest relative change in any result. It is the coarse mesh's error, near enough."""
    old, new = coarse.field.charges, fine.field.charges
    geometry = fine.field.geometry
    peaks = np.array([[peak.field for peak in results.peaks] for results in (coarse, fine)])
    strongest = max(indicators.scales.max(), abs(applied_field(geometry.layout)))
    own = np.sqrt(np.abs(np.diagonal(new.capacitance)))
    own = np.where(np.isnan(own), np.nanmax(own, initial=0), own)
    gross = np.maximum(new.gross_charges, FLOOR * new.gross_charges.max(initial=0))
    voltage = np.abs(fine.probe_potentials).max(initial=new.voltages[0])
    changes = (
        _change(peaks[0], peaks[1], np.maximum(peaks[1], FLOOR * strongest)),
        _change(old.charges, new.charges, gross),
        _change(old.capacitance, new.capacitance, own[:, None] * own),
        _change(old.potentials, new.potentials, voltage),
        _change(coarse.probe_potentials, fine.probe_potentials, voltage),
        _change(
            coarse.probe_fields,
            fine.probe_fields,
            np.maximum(np.abs(fine.probe_fields), FLOOR * strongest),
        ),
        _surface_change(geometry, old, new, indicators),
    )
    return max(changes) * _slowness(geometry) + _rounding(geometry)


def _change(old: Floats | Points, new: Floats | Points, scale: Floats | float) -> float:
    """Infinite peaks, undefined capacitances and results of size zero are left out."""
    with np.errstate(invalid="ignore", divide="ignore"):
        changes = np.abs(new - old) / scale
    return float(changes.max(initial=0, where=np.isfinite(changes)))


def _surface_change(geometry: Geometry, old: Charges, new: Charges, known: Indicators) -> float:
    """A bound on the change of the surface field, outside the corner zones."""
    panels = {panel[:3]: index for index, panel in enumerate(new.mesh.panels)}
    twins = np.array([panels.get(panel[:3], -1) for panel in old.mesh.panels])
    kept = (twins >= 0) & (known.reach >= 1)
    change = live_outward(geometry, new)[:, twins[kept]] - live_outward(geometry, old)[:, kept]
    return float((np.abs(change).sum(axis=2) / known.scales[kept]).max(initial=0))


def _slowness(geometry: Geometry) -> float:
    """At a severe corner the check removes little of the error, so more of it remains."""
    exponent = max(min(vertex.exponent for vertex in geometry.vertices), 0.01)
    return max(1.0, 1 / (4.0**exponent - 1))


def _rounding(geometry: Geometry) -> float:
    """What both meshes share: the rounding of the sums, and of the outlines' coordinates."""
    return ROUNDING * (100 + 4 * float((np.abs(geometry.points) / geometry.sizes).max()))
