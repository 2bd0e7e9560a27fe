"""The public surface. A line of pinned.txt is a promise: add lines, never change or remove one."""

import dataclasses
import inspect
from importlib import import_module
from pathlib import Path

import pytest
import typer.main
from pydantic import BaseModel

from equipot.cli import app
from equipot.legacy.build import executable
from equipot.verify.programs import PROGRAMS

PINNED = Path(__file__).with_name("pinned.txt").read_text().splitlines()
MODULES = [
    "equipot",
    *(f"equipot.{name}" for name in ("verify", "corona", "electrodes", "grounding")),
    *(f"equipot.{engine}.{name}" for engine in ("pyport", "legacy") for name in PROGRAMS),
]
# The name under which its keys are pinned, and a command line.
JSON_COMMANDS = {
    "verify": "verify bruce",
    "run-1991": "run bruce bruce.dat",
    "run-pissolato": "run pissolato pissolato-cylinder.toml",
    "run-mcampo": "run mcampo mcampo-two.toml",
    "run-robin": "run robin robin.toml",
    "print-deck": "run bruce bruce.dat --print-deck",
    "diff": "diff bruce bruce.dat --against scan.txt",
    "diff-random": "diff bruce --random 1 --jobs 1",
    "migrate": "migrate bruce bruce.dat",
    "solve-electrodes": "solve sphere-dielectric.toml",
    "solve-sphere": "solve sphere-plane.toml",
    "solve-grounding": "solve grounding-grid.toml",
    "soil": "soil wenner.csv",
    "sweep": "sweep bruce bruce.dat --vary D=5 --jobs 1 --state sweep.state",
}


def parameters(name, function):
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else f"at {place}"
        need = "required" if parameter.default is parameter.empty else "optional"
        if parameter.name != "self":
            yield f"{name}({parameter.name}) {where} {need}"


def members(name, cls):
    if issubclass(cls, BaseModel):
        for key, field in cls.model_fields.items():
            need = "required" if field.is_required() else "optional"
            yield f"{name}({key}) as {field.alias or key} {need}"
        return
    if dataclasses.is_dataclass(cls):
        yield from (f"{name}.{f.name}" for f in dataclasses.fields(cls) if f.name[0] != "_")
    for key, member in vars(cls).items():
        if not key.startswith("_"):
            yield f"{name}.{key}"
            if inspect.isfunction(member):
                yield from parameters(f"{name}.{key}", member)


def python_surface():
    yield from parameters("equipot.legacy.build.executable", executable)
    described = set()
    for module in map(import_module, MODULES):
        for key in module.__all__:
            name, value = f"{module.__name__}.{key}", getattr(module, key)
            yield name
            if (origin := getattr(value, "__func__", value)) and id(origin) in described:
                continue
            described.add(id(origin))
            if inspect.isclass(value):
                yield from members(name, value)
            elif callable(value):
                yield from parameters(name, value)


def flags():
    for name, command in typer.main.get_command(app).commands.items():
        yield name
        for parameter in command.params:
            yield from (f"{name} {flag}" for flag in parameter.opts if flag.startswith("-"))


def json_keys(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from json_keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from json_keys(item, path)


def assert_pinned(prefix, found):
    promised = {line for line in PINNED if line.startswith(prefix)}
    assert sorted(promised - found) == [], "these were promised to users"
    assert sorted(found - promised) == [], "if these are meant to be public, add them to pinned.txt"


def test_python_names():
    assert_pinned("python ", {f"python {line}" for line in python_surface()})


def test_commands_and_flags():
    assert_pinned("command ", {f"command {line}" for line in flags()})


@pytest.mark.legacy
@pytest.mark.parametrize("name", JSON_COMMANDS)
def test_json_keys(cli, examples, name):
    report = cli("run", "bruce", "bruce.dat").out
    Path("scan.txt").write_text(report.replace("1.06811", "1.06812", 1).replace("3.50", "3.5O", 1))
    printed = cli(*JSON_COMMANDS[name].split(), "--json").json
    assert printed["schema"] == 1
    assert_pinned(f"json {name}.", set(json_keys(printed, f"json {name}")))
