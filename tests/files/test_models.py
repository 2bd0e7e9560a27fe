from typing import Literal

import numpy as np
import pytest
from pydantic import Field, model_validator

from equipot import InputError
from equipot.files.models import Count, Flag, Length, Name, Number, Point2, Positive, Section


class Bend(Section):
    to: Point2
    via: Point2


class Body(Section):
    name: Name = "body"
    start: Point2 = Field((0, 0), alias="from")
    radius: Length
    potential: Number = 0.0
    outline: tuple[Point2 | Bend, ...] = ()

    @model_validator(mode="after")
    def _not_thirteen(self):
        if self.radius == 13:
            raise InputError("radius = 13 is unlucky. Choose another.")
        return self


class Site(Section):
    unit: Literal["m", "cm"] = "m"
    plane: Flag = False
    count: Count = 1
    resistivity: Positive | tuple[Positive, ...] = 1.0
    body: tuple[Body, ...] = ()


def second_body(**keys):
    return {"body": [{"radius": 1}, {"name": "fence", "radius": 1, **keys}]}


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        (second_body(radus=1), "body 2 ('fence'): unknown key 'radus'. Did you mean 'radius'?"),
        (second_body(radius=0), "body 2 ('fence'), radius = 0 is too small."),
        (second_body(radius=1e308), "radius = 1e+308 is too large. Give at most 1e+12."),
        (second_body(radius=1e-300), "radius = 1e-300 is too small. Give at least 1e-12."),
        (second_body(radius="1"), "radius = '1' is not a number."),
        (second_body(radius=True), "radius = True is not a number."),
        (second_body(radius=np.True_), "radius = True is not a number."),
        (second_body(potential=np.nan), "potential = nan is not a finite number."),
        (second_body(potential=10**400), "... is not a finite number."),
        (second_body(radius=13), "body 2 ('fence'): radius = 13 is unlucky."),
        (second_body(**{"from": [1]}), "from = [1] is not a list of 2 numbers."),
        (second_body(outline=[[0, 1], [0, "a"]]), "outline, item 2, item 2 = 'a' is not a number"),
        (second_body(outline=[{"to": [0, 1]}]), "outline 1: `via` is missing."),
        (second_body(outline=[{"to": [0, 1], "vai": 1}]), "Did you mean 'via'?"),
        ({"body": [{}]}, "body 1: `radius` is missing."),
        ({"body": {"radius": 1}}, "[[double]]"),
        ({"unit": "km"}, "unit = 'km' is not known. Choose 'm' or 'cm'."),
        ({"plane": 1}, "plane = 1 is not true or false."),
        ({"count": 2.5}, "count = 2.5 is not a whole number."),
        ({"resistivity": -1}, "resistivity = -1 is too small. Give a value above 0."),
        ({"resistivity": [1, -1]}, "resistivity, item 2 = -1 is too small."),
        (7, "7 is not a table."),
    ],
)
def test_a_failure_names_the_place_the_value_and_the_remedy(mapping, message):
    with pytest.raises(InputError) as failure:
        Site.from_mapping(mapping)
    assert message in str(failure.value)


def test_objects_built_in_python_fail_in_the_same_way():
    with pytest.raises(InputError, match=r"^Body \('rod'\), radius = -1 is too small"):
        Body(name="rod", radius=-1)
    with pytest.raises(InputError, match="keywords only"):
        Body("rod")


def test_numpy_values_become_plain_ones():
    body = Body(start=np.arange(2), radius=np.float32(2), outline=np.eye(2))
    site = Site(body=[body], plane=np.True_, count=np.int64(3))
    written = {"from": [0, 1], "radius": 2, "outline": [[1, 0], [0, 1]]}
    assert site == Site.from_mapping({"body": [written], "plane": True, "count": 3.0})
    assert len({site, site}) == 1
