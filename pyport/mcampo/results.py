"""What MCAMPO's routines and runs return, in either engine."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from equipot.arrays import Booleans, Floats
from equipot.files.output import json_object
from equipot.pyport.mcampo.inputs import HEIGHT, MAX_SWEEPS, Inputs

LEAST_DEPTH_IN_LENGTHS = 2.5  # of the work area; the thesis's own advice


@dataclass(frozen=True, eq=False)
class Wire:
    """A wire cut into n segments: the (n, n) matrix, (n,) amperes per length, and volts."""

    matrix: Floats
    currents: Floats
    voltage: float


@dataclass(frozen=True, eq=False)
class Map:
    """The potential in percent of electrode 1's, and which nodes are fixed.

    Both are (126, 126), indexed [column, row]; node (i, j) is at pixel (4 i, 3 j).
    `sweeps` and `settled` describe the relaxation that made the map.
    """

    potential: Floats
    fixed: Booleans
    sweeps: int = 0
    settled: bool = False


@dataclass(frozen=True, eq=False)
class Result:
    """One run of MCAMPO.

    `first_map` is the map of electrode 1 alone and `map` the final one; with one electrode
    they are the same. `equipotentials` has an (n, 2) array of pixels for each of the 39 `LEVELS`,
    and `flux_lines` one for each line. `resistance_between` is per unit thickness (ohm times
    length); it is None with one electrode, a shared node, or no flux into electrode 2.
    """

    inputs: Inputs
    wire: Wire
    first_map: Map
    induced_percent: float
    map: Map
    equipotentials: tuple[Floats, ...]
    flux_lines: tuple[Floats, ...]
    resistance_between: float | None

    @property
    def voltage_1(self) -> float:
        """Volts. Electrode 2 never affects it."""
        return self.wire.voltage

    @property
    def voltage_2(self) -> float:
        """Volts."""
        return self.induced_percent * self.voltage_1 / 100

    @property
    def resistance(self) -> float:
        """Of electrode 1 to remote earth, in ohms."""
        return self.voltage_1 / self.inputs.current

    @property
    def sweeps(self) -> tuple[int, ...]:
        """Of each relaxation."""
        return (self.first_map.sweeps, self.map.sweeps)[: 2 if self.inputs.second else 1]

    @property
    def warnings(self) -> tuple[str, ...]:
        inputs, doubts = self.inputs, []
        if inputs.second:
            doubts.append(
                "this planar model overstates the coupling between two electrodes several times "
                "(3 to 8 times in the thesis's own cases). For design, use `equipot migrate`."
            )
        if inputs.second and self.resistance_between is None:
            doubts.append(
                "the electrodes share a node of the map, or no flux enters the second, so there "
                "is no resistance between them."
            )
        if self.induced_percent > 100:
            doubts.append(
                "the relaxation stopped with electrode 2 above electrode 1's voltage, which is "
                "not physical."
            )
        if HEIGHT * inputs.scale < LEAST_DEPTH_IN_LENGTHS * inputs.length:
            doubts.append(
                f"the area is less than {LEAST_DEPTH_IN_LENGTHS} lengths of electrode 1 deep, "
                "which distorts the map. Use a larger scale and fewer pixels."
            )
        if (self.wire.currents < 0).any():
            doubts.append(
                "some segments draw current from the soil: the wire is too thick for this method."
            )
        return tuple(doubts)

    @property
    def failure(self) -> str | None:
        if self.first_map.settled and self.map.settled:
            return None
        return f"the map did not settle in {MAX_SWEEPS} sweeps."

    def stages(self) -> dict[str, Floats]:
        between = [] if self.resistance_between is None else [self.resistance_between]
        return {
            "matrix": self.wire.matrix,
            "currents": self.wire.currents,
            "voltage_1": np.array([self.voltage_1]),
            "first_map": self.first_map.potential,
            "induced_percent": np.array([self.induced_percent]),
            "map": self.map.potential,
            "sweeps": np.array(self.sweeps, float),
            "equipotentials": np.concatenate(self.equipotentials),
            "flux_lines": np.concatenate([np.empty((0, 2)), *self.flux_lines]),
            "resistance_between": np.array(between, float),
        }

    def summary(self) -> dict[str, float]:
        between = self.resistance_between
        return {
            "voltage_1": self.voltage_1,
            "voltage_2": self.voltage_2,
            "resistance": self.resistance,
            "induced_percent": self.induced_percent,
            "resistance_between": np.nan if between is None else between,
        }

    def to_dict(self) -> dict[str, Any]:
        return json_object(
            {
                "program": "mcampo",
                **self.summary(),
                "currents": self.wire.currents,
                "sweeps": self.sweeps,
                "potential_percent": self.map.potential,
                "warnings": self.warnings,
                "failure": self.failure,
            }
        )
