import tomllib
from importlib import resources

import ezdxf
import numpy as np
import pytest

from equipot import InputError
from equipot.grounding.conductor_files import ConductorFile, read_conductors

PUBLISHED = resources.files("equipot") / "verify" / "published" / "ieee80" / "conductors.csv"
HEADER = "x1,y1,z1,x2,y2,z2,radius"


def rows_of(conductors):
    return np.column_stack([conductors.starts, conductors.ends, conductors.radii])


@pytest.fixture
def table(tmp_path):
    def read(text, **keys):
        (tmp_path / "site.csv").write_text(text, encoding="utf-8")
        spec = {"file": "site.csv", **keys} if keys else "site.csv"
        return read_conductors(ConductorFile.from_mapping(spec), tmp_path)

    return read


@pytest.fixture
def document():
    return ezdxf.new(units=6)


@pytest.fixture
def drawing(tmp_path, document):
    def read(**keys):
        document.saveas(tmp_path / "site.dxf")
        return read_conductors(ConductorFile(**{"file": tmp_path / "site.dxf"} | keys))

    return read


def test_a_published_case_reads_as_it_stands(table):
    header, *lines = PUBLISHED.read_text().splitlines()
    lines = [line for line in lines if line.startswith("H4,")]
    conductors = table("\n".join([header, *lines]))
    np.testing.assert_equal(
        rows_of(conductors), np.loadtxt(lines, delimiter=",", usecols=range(1, 8))
    )
    assert set(conductors.bodies) == {"main", "1"}
    assert (conductors.labels[0], conductors.warnings) == ("site.csv, row 2", ())


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Start X,Start Y,End X,End Y,Depth,Diameter (mm)\n1,2,3,4,0.5,10", {}),
        ("From,,,To,,,\nx,y,z,x,y,z,r\n1,2,0.5,3,4,0.5,0.005", {}),
        ("x_from,y_from,x_to,y_to,body\n1,2,3,4,MAIN", {"depth": 0.5, "radius": 0.005}),
        (f"{HEADER}\n100,200,-50,300,400,-50,0.5", {"unit": "cm", "z": "height"}),
    ],
)
def test_other_ways_to_say_the_same(table, text, keys):
    conductors = table(text, **keys)
    np.testing.assert_allclose(rows_of(conductors), [[1, 2, 0.5, 3, 4, 0.5, 0.005]])
    assert conductors.bodies == ("main",)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEADER}\n0,0,-1,5,0,1,0.01", "row 2: is 1 m above the ground"),
        (f"{HEADER}\n0,0,1,0,0,1,0.01", "row 2: has zero length"),
        (f"{HEADER}\n0,0,1,5,0,1,0", "row 2: has a radius of 0 m"),
        (f"{HEADER}\n0,0,1,5,0,1,5.25", "radius (mm)"),
        (f"{HEADER}\n0,0,1,5,0,1,", "row 2: has no radius"),
        (f"{HEADER}\n0,0,1,5,0,,0.01", "row 2: has no depth"),
        (f"{HEADER},diameter\n0,0,1,5,0,1,0.01,0.01", "not half the diameter"),
        ("x1 ft,y1,x2,y2,depth,r\n0,0,5,0,1,0.01", "`y1` states no unit"),
        (PUBLISHED.read_text(), "several cases (H1, H3"),
    ],
    ids=lambda value: value[-24:],
)
def test_impossible_rows_are_refused(table, text, message):
    with pytest.raises(InputError, match=r"site\.csv: ") as failure:
        table(text)
    assert message in str(failure.value)


def test_a_body_named_only_in_its_first_row_is_pointed_out(table):
    (warning,) = table(f"{HEADER},body\n0,0,1,5,0,1,0.01,fence\n5,0,1,5,5,1,0.01,").warnings
    assert "row 3 names no body, so it belongs to 'main', not to 'fence'" in warning


def test_a_drawing_in_three_dimensions_needs_only_its_name(document, drawing):
    document.units = 4
    document.modelspace().add_polyline3d([(0, 0, -500), (9000, 0, -500), (9000, 0, -3500)])
    conductors = drawing()
    expected = [[0, 0, 0.5, 9, 0, 0.5, 0.005], [9, 0, 0.5, 9, 0, 3.5, 0.005]]
    np.testing.assert_allclose(rows_of(conductors), expected)
    assert ["0.005 m is assumed" in warning for warning in conductors.warnings] == [True]


def test_the_refusal_of_a_bare_plan_is_a_table_that_works(document, drawing, tmp_path):
    document.units = 0
    document.modelspace().add_line((0, 0), (9, 0), dxfattribs={"layer": "Malla ñ"})
    document.modelspace().add_point((9, 0))
    with pytest.raises(InputError) as failure:
        drawing()
    conductors = drawing(**tomllib.loads(str(failure.value).partition("\n")[2])["conductors"])
    assert (len(conductors.radii), conductors.warnings) == (2, ())


def test_points_circles_and_blocks_are_rods(document, drawing):
    symbol = document.blocks.new("rod")
    symbol.add_circle((0, 0), 0.3)
    symbol.add_line((-0.5, 0), (0.5, 0))
    document.blocks.new("far").add_circle((30, 0), 0.3)
    document.blocks.new("pair").add_blockref("rod", (0, 0)).grid((1, 2), (0, 10))
    space = document.modelspace()
    space.add_point((0, 0))
    space.add_circle((10, 0), 0.2)
    for name, x in (("rod", 20), ("far", 0), ("pair", 40)):
        space.add_blockref(name, (x, 0))
    conductors = drawing(depth=0.5, rod_length=3, radius=0.005, rod_radius=0.008)
    expected = [[x, 0, 0.5, x, 0, 3.5, 0.008] for x in range(0, 60, 10)]
    np.testing.assert_allclose(rows_of(conductors), expected)


def test_a_large_circle_is_a_closed_ring(document, drawing):
    document.modelspace().add_circle((5e6, 5e6), 10)
    conductors = drawing(depth=0.5, radius=0.005)
    length = np.linalg.norm(conductors.ends - conductors.starts, axis=1).sum()
    assert length == pytest.approx(20 * np.pi, rel=3.2e-4)  # chords of 5 degrees
    np.testing.assert_equal(conductors.starts, np.roll(conductors.ends, 1, axis=0))


def test_layers_give_depth_radius_and_body(document, drawing):
    for y, layer in enumerate(["GRID", "Fence", "ROADS"]):
        document.modelspace().add_line((0, y, 120), (9, y, 120), dxfattribs={"layer": layer})
    layers = {"grid": {"depth": 0.5}, "Fence": {"depth": 0, "radius": 0.02, "body": "fence"}}
    conductors = drawing(radius=0.005, layers=layers)
    expected = [[0, 0, 0.5, 9, 0, 0.5, 0.005], [0, 1, 0, 9, 1, 0, 0.02]]
    np.testing.assert_equal(rows_of(conductors), expected)
    assert conductors.bodies == ("main", "fence")
    assert "1 LINE on the unlisted layer 'ROADS'" in conductors.warnings[0]
    with pytest.raises(InputError, match="Did you mean 'GRID'"):
        drawing(layers={"GIRD": {}})
    with pytest.raises(InputError, match="on layer 'GRID': is 120 m above the ground"):
        drawing(depth=0.5)


def test_hidden_layers_are_read_only_when_listed(document, drawing):
    document.layers.add("OLD").freeze()
    document.modelspace().add_line((0, 0, -1), (9, 0, -1), dxfattribs={"layer": "OLD"})
    with pytest.raises(InputError, match=r"has no conductor.*1 LINE on the hidden layer 'OLD'"):
        drawing()
    assert len(drawing(layers={"OLD": {}}).radii) == 1


def test_an_implausible_size_points_to_the_unit(document, drawing):
    document.units = 4
    document.modelspace().add_line((0, 0), (70, 0))
    assert "0.07 m across" in drawing(depth=0.5, radius=0.005).warnings[0]
    assert drawing(depth=0.5, radius=0.005, unit="m").ends[0, 0] == 70


def test_names_that_look_alike_are_one_body(table):
    rows = f"{HEADER},body\n0,0,1,5,0,1,0.01,\n5,0,1,5,5,1,0.01,valla  ñ"
    assert table(rows, body="valla\u00a0n\u0303").bodies == ("valla ñ", "valla ñ")
