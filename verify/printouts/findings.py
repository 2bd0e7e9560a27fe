"""What a check of a printout found."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any

_MOST_SHOWN = 100


@dataclass(frozen=True)
class Finding:
    """A number that differs, cannot be read or is lost. Lines count from 1."""

    file: str
    line: int
    text: str  # empty where numbers are lost
    place: str  # the section, and the row and column or the number in it
    expected: float | None = None  # None if the run has no such number, or it is not finite
    likely: str | None = None  # what was probably printed; never compared
    note: str = ""

    def __post_init__(self) -> None:
        if self.expected is not None and not math.isfinite(self.expected):
            object.__setattr__(self, "expected", None)

    def __str__(self) -> str:
        parts = [f"{self.text[:80]!r} ({self.place})" if self.text else self.place]
        if self.expected is not None:
            parts.append(f"expected {self.expected:.15g}")
        if self.likely:
            parts.append(f"likely {self.likely}")
        return f"line {self.line}: {', '.join(parts)}{f': {self.note}' if self.note else ''}"


@dataclass
class PrintoutCheck:
    """A printout beside a run.

    `compared` counts the legible numbers, mismatches included. `problems` are the reasons, other
    than mismatches, why the check fails; `notes` do not bear on `ok`.
    """

    source: str
    compared: int = 0
    mismatches: list[Finding] = field(default_factory=list)
    unreadable: list[Finding] = field(default_factory=list)
    sections_found: list[str] = field(default_factory=list)
    sections_missing: list[str] = field(default_factory=list)
    ignored_lines: list[int] = field(default_factory=list)  # with a number that is in no section
    approximate: bool = False  # held only to the agreement reached with the lost original
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return self.compared > 0 and not self.mismatches and not self.problems

    @property
    def verdict(self) -> str:
        """One line."""
        if self.ok:
            word = "agrees approximately" if self.approximate else "agrees"
        else:
            word = "disagrees" if self.mismatches else "fails"
        return (
            f"{self.source} {word}: {self.compared} numbers compared, "
            f"{len(self.mismatches)} differ, {len(self.unreadable)} unreadable"
        )

    def to_dict(self) -> dict[str, Any]:
        return {"ok": self.ok, **asdict(self)}

    def text(self) -> str:
        """The verdict and its evidence. Control characters are for the caller to spell out."""
        lines = [self.verdict, *self.problems]
        for title, findings in (("Differ", self.mismatches), ("Unreadable", self.unreadable)):
            if findings:
                lines.append(f"{title}:")
            for finding in findings[:_MOST_SHOWN]:
                lines.append(
                    f"  {'' if finding.file == self.source else finding.file + ', '}{finding}"
                )
            if len(findings) > _MOST_SHOWN:
                lines.append(f"  and {len(findings) - _MOST_SHOWN} more, which --json lists")
        if self.sections_missing:
            lines.append(f"Not found: {', '.join(self.sections_missing)}.")
        if self.ignored_lines:
            shown = ", ".join(map(str, self.ignored_lines[:_MOST_SHOWN]))
            lines.append(
                f"Numbers in no section (page numbers, say) were passed over: line {shown}."
            )
        return "\n".join([*lines, *self.notes]) + "\n"

    def __str__(self) -> str:
        return self.text()
