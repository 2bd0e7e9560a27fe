"""The one place where numba's options and its cache are chosen.

Numba's own cache notices edits to a kernel's file only, so a changed constant or callee in
another file would still "match bit for bit". Here the cache folder is named after a digest of
the kernel's module and of every equipot module that it imports, directly or not.
"""

import hashlib
import logging
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, cast, overload

import numba
from numba.core import event
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

prange: Callable[..., Iterable[int]] = numba.prange

_IMPORT = re.compile(r"^from (equipot[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


@overload
def kernel(function: Function, /) -> Function: ...
@overload
def kernel(
    *, inline: bool = False, parallel: bool = False, fastmath: bool = False
) -> Callable[[Function], Function]: ...
def kernel(
    function: Function | None = None,
    /,
    *,
    inline: bool = False,
    parallel: bool = False,
    fastmath: bool = False,
) -> Function | Callable[[Function], Function]:
    """Compile a function with numba. Division by zero gives inf or NaN, as in Fortran and C.

    `fastmath` allows reordering but keeps inf and NaN. It is for the modern solvers only.
    """

    def compile_lazily(function: Function) -> Function:
        folder = _cache_folder(function.__module__)
        # Numba reads this setting when it decorates, so other libraries are not affected.
        users_setting, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
        try:
            decorate = numba.njit(
                cache=folder is not None,
                error_model="numpy",
                nogil=True,
                forceinline=inline,
                parallel=parallel,
                fastmath={"reassoc", "contract", "arcp", "nsz", "afn"} if fastmath else False,
            )
            return cast(Function, decorate(function))
        finally:
            numba.config.CACHE_DIR = users_setting

    return compile_lazily(function) if function else compile_lazily


def thread_count() -> int:
    """`numba.get_num_threads()`, without starting numba's threads: a fork does not survive them."""
    try:
        numba.threading_layer()
    except ValueError:  # not started, so nobody has called set_num_threads
        return int(numba.config.NUMBA_NUM_THREADS)
    return int(numba.get_num_threads())


if TYPE_CHECKING:

    def reinterpret_as_integer(value: float) -> int: ...

else:

    @intrinsic
    def reinterpret_as_integer(_context, value):
        """The 64 bits of a double as a signed integer, inside kernels."""

        def generate(context, builder, _signature, arguments):
            return builder.bitcast(arguments[0], context.get_value_type(numba.int64))

        return numba.int64(numba.float64), generate


@cache
def _source(module: str) -> str:
    filename = getattr(sys.modules.get(module), "__file__", None)
    return Path(filename).read_text(encoding="utf-8") if filename else ""


@cache
def _imports(module: str) -> frozenset[str]:
    """The modules named by the top-level `from equipot... import` lines of a module."""
    found = set()
    for origin, names in _IMPORT.findall(_source(module)):
        submodules = {f"{origin}.{name}" for name in re.findall(r"\w+", names)}
        found |= {origin} | {name for name in submodules if name in sys.modules}
    return frozenset(found)


def _digest(module: str) -> str:
    reached, waiting = set(), {module}
    while waiting:
        reached |= waiting
        waiting = {name for importer in waiting for name in _imports(importer)} - reached
    sources = "\0".join(_source(name) for name in sorted(reached))
    return hashlib.sha256(sources.encode()).hexdigest()[:16]


@cache
def _cache_folder(module: str) -> Path | None:
    """A writable folder for this version of a module's kernels; None to go without a cache."""
    try:
        user_cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        root = Path(numba.config.CACHE_DIR or user_cache / "equipot")
        folder = root / f"{module}-{_digest(module)}"
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):
        return None
    return folder


class _CompilationNotice(event.Listener):  # type: ignore[misc]
    """Log once that the wait is numba's; the command line shows it."""

    given = False

    def on_start(self, _event: object) -> None:
        if not self.given:
            self.given = True
            logging.getLogger("equipot").info("numba is compiling kernels for their first use...")

    def on_end(self, _event: object) -> None:
        pass


event.register("numba:compile", _CompilationNotice())
