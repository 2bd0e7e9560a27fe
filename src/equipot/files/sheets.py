"""The cells of a CSV file or a workbook, before anything is known of what they mean."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from equipot.errors import InputError, unknown
from equipot.files.text import PathLike, decode, marked_encoding, read_bytes, tidy

Cell = str | float

MAX_ROWS = 100_000
MAX_COLUMNS = 256
_MAX_UNPACKED_BYTES = 100 * 2**20
_SEPARATORS = "\t;,| "
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
# Between spaces, a unit in brackets stays with the name before it.
_WORD = re.compile(r'"([^"]*)"|(\S+(?: +[(\[][^()\[\]]*[)\]])?)')


class Row(NamedTuple):
    number: int
    cells: list[Cell]


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty, of a worksheet or of a text split at one `separator`.

    `flaw` is an error, should this prove to be the right way to split the text.
    """

    rows: list[Row]
    name: str = ""
    separator: str = ""
    flaw: str = ""
    encoding_guessed: bool = False


def read_sheets(path: PathLike, name: str | None = None) -> list[Sheet]:
    """The visible worksheets, or the one named; for text, one sheet for each likely separator."""
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return _read_workbook(data, name)
    if data.startswith(_OLD_WORKBOOK):
        raise InputError("is an old .xls or a locked workbook. Save it as plain .xlsx or .csv.")
    if name is not None:
        raise InputError(f"is text, so it has no sheet {name!r}. Leave `sheet` out.")
    text = decode(path, data.replace(b"\0", b"") if _is_padded(data) else data)
    lines = text.split("\n")
    _check_size(len(lines))
    declared = re.match(r'"?sep=(.)', lines[0], re.IGNORECASE)
    separators = declared[1] if declared else [mark for mark in _SEPARATORS if mark in text]
    lines = ["" if line.startswith("```") else line for line in lines]
    lines[0] = "" if declared else lines[0]
    guessed = marked_encoding(data) is None
    return [_split(lines, separator, guessed) for separator in separators or ","]


def _is_padded(data: bytes) -> bool:
    """Whether zero bytes only fill out fields, as fixed-width exports leave them."""
    return marked_encoding(data) == "utf-8" and not re.search(rb"\0[^\0\t\r\n,;|\"]", data)


def _check_size(rows: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"has more than {MAX_ROWS:,} rows. Check that it is the right file.")


def _split(lines: list[str], separator: str, guessed: bool) -> Sheet:
    rows: list[Row] = []
    flaw = ""
    try:
        rows += _filled(_words(lines) if separator == " " else _records(lines, separator))
    except InputError as error:
        flaw = str(error)
    return Sheet(rows, separator=separator, flaw=flaw, encoding_guessed=guessed)


def _words(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines, start=1):
        words = _WORD.findall(re.sub(r"^\s*#\s+", "#", line))
        yield number, [quoted or bare for quoted, bare in words]


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    # The line added at the end is swallowed if a quote is never closed.
    ended = [f"{line}\n" for line in (*lines, "")]
    reader = csv.reader(ended, delimiter=separator, skipinitialspace=True)
    first = 1
    try:
        for cells in reader:
            inside = [line for cell in cells for line in cell.split("\n")[1:]]
            holds_row = any(line.count(separator) >= max(len(cells) - 1, 1) for line in inside)
            if holds_row or (inside and reader.line_num == len(ended)):
                raise InputError(f'row {first}: a quote (") is left open. Close or remove it.')
            yield first, cells
            first = reader.line_num + 1
    except csv.Error:
        raise InputError(f'row {first}: a cell has no end. Look for a stray quote (").') from None


def _filled(records: Iterable[tuple[int, Iterable[object]]]) -> Iterator[Row]:
    for number, values in records:
        cells = [_cell(value) for value in values]
        if any(cell != "" for cell in cells):
            yield Row(number, cells)


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else tidy(str(value))


def _read_workbook(data: bytes, name: str | None) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise InputError("is too large a workbook. Copy the table to one of its own.")
        with warnings.catch_warnings(action="ignore"):  # about styles and other decoration
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            return [
                Sheet(list(_filled(_worksheet_rows(values[title], formulas[title]))), title)
                for title in _chosen_titles(values.worksheets, name)
            ]
    except InputError:
        raise
    except Exception as error:  # a damaged archive fails in many ways, in three libraries
        raise InputError(
            f"is not a readable .xlsx workbook ({error!s:.80}). Save it again as .xlsx or .csv."
        ) from None


def _chosen_titles(worksheets: list[Any], name: str | None) -> list[str]:
    if name is None:
        return [sheet.title for sheet in worksheets if sheet.sheet_state == "visible"]
    titles = [sheet.title for sheet in worksheets]
    if named := [title for title in titles if title.casefold() == name.casefold()]:
        return named
    raise unknown("sheet", name, titles)


def _worksheet_rows(values: Any, formulas: Any) -> Iterator[tuple[int, list[object]]]:
    """A formula that was never calculated stands as its text, so that it is not taken as empty."""
    for worksheet in (values, formulas):
        worksheet.reset_dimensions()  # some writers state too small a size
    filled = 0
    for number, (results, typed) in enumerate(zip(values.rows, formulas.rows, strict=True), 1):
        row = [
            entry.value if result.value is None and result.data_type == "n" else result.value
            for result, entry in zip(results[:MAX_COLUMNS], typed, strict=False)
        ]
        filled += any(value is not None for value in row)
        _check_size(filled)
        yield number, row
