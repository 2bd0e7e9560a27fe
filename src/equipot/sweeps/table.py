"""A finished sweep as a table: a row for each point, in CSV, JSON or pandas."""

import csv
import io
import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from equipot.files.output import json_object
from equipot.sweeps.plan import Plan
from equipot.sweeps.points import STATUSES, Outcome

if TYPE_CHECKING:
    import pandas as pd

_NOTES = ("status", "message", "warnings")
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
# Where the decimal mark is a comma, a spreadsheet also starts a cell after each semicolon.
_FORMULA_START = re.compile(r'(^|;)(?=[\s"\ufeff]*[-+=@＝＋－＠])')


@dataclass(frozen=True)
class Table:
    plan: Plan
    outcomes: list[Outcome]

    @property
    def parameters(self) -> list[str]:
        return [parameter.name for parameter in self.plan.parameters]

    @cached_property
    def results(self) -> list[str]:
        """The results that any point has."""
        return list(dict.fromkeys(name for outcome in self.outcomes for name in outcome.results))

    @property
    def columns(self) -> list[str]:
        # A body's name is the user's choice, so a result could be called like a parameter.
        results = [f"result.{name}" if name in self.parameters else name for name in self.results]
        return [*self.parameters, *results, *_NOTES]

    @property
    def failure(self) -> str | None:
        """How many points are not `ok`, and why the first is not."""
        points = [point for point, outcome in enumerate(self.outcomes) if outcome.status != "ok"]
        if not points:
            return None
        statuses = [self.outcomes[point].status for point in points]
        counts = ", ".join(f"{statuses.count(s)} {s}" for s in STATUSES if s in statuses)
        return (
            f"{len(points)} of {len(self.outcomes)} points ({counts}). "
            f"The first, at {self._place(points[0])}: {self.outcomes[points[0]].message}"
        )

    @property
    def warnings(self) -> list[str]:
        points = [point for point, outcome in enumerate(self.outcomes) if outcome.warnings]
        return [
            f"the `warnings` column is filled at {len(points)} of {len(self.outcomes)} points. "
            f"The first, at {self._place(point)}: {self.outcomes[point].warnings[0]}"
            for point in points[:1]
        ]

    def rows(self) -> list[list[Any]]:
        return [
            [
                *self.plan.values(point).values(),
                *(outcome.results.get(name, math.nan) for name in self.results),
                outcome.status,
                outcome.message,
                " | ".join(outcome.warnings),
            ]
            for point, outcome in enumerate(self.outcomes)
        ]

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.rows(), columns=self.columns)

    def to_csv(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerows(map(csv_cell, row) for row in (self.columns, *self.rows()))
        return text.getvalue()

    def to_dict(self) -> dict[str, Any]:
        points = [
            {"parameters": self.plan.values(point), **vars(outcome)}
            for point, outcome in enumerate(self.outcomes)
        ]
        names = {"parameters": self.parameters, "results": self.results}
        return json_object({"ok": self.failure is None, **names, "points": points})

    def _place(self, point: int) -> str:
        return ", ".join(f"{name} = {value}" for name, value in self.plan.values(point).items())


def csv_cell(value: object) -> str:
    """A number at full precision, or text on one line that no spreadsheet takes for a formula."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) or (isinstance(value, float) and math.isfinite(value)):
        return repr(value)
    if isinstance(value, float) and math.isnan(value):
        return ""
    return _FORMULA_START.sub(r"\1'", _CONTROL.sub(" ", str(value)))
