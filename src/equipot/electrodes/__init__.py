"""The converged electrostatic field of any conductors and dielectrics about one axis.

>>> ball = Conductor(shape="sphere", radius=1, z=2, potential=1)
>>> solution = solve(Case(conductors=[ball], ground_plane=True))
>>> round(solution.conductors[0].max_field, 5)
1.77028
"""

from equipot.electrodes.case import Arc, Case, Conductor, Dielectric, Probe, read_case
from equipot.electrodes.convergence import MAX_UNKNOWNS
from equipot.electrodes.onset import Gap
from equipot.electrodes.solution import (
    ConductorResult,
    DielectricResult,
    ProbeResult,
    Solution,
    SurfaceField,
)
from equipot.electrodes.solver import solve

__all__ = [
    "MAX_UNKNOWNS",
    "Arc",
    "Case",
    "Conductor",
    "ConductorResult",
    "Dielectric",
    "DielectricResult",
    "Gap",
    "Probe",
    "ProbeResult",
    "Solution",
    "SurfaceField",
    "read_case",
    "solve",
]
