"""The numbers and figures of Rosa and Ortega 2021, from one engine."""

import math
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from equipot.pyport import robin as port
from equipot.pyport.robin import Inputs, Result
from equipot.pyport.robin.inputs import SPHERE, TORUS
from equipot.verify.programs import Engine
from equipot.verify.tables import Status, Table, cell_keys, cells, half_last_digit, load_scanned

SOURCE = "rosa2021"
CHARGED_SPHERE = Inputs(geometria=SPHERE, Nu=100, Nv=100, Ex=0.0)


def finest_input() -> Inputs:
    return max(_inputs_of(load_scanned(SOURCE, "results")), key=lambda run: run.Nu * run.Nv)


def _inputs_of(rows: pd.DataFrame) -> list[Inputs]:
    grids = rows[["divisions_u", "divisions_v"]].to_numpy().tolist()
    return [replace(CHARGED_SPHERE, Nu=int(u), Nv=int(v)) for u, v in grids]


def tables(engine: Engine[Inputs, Result]) -> Iterator[Table]:
    rows = load_scanned(SOURCE, "results")
    runs = _inputs_of(rows)
    figures = {inputs: _figures(engine.run(inputs)) for inputs in dict.fromkeys(runs)}
    compared = cells(
        cell_keys("results", rows, "printed"),
        rows["printed"].str.replace(",", "."),
        [figures[run][quantity] for run, quantity in zip(runs, rows["quantity"], strict=True)],
        rows["printed"].map(half_last_digit),
    )
    yield Table(
        "Charged sphere, 100 x 100 and 200 x 200",
        compared,
        Status.REPRODUCED,
        "The four computed figures describe a single pass, not a converged density. The other "
        "two are the cell count and the exact density.",
    )


def _figures(result: Result) -> dict[str, float]:
    exact = result.inputs.Qtotal / (4 * math.pi * result.inputs.r**2)
    return {
        "surface_cells": result.sigma.size,
        "theoretical_density": exact,
        "density_max": result.sigma.max(),
        "density_min": result.sigma.min(),
        "max_error": 100 * abs(result.sigma / exact - 1).max(),
    }


def figure_runs(engine: Engine[Inputs, Result]) -> Iterator[tuple[str, Result]]:
    """The six colour plots. They did not survive the scan, so none can be checked."""
    for case in load_scanned(SOURCE, "cases").to_dict("records"):
        inputs = replace(
            CHARGED_SPHERE if case["numeric_result"] == "yes" else Inputs(),
            geometria=SPHERE if case["shape"] == "sphere" else TORUS,
            Qtotal=float(case["charge_c"]),
            Ex=1000 * float(case["field_x_kv_per_m"]),
        )
        caption = (
            f"Figure {case['figure']}: a {case['shape']} with {case['charge_c']} C "
            f"in {case['field_x_kv_per_m']} kV/m."
        )
        if inputs.Qtotal:
            yield caption, engine.run(inputs)
        else:
            yield (
                f"{caption} The printed program gives zero here; this is the corrected mode.",
                port.run(replace(inputs, corrected=True)),
            )
