"""Outlines from tables and drawings."""

import math

import ezdxf
import numpy as np
import pytest

import equipot
from equipot import InputError

from .bodies import box, solve, sphere, torus

ANGLES = np.linspace(0, math.pi, 41)
HALF_CIRCLE = np.column_stack((np.sin(ANGLES), 2 - np.cos(ANGLES)))
PLATE = {"shape": "semicircular", "radius": 5, "thickness": 2, "gap": 1}


def over_plane(body, **settings):
    return solve(body | {"potential": 1}, ground_plane=True, **{"tolerance": 1e-5} | settings)


def assert_same(found, expected, rel):
    assert found.conductors[0].max_field == pytest.approx(expected.conductors[0].max_field, rel=rel)
    assert found.capacitance == pytest.approx(expected.capacitance, rel=rel, abs=0)


def table(tmp_path, points, header="r,z", decimals=6):
    np.savetxt(tmp_path / "points.csv", points, f"%.{decimals}f", ",", header=header, comments="")
    return {"outline": str(tmp_path / "points.csv")}


@pytest.mark.parametrize(("decimals", "rel"), [(12, 2e-5), (6, 2e-5), (3, 3e-3)])
@pytest.mark.parametrize(
    ("points", "body"),
    [
        (HALF_CIRCLE, sphere(1, 2)),
        (np.vstack(([0, 1], HALF_CIRCLE + np.array([4, 0]), [0, 3])), PLATE),
        (np.column_stack((3 + np.cos(2 * ANGLES), 2 + np.sin(2 * ANGLES))), torus(3, 1, 2)),
    ],
    ids=["sphere", "plate", "torus"],
)
def test_points_of_a_smooth_body_give_its_peak(tmp_path, points, body, decimals, rel):
    """The tolerances follow from the spacing and the last decimal of the points."""
    solution = over_plane(table(tmp_path, points, decimals=decimals))
    assert_same(solution, over_plane(body), rel)
    assert "a smooth curve was fitted" in solution.warnings[0]


@pytest.mark.parametrize(("figures", "rel"), [(4, 3e-3), (6, 3e-4)])
@pytest.mark.parametrize(("radius", "z"), [(1, 2), (0.05, 0.3), (6, 7)])
def test_points_may_be_rounded_to_significant_figures(tmp_path, radius, z, figures, rel):
    """Small coordinates then have more decimals than the large ones can be trusted to."""
    angles = np.linspace(0, math.pi, 181)
    points = np.column_stack((radius * np.sin(angles), z - radius * np.cos(angles)))
    np.savetxt(path := tmp_path / "points.csv", points, f"%.{figures}g", ",")
    assert_same(over_plane({"outline": str(path)}), over_plane(sphere(radius, z)), rel)


def test_corners_among_the_points_are_kept(tmp_path):
    solution = over_plane(table(tmp_path, [*HALF_CIRCLE[:21], [0.5, 2], [0, 2]]))
    assert solution.conductors[0].singular_corners.tolist() == [[1, 2]]
    drum = box(0, 1, 1, 2)
    assert_same(over_plane(table(tmp_path, drum["outline"], header="")), over_plane(drum), 1e-12)


def test_smoothing_can_be_turned_off_and_on(tmp_path):
    polygon = over_plane(table(tmp_path, HALF_CIRCLE[::5]) | {"smooth": False}, tolerance=1e-3)
    assert len(polygon.conductors[0].singular_corners) == 9
    assert_same(
        over_plane({"outline": HALF_CIRCLE, "smooth": True}), over_plane(sphere(1, 2)), 2e-5
    )


def test_a_table_is_found_beside_its_case_and_may_state_its_unit(tmp_path):
    rows = "\n".join(f"{z:.6f};{r:.6f}".replace(".", ",") for r, z in 10 * HALF_CIRCLE)
    (tmp_path / "ball.csv").write_text(f"Kugel\n\nZ (mm);R (mm)\n{rows}\n", encoding="utf-16")
    (tmp_path / "case.toml").write_text(
        'kind = "electrodes"\nunit = "cm"\nground_plane = true\n'
        '[[conductor]]\npotential = 1\noutline = "ball.csv"\n'
    )
    with pytest.warns(UserWarning, match="smooth curve"):
        solution = equipot.solve(tmp_path / "case.toml")
    assert_same(solution, over_plane(sphere(1, 2), unit="cm"), 1e-4)


def drawing(tmp_path, draw, units=6):
    document = ezdxf.new(units=units)
    draw(document.modelspace())
    document.saveas(tmp_path / "body.dxf")
    return {"outline": str(tmp_path / "body.dxf")}


def loose_plate(space):
    """In millimetres, out of order, with a centre line, a duplicate and a note."""
    space.add_line((4000, 3000), (0, 3000))
    space.add_line((0, -500), (0, 5000))
    space.add_line((4000, 1000.0001), (0, 1000))
    space.add_arc((4000, 2000), 1000, -90, 90)
    space.add_line((0, 3000), (4000, 3000))
    space.add_text("plate")


def test_loose_lines_and_arcs_are_chained(tmp_path):
    solution = over_plane(drawing(tmp_path, loose_plate, units=4))
    assert_same(solution, over_plane(PLATE), 1e-5)
    assert "1 TEXT" in solution.warnings[0]


def test_layers_hold_separate_bodies(tmp_path):
    def draw(space):
        corners = [(0, 1, 0), (4, 1, 1), (4, 3, 0), (0, 3, 0)]
        space.add_lwpolyline(corners, "xyb", close=True, dxfattribs={"layer": "Plate"})
        space.add_circle((8, 2), 1, dxfattribs={"layer": "Ring"})

    file = drawing(tmp_path, draw)
    assert_same(over_plane(file | {"layer": "plate"}), over_plane(PLATE), 1e-9)
    assert_same(over_plane(file | {"layer": "Ring"}), over_plane(torus(8, 1, 2)), 1e-5)
    with pytest.raises(InputError, match=r"second outline.*`layer`"):
        over_plane(file)
    with pytest.raises(InputError, match="Did you mean 'Ring'"):
        over_plane(file | {"layer": "rings"})


def test_an_ellipse_gives_the_spheroid(tmp_path):
    body = drawing(tmp_path, lambda space: space.add_ellipse((0, 0), (0, -2), 0.5, 0, math.pi))
    solution = solve(body | {"potential": 1})
    radius = math.sqrt(3) / math.acosh(2)  # of the sphere with the same capacitance
    assert solution.conductors[0].max_field == pytest.approx(radius, rel=1e-3)


def test_the_two_skins_of_a_hollow_body(tmp_path):
    shell = drawing(tmp_path, lambda space: [space.add_arc((0, 0), r, -90, 90) for r in (2, 3)])
    solution = solve(sphere(1, 0, potential=1), shell | {"potential": 0})
    assert solution.conductors[0].max_field == pytest.approx(2)
    assert solution.field([2.5, 0]).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([], "holds no lines"),
        ([((0, 1), (1, 1)), ((1, 1.1), (0, 2))], r"gap at \[1, 1\]"),
        ([((0, 1), (1, 1)), ((1, 1), (0, 2)), ((1, 1), (2, 2))], r"branch at \[1, 1\]"),
        ([((0, 1, 0), (1, 1, 1)), ((1, 1, 1), (0, 2, 0))], "not flat"),
    ],
)
def test_bad_drawings(tmp_path, lines, message):
    with pytest.raises(InputError, match=f"body.dxf: .*{message}"):
        over_plane(drawing(tmp_path, lambda space: [space.add_line(*ends) for ends in lines]))


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"conductor 1: .*absent\.csv"):
        over_plane({"outline": str(tmp_path / "absent.csv")})


def test_a_report_cannot_replace_an_outline(cli, tmp_path):
    points = tmp_path / "points.csv"
    points.write_text(content := "r,z\n0,1\n1,1\n1,2\n0,2\n")
    case = 'kind = "electrodes"\n[[conductor]]\npotential = 1\noutline = "points.csv"'
    (tmp_path / "case.toml").write_text(case)
    assert cli("solve", tmp_path / "case.toml", "--report", points).status == 2
    assert points.read_text() == content
