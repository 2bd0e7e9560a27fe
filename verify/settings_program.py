"""What the C programs share. Their originals had no input file, so ours is flat TOML."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any, TypeVar

from equipot.errors import about
from equipot.files.settings import to_toml
from equipot.files.text import PathLike, read_toml
from equipot.verify.programs import Outputs, Program

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Settings = TypeVar("Settings", bound="DataclassInstance")


class SettingsProgram(Program[Settings, Outputs]):
    """A program whose executable reads the same file as `equipot run`."""

    suffixes = (".toml",)

    @abstractmethod
    def from_settings(self, settings: Mapping[str, Any]) -> Settings:
        """The inputs that the keys of a file give."""

    def read(self, path: PathLike) -> Settings:
        with about(path):
            return self.from_settings(read_toml(path))

    def write(self, inputs: Settings) -> tuple[str, str]:
        return self.executable_input(inputs), ".toml"

    def executable_input(self, inputs: Settings) -> str:
        return to_toml(asdict(inputs))
