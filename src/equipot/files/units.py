"""Units as people spell them in the headers and cells of tables."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass

METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "km": 1000.0, "in": 0.0254, "ft": 0.3048}

_LENGTH_WORDS = {
    "m": "meter meters metre metres metro metros",
    "cm": "centimeter centimeters centimetre centimetres",
    "mm": "millimeter millimeters millimetre millimetres",
    "km": "kilometer kilometers kilometre kilometres",
    "in": "inch inches",
    "ft": "foot feet",
}
_SYMBOLS = str.maketrans({"ω": "ohm", "ρ": "rho", "ø": "diameter", "⌀": "diameter"})
# A code page that lacks the omega saves it as a question mark or an O.
_LOST_OMEGA = re.compile(r"(?<=[(\[])([km]?)[?o](?=\W*(?:c?m|ft)?[)\]])")


def squeeze(text: str) -> str:
    """Only the letters and digits of a name, in lower case, without accents: `Ω·m` is `ohmm`."""
    plain = unicodedata.normalize("NFKD", text).casefold().translate(_SYMBOLS)
    return "".join(filter(str.isalnum, _LOST_OMEGA.sub(r"\1ohm", plain)))


@dataclass(frozen=True, eq=False)
class Quantity:
    """What a column measures: the SI value of each spelling of a unit, after `squeeze`."""

    factors: Mapping[str, float]
    examples: str


_LENGTHS = METRES | {
    word: METRES[unit] for unit, words in _LENGTH_WORDS.items() for word in words.split()
}
_OHMS = {
    prefix + ohm: factor
    for prefix, factor in {"": 1.0, "k": 1e3, "kilo": 1e3, "m": 1e-3, "milli": 1e-3}.items()
    for ohm in ("ohm", "ohms")
}

LENGTH = Quantity(_LENGTHS, ", ".join(METRES))
RESISTANCE = Quantity(_OHMS, "ohm, milliohm, kohm")
RESISTIVITY = Quantity(
    {ohm + unit: _OHMS[ohm] * _LENGTHS[unit] for ohm in _OHMS for unit in _LENGTHS},
    "ohm m, ohm cm, ohm ft, kohm m",
)
