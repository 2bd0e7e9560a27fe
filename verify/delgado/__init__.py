"""The three electrode programs of Delgado (1991), described for the commands."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from equipot.files.settings import check_keys
from equipot.files.text import PathLike
from equipot.pyport.delgado.deck import FIELDS, Deck, deck_text, read_deck
from equipot.pyport.delgado.result import Result
from equipot.verify.delgado.report import report_text
from equipot.verify.printout_layout import Convention, Section
from equipot.verify.programs import Engine, Program

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from equipot.verify.differences import Tie
    from equipot.verify.migration import Migration
    from equipot.verify.tables import Table


class Delgado(Program[Deck, Result]):
    suffixes = (".dat", ".txt", ".inp", ".in")
    length_unit = "cm"
    source = "delgado1991"
    convention = Convention("deck.dat", output="out.txt", answers="deck.dat\nout.txt\n")
    steady_stages = MappingProxyType(
        {
            "ring_radius": "how often the ring radius is cut",
            "ring_centres": "the rows and slots of the rings",
            "contour_points": "the rows and slots of the contour points",
            "check_points": "the rows of the check points",
            "ier": "which pivot counts as small",
        }
    )

    def __init__(self, name: str) -> None:
        self.name = name
        self.title = f"{name.capitalize()} plate electrode by charge simulation (Delgado 1991)"

    def read(self, path: PathLike) -> Deck:
        return read_deck(path)

    def write(self, inputs: Deck) -> tuple[str, str]:
        return deck_text(inputs), ".dat"

    def executable_input(self, inputs: Deck) -> str:
        return deck_text(inputs)

    def parameters(self, inputs: Deck) -> dict[str, Any]:
        return {name: getattr(inputs, field) for name, field in FIELDS.items()}

    def with_parameters(self, inputs: Deck, changes: Mapping[str, Any]) -> Deck:
        check_keys(changes, FIELDS)
        return replace(inputs, **{FIELDS[name]: value for name, value in changes.items()})

    def real_parameters(self, inputs: Deck) -> dict[str, float]:
        reals = super().real_parameters(inputs)
        if inputs.first_step.is_integer():  # then it is a count, which COOR truncates
            reals.pop("ANN", None)
        return reals

    def hidden_ties(self, inputs: Deck) -> Iterator["Tie"]:
        from equipot.verify.delgado.ties import running_sum_ties

        return running_sum_ties(self.name, inputs)

    def generate(self, random: "Generator") -> Deck:
        from equipot.verify.delgado.random_decks import sound_deck

        return sound_deck(self.name, random)

    def report(self, result: Result) -> str:
        return report_text(result)

    def sections(self, result: Result) -> Sequence[Section]:
        from equipot.verify.delgado.sections import sections

        return sections(result)

    def figure(self, result: Result) -> "Figure":
        from equipot.verify.delgado.figures import run_figure

        return run_figure(result)

    def tables(self, engine: Engine[Deck, Result]) -> Iterator["Table"]:
        from equipot.verify.delgado.published import printed_tables

        return printed_tables(self.name, engine)

    def migration(self, inputs: Deck, unit: str | None = None) -> "Migration":
        from equipot.verify.delgado.migration import migrate

        return migrate(self.run(inputs))

    def thesis_figures(self, engine: Engine[Deck, Result]) -> Iterator[tuple[str, "Figure"]]:
        from equipot.verify.delgado.figures import thesis_figures

        return thesis_figures(self.name, engine)


PROGRAMS = (Delgado("semicircular"), Delgado("rogowski"), Delgado("bruce"))
