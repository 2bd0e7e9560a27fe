"""Cross-validate on generated inputs, and keep those that fail."""

import re
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import count as count_from
from pathlib import Path
from typing import Any

import numpy as np

from equipot.errors import InputError, MissingPartError
from equipot.files.output import write_file
from equipot.files.text import PathLike
from equipot.legacy import build
from equipot.parallel import open_executor, run_jobs
from equipot.pyport.arguments import whole_between
from equipot.verify.diffing.engines import Witnesses, diff_input
from equipot.verify.diffing.outcome import Diff, InputDiff, Verdict
from equipot.verify.diffing.shrinking import shrink
from equipot.verify.printouts.checking import DEFAULT_TIMEOUT
from equipot.verify.programs import Program, find_program

MOST_INPUTS = 1_000_000
# One mistake fails thousands of inputs alike, so only the first of each kind is saved.
MOST_SAVED = 5


def campaign(
    program: str,
    count: int,
    seed: int = 0,
    *,
    executable: PathLike | None = None,
    timeout: float = DEFAULT_TIMEOUT,
    save_to: PathLike = ".",
    jobs: int | None = None,
    scheduler: str | None = None,
    executor: Executor | None = None,
    progress: Callable[[int, int, str], None] | None = None,
) -> Diff:
    """Do as `diff` on `count` sound inputs drawn from the whole range of a historical program.

    Input k depends on `seed` and k alone. The first failure of each kind is shrunk and saved as
    a new file in the folder `save_to`. The work runs on at most `jobs` local processes, on the
    Dask cluster at `scheduler`, or on any `concurrent.futures` `executor`.
    """
    name = find_program(program).name
    count = whole_between("the number of random inputs", count, 1, MOST_INPUTS)
    seed = whole_between("seed", seed, 0, 2**64 - 1)
    if not Path(save_to).is_dir():
        raise InputError(f"{save_to}: is not a folder. Name one in which to save failing inputs.")
    trial = _Trial(name, seed, Witnesses(None, executable, timeout))
    build.routines(name)

    outcomes: dict[int, InputDiff] = {}
    with open_executor(jobs, scheduler, executor) as pool:
        for finished in run_jobs(trial.run, range(1, count + 1), pool):
            outcomes[finished.job] = finished.value or _lost(finished.job, finished.error)
            if progress:
                progress(len(outcomes), count, "")
        chosen = _first_of_each_kind(outcomes)
        # In the workers too, since an input may crash the process that runs it.
        for shrunk in run_jobs(trial.shrink, chosen, pool):
            outcomes[shrunk.job] = trial.save(
                shrunk.job, shrunk.value, outcomes[shrunk.job], save_to
            )
    found = Diff(name, tuple(outcomes[number] for number in sorted(outcomes)), seed)
    if found.ok and all(each.unchecked for each in found.inputs):
        raise InputError(f"no generated input could check the executable: {outcomes[1].unchecked}")
    return found


def generated_input(program: Program[Any, Any], seed: int, number: int) -> Any:
    """A campaign's input of that number, whatever the order in which the inputs are made."""
    return program.generate(np.random.default_rng([seed, number]))


@dataclass(frozen=True)
class _Trial:
    """All that a worker needs to know."""

    program: str
    seed: int
    witnesses: Witnesses

    def generate(self, number: int) -> Any:
        return generated_input(find_program(self.program), self.seed, number)

    def run(self, number: int) -> InputDiff:
        return self._judge(self.generate(number), number)

    def shrink(self, number: int) -> Any:
        inputs = self.generate(number)
        kind = _kind(self._judge(inputs, number))

        def fails_alike(candidate: Any) -> bool:
            return _kind(self._judge(candidate, number)) == kind

        return shrink(find_program(self.program), inputs, fails_alike) if kind else inputs

    def save(self, number: int, shrunk: Any, outcome: InputDiff, folder: PathLike) -> InputDiff:
        """Write the shrunk input, or failing that the one generated."""
        try:
            text, suffix = find_program(self.program).write(shrunk or self.generate(number))
            path = _new_file(Path(folder), f"{self.program}-seed{self.seed}-{number}", suffix)
            write_file(path, text)
        except Exception as error:  # the campaign's findings matter more than the file
            return replace(outcome, warnings=(*outcome.warnings, f"it was not saved: {error}"))
        return replace(outcome, saved_as=path)

    def _judge(self, inputs: Any, number: int) -> InputDiff:
        program = find_program(self.program)
        try:
            return diff_input(program, inputs, _name(number), self.witnesses, generated=True)
        except MissingPartError:
            raise
        except InputError as error:
            # A generated input is sound, so the refusal is at fault.
            return InputDiff(_name(number), Verdict.BUG, error=str(error))


def _name(number: int) -> str:
    return f"random {number}"


def _lost(number: int, error: BaseException | None) -> InputDiff:
    return InputDiff(_name(number), Verdict.BUG, error=f"{type(error).__name__}: {error}")


def _kind(outcome: InputDiff) -> str | None:
    """What failed, without the numbers; None if nothing did."""
    if outcome.ok:
        return None
    return outcome.first_bug or re.sub(r"[-+.\d]+(e[-+]\d+)?", "", outcome.error or "executable")


def _first_of_each_kind(outcomes: dict[int, InputDiff]) -> list[int]:
    firsts: dict[str, int] = {}
    for number in sorted(outcomes):
        if kind := _kind(outcomes[number]):
            firsts.setdefault(kind, number)
    return list(firsts.values())[:MOST_SAVED]


def _new_file(folder: Path, stem: str, suffix: str) -> Path:
    """Claim a name that nothing has, even if another campaign is saving at the same time."""
    for copy in count_from(1):
        path = folder / f"{stem}{'' if copy == 1 else f'-{copy}'}{suffix}"
        try:
            path.touch(exist_ok=False)
        except FileExistsError:
            continue
        break
    return path
