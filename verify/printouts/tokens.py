"""Cut a line into what may be numbers, in the styles of any compiler."""

import re
from typing import NamedTuple

_NUMBER = re.compile(
    r"[+-]?(?=\.?\d)(\d*)(?:(\.)(\d*))?(?:[EDQ]([+-]?\d{1,4})|([+-]\d{3}))?",
    re.ASCII | re.IGNORECASE,
)
_NOT_FINITE = re.compile(
    r"([+-]?)(?:(nan)(?:q|\(\w*\))?|inf(?:inity)?|1\.#(?:inf|(ind|qnan))0*)", re.I
)
_POINTED = r"[+-]?(?:\d+\.\d*|\.\d+)(?:[EeDd][+-]?\d+)?"
# A sign or a comma between two whole numerals parts them beyond doubt.
_ABUTTING = re.compile(rf"{_POINTED}(?:(?:,|(?=[+-])){_POINTED})+,?|{_POINTED},")
_PIECE = re.compile(r"(?:- (?=[.,]?\d))?[^\s;|=:\"]+")
_BLANK_FOR_PLUS = re.compile(r"(?<=\d[ED]) (?=\d\d\b)")
_PAGE_NUMBER = re.compile(r"[01]?\s*[-\[(]?\s*\d{1,4}\s*[-\]).]?")
LOOKALIKES = str.maketrans("OoQlIi!ZzSsGbBg", "000111122556689")
_LONGEST = 400  # 1e308 in fixed notation fits


class Numeral(NamedTuple):
    """A well-formed number."""

    value: float
    digits: str = ""  # from the first that is not zero
    last_place: int = 0  # the power of ten of the last digit
    decimals: int = 0
    has_point: bool = True


class Token(NamedTuple):
    line: int
    text: str  # as it stands in the file
    spelling: str  # with a decimal point where the file's custom is a comma
    numeral: Numeral | None
    dispensable: bool = False  # may be a page number, carriage control, a word or a speck


def parse(text: str) -> Numeral | None:
    if len(text) > _LONGEST:
        return None
    if match := _NUMBER.fullmatch(text):
        whole, point, fraction, exponent, bare_exponent = match.groups("")
        if bare_exponent and not point:
            return None
        power = int(exponent or bare_exponent or 0)
        value = float(f"{'-' * (text[0] == '-')}0{whole}.{fraction}e{power}")
        digits = (whole + fraction).lstrip("0")
        return Numeral(value, digits, power - len(fraction), len(fraction), bool(point))
    if match := _NOT_FINITE.fullmatch(text):
        return Numeral(float("nan" if match[2] or match[3] else f"{match[1]}inf"))
    return None


def uses_decimal_comma(text: str) -> bool:
    return len(re.findall(r"\d,\d", text)) > len(re.findall(r"\.\d", text))


def tokens_of(line: int, text: str, decimal_comma: bool, after_label: bool = False) -> list[Token]:
    """The tokens of a line, or of what follows a label; none if it is prose, titles or a rule."""
    if not after_label and _PAGE_NUMBER.fullmatch(text.strip()):
        number = text.strip(" \t-[]()").split()[-1]
        return [Token(line, number, number, parse(number), dispensable=True)]
    tokens = []
    for piece in _PIECE.findall(_BLANK_FOR_PLUS.sub("+", text)):
        spelling = piece.translate({44: ".", 46: ","}) if decimal_comma else piece
        if numeral := parse(spelling):
            tokens.append(Token(line, piece, spelling, numeral))
        elif len(piece) <= _LONGEST and _ABUTTING.fullmatch(spelling):
            tokens += [Token(line, p, p, parse(p)) for p in re.findall(_POINTED, spelling)]
        else:
            tokens.append(Token(line, piece, spelling, None, not _is_number_like(spelling)))
    if after_label:
        return tokens
    if _is_prose(tokens):
        return []
    if re.match(r"[01]\s", text) or (len(tokens) == 1 and not tokens[0].text.strip("*")):
        tokens[0] = tokens[0]._replace(dispensable=True)
    return tokens


def _is_number_like(text: str) -> bool:
    if len(text) > 2 and not text.strip("*"):
        return True
    if "." in text and len(text) > 3 and parse(text.translate(LOOKALIKES)):
        return True
    return sum(map(str.isdigit, text)) > sum(map(str.isalpha, text))


def _is_prose(tokens: list[Token]) -> bool:
    numbers = [token for token in tokens if not token.dispensable]
    words = sum(
        token.dispensable and bool(re.search(r"[^\W\d]{2}", token.text)) for token in tokens
    )
    if words and not any(re.search(r"\.\d\d", token.spelling) for token in numbers):
        return True
    return not numbers or words > len(numbers)
