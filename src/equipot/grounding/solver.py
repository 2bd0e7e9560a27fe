"""From a case to its solution."""

from functools import partial

import numpy as np

from equipot.arrays import Booleans, Floats
from equipot.grounding import network
from equipot.grounding.case import Case
from equipot.grounding.conductors import WIDEST_SITE, Conductors, gather
from equipot.grounding.elements import Elements
from equipot.grounding.estimate import estimate_errors
from equipot.grounding.galerkin import solve_mesh
from equipot.grounding.layers import Layers, layers_of
from equipot.grounding.outline import stated_outline
from equipot.grounding.refinement import Stage, first_mesh, fixed_mesh, refine
from equipot.grounding.solution import Solution

_DEGREES = {"howe": 0, "constant": 0, "linear": 1, "parabolic": 2}
_RADIUS_SHARES = {"mean": 0.5, "paper": 1.0}


def solve(case: Case) -> Solution:
    """Solve a grounding case to its tolerance. Raises InputError for an impossible one."""
    soil = layers_of(case.soil.resistivity, case.soil.thickness)
    drawn, warnings = gather(case)
    # Survey coordinates would cost the differences their digits.
    tips = np.vstack([drawn.starts, drawn.ends])
    origin: Floats = (tips.min(axis=0) + tips.max(axis=0)) / 2 * [1, 1, 0]
    outline = stated_outline(case.area.outline, origin, WIDEST_SITE) if case.area.outline else None

    conductors = drawn.moved(-origin)
    contacts = network.find_contacts(conductors)
    warnings += network.check_bodies(conductors, contacts, origin)
    conductors, overlaps = network.merge_overlaps(conductors, contacts)
    if overlaps:
        contacts = network.find_contacts(conductors)
    pieces = network.split(conductors, contacts, soil)
    warnings += overlaps + _doubts(case, conductors, soil)

    stage = _first_stage(case, pieces, soil)

    surface_stage = partial(_surface_stage, case, stage)
    return Solution(case, conductors, origin, outline, stage, surface_stage, tuple(warnings))


def _first_stage(case: Case, pieces: Elements, soil: Layers) -> Stage:
    degree, howe = _DEGREES[case.basis], case.basis == "howe"
    if case.element_length:
        mesh = fixed_mesh(pieces, degree, case.element_length)
    else:
        mesh = first_mesh(pieces, degree)
    leakage = solve_mesh(mesh, soil, _RADIUS_SHARES[case.radius_term], uniform=howe)
    errors = estimate_errors(leakage, degree)
    if howe:
        return Stage(leakage, errors, "Howe's method takes the leakage as uniform")
    if case.element_length:
        return Stage(leakage, errors, "`element_length` fixes the mesh")
    return refine(leakage, errors, degree, case.tolerance, surface=False)


def _surface_stage(case: Case, first: Stage) -> Stage:
    """Surface potentials need a finer mesh than resistances do, so it waits until they are used."""
    if case.basis == "howe" or case.element_length:
        return first
    return refine(first.leakage, first.errors, _DEGREES[case.basis], case.tolerance, surface=True)


def _doubts(case: Case, conductors: Conductors, soil: Layers) -> list[str]:
    doubts = []
    if case.radius_term == "paper":
        doubts.append(
            'radius_term = "paper" makes every wire act √2 times as thick. Resistance and touch '
            "voltage come out too low, by more than the error estimate shows: not for design."
        )
    if case.safety and not 0.03 <= case.safety.duration <= 3:
        doubts.append(
            f"the limits of IEEE Std 80 rest on shocks of 0.03 to 3 s, and duration is "
            f"{case.safety.duration:g} s."
        )
    for name in conductors.names[1:]:
        if name.casefold() == conductors.names[0]:
            doubts.append(f'the body {name!r} floats. To bond it, write "main" in lower case.')
    for k in np.flatnonzero(conductors.radii >= 1)[:1]:
        doubts.append(
            f"{conductors.labels[k]} has a radius of {conductors.radii[k]:g} m. "
            "Check that it is not in millimetres."
        )
    for boundary in soil.boundaries:
        for k in np.flatnonzero(_skirts(conductors, boundary))[:1]:
            doubts.append(
                f"{conductors.labels[k]} ends at or runs along the layer boundary at {boundary:g} "
                "m. There the thin-wire model is poor, by more than the error estimate shows. "
                "Solve with the boundary a little deeper and a little shallower."
            )
    return doubts


def _skirts(conductors: Conductors, boundary: float) -> Booleans:
    """Which conductors graze a boundary, or stop within three radii of it."""
    tips = np.array([conductors.starts, conductors.ends])
    heights = (tips[..., 2] - boundary) / conductors.radii
    grazes = (heights.min(axis=0) < 3) & (heights.max(axis=0) > -3)
    grazes &= np.ptp(tips[..., 2], axis=0) < 0.05 * conductors.lengths
    stops = (np.abs(heights) < 3) & network.free_ends(tips[0], tips[1], conductors.radii)
    return np.asarray(grazes | stops.any(axis=0))
