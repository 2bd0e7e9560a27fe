"""What a reviewer needs to repeat a comparison: versions, compilers, machine and hashes."""

import hashlib
import platform
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime
from importlib import metadata, resources
from importlib.resources.abc import Traversable
from pathlib import Path

from equipot.files.text import PathLike
from equipot.legacy.build import compilers

_LIBRARIES = ("equipot", "numpy", "numba", "llvmlite", "scipy", "pandas")
_SOURCE_SUFFIXES = (".f", ".inc", ".c", ".h", ".pyf", ".in", ".py", ".html", ".csv", ".dat", ".txt")
_HASHED = ("legacy", "pyport", "verify", "grounding")


def facts() -> list[tuple[str, str]]:
    built = compilers()
    return [
        ("made", datetime.now(UTC).strftime("%Y-%m-%d %H:%M UTC")),
        ("versions", ", ".join(f"{name} {metadata.version(name)}" for name in _LIBRARIES)),
        ("Python", f"{platform.python_implementation()} {platform.python_version()}"),
        ("Fortran compiler", built.get("fortran", "absent")),
        ("C compiler", built.get("c", "absent")),
        ("compiler flags", built.get("flags", "-")),
        ("system", platform.platform()),
        ("CPU", _processor()),
    ]


def file_hash(path: PathLike) -> str:
    """The SHA-256 of a user's file. A pipe is not opened again."""
    with suppress(OSError):
        if Path(path).is_file():
            with Path(path).open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return "not a readable file"


def source_hashes() -> list[tuple[str, str]]:
    """The SHA-256 of each installed source file and printed table, by its path in the package."""
    package = resources.files("equipot")
    return [entry for folder in _HASHED for entry in _hashes(package / folder, folder)]


def _hashes(folder: Traversable, path: str) -> Iterator[tuple[str, str]]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.is_dir():
            yield from _hashes(entry, f"{path}/{entry.name}")
        elif entry.name.endswith(_SOURCE_SUFFIXES):
            yield f"{path}/{entry.name}", hashlib.sha256(entry.read_bytes()).hexdigest()


def _processor() -> str:
    try:
        model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    except OSError:
        model = None
    return model[1] if model else platform.processor() or platform.machine()
