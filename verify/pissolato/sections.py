"""The sections of the report, and how closely the single-precision original can be matched."""

from collections.abc import Iterator

import numpy as np

from equipot.arrays import Floats
from equipot.pyport.pissolato.reader import header
from equipot.pyport.pissolato.result import Result
from equipot.verify.fortran_formats import g_format
from equipot.verify.pissolato import published
from equipot.verify.pissolato.report import ECHOED, results_by_name
from equipot.verify.printout_layout import WHOLE, Form, Section, decimals

_SEVEN = Form(7, lambda value: g_format(value, 21, 7))
_TWO, _FOUR, _SIX = decimals(2), decimals(4), decimals(6)
_AS_SCANNED = {"ZM": ("ZH",), "NCEE": ("NCCE",), "NCEB": ("NCCEB",)}

# Between double-precision builds, as fractions of the potential, the tip field and the size.
_NOISE = 1e-9
_COORDINATE_NOISE = 1e-13
# Against the original: relative; of the potential on the sphere and on the shank; and in cm.
_SINGLE = 1e-5
_ON_SPHERE, _ON_SHANK = 2e-6, 1e-4
_DECK_ROUNDING = 1e-4


def sections(result: Result) -> list[Section]:
    return [*_results(result), *_parameters(result), *_tables(result), *_additions(result)]


def _labels(name: str) -> tuple[str, ...]:
    return (name, *_AS_SCANNED.get(name, ()))


def _results(result: Result) -> Iterator[Section]:
    values, potential = results_by_name(result), abs(header(result.deck)["FII"])
    # The partial fields may be small remainders of a sum, and MINIMO is a mean of squares.
    sizes = dict.fromkeys(("SUME", "SUMA", "SUMD"), float(np.abs(result.axial_fields).max()))
    sizes["MINIMO"] = 2 * potential * result.mean_square_error**0.5
    for name, value in values.items():
        yield Section(
            name,
            _labels(name),
            value,
            _SEVEN,
            _NOISE * sizes.get(name, abs(value)),
            published.RELATIVE_TOLERANCES.get(name, _SINGLE) * abs(value),
            is_result=name not in ("ZM", "RM"),
        )


def _parameters(result: Result) -> Iterator[Section]:
    values = header(result.deck)
    for name in ECHOED:
        form = WHOLE if isinstance(values[name], int) else _TWO
        yield Section(name, _labels(name), values[name], form, is_result=False)


def _tables(result: Result) -> Iterator[Section]:
    points = _numbered(result.contour, result.test_points)
    yield Section(
        "points",
        ("CONTOUR R CONTOUR Z TEST R TEST Z", "CONTOUR R CONTOUR Z"),
        points,
        _FOUR,
        _COORDINATE_NOISE * np.abs(points[:, 1:]).max(),
        _DECK_ROUNDING,
        columns=("I", "contour R", "contour Z", "test R", "test Z"),
        numbered=True,
        is_result=False,
    )
    potential = abs(header(result.deck)["FII"])
    yield Section(
        "check",
        ("POTENTIAL DIFE", "DIFE"),
        _numbered(result.test_potentials, result.dife),
        _SIX,
        _NOISE * potential,
        potential * _historical_dife(result)[:, None],
        columns=("I", "potential", "DIFE"),
        numbered=True,
    )


def _historical_dife(result: Result) -> Floats:
    count, on_sphere = len(result.dife), result.deck.sphere_points
    if (count, on_sphere) == (len(published.DIFE_TOLERANCES), 20):
        return published.DIFE_TOLERANCES
    return np.where(np.arange(count) < on_sphere, _ON_SPHERE, _ON_SHANK)


def _additions(result: Result) -> Iterator[Section]:
    """What only our own executable prints."""
    if probes := result.deck.probes:
        potential = abs(header(result.deck)["FII"])
        field = max(result.tip_field, float(np.abs(result.probes[:, 1:]).max()))
        yield Section(
            "probes",
            ("PROBE R PROBE Z MEDIUM POTENTIAL ER EZ",),
            np.column_stack([[(probe.r, probe.z) for probe in probes], result.probes]),
            _FOUR,
            _NOISE * np.array([0, 0, potential, field, field]),
            columns=("R", "Z", "potential", "ER", "EZ"),
        )
    if result.air_density:
        yield Section("DELTA", ("DELTA",), result.air_density, _FOUR, is_result=False)
    for onset, voltage in result.onsets:
        name = onset.formula.upper()
        yield Section(name, (name,), [onset.field, voltage], _TWO, _NOISE * voltage)


def _numbered(*columns: Floats) -> Floats:
    return np.column_stack([np.arange(1, len(columns[0]) + 1), *columns])
