import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import differential_evolution

from equipot import InputError
from equipot.grounding.survey import fit_soil
from equipot.grounding.survey.wenner import relative_resistivity

SPACINGS = np.array([0.5, 1, 2, 4, 8, 16, 32, 64])


def image_series(contrast, thickness_over_spacing):
    order = np.arange(1, 20_000)
    depth = 2 * order * np.asarray(thickness_over_spacing)[..., None]
    terms = ((contrast - 1) / (contrast + 1)) ** order * (
        1 / np.hypot(1, depth) - 1 / np.hypot(2, depth)
    )
    return 1 + 4 * terms.sum(axis=-1)


@pytest.mark.parametrize("contrast", [1e-3, 0.1, 0.99, 1, 3, 1e3])
def test_the_integral_is_the_image_series(contrast):
    ratios = np.geomspace(1e-4, 1e4, 33)
    # At 1:1000 both lose three digits to cancellation.
    np.testing.assert_allclose(
        relative_resistivity(contrast, ratios), image_series(contrast, ratios), rtol=1e-9
    )


def test_short_spacings_see_the_top_layer_and_long_ones_the_lower():
    np.testing.assert_allclose(relative_resistivity(7, [1e4, 1e-7]), [1, 7], rtol=1e-8)


@settings(max_examples=20)
@given(st.floats(0.05, 3), st.sampled_from([-1, 1]), st.floats(0.4, 30))
def test_exact_readings_give_back_their_soil(decades, sign, thickness):
    contrast = 10 ** (sign * decades)
    fit = fit_soil(SPACINGS, 200 * image_series(contrast, thickness / SPACINGS))
    expected = [200, 200 * contrast, thickness]
    np.testing.assert_allclose([*fit.resistivity, *fit.thickness], expected, rtol=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_an_unrelated_global_search_finds_nothing_better(seed):
    measured = 100 * np.exp(np.random.default_rng(seed).normal(0, 0.5, len(SPACINGS)))

    def misfit(point):
        top, contrast, thickness = np.exp(point)[..., None]
        errors = top * relative_resistivity(contrast, thickness / SPACINGS) / measured - 1
        return np.sqrt(np.mean(errors**2, axis=-1))

    bounds = np.log([(0.01, 1e6), (1e-3, 1e3), (0.01, 640)])
    rival = differential_evolution(
        misfit, bounds, seed=seed, vectorized=True, updating="deferred", polish=False, tol=1e-3
    )
    assert fit_soil(SPACINGS, measured).rms_misfit <= rival.fun + 1e-9


def test_the_fit_scales_with_its_units_and_ignores_order():
    measured = np.array([310, 305, 270, 200, 130, 101, 88, 92])
    fit, scaled = fit_soil(SPACINGS, measured), fit_soil(3 * SPACINGS[::-1], 50 * measured[::-1])
    np.testing.assert_allclose(scaled.resistivity, 50 * np.array(fit.resistivity), rtol=1e-6)
    assert scaled.thickness[0] == pytest.approx(3 * fit.thickness[0], rel=1e-6)
    assert fit.warnings == ()


@pytest.mark.parametrize(
    ("spacings", "measured", "warning"),
    [
        (SPACINGS, [100, 130, 220, 340, 350, 220, 90, 55], "two layers do not fit"),
        (SPACINGS, [80] * 8, "uniform"),
        ([1, 4, 16], [100, 150, 300], "three spacings"),
        (SPACINGS, 9e3 * relative_resistivity(2e-4, 2 / SPACINGS), "at its limit"),
        (SPACINGS, 90 * relative_resistivity(50, 100 / SPACINGS), "do not fix the lower"),
    ],
)
def test_doubtful_fits_say_why(spacings, measured, warning):
    assert any(warning in text for text in fit_soil(spacings, measured).warnings)


@pytest.mark.parametrize(
    ("spacings", "measured", "message"),
    [
        ([1, 2, 2], [5, 6, 7], "3 or more different spacings, not 2"),
        ([1, 2, 3], [5, 6], "3 spacings but 2"),
        ([1, 0, 3], [5, 6, 7], "reading 2: the spacing is 0 m"),
        ([1, 2, 3], [5, 6, np.nan], "reading 3: the resistivity is nan"),
        (["1", "2", "3"], [5, 6, 7], "not a list of numbers"),
        ([1, [2], 3], [5, 6, 7], "not a list of numbers"),
        (range(1, 2000), range(1, 2000), "too many"),
    ],
)
def test_bad_readings_are_refused(spacings, measured, message):
    with pytest.raises(InputError, match=message):
        fit_soil(spacings, measured)
