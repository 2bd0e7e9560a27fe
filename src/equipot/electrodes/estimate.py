"""The error estimate: how far the results move from one mesh to a richer one."""

from dataclasses import dataclass

import numpy as np

from equipot.arrays import Floats
from equipot.electrodes.curves import ROUNDING, Points
from equipot.electrodes.fields import Field
from equipot.electrodes.geometry import Geometry
from equipot.electrodes.peaks import Peak, live_outward
from equipot.electrodes.refinement import FLOOR, Indicators
from equipot.electrodes.rings import GAUSS
from equipot.electrodes.system import Charges, applied_field


@dataclass(frozen=True, eq=False)
class Results:
    """What is reported from one mesh, in volts and the case's unit of length."""

    field: Field
    peaks: list[Peak]
    probe_potentials: Floats
    probe_fields: Points


@dataclass(frozen=True, eq=False)
class Check:
    """The richer mesh's results, the relative `error` of those, and that of the surface field."""

    results: Results
    error: float
    surface_error: float

    @property
    def overall(self) -> float:
        return max(self.error, self.surface_error)


def results_of(geometry: Geometry, charges: Charges, peaks: list[Peak], probes: Points) -> Results:
    field = Field(geometry, charges)
    potentials, fields = field.at(probes) if len(probes) else (np.zeros(0), probes)
    return Results(field, peaks, potentials, fields)


def compare(coarse: Results, fine: Results, indicators: Indicators) -> Check:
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
    )
    # The surface field of a mesh that was left unresolved may agree with its check by chance.
    surface = max(_surface_change(geometry, old, new, indicators), indicators.errors.max() / 10)
    return Check(fine, max(changes) * _slowness(geometry) + _rounding(geometry), float(surface))


def _change(old: Floats | Points, new: Floats | Points, scale: Floats | float) -> float:
    """Infinite fields, undefined capacitances and results of size zero are left out."""
    with np.errstate(invalid="ignore", divide="ignore"):
        changes = np.abs(new - old) / scale
    return float(changes.max(initial=0, where=np.isfinite(changes)))


def _surface_change(geometry: Geometry, old: Charges, new: Charges, known: Indicators) -> float:
    """A bound on the change of the surface field, outside the corner zones."""
    panels = {panel[:3]: index for index, panel in enumerate(new.mesh.panels)}
    twins = np.array([panels.get(panel[:3], -1) for panel in old.mesh.panels])
    kept = (twins >= 0) & (known.reach >= 1)
    change = live_outward(geometry, new)[:, twins[kept]] - live_outward(geometry, old)[:, kept]
    beyond_rounding = np.abs(change).sum(axis=2) - GAUSS * known.noise[kept]
    return float((beyond_rounding / known.scales[kept]).max(initial=0))


def _slowness(geometry: Geometry) -> float:
    """At a severe corner the check removes little of the error, so more of it remains."""
    exponent = max(min(vertex.exponent for vertex in geometry.vertices), 0.01)
    return max(1.0, 1 / (4.0**exponent - 1))


def _rounding(geometry: Geometry) -> float:
    """What both meshes share: the rounding of the sums, and of the outlines' coordinates."""
    return ROUNDING * (2000 + 4 * float((np.abs(geometry.points) / geometry.sizes).max()))
