"""However a site is drawn, it gives one answer or a clear refusal."""

import re
import subprocess
import sys
import tomllib
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import equipot
from equipot import InputError, grounding


def test_duplicates_and_overlaps_are_merged(site):
    plain = site.solve(grid=[site.grid()])
    extra = [site.wire([15, 0, 0.5], [3, 0, 0.5]), site.wire([0.001, 2, 0.5], [0, 9, 0.5], 0.002)]
    untidy = site.solve(grid=[site.grid(), site.grid()], wire=extra)
    assert untidy.resistance_ohm == pytest.approx(plain.resistance_ohm, rel=1e-9)
    assert untidy.bodies[0].length_m == pytest.approx(120)
    assert "139 m of conductor overlaps" in untidy.warnings[0]


def test_of_two_overlapping_conductors_the_thicker_is_kept(site):
    overlapping = site.solve(rod=[site.rod(length=5), site.rod(radius=0.03, length=2)])
    stacked = site.solve(rod=[site.rod(depth=2), site.rod(radius=0.03, length=2)])
    assert overlapping.resistance_ohm == pytest.approx(stacked.resistance_ohm, rel=1e-9)


def test_crossings_and_tees_need_not_be_drawn(site):
    corners = np.array([[0, 0, 0.5], [9, 7, 0.5], [0, 6, 0.5], [9, 1, 0.5], [4.5, 3.5, 4]])
    centre = (corners[0] + corners[1]) / 2
    whole = [site.wire(*corners[:2]), site.wire(*corners[2:4]), site.wire(centre, corners[4])]
    crossed, star = site.solve(wire=whole), site.solve(wire=[site.wire(centre, c) for c in corners])
    assert crossed.resistance_ohm == pytest.approx(star.resistance_ohm, rel=1e-9)
    assert crossed.warnings == ()


@pytest.mark.parametrize("segments", [48, 1500])
def test_a_polygon_tends_to_the_ring(site, segments):
    angles = np.linspace(0, 2 * np.pi, segments + 1)
    points = np.column_stack([5 * np.cos(angles), 5 * np.sin(angles), np.full_like(angles, 0.5)])
    solution = site.solve(wire=list(map(site.wire, points[:-1], points[1:])))
    turns = np.linspace(0, 2 * np.pi, 100_000, endpoint=False)
    chords = 10 * np.sin(turns / 2)
    ring = 100 / (4 * np.pi) * np.mean(1 / np.hypot(chords, 0.005) + 1 / np.hypot(chords, 1))
    # A polygon's perimeter and area fall short of the circle's by a few times 1 / segments².
    assert solution.resistance_ohm == pytest.approx(ring, rel=3 / segments**2 + 1e-5)


def test_loose_pieces_are_bonded_with_a_warning_that_says_where(site):
    solution = site.solve(grid=[site.grid()], rod=[site.rod(at=[30, 4], name="outlier")])
    (warning,) = solution.warnings
    assert "treated as bonded" in warning
    assert "rod 1 ('outlier') at [30, 4, 0]" in warning
    assert solution.potential([30, 4]) == solution.gpr_v


@pytest.mark.parametrize(("thickness", "warned"), [(0.5, "grid 1"), (3.01, "rod 1"), (2, None)])
def test_metal_at_the_layer_boundary_is_doubted(site, thickness, warned):
    solution = site.solve(grid=[site.grid()], rod=[site.rod()], soil=site.layers(99, 9, thickness))
    assert [text.partition(" ends at")[0] for text in solution.warnings] == [warned] * bool(warned)


def test_a_repeated_vertex_is_left_out(site):
    wires = [site.wire([0, 0, 1], [9, 0, 1]), site.wire([9, 0, 1], [9, 1e-5, 1])]
    assert "wire 2" in site.solve(wire=wires).warnings[0]


def test_files_objects_and_mappings_agree(site, tmp_path):
    (tmp_path / "site.csv").write_text(
        "x1,y1,z1,x2,y2,z2,radius,body\n0,0,0,0,0,3,0.008,main\n2,0,1,9,0,1,0.005,pipe\n"
    )
    (tmp_path / "case.toml").write_text(
        'kind = "grounding"\ncurrent = 1\nconductors = "site.csv"\nsoil.resistivity = 100\n'
    )
    objects = grounding.Case(
        current=1,
        soil=grounding.Soil(resistivity=100),
        rod=[grounding.Rod(at=(0, 0), length=3, radius=0.008)],
        wire=[grounding.Wire(start=(2, 0, 1), end=(9, 0, 1), radius=0.005, body="pipe")],
    )
    expected = site.solve(rod=[site.rod()], wire=[site.wire([2, 0, 1], [9, 0, 1], body="pipe")])
    for case in (tmp_path / "case.toml", objects):
        matrix = equipot.solve(case).resistance_matrix_ohm
        assert matrix == pytest.approx(expected.resistance_matrix_ohm, rel=1e-8)


def refusals(site):
    rod, wire, grid = site.rod, site.wire, site.grid
    one = {"rod": [rod()]}
    return {
        "there is no conductor": {},
        r"wire 2 \('riser'\).*above ground": {
            "wire": [wire([0, 0, 1], [5, 0, 1]), wire([0, 0, 1], [0, 0, -1], name="riser")]
        },
        "grid 1.*above ground.*5 more": {"grid": [grid(depth=-0.5)]},
        "wire 1.*zero length": {"wire": [wire([1, 1, 1], [1, 1, 1])]},
        "wire 1, radius = 0 is too small": {"wire": [wire([0, 0, 1], [1, 1, 1], 0)]},
        "rod 1.*too short for its radius": {"rod": [rod(radius=8)]},
        "rod 1.*too thin": {"rod": [rod(radius=1e-9)]},
        "rod 1.*1000 km": {"grid": [grid()], "rod": [rod(at=[5e6, 0])]},
        'no conductor belongs to the body "main"': {"rod": [rod(body="Main")]},
        r"touches rod 1 of the body 'x' at \[0, 0, 0.5\]": {
            "grid": [grid()],
            "rod": [rod(body="x")],
        },
        "3 layers": one | {"soil": {"resistivity": [1, 2, 3], "thickness": [1, 1]}},
        "thickness has 0": one | {"soil": {"resistivity": [1, 2]}},
        "contrast": one | {"soil": site.layers(1, 1e5, 1)},
        "Did you mean 'tolerance'": one | {"tolerence": 0.1},
        "current = nan": one | {"current": float("nan")},
        "probe 1.*above ground": one | {"probe": [{"at": [0, 0, -1]}]},
        "50 or 70": one | {"safety": {"duration": 1, "body_mass": 60}},
        "both or neither": one | {"safety": {"duration": 1, "surface_resistivity": 900}},
        "crosses itself": one | {"area": {"outline": [[0, 0], [1, 1], [1, 0], [0, 1]]}},
        "either `lines": {"grid": [grid(lines=[3, 3])]},
    }


def test_bad_cases_are_refused_by_name(site):
    for message, keys in refusals(site).items():
        with pytest.raises(InputError, match=message):
            site.solve(**keys)


@pytest.mark.parametrize(
    ("spacing", "keys"), [(10, {}), (5, {}), (100, {"element_length": 0.1})], ids=str
)
def test_too_many_unknowns_are_refused_before_the_memory_is_taken(site, spacing, keys):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="the limit is 16000 unknowns"):
            site.solve(grid=[site.grid(size=[1000, 1000], spacing=spacing)], **keys)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


LARGE_GRID = """
import pathlib, equipot
rods = {"count": 70, "length": 7.5, "radius": 0.008}
grid = {"size": [200, 150], "lines": [21, 16], "depth": 0.5, "radius": 0.005, "rods": rods}
soil = {"resistivity": [300, 100], "thickness": [4]}
solution = equipot.solve({"kind": "grounding", "current": 1000, "soil": soil, "grid": [grid]})
assert solution.failure is None and len(solution.conductors) == 21 + 16 + 70
assert 0.99 < solution.maps.touch_v[solution.maps.in_touch_area].max() / solution.worst_touch_v <= 1
print(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads the peak memory from /proc")
def test_a_large_grid_in_two_layers_with_its_maps_takes_under_a_gigabyte():
    done = subprocess.run([sys.executable, "-c", LARGE_GRID], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert int(done.stdout) * 1024 < 1e9


def test_the_manuals_examples_run():
    page = (Path(__file__).parents[2] / "docs" / "grounding.md").read_text(encoding="utf-8")
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL))
    assert equipot.solve(tomllib.loads(blocks["toml"])).safe
    names = {}
    exec(blocks["python"], names)
    assert 0 < names["solution"].bodies[1].potential_v < names["solution"].gpr_v


def test_a_body_that_differs_from_main_by_case_gets_a_warning():
    rod = {"at": [0, 0], "length": 3, "radius": 0.008}
    rods = [rod, rod | {"at": [5, 0], "body": "Main"}]
    case = {"kind": "grounding", "current": 1, "soil": {"resistivity": 100}, "rod": rods}
    with pytest.warns(UserWarning, match="'Main' floats"):
        equipot.solve(case)
