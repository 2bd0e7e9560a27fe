"""Find the header of a table, and what each of its columns holds."""

import difflib
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import accumulate, zip_longest
from typing import NamedTuple

from equipot.errors import InputError
from equipot.files.numerals import parse_numeral
from equipot.files.sheets import MAX_COLUMNS, Cell, Sheet
from equipot.files.units import LENGTH, RESISTANCE, Quantity, squeeze

_MAX_TITLE_ROWS = 100
_MEGOHM = re.compile(r"(?<![A-Za-z])M ?(?i:ohm|\u03a9|\u2126)")
_BRACKETED = re.compile(r"(.+?)([(\[][^()\[\]]*[)\]])")


@dataclass(frozen=True)
class Column:
    """A column that a reader wants. Case, accents, spaces and punctuation do not matter in names.

    `quantity` is None for text. A `required` column must be there, with no cell empty.
    """

    name: str
    synonyms: tuple[str, ...] = ()
    quantity: Quantity | None = LENGTH
    required: bool = True

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        keys = sorted(map(squeeze, (self.name, *self.synonyms)), key=len, reverse=True)
        names, units = "|".join(keys), "|".join(self.quantity.factors if self.quantity else ())
        # A name may be followed by its symbol, as in `Spacing a (m)`.
        return re.compile(rf"((?:{names}){{1,2}})(?:(?:in)?({units}))?")

    def match(self, heading: str) -> tuple[str, str] | None:
        """The name and the unit in a heading that means this column; the unit may be unknown."""
        for name, bracketed in _readings(heading[:200]):
            if match := self._pattern.fullmatch(name):
                return match[1], match[2] or bracketed
        return None


@lru_cache(maxsize=4 * MAX_COLUMNS)
def _readings(heading: str) -> list[tuple[str, str]]:
    """A heading squeezed whole, and split before the brackets at its end."""
    parts = _BRACKETED.fullmatch(unicodedata.normalize("NFKC", heading))
    return [(squeeze(heading), ""), *([(squeeze(parts[1]), squeeze(parts[2]))] if parts else [])]


class Heading(NamedTuple):
    column: Column
    position: int
    text: str
    unit: str


@dataclass(frozen=True)
class Header:
    """`index` counts the sheet's rows, and is -1 for a table that has no header."""

    sheet: Sheet
    index: int
    texts: list[str]
    headings: list[Heading]

    @property
    def names(self) -> set[str]:
        return {heading.column.name for heading in self.headings}

    def missing(self, columns: Sequence[Column]) -> list[Column]:
        return [column for column in columns if column.required and column.name not in self.names]

    def doubts(self, columns: Sequence[Column]) -> Iterator[str]:
        """Warnings of numbers above the header, and of headings that look like an absent column."""
        above = self.sheet.rows[: max(self.index, 0)]
        if numbers := [row.number for row in above if _is_numbers(row.cells)]:
            yield (
                f"the numbers in rows {numbers[0]} to {numbers[-1]} are left out, being above the "
                f"header in row {self.sheet.rows[self.index].number}."
            )
        absent = [column.name for column in columns if column.name not in self.names]
        taken = {heading.position for heading in self.headings}
        for position, text in enumerate(self.texts):
            key = squeeze(text)
            alike = [name for name in absent if len(name) > 3 and squeeze(name) in key]
            alike += difflib.get_close_matches(key, absent, cutoff=0.7)
            if alike and position not in taken:
                yield f"the column {text[:40]!r} is ignored. If it is `{alike[0]}`, name it so."


def find_header(sheets: Sequence[Sheet], columns: Sequence[Column], headerless: bool) -> Header:
    """The row, of any sheet, that names most of the columns."""

    def merit(header: Header) -> tuple[int, int]:
        return -len(header.missing(columns)), len(header.names)

    best = [max(_candidates(sheet, columns), key=merit) for sheet in sheets if sheet.rows]
    if not best:
        flaws = [sheet.flaw for sheet in sheets if sheet.flaw]
        raise InputError(flaws[0] if flaws else "is empty. Give a header and rows of numbers.")
    header = max(best, key=merit)
    if header.missing(columns):
        if headerless and (plain := _by_position(sheets, columns)):
            return plain
        raise _incomplete(header, columns)
    rivals = [repr(other.sheet.name) for other in best if not other.missing(columns)]
    if header.sheet.name and len(rivals) > 1:
        raise InputError(
            f"the sheets {', '.join(rivals)} each hold such a table. Choose one with `sheet`."
        )
    _refuse_doubles(header)
    _refuse_capital_milli(header)
    return header


def _candidates(sheet: Sheet, columns: Sequence[Column]) -> Iterator[Header]:
    """Each row alone, and under a row of groups, as in `Start` above `x`, `y` and `z`."""
    above: list[str] = []
    for index, row in enumerate(sheet.rows[:_MAX_TITLE_ROWS]):
        texts = [str(cell) for cell in row.cells[:MAX_COLUMNS]]
        if index and _is_numbers(texts):
            continue
        yield Header(sheet, index, texts, _headings(texts, columns))
        padded = above + [""] * (len(texts) - len(above))
        groups: Iterator[str] = accumulate(padded, lambda old, new: new or old)
        pairs = zip_longest(groups, texts, fillvalue="")
        joined = [_under(group, text, columns) for group, text in pairs]
        yield Header(sheet, index, joined, _headings(joined, columns))
        above = texts


def _under(group: str, text: str, columns: Sequence[Column]) -> str:
    joined = f"{group} {text}".strip()
    return joined if text and any(column.match(joined) for column in columns) else text


def _is_numbers(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return 2 * sum(parse_numeral(cell) is not None for cell in filled) > len(filled)


def _headings(texts: Sequence[str], columns: Sequence[Column]) -> list[Heading]:
    found = []
    for position, text in enumerate(texts):
        matches = [(match, column) for column in columns if (match := column.match(text))]
        if matches:
            (name, unit), column = max(matches, key=lambda pair: _fit(*pair))
            found.append((len(name) > 1, Heading(column, position, text, unit)))
    # A single letter gives way to a word for the same column.
    worded = {heading.column.name for is_word, heading in found if is_word}
    return [heading for is_word, heading in found if is_word or heading.column.name not in worded]


def _fit(match: tuple[str, str], column: Column) -> tuple[bool, int]:
    name, unit = match
    return not unit or (column.quantity is not None and unit in column.quantity.factors), len(name)


def _by_position(sheets: Sequence[Sheet], columns: Sequence[Column]) -> Header | None:
    """A table that begins with its numbers, one for each required column."""
    required = [column for column in columns if column.required]
    headings = [Heading(column, place, column.name, "") for place, column in enumerate(required)]
    for sheet in sheets:
        rows = (row.cells for row in sheet.rows if not str(row.cells[0]).startswith("#"))
        first = next(rows, [])
        numbers = [parse_numeral(cell) for cell in first if cell != ""]
        if len(numbers) == len(required) and all(numbers):
            return Header(sheet, -1, [column.name for column in required], headings)
    return None


def _incomplete(header: Header, columns: Sequence[Column]) -> InputError:
    if header.sheet.flaw:
        return InputError(header.sheet.flaw)
    missing = ", ".join(f"`{column.name}`" for column in header.missing(columns))
    seen = ", ".join(repr(text[:40]) for text in header.texts[:12] if text)
    return InputError(
        f"no column {missing} was found; row {header.sheet.rows[header.index].number} has {seen}. "
        f"Put a row of names above the numbers, from: {', '.join(c.name for c in columns)}."
    )


def _refuse_capital_milli(header: Header) -> None:
    """Case is otherwise ignored, but here it is a factor of 1e9."""
    for heading in header.headings:
        if heading.column.quantity is RESISTANCE and _MEGOHM.search(heading.text):
            raise InputError(
                f"row {header.sheet.rows[header.index].number}: {heading.text!r} may mean megohms "
                "or milliohms. Give the resistances in ohm, milliohm or kohm."
            )


def _refuse_doubles(header: Header) -> None:
    first: dict[str, Heading] = {}
    for heading in header.headings:
        if (other := first.setdefault(heading.column.name, heading)) is not heading:
            raise InputError(
                f"row {header.sheet.rows[header.index].number}: the columns {other.text!r} and "
                f"{heading.text!r} both mean `{heading.column.name}`. Rename or remove one."
            )
