"""What the result of every historical program offers, whichever engine made it."""

from typing import Any, Protocol

from equipot.arrays import Floats


class Result(Protocol):
    @property
    def warnings(self) -> tuple[str, ...]:
        """What is legal but doubtful about this run."""

    @property
    def failure(self) -> str | None:
        """Why the run did not reach its own goal (an iteration cap, say); None if it did."""

    def stages(self) -> dict[str, Floats]:
        """Every intermediate and final array, in the order in which they were computed."""

    def summary(self) -> dict[str, float]:
        """The few headline numbers, as the columns of a sweep."""

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of the run."""
