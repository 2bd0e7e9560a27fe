"""Conductors from a table or a drawing: the `conductors` key of a grounding case."""

from pathlib import Path

from equipot.errors import InputError
from equipot.files.text import PathLike
from equipot.grounding.conductor_files.imported import ImportedConductors
from equipot.grounding.conductor_files.settings import ConductorFile, DrawingLayer

__all__ = ["ConductorFile", "DrawingLayer", "ImportedConductors", "read_conductors"]


def read_conductors(spec: ConductorFile, folder: PathLike = ".") -> ImportedConductors:
    """Read the file that `spec` names; a relative name is sought in `folder`."""
    path = Path(folder) / spec.file
    if path.suffix.lower() == ".dwg":
        raise InputError(f"{path}: is a DWG drawing. Export it as DXF.")
    if spec.is_drawing:
        from equipot.grounding.conductor_files.from_drawing import read_drawing

        return read_drawing(spec, path)

    from equipot.grounding.conductor_files.from_table import read_rows

    return read_rows(spec, path)
