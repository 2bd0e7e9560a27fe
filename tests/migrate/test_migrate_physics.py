"""The cases are the old problems: independent figures and closed forms say so."""

import math
from dataclasses import replace

import pytest

from equipot import InputError
from equipot.pyport import mcampo, robin
from equipot.pyport.pissolato import Arrangement
from equipot.verify.delgado.published import printed_deck
from equipot.verify.migration import solve_text
from equipot.verify.pissolato.migration import SHANK_LENGTH, case_text
from equipot.verify.programs import find_program

EPSILON_0 = 8.8541878128e-12


def migrated(program, inputs, unit=None):
    migration = find_program(program).migration(inputs, unit)
    assert migration.failure is None
    return migration, {quantity.name: quantity for quantity in migration.quantities}


# From a separate boundary-element program, to two decimals.
@pytest.mark.parametrize(
    ("program", "gap", "old", "true"),
    [
        ("semicircular", 5, 1.061, 1.08),
        ("rogowski", 5, 0.981, 1.00),
        ("bruce", 5, 1.019, 1.01),
        ("semicircular", 30, 1.994, 1.45),
        ("rogowski", 30, 1.849, 1.19),
        ("bruce", 30, 1.859, 1.30),
    ],
)
def test_cuadro_1(program, gap, old, true):
    migration, found = migrated(program, printed_deck(program, gap))
    assert found["max|Ez| D/U"].historical == pytest.approx(old, abs=1e-3)
    assert found["max|Ez| D/U"].converged == pytest.approx(true, abs=5e-3)
    assert found["max|E| D/U"].converged >= found["max|Ez| D/U"].converged * (1 - 1e-4)
    assert all(probe.field[1] for probe in migration.solution.probes)  # none is in the metal


def test_a_plates_ratios_ignore_its_potential():
    deck = printed_deck("bruce", 20)
    (_, one), (_, other) = (migrated("bruce", replace(deck, potential=u)) for u in (1, -5e4))
    assert other["max|Ez| D/U"].converged == pytest.approx(one["max|Ez| D/U"].converged)
    at = "Ez at check point 4"
    assert other[at].converged == pytest.approx(-5e4 * one[at].converged)
    with pytest.raises(InputError, match="U = 0"):
        migrated("bruce", replace(deck, potential=0))


# The converged fields of verdicts.csv, which are good to 2e-4.
@pytest.mark.parametrize(
    ("shape", "placement", "true", "cause"),
    [
        ("hemisphere", None, 0.46578, "four decimals"),
        ("cylinder", "sound", 0.48786, "sharp edge"),
        ("cylinder", "imitation", 0.48786, "not physical"),
    ],
)
def test_tip_fields_and_their_reasons(shape, placement, true, cause):
    migration, found = migrated("pissolato", Arrangement(shape, 10, 2, 20, 10, 10, 1, placement))
    assert found["tip field"].converged == pytest.approx(true, rel=2e-4)
    assert cause in migration.reason
    assert ("not physical" in migration.reason) == (placement == "imitation")


def test_contact():
    _, found = migrated("pissolato", Arrangement("hemisphere", 10, 0, 20, 10))
    assert found["tip field"].converged == pytest.approx(38.0, abs=0.05)


def test_the_cut_spoils_neither_utilisation_nor_corona():
    given = Arrangement("hemisphere", 10, 15, 4, 5, potential=-3e4, pressure=900)
    migration, found = migrated("pissolato", given)
    gap = migration.solution.conductors[0].gap
    assert 100 * gap.utilisation_factor == pytest.approx(found["utilisation factor"].converged)
    assert gap.onset_voltage / 1000 == pytest.approx(found["corona onset (Peek)"].converged)


@pytest.mark.parametrize(
    "given",
    [
        Arrangement("hemisphere", 10, 15, 4, 5),
        Arrangement("hemisphere", 0.01, 10, 4, 1),
        Arrangement("cylinder", 1000, 0, 4, 10, 10, placement="imitation"),
    ],
)
def test_a_longer_shank_changes_nothing(given):
    cut, longer = (
        solve_text(case_text(given, times * SHANK_LENGTH)).probes[0].field[1] for times in (1, 20)
    )
    assert 0 < abs(cut / longer - 1) < 5e-5


def test_probes_keep_their_side_of_the_surface():
    probes = ((0, 10), (0, 10, "solid"), (0, 5, "air"))
    given = Arrangement("hemisphere", 10, 10, 4, 10, probes=probes)
    migration, found = migrated("pissolato", given)
    air, solid = (found[f"|E| at input point {number}"] for number in (1, 2))
    assert air.converged / solid.converged == pytest.approx(4, rel=1e-4)
    assert abs(solid.relative_difference) < 0.01
    assert [warning[:13] for warning in migration.warnings] == ["input point 3"]


@pytest.mark.parametrize("field", [(3e4, -4e4, 0), (0, 0, -5e4), (3e4, 0, 4e4)])
def test_a_sphere_in_any_field(field):
    inputs = robin.Inputs(1, 40, 40, 0.5, 3, -1e-6, *field, corrected=True)
    _, found = migrated("robin", inputs)
    peak = 1e-6 / math.pi + 3 * EPSILON_0 * 5e4
    assert found["peak |density|"].converged == pytest.approx(peak, rel=1e-6)
    assert all(abs(quantity.relative_difference) < 2e-3 for quantity in found.values())


def test_the_charged_torus():
    migration, found = migrated("robin", robin.Inputs(Nu=20, Nv=20, Ex=0, max_passes=3))
    # The series of toroidal harmonics, on the outer equator.
    assert found["peak |density|"].converged == pytest.approx(0.11737896, rel=1e-6)
    assert "9.425 times Qtotal" in migration.reason
    assert "field" not in migration.reason


def test_a_torus_in_an_axial_field():
    _, found = migrated("robin", robin.Inputs(Qtotal=1e-6, Ex=0, Ez=-1e4, corrected=True))
    assert all(abs(quantity.relative_difference) < 2e-3 for quantity in found.values())


def test_a_run_that_made_no_pass_is_blamed_for_that_alone():
    migration, found = migrated("robin", robin.Inputs(geometria=1, Qtotal=0))
    assert found["peak |density|"].relative_difference == -1
    assert "no pass" in migration.reason
    assert "once for every" not in migration.reason


# Two collinear wires in a half space, by a separate program, for the wires and gaps of Annex H.
# Lengths are in cm and exact: cut down to pixels of 2 cm, they move the coupling by up to 1.1%.
GAPS = (26.25, 52.5, 105, 157.5, 210, 315, 420)
TRUE_COUPLING = {
    (210, 210): (16.45, 14.29, 11.51, 9.69, 8.38, 6.62, 5.48),
    (210, 105): (20.36, 17.27, 13.47, 11.09, 9.44, 7.29, 5.94),
    (105, 210): (12.34, 10.45, 8.14, 6.70, 5.70, 4.40, 3.59),
}
TWO_WIRES = mcampo.Inputs(0.7, 2000, 10000, 2, (50, 25, 155), (260, 25, 365))


@pytest.mark.parametrize(("first", "second"), TRUE_COUPLING)
def test_the_true_coupling_of_annex_h(first, second):
    for gap, true in zip(GAPS, TRUE_COUPLING[first, second], strict=True):
        scale = 1.25 if gap % 2.5 else 2.5
        ends = (0, 50, first), (first + gap, 50, first + gap + second)
        wires = (tuple(length / scale for length in wire) for wire in ends)
        _, found = migrated("mcampo", mcampo.Inputs(0.7, 2000, 10000, scale, *wires))
        # The rows have two decimals, and the solver's tolerance is 1e-3.
        assert found["coupling"].converged == pytest.approx(true, rel=2e-3)


def test_the_unit_changes_the_case_and_not_the_voltages():
    in_cm, found = migrated("mcampo", TWO_WIRES)
    in_metres = replace(TWO_WIRES, radius=0.007, resistivity=100, scale=0.02)
    told, _ = migrated("mcampo", in_metres, "m")
    assert told.solution.case == in_cm.solution.case
    assert not told.warnings
    assumed, same = migrated("mcampo", in_metres)
    assert "0.021 m long" in assumed.warnings[0]
    for name, quantity in found.items():
        assert same[name].converged == pytest.approx(quantity.converged, rel=1e-3)


def test_one_wire_has_no_coupling():
    migration, found = migrated("mcampo", replace(TWO_WIRES, electrode2=TWO_WIRES.electrode1))
    assert list(found) == ["voltage of electrode 1", "resistance of electrode 1"]
    assert abs(found["voltage of electrode 1"].relative_difference) < 0.02
    assert "planar" not in migration.reason


@pytest.mark.parametrize("second", [(100, 25, 200), (155, 25, 200), (60, 26, 200)])
def test_wires_that_touch_are_bonded(second):
    migration, found = migrated("mcampo", replace(TWO_WIRES, radius=1, electrode2=second))
    assert found["coupling"].converged == 100
    assert "touch" in migration.reason


def test_the_shank_outreaches_a_distant_probe():
    given = Arrangement("hemisphere", 10, 15, 4, 5, probes=((5000, 100),))
    cut, longer = (
        solve_text(case_text(given, times * SHANK_LENGTH)).probes[1].potential for times in (1, 20)
    )
    assert cut == pytest.approx(longer, rel=1e-4)
