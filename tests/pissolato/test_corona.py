import math

import pytest

from equipot import InputError, corona


@pytest.mark.parametrize(
    ("onset", "field"),
    [
        (corona.lau(4), 27.665),
        (corona.schroeder(4), 27.72),
        (corona.peek(4, distance=4), 34.544),
        (corona.ryan(4), 36),
        (corona.coaxial(4, 30, 9, density=0.25), 9.75),
        (corona.heydweiller(4, 30, 9), 34.5),
    ],
)
def test_formulas_within_their_ranges(onset, field):
    assert onset.field == pytest.approx(field)
    assert onset.caveats == ()


@pytest.mark.parametrize("formula", [corona.lau, corona.peek])
def test_field_over_density_depends_on_density_times_length_alone(formula):
    assert formula(6, 0.5).field / 0.5 == pytest.approx(formula(3, 1).field)


@pytest.mark.parametrize(
    ("onset", "caveat"),
    [
        (corona.schroeder(10), "2 to 9 cm"),
        (corona.peek(4, distance=9), "1.08 to 8 cm"),
        (corona.ryan(13), "0.5 to 12.5 cm"),
        (corona.ryan(4, density=0.9), "no density term"),
        (corona.toepler(4), "do not use"),
    ],
)
def test_use_outside_the_stated_range_brings_a_caveat(onset, caveat):
    assert caveat in onset.caveats[0]


def test_toepler_as_printed_is_about_twice_peek():
    assert corona.toepler(7.5).field / corona.peek(7.5).field == pytest.approx(2, abs=0.1)


def test_air_density_and_onset_voltage():
    assert corona.air_density(1013.25, 20) == pytest.approx(1, abs=1e-3)
    assert corona.air_density(950, 27) == pytest.approx(0.91517, abs=1e-5)
    assert corona.onset_voltage(30, 2, 50) == 30


@pytest.mark.parametrize("bad", [0, -1, math.nan, math.inf, True, "1"])
def test_bad_values_are_refused(bad):
    with pytest.raises(InputError, match="radius"):
        corona.peek(bad)
    with pytest.raises(InputError, match="pressure"):
        corona.air_density(bad, 20)
    with pytest.raises(InputError, match="temperature"):
        corona.air_density(1000, -273)
