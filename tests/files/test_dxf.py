import ezdxf
import numpy as np
import pytest

from equipot import InputError
from equipot.files.drawing import Piece, describe_skipped
from equipot.files.dxf import read_dxf


@pytest.fixture
def document():
    return ezdxf.new()


@pytest.fixture
def read(tmp_path):
    def read(document, **options):
        document.saveas(tmp_path / "site.dxf", **options)
        return read_dxf(tmp_path / "site.dxf")

    return read


def test_arcs_stay_exact(document, read):
    space = document.modelspace()
    space.add_arc((0, 2), 1, -90, 90)
    space.add_lwpolyline([(0, 1, 1), (0, 3, 0)], format="xyb", close=True)
    space.add_polyline2d([(0, 1, 1), (0, 3, 0)], format="xyb")
    space.add_circle((0, 2), 1)
    arc, light, heavy, circle = read(document).shapes
    half = Piece((0, 1, 0), (0, 3, 0), (1, 2, 0))
    assert arc.pieces == heavy.pieces == (half,)
    assert light.pieces == (half, Piece((0, 3, 0), (0, 1, 0)))
    assert (circle.kind, circle.at, len(circle.pieces)) == ("circle", (0, 2, 0), 2)


def test_mirrored_entities_land_where_they_are_seen(document, read):
    mirrored = {"extrusion": (0, 0, -1)}
    document.modelspace().add_arc((5, 0), 1, 0, 180, dxfattribs=mirrored)
    document.modelspace().add_lwpolyline([(1, 0), (2, 3)], dxfattribs=mirrored | {"elevation": 4})
    arc, line = read(document).shapes
    assert arc.pieces == (Piece((-6, 0, 0), (-4, 0, 0), (-5, 1, 0)),)
    assert line.pieces == (Piece((-1, 0, -4), (-2, 3, -4)),)


def test_nested_blocks_are_placed_and_inherit_their_layer(document, read):
    document.blocks.new("inner", base_point=(1, 0)).add_arc((1, 0), 1, 0, 180)
    document.blocks.new("outer").add_blockref("inner", (3, 0), dxfattribs={"xscale": -1})
    placing = {"rotation": 90, "xscale": 2, "yscale": 2, "layer": "GRID"}
    document.modelspace().add_blockref("outer", (10, 0), dxfattribs=placing).grid((1, 2), (0, 7))
    first, second = read(document).exploded()
    np.testing.assert_allclose(first.pieces[0], [(10, 4, 0), (10, 8, 0), (8, 6, 0)], atol=1e-14)
    np.testing.assert_allclose(second.pieces[0].start, (10, 11, 0))
    assert (first.layer, first.exact) == ("GRID", True)


def test_ellipses_are_marked_as_approximate(document, read):
    document.blocks.new("ring").add_circle((0, 0), 1)
    document.modelspace().add_blockref("ring", (0, 0), dxfattribs={"xscale": 2})
    document.modelspace().add_ellipse((0, 0), (2, 0), 0.5)
    shapes = list(read(document).exploded())
    assert [shape.exact for shape in shapes] == [False, False]
    x, y, _ = np.array([piece.end for shape in shapes for piece in shape.pieces]).T
    np.testing.assert_allclose((x / 2) ** 2 + y**2, 1)


@pytest.mark.parametrize("angle", [20, 180, 350])
def test_chords_end_on_the_circle(document, read, angle):
    document.modelspace().add_arc((0, 0), 3, 0, angle)
    x, y, _ = read(document).shapes[0].pieces[0].chords(np.radians(10)).T
    np.testing.assert_allclose(x + 1j * y, 3 * np.exp(1j * np.radians(np.arange(0, angle + 1, 10))))


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize(("code", "metres"), [(0, None), (2, 0.3048), (4, 1e-3), (6, 1)])
def test_the_unit_is_the_drawings_own(document, read, form, code, metres):
    document.units = code
    assert read(document, fmt=form).metres == metres


def test_a_file_without_a_header_has_no_unit(tmp_path):
    tags = "0 SECTION 2 ENTITIES 0 POINT 8 Cañón 10 1 20 2 0 ENDSEC 0 EOF"
    (tmp_path / "bare.dxf").write_text(tags.replace(" ", " \r\n"), encoding="utf-16")
    drawing = read_dxf(tmp_path / "bare.dxf")
    assert (drawing.metres, drawing.shapes[0].layer) == (None, "Cañón")


@pytest.mark.parametrize("encoding", ["cp1251", "cp1252"])
def test_old_drawings_keep_their_layer_names(read, encoding):
    document = ezdxf.new("R2000")
    document.encoding = encoding
    document.modelspace().add_point((0, 0), dxfattribs={"layer": "Сетка"})
    assert read(document).shapes[0].layer == "Сетка"


def test_what_is_skipped_is_counted_and_named(document, read):
    for text in "ab":
        document.modelspace().add_text(text, dxfattribs={"layer": "NOTES"})
    document.modelspace().add_blockref("absent", (0, 0))
    document.paperspace().add_line((0, 0), (1, 1))
    (warning,) = describe_skipped(read(document).skipped)
    for part in ("skipped 4", "2 TEXT on layer 'NOTES'", "block 'absent'", "1 LINE in paper space"):
        assert part in warning


def test_endless_drawings_are_refused(document, read):
    document.blocks.new("loop").add_blockref("loop", (0, 0))
    insert = document.modelspace().add_blockref("loop", (0, 0))
    with pytest.raises(InputError, match="'loop' contains itself"):
        read(document)
    insert.grid((30000, 30000), (1, 1))
    with pytest.raises(InputError, match="more than 200,000 entities"):
        read(document)


def test_damaged_drawings_are_refused(document, read, tmp_path):
    document.modelspace().add_line((0, 0), (np.nan, 1))
    with pytest.raises(InputError, match=r"site\.dxf: LINE \w+ on layer '0': the point"):
        read(document)
    path = tmp_path / "site.dxf"
    for content in (path.read_bytes()[:9000], b"", b"x,y\n1,2\n", b"AC1032\0\0"):
        path.write_bytes(content)
        with pytest.raises(InputError, match=r"site\.dxf: is .*Export"):
            read_dxf(path)
