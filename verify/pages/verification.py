"""The page of `equipot verify --report`."""

from collections.abc import Iterator
from decimal import Decimal
from statistics import median
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from equipot.files.pages import render
from equipot.verify import summary
from equipot.verify.pages import environment
from equipot.verify.pages.digits import Bar, digits, digits_figure
from equipot.verify.programs import PROGRAMS, find_program
from equipot.verify.tables import Status, Table, load_scanned, not_compared
from equipot.verify.verification import ENGINE_PAIR, STAGE_PREFIX, Check, Verification

_TONES = {
    Status.IDENTICAL: "good",
    Status.REPRODUCED: "good",
    Status.APPROXIMATE: "near",
    Status.CALIBRATED: "warn",
    Status.NOT_REPRODUCIBLE: "neutral",
    Status.FAILED: "bad",
}


def page(verification: Verification) -> str:
    names = list(dict.fromkeys(check.program for check in verification.checks))
    sources = dict.fromkeys(find_program(name).source for name in names if name in PROGRAMS)
    return render(
        "verify/pages/verification.html",
        title="equipot: verification against the printed tables",
        ok=verification.ok,
        verdict=summary.verdict(verification),
        failures=list(summary.failures(verification)),
        header=summary.HEADER,
        rows=[list(map(_shown, row)) for row in summary.rows(verification)],
        totals=list(summary.totals(verification)),
        digits=agreement_figure(verification),
        programs=[_program(verification, name) for name in names],
        sources=list(map(errata_of, sources)),
        environment=environment,
    )


def errata_of(source: str) -> tuple[str, pd.DataFrame, pd.DataFrame]:
    return source, load_scanned(source, "errata"), not_compared(source)


def agreement_figure(verification: Verification) -> Figure:
    checks = {(check.program, check.table, check.pair): check for check in verification.checks}
    bars = []
    for (program, engine), tables in verification.tables.items():
        for table in tables if engine != "legacy" else ():
            own = checks[program, table.name, f"{engine}-published"]
            engines = checks.get((program, table.name, ENGINE_PAIR))
            mark = digits(engines.max_rel, 1) if engines else None
            label = f"{program}: {table.name}"
            bars.append(Bar(label, _typical_digits(table), own.status, _TONES[own.status], mark))
    return digits_figure(
        bars, "digits of agreement with the print (median cell)", "legacy against port (worst cell)"
    )


def _typical_digits(table: Table) -> float:
    cells = table.cells.query("independent and printed != 0")
    misses = (cells["computed"] - cells["printed"]).abs()
    if cells.empty:
        return 0.0
    # A printed 1.00000 may equal ours to the last bit, yet vouches for six digits only.
    printed = max(
        len(Decimal(repr(value)).normalize().as_tuple().digits) for value in cells["printed"]
    )
    return min(median(map(digits, misses, cells["printed"].abs())), printed)


def _shown(value: object) -> object:
    return {"tone": _TONES[value], "text": value} if isinstance(value, Status) else value


def _program(verification: Verification, name: str) -> dict[str, Any]:
    checks = [check for check in verification.checks if check.program == name]
    engine = "port" if name in PROGRAMS else "solver"
    legacy = {table.name: table for table in verification.tables.get((name, "legacy"), ())}
    figures: Iterator[tuple[str, Figure]] = iter(())
    if name in verification.ports:
        figures = find_program(name).thesis_figures(verification.ports[name])
    return {
        "name": name,
        "title": find_program(name).title if name in PROGRAMS else "A converged solver",
        "engine": engine,
        "stages": [_stage_row(check) for check in checks if check.table.startswith(STAGE_PREFIX)],
        "tables": [
            _table(table, legacy.get(table.name), [c for c in checks if c.table == table.name])
            for table in verification.tables.get((name, engine), ())
        ],
        "figures": list(figures),
    }


def _stage_row(check: Check) -> list[object]:
    return [check.table.removeprefix(STAGE_PREFIX), *_measures(check)]


def _measures(check: Check) -> list[object]:
    return [check.values, check.max_abs, check.max_rel, _shown(check.status)]


def _table(own: Table, legacy: Table | None, checks: list[Check]) -> dict[str, Any]:
    cells = own.cells
    theirs = legacy.cells["computed"] if legacy else pd.Series(dtype=float)
    columns = cells["printed"], theirs.reindex(cells.index), cells["computed"]
    numbers = [column.map("{:.15g}".format).replace("nan", "–") for column in columns]
    remarks = cells["independent"].map({True: "", False: "counted apart"})
    return {
        "name": own.name,
        "note": own.note,
        "pairs": [[check.pair, *_measures(check)] for check in checks],
        "cells": list(zip(cells["key"], *numbers, cells["tolerance"], remarks, strict=True)),
    }
