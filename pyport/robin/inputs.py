"""The inputs of Robin's iteration, and their limits."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from equipot.errors import InputError
from equipot.files.settings import check_keys, positive, whole
from equipot.pyport.arguments import real_between, whole_between

SPHERE, TORUS = 1, 2
MAX_NODES = 160_000
MAX_SLENDERNESS = 1000  # R / r
MAX_PASSES = 100_000
# A faithful pass costs a kernel for each pair of nodes. These count the pairs of all passes.
USUAL_PAIRS = 2e10
MAX_PAIRS = 1e12


@dataclass(frozen=True)
class Inputs:
    """One run, in SI units, under the names and with the defaults of the printed program.

    `geometria` is 1 for a sphere of radius `r`, and 2 for a torus of tube radius `r` and ring
    radius `R` about the z axis. The surface has `Nu` x `Nv` nodes, holds `Qtotal` coulombs and
    stands in the field (`Ex`, `Ey`, `Ez`). The iteration stops when the mean square change of
    the density is at most `precision`, or after `max_passes` (None: a cap that suits the grid).
    `corrected` selects the port's sound method, which has its own stop.
    """

    geometria: int = TORUS
    Nu: int = 60
    Nv: int = 60
    r: float = 1.0
    R: float = 3.0
    Qtotal: float = 10.0
    Ex: float = 1e6
    Ey: float = 0.0
    Ez: float = 0.0
    precision: float = 0.001
    corrected: bool = False
    max_passes: int | None = None

    def __post_init__(self) -> None:
        checked = {
            "geometria": _shape(self.geometria),
            "Nu": whole_between("Nu", self.Nu, 3, MAX_NODES),
            "Nv": whole_between("Nv", self.Nv, 3, MAX_NODES),
            "r": real_between("r", positive("r", self.r), 1e-9, 1e9),
            "R": real_between("R", self.R, 0, 1e9),
            "precision": real_between("precision", self.precision, 0, math.inf),
        }
        for name in ("Qtotal", "Ex", "Ey", "Ez"):
            checked[name] = real_between(name, getattr(self, name), -1e15, 1e15)
        if self.max_passes is not None:
            checked["max_passes"] = whole_between("max_passes", self.max_passes, 1, MAX_PASSES)
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        self._check_together()

    def _check_together(self) -> None:
        if not isinstance(self.corrected, bool):
            raise InputError(
                f"corrected = {self.corrected!r:.40} is not a boolean. Write true or false."
            )
        if self.nodes > MAX_NODES:
            raise InputError(
                f"Nu x Nv = {self.Nu} x {self.Nv} nodes would take too long. "
                f"Give at most {MAX_NODES} in all, such as 400 x 400."
            )
        if self.geometria == TORUS and not self.r < self.R <= MAX_SLENDERNESS * self.r:
            raise InputError(
                f"R = {self.R:g} does not suit a torus with r = {self.r:g}. "
                f"Give more than r and at most {MAX_SLENDERNESS} r."
            )
        if not self.corrected and (self.max_passes or 0) * self.nodes**2 > MAX_PAIRS:
            raise InputError(
                f"max_passes = {self.max_passes} would take too long on this grid. "
                f"Give at most {int(MAX_PAIRS / self.nodes**2)}."
            )

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> "Inputs":
        """The inputs that the keys of a TOML file describe."""
        check_keys(settings, [field.name for field in fields(cls)])
        return cls(**settings)

    @property
    def nodes(self) -> int:
        return self.Nu * self.Nv

    @property
    def field(self) -> tuple[float, float, float]:
        """The applied field, in V/m."""
        return self.Ex, self.Ey, self.Ez

    @property
    def pass_cap(self) -> int:
        """After how many passes an iteration that has not settled is stopped."""
        affordable = math.inf if self.corrected else USUAL_PAIRS / self.nodes**2
        return self.max_passes or int(max(10, min(1000, affordable)))


def _shape(geometria: object) -> int:
    if (number := whole("geometria", geometria)) not in (SPHERE, TORUS):
        raise InputError(
            f"geometria = {geometria!s:.40} is no shape. Give 1 (sphere) or 2 (torus)."
        )
    return number
