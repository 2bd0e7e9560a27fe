"""Each historical program, described once. The commands know nothing else about them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib import import_module
from types import MappingProxyType, ModuleType
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from equipot.errors import InputError, about, unknown
from equipot.files.text import PathLike
from equipot.files.units import METRES
from equipot.pyport.result import Result

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from equipot.verify.differences import Tie
    from equipot.verify.migration import Migration
    from equipot.verify.printout_layout import Convention, Section
    from equipot.verify.tables import Table

Inputs = TypeVar("Inputs")
Outputs = TypeVar("Outputs", bound=Result)
Nudge = Callable[[str, Any], Any]  # moves a named number or array by an ulp; zeros stay

# A program's name, and the package here whose `PROGRAMS` tuple holds its description.
PROGRAMS = {
    "semicircular": "delgado",
    "rogowski": "delgado",
    "bruce": "delgado",
    "pissolato": "pissolato",
    "mcampo": "mcampo",
    "robin": "robin",
}
ENGINES = {"port": "pyport", "legacy": "legacy"}


@dataclass(frozen=True)
class Engine(Generic[Inputs, Outputs]):
    """One engine of one program, as the published checks see it.

    Every run made through `run` is also compared with the other engine, stage by stage.
    `routines` is the engine's public module, for tables that need a single routine.
    """

    run: Callable[[Inputs], Outputs]
    routines: ModuleType


class Program(ABC, Generic[Inputs, Outputs]):
    """A historical program. Its engines are `run` in equipot.pyport.NAME and equipot.legacy.NAME.

    Inputs are frozen, hashable and picklable. Slow libraries are imported inside the methods.
    """

    name: str
    title: str
    suffixes: tuple[str, ...]  # of its input files
    length_unit: str | None = None  # of its input; None if any one unit will do
    # The stages that rounding can move far only across a tie, and what a jump in each means.
    # A change of shape is a tie in any stage.
    steady_stages: Mapping[str, str] = MappingProxyType({})

    def routines(self, engine: str) -> ModuleType:
        if engine not in ENGINES:
            raise unknown("engine", engine, ENGINES)
        return import_module(f"equipot.{ENGINES[engine]}.{self.name}")

    def run(self, inputs: Inputs, engine: str = "port") -> Outputs:
        result: Outputs = self.routines(engine).run(inputs)
        return result

    def run_file(self, path: PathLike, engine: str = "port") -> Outputs:
        self.routines(engine)  # a wrong engine is not the file's fault
        with about(path):
            return self.run(self.read(path), engine)

    def migrate_file(self, path: PathLike, unit: str | None = None) -> "Migration":
        if unit not in (None, *METRES):
            raise unknown("unit", unit, METRES)
        if self.length_unit and unit not in (None, self.length_unit):
            raise InputError(
                f"--unit {unit}: the lengths of {self.name} are always in {self.length_unit}. "
                "Leave the option out."
            )
        with about(path):
            return self.migration(self.read(path), unit)

    @abstractmethod
    def read(self, path: PathLike) -> Inputs:
        """Read a user's input file."""

    @abstractmethod
    def write(self, inputs: Inputs) -> tuple[str, str]:
        """The text and the suffix of a file that reads back as exactly these inputs."""

    @abstractmethod
    def executable_input(self, inputs: Inputs) -> str:
        """The same inputs as the standalone executable reads them."""

    @abstractmethod
    def parameters(self, inputs: Inputs) -> dict[str, Any]:
        """The scalars that a user may vary, under the names of the input file."""

    @abstractmethod
    def with_parameters(self, inputs: Inputs, changes: Mapping[str, Any]) -> Inputs:
        """The inputs with some of `parameters` changed."""

    @abstractmethod
    def generate(self, random: "Generator") -> Inputs:
        """A sound input, drawn from the whole range that both engines accept."""

    @abstractmethod
    def report(self, result: Outputs) -> str:
        """What the original printed or showed."""

    def output_files(self, result: Outputs) -> dict[str, str]:
        """The files that the original wrote, by name."""
        return {f"{self.name}.out": self.report(result)}

    @abstractmethod
    def sections(self, result: Outputs) -> Sequence["Section"]:
        """The numbers of its printout, in order, with the agreement that each can reach."""

    def further_sections(self, result: Outputs) -> dict[str, Sequence["Section"]]:
        """The same for any other files that the executable must write, by name."""
        return {}

    @property
    @abstractmethod
    def convention(self) -> "Convention":
        """How the standalone executable is run."""

    @abstractmethod
    def figure(self, result: Outputs) -> "Figure":
        """The picture of one run."""

    @abstractmethod
    def tables(self, engine: Engine[Inputs, Outputs]) -> Iterator["Table"]:
        """The printed numbers beside those of one engine."""

    def slow_inputs(self) -> Sequence[Inputs]:
        """Inputs of `tables` that keep the legacy engine for seconds, outside Python's lock."""
        return ()

    @abstractmethod
    def migration(self, inputs: Inputs, unit: str | None = None) -> "Migration":
        """The same problem as a modern case, solved. `unit` serves if `length_unit` is None."""

    def thesis_figures(self, engine: Engine[Inputs, Outputs]) -> Iterator[tuple[str, "Figure"]]:
        """The source's figures redrawn, each with its caption."""
        return iter(())

    def real_parameters(self, inputs: Inputs) -> dict[str, float]:
        """The `parameters` that carry a rounding error. Counts are exact."""
        return {k: v for k, v in self.parameters(inputs).items() if isinstance(v, float)}

    def nudged(self, inputs: Inputs, nudge: Nudge) -> Inputs:
        moved = {name: nudge(name, value) for name, value in self.real_parameters(inputs).items()}
        return self.with_parameters(inputs, moved)

    def run_nudged(self, inputs: Inputs, engine: str, nudge: Nudge) -> Outputs:
        """A run with `nudge` applied to each real number that the run starts from."""
        return self.run(self.nudged(inputs, nudge), engine)

    def condition_number(self, result: Outputs) -> float | None:
        """Of the linear system, in the 2-norm; None if the program solves none."""
        import numpy as np

        matrix = result.stages().get("matrix")
        return None if matrix is None else float(np.linalg.cond(matrix))

    def tie_meaning(self, stage: str) -> str:
        """What has changed if this is the first stage to jump."""
        return self.steady_stages.get(stage, f"the stage {stage}")

    def hidden_ties(self, inputs: Inputs) -> Iterator["Tie"]:
        """The ties that `run_nudged` cannot find, since no real input takes part in them."""
        return iter(())

    @property
    @abstractmethod
    def source(self) -> str:
        """The folder under verify/published that holds its printed tables and errata."""


def find_program(name: str) -> Program[Any, Any]:
    if name not in PROGRAMS:
        raise unknown("program", name, PROGRAMS)
    described: tuple[Program[Any, Any], ...] = import_module(
        f"equipot.verify.{PROGRAMS[name]}"
    ).PROGRAMS
    return next(program for program in described if program.name == name)
