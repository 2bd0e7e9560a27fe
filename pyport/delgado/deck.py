"""The two-record deck of the 1991 programs."""

from dataclasses import dataclass

from equipot.errors import about
from equipot.files import settings
from equipot.files.deck import DeckReader
from equipot.files.text import PathLike, read_text

# The 1991 name of each value, in the order of the deck.
RECORDS = (
    {
        "R": "radius",
        "T": "thickness",
        "D": "gap",
        "A": "nominal_ring_radius",
        "DR": "row_step",
        "DZ": "ring_depth",
        "ANN": "first_step",
        "EPS": "pivot_tolerance",
        "U": "potential",
    },
    {"N": "right_sides", "L": "charges_wanted", "ND": "arc_steps", "DH": "slot_spacing"},
)
FIELDS = RECORDS[0] | RECORDS[1]
_WHOLE = ("N", "L", "ND")


@dataclass(frozen=True)
class Deck:
    """A plate electrode over the earthed plane, and how to fill it with rings. Lengths in cm."""

    radius: float  # R
    thickness: float  # T
    gap: float  # D, from the plane to the lowest point
    nominal_ring_radius: float  # A, reduced before use
    row_step: float  # DR, between the rows that follow the rim arc
    ring_depth: float  # DZ, below the surface
    first_step: float  # ANN, the arc step at which the first row lies
    pivot_tolerance: float  # EPS
    potential: float  # U
    right_sides: int  # N
    charges_wanted: int  # L; the last row is completed, so there may be more
    arc_steps: int  # ND, in the whole rim arc
    slot_spacing: float  # DH, wanted along a row

    def __post_init__(self) -> None:
        for name, field in FIELDS.items():
            convert = settings.whole if name in _WHOLE else settings.real
            object.__setattr__(self, field, convert(name, getattr(self, field)))


def read_deck(path: PathLike) -> Deck:
    """Read `R T D A DR DZ ANN EPS U`, then `N L ND DH`."""
    with about(path):
        reader = DeckReader(read_text(path))
        values = [value for record in RECORDS for value in reader.record(list(record))]
        reader.finish()
        return Deck(*values)  # type: ignore[arg-type]  # Deck makes N, L and ND whole


def deck_text(deck: Deck) -> str:
    """The deck as the executables read it, to the last bit."""
    lines = (" ".join(repr(getattr(deck, f)) for f in record.values()) for record in RECORDS)
    return "\n".join(lines) + "\n"
