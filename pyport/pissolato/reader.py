"""Read and write the two forms of input: the original's full deck, and the short TOML."""

import re
from collections.abc import Iterator
from dataclasses import MISSING, asdict, astuple, fields
from itertools import pairwise
from pathlib import Path
from typing import Any

from equipot.errors import InputError, about
from equipot.files.deck import DeckReader
from equipot.files.settings import check_keys, to_toml
from equipot.files.text import PathLike, parse_toml, read_text
from equipot.pyport.arguments import whole_between
from equipot.pyport.pissolato import checks
from equipot.pyport.pissolato.arrangement import Arrangement, Inputs
from equipot.pyport.pissolato.deck import (
    CHARGE_COLUMNS,
    MAX_PROBES,
    MAX_SETS,
    MEDIA,
    REALS,
    Corona,
    Deck,
    Probe,
    Rows,
)

HEADER = (
    *("NTC", "NCD", "NCA", "NCE", "NPCLD", "NPCE", "NPCT", "FII", "ITMAX", "TOLER", "EPSR", "NP"),
    *("LINI", "DE", "VARD", "NCEE", "NCEB", "NPCEE", "NPCEB", "VARB", "VARE", "ZDC", "RDC"),
)
KEYS = tuple(field.name for field in fields(Arrangement))
_REQUIRED = tuple(field.name for field in fields(Arrangement) if field.default is MISSING)
_ANGLES_GIVEN = 2
_TOML_LINE = re.compile(rf"^[ \t]*(?:{'|'.join(KEYS)})[ \t]*=", re.MULTILINE)
_ADDITION = re.compile(r"[ \t]*\*(PROBE|CORONA)\b", re.IGNORECASE)


def read(path: PathLike) -> Inputs:
    """An `Arrangement` from a TOML file, or a `Deck` from any other."""
    text = read_text(path)
    with about(path):
        if Path(path).suffix.lower() != ".toml" and not _TOML_LINE.search(text):
            return parse_deck(text)
        settings = parse_toml(text)
        check_keys(settings, KEYS, _REQUIRED)
        return Arrangement(**settings)


def parse_deck(text: str) -> Deck:
    lines = text.split("\n")
    reader = DeckReader("\n".join("" if _ADDITION.match(line) else line for line in lines))
    first = dict(zip(HEADER, reader.record(HEADER), strict=True))
    with about("first record"):
        charge_count, point_count = _counts(first)
        endless_lines = whole_between("LINI", first["LINI"], 0, 1) == 1

    angle_count = charge_count - point_count if first["NP"] == _ANGLES_GIVEN else 0
    charges = _records(reader, "charge", charge_count, ("NC", *CHARGE_COLUMNS))
    try:
        points = _points(reader, point_count, angle_count)
    except InputError as error:
        raise InputError(f"{error}{_numbering_hint(charges)}") from None

    numbers = REALS | {"NCEE": "sphere_charges", "NPCEE": "sphere_points", "ITMAX": "max_sets"}
    settings: dict[str, Any] = {field: first[name] for name, field in numbers.items()}
    return Deck(
        charges=tuple(record[1:] for record in charges),
        endless_lines=endless_lines,
        **points,
        **settings,
        **_additions(lines),
    )


def header(deck: Deck) -> dict[str, float]:
    """The first record of a deck, by name."""
    values = {
        **dict.fromkeys(("NCD", "NCA", "NPCLD"), deck.interface_points),
        **dict.fromkeys(("NCE", "NPCE", "NCEB", "NPCEB"), deck.electrode_points),
        **{name: getattr(deck, field) for name, field in REALS.items()},
        "NTC": len(deck.charges),
        "NPCT": len(deck.contour),
        "ITMAX": deck.max_sets,
        "NP": 1 if deck.normal_angles is None else _ANGLES_GIVEN,
        "LINI": int(deck.endless_lines),
        "NCEE": deck.sphere_charges,
        "NPCEE": deck.sphere_points,
    }
    return {name: values[name] for name in HEADER}


def deck_text(deck: Deck) -> str:
    """The text that reads back as exactly this deck, here and in the executable."""
    return "".join(" ".join(map(str, record)) + "\n" for record in _deck_records(deck))


def toml_text(arrangement: Arrangement) -> str:
    return to_toml(asdict(arrangement) | {"probes": arrangement.probes or None})


def _deck_records(deck: Deck) -> Iterator[tuple[object, ...]]:
    yield tuple(header(deck).values())
    for number, (kind, *position) in enumerate(deck.charges, start=1):
        yield number, int(kind) if kind.is_integer() else kind, *position
    yield from deck.contour
    yield from zip(deck.normal_angles or ())
    for points in deck.test_sets:
        yield from points
    for probe in deck.probes:
        yield "*PROBE", probe.r, probe.z, MEDIA.index(probe.medium)
    if deck.corona:
        yield "*CORONA", *astuple(deck.corona)


def _counts(first: dict[str, float]) -> tuple[int, int]:
    """NTC and NPCT, if the counts agree with each other and so make the system square."""
    total = whole_between("NTC", first["NTC"], 3, checks.MAX_CHARGES)
    electrode = whole_between("NCE", first["NCE"], 1, total - 2)
    interface = whole_between("NPCLD", first["NPCLD"], 1, total)
    demands = (
        *((name, "NPCLD", interface) for name in ("NCD", "NCA")),
        *((name, "NCE", electrode) for name in ("NPCE", "NCEB", "NPCEB")),
        ("NTC", "NCE + NCA + NCD", electrode + 2 * interface),
        ("NPCT", "NPCE + NPCLD", electrode + interface),
    )
    for name, rule, value in demands:
        if first[name] != value:
            raise InputError(f"{name} = {first[name]:g}, but it must equal {rule} = {value}.")
    return total, electrode + interface


def _points(reader: DeckReader, count: int, angle_count: int) -> dict[str, Any]:
    """The fields of `Deck` that the records after the charges set."""
    contour = _records(reader, "contour point", count, ("R", "Z"))
    # As one record, the angles may stand one to a line or many.
    angle_names = [f"ALFA({number + 1})" for number in range(angle_count)]
    angles = tuple(reader.record(angle_names)) if angle_names else None
    test_sets = [_records(reader, "test point", count, ("R", "Z"))]
    while reader.has_more() and len(test_sets) < MAX_SETS:
        name = f"set {len(test_sets) + 1}, test point"
        test_sets.append(_records(reader, name, count, ("R", "Z")))
    reader.finish()
    return {"contour": contour, "normal_angles": angles, "test_sets": tuple(test_sets)}


def _numbering_hint(charges: Rows) -> str:
    """Records may wrap, so a missing charge is made up from the points and shows only later."""
    for (before, *_), (after, *_) in pairwise(charges):
        if after != before + 1:
            return f" Likely cause: among the charges, NC jumps from {before:g} to {after:g}."
    return ""


def _records(reader: DeckReader, name: str, count: int, columns: tuple[str, ...]) -> Rows:
    rows = []
    for number in range(1, count + 1):
        with about(f"{name} {number} of {count}"):
            rows.append(tuple(reader.record(columns)))
    return tuple(rows)


def _additions(lines: list[str]) -> dict[str, Any]:
    """The fields of `Deck` that its *PROBE and *CORONA lines set."""
    probes: list[Probe] = []
    corona = None
    for index, line in enumerate(lines):
        if not (keyword := _ADDITION.match(line)):
            continue
        # The empty lines keep the reader's line numbers true.
        reader = DeckReader("\n" * index + line[keyword.end() :])
        with about(f"line {index + 1}"):
            if keyword[1].upper() == "PROBE":
                whole_between("the number of probes", len(probes) + 1, 0, MAX_PROBES)
                r, z, medium = reader.record(("R", "Z", "MEDIUM"))
                probes.append(Probe(r, z, MEDIA[whole_between("MEDIUM", medium, 0, 2)]))
            elif corona is None:
                corona = Corona(*reader.record(("RADIUS", "PRESSURE", "TEMPERATURE")))
            else:
                raise InputError("a second *CORONA line. Keep one.")
    return {"probes": tuple(probes), "corona": corona}
