import datetime

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from equipot import InputError
from equipot.files.table import Column, read_table
from equipot.files.units import RESISTIVITY

COLUMNS = (
    Column("spacing", ("a",)),
    Column("resistivity", ("rho",), RESISTIVITY),
    Column("depth", required=False),
    Column("site", quantity=None, required=False),
)
CLEAN = "spacing,resistivity,site\n0.5,1250.5,Cañón\n2,80,B\n"
SEMICOLONS = "spacing;resistivity;site\n0,5;1250,5;Cañón\n2;80;B\n"
ROWS = [["spacing", "resistivity", "site"], [0.5, 1250.5, "Cañón"], [2, 80, "B"]]


@pytest.fixture
def read(tmp_path):
    def read(content, columns=COLUMNS, **options):
        path = tmp_path / "table.csv"
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path, columns, **options)

    return read


FORMS = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "one Windows byte in UTF-8": CLEAN.encode().replace("ó".encode(), b"\xf3"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "decimal commas": SEMICOLONS,
    "thousands points": SEMICOLONS.replace("1250", "1.250"),
    "thousands spaces": SEMICOLONS.replace("1250", "1\u00a0250"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"'),
    "quoted decimal commas": CLEAN.replace("0.5,1250.5", '"0,5","1250,5"'),
    "tabs": SEMICOLONS.replace(";", "\t"),
    "spaces": "# a (m)  rho [ohm m]  site\n0.5  1250.5 Cañón\n  2 80 B",
    "markdown": "|a|rho|site|\n|--|--:|--|\n|0.5|1250.5|Cañón|\n|2|80|B|",
    "separator line": f"sep=;\n{SEMICOLONS}",
    "title": f"Survey, 2024; north\n\nspacing,5\n{SEMICOLONS}",
    "empty rows and comments": CLEAN.replace("\n", "\n,,\n \n# dry\n"),
    "total and note": f"{CLEAN}Total,1330.5,\nMeasured in May\n",
    "header spelling": CLEAN.replace("spacing,resistivity", " SPACING a (m) , ρ [Ω·m]"),
    "lost omega": CLEAN.replace("resistivity", "resistivity (?·m)"),
    "units in headings": "a_cm,Rho in kohm m,site\n50,1.2505,Cañón\n200,0.08,B",
    "units row": "a,rho,site\nmm,Ω cm,-\n500,125050,Cañón\n2000,8000,B",
    "units in cells": "a,rho,site\n50 cm,1250.5 Ωm,Cañón\n2m,8E1,B",
    "other columns": "no,site,rho,a,\n#1,Cañón,1250.5,.5,\n#2,B,80,２,",
    "workbook": {"Notes": [["spacing is in metres"]], "Data": [["Title"], [], *ROWS]},
    "workbook of text": {"Data": [ROWS[0], ["0,5", "1250,5", "Cañón"], ROWS[2]]},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table(read, form):
    table = read(FORMS[form])
    np.testing.assert_allclose(table.numbers["spacing"], [0.5, 2], rtol=1e-15)
    np.testing.assert_allclose(table.numbers["resistivity"], [1250.5, 80], rtol=1e-15)
    assert table.texts["site"] == ("Cañón", "B")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("a,rho\n", "no rows of numbers"),
        ("1,100\n2,90\n", "no column `spacing`, `resistivity`"),
        ("a,rh0\n1,2\n", "no column `resistivity` was found; row 1 has 'a', 'rh0'"),
        ("a,rho,resistivity\n1,2,3\n", "both mean `resistivity`"),
        ("a (yd),rho\n1,2\n", "'yd' is not a known unit"),
        ("a,rho\nyd,ohm m\n1,2\n", "'yd' is not a known unit"),
        ("a (m),rho\nft,\n1,2\n", "row 2, column 'a (m)': 'ft' is another unit"),
        ("a,rho\n1 ft,2\n3,4\n", "row 2, column 'a': '1 ft' is not in the unit"),
        ("a,rho\n\n1,5,320\n", "row 3 has 3 cells, but the table has 2 columns. If it has decimal"),
        ("a;rho\n1;1,250\n2;980\n", "row 2, column 'rho': '1,250' is ambiguous"),
        ("a;rho\n1;1.250\n2;980\n", "Write 1.2500 or 1250"),
        ("a;rho\n0,5;1.250\n", "is ambiguous"),
        ('a,rho\n1,"1,250"\n', "is ambiguous"),
        ("a,rho\n1,\n", "row 2, column 'rho': the cell is empty"),
        ('a,rho,site\n1,2,"\n3,4,"\n5,6,x\n', "row 2: a quote"),
        ('a,rho,site\n1,2,"x\n3,4\n', "row 2: a quote"),
        ("a,rho\n1,1e308\n", "too large"),
        *[
            (f"a,rho\n1,2\n{cell},3\n", f"row 3, column 'a': {cell!r} is not a finite number")
            for cell in ("NaN", "inf", "1e999", "#N/A", "#DIV/0!", "10³", "1 2", "1_0", "5-", "2'")
        ],
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b"PK\x03\x04broken", "not a readable .xlsx"),
        ({"A": ROWS, "B": ROWS}, "the sheets 'A', 'B' each hold"),
        ({"A": [*ROWS, ["=A2*2", "=B2"]]}, "row 4, column 'spacing': '=A2*2' was never calculated"),
        ({"A": [*ROWS, [True, 1]]}, "'True' is not a finite number"),
        ({"A": [*ROWS, [datetime.date(2024, 5, 1), 1]]}, "'2024-05-01 00:00:00' is not a finite"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(read, content, message):
    with pytest.raises(InputError, match=r"table\.csv: ") as failure:
        read(content)
    assert message in str(failure.value)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a,rho\n1,1.250\n2,980\n", 1.25),
        ("a;rho\n0,5;1,250\n2;980\n", 1.25),
        ("a;rho\n1;1,250\n2;2,500\n", 1.25),
        ('a,rho\n0.5,"1,250"\n', 1250),
        ("a;rho\n1;1.250\n2;1.100,5\n", 1250),
    ],
)
def test_the_rest_of_a_table_settles_a_doubtful_mark(read, content, expected):
    assert read(content).numbers["resistivity"][0] == expected


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (f"{CLEAN}Total,1330.5\n", "row 4 ('Total')"),
        ("a,rho,detph\n1,2,3\n", "'detph' is ignored. If it is `depth`"),
        (f"All lengths in feet\n{CLEAN}", "row 1 mentions 'feet'"),
        (f"a,rho\n1,2\n3,4\n{CLEAN}", "rows 2 to 3 are left out"),
        (CLEAN.encode("cp1252"), "code page was guessed"),
    ],
)
def test_what_is_doubtful_gets_a_warning(read, content, warning):
    assert read(CLEAN).warnings == ()
    (given_warning,) = read(content).warnings
    assert warning in given_warning


def test_options_choose_the_sheet_and_the_default_unit(read):
    table = read(
        {"A": ROWS, "B": [["a", "rho", "depth (m)"], [10, 1], [20, 1, 3]]}, sheet="b", unit="ft"
    )
    np.testing.assert_allclose(table.numbers["spacing"], [3.048, 6.096])
    np.testing.assert_equal(table.numbers["depth"], [np.nan, 3])
    assert table.rows == (2, 3)


@pytest.mark.parametrize("content", ["0.5,1\n2,3", "0,5;1\n2;3", "# points\n0,5 1\n2 3"])
def test_a_table_may_go_without_a_header(read, content):
    table = read(content, (Column("r"), Column("z")), headerless=True)
    assert (table.numbers["r"].tolist(), table.numbers["z"].tolist()) == ([0.5, 2], [1, 3])


def test_group_names_complete_the_headings(read):
    columns = (Column("start x"), Column("start y"), Column("end x"), Column("end y"))
    table = read("End,,Start,\nx,y,x,y (cm)\n1,2,3,400\n", columns)
    assert [table.numbers[column.name][0] for column in columns] == [3, 4, 1, 2]


@given(st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=5), st.sampled_from(".,"))
def test_numbers_read_back_exactly(read, values, mark):
    rows = "".join(f"{value!r};0.5\n" for value in values).replace(".", mark)
    assert read(f"a;rho\n{rows}").numbers["spacing"].tolist() == values


@given(st.text('a rho,;\t"\n#1.5e-()m', max_size=40))
def test_any_text_is_read_or_refused(read, text):
    try:
        table = read(f"a,rho\n{text}")
    except InputError:
        return
    assert np.isfinite(table.numbers["spacing"]).all()
