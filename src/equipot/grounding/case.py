"""The grounding case. Lengths are in metres and points are [x, y, depth], depth downwards."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, field_validator, model_validator

from equipot.errors import InputError
from equipot.files.models import (
    Coordinate,
    Count,
    Length,
    Name,
    NonNegative,
    Number,
    Point2,
    Point3,
    Positive,
    Section,
    SharedName,
    Tolerance,
)
from equipot.grounding.conductor_files.settings import MAIN, ConductorFile

MAX_CONTRAST = 10_000

# Wide enough for sea water, ice and any fault, and narrow enough that nothing overflows.
Resistivity = Annotated[Positive, Field(ge=1e-6, le=1e12)]
Current = Annotated[Positive, Field(ge=1e-12, le=1e12)]


def _listed(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


class Soil(Section):
    """`resistivity` in Ω·m from the top down, and the `thickness` of all but the last layer."""

    resistivity: Annotated[tuple[Resistivity, ...], Field(min_length=1)]
    thickness: tuple[Length, ...] = ()

    _one_will_do = field_validator("resistivity", "thickness", mode="before")(_listed)

    @model_validator(mode="after")
    def _check_layers(self) -> Self:
        layers = len(self.resistivity)
        if layers > 2:
            raise InputError(
                f"resistivity lists {layers} layers, and only uniform or two-layer soil can be "
                "solved. Fit two layers to the survey with `equipot soil`."
            )
        if len(self.thickness) != layers - 1:
            raise InputError(
                f"resistivity has {layers} value(s) and thickness has {len(self.thickness)}. "
                "Give the thickness of every layer but the last, which has no bottom."
            )
        if max(self.resistivity) > MAX_CONTRAST * min(self.resistivity):
            raise InputError(
                f"resistivity = {list(self.resistivity)} is a contrast of over {MAX_CONTRAST} to "
                "1. Check the values, or bring them within that ratio."
            )
        return self


class _Metal(Section):
    radius: Length
    body: SharedName = MAIN
    name: Name | None = None


class Wire(_Metal):
    """A straight conductor at any angle. In Python, `from` and `to` are `start` and `end`."""

    start: Annotated[Point3, Field(alias="from")]
    end: Annotated[Point3, Field(alias="to")]


class Rod(_Metal):
    """Vertical rods at one [x, y] or at a list of them, with their tops at `depth`."""

    at: Annotated[tuple[Point2, ...], Field(min_length=1)]
    length: Length
    depth: Coordinate = 0.0

    @field_validator("at", mode="before")
    @classmethod
    def _one_will_do(cls, at: object) -> object:
        several = isinstance(at, list | tuple) and at and isinstance(at[0], list | tuple)
        return at if several else [at]


class PerimeterRods(Section):
    """`count` rods evenly spaced round a grid, the first at its origin, from the grid's depth."""

    count: Annotated[Count, Field(le=10_000)]
    length: Length
    radius: Length


class Grid(_Metal):
    """A level rectangle of `size`, turned by `angle` degrees anticlockwise about its `origin`.

    `lines` counts the conductors met along x and along y; or `spacing` is the widest gap allowed.
    """

    size: Annotated[tuple[Length, ...], Field(min_length=2, max_length=2)]
    depth: Coordinate
    origin: Point2 = (0.0, 0.0)
    angle: Number = 0.0
    lines: (
        Annotated[
            tuple[Annotated[Count, Field(ge=2, le=10_000)], ...], Field(min_length=2, max_length=2)
        ]
        | None
    ) = None
    spacing: Length | None = None
    rods: PerimeterRods | None = None

    @model_validator(mode="after")
    def _check_division(self) -> Self:
        if (self.lines is None) == (self.spacing is None):
            raise InputError("give either `lines = [along x, along y]` or `spacing`, and not both.")
        if self.spacing and max(self.size) > 10_000 * self.spacing:
            raise InputError(
                f"spacing = {self.spacing:g} makes over 10000 conductors. Give it in metres."
            )
        return self


class Probe(Section):
    """A point whose potential is wanted: [x, y] on the surface, or [x, y, depth] in the soil."""

    at: Annotated[tuple[Coordinate, ...], Field(min_length=2, max_length=3)]
    name: Name | None = None

    @model_validator(mode="after")
    def _check_depth(self) -> Self:
        if self.point[2] < 0:
            raise InputError(f"at = {list(self.at)} is above ground. Depth counts downwards.")
        return self

    @property
    def point(self) -> tuple[float, ...]:
        return (*self.at, 0.0)[:3]


class Safety(Section):
    """For the limits of IEEE Std 80: a shock of `duration` seconds, and any surface layer."""

    duration: Annotated[Positive, Field(ge=1e-6, le=1e6)]
    body_mass: Number = 50.0
    surface_resistivity: Resistivity | None = None
    surface_thickness: Annotated[NonNegative, Field(le=10)] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.body_mass not in (50, 70):
            raise InputError(
                f"body_mass = {self.body_mass:g} has no limits in IEEE Std 80. Give 50 or 70 (kg)."
            )
        if (self.surface_resistivity is None) != (self.surface_thickness is None):
            raise InputError(
                "a surface layer needs surface_resistivity and surface_thickness. "
                "Give both or neither."
            )
        return self


class Area(Section):
    """Where the worst points are sought: touch within `outline`, steps `step_margin` beyond it."""

    outline: Annotated[tuple[Point2, ...], Field(min_length=3)] | None = None
    step_margin: Annotated[NonNegative, Field(le=1e4)] = 3.0


class Case(Section):
    """Buried metal, its soil, and the `current` in amperes that enters the body named "main".

    The fields are the keys of a case file, which docs/grounding.md describes.
    """

    kind: Literal["grounding"] = "grounding"
    title: Name | None = None
    current: Current
    tolerance: Tolerance = 1e-3
    soil: Soil
    conductors: ConductorFile | None = None
    wire: tuple[Wire, ...] = ()
    grid: tuple[Grid, ...] = ()
    rod: tuple[Rod, ...] = ()
    probe: tuple[Probe, ...] = ()
    safety: Safety | None = None
    area: Area = Field(default_factory=Area)
    basis: Literal["parabolic", "linear", "constant", "howe"] = "parabolic"
    radius_term: Literal["mean", "paper"] = "mean"
    element_length: Length | None = None

    _folder: Path = PrivateAttr(default_factory=Path)

    @property
    def folder(self) -> Path:
        """Where the file of `conductors` is sought: beside the case file, if there is one."""
        return self._folder


def read_case(mapping: Mapping[str, Any], folder: Path) -> Case:
    """Check the content of a case file. A file of conductors is sought in `folder`."""
    case = Case.from_mapping(mapping)
    case._folder = folder
    return case
