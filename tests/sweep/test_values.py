import itertools
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from equipot import InputError
from equipot.sweeps.values import MAX_POINTS, values_of


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5:30:5", (5, 10, 15, 20, 25, 30)),
        ("5:30:7", (5, 12, 19, 26)),
        ("3:-3:-3", (3, 0, -3)),
        ("0.1:0.3:0.1", (0.1, 0.2, 0.3)),
        ("4:4:1", (4,)),
        (" 2, -4.5 ,1E-18,.5", (2, -4.5, 1e-18, 0.5)),
        ("lin:0:1:6", (0.0, 0.2, 0.4, 0.6, 0.8, 1.0)),
        ("lin:-1e308:1e308:3", (-1e308, 0.0, 1e308)),
        ("log:1:8:4", (1.0, 2.0, 4.0, 8.0)),
        ("log:1e-3:1e-6:4", (1e-3, 1e-4, 1e-5, 1e-6)),
    ],
)
def test_lists_and_ranges(text, expected):
    assert repr(values_of(text, "number")) == repr(expected)


@given(st.integers(-999, 999), st.integers(1, 999), st.integers(1, 50), st.integers(-9, 9))
def test_a_decimal_range_ends_on_its_stop(start, step, steps, exponent):
    start, stop, step = (Decimal(n).scaleb(exponent) for n in (start, start + steps * step, step))
    values = values_of(f"{start:f}:{stop:f}:{step:f}", "number")
    assert (len(values), values[-1]) == (steps + 1, float(stop))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ("", "missing"),
        ("1,,2", "missing"),
        ("5:30", "not a range"),
        ("5:30:0", "never lead"),
        ("30:5:5", "never lead"),
        ("5:5.5:30", "step last"),
        ("0,5:3:0,5", "decimal points"),
        ("1,000", "thousands"),
        ("5cm", "not a number"),
        ("nan", "not a number"),
        ("true", "not a number"),
        ("1e999", "beyond the range"),
        ("1e-999", "beyond the range"),
        ("0:1e308:1e-300", "100000 points"),
        ("lin:0:1:1e18", "100000 points"),
        ("lin:0:1:2.5", "whole number"),
        ("log:0:1:5", "cannot reach zero"),
        ([], "no values"),
        ([1, float("inf")], "not a finite number"),
        ([True], "not a finite number"),
        (["5"], "not a finite number"),
        ([[1, 2]], "not a finite number"),
        ({"start": 1}, "not a list"),
        (itertools.count(), "100000 points"),
    ],
)
def test_bad_values_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        values_of(values, "number")


def test_the_limit_itself_is_allowed():
    assert len(values_of(f"1:{MAX_POINTS}:1", "number")) == MAX_POINTS


def test_values_from_python_become_plain():
    assert repr(values_of(np.arange(2), "number")) == "(0, 1)"
    assert repr(values_of([np.float32(0.5)], "number")) == "(0.5,)"
    assert values_of(7, "number") == (7,)
    assert values_of([Path("a.dxf")], "text") == ("a.dxf",)


def test_the_parameter_decides_what_a_word_means():
    assert values_of("true,FALSE", "flag") == (True, False)
    assert values_of("1,true,a:b", "text") == ("1", "true", "a:b")
    with pytest.raises(InputError, match="true or false"):
        values_of("1", "flag")
