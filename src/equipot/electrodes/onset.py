"""The utilisation factor of a gap, and the voltage at which corona begins by Peek's formula."""

import math
from dataclasses import dataclass

import numpy as np

from equipot.arrays import Floats
from equipot.corona import peek
from equipot.electrodes.curves import Points
from equipot.electrodes.layout import Layout
from equipot.electrodes.proximity import nearest
from equipot.files.units import METRES


@dataclass(frozen=True)
class Gap:
    """A conductor's gap to the nearest metal at another potential, in metres and volts.

    `utilisation_factor` is the mean field, `voltage / length`, over the conductor's peak field.
    `onset_voltage` (peak) is the `voltage` at which that field reaches Peek's `onset_field` for
    a sphere of `radius` in air, all sources growing alike; without a radius these are None.
    `caveats` are the ways in which the case lies outside the range of Peek's formula.
    """

    length: float
    voltage: float
    utilisation_factor: float
    radius: float | None = None
    onset_field: float | None = None
    onset_voltage: float | None = None
    caveats: tuple[str, ...] = ()


def gap_of(layout: Layout, body: int, potentials: Floats, peak: float, at: complex) -> Gap | None:
    """For a conductor whose greatest field is `peak` V/m, `at` a point in the case's unit."""
    case, conductor = layout.case, layout.case.conductors[body]
    if not 0 < peak < math.inf or not (conductor.shape or conductor.gap_length):
        return None
    distance, other = _counter_electrode(layout, body, potentials)
    length = (conductor.gap_length or distance) * METRES[case.unit]
    voltage = abs(float(potentials[body]) - other)
    if math.isinf(length) or voltage == 0:
        return None
    factor = voltage / length / peak
    radius = conductor.electrode_radius or layout.outlines[body].tip_radius
    if radius is None:
        return Gap(length, voltage, factor)

    radius *= METRES[case.unit]
    onset = peek(100 * radius, case.air_density, 100 * length)
    caveats = list(onset.caveats)
    if conductor.shape not in (None, "sphere"):
        caveats.append(f"it is for spheres, and this is a {conductor.shape} shape")
    edge = nearest(layout.table, layout.lengths, np.array([at]))[0][0]
    if 1 not in layout.edges[edge].permittivity:
        caveats.append("it is for air, and the peak lies in a dielectric")
    field = 1e5 * onset.field
    return Gap(length, voltage, factor, radius, field, voltage * field / peak, tuple(caveats))


def _counter_electrode(layout: Layout, body: int, potentials: Floats) -> tuple[float, float]:
    """The distance and potential of the nearest metal at another potential; else of infinity.

    The voltage that matters to a held conductor is the one applied, so floating metal comes last.
    """
    own, conductors = _points(layout, body), layout.case.conductors
    rivals = []
    if layout.case.ground_plane and potentials[body] != 0:
        rivals.append((False, float(own.imag.min()), 0.0))
    for other, potential in enumerate(potentials.tolist()):
        if potential != potentials[body]:
            from scipy.spatial import KDTree

            tree = KDTree(_points(layout, other).view(float).reshape(-1, 2))
            distance = float(np.min(tree.query(own.view(float).reshape(-1, 2))[0]))
            comes_last = conductors[body].charge is None and conductors[other].charge is not None
            rivals.append((comes_last, distance, potential))
    return min(rivals)[1:] if rivals else (math.inf, 0.0)


def _points(layout: Layout, body: int) -> Points:
    """Points along a conductor's surface, with every vertex and so every point on the axis."""
    curves = [edge.curve for edge in layout.edges if body in edge.owners]
    ends = np.array([curve.end for curve in curves], complex)
    if len(layout.groups) == 1:
        return np.concatenate([ends, *(curve.samples[:-1] for curve in curves)])
    where = np.linspace(0, 1, 256, endpoint=False)
    return np.concatenate([ends, *(curve.at(where) for curve in curves)])
