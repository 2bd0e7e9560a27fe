"""What a case says about its file of conductors. Lengths here are metres, whatever the file's."""

import os
from typing import Any, Literal, Self

from pydantic import model_validator

from equipot.errors import InputError
from equipot.files.models import Length, Name, NonNegative, Section, SharedName

MAIN = "main"


class DrawingLayer(Section):
    """The conductors on one layer of a drawing; what is left out comes from the ConductorFile.

    `depth` is that of the top of each entity, and overrides the drawing's z.
    """

    depth: NonNegative | None = None
    radius: Length | None = None
    rod_length: Length | None = None
    rod_radius: Length | None = None
    symbol_size: NonNegative | None = None
    body: SharedName | None = None


class ConductorFile(Section):
    """A .dxf, .csv or .xlsx file of conductors. In a case, the file's name alone will do.

    `unit` is that of a table's columns which state none; for a drawing it overrides its own.
    `z` says which way the file's z runs: by default "depth" in tables and "height" in drawings.
    `depth`, `radius` and `body` serve where the file has none. In a drawing, points are rods of
    `rod_length` and `rod_radius` (by default `radius`), and so are circles and flat blocks up to
    `symbol_size` across. If there are `layers`, only those are read.
    """

    file: Name
    unit: Literal["m", "cm", "mm", "km", "in", "ft"] | None = None
    z: Literal["depth", "height"] | None = None
    sheet: Name | None = None
    depth: NonNegative | None = None
    radius: Length | None = None
    rod_length: Length | None = None
    rod_radius: Length | None = None
    symbol_size: NonNegative = 1.5
    body: SharedName = MAIN
    layers: dict[str, DrawingLayer] | None = None

    @property
    def is_drawing(self) -> bool:
        return self.file.lower().endswith((".dxf", ".dwg"))

    @model_validator(mode="before")
    @classmethod
    def _accept_a_name(cls, given: Any) -> Any:
        if isinstance(given, str | os.PathLike):
            given = {"file": given}
        if isinstance(given, dict) and isinstance(given.get("file"), os.PathLike):
            return given | {"file": os.fspath(given["file"])}
        return given

    @model_validator(mode="after")
    def _suit_the_file(self) -> Self:
        if "\0" in self.file:
            raise InputError(f"file = {self.file!r} is not a file name. Remove the null from it.")
        unused = ("sheet",) if self.is_drawing else ("layers", "rod_length", "rod_radius")
        for key in unused:
            if getattr(self, key) is not None:
                meant_for = "workbooks" if self.is_drawing else "drawings"
                raise InputError(f"`{key}` is for {meant_for}, not for {self.file!r}. Remove it.")
        return self
