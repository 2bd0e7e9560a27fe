"""The evidence: the two engines against each other, the printed tables and users' own results."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from equipot.verify.diffing.campaigns import campaign
    from equipot.verify.diffing.files import diff
    from equipot.verify.diffing.outcome import Diff

__all__ = ["Diff", "campaign", "diff"]

# Imported on first use, since every `equipot run` passes through this package.
_HOMES = {"Diff": "diffing.outcome", "campaign": "diffing.campaigns", "diff": "diffing.files"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
