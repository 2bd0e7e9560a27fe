"""Divide a printout at its headings, however they were spaced or scanned."""

import difflib
import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from equipot.verify.printout_layout import Section
from equipot.verify.printouts.tokens import Token, tokens_of, uses_decimal_comma

_FULL_WIDTH = {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}
_PLAIN = str.maketrans(_FULL_WIDTH | dict.fromkeys("−–—‐‑", "-") | {"\f": " ", "\u200b": ""})
_COLOUR_CODE = re.compile(r"\x1b\[[\d;]*m")
_ASIDE = re.compile(r"\((?=[^()]*[A-Za-z])[^()]{1,30}\)")
_DIGITS_AS_LETTERS = str.maketrans("0158", "OISB")
_SHORTEST_FUZZY_LABEL = 9
_LIKENESS = 0.8


@dataclass
class Passage:
    """What stands between a heading and the next. Before the first there is no section."""

    section: Section | None
    line: int
    tokens: list[Token] = field(default_factory=list)


def passages(text: str, sections: Sequence[Section]) -> list[Passage]:
    labels = _Labels(sections)
    text = _COLOUR_CODE.sub("", text).translate(_PLAIN)
    decimal_comma = uses_decimal_comma(text)
    found = [Passage(None if sections[0].labels else sections[0], 1)]
    value_is_due = False
    for number, line in enumerate(text.split("\n"), 1):
        for label, rest in labels.split(line):
            if label:
                section = labels.section(label, after=found[-1].section)
                if section is not found[-1].section or (section.is_scalar and found[-1].tokens):
                    found.append(Passage(section, number))
                value_is_due = section.is_scalar or "=" in rest
            tokens = tokens_of(number, rest, decimal_comma, after_label=bool(label))
            if tokens and value_is_due:
                # A lone number below `LABEL=` is its value, not a page number.
                if len(tokens) == 1 and tokens[0].numeral:
                    tokens[0] = tokens[0]._replace(dispensable=False)
                value_is_due = False
            found[-1].tokens += tokens
    return found


class _Labels:
    def __init__(self, sections: Sequence[Section]) -> None:
        self._sections = list(sections)
        self._owners: dict[str, list[Section]] = {}
        patterns = {}
        for section in sections:
            for label in section.labels:
                words = re.findall(r"[A-Z0-9]+", _ASIDE.sub(" ", label))
                self._owners.setdefault("".join(words), []).append(section)
                patterns["".join(words)] = r"[\W_]{0,40}".join(words)
        longest_first = "|".join(patterns[key] for key in sorted(patterns, key=len, reverse=True))
        self._exact = re.compile(
            rf"(?<![A-Z])(?:{longest_first})(?![A-Z])\.?(?=\s|=|:|$|[-\d*])", re.I
        )
        self._long = [
            key for key in patterns if len(key) >= _SHORTEST_FUZZY_LABEL and key.isalpha()
        ]

    def split(self, line: str) -> Iterator[tuple[str, str]]:
        """Each label of a line with the text after it. Text before the first has the label ''."""
        if not self._owners or not re.search(r"[A-Za-z]{2}", line):
            yield "", line
            return
        line = _ASIDE.sub(" ", _without_accents(line))
        matches = list(self._exact.finditer(line))
        ends = [match.start() for match in matches[1:]] + [len(line)]
        rests = [line[match.end() : end] for match, end in zip(matches, ends, strict=False)]
        # Words straight after a label make it part of a longer heading, or of a sentence.
        if matches and not re.match(r"\s+(?!NAN|INF)[A-Z]{2}", rests[0], re.I):
            yield "", line[: matches[0].start()]
            yield from zip((_squeezed(match[0]) for match in matches), rests, strict=True)
        else:
            yield self._nearest(line)

    def section(self, label: str, after: Section | None) -> Section:
        """Of the sections that share a label, the next in the order of the report."""
        start = self._sections.index(after) if after else 0
        owners = self._owners[label]
        return next((owner for owner in owners if owner in self._sections[start:]), owners[0])

    def _nearest(self, line: str) -> tuple[str, str]:
        end = re.search(r"=|\s[-\d.,\s]*$|$", line[:200])
        cut = end.start() if end else 0
        heading = _squeezed(line[:cut].lstrip("01+ ")).translate(_DIGITS_AS_LETTERS)
        nearest = difflib.get_close_matches(heading, self._long, n=1, cutoff=_LIKENESS)
        return (nearest[0], line[cut:]) if nearest else ("", line)


def _squeezed(text: str) -> str:
    return re.sub(r"[^A-Z0-9]", "", text.upper())


def _without_accents(text: str) -> str:
    letters = unicodedata.normalize("NFD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
