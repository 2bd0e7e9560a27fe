"""The grounding solver beside the figures of IEEE Std 80; the soil fit beside four soundings."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from equipot.grounding import Area, Case, Safety, Soil, Solution, Wire, fit_soil, solve, standard
from equipot.grounding.hand import hand_grid
from equipot.grounding.outline import meshes
from equipot.verify.tables import Status, Table, cell_keys, cells, half_last_digit, load_scanned

SOURCE = "ieee80"
SECOND_HAND = "Second-hand figures, read in public transcriptions and not in their source."


def published_case(name: str) -> Case:
    """A case of verify/published/ieee80/cases.csv, such as "H3"."""
    row = load_scanned(SOURCE, "cases").set_index("case").loc[[name]].iloc[0]
    top, bottom, thickness, current = (float(text or "nan") for text in row)
    layered = not math.isnan(bottom)
    conductors = load_scanned(SOURCE, "conductors").set_index("case").loc[[name]].astype(float)
    wires = [
        Wire(start=row[:3], end=row[3:6], radius=row[6], body="fence" if row[7] else "main")
        for row in conductors.itertuples(index=False)
    ]
    soil = Soil(resistivity=(top, bottom)[: 1 + layered], thickness=(thickness,)[:layered])
    return Case(title=name, current=current, soil=soil, wire=tuple(wires), area=Area(step_margin=1))


def tables() -> Iterator[Table]:
    results = load_scanned(SOURCE, "results")
    solutions = {name: solve(published_case(name)) for name in results["case"].unique()}
    for name, solution in solutions.items():
        yield _computer_results(name, results[results["case"] == name], solution)
    yield _hand_formulas(solutions)
    yield from _soundings()


def _computer_results(name: str, rows: pd.DataFrame, solution: Solution) -> Table:
    computed = [_quantity(solution, row) for _, row in rows.iterrows()]
    low, high = rows["low"].astype(float), rows["high"].astype(float)
    share = pd.to_numeric(rows["tolerance_pct"]) / 100
    # Both hold exactly when the value lies between low (1 - share) and high (1 + share).
    allowed = np.r_[high * (1 + share) - low, high - low * (1 - share)]
    keys = cell_keys("results", rows, "low") + cell_keys("results", rows, "high")
    compared = cells(keys, np.r_[low, high], computed * 2, allowed)
    if share.isna().all():
        reason = "The stated layout gives these figures neither here nor for their transcriber."
        return Table(name, compared, Status.NOT_REPRODUCIBLE, f"{reason} {SECOND_HAND}")
    rule = "Each value must lie in the range of the published programs, widened by its tolerance."
    return Table(name, compared, Status.APPROXIMATE, f"{SECOND_HAND} {rule}")


def _quantity(solution: Solution, row: "pd.Series[str]") -> float:
    at = np.array([float(row["x_m"] or 0), float(row["y_m"] or 0)])
    gpr, fence = solution.gpr_v, solution.bodies[-1].potential_v
    match row["quantity"]:
        case "touch" | "fence_touch" as touch:
            value = (gpr if touch == "touch" else fence) - float(solution.potential(at))
        case "corner_step":
            value = float(solution.potential(at) - solution.potential(at - math.sqrt(0.5)))
        case "transfer":
            value = gpr - fence
        case "resistance":
            value = solution.resistance_ohm
        case other:
            value = getattr(solution, f"{other}_v")
    return 100 * value / gpr if row["unit"] == "% of GPR" else value


def _hand_formulas(solutions: dict[str, Solution]) -> Table:
    gravel = Safety(duration=0.5, body_mass=70, surface_resistivity=2500, surface_thickness=0.102)
    rock = Safety(duration=0.5, body_mass=50, surface_resistivity=3000, surface_thickness=0.076)
    limits = standard.limits(rock, 60)
    values = {"clause17": {"E_touch_50kg": limits.touch_v, "E_step_50kg": limits.step_v}}
    for name in ("B1", "B2"):
        case, conductors = solutions[name].case, solutions[name].conductors
        formulas, (resistivity,) = solutions[name].hand_formulas, case.soil.resistivity
        limits = standard.limits(gravel, resistivity)
        values[name] = {
            "Cs": limits.derating,
            "E_touch_70kg": limits.touch_v,
            "E_step_70kg": limits.step_v,
            "R_sverak": formulas["sverak_resistance_ohm"],
            "GPR": formulas["sverak_resistance_ohm"] * case.current,
            "Em": formulas["mesh_voltage_v"],
            "Es": formulas["step_voltage_v"],
        }
        if (grid := hand_grid(conductors, meshes(conductors), resistivity)) and grid.spacing:
            values[name]["Ki"] = grid.irregularity
            values[name]["Km"] = grid.mesh_factor(grid.spacing)
            values[name]["Ks"] = grid.step_factor(grid.spacing)
    rows = load_scanned(SOURCE, "hand_formulas")
    printed = rows["value"].astype(float)
    computed = [values[case][key] for case, key in zip(rows["case"], rows["quantity"], strict=True)]
    allowed = printed * rows["tolerance_pct"].astype(float) / 100
    compared = cells(cell_keys("hand_formulas", rows, "value"), printed, computed, allowed)
    note = f"{SECOND_HAND} The standard rounds its intermediate factors."
    return Table("hand formulas", compared, Status.REPRODUCED, note)


def _soundings() -> Iterator[Table]:
    readings, recorded = load_scanned(SOURCE, "wenner"), load_scanned(SOURCE, "fits")
    parameters, curves = [], []
    for name, rows in readings.groupby("sounding", sort=False):
        measured = rows["apparent_resistivity_ohm_m"].astype(float)
        fit = fit_soil(rows["spacing_m"].astype(float), measured)
        row = recorded[recorded["sounding"] == name]
        keys = [cell_keys("fits", row, column)[0] for column in row.columns[1:]]
        texts = list(row.iloc[0, 1:])
        computed = [*fit.resistivity, *fit.thickness, 100 * fit.rms_misfit]
        parameters.append(cells(keys, texts, computed, list(map(half_last_digit, texts))))
        # No one reading can be further out than this if the recorded misfit is reached.
        allowed = measured * float(texts[-1]) / 100 * math.sqrt(len(rows))
        keys = cell_keys("wenner", rows, "apparent_resistivity_ohm_m")
        curves.append(cells(keys, measured, fit.apparent_resistivity(fit.spacings), allowed))
    note = "Fits of second-hand readings, against fits made for this project by a separate program."
    yield Table(
        "soundings, fits", pd.concat(parameters, ignore_index=True), Status.REPRODUCED, note
    )
    note = f"{SECOND_HAND} The soil was fitted to these same readings."
    yield Table(
        "soundings, readings", pd.concat(curves, ignore_index=True), Status.CALIBRATED, note
    )
