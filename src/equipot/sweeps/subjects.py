"""What a sweep varies: the input of a historical program, or a modern case.

A subject is read once and then travels to the workers, so editing its file changes no sweep
that is running.
"""

import hashlib
import json
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, Protocol

from equipot import cases
from equipot.errors import InputError, about, unknown
from equipot.files.text import read_bytes, read_toml
from equipot.pyport.result import Result
from equipot.sweeps import paths
from equipot.sweeps.values import Kind, Steps, Value, kind_of
from equipot.verify.programs import PROGRAMS, find_program

Changes = Mapping[Steps, Value]

# The keys of a case whose value, if it is text, is the name of a file.
_FILE_KEYS = ("file", "outline")


class Subject(Protocol):
    def names(self) -> Iterator[str]:
        """The parameters, to show to a user."""

    def locate(self, name: str) -> tuple[Steps, Kind]:
        """Where a parameter is, whichever of its names is used, and what it takes."""

    def files(self, varied: Mapping[Steps, Sequence[Value]]) -> dict[str, Path]:
        """The other files that any point reads, by the names that the input gives them."""

    def build(self, changes: Changes) -> Any:
        """The checked input of one point."""

    def compute(self, changes: Changes) -> Result | cases.Solution:
        """The result of one point."""

    def record(self) -> dict[str, Any]:
        """The subject as JSON, for the state file."""

    def matches(self, record: Mapping[str, Any]) -> bool:
        """Whether a record, perhaps of an earlier release, is of this very subject."""


@dataclass(frozen=True)
class Historical:
    program: str
    engine: str
    inputs: Any

    def names(self) -> Iterator[str]:
        return iter(find_program(self.program).parameters(self.inputs))

    def locate(self, name: str) -> tuple[Steps, Kind]:
        parameters = find_program(self.program).parameters(self.inputs)
        if name not in parameters:
            raise unknown("parameter", name, parameters)
        return (name,), kind_of(parameters[name])

    def files(self, varied: Mapping[Steps, Sequence[Value]]) -> dict[str, Path]:
        return {}

    def build(self, changes: Changes) -> Any:
        named = {str(name): value for (name,), value in changes.items()}
        return find_program(self.program).with_parameters(self.inputs, named)

    def compute(self, changes: Changes) -> Result:
        result: Result = find_program(self.program).run(self.build(changes), self.engine)
        return result

    def record(self) -> dict[str, Any]:
        text, suffix = find_program(self.program).write(self.inputs)
        return {"program": self.program, "engine": self.engine, "text": text, "suffix": suffix}

    def matches(self, record: Mapping[str, Any]) -> bool:
        if record == self.record():
            return True
        program = find_program(self.program)
        same_engine = (record.get("program"), record.get("engine")) == (self.program, self.engine)
        if not same_engine or record["suffix"] not in program.suffixes:
            return False
        # Another release may have spelled the same input differently.
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"stored{record['suffix']}")
            path.write_text(record["text"], encoding="utf-8")
            return program.write(program.read(path)) == program.write(self.inputs)


@dataclass(frozen=True)
class Modern:
    """A case as the keys that it sets (`given`) and as all keys (`full`)."""

    given: dict[str, Any]
    full: dict[str, Any]
    folder: Path

    @classmethod
    def of(cls, case: Any, folder: Path) -> "Modern":
        return cls(paths.content(case), paths.content(case, defaults=True), folder.absolute())

    def names(self) -> Iterator[str]:
        return paths.names(self.build({}))

    def locate(self, name: str) -> tuple[Steps, Kind]:
        return paths.locate(self.build({}), name)

    def files(self, varied: Mapping[Steps, Sequence[Value]]) -> dict[str, Path]:
        choices = {steps: [name] for steps, name in _file_names(self.given)}
        names = [name for steps, own in choices.items() for name in varied.get(steps, own)]
        return {str(name): self.folder / str(name) for name in names}

    def build(self, changes: Changes) -> Any:
        mapping = self.given
        for steps, value in changes.items():
            mapping = paths.changed(mapping, self.full, steps, value)
        return cases.read_mapping(mapping, self.folder)

    def compute(self, changes: Changes) -> cases.Solution:
        return cases.solve_case(self.build(changes))

    def record(self) -> dict[str, Any]:
        return {"case": self.given}

    def matches(self, record: Mapping[str, Any]) -> bool:
        if "case" not in record:
            return False
        stored = Modern.of(cases.read_mapping(record["case"], Path()), self.folder)
        return json.dumps(stored.full) == json.dumps(self.full)


def read_subject(source: object, program: str | None, engine: str) -> Subject:
    if program is not None:
        described = find_program(program)
        described.routines(engine)
        if not isinstance(source, str | PathLike):
            raise InputError(f"a {type(source).__name__} is not an input file. Give its path.")
        return Historical(program, engine, described.read(source))
    if engine != "port":
        raise InputError(f"a modern case has one solver, and no engine {engine!r}. Leave it out.")
    if isinstance(source, str | PathLike):
        return Modern.of(_read_case_file(source), Path(source).parent)
    if isinstance(source, Mapping):
        source = cases.read_mapping(source, Path())
    if getattr(source, "kind", None) not in cases.KINDS or not hasattr(source, "model_fields_set"):
        raise InputError(f"a {type(source).__name__} is not a case. Give a path, mapping or Case.")
    return Modern.of(source, getattr(source, "folder", Path()))


def digest(path: Path) -> str:
    if "\0" in str(path) or (path.exists() and not path.is_file()):
        raise InputError(f"{str(path)!r} is not a plain file. Name one that every point can read.")
    return hashlib.sha256(read_bytes(path)).hexdigest()


def _read_case_file(path: str | PathLike[str]) -> Any:
    hint = f"Before a historical input, name its program: {', '.join(PROGRAMS)}."
    try:
        mapping = read_toml(path)
    except InputError as error:
        if Path(path).suffix.lower() == ".toml":
            raise
        raise InputError(f"{error} {hint}") from None
    if "kind" not in mapping:
        raise InputError(f"{path}: has no `kind`, so it is not a modern case. {hint}")
    with about(path):
        return cases.read_mapping(mapping, Path())


def _file_names(node: Any, steps: Steps = ()) -> Iterator[tuple[Steps, Value]]:
    if isinstance(node, dict | list):
        for step, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from _file_names(child, (*steps, step))
    elif isinstance(node, str) and steps[-1] in _FILE_KEYS:
        yield steps, node
