"""What the three checks saw in one copy."""

from dataclasses import dataclass


@dataclass
class Findings:
    engines: str | None = None  # the first stage at which they differ on a printed input
    tables: str | None = None  # the first printed table that an engine misses
    campaign: str | None = None  # the first stage that `diff` calls a bug, and on which input
    campaign_input: str | None = None
    noise: str | None = None  # a stage at which `diff` saw a difference, and let it pass
    not_compared: int = 0  # generated inputs on which an engine refused or raised

    @property
    def caught(self) -> bool:
        return bool(self.engines or self.tables or self.campaign)
