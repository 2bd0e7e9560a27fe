"""Choose the first mesh, and refine it where the estimate says until the tolerance is met."""

import math
from dataclasses import dataclass, replace

import numpy as np

from equipot.arrays import Floats, Integers
from equipot.grounding.elements import MAX_UNKNOWNS, Elements, too_many_unknowns
from equipot.grounding.estimate import QUADRATURE_ERROR, THIN_WIRE_LIMITS, Errors, estimate_errors
from equipot.grounding.galerkin import Leakage, solve_mesh
from equipot.grounding.network import distances_to, free_ends, nearest_fractions

_MAX_PASSES = 40
# Larger layouts begin with constant elements, which their inner meshes mostly keep.
_SMALL_LAYOUT = 1000
# A cut takes this share of an element's length off its end, and leaves about as much of its error.
_GRADING = 0.2
# Aim somewhat below the tolerance, since one more pass costs more than a few more unknowns.
_AIM = 0.75
# An element this many times over its allowance is cut twice at once.
_VERY_URGENT = 12.0
# Surface potentials may take this many unknowns at a tolerance of 0.001, and more at a finer one.
_SURFACE_BUDGET = 4500


@dataclass(frozen=True)
class Stage:
    """A solution, its errors, and what stands in the way of a better one."""

    leakage: Leakage
    errors: Errors
    obstacle: str


def fixed_mesh(pieces: Elements, degree: int, length: float) -> Elements:
    """Equal elements of at most `length` on each piece, but none below the thin-wire limit."""
    most = pieces.lengths / (THIN_WIRE_LIMITS[degree] * pieces.radii)
    counts = np.maximum(np.minimum(np.ceil(pieces.lengths / length - 1e-6), np.floor(most)), 1)
    if (unknowns := counts.sum() * (degree + 1)) > MAX_UNKNOWNS:
        raise too_many_unknowns(f"this mesh needs {unknowns:.0f} unknowns")
    mesh = pieces.divided(counts.astype(np.int64))
    return replace(mesh, degrees=_allowed_degrees(mesh, degree))


def first_mesh(pieces: Elements, degree: int) -> Elements:
    if len(pieces) > MAX_UNKNOWNS:
        raise too_many_unknowns(f"the layout needs at least {len(pieces)} unknowns")
    mesh = _graded_towards_neighbours(pieces)
    if len(mesh) <= _SMALL_LAYOUT:
        mesh = _graded_towards_free_ends(mesh, degree)
    return replace(mesh, degrees=_allowed_degrees(mesh, degree * (len(mesh) <= _SMALL_LAYOUT)))


def refine(leakage: Leakage, errors: Errors, degree: int, tolerance: float, surface: bool) -> Stage:
    """Refine until the resistances are within tolerance, and the `surface` potentials if asked.

    Where the unknowns run out, the elements with the largest errors get them.
    """
    budget = _surface_budget(errors, tolerance) if surface else MAX_UNKNOWNS
    for _ in range(_MAX_PASSES):
        mesh, urgency = leakage.elements, _urgency(errors, tolerance, surface)
        if urgency.max() < 1:
            break
        finer = _refined(mesh, errors, urgency, degree)
        if crowded := finer.unknowns > budget:
            finer = _refined_within(budget, errors, urgency, degree)
        if finer.unknowns > mesh.unknowns:
            leakage = solve_mesh(finer, leakage.soil, leakage.radius_share)
            errors = estimate_errors(leakage, degree)
        if crowded:
            return Stage(leakage, errors, f"a finer mesh would pass {budget} unknowns")
    return Stage(leakage, errors, "the elements are as short as the thin-wire model allows")


def _surface_budget(errors: Errors, tolerance: float) -> int:
    """Every junction dents the potential above it, and a large grid cannot resolve them all."""
    wanted = _SURFACE_BUDGET * (1e-3 / max(tolerance, 1e-9)) ** 0.3
    if errors.surface.max() > 10 * tolerance:
        wanted *= 1.6
    return int(min(max(wanted, 1.3 * errors.leakage.elements.unknowns), MAX_UNKNOWNS))


def _refined_within(budget: int, errors: Errors, urgency: Floats, degree: int) -> Elements:
    mesh = best = errors.leakage.elements
    too_low, enough = 1.0, 2 * urgency.max()
    for _ in range(14):
        threshold = math.sqrt(too_low * enough)
        trial = _refined(mesh, errors, urgency / threshold, degree)
        if trial.unknowns > budget:
            too_low = threshold
        else:
            best, enough = trial, threshold
    return best


def _allowed_degrees(mesh: Elements, highest: int) -> Integers:
    slenderness = mesh.lengths / mesh.radii * (1 + 1e-6)
    return np.minimum(np.searchsorted(THIN_WIRE_LIMITS[1:], slenderness), highest).astype(np.int64)


def _graded_towards_neighbours(mesh: Elements) -> Elements:
    """Halve long elements that pass a short one, whose dent the residual's samples would miss."""
    while len(mesh) < MAX_UNKNOWNS / 2:
        lengths, coarse = mesh.lengths, np.zeros(len(mesh), dtype=bool)
        for k in np.flatnonzero(lengths > 4.1 * np.maximum(lengths.min(), 8 * mesh.radii)):
            small = 4.1 * lengths < lengths[k]
            line = mesh.bars[small, :3], mesh.starts[k], mesh.ends[k]
            close = 4.1 * (distances_to(*line) + lengths[small]) < lengths[k]
            # The samples crowd at the ends, so neighbours there are seen.
            coarse[k] = (close & (np.abs(nearest_fractions(*line) - 0.5) < 0.47)).any()
        if not coarse.any():
            break
        mesh = mesh.divided(1 + coarse.astype(np.int64))
    return mesh


def _graded_towards_free_ends(mesh: Elements, degree: int) -> Elements:
    """Leakage always peaks at a free end, so a cut there saves a pass."""
    free = free_ends(mesh.starts, mesh.ends, mesh.radii)
    free &= np.array([mesh.starts[:, 2], mesh.ends[:, 2]]) > 0
    free &= _GRADING * mesh.lengths > 2.03 * THIN_WIRE_LIMITS[degree] * mesh.radii
    sides, owners = np.nonzero(free)
    return mesh.cut(owners, np.where(sides, 1 - _GRADING, _GRADING))


def _urgency(errors: Errors, tolerance: float, surface: bool) -> Floats:
    """Each element's error over the most that it may keep; all zero when nothing need be done."""
    free = ~errors.at_limit
    urgency = np.zeros(len(free))
    tolerance = max(tolerance - QUADRATURE_ERROR, 0.3 * QUADRATURE_ERROR)
    unmet = False
    for parts in [*errors.mutual, *errors.own[1:]]:
        # What the shortest elements leave cannot be refined away, so stop well short of nothing.
        stuck = parts[~free].sum()
        allowed = max(tolerance - stuck, 0.1 * stuck)
        unmet |= parts[free].sum() > allowed
        ranked = np.sort(parts[free])[::-1]
        needed = (ranked.sum() - _AIM * allowed) / (1 - _GRADING)
        if needed > 0:
            last = np.searchsorted(np.cumsum(ranked), min(needed, 0.8 * ranked.sum()))
            # Slightly lower, so that elements which are alike by symmetry are treated alike.
            threshold = 0.98 * ranked[last]
            urgency = np.maximum(urgency, parts / threshold)
    if surface:
        allowed = max(tolerance, errors.surface[~free].max(initial=0))
        unmet |= errors.surface.max() > allowed
        urgency = np.maximum(urgency, errors.surface / (_AIM * allowed))
    return urgency * free * unmet


def _refined(mesh: Elements, errors: Errors, urgency: Floats, highest: int) -> Elements:
    """Raise the degree of the urgent elements, or else cut them where their residual lies."""
    degrees = np.where(urgency >= 1, _allowed_degrees(mesh, highest), mesh.degrees)
    owners, fractions = [], []
    for k in np.flatnonzero((urgency >= 1) & (degrees == mesh.degrees)):
        shortest = THIN_WIRE_LIMITS[highest] * mesh.radii[k] / mesh.lengths[k]
        cuts = _cuts(errors.residual_by_thirds[k], shortest, highest, urgency[k])
        owners += [k] * len(cuts)
        fractions += cuts
    return replace(mesh, degrees=degrees).cut(np.array(owners, np.int64), np.array(fractions))


def _cuts(thirds: Floats, shortest: float, degree: int, urgency: float) -> list[float]:
    """Fractions at which to cut an element into parts no shorter than `shortest`."""
    grading = _GRADING if degree == 2 else 0.3
    wanted = [grading, grading**2] if urgency > _VERY_URGENT else [grading]
    # An end that is near the limit goes straight to it, where the model is at its best.
    shares = sorted({share if share >= 2.03 * shortest else shortest for share in wanted})
    start, _, end = thirds > 0.22
    if start and end and 3 * shortest <= 1:
        return shares + [1 - share for share in shares]
    if start == end or max(thirds[0], thirds[2]) < 0.55:
        return [0.5]
    return shares if start else [1 - share for share in shares]
