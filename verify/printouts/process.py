"""Run a user's executable in a folder of its own, within limits of time and output."""

import math
import os
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from equipot.errors import InputError
from equipot.files.text import MAX_BYTES, PathLike
from equipot.verify.printout_layout import STANDARD_OUTPUT, Convention

_POLL_SECONDS = 0.02
_LAST_WORDS_BYTES = 400


@dataclass(frozen=True)
class Outcome:
    status: int  # negative for a signal
    stopped: str | None  # why we ended it
    outputs: dict[str, bytes]  # those of the wanted files that it wrote
    last_words: str  # the end of its standard error


def run_executable(
    executable: PathLike, convention: Convention, deck: str, wanted: Iterable[str], timeout: float
) -> Outcome:
    command = [str(runnable(executable, timeout)), *convention.arguments]
    with tempfile.TemporaryDirectory(prefix="equipot-", ignore_cleanup_errors=True) as name:
        root = Path(name)
        folder = root / "run"
        folder.mkdir()
        (folder / convention.input_file).write_text(deck, encoding="utf-8")
        (root / "in").write_text(convention.answers, encoding="utf-8")
        process = _start(command, root, folder)
        try:
            stopped = _watch(process, root, timeout)
        finally:
            _end_group(process)
        paths = {
            file: root / "out" if file == STANDARD_OUTPUT else folder / file for file in wanted
        }
        outputs = {
            file: path.read_bytes()
            for file, path in paths.items()
            if not stopped and path.is_file() and os.access(path, os.R_OK)
        }
        return Outcome(process.returncode, stopped, outputs, _last_words(root / "err"))


def runnable(executable: PathLike, timeout: float) -> Path:
    """Absolute, since the run is in another folder; links stay, as a program may go by its name."""
    if not (math.isfinite(timeout) and timeout > 0):
        raise InputError(f"the time limit {timeout} is not usable. Give seconds, more than 0.")
    path = Path(executable).absolute()
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises on an overlong name)
        on_path = shutil.which(executable)
        remedy = f"Did you mean {on_path}?" if on_path else "Give the path of the built program."
        raise InputError(f"{executable}: is not a file. {remedy}")
    if not os.access(path, os.X_OK):
        raise InputError(f"{executable}: is not executable. Build it, or allow it with chmod +x.")
    return path


def _start(command: list[str], root: Path, folder: Path) -> subprocess.Popen[bytes]:
    # Files, not pipes: a child left behind could hold a pipe open for ever.
    with (
        (root / "in").open("rb") as answers,
        (root / "out").open("wb") as out,
        (root / "err").open("wb") as err,
    ):
        try:
            return subprocess.Popen(
                command, cwd=folder, stdin=answers, stdout=out, stderr=err, start_new_session=True
            )
        except OSError as error:
            raise InputError(
                f"{command[0]}: cannot be started: {error.strerror}. Give a program built for "
                "this machine, or a script that begins with #! and its interpreter."
            ) from None


def _watch(process: subprocess.Popen[bytes], root: Path, timeout: float) -> str | None:
    deadline = time.monotonic() + timeout
    while True:
        with suppress(subprocess.TimeoutExpired):
            process.wait(_POLL_SECONDS)
        if _bytes_under(root) > MAX_BYTES:
            return f"wrote more than {MAX_BYTES >> 20} MiB and was stopped"
        if process.returncode is not None:
            return None
        if time.monotonic() > deadline:
            return f"did not finish within the time limit of {timeout:g} s and was stopped"


def _bytes_under(root: Path) -> int:
    total = 0
    for folder, _, names in os.walk(root):
        for name in names:
            with suppress(OSError):  # it may be gone by now
                total += Path(folder, name).lstat().st_size
    return total


def _end_group(process: subprocess.Popen[bytes]) -> None:
    """Also after a clean exit, so that nothing it started outlives the folder."""
    if hasattr(os, "killpg"):
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


def _last_words(path: Path) -> str:
    with suppress(OSError), path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - _LAST_WORDS_BYTES))
        return " ".join(file.read().decode(errors="replace").split())
    return ""
