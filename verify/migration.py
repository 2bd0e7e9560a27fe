"""What the programs' migrations share: the case as text, and old values beside converged ones."""

import json
import math
import textwrap
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from equipot.cases import solve_case
from equipot.errors import about
from equipot.files.output import json_object

_WIDTH = 98


@dataclass(frozen=True)
class Quantity:
    """One result by both methods, in the old program's `unit`. NaN where it gave none."""

    name: str
    unit: str
    historical: float
    converged: float

    @property
    def relative_difference(self) -> float:
        """Historical over converged, less one; NaN if the converged value is zero or infinite."""
        return relative_difference(self.historical, self.converged)


@dataclass(frozen=True)
class Migration:
    """A historical input as a modern case. The first of `quantities` is the headline.

    `solution` is what `solve_text` made of `case`. `notes` say where `equipot solve` shows each
    quantity, and `warnings` what the user should check before relying on the case.
    """

    case: str
    solution: Any
    quantities: tuple[Quantity, ...]
    reason: str
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def all_warnings(self) -> tuple[str, ...]:
        return (*self.warnings, *self.solution.warnings)

    @property
    def failure(self) -> str | None:
        missed = self.solution.failure
        return f"the converged values are less accurate than intended: {missed}" if missed else None

    def comparison(self) -> str:
        """The table, the reason and the notes, as plain text."""
        rows = [("quantity", "unit", "historical", "converged", "difference")]
        rows += map(_row, self.quantities)
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
        tolerance = self.solution.case.tolerance
        accuracy = (
            f"The converged solution has {self.solution.unknowns} unknowns and an estimated error "
            f"of {self.solution.error_estimate:.1e}, which "
            f"{'MISSES' if self.failure else 'meets'} the tolerance of {tolerance:g}."
        )
        paragraphs = (f"Why they differ: {self.reason}", *self.notes, accuracy)
        return "\n\n".join([table, *(textwrap.fill(text, _WIDTH) for text in paragraphs)]) + "\n"

    def case_file(self, program: str, source: str) -> str:
        """The case between its origin and the comparison, which are comments."""
        # repr spells out line breaks and control characters, which would end a comment.
        origin = f"# Written by `equipot migrate {program}` from {source!r}.\n"
        lines = ("How it compared when it was written:", "", *self.comparison().splitlines())
        return f"{origin}{self.case}\n" + "".join(f"# {line}".rstrip() + "\n" for line in lines)

    def to_dict(self, program: str, source: str) -> dict[str, Any]:
        quantities = [
            asdict(quantity) | {"relative_difference": quantity.relative_difference}
            for quantity in self.quantities
        ]
        headline = dict(quantities[0])
        return json_object(
            {
                "program": program,
                "quantity": headline.pop("name"),
                **headline,
                "reason": self.reason,
                "quantities": quantities,
                "notes": self.notes,
                "kind": self.solution.kind,
                "tolerance": self.solution.case.tolerance,
                "error_estimate": self.solution.error_estimate,
                "unknowns": self.solution.unknowns,
                "case": self.case_file(program, source),
                "warnings": self.all_warnings,
                "failure": self.failure,
            }
        )


def solve_text(case: str) -> Any:
    """Solve the text itself, so that `equipot solve` on the written file gives the same bits."""
    with about("the equivalent case cannot be solved"):
        return solve_case(tomllib.loads(case))


def relative_difference(historical: float, converged: float) -> float:
    return historical / converged - 1 if 0 < abs(converged) < math.inf else math.nan


def how_far(historical: float, converged: float) -> str:
    """Such as `38% high`, for two sizes."""
    difference = relative_difference(historical, converged)
    if difference >= 1:
        return f"{difference + 1:.3g} times the true value"
    return f"{abs(100 * difference):.3g}% {'high' if difference > 0 else 'low'}"


def comment(text: str) -> str:
    return "".join(f"# {line}\n" for line in textwrap.wrap(text, _WIDTH))


def entry(key: str, value: object, remark: str = "") -> str:
    """One line of a case, which reads back exactly. An outline gets a line for each step."""
    if key == "outline" and isinstance(value, list):
        return "outline = [\n" + "".join(f"  {_toml(step)},\n" for step in value) + "]\n"
    return f"{key} = {_toml(value)}" + (f"  # {remark}\n" if remark else "\n")


def probes(points: Iterable[tuple[str, Iterable[float]]]) -> str:
    return "".join(
        "\n[[probe]]\n" + entry("name", name) + entry("at", [float(x) for x in at])
        for name, at in points
    )


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + "}"
    return json.dumps(value)


def _row(quantity: Quantity) -> tuple[str, str, str, str, str]:
    def number(value: float) -> str:
        return "-" if math.isnan(value) else "infinite" if math.isinf(value) else f"{value:.7g}"

    difference = quantity.relative_difference
    percent = f"{100 * difference:+.{3 if abs(difference) < 1 else 4}g}%"
    values = number(quantity.historical), number(quantity.converged)
    return quantity.name, quantity.unit, *values, percent if math.isfinite(difference) else "-"
