"""Set the text of one file beside the sections that it should hold."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile

from equipot.verify.printout_layout import WHOLE, Form, Section
from equipot.verify.printouts import reading
from equipot.verify.printouts.alignment import Step, align
from equipot.verify.printouts.findings import Finding, PrintoutCheck
from equipot.verify.printouts.headings import Passage, passages
from equipot.verify.printouts.reading import Verdict
from equipot.verify.printouts.tokens import Token

# Fewer numbers than this agree, or stand under no heading, by chance.
_TELLING = 3
_RECOGNISED = 0.75  # the share of a section without a heading that must agree


@dataclass
class _Aligned:
    section: Section | None
    line: int
    steps: list[Step]


class Comparison:
    """`scanned`: the text may have been through a scanner, so odd digit counts are damage."""

    def __init__(self, file: str, text: str, sections: Sequence[Section], scanned: bool) -> None:
        self._file, self._sections = file, sections
        self._passages = passages(text, sections)
        self._ends_in_a_digit = text[-1:].isdigit()
        self._regular = {
            form: scanned and reading.keeps_to(form, self._tokens_set_as(form))
            for form in {section.form for section in sections}
        }
        self._historical = False
        self._aligned = self._align_all()
        if any(section.historical_tolerance is not None for section in sections):
            self._consider_historical()

    @property
    def results(self) -> list[Step]:
        """The legible numbers that are neither echoed inputs nor counts."""
        return [
            step
            for part in self._aligned
            if part.section and part.section.is_result
            for step in part.steps
            if _is_legible(step) and step.cells[0].form is not WHOLE
        ]

    def record(self, check: PrintoutCheck) -> None:
        found = [part.section for part in self._aligned if part.section]
        check.sections_found += dict.fromkeys(section.name for section in found)
        check.sections_missing += [s.name for s in self._sections if s.size and s not in found]
        check.approximate |= self._historical
        ignored: set[int] = set()
        for part in self._aligned:
            surplus = [step.tokens[0] for step in part.steps if not step.cells]
            if part.section:
                self._record_section(check, part.section, part)
                counted = _counted_surplus(part.section, surplus)
                place = f"{part.section.name}, surplus"
                check.mismatches += [
                    Finding(self._file, token.line, token.text, place, note="not in this run")
                    for token in counted
                ]
                surplus = list(set(surplus) - set(counted))
            ignored |= {t.line for t in surplus if t.text.strip("01") and _has_digit(t)}
        check.ignored_lines += sorted(ignored)
        if self._ends_in_a_digit and _is_cut_short(self._aligned[-1].steps):
            check.problems.append(f"Incomplete: {self._file} ends in the middle of a number.")
        if len(found) > len(set(found)) and check.mismatches:
            check.notes.append("Headings repeat. If the file holds several runs, keep only one.")

    def _record_section(self, check: PrintoutCheck, section: Section, part: _Aligned) -> None:
        line, lost = part.line, 0
        for step in part.steps:
            line = step.tokens[0].line if step.tokens else line
            check.compared += _is_legible(step)
            if step.reading and step.reading.verdict is not Verdict.AGREES:
                findings = check.mismatches if _is_legible(step) else check.unreadable
                findings.append(self._finding(section, step, step.reading))
            elif not step.tokens and (cells := [c for c in step.cells if c.index_in_section >= 0]):
                lost += len(cells)
                note = f"{len(cells)} missing from here on" if cells[1:] else "missing"
                place = section.place(cells[0])
                check.unreadable.append(
                    Finding(self._file, line, "", place, cells[0].value, None, note)
                )
        if lost:
            check.problems.append(
                f"Incomplete: {section.name} lacks {lost} of {section.size} numbers."
            )

    def _finding(self, section: Section, step: Step, found: reading.Reading) -> Finding:
        token, cell = step.tokens[0], step.cells[0]
        if found.verdict is Verdict.DIFFERS and not found.note:
            found = reading.explain(token, cell)
        text = " ".join(token.text for token in step.tokens)
        place = section.place(cell)
        return Finding(self._file, token.line, text, place, cell.value, found.likely, found.note)

    def _tokens_set_as(self, form: Form) -> Iterator[Token]:
        for passage in self._passages:
            if passage.section is None or passage.section.form is form:
                yield from passage.tokens

    def _align(self, section: Section, tokens: Sequence[Token]) -> list[Step]:
        cells = section.cells(self._historical)
        if section.numbered and not _rows_are_numbered(tokens):
            cells = [cell for cell in cells if cell.form is not WHOLE]
        return align(tokens, cells, self._regular[section.form])

    def _align_all(self) -> list[_Aligned]:
        headed = {passage.section for passage in self._passages}
        unheaded = [s for s in self._sections if s not in headed and s.size >= _TELLING]
        return [part for passage in self._passages for part in self._parts(passage, unheaded)]

    def _parts(self, passage: Passage, unheaded: list[Section]) -> Iterator[_Aligned]:
        """A passage's own section, then any whose heading is lost but whose numbers follow."""
        if passage.section:
            steps = self._align(passage.section, passage.tokens)
        else:
            steps = [Step((token,), ()) for token in passage.tokens]
        part = _Aligned(passage.section, passage.line, steps)
        for section in list(unheaded):
            surplus = takewhile(lambda step: not step.cells, reversed(part.steps))
            tail = [step.tokens[0] for step in surplus][::-1]
            if len(tail) < _TELLING:
                break
            steps = self._align(section, tail)
            possible = min(len(tail), sum(len(step.cells) for step in steps))
            if sum(map(_agrees, steps)) >= max(_TELLING, _RECOGNISED * possible):
                del part.steps[-len(tail) :]
                yield part
                part = _Aligned(section, tail[0].line, steps)
                unheaded.remove(section)
        yield part

    def _consider_historical(self) -> None:
        """The lost original differs from us throughout. One or two changed numbers are errors."""
        strict, (compared, agreeing) = self._aligned, self._historical_counts()
        needed = max(2, min(_TELLING, compared))
        if compared - agreeing >= needed:
            self._historical = True
            self._aligned = self._align_all()
            if self._historical_counts()[1] - agreeing < needed:
                self._historical, self._aligned = False, strict

    def _historical_counts(self) -> tuple[int, int]:
        """How many numbers with a historical tolerance were read, and how many of them agree."""
        steps = [
            step
            for part in self._aligned
            if part.section and part.section.historical_tolerance is not None
            for step in part.steps
            if step.reading
        ]
        return len(steps), sum(map(_agrees, steps))


def _is_legible(step: Step) -> bool:
    return step.reading is not None and step.reading.verdict is not Verdict.UNREADABLE


def _agrees(step: Step) -> bool:
    return step.reading is not None and step.reading.verdict is Verdict.AGREES


def _rows_are_numbered(tokens: Sequence[Token]) -> bool:
    numbered = {token.line for token in tokens if token.text.isdigit()}
    return 2 * len(numbered) > len({token.line for token in tokens})


def _is_cut_short(steps: list[Step]) -> bool:
    """The stump of a number can agree to the digits it has left. It has fewer than the rest."""
    lengths = [
        numeral.decimals if form.fixed else min(len(numeral.digits), form.digits)
        for step in steps[-9:]
        if step.reading
        and (form := step.cells[0].form) is not WHOLE
        and (numeral := step.tokens[0].numeral)
        and numeral.digits
    ]
    return len(set(lengths[:-1])) == 1 and lengths[-1] < lengths[0]


def _has_digit(token: Token) -> bool:
    return any(map(str.isdigit, token.text))


def _counted_surplus(section: Section, surplus: list[Token]) -> list[Token]:
    """The numbers without a place that are too many, or too like results, to pass over."""
    reals = [t for t in surplus if t.numeral and t.numeral.has_point and not t.dispensable]
    return [] if section.is_scalar and len(reals) < _TELLING else reals
