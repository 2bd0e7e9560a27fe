"""Cross-validate users' own input files."""

import logging
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from equipot.errors import InputError, MissingPartError, about
from equipot.files.text import PathLike
from equipot.legacy import build
from equipot.verify.diffing.engines import Witnesses, diff_input
from equipot.verify.diffing.outcome import Diff, InputDiff, Verdict
from equipot.verify.printouts.checking import DEFAULT_TIMEOUT
from equipot.verify.programs import Program, find_program


def diff(
    program: str,
    inputs: PathLike | Iterable[PathLike],
    *,
    against: PathLike | None = None,
    executable: PathLike | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    progress: Callable[[int, int, str], None] | None = None,
) -> Diff:
    """Run both engines of a historical program on files or folders, and judge each stage.

    `against` is an archived printout of the one input. `executable` is a build of the original,
    given `timeout` seconds for each input. `progress` is called with (done, total, name).
    A single bad file raises InputError. Among several, or in a folder, it gets the verdict
    `bad_input` and the rest are still done.
    """
    described = find_program(program)
    given = [Path(p) for p in ([inputs] if isinstance(inputs, str | os.PathLike) else inputs)]
    if not given:
        raise InputError("no input is named. Give a file or a folder, or --random N.")
    witnesses = Witnesses(against, executable, timeout)
    build.routines(described.name)
    if len(given) == 1 and not os.path.isdir(given[0]):  # noqa: PTH112 (it never raises)
        return Diff(described.name, (_diff_file(described, given[0], witnesses),))
    if against is not None:
        raise InputError(f"{against}: a printout belongs to one run. Give one input file with it.")

    listed = [entry for path in given for entry in _expand(described, path)]
    outcomes = []
    for done, entry in enumerate(listed, start=1):
        outcomes.append(_attempt(described, entry, witnesses) if isinstance(entry, Path) else entry)
        if progress:
            progress(done, len(listed), outcomes[-1].name)
    return Diff(described.name, tuple(outcomes))


def _expand(program: Program[Any, Any], path: Path) -> list[Path] | list[InputDiff]:
    """The files that a path stands for, or why a folder stands for none."""
    try:
        if not path.is_dir():
            return [path]
        files = sorted(
            entry
            for entry in path.iterdir()
            if not entry.name.startswith(".")
            # A pipe would wait for ever; a broken link is kept so that it is reported.
            and (entry.is_file() or not entry.exists())
        )
        found = [entry for entry in files if entry.suffix.lower() in program.suffixes]
        endings = ", ".join(program.suffixes)
        if found and (others := sorted(set(files) - set(found))):
            logging.getLogger("equipot").warning(
                "warning: %s: passed over %d of %d files, such as %s, for not ending in %s. "
                "To compare one, name it.",
                path, len(others), len(files), others[0].name, endings,
            )  # fmt: skip
        reason = f"the folder has no file ending in {endings}. Name the files themselves."
    except OSError as error:
        found, reason = [], f"cannot be read: {error.strerror}. Check the path."
    return found or [InputDiff(str(path), Verdict.BAD_INPUT, error=f"{path}: {reason}")]


def _attempt(program: Program[Any, Any], path: Path, witnesses: Witnesses) -> InputDiff:
    try:
        return _diff_file(program, path, witnesses)
    except MissingPartError:
        raise
    except InputError as error:
        return InputDiff(str(path), Verdict.BAD_INPUT, error=str(error))


def _diff_file(program: Program[Any, Any], path: Path, witnesses: Witnesses) -> InputDiff:
    with about(path):
        return diff_input(program, program.read(path), str(path), witnesses)
