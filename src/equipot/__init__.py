"""Historical high-voltage and earthing programs, ported with proof, and solvers to move to."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from equipot.errors import InputError
from equipot.files.text import PathLike

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import pandas as pd

__all__ = ["InputError", "run", "solve", "sweep"]


def run(program: str, path: PathLike, engine: str = "port") -> Any:
    """Run a historical program on an input file, in the `port` or the `legacy` engine.

    Returns the `Result` of that program's module in `equipot.pyport`, with every stage as a
    numpy array and `to_dict()`. Raises InputError for bad input.
    """
    from equipot.verify.programs import find_program

    result = find_program(program).run_file(path, engine)
    _warn([*result.warnings, result.failure])
    return result


def solve(case: object) -> Any:
    """Solve a modern case: a path, a mapping with the keys of a case file, or a `Case` object.

    Returns the `Solution` of `equipot.electrodes` or `equipot.grounding`, as `kind` says.
    Raises InputError for bad input.
    """
    from equipot.cases import solve_case

    solution = solve_case(case)
    _warn([*solution.warnings, solution.shortfall])
    return solution


def sweep(
    source: object,
    vary: Mapping[str, object],
    *,
    program: str | None = None,
    engine: str = "port",
    together: bool = False,
    state: PathLike | None = None,
    jobs: int | None = None,
    executor: "Executor | None" = None,
    progress: Callable[[int, int], object] | None = None,
) -> "pd.DataFrame":
    """Run one input over every combination of some parameters' values, or `together` in step.

    `source` is a modern case, as for `solve`, or the path of an input of `program`. `vary` maps
    each name to its values in the input's own units: an iterable, or text such as "5:30:5".
    Points are stored in the file `state`, if given, from which a later call resumes. They run on
    any `concurrent.futures` executor, or by default in at most `jobs` processes, one a core.
    `progress(done, total)` is called as they finish.

    Returns a row for each point: the parameters, the results, `status` ("ok", "unmet" or
    "failed"), `message` and `warnings`. Raises InputError, before any work, for bad input.
    """
    from equipot.parallel import open_executor
    from equipot.sweeps.plan import make_plan
    from equipot.sweeps.running import complete
    from equipot.sweeps.state import open_state
    from equipot.sweeps.subjects import read_subject
    from equipot.sweeps.table import Table

    plan = make_plan(read_subject(source, program, engine), vary, together)
    with (
        open_executor(jobs, executor=executor) as workers,
        open_state(None if state is None else Path(state), plan) as stored,
    ):
        table = Table(plan, complete(plan, stored, workers, progress))
    _warn([*table.warnings, table.failure and f"not ok: {table.failure}"])
    return table.to_frame()


def _warn(messages: Iterable[str | None]) -> None:
    for message in filter(None, messages):
        warnings.warn(message, stacklevel=3)
