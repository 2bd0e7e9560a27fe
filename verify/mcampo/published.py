"""The numbers printed in Iñiguez 1997, beside those of one engine."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from equipot.pyport.mcampo import Electrode, Inputs, Result
from equipot.verify.mcampo import panel
from equipot.verify.programs import Engine
from equipot.verify.tables import Status, Table, cell_keys, cells, half_last_digit, load_scanned

McampoEngine = Engine[Inputs, Result]

SOURCE = "iniguez1997"
# Every printed run, in cm, A, ohm cm and cm per pixel.
RADIUS, CURRENT, RESISTIVITY, SCALE = 0.7, 2000.0, 10_000.0, 2.0
CM = 100  # in a metre
LENGTH_PIXELS = {"L": 105, "L/2": 53}
VOLTAGE_TOLERANCE = 0.002  # relative; the printed voltages scatter by 0.15 % about a smooth curve
UNIFORM_TOLERANCE = 0.02  # volts, for one and two segments: five steps of single precision

ANNEX_H_START, ANNEX_H_TOLERANCE = 50, 1.5  # the pixel is fitted; percentage points
# Annex H under the same reading, from a separate prototype that was written before either engine.
PROTOTYPE_PERCENT = (
    (51.36, 49.15, 44.73, 41.64, 38.76, 35.20, 33.68),
    (63.70, 60.39, 53.78, 49.15, 44.73, 38.76, 35.20),
    (49.07, 46.74, 41.99, 38.60, 35.31, 30.81, 28.09),
)

_LEGACY_NAMES = {
    "solve_wire": "puntos_medios",
    "dwight_resistance": "dwight",
    "equivalent_radius": "radio_equivalente",
    "outer_radius": "radio_exterior",
    "wenner_resistivity": "wenner",
}
_PANEL_LABELS = {
    "width": "ANCHO",
    "depth_extent": "PROFUNDIDAD",
    "voltage_1": "ELECTRODO# 1",
    "voltage_2": "ELECTRODO# 2",
    "resistance": "RESISTEN",
}


def tables(engine: McampoEngine) -> Iterator[Table]:
    yield annex_f(engine)
    yield annex_g(engine)
    yield _screens(engine)
    coupling = annex_h(engine)
    yield coupling
    yield _against_prototype(coupling)
    yield _closed_forms(engine)


def load(name: str) -> pd.DataFrame:
    """A table with the readings of errata.csv in place of its damaged cells."""
    table = load_scanned(SOURCE, name)
    if "erratum" in table:
        errata = load_scanned(SOURCE, "errata")
        errata = errata[errata["table"] == name]
        marked = table["erratum"] == "yes"
        table[marked] = table[marked].replace(dict(errata[["as_scanned", "reading"]].to_numpy()))
    return table


def _call(engine: McampoEngine, name: str, *arguments: float) -> Any:
    routine = getattr(engine.routines, name, None) or getattr(engine.routines, _LEGACY_NAMES[name])
    return routine(*arguments)


def _lone_wire(depth_m: str) -> Inputs:
    """Only the sample run's place in the area is printed. The voltage does not depend on it."""
    electrode = Electrode(150, round(float(depth_m) * CM / SCALE), 255)
    return Inputs(RADIUS, CURRENT, RESISTIVITY, SCALE, electrode, electrode)


def _two_wires(length_1: str, length_2: str, gap_over_length: float) -> Inputs:
    first = Electrode(ANNEX_H_START, 25, ANNEX_H_START + LENGTH_PIXELS[length_1])
    start = first.x_end + int(LENGTH_PIXELS["L"] * gap_over_length)
    second = Electrode(start, first.y, start + LENGTH_PIXELS[length_2])
    return Inputs(RADIUS, CURRENT, RESISTIVITY, SCALE, first, second)


def field_map_runs() -> Iterator[tuple[str, Inputs]]:
    lost = "The printed map is lost, so this one cannot be checked."
    yield f"Annex I, the sample run. {lost}", _lone_wire("0.7")
    yield f"Case 7, two wires half a length apart. {lost}", _two_wires("L", "L", 0.5)


def _scalars(computed: dict[str, float], relative: float = 0.0, **options: bool) -> pd.DataFrame:
    """Cells of scalars.csv, to their printed digits unless a relative tolerance is given."""
    rows = load("scalars")
    rows = rows[rows["key"].isin(computed)]
    printed = rows["printed"].astype(float)
    tolerance = relative * printed if relative else rows["printed"].map(half_last_digit)
    keys = cell_keys("scalars", rows, "printed")
    return cells(keys, printed, rows["key"].map(computed), tolerance, **options)


def annex_f(engine: McampoEngine) -> Table:
    rows = load("annex_f")
    counts, printed = rows["segments"].astype(int), rows["voltage_v"].astype(float)
    wire = (RADIUS, CURRENT, RESISTIVITY, 400.0, 70.0)
    voltages = [_call(engine, "solve_wire", *wire, count).voltage for count in counts]
    tolerance = np.where(counts <= 2, UNIFORM_TOLERANCE, VOLTAGE_TOLERANCE * printed)
    # That the printed "largest error" is the first step is known by recomputation alone.
    first_step = {"largest_relative_error": 100 * (voltages[0] / voltages[1] - 1)}
    compared = [
        cells(cell_keys("annex_f", rows, "voltage_v"), printed, voltages, tolerance),
        _scalars(first_step, independent=False),
    ]
    return Table(
        "Annex F: voltage against segments",
        pd.concat(compared, ignore_index=True),
        Status.APPROXIMATE,
        "Within 0.02 V for one and two segments and 0.2 % for the rest. The printed column has "
        "a sawtooth that the described method does not give.",
    )


def annex_g(engine: McampoEngine) -> Table:
    rows = load("annex_g")
    printed = rows["voltage_v"].astype(float)
    voltages = [engine.run(_lone_wire(depth)).voltage_1 for depth in rows["depth_m"]]
    keys = cell_keys("annex_g", rows, "voltage_v")
    return Table(
        "Annex G: voltage against depth",
        cells(keys, printed, voltages, VOLTAGE_TOLERANCE * printed),
        Status.APPROXIMATE,
        "Within 0.2 %. The number of segments, 10, is inferred.",
    )


def _screens(engine: McampoEngine) -> Table:
    rows = load("screens")
    rows = rows[rows["quantity"].isin(_PANEL_LABELS)]
    depths = load("cases").set_index("run")["depth_m"]
    results = {run: engine.run(_lone_wire(depths[run])) for run in rows["run"].unique()}
    shown = [
        panel(results[run])[_PANEL_LABELS[quantity]]
        for run, quantity in zip(rows["run"], rows["quantity"], strict=True)
    ]
    printed = rows["printed"].str.replace(",", ".").astype(float)
    digits = rows["printed"].map(half_last_digit)
    tolerance = np.where(rows["unit"] == "cm", digits, VOLTAGE_TOLERANCE * printed)
    in_text = {
        "case3_program_voltage": results["case3"].voltage_1,
        "case3_program_resistance": results["case3"].resistance,
    }
    compared = [
        cells(cell_keys("screens", rows, "printed"), printed, shown, tolerance),
        _scalars(in_text, VOLTAGE_TOLERANCE),
    ]
    return Table(
        "Cases 1-4 and the sample run",
        pd.concat(compared, ignore_index=True),
        Status.APPROXIMATE,
        "Volts and ohms within 0.2 %. These are five of the runs of Annex G, shown again.",
    )


def annex_h(engine: McampoEngine) -> Table:
    rows = load("annex_h")
    layouts = zip(rows["length_1"], rows["length_2"], rows["gap_over_l"].astype(float), strict=True)
    percents = [engine.run(_two_wires(*layout)).induced_percent for layout in layouts]
    keys = cell_keys("annex_h", rows, "induced_percent")
    return Table(
        "Annex H: potential of electrode 2",
        cells(keys, rows["induced_percent"], percents, ANNEX_H_TOLERANCE),
        Status.CALIBRATED,
        "Within 1.5 points, but the electrodes' place and the relaxation's stop were fitted to "
        "these numbers, so this verifies nothing. They are 3 to 8 times the physical values.",
    )


def _against_prototype(coupling: Table) -> Table:
    expected = np.ravel(PROTOTYPE_PERCENT)
    keys = [f"prototype/{row + 1}/induced_percent" for row in range(len(expected))]
    return Table(
        "Annex H: this reading",
        cells(keys, expected, coupling.cells["computed"], 0.01),
        Status.CALIBRATED,
        "Not printed numbers: the same fitted reading in a separate prototype, to 0.01 points.",
    )


def _closed_forms(engine: McampoEngine) -> Table:
    given = load("scalars").set_index("key")["printed"]
    diameter, length, depth = (
        float(given[f"example_{k}"]) for k in ("diameter", "length", "depth")
    )
    spacing, volts, current = (
        float(given[f"wenner_{k}"]) for k in ("spacing", "voltage", "current")
    )

    case3 = _call(engine, "dwight_resistance", RADIUS, RESISTIVITY, 210.0, 50.0)
    long_wire = _call(engine, "dwight_resistance", RADIUS, RESISTIVITY, 400.0, 70.0)
    hemisphere = _call(engine, "equivalent_radius", diameter, length, depth)
    paper = _call(engine, "wenner_resistivity", spacing, volts, current * 1e-6)  # from uA
    computed = {
        "case3_dwight_resistance": case3,
        "case3_dwight_voltage": case3 * CURRENT,
        "dwight_voltage": long_wire * CURRENT,
        "equivalent_radius": hemisphere,
        "wenner_resistance": paper / (2 * np.pi * spacing),
        "paper_resistivity": paper,
        "paper_resistivity_rounded": paper,
    }
    for percent in (95, 99):
        outer = _call(engine, "outer_radius", hemisphere, percent)
        computed[f"outer_radius_{percent}_percent"] = outer
        computed[f"outer_radius_{percent}_percent_in_lengths"] = outer / length
    return Table(
        "Closed forms: Dwight, Annexes A and D",
        _scalars(computed),
        Status.REPRODUCED,
        "Side calculations of the thesis, not output of its program.",
    )
