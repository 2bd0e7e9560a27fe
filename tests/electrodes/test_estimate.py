"""The error estimate is honest, and so is the solver when it falls short."""

import math
import tracemalloc

import numpy as np
import pytest

from equipot import InputError
from equipot.electrodes import convergence

from .bodies import box, random_case, rounded, solve, sphere, true_error


@pytest.mark.parametrize("seed", [*range(18), 31])
def test_the_true_error_is_below_three_times_the_estimate(seed):
    bodies, settings = random_case(seed)
    reference = solve(*bodies, **settings, tolerance=3e-8)
    assert reference.failure is None
    for tolerance in (1e-2, 1e-3, 1e-5):
        solution = solve(*bodies, **settings, tolerance=tolerance)
        assert solution.failure is None
        assert solution.error_estimate <= tolerance
        assert true_error(solution, reference) < 3 * solution.error_estimate


def test_a_tolerance_below_rounding_is_not_claimed(cli, tmp_path):
    case = tmp_path / "case.toml"
    case.write_text(
        'kind = "electrodes"\ntolerance = 1e-16\n'
        '[[conductor]]\npotential = 1\nshape = "sphere"\nradius = 2\nz = 0\n'
    )
    outcome = cli("solve", case, "--json")
    assert outcome.status == 1
    assert "1e-16 was not reached" in outcome.err
    assert outcome.json["converged"] is False
    error = abs(outcome.json["conductors"][0]["max_field_v_per_m"] / 0.5 - 1)
    assert error < 3 * outcome.json["error_estimate"] < 1e-11


def test_at_the_limit_on_unknowns_the_estimate_still_holds(monkeypatch):
    bodies, settings = random_case(3)
    reference = solve(*bodies, **settings, tolerance=1e-7)
    monkeypatch.setattr(convergence, "MAX_UNKNOWNS", 400)
    solution = solve(*bodies, **settings, tolerance=1e-7)
    assert "unknowns would be needed" in solution.failure
    assert max(step.unknowns for step in solution.passes) <= 400
    assert true_error(solution, reference) < 3 * solution.error_estimate


def test_a_surface_field_that_falls_short_is_owned_up_to(monkeypatch):
    monkeypatch.setattr(convergence, "MAX_UNKNOWNS", 300)
    solution = solve(box(0, 1, -1, 1, potential=1))
    assert solution.failure is None
    assert any("good only to about" in warning for warning in solution.warnings)
    monkeypatch.undo()
    exact = solve(box(0, 1, -1, 1, potential=1), tolerance=1e-8).capacitance[0, 0]
    assert solution.capacitance[0, 0] == pytest.approx(exact, rel=1e-6, abs=0)


def test_too_many_unknowns_are_refused_before_the_memory_is_taken():
    solve(sphere(1, 0, potential=1))
    angles = np.linspace(0, math.pi, 900)
    polygon = np.column_stack((np.sin(angles), np.cos(angles)))
    tracemalloc.start()
    with pytest.raises(InputError, match="the limit is 6000"):
        solve({"outline": polygon, "potential": 1})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * convergence.MAX_UNKNOWNS**2 / 2


def test_the_peak_is_the_true_maximum_between_the_nodes():
    solution = solve(rounded(1, 0.5, 2, 0.2, potential=1, name="drum"), ground_plane=True)
    (drum,) = solution.conductors
    surface = solution.surface("drum", 200_000)
    assert surface.strength.max() == pytest.approx(drum.max_field, rel=1e-8)
    assert surface.strength.max() <= drum.max_field * (1 + 1e-12)
    assert surface.points[surface.strength.argmax()] == pytest.approx(drum.max_field_at, abs=1e-3)
