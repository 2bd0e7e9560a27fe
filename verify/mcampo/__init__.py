"""MCAMPO as the commands see it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from equipot.errors import InputError
from equipot.files.settings import check_keys
from equipot.pyport.mcampo import Electrode, Inputs, Result, initial_map
from equipot.pyport.mcampo.inputs import ELECTRODES, HEIGHT, MAX_Y, SCALARS, WIDTH
from equipot.verify.printout_layout import Convention, Section
from equipot.verify.programs import Engine, Nudge
from equipot.verify.settings_program import SettingsProgram

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from equipot.verify.migration import Migration
    from equipot.verify.tables import Table


class Mcampo(SettingsProgram[Inputs, Result]):
    name = "mcampo"
    title = "Horizontal earth electrodes (Iñiguez 1997)"
    source = "iniguez1997"
    convention = Convention("input.toml", arguments=("input.toml",))
    steady_stages = MappingProxyType(
        {
            "first_map": "the sweep at which the first relaxation stops",
            "map": "the sweep at which the second relaxation stops",
            "equipotentials": "the cells that an equipotential crosses",
            "flux_lines": "the path of a flux line",
        }
    )

    def from_settings(self, settings: Mapping[str, Any]) -> Inputs:
        return Inputs.from_settings(settings)

    def parameters(self, inputs: Inputs) -> dict[str, Any]:
        """The four scalars, and each pixel under a name such as `electrode1.y`."""
        values = {name: getattr(inputs, name) for name in SCALARS}
        for name in ELECTRODES:
            if electrode := getattr(inputs, name):
                values |= {f"{name}.{part}": pixel for part, pixel in electrode._asdict().items()}
        return values

    def with_parameters(self, inputs: Inputs, changes: Mapping[str, Any]) -> Inputs:
        values = self.parameters(inputs)
        check_keys(changes, values)
        values |= changes
        for name in ELECTRODES:
            if getattr(inputs, name):
                values[name] = [values.pop(f"{name}.{part}") for part in Electrode._fields]
        return Inputs(**values)

    def run_nudged(self, inputs: Inputs, engine: str, nudge: Nudge) -> Result:
        """The map depends on pixels alone, so the 100 percent that it starts from moves too."""
        start = initial_map(inputs.electrode1)
        potential = start.potential.copy()
        potential[potential > 0] = nudge("the 100 percent of electrode 1", 100.0)
        moved = self.nudged(inputs, nudge), replace(start, potential=potential)
        result: Result = self.routines(engine).run_from(*moved)
        return result

    def generate(self, random: "Generator") -> Inputs:
        while True:
            first = _any_electrode(random)
            # Absent, repeated, in line with the first (so that some overlap), or anywhere.
            in_line = _any_electrode(random)._replace(y=first.y)
            seconds = (None, first, in_line, _any_electrode(random))
            second = seconds[random.choice(len(seconds), p=[0.15, 0.05, 0.3, 0.5])]
            scale, current, resistivity = 10 ** random.uniform(-9, 9, 3)
            radius = scale * 10 ** random.uniform(-3, 1.7)
            try:
                return Inputs(radius, current, resistivity, scale, first, second)
            except InputError:  # a wire too thick for its depth or its length
                continue

    def report(self, result: Result) -> str:
        return "".join(
            f"{label:<12} {number:14.2f}\n".replace(".", ",")
            for label, number in panel(result).items()
        )

    def sections(self, result: Result) -> Sequence[Section]:
        from equipot.verify.mcampo.sections import sections

        return sections(result)

    def figure(self, result: Result) -> "Figure":
        from equipot.verify.mcampo.figures import field_map

        return field_map(result, self.report(result))

    def tables(self, engine: Engine[Inputs, Result]) -> Iterator["Table"]:
        from equipot.verify.mcampo.published import tables

        return tables(engine)

    def migration(self, inputs: Inputs, unit: str | None = None) -> "Migration":
        from equipot.verify.mcampo.migration import migrate

        return migrate(inputs, unit)

    def thesis_figures(self, engine: Engine[Inputs, Result]) -> Iterator[tuple[str, "Figure"]]:
        from equipot.verify.mcampo.figures import annex_curves
        from equipot.verify.mcampo.published import field_map_runs

        for caption, inputs in field_map_runs():
            yield caption, self.figure(engine.run(inputs))
        yield from annex_curves(engine)


def panel(result: Result) -> dict[str, float]:
    """The numbers beside the map on the screen. The first two labels are ours."""
    inputs = result.inputs
    resistance = result.resistance_between if inputs.second else result.resistance
    return {
        "ANCHO": WIDTH * inputs.scale,
        "PROFUNDIDAD": HEIGHT * inputs.scale,
        "RADIO": inputs.radius,
        "CORRI": inputs.current,
        "RSTVD": inputs.resistivity,
        "ESC": inputs.scale,
        "ELECTRODO# 2": result.voltage_2,
        "ELECTRODO# 1": result.voltage_1,
    } | ({} if resistance is None else {"RESISTEN": resistance})


def _any_electrode(random: "Generator") -> Electrode:
    """The draws reach beyond the area, so that its borders come up often."""
    ends = sorted(random.integers(-40, WIDTH + 40, 2).clip(0, WIDTH - 1).tolist())
    return Electrode(ends[0], int(random.integers(-20, MAX_Y + 20).clip(1, MAX_Y)), ends[1])


PROGRAMS = (Mcampo(),)
