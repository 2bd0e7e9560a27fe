"""Numbers as people type them: either decimal mark, thousands marks, a unit after the digits."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from equipot.files.sheets import Cell

_NUMBER = re.compile(
    r"([+-]?) ?([.,]?\d(?:[\d.,]|[ '’](?=\d))*)([eEdD][+-]?\d+)? ?([^\d\s.,+-]\D*)?", re.ASCII
)
_SIGNS = str.maketrans({"−": "-", "–": "-"})
_FORMS = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}([{other} '’])\d{{3}}(?:\2\d{{3}})*)(?:[{mark}](\d*))?")
    for mark, other in (".,", ",.")
}


class Numeral(NamedTuple):
    """The value of a cell under each decimal mark that makes sense of it, and its unit."""

    values: dict[str, float]
    unit: str = ""
    grouped: bool = False

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


def parse_numeral(cell: Cell) -> Numeral | None:
    """None if the cell is not a finite number."""
    if isinstance(cell, float):
        return Numeral(dict.fromkeys(_FORMS, cell)) if math.isfinite(cell) else None
    # Superscripts and fractions would be flattened to other numbers: 10³ to 103.
    if len(cell) > 100 or any(unicodedata.category(letter) == "No" for letter in cell):
        return None
    match = _NUMBER.fullmatch(unicodedata.normalize("NFKC", cell).translate(_SIGNS))
    if not match:
        return None
    sign, digits, exponent, unit = match.groups("")
    values, grouped = {}, True
    for mark, form in _FORMS.items():
        if (parts := form.fullmatch(digits)) and not (exponent and parts[2]):
            whole = re.sub(r"\D", "", parts[1])
            values[mark] = float(f"{sign}0{whole}.{parts[3] or 0}e{exponent[1:] or 0}")
            grouped &= bool(parts[2])
    finite = values and all(map(math.isfinite, values.values()))
    return Numeral(values, unit, grouped) if finite else None


class DecimalMarks:
    """Settles numbers such as 1,250 by what the rest of their table shows."""

    def __init__(self, numerals: Sequence[Numeral], separator: str) -> None:
        telling = [numeral for numeral in numerals if len(numeral.values) == 1]
        self._shown = {mark for numeral in telling for mark in numeral.values}
        self._grouped = any(numeral.grouped for numeral in telling)
        self._separator = separator

    def value(self, numeral: Numeral, throughout: bool) -> float | None:
        """None if it stays ambiguous. `throughout`: its whole column has three such digits."""
        if not numeral.is_ambiguous:
            return next(iter(numeral.values.values()))
        own = min(numeral.values, key=lambda mark: abs(numeral.values[mark]))
        if self._shown == {own}:
            return numeral.values[own]
        if len(self._shown) == 1:
            (other,) = self._shown
            quoted_thousands = own == self._separator
            return numeral.values[other] if self._grouped or quoted_thousands else None
        if self._shown:
            return None
        # Semicolons come from the countries of the decimal comma, where a point marks thousands.
        likely = throughout if self._separator == ";" else own == "."
        return numeral.values[own] if likely else None
