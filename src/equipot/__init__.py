"""Historical high-voltage and earthing programs, ported with proof, and solvers to move to."""

import warnings
from collections.abc import Iterable
from typing import Any

from equipot.errors import InputError
from equipot.files.text import PathLike

__all__ = ["InputError", "run", "solve"]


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
    _warn(solution.warnings)
    return solution


def _warn(messages: Iterable[str | None]) -> None:
    for message in filter(None, messages):
        warnings.warn(message, stacklevel=3)
