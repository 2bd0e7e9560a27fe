"""An electrodes case, as a file gives it or as built in Python. Lengths are in the case's unit."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationInfo, field_validator, model_validator

from equipot.electrodes.shapes import SHAPES, Shape
from equipot.errors import InputError, unknown
from equipot.files.models import (
    Coordinate,
    Flag,
    Length,
    Name,
    Number,
    Point2,
    Section,
    Tolerance,
)

MAX_BODIES = 100
MAX_PROBES = 10_000
_SHAPE_KEYS = tuple(dict.fromkeys(key for _, keys in SHAPES.values() for key in keys))

# Far beyond any apparatus, yet every product of these with lengths stays finite.
Source = Annotated[Number, Field(ge=-1e30, le=1e30)]


class Arc(Section):
    """A step of an outline: the circular arc from the point before, through `via`, to `to`."""

    to: Point2
    via: Point2


class Body(Section):
    """A solid of revolution about z: an `outline`, or a named `shape` with its dimensions.

    An outline is a list of [r, z] corners and `Arc`s, or the name of a CSV, XLSX or DXF file.
    `layer` picks one layer of a drawing. With `smooth`, a curve is fitted to runs of points; that
    is the default for a table, and for nothing else.
    """

    name: Name | None = None
    outline: tuple[Point2 | Arc, ...] | Path | None = None
    layer: Name | None = None
    smooth: Flag | None = None
    shape: Name | None = None
    radius: Length | None = None
    z: Coordinate | None = None
    major_radius: Length | None = None
    minor_radius: Length | None = None
    thickness: Length | None = None
    gap: Coordinate | None = None

    @field_validator("outline")
    @classmethod
    def _check_outline(cls, outline: Any, info: ValidationInfo) -> Any:
        if isinstance(outline, Path):
            return (info.context or {}).get("folder", Path()) / outline
        if outline is not None and len(outline) < 2:
            raise InputError("it has fewer than two points. Give at least two.")
        if outline and isinstance(outline[0], Arc):
            raise InputError("it begins with an arc. Put the arc's start, [r, z], before it.")
        return outline

    @model_validator(mode="after")
    def _check_geometry(self) -> Self:
        if (self.outline is None) == (self.shape is None):
            has = "neither an outline nor" if self.shape is None else "both an outline and"
            raise InputError(f"it has {has} a shape. Give one of `outline` and `shape`.")
        if self.shape is not None and self.shape not in SHAPES:
            raise unknown("shape", self.shape, SHAPES)
        wanted = SHAPES[self.shape][1] if self.shape else ()
        takes = f"a {self.shape} shape takes {', '.join(wanted)}"
        for key in _SHAPE_KEYS:
            if (value := getattr(self, key)) is not None and key not in wanted:
                reason = takes if self.shape else "it belongs to a named shape, not an outline"
                raise InputError(f"{key} = {value:g} has no use: {reason}. Remove it.")
        for key in wanted:
            if getattr(self, key) is None:
                raise InputError(f"`{key}` is missing: {takes}. Add `{key} = ...`.")
        if self.shape and self.smooth is not None:
            raise InputError("`smooth` is for outlines, not named shapes. Remove it.")
        if self.layer and not isinstance(self.outline, Path):
            raise InputError(f"layer = {self.layer!r} needs a DXF file as the outline. Remove it.")
        return self

    def named_shape(self) -> Shape | None:
        if self.shape is None:
            return None
        build, keys = SHAPES[self.shape]
        return build(*(getattr(self, key) for key in keys))


class Conductor(Body):
    """Metal, held at a `potential` in volts or floating with a `charge` in coulombs.

    With `thin`, the outline is a sheet of no thickness and need not close. `gap_length` and
    `electrode_radius` serve the utilisation factor and the corona onset; a named shape knows both.
    """

    potential: Source | None = None
    charge: Source | None = None
    thin: Flag = False
    gap_length: Length | None = None
    electrode_radius: Length | None = None

    @model_validator(mode="after")
    def _check_source(self) -> Self:
        if (self.potential is None) == (self.charge is None):
            has = "neither a potential nor" if self.charge is None else "both a potential and"
            raise InputError(
                f"it has {has} a charge. Give `potential` in volts, or for a floating body "
                "`charge` in coulombs."
            )
        return self


class Dielectric(Body):
    """An insulator whose `permittivity` is relative to the air around it."""

    permittivity: Annotated[Number, Field(ge=1e-6, le=1e12)]


class Probe(Section):
    """A point [r, z] at which to report the potential and the field."""

    at: Point2
    name: Name | None = None

    @model_validator(mode="after")
    def _check_radius(self) -> Self:
        if self.at[0] < 0:
            raise InputError(f"r = {self.at[0]:g} is negative. Give the distance from the axis.")
        return self


class Case(Section):
    """Conductors and dielectrics about the z axis, in free space or over the earthed plane z = 0.

    `applied_field` is a uniform Ez in V/m, whatever the `unit`, with zero potential at z = 0.
    `air_density` is relative to 760 torr and 25 °C, and enters only the corona onset.
    """

    kind: Literal["electrodes"] = "electrodes"
    unit: Literal["m", "cm", "mm", "in"] = "m"
    ground_plane: Flag = False
    tolerance: Tolerance = 1e-6
    applied_field: Source = 0.0
    air_density: Annotated[Number, Field(ge=1e-6, le=1e3)] = 1.0
    conductors: Annotated[
        tuple[Conductor, ...], Field(alias="conductor", max_length=MAX_BODIES)
    ] = ()
    dielectrics: Annotated[
        tuple[Dielectric, ...], Field(alias="dielectric", max_length=MAX_BODIES)
    ] = ()
    probes: Annotated[tuple[Probe, ...], Field(alias="probe", max_length=MAX_PROBES)] = ()

    @model_validator(mode="after")
    def _check_whole(self) -> Self:
        if not self.conductors and not (self.dielectrics and self.applied_field):
            raise InputError(
                "the case has no conductor. Add a [[conductor]], or a [[dielectric]] and an "
                "`applied_field`."
            )
        names = self.names
        for index, name in enumerate(names):
            if name in names[:index]:
                raise InputError(f"two bodies are named {name!r}. Give each its own name.")
        for number, probe in enumerate(self.probes, start=1):
            if self.ground_plane and probe.at[1] < 0:
                raise InputError(
                    f"probe {number}: z = {probe.at[1]:g} is below the earthed plane. "
                    "Give a height of zero or more."
                )
        return self

    @property
    def bodies(self) -> tuple[Body, ...]:
        """The conductors, then the dielectrics."""
        return (*self.conductors, *self.dielectrics)

    @property
    def names(self) -> list[str]:
        """The name of each of `bodies`; one with none is numbered, as in `conductor 2`."""
        kinds = (("conductor", self.conductors), ("dielectric", self.dielectrics))
        return [
            body.name or f"{kind} {number}"
            for kind, bodies in kinds
            for number, body in enumerate(bodies, start=1)
        ]


def read_case(mapping: Mapping[str, Any], folder: Path = Path()) -> Case:
    """Check the content of a case file; the files that it names are sought in `folder`."""
    return Case.from_mapping(mapping, {"folder": folder})
