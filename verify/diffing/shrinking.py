"""Make a failing input as plain as it can be while it still fails."""

import time
from collections.abc import Callable, Iterator
from typing import Any

from equipot.errors import InputError
from equipot.verify.programs import Program

# Only a slow program or a hanging executable comes near this.
_MOST_SECONDS = 60.0


def shrink(program: Program[Any, Any], inputs: Any, still_fails: Callable[[Any], bool]) -> Any:
    """Lower each count and shorten each real number, until none can be changed further."""
    deadline = time.monotonic() + _MOST_SECONDS

    def simplify(inputs: Any, name: str) -> Any:
        for value in _simpler(program.parameters(inputs).get(name)):
            if time.monotonic() > deadline:
                break
            try:
                candidate = program.with_parameters(inputs, {name: value})
            except InputError:
                continue
            if still_fails(candidate):
                return candidate
        return inputs

    while True:
        before = inputs
        for name in program.parameters(inputs):
            inputs = simplify(inputs, name)
        if inputs == before:
            return inputs


def _simpler(value: object) -> Iterator[float]:
    """Values that are strictly plainer, the plainest first, so that shrinking ends."""
    if type(value) is int:
        step = value
        while step > 0:
            yield value - step
            step //= 2
    elif isinstance(value, float):
        rounded = (float(f"{value:.{digits}g}") for digits in (1, 2, 3, 4, 6, 9, 12))
        for plain in dict.fromkeys((0.0, 1.0, *rounded)):
            if _complexity(plain) < _complexity(value):
                yield plain


def _complexity(value: float) -> tuple[bool, bool, int]:
    digits = repr(abs(float(value))).partition("e")[0].replace(".", "").strip("0")
    return value != 0, value != 1, len(digits)
