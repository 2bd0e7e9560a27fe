"""How one build of one program stands beside the port, which no flag changes."""

from dataclasses import dataclass, field


@dataclass
class Findings:
    flags: str  # as the build itself records them
    printed_identical: bool = True  # at every stage of every printed run
    tables_missed: list[str] = field(default_factory=list)
    # How many of the inputs given to `diff` were identical, noise, a tie or a bug.
    verdicts: dict[str, int] = field(default_factory=dict)
    moved: dict[str, float] = field(default_factory=dict)  # over the stage's largest value
    floors: float = 0.0  # the largest difference that was called noise, in noise floors
    executable_agreed: int = 0
    executable_runs: int = 0
    remarks: list[str] = field(default_factory=list)  # differences that have a named cause
    problems: list[str] = field(default_factory=list)

    @property
    def identical(self) -> bool:
        return self.printed_identical and set(self.verdicts) == {"identical"}
