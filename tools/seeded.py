"""The inputs of `equipot diff PROGRAM --random N --seed 0`, one at a time and in this process."""

from collections.abc import Iterator
from typing import Any

from equipot.verify.diffing.campaigns import generated_input
from equipot.verify.programs import Program

SEED = 0


def seeded_inputs(program: Program[Any, Any], count: int) -> Iterator[tuple[str, Any]]:
    """Each input with the name that the campaign gives it."""
    for number in range(1, count + 1):
        yield f"random {number}", generated_input(program, SEED, number)
