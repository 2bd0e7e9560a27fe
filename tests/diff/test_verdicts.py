"""Identical, noise or bug; and ties."""

import math
from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest

from equipot import verify
from equipot.pyport.delgado import port as delgado_port
from equipot.pyport.delgado import profiles
from equipot.verify.programs import PROGRAMS, find_program

# A field of each program's result that is also a stage.
FIELDS = {
    "semicircular": "charges",
    "rogowski": "matrix",
    "bruce": "fields",
    "pissolato": "charges",
    "mcampo": "induced_percent",
    "robin": "sigma",
}


def only(program, path):
    (outcome,) = verify.diff(program, path).inputs
    return outcome


def saved(program, inputs, folder):
    text, suffix = find_program(program).write(inputs)
    path = folder / f"input{suffix}"
    path.write_text(text)
    return path


@pytest.mark.parametrize("program", PROGRAMS)
def test_examples_are_identical_and_only_bruce_ties(program, example):
    outcome = only(program, example(program))
    assert (outcome.verdict, outcome.first_difference, outcome.ok) == ("identical", None, True)
    assert outcome.noise.runs == 8
    assert bool(outcome.ties) == (program == "bruce")
    assert (outcome.noise.condition_number is None) == (program == "robin")
    # Measured, not assumed: some stage moves by more than its last bit.
    assert any(s.noise_floor > 4 * math.ulp(s.largest_value) for s in outcome.stages)


@pytest.mark.parametrize("program", PROGRAMS)
@pytest.mark.parametrize(("error", "verdict"), [(1e-9, "bug"), (4e-16, "noise")])
def test_planted_errors(program, error, verdict, example, plant, cli):
    plant(program, FIELDS[program], 1 + error)
    done = cli("diff", program, example(program), "--json")
    assert done.status == (verdict == "bug")
    for found in (done.json, *done.json["inputs"]):
        assert (found["verdict"], found["ok"]) == (verdict, verdict == "noise")
        assert found["first_difference"] == FIELDS[program]
        assert found["first_bug"] == (FIELDS[program] if verdict == "bug" else None)


@pytest.mark.parametrize("program", ["semicircular", "rogowski", "bruce"])
def test_another_solver_is_noise(program, example, monkeypatch):
    monkeypatch.setattr(delgado_port, "eliminate", lambda a, b, _: (np.linalg.solve(a, b), 0))
    outcome = only(program, example(program))
    assert (outcome.verdict, outcome.first_difference) == ("noise", "charges")


def test_an_unstable_port_cannot_hide_behind_its_own_noise(example, monkeypatch):
    def normal_equations(matrix, side, _):
        return np.linalg.solve(matrix.T @ matrix, matrix.T @ side), 0

    monkeypatch.setattr(delgado_port, "eliminate", normal_equations)
    assert only("bruce", example("bruce")).first_bug == "charges"


def test_the_first_element_is_named_and_noise_does_not_mask_a_later_bug(example, plant, cli):
    def spoil(result):
        matrix, fields = result.matrix.copy(), result.fields.copy()
        matrix[3, 5] = np.nextafter(matrix[3, 5], 9)
        fields[2, 0] += 1e-9
        return replace(result, matrix=matrix, fields=fields)

    plant("bruce", spoil)
    outcome = only("bruce", example("bruce"))
    assert (outcome.first_difference, outcome.first_bug) == ("matrix", "fields")
    first = next(stage.first for stage in outcome.stages if stage.first)
    assert (first.index, first.ulp) == ((3, 5), 1)
    assert first.abs == first.port - first.legacy
    assert first.rel == pytest.approx(first.abs / first.legacy, rel=1e-12, abs=0)
    text = cli("diff", "bruce", example("bruce")).out
    assert "first difference: matrix[3, 5]" in text
    assert "first stage above noise: fields[2, 0]" in text


@pytest.mark.parametrize("spoil", [lambda q: q[:-1], lambda q: q * np.nan, lambda q: q * np.inf])
def test_a_wrong_shape_or_a_lost_number_is_a_bug(spoil, example, plant, cli):
    plant("bruce", lambda result: replace(result, charges=spoil(result.charges)))
    assert cli("diff", "bruce", example("bruce"), "--json").json["first_bug"] == "charges"
    assert cli("diff", "bruce", example("bruce")).status == 1


def test_an_engine_that_raises_is_a_bug(example, plant, cli):
    plant("bruce", lambda result: result.charges[999])
    done = cli("diff", "bruce", example("bruce"))
    assert done.status == 1
    assert "the port engine raised IndexError" in done.out


def test_the_floor_follows_the_conditioning(example, tmp_path):
    deck = find_program("semicircular").read(example("semicircular"))
    crowded = saved("semicircular", replace(deck, slot_spacing=1.3, charges_wanted=150), tmp_path)
    sound, poor = (only("semicircular", path).noise for path in (example("semicircular"), crowded))
    assert poor.condition_number > 100 * sound.condition_number
    assert poor.floors["charges"] > 30 * sound.floors["charges"]


@pytest.mark.parametrize("gap", [5, 10, 15, 20, 25, 30])
def test_bruce_ties_at_every_gap_and_the_jump_stays_out_of_the_floor(gap, example, tmp_path):
    deck = replace(find_program("bruce").read(example("bruce")), gap=gap)
    outcome = only("bruce", saved("bruce", deck, tmp_path))
    (tie,) = outcome.ties
    assert "running sum of the arc angle" in tie.cause
    assert outcome.noise.floors["fields"] < 1e-12 < 1e-3 < tie.jumps["fields"]


def test_the_other_side_of_a_tie_is_not_noise(example, monkeypatch, cli):
    sound = profiles.Bruce.tail_row
    monkeypatch.setattr(
        profiles.Bruce, "tail_row", lambda self, angle, r: sound(self, angle - 1e-15, r)
    )
    done = cli("diff", "bruce", example("bruce"))
    assert done.status == 1
    assert "first difference: ring_centres" in done.out


def test_the_sector_edge_ties_only_in_the_deck_as_printed(published):
    assert not only("rogowski", published / "rogowski.dat").ties
    assert not only("semicircular", published / "semicircular.dat").ties
    (tie,) = only("rogowski", published / "rogowski_as_printed.dat").ties
    assert "edge of the sector" in tie.cause


def test_a_slot_count_on_a_tie_names_its_inputs(example, tmp_path):
    deck = find_program("semicircular").read(example("semicircular"))
    # The way round the row at the rim is 250 spacings to the last bit.
    deck = replace(deck, first_step=4, slot_spacing=2 * profiles.PI * deck.radius / 250)
    outcome = only("semicircular", saved("semicircular", deck, tmp_path))
    assert any("DH" in tie.cause and "ANN" not in tie.cause for tie in outcome.ties)
    assert outcome.noise.floors["ring_centres"] < 1e-12


def test_a_pass_count_on_a_tie(tmp_path):
    robin = import_module("equipot.pyport.robin")
    inputs = robin.Inputs(Nu=12, Nv=12, Ex=0, precision=1e-9)
    on_tie = replace(inputs, precision=robin.run(inputs).changes[2])
    outcome = only("robin", saved("robin", on_tie, tmp_path))
    (tie,) = outcome.ties
    assert "precision" in tie.cause
    assert "number of passes" in tie.cause
    assert outcome.noise.floors["sigma"] < 1e-13 < 1e-6 < tie.jumps["sigma"]


def test_an_input_at_the_end_of_its_range_is_no_tie(example, tmp_path):
    deck = replace(find_program("rogowski").read(example("rogowski")), gap=1e6)
    outcome = only("rogowski", saved("rogowski", deck, tmp_path))
    assert (outcome.ties, outcome.noise.runs) == ((), 8)


def test_a_map_made_of_pixels_still_has_a_measured_floor(example):
    floors = only("mcampo", example("mcampo")).noise.floors
    assert 2 * math.ulp(100) < floors["map"] < 1e-11
