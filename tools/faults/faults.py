"""The faults, as catalogue/*.toml describes them."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

from tools.copies import Edit

_LANGUAGES = {".f": "Fortran", ".inc": "Fortran", ".c": "C", ".h": "C"}


@dataclass(frozen=True)
class Fault:
    program: str
    name: str
    mistake: str
    edits: tuple[Edit, ...]
    shared: bool = False  # the edit is to a part of the port that the legacy wrappers use too
    survives: str | None = None  # why no check can catch it

    @property
    def key(self) -> str:
        return f"{self.program}/{self.name}"

    @property
    def compiled(self) -> bool:
        return any(Path(edit.file).suffix in _LANGUAGES for edit in self.edits)

    @property
    def place(self) -> str:
        """Fortran, C, port or both."""
        places = {_LANGUAGES.get(Path(edit.file).suffix, "port") for edit in self.edits}
        return "both" if self.shared or len(places) > 1 else places.pop()


def load_faults() -> list[Fault]:
    faults = []
    for path in sorted((Path(__file__).parent / "catalogue").glob("*.toml")):
        for program, entries in tomllib.loads(path.read_text(encoding="utf-8")).items():
            for name, entry in entries.items():
                edits = tuple(Edit(*edit) for edit in entry.pop("edits"))
                faults.append(Fault(program, name, edits=edits, **entry))
    return faults
