"""The search for the worst points, the verdict, and what the command prints and draws."""

import numpy as np
import pytest
import shapely

from equipot import InputError
from equipot.cli.example import bundled
from equipot.grounding import solve
from equipot.grounding.plot import figure
from equipot.verify.grounding import published_case


def searched(solution):
    return shapely.union_all([shapely.Polygon(ring) for ring in solution.outline_m])


@pytest.mark.parametrize("seed", range(4))
def test_the_search_beats_a_fine_raster(site, seed):
    rng = np.random.default_rng(seed)
    ends = rng.uniform(0, 20, (3, 2))
    solution = site.solve(
        grid=[site.grid(depth=rng.uniform(0.2, 1))],
        wire=[site.wire([0, y, 0.3], [20, other, 0.7]) for y, other in ends],
        rod=[site.rod(at=[20, 10 * (seed % 3)], length=rng.uniform(2, 9))],
        soil=site.layers(100, 10 ** rng.uniform(1, 3), 2),
    )
    points = np.stack(np.meshgrid(*[np.linspace(0, 20, 101)] * 2), axis=-1)
    touches = solution.gpr_v - solution.potential(points)
    assert touches.max() * (1 - 1e-5) <= solution.worst_touch_v < 1.01 * touches.max()

    feet, angles = solution.worst_step_at_m, rng.uniform(0, 2 * np.pi, 20_000)
    assert np.linalg.norm(feet[0] - feet[1]) == pytest.approx(1)
    assert np.ptp(solution.potential(feet)) == pytest.approx(solution.worst_step_v, rel=1e-4)
    starts = np.vstack([rng.uniform(-1, 21, (15_000, 2)), rng.normal(feet[0], 0.1, (5000, 2))])
    trials = np.array([starts, starts + np.column_stack([np.cos(angles), np.sin(angles)])])
    clear = (np.linalg.norm(trials - [20, 10 * (seed % 3)], axis=2) > 0.088).all(axis=0)
    assert (
        np.ptp(solution.potential(trials[:, clear]), axis=0).max() < 1.001 * solution.worst_step_v
    )


def test_the_outline_of_an_l_is_an_l(site):
    solution = site.solve(grid=[site.grid(size=[40, 20]), site.grid(origin=[0, 20])])
    assert searched(solution).area == pytest.approx(1200, rel=1e-5)
    assert "mesh_voltage_v" in solution.hand_formulas


def test_open_layouts_get_their_hull_or_the_ground_within_reach(site):
    triangle = site.solve(rod=[site.rod(at=[[0, 0], [6, 0], [0, 8]])])
    assert searched(triangle).area == pytest.approx(24)
    assert triangle.hand_formulas == {}
    rod = site.solve(rod=[site.rod()])
    assert rod.worst_touch_v == pytest.approx(rod.gpr_v - rod.potential([0, 1]), rel=1e-4)
    # A foot stays clear of the metal by its own radius.
    assert rod.worst_step_v == pytest.approx(np.ptp(rod.potential([[0.088, 0], [1.088, 0]])), 1e-3)


def test_a_stated_area_is_searched_instead(site):
    area = {"outline": [[10, 10], [25, 10], [25, 24], [10, 24]], "step_margin": 0}
    solution = site.solve(grid=[site.grid()], area=area)
    assert solution.worst_touch_at_m == pytest.approx([25, 24])
    assert solution.worst_step_at_m[0] == pytest.approx([20, 20], abs=0.3)


def test_a_floating_fence_can_make_a_safe_grid_unsafe(site):
    layout = {
        "grid": [site.grid(spacing=2)],
        "wire": [site.wire([-2, 10, 0.5], [-60, 10, 0.5], body="fence")],
        "current": 250,
        "safety": {"duration": 1},
        "tolerance": 0.01,
    }
    assert site.solve(**layout).safe
    with_post = site.solve(**layout, rod=[site.rod(at=[-2, 10], length=1, body="fence")])
    assert [check.exceeded for check in with_post.checks] == [False, False, True]
    assert "touch voltage of 'fence'" in with_post.failure


def test_limits_without_a_surface_layer_use_the_top_soil(site):
    safety = {"duration": 0.25}
    limits = site.solve(rod=[site.rod()], soil=site.layers(200, 20, 1), safety=safety).limits
    assert (limits.touch_v, limits.step_v) == pytest.approx((1300 * 0.232, 2200 * 0.232))


def test_schwarzs_formula_is_near_the_computed_resistance():
    for name in ("B1", "B2"):
        solution = solve(published_case(name))
        assert 1 < solution.hand_formulas["schwarz_resistance_ohm"] / solution.resistance_ohm < 1.2
    assert solve(published_case("H3")).hand_formulas == {}


def test_the_surface_waits_until_it_is_asked_for(site):
    solution = site.solve(grid=[site.grid()])
    assert solution.failure is None
    assert "_surface_stage" not in vars(solution)
    for points in ([1, 2, 3, 4], [[0, np.nan]], [0, 0, -1], "here"):
        with pytest.raises(InputError):
            solution.potential(points)


@pytest.mark.parametrize(("name", "safe"), [("grid", True), ("fence", False), ("rod", None)])
def test_the_examples_and_their_verdicts(cli, name, safe):
    path = bundled()[f"grounding-{name}"]
    text, outcome = cli("solve", path), cli("solve", path, "--json")
    assert text.status == outcome.status == (safe is False)
    assert {True: "\nSAFE", False: "UNSAFE", None: "No verdict"}[safe] in text.out
    assert "impedance" in text.out
    fields = outcome.json
    assert fields.get("safe") is safe
    assert ("touch_limit_v" in fields) == ("step_limit_v" in fields) == (safe is not None)
    assert fields["bodies"][0]["name"] == "main"
    assert fields["bodies"][0]["potential_v"] == fields["gpr_v"] > fields["worst_touch_v"]
    assert fields["converged"]
    assert fields["error_estimate"] <= 1e-3


def test_names_stay_text_in_the_plot_and_the_report(cli, tmp_path):
    name = r"<script>$\frac{$</script>"
    case = tmp_path / "case.toml"
    case.write_text(
        f"kind = 'grounding'\ntitle = '{name}'\ncurrent = 100\nsoil.resistivity = 100\n"
        f"safety.duration = 1\nprobe = [{{at = [1, 1], name = '{name}'}}]\n"
        "[[rod]]\nat = [0, 0]\nlength = 3\nradius = 0.008\n"
        f"[[rod]]\nat = [2, 0]\nlength = 3\nradius = 0.008\nbody = '{name}'\n"
    )
    outcome = cli("solve", case, "--plot", tmp_path / "a.png", "--report", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert outcome.status == 1
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert "<script>" not in page
    assert all(part in page for part in ("&lt;script&gt;", "UNSAFE", "impedance", "division"))


def test_only_unsafe_ground_is_hatched(site):
    def hatched(current):
        solution = site.solve(grid=[site.grid()], current=current, safety={"duration": 1})
        touch = figure(solution).axes[0]
        return any("///" in getattr(shape, "hatches", ()) for shape in touch.collections)

    assert hatched(1000)
    assert not hatched(10)


def test_the_report_never_replaces_the_file_of_conductors(cli, tmp_path):
    table, case = tmp_path / "site.csv", tmp_path / "case.toml"
    table.write_text(rows := "x1,y1,z1,x2,y2,z2,radius\n0,0,0,0,0,3,0.008\n")
    case.write_text('kind="grounding"\ncurrent=1\nconductors="site.csv"\nsoil.resistivity=100\n')
    assert cli("solve", case, "--report", table).status == 2
    assert table.read_text() == rows


@pytest.mark.parametrize("at", [[0, 0], [0.2, 3.9], [-0.4, -0.1]])
def test_the_step_map_beside_exposed_metal_stays_under_the_worst_step(site, at):
    solution = site.solve(grid=[site.grid(size=[4, 4], spacing=2)], rod=[site.rod(at=at)])
    highest = solution.maps.step_v[solution.maps.in_step_area].max()
    assert 0.95 < highest / solution.worst_step_v < 1.001
