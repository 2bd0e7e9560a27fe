"""Robin's iteration as the commands see it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from equipot.arrays import Floats
from equipot.pyport.robin import Inputs, Result
from equipot.pyport.robin.inputs import MAX_SLENDERNESS, SPHERE, TORUS
from equipot.verify.printout_layout import Convention, Section
from equipot.verify.programs import Engine
from equipot.verify.robin.sections import sections, surface_sections, surface_tables
from equipot.verify.settings_program import SettingsProgram

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from equipot.verify.migration import Migration
    from equipot.verify.tables import Table


class Robin(SettingsProgram[Inputs, Result]):
    name = "robin"
    title = "Surface charge by Robin's iteration (Rosa and Ortega 2021)"
    length_unit = "m"
    source = "rosa2021"
    convention = Convention("input.toml", output="valoresS.txt", arguments=("input.toml",))

    def from_settings(self, settings: Mapping[str, Any]) -> Inputs:
        return Inputs.from_settings(settings)

    def parameters(self, inputs: Inputs) -> dict[str, Any]:
        return {name: value for name, value in asdict(inputs).items() if value is not None}

    def with_parameters(self, inputs: Inputs, changes: Mapping[str, Any]) -> Inputs:
        return Inputs.from_settings({**asdict(inputs), **changes})

    def generate(self, random: "Generator") -> Inputs:
        """Grids and caps stay small, since a run costs passes times the square of the nodes."""

        def between(low: float, high: float) -> float:
            return math.exp(random.uniform(math.log(low), math.log(high)))

        def signed(size: float, zeros: float = 0.3) -> float:
            return 0.0 if random.random() < zeros else size * float(random.choice([-1, 1]))

        # Most radii are near 1, since a pass divides a sphere's density by its radius.
        radius = between(1e-6, 1e6) if random.random() < 0.3 else between(0.95, 2)
        charge = between(1e-12, 1e6)
        density = charge / (4 * math.pi * radius**2)
        field = min(density * between(1e2, 1e9) / max(radius, 1) ** 2, 1e15)
        # The long cells of a slender torus or a lopsided grid seldom settle, so they are fewer.
        wild = random.random() < 0.3
        around = between(3, 64) if wild else between(8, 32)
        return Inputs(
            geometria=int(random.choice([SPHERE, TORUS])),
            Nu=round(around),
            Nv=round(between(3, 64) if wild else around * between(1, 3)),
            r=radius,
            R=radius * (1 + between(0.01, MAX_SLENDERNESS - 2) if wild else between(2, 4)),
            Qtotal=signed(charge, zeros=0.05),
            Ex=signed(field * random.random()),
            Ey=signed(field * random.random()),
            Ez=signed(field * random.random()),
            precision=density**2 * between(1e-3, 0.9),
            max_passes=int(random.integers(1, 31)),
        )

    def tie_meaning(self, stage: str) -> str:
        return "the number of passes" if stage == "changes" else super().tie_meaning(stage)

    def report(self, result: Result) -> str:
        return "for" + "\n".join(f"vuelta {count}" for count in range(result.passes)) + "\n"

    def output_files(self, result: Result) -> dict[str, str]:
        tables = surface_tables(result) | {"valoresS": result.sigma}
        return {f"{name}.txt": _six_decimals(table) for name, table in tables.items()}

    def sections(self, result: Result) -> Sequence[Section]:
        return sections(result)

    def further_sections(self, result: Result) -> dict[str, Sequence[Section]]:
        return surface_sections(result)

    def figure(self, result: Result) -> "Figure":
        from equipot.verify.robin.figures import coloured_surface

        return coloured_surface(result)

    def tables(self, engine: Engine[Inputs, Result]) -> Iterator["Table"]:
        from equipot.verify.robin.published import tables

        return tables(engine)

    def slow_inputs(self) -> Sequence[Inputs]:
        from equipot.verify.robin.published import finest_input

        return [finest_input()]

    def migration(self, inputs: Inputs, unit: str | None = None) -> "Migration":
        from equipot.verify.robin.migration import migrate

        return migrate(inputs)

    def thesis_figures(self, engine: Engine[Inputs, Result]) -> Iterator[tuple[str, "Figure"]]:
        from equipot.verify.robin.published import figure_runs

        return ((caption, self.figure(result)) for caption, result in figure_runs(engine))


def _six_decimals(table: Floats) -> str:
    """As imprimirFichero: a tab follows every value."""
    return "".join("".join(f"{value:f}\t" for value in row) + "\n" for row in table.tolist())


PROGRAMS = (Robin(),)
