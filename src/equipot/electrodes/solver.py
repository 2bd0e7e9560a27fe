"""From a case to its solution."""

import math
from collections.abc import Iterator

import numpy as np

from equipot.electrodes.case import Case
from equipot.electrodes.convergence import MAX_UNKNOWNS, Outcome, converge
from equipot.electrodes.curves import Points, place
from equipot.electrodes.estimate import Results
from equipot.electrodes.geometry import KINK_MARGIN, Geometry
from equipot.electrodes.onset import gap_of
from equipot.electrodes.peaks import Peak
from equipot.electrodes.proximity import nearest
from equipot.electrodes.solution import (
    ConductorResult,
    DielectricResult,
    ProbeResult,
    Solution,
    pairs,
)
from equipot.files.units import METRES


def solve(case: Case) -> Solution:
    """Refine until every result meets `case.tolerance`. Raises InputError for impossible geometry.

    If the tolerance is out of reach, the best solution comes back with a `failure`.
    """
    geometry = Geometry.of(case)
    outcome = converge(geometry)
    check, metres = outcome.check, METRES[case.unit]
    results, warnings = check.results, [*geometry.layout.warnings, *_warnings(check.results)]
    error = check.overall
    if check.error <= case.tolerance < check.surface_error:
        error = check.error
        warnings.append(
            "peaks, charges and probes meet the tolerance, but elsewhere on and near the surfaces "
            f"the field is good only to about {check.surface_error:.0e}: {_obstacle(outcome)}."
        )
    charges = results.field.charges
    probes = (
        ProbeResult(probe.name, np.array(probe.at) * metres, float(potential), field / metres)
        for probe, potential, field in zip(
            case.probes, results.probe_potentials, pairs(results.probe_fields), strict=True
        )
    )
    return Solution(
        case=case,
        conductors=tuple(_conductor(results, body) for body in range(len(case.conductors))),
        dielectrics=tuple(_dielectric(results, index) for index in range(len(case.dielectrics))),
        probes=tuple(probes),
        capacitance=charges.capacitance,
        error_estimate=error,
        unknowns=charges.mesh.unknowns,
        passes=outcome.passes,
        warnings=tuple(warnings),
        failure=_failure(case, outcome),
        _field=results.field,
    )


def _conductor(results: Results, body: int) -> ConductorResult:
    geometry, charges = results.field.geometry, results.field.charges
    layout, peak = geometry.layout, results.peaks[body]
    metres, given = METRES[layout.case.unit], layout.case.conductors[body]
    exposed = geometry.regions.live[layout.conductors == body].any()
    return ConductorResult(
        name=layout.case.names[body],
        potential=float(charges.potentials[body]),
        charge=float(charges.charges[body] * exposed) if given.charge is None else given.charge,
        max_field=peak.field / metres,
        max_field_at=np.array([peak.point.real, peak.point.imag]) * metres,
        singular_corners=pairs(geometry.singular_corners[body]) * metres,
        enclosure=not layout.solid[body] and not given.thin,
        gap=gap_of(layout, body, charges.potentials, peak.field / metres, peak.point),
    )


def _dielectric(results: Results, index: int) -> DielectricResult:
    geometry = results.field.geometry
    case = geometry.layout.case
    body, metres = len(case.conductors) + index, METRES[case.unit]
    corners = geometry.singular_corners[body]
    peak = Peak(math.inf, corners[0]) if len(corners) else results.field.dielectric_peak(body)
    return DielectricResult(
        name=case.names[body],
        permittivity=case.dielectrics[index].permittivity,
        max_field=peak.field / metres,
        max_field_at=np.array([peak.point.real, peak.point.imag]) * metres,
        singular_corners=pairs(corners) * metres,
    )


def _failure(case: Case, outcome: Outcome) -> str | None:
    if outcome.check.error <= case.tolerance:
        return None
    return (
        f"the tolerance of {case.tolerance:g} was not reached: {_obstacle(outcome)}. The error is "
        f"estimated at {outcome.check.overall:.1e}. Ask for less, or round off any sharp corners."
    )


def _obstacle(outcome: Outcome) -> str:
    if outcome.at_limit:
        return f"more than the limit of {MAX_UNKNOWNS} unknowns would be needed"
    return "further refinement does not help"


def _warnings(results: Results) -> Iterator[str]:
    geometry = results.field.geometry
    layout = geometry.layout
    for body, peak in enumerate(results.peaks):
        label = layout.outlines[body].label
        if math.isinf(peak.field):
            yield (
                f"{label}: the field is infinite at {_listed(geometry.singular_corners[body])}, "
                "a sharp edge or a junction with a dielectric. Give it a radius to get a peak "
                "field; the other results do not need one."
            )
        elif peak.field:
            yield from _at_kink(geometry, f"the peak of {label}", peak.point)
    if not layout.case.probes:
        return
    points = np.array([complex(*probe.at) for probe in layout.case.probes])
    edges, _, depths = nearest(layout.table, layout.lengths, points)
    shallow = (results.field.metal_at(points) >= 0) & (depths < 1e-4 * layout.lengths[edges])
    for index, field in enumerate(results.probe_fields):
        label = f"probe {index + 1}"
        if not np.isfinite(field):
            yield f"{label} is on a sharp corner, where the field is infinite."
        elif shallow[index] and field == 0 and depths[index] > 1e-9 * layout.lengths[edges[index]]:
            yield (
                f"{label} is {depths[index]:.2g} {layout.case.unit} inside metal, where there is "
                "no field. If it is meant to be on the surface, give more digits."
            )
        else:
            yield from _at_kink(geometry, label, points[index])


def _at_kink(geometry: Geometry, label: str, point: complex) -> Iterator[str]:
    for edge, end in np.argwhere(geometry.kinked):
        vertex = geometry.points[geometry.vertex_of[edge, end]]
        doubt = 10 * abs(geometry.exponents[edge, end].min() - 1)
        near = abs(point - vertex) <= 2 * KINK_MARGIN * geometry.layout.lengths[edge]
        if near and doubt > geometry.layout.case.tolerance:
            yield (
                f"{label} is at {place(vertex)}, where the surface has a slight kink. The field "
                f"there is defined only to about {doubt:.0e}, and is taken from just beside it."
            )
            return


def _listed(points: Points) -> str:
    more = f" and {len(points) - 4} more places" if len(points) > 4 else ""
    return ", ".join(place(point) for point in points[:4]) + more
