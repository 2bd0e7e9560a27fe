"""The 18 printed runs and Cuadro 1, beside one engine's values."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from equipot.arrays import Floats
from equipot.pyport.delgado.deck import Deck, read_deck
from equipot.pyport.delgado.result import Result
from equipot.verify.programs import Engine
from equipot.verify.tables import Status, Table, cell_keys, cells, load_scanned, published_file

SOURCE = "delgado1991"
GAPS = (5, 10, 15, 20, 25, 30)

# What two correct programs can agree to; docs/delgado.md gives the reasons.
COORDINATE_TOLERANCE = 1e-11
FIELD_TOLERANCES = {"ex": 2e-12, "ey": 5e-13, "ez": 2e-12}
_CUADRO_TOLERANCES = {"ez_uniform": 1e-3, "ez_max": 1e-3, "efficiency": 5e-5}
_HAND_PICKED = {"rogowski": ("15", "20")}
_NOTES = {"rogowski": "The deck is corrected: the thesis gives DH = 2.6, but its runs need 2.7."}

Runs = Mapping[str, Result]
# A column's values in one run, in printed order, and their tolerance; None means six digits.
Column = tuple[Callable[[Result], Floats | float], float | None]


def _coordinates(prefix: str, points: Callable[[Result], Floats]) -> dict[str, Column]:
    return {
        prefix + name: (_component(points, axis), COORDINATE_TOLERANCE)
        for axis, name in enumerate("xyz")
    }


def _component(vectors: Callable[[Result], Floats], axis: int) -> Callable[[Result], Floats]:
    return lambda run: vectors(run)[:, axis]


_HEADINGS: dict[str, Column] = {
    "r": (lambda run: run.deck.radius, 0),
    "t": (lambda run: run.deck.thickness, 0),
    "d": (lambda run: run.deck.gap, 0),
    "u": (lambda run: run.deck.potential, 0),
    "ier": (lambda run: run.ier, 0),
    "n_charges": (lambda run: len(run.charges), 0),
    "n_contour_points": (lambda run: len(run.layout.contour_points), 0),
    "n_coefficients": (lambda run: run.matrix.size, 0),
    "n_check_points": (lambda run: len(run.check_points), 0),
    "n_potentials": (lambda run: len(run.potentials), 0),
    "n_fields": (lambda run: len(run.fields), 0),
}
_GEOMETRY = _coordinates("ring_", lambda run: run.layout.ring_centres[::-1]) | _coordinates(
    "contour_", lambda run: run.layout.contour_points[::-1]
)
_FIELDS: dict[str, Column] = {
    name: (_component(lambda run: run.fields, axis), tolerance)
    for axis, (name, tolerance) in enumerate(FIELD_TOLERANCES.items())
}
_CUADRO: dict[str, Column] = {
    "ez_uniform": (lambda run: run.uniform_ez, _CUADRO_TOLERANCES["ez_uniform"]),
    "ez_max": (lambda run: run.peak_ez, _CUADRO_TOLERANCES["ez_max"]),
    "efficiency": (lambda run: run.efficiency, _CUADRO_TOLERANCES["efficiency"]),
}
# The name of a table, its file and its columns.
_TABLES: tuple[tuple[str, str, dict[str, Column]], ...] = (
    ("headings", "runs", _HEADINGS),
    ("geometry", "geometry", _GEOMETRY),
    ("coefficients", "coefficients", {"coefficient": (lambda run: run.matrix[0], None)}),
    ("charges", "charges", {"charge": (lambda run: run.charges, None)}),
    ("check points", "check_points", _coordinates("", lambda run: run.check_points)),
    ("potentials", "check_points", {"potential": (lambda run: run.potentials, None)}),
    ("fields", "check_points", _FIELDS),
)


def printed_deck(program: str, gap: float) -> Deck:
    return replace(read_deck(str(published_file(SOURCE, f"{program}.dat"))), gap=gap)


def printed_rows(program: str, file: str) -> pd.DataFrame:
    """A program's rows of a table as text, errata applied.

    The column `recomputed` lists, for each row, the cells read by recomputation alone.
    """
    table = _with_errata(file)
    return table[table["profile"] == program]


def printed_tables(program: str, engine: Engine[Deck, Result]) -> Iterator[Table]:
    runs = {str(gap): engine.run(printed_deck(program, gap)) for gap in GAPS}
    note = _NOTES.get(program, "")
    for name, file, columns in _TABLES:
        if len(rows := printed_rows(program, file)):
            yield Table(name, _compare(file, rows, columns, runs), Status.REPRODUCED, note)

    rows = printed_rows(program, "efficiency")
    by_hand = rows["gap_cm"].isin(_HAND_PICKED.get(program, ()))
    by_rule = _compare("efficiency", rows[~by_hand], _CUADRO, runs)
    yield Table("Cuadro 1", by_rule, Status.REPRODUCED, note)
    if by_hand.any():
        picked = _compare("efficiency", rows[by_hand], _CUADRO, runs)
        reason = _why_hand_picked(rows[by_hand], runs)
        yield Table("Cuadro 1, hand-picked", picked, Status.NOT_REPRODUCIBLE, reason)


@cache
def _with_errata(file: str) -> pd.DataFrame:
    table = load_scanned(SOURCE, file)
    places = table["profile"] + "/" + table["gap_cm"] + "/" + table.get("index", "")
    row_at = {place: row for row, place in enumerate(places)}
    recomputed: list[list[str]] = [[] for _ in places]
    errata = load_scanned(SOURCE, "errata")
    for erratum in errata[errata["table"] == file].to_dict("records"):
        place, _, column = erratum["key"].rpartition("/")
        if table.loc[row_at[place], column] != erratum["as_scanned"]:
            raise ValueError(f"the erratum for {file} {erratum['key']} does not match its cell")
        table.loc[row_at[place], column] = erratum["reading"]
        if erratum["independent"] == "no":
            recomputed[row_at[place]].append(column)
    return table.assign(recomputed=pd.Series(recomputed))


def _compare(file: str, rows: pd.DataFrame, columns: dict[str, Column], runs: Runs) -> pd.DataFrame:
    parts = []
    for column, (values_of, tolerance) in columns.items():
        shown = rows[rows[column] != ""]
        printed = shown[column].to_numpy(np.float64)
        by_gap = {gap: np.atleast_1d(values_of(run)) for gap, run in runs.items()}
        indices = shown["index"].astype(int) - 1 if "index" in shown else [0] * len(shown)
        # An engine that makes too few points must fail the table, not the program.
        computed = [
            by_gap[gap][index] if index < len(by_gap[gap]) else np.nan
            for gap, index in zip(shown["gap_cm"], indices, strict=True)
        ]
        allowed = _half_sixth_digit(printed) if tolerance is None else tolerance
        independent = [column not in doubtful for doubtful in shown["recomputed"]]
        parts.append(cells(cell_keys(file, shown, column), printed, computed, allowed, independent))
    return pd.concat(parts, ignore_index=True)


def _half_sixth_digit(printed: Floats) -> Floats:
    leading: Floats = np.floor(np.log10(np.abs(printed)))
    return 0.5 * 10.0 ** (leading - 5)


def _why_hand_picked(rows: pd.DataFrame, runs: Runs) -> str:
    found = []
    for gap, ez_max in zip(rows["gap_cm"], rows["ez_max"], strict=True):
        misses = np.abs(runs[gap].fields[:, 2] - float(ez_max))
        matches = misses.min() <= _CUADRO_TOLERANCES["ez_max"]
        point = f"check point {misses.argmin() + 1}" if matches else "no check point"
        found.append(f"at {gap} cm {point} matches")
    return f"The rule (largest Ez but for the two innermost points) fails: {', '.join(found)}."
