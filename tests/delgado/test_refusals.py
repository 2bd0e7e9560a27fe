"""Decks that hung, overran or misled in 1991."""

import numpy as np
import pytest

from equipot import InputError
from equipot.pyport.delgado.deck import deck_text
from equipot.verify.programs import find_program

REFUSED = [
    ("rogowski", {"L": 100}, "reaches the axis"),
    ("bruce", {"L": 120}, "reaches the axis"),
    ("bruce", {"DR": 40}, "reaches the axis"),
    ("rogowski", {"DH": 30}, "reaches the axis"),
    ("rogowski", {"A": 1.8}, "series diverges"),
    ("semicircular", {"A": 0.2}, "no ring radius"),
    ("semicircular", {"A": 0.1}, "no ring radius"),
    ("semicircular", {"DZ": 0.1}, "no ring radius"),
    ("semicircular", {"D": 0}, "earthed plane"),
    ("semicircular", {"D": -5}, "earthed plane"),
    ("semicircular", {"ANN": 16}, "start on the rim arc"),
    ("bruce", {"ANN": 12}, "start on the rim arc"),
    ("semicircular", {"ANN": 15.5}, "start on the rim arc"),
    ("rogowski", {"ANN": 9.5}, "start on the rim arc"),
    ("bruce", {"ND": 2, "ANN": 1.9}, "start on the rim arc"),
    ("bruce", {"ANN": -2}, "start on the rim arc"),
    ("semicircular", {"DH": 0}, "DH = 0"),
    ("semicircular", {"DH": -2.6}, "DH = -2.6"),
    ("semicircular", {"DH": 700}, "way round"),
    ("semicircular", {"DH": 1e-5}, "charges, the most"),
    ("semicircular", {"ND": 0}, "ND = 0"),
    ("semicircular", {"DR": 0}, "coincide"),
    ("semicircular", {"DZ": 16}, "coincide"),
    ("semicircular", {"L": 8}, "there are none"),
    ("semicircular", {"L": 0}, "no charges"),
    ("semicircular", {"N": 0}, "N = 1"),
    ("semicircular", {"N": 3}, "N = 1"),
    ("semicircular", {"DZ": 0}, "inside the metal"),
    ("bruce", {"DZ": -1}, "inside the metal"),
    ("bruce", {"DZ": 15.2}, "rim arc"),
    ("rogowski", {"DZ": 14}, "rim arc"),
    ("semicircular", {"A": 5}, "near DZ"),
    ("bruce", {"A": 1e6}, "near DZ"),
    ("bruce", {"A": 1e300}, "out of range"),
    ("bruce", {"U": 1e300}, "too large"),
    ("rogowski", {"R": 1e4, "DH": 250}, "overflows"),
    # Far from the plane, the image of a ring 0.001 cm aside has a cosine of exactly 1.
    ("semicircular", {"D": 1e6, "DR": 1e-3}, "divides by zero"),
]
OVERRUNS = [
    ({"DH": 1.2, "L": 201}, "200 charges"),
    ({"DH": 8, "DR": 1.5, "L": 60}, "25 check points"),
]


@pytest.mark.parametrize(("name", "changes", "cause"), REFUSED, ids=str)
def test_both_engines_refuse(cli, tmp_path, deck_of, engine, name, changes, cause):
    path = tmp_path / "bad.dat"
    path.write_text(deck_text(deck_of(name, **changes)))
    outcome = cli("run", name, path, "--engine", engine)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
    assert "bad.dat" in outcome.err


@pytest.mark.legacy
@pytest.mark.parametrize(
    ("name", "changes"),
    [row[:2] for row in REFUSED] + [("semicircular", row[0]) for row in OVERRUNS],
    ids=str,
)
def test_executables_refuse(deck_of, run_executable, name, changes):
    process, report = run_executable(name, deck_of(name, **changes))
    assert (process.returncode, report) == (2, None)
    assert "ERROR" in process.stderr


@pytest.mark.legacy
@pytest.mark.parametrize(("changes", "limit"), OVERRUNS, ids=str)
def test_only_the_port_goes_past_the_1991_arrays(deck_of, changes, limit):
    program, deck = find_program("semicircular"), deck_of("semicircular", **changes)
    with pytest.raises(InputError, match=f"{limit}.*use the port"):
        program.run(deck, "legacy")
    result = program.run(deck)
    assert len(result.charges) > 200 or len(result.check_points) > 25
    assert np.allclose(result.matrix @ result.charges, 1)


def test_port_states_its_own_limit(deck_of):
    with pytest.raises(InputError, match="4000 charges"):
        find_program("semicircular").run(deck_of("semicircular", DH=0.02, L=10**12))


@pytest.mark.parametrize(
    ("name", "changes", "warning"),
    [
        ("semicircular", {"EPS": 0.5}, "IER = "),
        ("semicircular", {"A": 3.7}, "check potentials"),
        ("rogowski", {"DH": 2.6}, "edge of the sector"),
    ],
)
def test_doubtful_decks_run_and_warn(cli, tmp_path, deck_of, engine, name, changes, warning):
    path = tmp_path / "doubtful.dat"
    path.write_text(deck_text(deck_of(name, **changes)))
    outcome = cli("run", name, path, "--engine", engine, "--json")
    assert outcome.status == 0
    assert outcome.json["charges"]
    assert warning in outcome.err


@pytest.mark.legacy
@pytest.mark.parametrize(
    ("name", "changes", "warnings"),
    [
        ("bruce", {}, []),
        ("semicircular", {"U": 0}, []),
        ("semicircular", {"EPS": 0.5}, ["IER"]),
        ("semicircular", {"A": 3.7, "U": -2}, ["CHECK POTENTIALS"]),
        ("rogowski", {"DH": 2.6}, ["A SLOT TIES"]),
    ],
)
def test_executables_warn_of_doubtful_decks(deck_of, run_executable, name, changes, warnings):
    process, report = run_executable(name, deck_of(name, **changes))
    assert process.returncode == 0
    assert "C. ELECT.=" in report
    assert process.stderr.count("WARNING") == len(warnings)
    assert all(f"WARNING: {warning}" in process.stderr for warning in warnings)


@pytest.mark.parametrize(
    ("routine", "arguments", "cause"),
    [
        (0, ([[0, 0, 5]], [[0.3, 0, 5]], 0.8), "diverges"),
        (0, ([[0, 0, 5]], [[3, 0, 0]], 0.8), "z <= 0"),
        (0, ([[0, 0, 5]], [[3, 0, 1]], 0), "not positive"),
        (0, ([[0, 5]], [[3, 0, 1]], 0.8), "shape"),
        (0, ([[0, 0, np.nan]], [[3, 0, 1]], 0.8), "finite"),
        (1, (np.ones((2, 3)), [1, 1], 0), "square"),
        (1, (np.eye(2), [1, 1, 1], 0), "2 rows"),
        (1, ([[1, 2], [3]], [1, 1], 0), "regular"),
        (2, (0.8, (0.5, 9), (0.3, 0.9), (1, 1), (0, 0)), "diverges"),
        (2, (0.8, (2, 9), (1, 0.9), (1, 1), (0, 0)), "on the axis"),
        (2, (0.8, 2, 0.3, 1, 0), "pair"),
    ],
)
def test_single_routines_check_their_arguments(routines, routine, arguments, cause):
    with pytest.raises(InputError, match=cause):
        routines[routine](*arguments)
