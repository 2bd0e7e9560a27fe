import tomllib
from importlib import resources

import numpy as np
import pytest

from equipot.grounding.survey import read_readings
from equipot.grounding.survey.wenner import relative_resistivity

PACKAGE = resources.files("equipot")
SOUNDINGS = PACKAGE / "verify" / "published" / "ieee80" / "wenner.csv"


@pytest.fixture
def readings(tmp_path):
    def write(text):
        (tmp_path / "readings.csv").write_text(text, encoding="utf-8")
        return tmp_path / "readings.csv"

    return write


# The fits listed beside the soundings, to their four figures and two of the misfit.
@pytest.mark.parametrize(
    ("sounding", "soil", "misfit"),
    [
        ("K1", [372.7, 145.3, 2.69], 0.035),
        ("K2", [999.8, 200.1, 4.997], 0.00088),
        ("SA1", [999.7, 19.98, 0.9999], 0.000052),
        ("SA2", [100, 998.8, 2.5], 0.000058),
    ],
)
def test_the_published_soundings(cli, sounding, soil, misfit):
    outcome = cli("soil", SOUNDINGS, "--sounding", sounding, "--json")
    assert (outcome.status, outcome.err, outcome.json["schema"]) == (0, "", 1)
    assert outcome.json["resistivity"] + outcome.json["thickness"] == pytest.approx(soil, rel=5e-4)
    assert outcome.json["rms_misfit"] == pytest.approx(misfit, rel=0.015)


def test_the_example_prints_a_block_for_a_case_and_plots(cli, tmp_path):
    outcome = cli("soil", PACKAGE / "examples" / "wenner.csv", "--plot", tmp_path / "fit.png")
    soil = tomllib.loads(outcome.out)["soil"]
    assert soil["resistivity"] + soil["thickness"] == pytest.approx([320, 90, 4], rel=0.05)
    assert (tmp_path / "fit.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("contrast", [1e-4, 1e4])
def test_a_contrast_beyond_the_limit_stops_there_with_a_warning(cli, readings, contrast):
    rows = [f"{a},{777 * relative_resistivity(contrast, 1 / a)}" for a in (1, 3, 9, 27, 81, 900)]
    outcome = cli("soil", readings("\n".join(["a,rho", *rows])))
    low, high = sorted(tomllib.loads(outcome.out)["soil"]["resistivity"])
    assert high / low == pytest.approx(1000, rel=1e-4)
    assert "warning: the contrast is at its limit" in outcome.err


def test_resistances_become_resistivities(readings):
    path = readings("Probe spacing,R (Ω),probe depth\n10,2,\n10,2,1e9\n")
    # Far below the surface the current has twice the room.
    expected = np.array([2, 4]) * np.pi * 3.048 * 2
    np.testing.assert_allclose(read_readings(path, unit="ft").resistivities, expected)


def test_a_resistance_that_contradicts_its_resistivity_is_pointed_out(readings):
    (warning,) = read_readings(readings("a,R,rho\n1,10,62.8\n10,1,19.2\n")).warnings
    assert "row 3: the resistance gives 62.83 ohm m" in warning


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("a,rho\n1,5\n2,-6\n3,7", [], "row 3: the resistivity is -6"),
        ("a,rho\n1,5\n0,6\n3,7", [], "row 3: the spacing is 0"),
        ("a,rho\n1,5\n2,\n3,7", [], "row 3: the reading is empty"),
        ("a,rho\n1,5\n2,6", [], "readings.csv: two layers need"),
        ("a,value\n1,5", [], "no column `resistivity` or `resistance`"),
        ("sounding,a,rho\nN,1,5\n,2,6\nS,1,7", [], "several soundings: N, S"),
        ("sounding,a,rho\nN,1,5", ["--sounding", "n"], "Did you mean 'N'"),
        ("a,rho\n1,5", ["--unit", "yd"], "unknown unit 'yd'"),
    ],
)
def test_bad_readings_exit_with_a_message(cli, readings, text, options, message):
    outcome = cli("soil", readings(text), *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


@pytest.mark.parametrize(("unit", "status"), [("MΩ", 2), ("MOHM", 2), ("mΩ", 0)])
def test_a_capital_m_is_not_taken_for_milli(cli, tmp_path, unit, status):
    rows = "".join(f"{spacing},{16000 / spacing}\n" for spacing in (1, 2, 4, 8, 16))
    path = tmp_path / "readings.csv"
    path.write_text(f"spacing (m),resistance ({unit})\n{rows}", encoding="utf-8")
    outcome = cli("soil", path)
    assert outcome.status == status
    assert ("megohms" in outcome.err) == bool(status)
