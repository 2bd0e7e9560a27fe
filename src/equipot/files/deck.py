"""Read Fortran list-directed records as people keep them, and never misread one silently.

Fortran drops whatever follows a record's last value. Here words there are a remark, but a
further number is an error: it is how a decimal comma or a missing line shows itself.
"""

import math
import re
from collections.abc import Sequence
from itertools import takewhile

from equipot.errors import InputError

# Fortran lets the exponent's letter be D or Q, or be left out before a sign.
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[EDQ]([+-]?\d+)|([+-]\d+))?", re.I | re.A)
_REPEAT = re.compile(r"(\d{1,9})\*(.+)", re.A)
_REMARK = re.compile(r"[!#].*|/(?!\d).*")
_TIGHT_COMMA = re.compile(r"(?<![\d.,])\d+,\d+(?![\d.,])")


def fortran_number(token: str) -> float | None:
    """The value of a number in any of Fortran's spellings; None if the text is not one."""
    match = _NUMBER.fullmatch(token.replace("\u2212", "-"))
    return float(f"{match[1]}e{match[2] or match[3] or 0}") if match else None


class DeckReader:
    """Hands out the records of a deck in turn. Each starts on a new line and may wrap."""

    def __init__(self, text: str) -> None:
        lines = enumerate((_REMARK.sub("", line).strip() for line in text.split("\n")), start=1)
        self._lines = [(number, line) for number, line in lines if line]
        self._next = 0
        self._started = False

    def record(self, names: Sequence[str]) -> list[float]:
        """One value for each name; the names go into error messages."""
        self._skip_titles(len(names))
        self._started = True
        first = self._next
        values: list[float] = []
        while len(values) < len(names):
            if self._next == len(self._lines):
                raise self._error(
                    f"the deck ends before {names[len(values)]}: the record `{_listed(names)}` "
                    f"has {len(values)} of its {len(names)} values. Add the rest."
                )
            self._read_line(names, values, first)
        return values

    def has_more(self) -> bool:
        """Whether a line of nothing but numbers is still unread."""
        return self._unread_numbers() is not None

    def finish(self) -> None:
        """Refuse numbers after the last record; closing remarks are fine."""
        if (number := self._unread_numbers()) is not None:
            raise self._error(
                f"line {number}: more numbers follow the last record. "
                "Keep one deck to a file, or start a remark with `!`."
            )

    def _unread_numbers(self) -> int | None:
        for number, line in self._lines[self._next :]:
            tokens = [token for token in _tokens(line) if token]
            if tokens and all(_is_value(token) for token in tokens):
                return number
        return None

    def _read_line(self, names: Sequence[str], values: list[float], first: int) -> None:
        number, line = self._lines[self._next]
        self._next += 1
        # A wrapped record may be broken before a comma as well as after one.
        for token in _tokens(line.removeprefix(",") if values else line):
            count, value = _repeated(token)
            if len(values) == len(names) and value is None and not _is_decimals(token, line):
                if token:
                    return
                continue
            if len(values) + count > len(names):
                start = self._lines[first][0]
                begun = "" if start == number else f", begun on line {start},"
                comma = " or a decimal comma" if re.search(r"\d,\d", line) else ""
                raise self._error(
                    f"line {number}: the record `{_listed(names)}`{begun} takes {len(names)} "
                    f"values, and {token[:40]!r} is one too many. Check for an extra or a missing "
                    f"value{comma}, or start a remark with `!`."
                )
            if value is None or not math.isfinite(value):
                problem = f"{token[:40]!r}, not a finite number" if token else "left empty"
                raise self._error(
                    f"line {number}: {names[len(values)]} is {problem}. Write a number there."
                )
            values += [value] * count

    def _skip_titles(self, wanted: int) -> None:
        while self._next < len(self._lines):
            tokens = _tokens(self._lines[self._next][1])
            numeric = [_is_value(token) for token in tokens]
            if any(numeric) and (self._started or not self._is_title(tokens, numeric, wanted)):
                return
            self._next += 1

    def _is_title(self, tokens: list[str], numeric: list[bool], wanted: int) -> bool:
        """Tell a title with numbers in it from a first record with a mistyped value."""
        leading = numeric.index(False) if False in numeric else len(numeric)
        below = [line for _, line in self._lines[self._next + 1 : self._next + 2]]
        if leading < min(wanted, len(tokens)) and below and _leading_values(below[0]) == wanted:
            return True
        if not numeric[0]:
            return sum(numeric) < wanted - 1 or len(tokens) > 2 * sum(numeric)
        return leading <= 2 and 2 * sum(numeric) <= len(tokens)

    def _error(self, message: str) -> InputError:
        for number, line in self._lines:
            numbers_only = " ".join(word for word in line.split() if not word[0].isalpha())
            comma = _TIGHT_COMMA.search(numbers_only)
            if comma and re.search(r"[\s;]", numbers_only):
                return InputError(
                    f"{message} Likely cause: {comma[0]!r} on line {number} has a decimal comma, "
                    "which Fortran reads as two values. Write decimal points."
                )
        return InputError(message)


def _listed(names: Sequence[str]) -> str:
    return " ".join(names if len(names) <= 30 else [names[0], "...", names[-1]])


def _tokens(line: str) -> list[str]:
    """The fields of a line; an empty one stands for a value left out between two commas."""
    return re.split(r"\s*[,;]\s*|\s+", line.rstrip(",; \t").strip())


def _repeated(token: str) -> tuple[int, float | None]:
    repeat = _REPEAT.fullmatch(token)
    if repeat and int(repeat[1]) > 0:
        return int(repeat[1]), fortran_number(repeat[2])
    return 1, fortran_number(token)


def _is_value(token: str) -> bool:
    return _repeated(token)[1] is not None


def _leading_values(line: str) -> int:
    return sum(_repeated(token)[0] for token in takewhile(_is_value, _tokens(line)))


def _is_decimals(token: str, line: str) -> bool:
    """Whether what looks like a remark is the end of a number, as the `6cm` of `2,6cm` is."""
    return bool(re.search(rf"(?<![\d.])\d+,(?=\d){re.escape(token)}", line)) if token else False
