"""The one reader of users' tables: CSV, TSV, plain columns and XLSX, as people save them.

Whatever the form, the result is the same; where a form has two meanings, the error says so.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from equipot.arrays import Floats
from equipot.errors import InputError, about
from equipot.files.headers import Column, Header, Heading, find_header
from equipot.files.numerals import DecimalMarks, Numeral, parse_numeral
from equipot.files.sheets import Cell, Row, read_sheets
from equipot.files.text import PathLike
from equipot.files.units import LENGTH, METRES, squeeze

__all__ = ["Column", "Table", "read_table"]

_LARGEST = 1e12
_SUMMARY = re.compile(r"(grand ?|sub-?)?(totals?|sum|summe|suma|average|mean)\b", re.IGNORECASE)
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?]$|#+$)")
_NAMED_UNIT = re.compile(r"\b(?:ft|feet|inches|mm|cm|(?:milli|centi)met(?:er|re)s)\b", re.I)


@dataclass(frozen=True)
class Table:
    """The columns that were found, by `Column.name`.

    `numbers` are in SI units, with NaN for the empty cells of columns that are not required.
    `rows` has each row's number as an editor shows it. `units` has the SI value of the unit of
    each column that states one.
    """

    rows: tuple[int, ...]
    numbers: dict[str, Floats]
    texts: dict[str, tuple[str, ...]]
    units: dict[str, float]
    warnings: tuple[str, ...]


def read_table(
    path: PathLike,
    columns: Sequence[Column],
    *,
    unit: str | None = None,
    sheet: str | None = None,
    headerless: bool = False,
) -> Table:
    """Read the wanted columns of a table and ignore the others.

    `unit`, a key of METRES, is that of lengths which state none; otherwise numbers are SI.
    With `headerless`, a file of nothing but numbers is taken as the required columns in order.
    """
    with about(path):
        header = find_header(read_sheets(path, sheet), columns, headerless)
        if header.sheet.flaw:
            raise InputError(header.sheet.flaw)
        headings, rows = _take_units_row(header)
        warnings = list(header.doubts(columns))
        rows = list(_data_rows(header, rows, warnings))
        if not rows:
            raise InputError("has a header but no rows of numbers. Add them below it.")
        numbers, units = _read_numbers(headings, rows, header.sheet.separator, unit)
        texts = {h.column.name: _read_texts(h, rows) for h in headings if not h.column.quantity}
    if unit is None and any(h.column.quantity is LENGTH and not h.unit for h in headings):
        warnings += _units_in_titles(header)
    foreign = [text for column in texts.values() for text in column if not text.isascii()]
    if header.sheet.encoding_guessed and foreign:
        warnings.append(
            f"is not UTF-8, so its code page was guessed. If {foreign[0]!r} looks wrong, "
            "save the file as UTF-8."
        )
    row_numbers = tuple(row.number for row in rows)
    return Table(row_numbers, numbers, texts, units, tuple(f"{path}: {w}" for w in warnings))


def _at(row: Row, heading: Heading) -> Cell:
    return row.cells[heading.position] if heading.position < len(row.cells) else ""


def _refusal(row: Row, heading: Heading, problem: str) -> InputError:
    return InputError(f"row {row.number}, column {heading.text!r}: {problem}")


def _take_units_row(header: Header) -> tuple[list[Heading], list[Row]]:
    """The headings, completed by a row of units below them if there is one, and the other rows."""
    rows = header.sheet.rows[header.index + 1 :]
    if not rows or any(parse_numeral(cell) for cell in rows[0].cells):
        return header.headings, rows
    headings, is_units = [], False
    for heading in header.headings:
        cell, quantity = str(_at(rows[0], heading)), heading.column.quantity
        # The row may repeat the names or give their symbols, as in `a (m)`.
        named = heading.column.match(cell)
        unit = named[1] if named else squeeze(f"({cell.strip('()[]')})")
        if quantity and (named or unit in quantity.factors):
            is_units = True
            factors = {quantity.factors.get(stated) for stated in (unit, heading.unit) if stated}
            if len(factors) > 1:
                raise _refusal(rows[0], heading, f"{cell!r} is another unit. Keep one of the two.")
        headings.append(heading._replace(unit=heading.unit or unit))
    return (headings, rows[1:]) if is_units else (header.headings, rows)


def _data_rows(header: Header, rows: list[Row], warnings: list[str]) -> Iterator[Row]:
    """Leave out comments, notes, repeated headers and closing totals."""
    numeric = [heading for heading in header.headings if heading.column.quantity]
    end = len(rows)
    while end and (_is_summary(rows[end - 1]) or _is_note(rows[end - 1], numeric)):
        end -= 1
    skipped = []
    for index, row in enumerate(rows):
        first = str(row.cells[0])
        is_serial = re.fullmatch(r"# ?\d+", first) and all(h.position for h in numeric)
        if _COMMENT.match(first) and not is_serial:
            if any(parse_numeral(_at(row, heading)) for heading in numeric):
                skipped.append(row)
        elif index >= end or _is_note(row, numeric) or row.cells == header.texts:
            skipped.append(row)
        elif any(re.search(r"[^-:=]", str(cell)) for cell in row.cells):  # not a ruled line
            _check_width(header, row)
            yield row
    if skipped:
        shown = [f"{row.number} ({_opening(row)[:30]!r})" for row in skipped[:5]]
        more = f" and {len(skipped) - 5} more" if len(skipped) > 5 else ""
        warnings.append(f"left out as a note or a total: row {', '.join(shown)}{more}.")


def _opening(row: Row) -> str:
    return next(str(cell) for cell in row.cells if cell != "")


def _is_summary(row: Row) -> bool:
    return _SUMMARY.fullmatch(_opening(row).rstrip(": ")) is not None


def _is_note(row: Row, numeric: Sequence[Heading]) -> bool:
    """Words with no number where numbers belong; a row with a mistyped number is not a note."""
    filled = [cell for heading in numeric if (cell := _at(row, heading)) != ""]
    return len(filled) < 2 and all(re.match(r"\W*[^\W\d]{3}", str(cell)) for cell in filled)


def _check_width(header: Header, row: Row) -> None:
    """Refuse a row whose cells have slipped from under their headings."""
    separator, width = header.sheet.separator, len(header.texts)
    named = max(place for place, text in enumerate(header.texts) if text) + 1
    spills = len(row.cells) > width and any(cell != "" for cell in row.cells[named:])
    if (spills and separator) or (separator == " " and len(row.cells) < width):
        remedy = (
            "If it has decimal commas, write points or separate the columns with semicolons"
            if separator == ","
            else "Give each column one heading and one value"
        )
        raise InputError(
            f"row {row.number} has {len(row.cells)} cells, but the table has {named} columns. "
            f"{remedy}."
        )


def _read_texts(heading: Heading, rows: Sequence[Row]) -> tuple[str, ...]:
    cells = [_at(row, heading) for row in rows]
    for row, cell in zip(rows, cells, strict=True):
        if cell == "" and heading.column.required:
            raise _refusal(row, heading, "the cell is empty. Fill it in.")
    return tuple(f"{cell:.15g}" if isinstance(cell, float) else cell for cell in cells)


def _read_numbers(
    headings: Sequence[Heading], rows: Sequence[Row], separator: str, length_unit: str | None
) -> tuple[dict[str, Floats], dict[str, float]]:
    numerals = {h: [_numeral(row, h) for row in rows] for h in _with_quantities(headings)}
    marks = DecimalMarks([n for column in numerals.values() for n in column if n], separator)
    numbers, units = {}, {}
    for heading, column in numerals.items():
        name = heading.column.name
        default = METRES[length_unit or "m"] if heading.column.quantity is LENGTH else 1.0
        throughout = all(n.is_ambiguous or 0 in n.values.values() for n in column if n)
        factors = _factors(heading, rows, column, default)
        numbers[name] = np.full(len(rows), np.nan)
        for index, (row, numeral) in enumerate(zip(rows, column, strict=True)):
            if numeral:
                value = marks.value(numeral, throughout)
                numbers[name][index] = _checked(row, heading, value) * factors[index]
                if heading.unit or numeral.unit:
                    units[name] = factors[index]
    return numbers, units


def _with_quantities(headings: Sequence[Heading]) -> Iterator[Heading]:
    for heading in headings:
        if quantity := heading.column.quantity:
            if heading.unit and heading.unit not in quantity.factors:
                raise InputError(
                    f"column {heading.text!r}: {heading.unit!r} is not a known unit of "
                    f"`{heading.column.name}`. Use one of: {quantity.examples}."
                )
            yield heading


def _numeral(row: Row, heading: Heading) -> Numeral | None:
    cell, quantity = _at(row, heading), heading.column.quantity
    if cell in ("", "-", "–", "—") and not heading.column.required:
        return None
    if cell == "":
        raise _refusal(row, heading, "the cell is empty. Write a number, or remove the row.")
    if str(cell).startswith("="):
        raise _refusal(
            row, heading, f"{cell!r:.40} was never calculated. Save the file from a spreadsheet."
        )
    numeral = parse_numeral(cell)
    if not numeral or (numeral.unit and quantity and squeeze(numeral.unit) not in quantity.factors):
        raise _refusal(
            row, heading, f"{cell!r:.40} is not a finite number. Write one such as -12.5."
        )
    return numeral


def _factors(
    heading: Heading, rows: Sequence[Row], column: Sequence[Numeral | None], default: float
) -> list[float]:
    """The SI value of the unit of each cell."""
    known = heading.column.quantity.factors if heading.column.quantity else {}
    general = known.get(heading.unit, default)
    factors = [known[squeeze(n.unit)] if n and n.unit else general for n in column]
    if heading.unit or any(numeral and not numeral.unit for numeral in column):
        for row, factor in zip(rows, factors, strict=True):
            if factor != general:
                raise _refusal(
                    row,
                    heading,
                    f"{_at(row, heading)!r} is not in the unit of the rest of the column. "
                    "State one unit in the heading, or a unit in every cell.",
                )
    return factors


def _checked(row: Row, heading: Heading, value: float | None) -> float:
    cell = _at(row, heading)
    if value is None:
        digits = re.sub(r"[.,]", "", str(cell))
        decimal = re.sub(r"[.,]\d{3}", r"\g<0>0", str(cell))
        raise _refusal(
            row,
            heading,
            f"{cell!r} is ambiguous: its mark may be a decimal or a thousands separator. "
            f"Write {decimal} or {digits}.",
        )
    if abs(value) > _LARGEST:
        raise _refusal(row, heading, f"{cell!r} is too large. Give at most {_LARGEST:g}.")
    return value


def _units_in_titles(header: Header) -> Iterator[str]:
    for row in header.sheet.rows[: max(header.index, 0)]:
        if named := _NAMED_UNIT.search(" ".join(map(str, row.cells))):
            yield (
                f"row {row.number} mentions {named[0]!r}, but lengths that state no unit are read "
                "as metres. If they are not, put the unit in each heading."
            )
            return
