"""Each quirk that docs/delgado.md lists, shown in both engines."""

import numpy as np
import pytest

from equipot.verify.delgado.published import printed_rows
from equipot.verify.programs import find_program


@pytest.fixture
def run(deck_of, engine):
    return lambda name, **changes: find_program(name).run(deck_of(name, **changes), engine)


def row_positions(points):
    """The (r, z) of each row."""
    positions = np.column_stack([np.hypot(points[:, 0], points[:, 1]), points[:, 2]])
    return positions[np.r_[True, np.abs(np.diff(positions, axis=0)).max(axis=1) > 1e-9]]


def test_ring_radius_is_cut_at_least_once(run):
    assert run("bruce").layout.ring_radius == 1 - 0.2
    assert run("bruce", A=2, DZ=0.9).layout.ring_radius == pytest.approx(0.8)


def test_pi_has_eleven_digits(run):
    innermost = run("semicircular").check_points[0, 0]
    assert innermost == pytest.approx(66.6 + 16 * (np.pi - 3.1415926536), abs=1e-12)


def test_rows_are_completed(run):
    assert len(run("bruce", L=82).charges) == 83


def test_semicircular_walk_stops_short_of_the_axis(run):
    result = run("semicircular", L=200, DR=4)
    assert len(result.charges) < 200
    assert 32 <= row_positions(result.layout.contour_points)[-1, 0] < 36


def test_rogowski_rings_lie_dz_over_pi_deep(run):
    layout = run("rogowski").layout
    depth = np.linalg.norm(layout.contour_points[0] - layout.ring_centres[0])
    assert depth == pytest.approx(5 / np.pi)


def test_bruce_tie_puts_the_ring_straight_above(run):
    layout = run("bruce").layout
    offsets = row_positions(layout.ring_centres) - row_positions(layout.contour_points)
    straight_above = np.abs(offsets - [0, 5]).max(axis=1) < 1e-9
    # Rows begin at step 8; the tail begins at 13, and the angle equals pi at 16.
    assert straight_above.argmax() + 8 == 16


def test_rogowski_deck_as_printed_loses_its_symmetry(run):
    y = run("rogowski", DH=2.6).layout.contour_points[:, 1]
    assert len(y) == 84
    assert (y > 1e-6).sum() != (y < -1e-6).sum()


def test_one_arc_step_ignores_ann(run):
    result = run("semicircular", ND=1, ANN=3, L=30)
    assert np.array_equal(result.charges, run("semicircular", ND=1, ANN=-9, L=30).charges)
    assert result.check_points[-1] == pytest.approx([89, 0, 5])


def test_fractional_ann_enters_the_angle_as_it_is(run):
    first_z = run("semicircular", ANN=8.5).layout.contour_points[0, 2]
    assert first_z == pytest.approx(21 + 16 * np.cos(8.5 * np.pi / 16))


def test_only_bruce_checks_past_the_end_of_its_arc(run):
    result = run("bruce", ANN=8.5, L=60)
    rows = row_positions(result.layout.contour_points)[1:-1]
    assert np.abs(result.check_points[::-1, ::2] - rows).max() > 0.1


def test_cuadro_1_names_the_check_points_that_match(run, program):
    for row in printed_rows(program.name, "efficiency").itertuples():
        ez = run(program.name, D=float(row.gap_cm)).fields[:, 2]
        assert ez[int(row.check_index) - 1] == pytest.approx(float(row.ez_max), abs=1e-3)
