"""A temporary copy of the project that can be edited, rebuilt and run apart from the real one."""

import hashlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
_FOLDERS = ("examples", "legacy", "pyport", "src", "tools", "verify")
_FILES = ("meson.build", "meson.options")
_BUILD_SECONDS = 600.0
_LAST_WORDS = 6000


class ToolError(Exception):
    """The experiment could not be made, so it shows nothing either way."""


@dataclass(frozen=True)
class Edit:
    """Replace the one place in `file`, a path from the project's root, that reads `old`."""

    file: str
    old: str
    new: str

    def applied_to(self, text: str) -> str:
        if (count := text.count(self.old)) != 1:
            raise ToolError(f"{self.file} holds {self.old!r} {count} times, and not once")
        if self.new == self.old:
            raise ToolError(f"the edit of {self.old!r} in {self.file} changes nothing")
        return text.replace(self.old, self.new)


class Copy:
    """The sources and a build folder. Its package is `src/equipot`, with the build linked in."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.build_folder = folder / "build"
        for name in _FOLDERS:
            skipped = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / name, folder / name, symlinks=True, ignore=skipped)
        for name in _FILES:
            shutil.copy2(ROOT / name, folder)
        self._meson("setup", "--buildtype=release", "-Dlegacy=enabled")
        self._link_products()

    def set_flags(self, flags: Sequence[str]) -> None:
        self._meson("configure", f"-Dlegacy_flags={list(flags)}")

    def build(self, program: str) -> str:
        """Bring a program's module and executable up to date; return a digest of the two."""
        module = next((self.folder / "legacy" / program).glob(f"_{program}.*")).resolve()
        products = module, module.with_name(f"{program}_program")
        targets = [str(path.relative_to(self.build_folder)) for path in products]
        ninja = os.environ.get("NINJA", "ninja")
        self._call("the build", [ninja, "-C", "build", "-j2", *targets], _BUILD_SECONDS)
        return hashlib.sha256(b"".join(map(Path.read_bytes, products))).hexdigest()

    @contextmanager
    def edited(self, edits: Iterable[Edit]) -> Iterator[None]:
        originals: dict[Path, tuple[str, os.stat_result]] = {}
        try:
            for edit in edits:
                path = self.folder / edit.file
                if not path.is_file():
                    raise ToolError(f"{edit.file} does not exist")
                text = path.read_text(encoding="utf-8")
                originals.setdefault(path, (text, path.stat()))
                path.write_text(edit.applied_to(text), encoding="utf-8")
            yield
        finally:
            for path, (text, status) in originals.items():
                path.write_text(text, encoding="utf-8")
                if path.suffix == ".py":  # with its old date, numba's cache of it is good again
                    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))

    def ask(
        self,
        probe: str,
        arguments: Sequence[object],
        seconds: float,
        environment: Mapping[str, str] | None = None,
    ) -> Any:
        """Run a module on this copy's package, and return what it gives to `answer`."""
        settings = {
            "PYTHONPATH": os.pathsep.join([str(self.folder / "src"), *filter(None, sys.path)]),
            "NUMBA_CACHE_DIR": str(self.folder / "numba"),
            **(environment or {}),
        }
        # -S skips the hook of an editable install, which would win over PYTHONPATH.
        # -B, because bytecode is dated only to the second.
        command = [sys.executable, "-S", "-B", "-m", probe, *map(str, arguments)]
        output = self._call("the run", command, seconds, settings)
        try:
            return json.loads(output)
        except ValueError:  # a Fortran STOP ends Python with status 0
            raise ToolError(f"the run gave no answer: {output[-_LAST_WORDS:]}") from None

    def _link_products(self) -> None:
        installed = json.loads((self.build_folder / "meson-info/intro-installed.json").read_text())
        for product, destination in installed.items():
            if Path(product).is_relative_to(self.build_folder):
                within = destination.rpartition("/equipot/")[2]
                (self.folder / within).symlink_to(product)

    def _meson(self, action: str, *options: str) -> None:
        command = [sys.executable, "-m", "mesonbuild.mesonmain", action, "build", *options]
        self._call(f"meson {action}", command, _BUILD_SECONDS)

    def _call(
        self,
        what: str,
        command: Sequence[str],
        seconds: float,
        settings: Mapping[str, str] | None = None,
    ) -> str:
        # The environment's own ninja is found even if the environment is not activated.
        path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
        try:
            process = subprocess.Popen(
                command,
                cwd=self.folder,
                env={**os.environ, "PATH": path, **(settings or {})},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                errors="replace",
                start_new_session=True,
            )
        except OSError as error:
            raise ToolError(f"{what} could not start: {error}") from None
        with process:
            try:
                output, errors = process.communicate(timeout=seconds)
            except subprocess.TimeoutExpired:
                raise ToolError(f"{what} did not end within {seconds:g} s") from None
            finally:
                if process.returncode is None:
                    with suppress(ProcessLookupError):
                        os.killpg(process.pid, signal.SIGKILL)
        if process.returncode:
            words = (output + errors).strip()[-_LAST_WORDS:]
            raise ToolError(f"{what} ended with status {process.returncode}:\n{words}")
        return output


@contextmanager
def temporary_copy() -> Iterator[Copy]:
    with tempfile.TemporaryDirectory(prefix="equipot-copy-") as name:
        yield Copy(Path(name).resolve())


def answer(findings: object) -> None:
    """End a probe, having made sure that all the equipot it ran was the working folder's."""
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__file__", None) if name.split(".")[0] == "equipot" else None
        if file and not Path(file).resolve().is_relative_to(Path.cwd()):
            raise ToolError(f"{name} came from {file}, which is outside the copy")
    print(json.dumps(findings))
