"""What the routines and runs of Robin's iteration return, in either engine."""

import math
from dataclasses import dataclass
from typing import Any

from equipot.arrays import Floats
from equipot.files.output import json_object
from equipot.pyport.robin.inputs import SPHERE, Inputs

CHARGE_DOUBT = 0.05  # of Qtotal; a single pass on the printed sphere loses about 1 %


@dataclass(frozen=True, eq=False)
class Surface:
    """The nodes: (Nu, Nv, 3) positions, unit normals and raw normals, and (Nu, Nv) weights.

    The raw normal is dx/dv cross dx/du. A weight is the node's area in m2, but for the faithful
    sphere, where it lacks a factor r.
    """

    positions: Floats
    normals: Floats
    raw_normals: Floats
    weights: Floats


@dataclass(frozen=True, eq=False)
class Result:
    """One run: the (Nu, Nv) density `sigma` in C/m2, and the stop test's measure after each pass.

    That measure, `changes`, is the mean square change; in the corrected mode it is the largest
    change over the largest density.
    """

    inputs: Inputs
    surface: Surface
    changes: Floats
    sigma: Floats
    settled: bool

    @property
    def passes(self) -> int:
        return len(self.changes)

    @property
    def charge(self) -> float:
        """The coulombs that `sigma` puts on the surface."""
        inputs = self.inputs
        lacks_radius = inputs.geometria == SPHERE and not inputs.corrected
        return float((self.sigma * self.surface.weights).sum()) * (inputs.r if lacks_radius else 1)

    @property
    def warnings(self) -> tuple[str, ...]:
        inputs, doubts = self.inputs, []
        if inputs.corrected:
            return ()
        if self.passes == 0:
            doubts.append("the starting density already met the stop test, so no pass was made")
        elif any(inputs.field):
            doubts.append("the original adds the applied field once for each node")
        if inputs.Qtotal and abs(self.charge - inputs.Qtotal) > CHARGE_DOUBT * abs(inputs.Qtotal):
            doubts.append(f"the surface holds {self.charge:.4g} C, not {inputs.Qtotal:g} C")
        if not doubts:
            return ()
        return (f"{'; '.join(doubts)}. For the physical density add `corrected = true`.",)

    @property
    def failure(self) -> str | None:
        if self.settled:
            return None
        if not math.isfinite(self.changes[-1]):
            return (
                f"the iteration did not settle: it diverged and was stopped after {self.passes} "
                "passes. Add `corrected = true`."
            )
        remedy = "" if self.inputs.corrected else " or precision, or add `corrected = true`"
        return (
            f"the iteration did not settle and was stopped at the cap of {self.passes} passes. "
            f"Raise max_passes{remedy}."
        )

    def stages(self) -> dict[str, Floats]:
        return {**vars(self.surface), "changes": self.changes, "sigma": self.sigma}

    def summary(self) -> dict[str, float]:
        return {
            "passes": self.passes,
            "sigma_min": float(self.sigma.min()),
            "sigma_max": float(self.sigma.max()),
            "charge": self.charge,
        }

    def to_dict(self) -> dict[str, Any]:
        return json_object(
            {
                "program": "robin",
                "corrected": self.inputs.corrected,
                **self.summary(),
                "settled": self.settled,
                "sigma": self.sigma,
                "warnings": self.warnings,
                "failure": self.failure,
            }
        )
