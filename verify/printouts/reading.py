"""Judge one token against the number that belongs in its place."""

import difflib
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from equipot.verify.printout_layout import WHOLE, Cell, Form
from equipot.verify.printouts.tokens import LOOKALIKES, Numeral, Token, parse

_MOST_SURPLUS_DIGITS = 2
_LONGEST_REPAIRED = 40
_LIKENESS = 0.7
_BY_FORM = "read from its form alone"
_BY_VALUE = "read with the help of the computed value"


class Verdict(Enum):
    AGREES = auto()
    DIFFERS = auto()
    UNREADABLE = auto()


class Reading(NamedTuple):
    verdict: Verdict
    likely: str | None = None
    note: str = ""


_AGREES = Reading(Verdict.AGREES)


def allowance(numeral: Numeral, cell: Cell) -> float:
    """Half a unit of the last printed digit, and what compilers may differ by."""
    form, place = cell.form, numeral.last_place
    if form is WHOLE:
        return 0.0
    if form.padded and not numeral.digits[form.digits :].strip("0"):
        place += max(0, len(numeral.digits) - form.digits)
    # A format that counts significant digits prints zero for nothing but zero.
    is_exact = not (numeral.digits or form.fixed)
    rounding = 0.0 if is_exact else 0.5 * 10.0 ** min(place, 300)
    return rounding + cell.tolerance + 2 * math.ulp(cell.value)


def agrees(numeral: Numeral | None, cell: Cell) -> bool:
    if numeral is None:
        return False
    if not math.isfinite(cell.value):
        return str(numeral.value) == str(cell.value)
    return abs(numeral.value - cell.value) <= allowance(numeral, cell)


def keeps_to(form: Form, tokens: Iterable[Token]) -> bool:
    """Whether a file has the original's number of digits, so that an odd one out is damage."""
    lengths = [_length(token.numeral, form) for token in tokens if token.numeral]
    exact = lengths.count(form.digits)
    return form is not WHOLE and exact >= max(5, 4 * sum(n > form.digits for n in lengths))


def judge(token: Token, cell: Cell, regular: bool) -> Reading:
    """`regular`: the file keeps to the cell's form."""
    numeral = token.numeral
    if numeral is None:
        return _malformed(token.spelling, cell)
    if damage := _odd_in_form(token.spelling, numeral, cell, regular):
        return damage
    return _AGREES if agrees(numeral, cell) else Reading(Verdict.DIFFERS)


def explain(token: Token, cell: Cell) -> Reading:
    """A legible number that differs, with the slip of a scanner that could account for it."""
    if token.numeral and agrees(token.numeral._replace(value=-token.numeral.value), cell):
        return Reading(Verdict.DIFFERS, _shown(cell), "only the sign differs")
    printed, computed = _bare(token.spelling), _bare(_shown(cell))
    if len(printed) == len(computed) > 4 and sum(map(str.__ne__, printed, computed)) == 1:
        return Reading(Verdict.DIFFERS, _shown(cell), "one digit differs")
    return Reading(Verdict.DIFFERS)


def rejoined(first: Token, second: Token, cell: Cell) -> Reading | None:
    """Two neighbours as one number that a blank has split."""
    text = first.spelling + second.spelling
    if first.line == second.line and agrees(parse(text), cell):
        return Reading(Verdict.UNREADABLE, text, f"split by a blank; {_BY_FORM}")
    return None


def parted(text: str, cells: Sequence[Cell]) -> list[str]:
    """A token as the numbers of the first few cells, run together; empty if it is not."""
    for end in range(min(len(text), _LONGEST_REPAIRED), 1, -1) if cells else ():
        if "." in text[:end] and agrees(parse(text[:end]), cells[0]):
            rest = parted(text[end:], cells[1:])
            if rest or end == len(text):
                return [text[:end], *rest]
    return []


def _odd_in_form(text: str, numeral: Numeral, cell: Cell, regular: bool) -> Reading | None:
    """Damage that leaves a valid number, but not one that this format can have printed."""
    form = cell.form
    if form is WHOLE:
        if (
            numeral.has_point
            and not agrees(numeral, cell)
            and text.replace(".", "") == _shown(cell)
        ):
            return Reading(Verdict.UNREADABLE, _shown(cell), f"a point in a count; {_BY_FORM}")
        return None
    if not numeral.has_point and len(text) > 3 and (regular or not agrees(numeral, cell)):
        pointed = (f"{text[:at]}.{text[at:]}" for at in range(len(text)))
        if likely := _best(pointed, cell):
            return Reading(Verdict.UNREADABLE, likely, f"no decimal point; {_BY_VALUE}")
    if not regular:
        return None
    surplus = _length(numeral, form) - form.digits
    if 0 < surplus <= _MOST_SURPLUS_DIGITS and (likely := _best(_without(text, surplus), cell)):
        return Reading(Verdict.UNREADABLE, likely, f"more digits than the rest; {_BY_VALUE}")
    if surplus < 0 and not agrees(numeral, cell):
        shown = _bare(_shown(cell))
        if _bare(text) in _without(shown, 1) or shown.startswith(_bare(text)):
            note = f"fewer digits than the rest; {_BY_VALUE}"
            return Reading(Verdict.UNREADABLE, _shown(cell), note)
    return None


def _malformed(text: str, cell: Cell) -> Reading:
    if not text.strip("*"):
        return Reading(Verdict.UNREADABLE, None, "too wide for its field")
    if len(text) > _LONGEST_REPAIRED:
        return Reading(Verdict.UNREADABLE, None, "not a number")
    repairs = list(_without_stray_marks(text.translate(LOOKALIKES)))
    if likely := _best(repairs, cell):
        fault = "a stray mark" if text == text.translate(LOOKALIKES) else "a letter for a digit"
        return Reading(Verdict.UNREADABLE, likely, f"{fault}; {_BY_FORM}")
    # A stray point must not excuse digits that are all there, and wrong.
    for repair in repairs if re.fullmatch(r"[-+ .,\d]+([ED][-+]\d+)?", text) else ():
        numeral, computed = parse(repair), parse(_shown(cell))
        if numeral and computed and len(numeral.digits) == len(computed.digits):
            return Reading(Verdict.DIFFERS, repair, "damaged, and differs however it is read")
    if difflib.SequenceMatcher(None, _bare(text), _bare(_shown(cell))).ratio() >= _LIKENESS:
        return Reading(Verdict.UNREADABLE, _shown(cell), f"not a number; {_BY_VALUE}")
    return Reading(Verdict.UNREADABLE, None, "not a number")


def _without_stray_marks(text: str) -> Iterator[str]:
    """Every way to keep one of the points and commas, from the last, and no other mark."""
    pieces = re.split(r"[.,]", re.sub(r"[ '`´’_~^]", "", text))
    for kept in range(len(pieces) - 1, 0, -1):
        yield f"{''.join(pieces[:kept])}.{''.join(pieces[kept:])}"
    if len(pieces) == 1:
        yield pieces[0]


def _without(text: str, count: int) -> Iterator[str]:
    """Every way to drop `count` adjacent digits before the exponent."""
    for at in range(len(re.split("[EeDd]", text)[0]) - count + 1):
        if text[at : at + count].isdigit():
            yield text[:at] + text[at + count :]


def _best(repairs: Iterable[str], cell: Cell) -> str | None:
    """Of the repairs that agree with the cell, the nearest."""
    misses = {
        repair: abs(numeral.value - cell.value)
        for repair in repairs
        if (numeral := parse(repair)) and agrees(numeral, cell)
    }
    return min(misses, key=misses.__getitem__, default=None)


def _length(numeral: Numeral, form: Form) -> int:
    return numeral.decimals if form.fixed else len(numeral.digits.rstrip("0"))


def _shown(cell: Cell) -> str:
    return cell.form.render(cell.value).strip() if math.isfinite(cell.value) else str(cell.value)


def _bare(text: str) -> str:
    """Without the zero before the point, which some compilers print and some do not."""
    return re.sub(r"^(-?)0\.", r"\1.", text)
