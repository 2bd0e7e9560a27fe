import numpy as np
import pytest

from equipot.grounding import Case, Wire, solve, standard
from equipot.verify.grounding import published_case

# Percent induced on a floating wire in line with an energised one, at MCAMPO's Annex H positions,
# from an independent calculation with the current on the wires' surfaces. Lengths are in 2.1 m.
GAPS = (1 / 8, 1 / 4, 1 / 2, 3 / 4, 1, 3 / 2, 2)
TRUE_COUPLING = {
    (1, 1): (16.45, 14.29, 11.51, 9.69, 8.38, 6.62, 5.48),
    (1, 0.5): (20.36, 17.27, 13.47, 11.09, 9.44, 7.29, 5.94),
    (0.5, 1): (12.34, 10.45, 8.14, 6.70, 5.70, 4.40, 3.59),
}


@pytest.mark.parametrize(("first", "second"), TRUE_COUPLING)
def test_the_true_coupling_of_mcampos_wires(site, first, second):
    for gap, percent in zip(GAPS, TRUE_COUPLING[first, second], strict=True):
        a, b, c = 2.1 * np.cumsum([first, gap, second])
        wires = [
            site.wire([0, 0, 0.5], [a, 0, 0.5], 0.007),
            site.wire([b, 0, 0.5], [c, 0, 0.5], 0.007, body="other"),
        ]
        solution = site.solve(wire=wires)
        # Rounding of the figures, and the tolerance of the solution.
        assert 100 * solution.bodies[1].potential_v / solution.gpr_v == pytest.approx(percent, 3e-3)
        assert solution.failure is None


def test_howes_method_on_a_rod_is_dwights_formula(site):
    howe, converged = site.solve(rod=[site.rod()], basis="howe"), site.solve(rod=[site.rod()])
    dwight = converged.hand_formulas["dwight_resistance_ohm"]
    assert dwight == pytest.approx(100 / (6 * np.pi) * (np.log(1500) - 1))
    # Dwight drops a term of the order of radius over length.
    assert howe.resistance_ohm == pytest.approx(dwight, rel=3e-4)
    assert howe.unknowns == 1
    assert "Howe" in howe.failure
    assert 0.99 * dwight < converged.resistance_ohm < dwight


def test_howes_method_on_a_wire_is_dwights_formula(site):
    howe = site.solve(wire=[site.wire([0, 0, 0.5], [12, 16, 0.5])], basis="howe")
    assert howe.resistance_ohm == pytest.approx(standard.dwight_wire(100, 20, 0.005, 0.5), rel=1e-4)
    assert howe.hand_formulas == {"dwight_resistance_ohm": pytest.approx(howe.resistance_ohm, 1e-4)}


def test_richer_bases_lower_the_resistance_of_one_mesh():
    case = published_case("H1")
    resistances = [
        solve(case.model_copy(update={"basis": basis, "element_length": 7})).resistance_ohm
        for basis in ("howe", "constant", "linear", "parabolic")
    ]
    assert resistances[0] == pytest.approx(1.033, abs=5e-4)
    assert (np.diff(resistances) < 0).all()


@pytest.mark.parametrize("basis", ["constant", "linear"])
def test_every_basis_converges_to_one_answer(site, basis):
    layout = {"grid": [site.grid()], "rod": [site.rod()], "soil": site.layers(300, 100, 2)}
    ours, best = site.solve(**layout, basis=basis), site.solve(**layout, tolerance=1e-4)
    assert abs(ours.resistance_ohm / best.resistance_ohm - 1) < ours.error_estimate < 1e-3


def test_the_papers_radius_term_errs_on_the_unsafe_side(site):
    mesh = {"rod": [site.rod()], "basis": "constant", "element_length": 0.125}
    ours, papers = site.solve(**mesh), site.solve(**mesh, radius_term="paper")
    assert (ours.resistance_ohm, papers.resistance_ohm) == pytest.approx((33.259, 31.399), abs=5e-4)
    assert ours.unknowns == 24
    assert "too low" in papers.warnings[0]


@pytest.mark.parametrize("bottom", [100, 0.1, 1e5])
def test_reciprocity(site, bottom):
    def coupling(grid, rod):
        solution = site.solve(
            grid=[site.grid(body=grid)],
            wire=[site.wire([24, 3, 0], [27, 5, 6], 0.01, body=rod)],
            soil=site.layers(100, bottom, 2),
        )
        matrix = solution.resistance_matrix_ohm
        assert matrix == pytest.approx(matrix.T, rel=1e-12)
        return solution.bodies[1].potential_v

    assert coupling("main", "other") == pytest.approx(coupling("other", "main"), rel=1e-6)


@pytest.mark.parametrize("bottom", [100, 100.00001], ids=["equal", "through the layered kernels"])
def test_two_equal_layers_are_uniform_soil(site, bottom):
    layout = {"grid": [site.grid()], "rod": [site.rod(depth=0.5)], "tolerance": 1e-4}
    uniform, layered = site.solve(**layout), site.solve(**layout, soil=site.layers(100, bottom, 2))
    # The cut at the boundary makes another mesh.
    allowed = 1e-12 if bottom == 100 else 1e-4
    assert layered.resistance_ohm == pytest.approx(uniform.resistance_ohm, rel=allowed)
    assert layered.worst_touch_v == pytest.approx(uniform.worst_touch_v, rel=3 * allowed)


@pytest.mark.parametrize("bottom", [0.1, 1e5])
def test_a_deep_boundary_adds_the_potential_of_its_images(site, bottom):
    thickness, reflection = 200, (bottom - 100) / (bottom + 100)
    uniform = site.solve(rod=[site.rod()])
    layered = site.solve(rod=[site.rod()], soil=site.layers(100, bottom, thickness))
    added = -100 / (2 * np.pi * thickness) * np.log(1 - reflection)
    assert layered.resistance_ohm - uniform.resistance_ohm == pytest.approx(added, rel=1e-3)


@pytest.mark.parametrize("bottom", [0.1, 1e5])
def test_far_away_all_the_current_is_in_the_lower_layer(site, bottom):
    solution = site.solve(rod=[site.rod()], soil=site.layers(100, bottom, 1))
    distance = 1e6
    assert solution.potential([distance, 0]) == pytest.approx(bottom / 2 / np.pi / distance, 1e-4)


def test_potential_is_continuous_through_the_boundary_and_tables_match_sums(site):
    solution = site.solve(grid=[site.grid()], rod=[site.rod()], soil=site.layers(1000, 10, 2))
    above, below = solution.potential([[1, 2, 2], [1, 2, 2 + 1e-10]])
    assert above == pytest.approx(below, rel=1e-5)
    points = np.random.default_rng(0).uniform(-30, 50, (5000, 2))
    few_at_a_time = np.concatenate([solution.potential(points[k : k + 5]) for k in range(0, 50, 5)])
    assert solution.potential(points)[:50] == pytest.approx(
        few_at_a_time, abs=1e-5 * solution.gpr_v
    )


@pytest.mark.parametrize(
    ("degrees", "shift"), [(37, (0, 0)), (0, (512_345.678, 6_234_567.891)), (201, (4e6, -7e6))]
)
@pytest.mark.parametrize("name", ["B2", "H4"])
def test_turning_or_moving_the_site_changes_nothing(name, degrees, shift):
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))

    def moved(x, y, *depth):
        return (shift[0] + x * cosine - y * sine, shift[1] + x * sine + y * cosine, *depth)

    case = published_case(name).model_copy(update={"tolerance": 3e-3})
    wires = [
        Wire(start=moved(*wire.start), end=moved(*wire.end), radius=wire.radius, body=wire.body)
        for wire in case.wire
    ]
    here = solve(case)
    there = solve(Case(current=case.current, soil=case.soil, wire=wires, tolerance=3e-3))
    assert there.unknowns == here.unknowns
    assert there.resistance_matrix_ohm == pytest.approx(here.resistance_matrix_ohm, rel=1e-8)
    assert there.potential(moved(7, 7)) == pytest.approx(here.potential((7, 7)), rel=1e-7)
    assert there.worst_touch_v == pytest.approx(here.worst_touch_v, rel=1e-5)
    assert there.worst_step_v == pytest.approx(here.worst_step_v, rel=1e-4)
    assert there.hand_formulas == pytest.approx(here.hand_formulas, rel=1e-6)


def test_the_soil_is_never_above_the_metal(site):
    solution = site.solve(grid=[site.grid()], rod=[site.rod(), site.rod(at=[25, 5], body="post")])
    rng = np.random.default_rng(1)
    round_a_crossing = [10, 10, 0.5] + rng.normal(size=(3000, 3)) * 0.01
    assert solution.potential(round_a_crossing).max() == solution.gpr_v
    assert solution.potential([[0, 0.004], [25, 5]]).tolist() == [
        body.potential_v for body in solution.bodies
    ]
    assert solution.maps.touch_v.min() >= 0
