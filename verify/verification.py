"""The three-way comparison: legacy against port, and each against the printed tables."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future
from dataclasses import asdict, dataclass, field
from importlib import import_module
from threading import Thread
from typing import Any

import pandas as pd

from equipot.errors import InputError, MissingPartError, unknown
from equipot.files.output import json_object
from equipot.legacy import build
from equipot.verify.differences import Difference, difference, stage_differences
from equipot.verify.programs import PROGRAMS, Engine, Program, find_program
from equipot.verify.tables import Status, Table

# Modern solvers that have published figures; each has one engine, and `tables` in its module here.
SOLVERS = ("grounding",)
ENGINE_PAIR = "legacy-port"
STAGE_PREFIX = "stage "


@dataclass(frozen=True)
class Check:
    """One table, or one stage of all the runs, compared between two parties."""

    program: str
    table: str
    pair: str  # legacy-port, legacy-published, port-published or solver-published
    values: int
    max_abs: float
    max_rel: float
    status: Status
    reason: str | None = None  # why it failed or is not reproducible
    note: str | None = None
    recomputed_cells: int = 0  # read by recomputation alone; not among `values`


@dataclass
class Verification:
    """All checks, the tables behind them by (program, engine), and each port with its runs."""

    port_only: bool
    checks: list[Check] = field(default_factory=list)
    tables: dict[tuple[str, str], list[Table]] = field(default_factory=dict)
    ports: dict[str, Engine[Any, Any]] = field(default_factory=dict)

    @property
    def ok(self) -> bool:
        return bool(self.checks) and all(check.status != Status.FAILED for check in self.checks)

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(map(asdict, self.checks))

    def to_dict(self) -> dict[str, Any]:
        checks = [asdict(check) for check in self.checks]
        return json_object({"ok": self.ok, "port_only": self.port_only, "checks": checks})


def verify(
    programs: Sequence[str] = (),
    *,
    port_only: bool = False,
    progress: Callable[[int, int, str], None] = lambda done, total, doing: None,
) -> Verification:
    """Compare the named programs, or all. A missing legacy build is an error unless `port_only`."""
    known = (*PROGRAMS, *SOLVERS)
    names = list(dict.fromkeys([programs] if isinstance(programs, str) else programs or known))
    for name in names:
        if name not in known:
            raise unknown("program", name, known)
        if name in PROGRAMS and not port_only:
            build.routines(name)

    verification = Verification(port_only)
    early = {} if port_only else {n: _start_early(find_program(n)) for n in names if n in PROGRAMS}
    for done, name in enumerate(names):
        progress(done, len(names), name)
        try:
            if name in SOLVERS:
                _add(verification, name, "solver", import_module(f"equipot.verify.{name}").tables())
            else:
                _verify_program(verification, find_program(name), early.get(name, {}))
        except MissingPartError:
            raise
        except InputError as error:
            verification.checks.append(_refusal(name, error))
    progress(len(names), len(names), "")
    return verification


def _start_early(program: Program[Any, Any]) -> dict[Any, Future[Any]]:
    """Start the slow legacy runs now, to go on while the other programs are checked."""
    started: dict[Any, Future[Any]] = {inputs: Future() for inputs in program.slow_inputs()}
    program.routines("legacy")  # imported here, as two threads that import can deadlock

    def work() -> None:
        for inputs, future in started.items():
            try:
                future.set_result(program.run(inputs, "legacy"))
            except Exception as error:
                future.set_exception(error)

    if started:
        # An executor's thread would make Ctrl-C wait for the run.
        Thread(target=work, daemon=True).start()
    return started


def _verify_program(
    verification: Verification, program: Program[Any, Any], early: dict[Any, Future[Any]]
) -> None:
    engines = ("port",) if verification.port_only else ("port", "legacy")
    runs: dict[Any, dict[str, Any]] = defaultdict(dict)

    def remembering(engine: str) -> Callable[[Any], Any]:
        def run(inputs: Any) -> Any:
            if engine == "legacy" and inputs in early:
                runs[inputs][engine] = early[inputs].result()
            elif engine not in runs[inputs]:
                runs[inputs][engine] = program.run(inputs, engine)
            return runs[inputs][engine]

        return run

    for engine in engines:
        tables = program.tables(Engine(remembering(engine), program.routines(engine)))
        _add(verification, program.name, engine, tables)
    verification.ports[program.name] = Engine(remembering("port"), program.routines("port"))
    if verification.port_only:
        return

    found: dict[str, list[Difference]] = defaultdict(list)
    for inputs in runs:
        legacy, port = remembering("legacy")(inputs), remembering("port")(inputs)
        for stage, apart in stage_differences(legacy, port).items():
            found[STAGE_PREFIX + stage].append(apart)
    pairs = (verification.tables[program.name, engine] for engine in ("legacy", "port"))
    for ours, theirs in zip(*pairs, strict=True):
        if ours.cells["computed"].notna().any():
            found[ours.name].append(difference(ours.cells["computed"], theirs.cells["computed"]))
    verification.checks += _engine_checks(program.name, found)


def _add(verification: Verification, program: str, engine: str, tables: Iterable[Table]) -> None:
    verification.tables[program, engine] = kept = list(tables)
    verification.checks += [against_print(program, f"{engine}-published", table) for table in kept]


def against_print(program: str, pair: str, table: Table) -> Check:
    """A table's claim stands if it has independent cells and each is within its tolerance."""
    counted = table.cells[table.cells["independent"]]
    status, reason, note = table.claim, None, table.note or None
    if status == Status.NOT_REPRODUCIBLE:
        compared = counted.dropna(subset="computed")
        reason, note = note, None
    else:
        compared = counted
        missed = counted[
            ~((counted["computed"] - counted["printed"]).abs() <= counted["tolerance"])
        ]
        if counted.empty:
            status, reason = Status.FAILED, "it has no independent cell to compare"
        elif not missed.empty:
            first = missed.iloc[0]
            status = Status.FAILED
            reason = (
                f"{len(missed)} of {len(counted)} cells are out of tolerance; {first['key']} is "
                f"printed as {first['printed']:.15g} and computed as {first['computed']:.15g}"
            )
    apart = difference(compared["printed"], compared["computed"])
    largest = (apart.max_abs, apart.max_rel) if len(compared) else (float("nan"),) * 2
    recomputed = len(table.cells) - len(counted)
    return Check(
        program,
        table.name,
        pair,
        len(counted),
        largest[0],
        largest[1],
        status,
        reason,
        note,
        recomputed,
    )


def _engine_checks(program: str, found: dict[str, list[Difference]]) -> Iterator[Check]:
    for name, differences in found.items():
        values = sum(apart.values for apart in differences)
        differing = sum(apart.differing for apart in differences)
        identical = all(apart.identical for apart in differences)
        yield Check(
            program,
            name,
            ENGINE_PAIR,
            values,
            max(apart.max_abs for apart in differences),
            max(apart.max_rel for apart in differences),
            Status.IDENTICAL if identical else Status.FAILED,
            None if identical else f"{differing} of {values} values differ between the engines",
        )


def _refusal(program: str, error: InputError) -> Check:
    pair = "solver-published" if program in SOLVERS else ENGINE_PAIR
    nan = float("nan")
    reason = f"an engine refused a printed input: {error}"
    return Check(program, "runs", pair, 0, nan, nan, Status.FAILED, reason)
