"""The printed sample run and Tables I to VIII, beside one engine's values.

The original computed in single precision, so most tolerances are a few of its last digits.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from equipot.pyport.pissolato.arrangement import Inputs
from equipot.pyport.pissolato.result import Result
from equipot.verify.pissolato.printed import SAMPLE_RUN, Printed, arrangement_of
from equipot.verify.pissolato.report import results_by_name
from equipot.verify.programs import Engine
from equipot.verify.tables import Status, Table

Run = Engine[Inputs, Result]

DESIGN_TABLES = {
    "III": "table_3",
    "IV": "table_4",
    "V": "table_5",
    "VI": "table_6",
    "VII": "table_7",
}
RELATIVE_TOLERANCES = {"MINIMO": 5e-3, "SUMA": 1e-4, "SUMD": 1e-4}
# Points 1 to 24, 25, 26, and 27 to 30. One shank entry of the lost deck probably broke the rule.
DIFE_TOLERANCES = np.repeat([2e-6, 1e-3, 2e-6, 1e-4], [24, 1, 1, 4])
_NEARLY_INFINITE = "1e10"
_NOISE_BOUND = 2e-6


def printed_tables(engine: Run) -> Iterator[Table]:
    sample = engine.run(SAMPLE_RUN)
    yield _sample_results(sample)
    yield Table("sample run, DIFE", _check(Printed("sample_run_check"), sample), Status.REPRODUCED)
    yield _sample_points(sample)
    first = Printed("table_1")
    run = engine.run(arrangement_of(first.rows.iloc[0].to_dict()))
    note = "The thesis does not state the geometry; it was found by recomputation."
    yield Table("Table I", _check(first, run), Status.REPRODUCED, note)
    yield from _along_the_axis(engine)
    for numeral, name in DESIGN_TABLES.items():
        yield from _tip_fields(engine, f"Table {numeral}", Printed(name))
    yield _corona(engine)


def _sample_results(result: Result) -> Table:
    printed, computed = Printed("sample_run_scalars"), results_by_name(result)
    rows = printed.rows[printed.rows["name"].isin(list(computed))]
    relative = [RELATIVE_TOLERANCES.get(name, 1e-5) for name in rows["name"]]
    tolerance = relative * rows["value"].astype(float).abs()
    compared = printed.beside(rows, "value", rows["name"].map(computed), tolerance)
    return Table("sample run", compared, Status.REPRODUCED)


def _check(printed: Printed, result: Result) -> pd.DataFrame:
    columns = {"potential": result.test_potentials, "dife": result.dife}
    return _join(*(printed.beside(printed.rows, *c, DIFE_TOLERANCES) for c in columns.items()))


def _sample_points(result: Result) -> Table:
    printed = Printed("sample_run_points")
    names = ("contour_r_cm", "contour_z_cm", "test_r_cm", "test_z_cm")
    columns = zip(names, (*result.contour.T, *result.test_points.T), strict=True)
    # One unit in the last place of the deck, whose coordinates had four decimals.
    compared = _join(*(printed.beside(printed.rows, *column, 1e-4) for column in columns))
    note = "The rules that place the points were inferred from these coordinates."
    return Table("sample run, points", compared, Status.CALIBRATED, note)


def _along_the_axis(engine: Run) -> Iterator[Table]:
    printed = Printed("table_2")
    rows = printed.rows[printed.rows["eps_ratio"] != "inf"]
    result = engine.run(arrangement_of(rows.iloc[0].to_dict()))
    points = rows[["r_cm", "z_cm"]].astype(float).to_numpy()
    air, solid = (engine.routines.field_at(result, points, medium) for medium in ("air", "solid"))
    field = np.abs(np.where(rows["medium"] == "air", air[:, 2], solid[:, 2]))
    tolerance = 5e-5 * rows["field_per_cm"].astype(float)
    compared = _join(
        printed.beside(rows, "potential", air[:, 0], 5e-6),
        printed.beside(rows, "field_per_cm", field, tolerance),
    )
    note = (
        "The potentials printed for z = 6 to 9 are wrong: the original used the solution for air "
        "inside the solid. They are compared with that same mistake."
    )
    yield Table("Table II", compared, Status.REPRODUCED, note)

    rows = printed.rows[printed.rows["eps_ratio"] == "inf"]
    result = engine.run(arrangement_of(rows.iloc[0].to_dict() | {"eps_ratio": _NEARLY_INFINITE}))
    points = rows[["r_cm", "z_cm"]].astype(float).to_numpy()
    field = np.abs(engine.routines.field_at(result, points, "solid")[:, 2])
    is_noise = bool((field < _NOISE_BOUND).all())
    yield Table(
        "Table II, infinite permittivity",
        printed.beside(rows, "field_per_cm", field, _NOISE_BOUND if is_noise else 0.0),
        Status.NOT_REPRODUCIBLE if is_noise else Status.FAILED,
        "The true field in the solid is zero, and the printed values are numerical noise. "
        f"Ours must stay below {_NOISE_BOUND:g}, and reach {field.max():.2g}.",
    )


def _tip_fields(engine: Run, name: str, printed: Printed) -> Iterator[Table]:
    for shape, rows in printed.rows.groupby("shape", sort=False):
        cases = rows.to_dict("records")
        field = [engine.run(arrangement_of(case, "gap_for_field_cm")).tip_field for case in cases]
        eta = [engine.run(arrangement_of(case, "gap_for_eta_cm")).eta_percent for case in cases]
        if shape == "hemisphere":
            field_tolerance, eta_tolerance = np.array([1e-4, 0.015])
            claim = Status.REPRODUCED
            note = "Hemisphere rows printed as gap 0 were run at 0, 0.01 or 0.1 cm (errata.csv)."
        else:
            numbers = rows[["field_per_cm", "eta_percent"]].astype(float).to_numpy()
            field_tolerance, eta_tolerance = 0.02 * numbers.T
            claim = Status.CALIBRATED
            note = (
                "The 112 cylinder cells are not physical: the printed fields are 2% to 77% below "
                "the true ones. Three constants of the imitation were fitted to them."
            )
        compared = _join(
            printed.beside(rows, "field_per_cm", field, field_tolerance),
            printed.beside(rows, "eta_percent", eta, eta_tolerance),
        )
        yield Table(f"{name}, {shape}", compared, claim, note)


def _corona(engine: Run) -> Table:
    printed = Printed("table_8")
    voltages = [
        engine.run(replace(arrangement_of(row), temperature=20.0)).summary()["onset_peek_kv"]
        if row["r_d_cm"]
        else np.nan
        for row in printed.rows.to_dict("records")
    ]
    faults = corona_arithmetic_faults(printed.rows)
    arithmetic = (
        "holds: calculated = corrected x (1 + difference) within 0.06 kV, and, but for sample 1, "
        "corrected = 0.94 x measured within 0.2%"
    )
    return Table(
        "Table VIII",
        printed.beside(printed.rows, "u_calculated_kv", voltages, 0.0),
        Status.FAILED if faults else Status.NOT_REPRODUCIBLE,
        "The thesis gives neither the cylinders' radii, the shank, the onset formula nor the "
        "weather. For its hemisphere, Peek's formula gives about twice the printed voltages. "
        f"The table's own arithmetic {f'fails in rows {faults}' if faults else arithmetic}.",
    )


def corona_arithmetic_faults(rows: pd.DataFrame) -> list[int]:
    """The rows of Table VIII, counted from 1, whose columns do not follow from each other."""
    columns = ["u_measured_kv", "u_corrected_kv", "u_calculated_kv", "delta_percent"]
    measured, corrected, calculated, difference = rows[columns].astype(float).to_numpy().T
    holds = np.abs(corrected * (1 + difference / 100) - calculated) <= 0.06
    holds &= difference % 0.5 == 0
    holds &= (np.abs(corrected / (0.94 * measured) - 1) <= 0.002) | (rows["sample"] == "1")
    return [int(row) + 1 for row in np.flatnonzero(~holds)]


def _join(*parts: pd.DataFrame) -> pd.DataFrame:
    return pd.concat(parts, ignore_index=True)
