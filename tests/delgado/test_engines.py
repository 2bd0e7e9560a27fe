"""The Fortran, its executable and the port give the same bits."""

import numpy as np
import pytest

from equipot.verify.differences import stage_differences
from equipot.verify.programs import find_program

pytestmark = pytest.mark.legacy


def differing_stages(program, deck):
    differences = stage_differences(program.run(deck, "legacy"), program.run(deck, "port"))
    return [stage for stage, apart in differences.items() if not apart.identical]


def test_random_sound_decks_agree_at_every_stage(program):
    random = np.random.default_rng(1991)
    for _ in range(100):
        deck = program.generate(random)
        assert differing_stages(program, deck) == [], deck


@pytest.mark.parametrize(
    "changes",
    [
        {"ND": 1, "ANN": -7, "L": 30},
        {"ANN": 5.5, "L": 60},
        {"ANN": 0, "L": 100},
        {"EPS": 0.5},
        {"EPS": 2},
        {"U": 0},
        {"U": -3e5},
        {"A": 3.03, "DZ": 0.2},
        {"A": 1.7},
    ],
    ids=str,
)
def test_unusual_decks_agree(program, deck_of, changes):
    assert differing_stages(program, deck_of(program.name, **changes)) == []


def test_executable_writes_the_report_of_the_port(program, deck_of, run_executable):
    random = np.random.default_rng(7)
    decks = [deck_of(program.name, U=u) for u in (1, 0, -1e-120, 1e25)]
    for index, deck in enumerate(decks + [program.generate(random) for _ in range(20)]):
        process, report = run_executable(program.name, deck, f"{index}.out")
        assert process.stdout.split("\n")[:2] == [" ARCHIVO DE DATOS ?", " ARCHIVO DE SALIDA ?"]
        assert report == program.report(program.run(deck)), deck


def test_executable_leaves_an_existing_file_alone(deck_of, run_executable, tmp_path):
    (tmp_path / "out.txt").write_text("earlier results")
    process, report = run_executable("bruce", deck_of("bruce"))
    assert (process.returncode, report) == (2, "earlier results")


@pytest.mark.parametrize("text", ["", "105 32 5\n", "105,,5,1,3.2,5,8,1E-18,1\n1 80 16 2.6\n"])
def test_executable_refuses_an_incomplete_deck(run_executable, text):
    process, report = run_executable("semicircular", text)
    assert (process.returncode, report) == (2, None)


def test_single_routines_agree(deck_of):
    bruce, deck = find_program("bruce"), deck_of("bruce")
    fortran, port = bruce.routines("legacy"), bruce.routines("port")
    layout = fortran.coor(deck)
    assert np.array_equal(layout.ring_centres, port.place_rings(deck).ring_centres)
    assert np.array_equal(fortran.prueba(deck), port.place_check_points(deck))
    arguments = layout.ring_centres, [[70, 1, 2], [200, -5, 40]], 0.8
    assert np.array_equal(fortran.copot(*arguments), port.potential_coefficients(*arguments))
    arguments = 0.8, (1, 9), (0.3, 0.9), (0.5, 0.1), (-0.1, -0.01)
    assert fortran.migu(*arguments) == port.field_coefficient(*arguments)
