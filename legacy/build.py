"""Find what the compilers built, or say that it is absent."""

import json
from importlib import import_module, resources
from pathlib import Path
from types import ModuleType

from equipot.errors import MissingPartError

_REMEDY = (
    "Install gfortran and a C compiler and reinstall equipot (`make verify` does both), "
    "or use the port alone (`verify --port-only`, `run --engine port`)."
)


def routines(program: str) -> ModuleType:
    """The f2py module of a program. It trusts its caller: the wrappers check first."""
    try:
        return import_module(f"equipot.legacy.{program}._{program}")
    except ImportError as error:
        raise MissingPartError(
            f"the legacy (Fortran and C) build of {program} is absent: {error}. {_REMEDY}"
        ) from None


def executable(program: str) -> Path:
    """The standalone executable of a program."""
    found = resources.files(f"equipot.legacy.{program}") / f"{program}_program"
    if not found.is_file():
        raise MissingPartError(f"the legacy executable of {program} is absent. {_REMEDY}")
    return Path(str(found))


def compilers() -> dict[str, str]:
    """The `c` and `fortran` compilers and the `flags` of this build; empty if there is none."""
    record = resources.files("equipot.legacy") / "build.json"
    return dict(json.loads(record.read_text())) if record.is_file() else {}
