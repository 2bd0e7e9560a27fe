"""A verification at a glance: one row for each program and kind of claim."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from equipot.verify.tables import Status
from equipot.verify.verification import ENGINE_PAIR, Check, Verification

HEADER = (
    "program",
    "printed tables",
    "values",
    "legacy = port",
    "legacy : print",
    "Python : print",
)
MEANINGS = {
    Status.IDENTICAL: "bit for bit, at every stage",
    Status.REPRODUCED: "to the printed digits, or a stated tolerance near them",
    Status.APPROXIMATE: "near the print only, so not verified",
    Status.CALIBRATED: "constants were fitted to them, so they prove nothing",
    Status.NOT_REPRODUCIBLE: "the print cannot be recomputed",
    Status.FAILED: "their table is out of tolerance",
}
_WIDEST_NAMES = 24
_SENTENCE_END = r"(?<=\.) (?=[A-Z])"


def rows(verification: Verification, each_table: bool = False) -> Iterator[tuple[str, ...]]:
    """Rows under HEADER. Tables of one program that share their statuses share a row."""
    status_of = {(c.program, c.table, c.pair): c.status for c in verification.checks}
    failed = {c.program for c in verification.checks if c.pair == ENGINE_PAIR and _failed(c)}
    paired = {c.program for c in verification.checks if c.pair == ENGINE_PAIR}
    groups: dict[tuple[str, ...], list[Check]] = defaultdict(list)
    for check in _own_checks(verification):
        program = check.program
        engines = Status.FAILED if program in failed else Status.IDENTICAL
        legacy = status_of.get((program, check.table, "legacy-published"), "-")
        statuses = engines if program in paired else "-", legacy, check.status
        groups[program, check.table if each_table else "", *statuses].append(check)
    for (program, _, *shown), checks in groups.items():
        names = ", ".join(check.table for check in checks)
        if len(names) > _WIDEST_NAMES and not each_table:
            names = f"{len(checks)} tables" if len(checks) > 1 else re.split("[:,]", names)[0]
        yield program, names, str(sum(check.values for check in checks)), *shown


def remarks(verification: Verification, every_one: bool = False) -> Iterator[str]:
    """Each note and reason once; or just the gist of reasons and of notes that tables share."""
    sharing: dict[tuple[str, str], list[Check]] = defaultdict(list)
    for check in _own_checks(verification):
        if (remark := check.note or check.reason) and not _failed(check):
            sharing[check.program, remark].append(check)
    for (program, remark), (first, *others) in sharing.items():
        if every_one or others or first.reason:
            subject = program if others else f"{program}, {first.table}"
            yield f"{subject}: {remark if every_one else re.split(_SENTENCE_END, remark)[0]}"


def failures(verification: Verification) -> Iterator[str]:
    for check in filter(_failed, verification.checks):
        yield f"{check.program}, {check.table}, {check.pair}: {check.reason}"


def totals(verification: Verification) -> Iterator[str]:
    """How many values stand under each status, kept apart."""
    own = _own_checks(verification)
    counts: Counter[Status] = Counter()
    for check in own:
        counts[check.status] += check.values
    if any(check.status == Status.IDENTICAL for check in verification.checks):
        yield f"{Status.IDENTICAL}: {MEANINGS[Status.IDENTICAL]}"
    for status in Status:
        if counts[status]:
            yield f"{status}: {counts[status]} values; {MEANINGS[status]}"
    if recomputed := sum(check.recomputed_cells for check in own):
        yield f"counted apart: {recomputed} damaged cells that only recomputation can read"


def verdict(verification: Verification) -> str:
    if not verification.ok:
        return f"FAILED: {sum(map(_failed, verification.checks))} checks did not hold."
    scope = " The legacy engine was not run." if verification.port_only else ""
    return f"OK: every check holds at the status shown.{scope}"


def _own_checks(verification: Verification) -> list[Check]:
    """Those of the port or solver against the print: one for each printed table."""
    return [c for c in verification.checks if c.pair in ("port-published", "solver-published")]


def _failed(check: Check) -> bool:
    return check.status == Status.FAILED
