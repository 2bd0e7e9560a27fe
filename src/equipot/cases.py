"""Send a modern case to the solver that its `kind` names.

A solver is a package that offers `Case`, `read_case(mapping, folder)` and `solve(case)`, with
the modules `text` (`describe`), `plot` (`figure`) and `report` (`page`), each taking a solution.
"""

from collections.abc import Mapping
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from equipot.errors import InputError, about, unknown
from equipot.files.text import read_toml

KINDS = ("electrodes", "grounding")


class Solution(Protocol):
    @property
    def kind(self) -> str:
        """One of KINDS."""

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is legal but doubtful about this case."""

    @property
    def failure(self) -> str | None:
        """The accuracy not reached or the safety limit exceeded; None if all is well."""

    @property
    def shortfall(self) -> str | None:
        """The part of `failure` that is about accuracy, known without any further work."""

    @property
    def files_read(self) -> tuple[Path, ...]:
        """The tables and drawings that the case names."""

    def summary(self) -> dict[str, float]:
        """The few headline numbers, as the columns of a sweep."""

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of the solution."""


def solve_case(case: object) -> Solution:
    """Solve a case given as a path, a mapping with the keys of a case file, or a `Case`."""
    if isinstance(case, str | PathLike):
        with about(case):
            return solve_case(read_mapping(read_toml(case), Path(case).parent))
    if isinstance(case, Mapping):
        return solve_case(read_mapping(case, Path()))
    if (kind := getattr(case, "kind", None)) not in KINDS:
        raise InputError(f"a {type(case).__name__} is not a case. Give a path, mapping or Case.")
    solution: Solution = import_module(f"equipot.{kind}").solve(case)
    return solution


def read_mapping(mapping: Mapping[str, Any], folder: Path) -> Any:
    """The `Case` of a case file's content; the files that it names are sought in `folder`."""
    if "kind" not in mapping:
        raise InputError(
            'the case has no `kind`. Begin it with kind = "electrodes" or kind = "grounding"; '
            "the input of a historical program goes to `equipot run`."
        )
    if mapping["kind"] not in KINDS:
        raise unknown("kind", mapping["kind"], KINDS)
    return import_module(f"equipot.{mapping['kind']}").read_case(mapping, folder)
