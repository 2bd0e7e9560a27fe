"""Refine until two meshes, one richer everywhere, agree on every result to the tolerance."""

import math
from dataclasses import dataclass

import numpy as np

from equipot.electrodes.estimate import Check, compare, results_of
from equipot.electrodes.geometry import Geometry
from equipot.electrodes.mesh import Mesh
from equipot.electrodes.peaks import Peak, peaks_of
from equipot.electrodes.refinement import ENRICHMENT, Indicators, Refiner, first_mesh
from equipot.electrodes.system import Charges, solve_on
from equipot.errors import InputError

MAX_UNKNOWNS = 6000
_MAX_PASSES = 60
# Below this, refinement only gathers rounding errors.
_FINEST_TARGET = 1e-13
# Below this, an error that will not fall is put down to rounding.
_NOISY = 1e-7


@dataclass(frozen=True)
class Pass:
    """One solve: its size, and the worst local indicator or, for a check, the error estimate."""

    unknowns: int
    error: float
    is_check: bool


@dataclass(frozen=True, eq=False)
class Outcome:
    """`at_limit` tells that refinement stopped for want of unknowns."""

    check: Check
    passes: tuple[Pass, ...]
    at_limit: bool


@dataclass(frozen=True, eq=False)
class _Trial:
    charges: Charges
    peaks: list[Peak]
    indicators: Indicators

    @property
    def worst(self) -> float:
        return float(self.indicators.errors.max())


class _Search:
    def __init__(self, geometry: Geometry) -> None:
        self.geometry, self.refiner = geometry, Refiner(geometry)
        self.probes = np.array([complex(*p.at) for p in geometry.layout.case.probes], complex)
        self.passes: list[Pass] = []
        self.at_limit = False
        self.exhausted = False

    def attempt(self, mesh: Mesh) -> _Trial:
        charges = solve_on(mesh)
        peaks = peaks_of(self.geometry, charges)
        finite = [peak.point for peak in peaks if 0 < peak.field < math.inf]
        trial = _Trial(charges, peaks, self.refiner.judge(charges, np.append(self.probes, finite)))
        self.passes.append(Pass(mesh.unknowns, trial.worst, is_check=False))
        return trial

    def refine(self, trial: _Trial, target: float) -> _Trial:
        """Refine until the indicators meet the target, or else as far as does any good."""
        best, setbacks = trial, 0
        while trial.worst > target and not self.exhausted:
            trial = self.attempt(self._affordable(trial, target))
            # Early on the indicators may rise as detail comes to light; later, only by rounding.
            setbacks = setbacks + 1 if _NOISY > best.worst < 2 * trial.worst else 0
            best = trial if trial.worst < best.worst or best.worst >= _NOISY else best
            self.exhausted = self.at_limit or setbacks == 3 or len(self.passes) >= _MAX_PASSES
        return best

    def _affordable(self, trial: _Trial, target: float) -> Mesh:
        """The mesh for the target, or else the best within the limit."""
        while True:
            mesh = self.refiner.refined(trial.charges.mesh, trial.indicators, target)
            if _size_to_check(mesh) <= MAX_UNKNOWNS:
                return mesh
            self.at_limit = True
            if target > 2 * trial.worst:
                return trial.charges.mesh
            target *= 2

    def check(self, trial: _Trial) -> Check:
        mesh, geometry = trial.charges.mesh, self.geometry
        richer = self.refiner.enriched(mesh, trial.indicators)
        if richer.unknowns > MAX_UNKNOWNS:
            raised = (panel._replace(order=panel.order + ENRICHMENT) for panel in mesh.panels)
            richer = Mesh.of(mesh.layout, raised)
        charges = solve_on(richer)
        coarse = results_of(geometry, trial.charges, trial.peaks, self.probes)
        fine = results_of(geometry, charges, peaks_of(geometry, charges), self.probes)
        check = compare(coarse, fine, trial.indicators)
        self.passes.append(Pass(richer.unknowns, check.overall, is_check=True))
        return check


def converge(geometry: Geometry) -> Outcome:
    tolerance = geometry.layout.case.tolerance
    target = min(max(tolerance, _FINEST_TARGET), 1e-3)
    mesh = first_mesh(geometry, target)
    if (needed := _size_to_check(mesh)) > MAX_UNKNOWNS:
        raise InputError(
            f"even the coarsest mesh needs {needed} unknowns, and the limit is {MAX_UNKNOWNS}. "
            "Simplify the outlines: use arcs, or `smooth = true`, in place of many short lines."
        )
    search, checks = _Search(geometry), []
    trial = search.attempt(mesh)
    while True:
        trial = search.refine(trial, target)
        checks.append(search.check(trial))
        error = checks[-1].overall
        hopeless = search.exhausted or _has_stalled(checks) or trial.worst <= _FINEST_TARGET
        if error <= tolerance or hopeless:
            break
        target = max(trial.worst * np.clip(tolerance / error / 3, 1e-3, 0.1), _FINEST_TARGET)
    best = min(checks, key=lambda check: (max(check.error, tolerance), check.overall))
    return Outcome(best, tuple(search.passes), search.at_limit)


def _has_stalled(checks: list[Check]) -> bool:
    """Whether the error has failed to halve: in one step if rounding may be why, else in two."""
    steps = 1 if checks[-1].overall < _NOISY else 2
    return len(checks) > steps and checks[-1].overall > checks[-1 - steps].overall / 2


def _size_to_check(mesh: Mesh) -> int:
    return mesh.unknowns + ENRICHMENT * len(mesh.panels)
