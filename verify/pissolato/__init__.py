"""Pissolato's program for two dielectrics, described for the commands."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, cast

from equipot.files.settings import check_keys
from equipot.files.text import PathLike
from equipot.pyport.pissolato import reader
from equipot.pyport.pissolato.arrangement import Inputs, deck_of
from equipot.pyport.pissolato.deck import HEIGHT, REALS, Deck, Rows
from equipot.pyport.pissolato.result import Result
from equipot.verify.pissolato.report import report_text
from equipot.verify.printout_layout import Convention, Section
from equipot.verify.programs import Engine, Nudge, Program

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.random import Generator

    from equipot.verify.migration import Migration
    from equipot.verify.tables import Table

_SCALARS = tuple(key for key in reader.KEYS if key != "probes")


class Pissolato(Program[Inputs, Result]):
    name = "pissolato"
    title = "Sphere over a solid dielectric by charge simulation (Pissolato)"
    suffixes = (".toml", ".dat", ".txt", ".inp", ".in", ".50")
    length_unit = "cm"
    source = "pissolato"
    convention = Convention("fort.50")
    steady_stages = MappingProxyType(
        {
            "ier": "which pivot counts as small",
            "test_points": "which set of test points is the last one checked",
            "tip": "which contour point is the tip",
        }
    )

    def read(self, path: PathLike) -> Inputs:
        return reader.read(path)

    def write(self, inputs: Inputs) -> tuple[str, str]:
        if isinstance(inputs, Deck):
            return reader.deck_text(inputs), ".dat"
        return reader.toml_text(inputs), ".toml"

    def executable_input(self, inputs: Inputs) -> str:
        return reader.deck_text(deck_of(inputs))

    def parameters(self, inputs: Inputs) -> dict[str, Any]:
        if isinstance(inputs, Deck):
            return {name: getattr(inputs, field) for name, field in REALS.items()}
        return {key: value for key in _SCALARS if (value := getattr(inputs, key)) is not None}

    def with_parameters(self, inputs: Inputs, changes: Mapping[str, Any]) -> Inputs:
        if isinstance(inputs, Deck):
            check_keys(changes, REALS)
            return replace(inputs, **{REALS[name]: value for name, value in changes.items()})
        check_keys(changes, _SCALARS)
        # What only the old shape or the old placement needed must not get the new one refused.
        dropped: list[str] = []
        if changes.get("shape") == "hemisphere":
            dropped = ["dielectric_height", "placement", "top_points", "side_points"]
        elif changes.get("placement") == "imitation":
            dropped = ["top_points", "side_points"]
        settings: dict[str, Any] = dict.fromkeys(dropped) | dict(changes)
        return replace(inputs, **settings)

    def nudged(self, inputs: Inputs, nudge: Nudge) -> Inputs:
        """The engines see only the deck, and making it can swallow an ulp of a short input."""
        deck = deck_of(inputs)
        charges = deck.arrays.charges.copy()
        charges[:, HEIGHT:] = nudge("the charges' places", charges[:, HEIGHT:])
        angles = deck.normal_angles
        return replace(
            deck,
            **{field: nudge(name, getattr(deck, field)) for name, field in REALS.items()},
            charges=cast("Rows", charges),
            contour=nudge("the contour points", deck.contour),
            test_sets=nudge("the test points", deck.test_sets),
            normal_angles=None if angles is None else nudge("the normal angles", angles),
        )

    def generate(self, random: "Generator") -> Inputs:
        from equipot.verify.pissolato.random_inputs import sound_input

        return sound_input(random)

    def report(self, result: Result) -> str:
        return report_text(result)

    def sections(self, result: Result) -> Sequence[Section]:
        from equipot.verify.pissolato.sections import sections

        return sections(result)

    def figure(self, result: Result) -> "Figure":
        from equipot.verify.pissolato.figures import run_figure

        return run_figure(result)

    def tables(self, engine: Engine[Inputs, Result]) -> Iterator["Table"]:
        from equipot.verify.pissolato.published import printed_tables

        return printed_tables(engine)

    def migration(self, inputs: Inputs, unit: str | None = None) -> "Migration":
        from equipot.verify.pissolato.migration import migrate

        return migrate(inputs)

    def thesis_figures(self, engine: Engine[Inputs, Result]) -> Iterator[tuple[str, "Figure"]]:
        from equipot.verify.pissolato.figures import thesis_figures

        return thesis_figures(engine)


PROGRAMS = (Pissolato(),)
