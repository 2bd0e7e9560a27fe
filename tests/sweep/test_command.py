import csv
import io
import math
import re
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import equipot
from equipot.sweeps import running
from equipot.sweeps.table import csv_cell

pytestmark = pytest.mark.usefixtures("inline")
BRUCE = ("sweep", "bruce", "bruce.dat")


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_the_last_parameter_varies_fastest_unless_together(cli):
    options = ("--vary", "D=5,10", "--vary", "U=1,2")
    for extra, expected in ((), ["5 1", "5 2", "10 1", "10 2"]), (["--together"], ["5 1", "10 2"]):
        table = rows(cli(*BRUCE, *options, *extra).out)
        assert [f"{row['D']} {row['U']}" for row in table] == expected


def test_a_failing_point_is_recorded_and_the_rest_go_on(cli):
    outcome = cli(*BRUCE, "--vary", "D=5,-1,10")
    table = rows(outcome.out)
    assert outcome.status == 1
    assert [row["status"] for row in table] == ["ok", "failed", "ok"]
    assert (table[1]["D"], table[1]["efficiency"]) == ("-1", "")
    assert "D = -1" in table[1]["message"]
    assert "1 of 3 points" in outcome.err
    assert "sweep: 3/3" in outcome.err


def test_an_unsafe_design_keeps_its_numbers(cli, site):
    site.write_text(site.read_text() + "[safety]\nduration = 0.5\n")
    outcome = cli("sweep", site, "--vary", "current=0.1,1000", "--json")
    safe, unsafe = outcome.json["points"]
    assert (outcome.status, safe["status"], unsafe["status"]) == (1, "ok", "unmet")
    assert unsafe["results"]["gpr_v"] == pytest.approx(1e4 * safe["results"]["gpr_v"])


def test_an_unforeseen_error_is_recorded_but_tried_again(cli, inline, monkeypatch):
    def short_of_memory(job, compute=running.compute):
        if job.point == 0:
            raise MemoryError
        return compute(job)

    command = (*BRUCE, "--vary", "D=5,10", "--state", "kept")
    with monkeypatch.context() as patch:
        patch.setattr(running, "compute", short_of_memory)
        assert [row["message"] for row in rows(cli(*command).out)] == ["MemoryError", ""]
    assert cli(*command).status == 0
    assert inline.points == [0, 1, 0]


def test_json_csv_and_pandas_hold_the_same_numbers(cli):
    report = cli(*BRUCE, "--vary", "D=5,-1", "--json", "-o", "out.csv").json
    progress = []
    with pytest.warns(UserWarning, match="1 of 2 points"):
        frame = equipot.sweep(
            "bruce.dat", {"D": [5, -1]}, program="bruce", progress=lambda *n: progress.append(n)
        )
    assert progress == [(0, 2), (1, 2), (2, 2)]
    assert list(report) == ["schema", "ok", "parameters", "results", "points"]
    assert list(report["points"][1]) == ["parameters", "status", "results", "message", "warnings"]
    assert report["ok"] is False
    numbers = report["parameters"] + report["results"]
    assert list(frame) == [*numbers, "status", "message", "warnings"]
    written = pd.DataFrame(rows(Path("out.csv").read_text())).replace("", "nan")
    assert written[numbers].map(float).equals(frame[numbers].astype(float))
    assert report["points"][0]["results"] == dict(frame.loc[0, report["results"]])


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("bruce bruce.dat", "one or more of: R, T, D"),
        ("bruce bruce.dat --vary DHH=1", "Did you mean 'DH'"),
        ("bruce bruce.dat --vary D", "NAME=VALUES"),
        ("bruce bruce.dat D=5", "--vary NAME=VALUES"),
        ("bruce bruce.dat --vary D=5, 10", "no spaces"),
        ("bruce bruce.dat --vary D=30:5:5", "D=30:5:5: steps"),
        ("bruce bruce.dat --vary D=5 --vary D=6", "twice"),
        ("bruce bruce.dat --vary D=1:1000:1 --vary U=1:101:1", "100000 points"),
        ("bruce bruce.dat --vary D=5,6 --vary U=1 --together", "same number"),
        ("bruce bruce.dat --vary L=1.5,2.5", "no point"),
        ("bruce bruce.dat --vary D=5 --engine fortran", "unknown engine"),
        ("bruce bruce.dat --vary D=5 --jobs 0", "1 or more"),
        ("bruce bruce.dat --vary D=5 -o bruce.dat", "also an input"),
        ("bruce bruce.dat --vary D=5 -o out.xlsx", "CSV"),
        ("bruce bruce.dat --vary D=5 -o no/out.csv", "does not exist"),
        ("bruce bruce.dat --vary D=5 --plot out.txt", "picture format"),
        ("bruce bruce.dat --vary D=5 -o same --state same", "one file"),
        ("bruce bruce.dat --vary D=5 --state site.csv --restart", "not the state"),
        ("bruce absent.dat --vary D=5", "absent.dat: cannot be read"),
        ("bruse bruce.dat --vary D=5", "Did you mean 'bruce'"),
        ("bruce.dat --vary D=5", "name its program"),
        ("pissolato.toml --vary gap=5", "name its program"),
        ("site.toml --vary current=5 --engine legacy", "one solver"),
        ("site.toml --vary current=5 -o site.csv", "also an input"),
        ("site.toml --vary conductors.file=absent.csv", "absent.csv: cannot be read"),
        ("site.toml --vary soil.resistivity=1 --vary soil.resistivity.1=2", "one parameter"),
        ("site.toml --vary safety.duration=1", "unknown parameter 'safety'"),
        ("grounding-grid.toml --vary soil.resistivity=1", "soil.resistivity.2"),
        ("sphere-plane.toml --vary conductor.sphere.radiu=1", "mean 'conductor.sphere.radius'"),
        ("sphere-plane.toml --vary conductor.0.z=1", "count from 1"),
        ("sphere-plane.toml --vary conductor.sphere.gap=1,2", "no point"),
        ("sphere-plane.toml --vary tolerance.x=1", "no parts"),
        ("sphere-plane.toml --vary ground_plane=0,1", "true or false"),
    ],
)
def test_refusals_come_before_any_work(cli, inline, site, command, message):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    outcome = cli("sweep", *command.split())
    assert (outcome.status, outcome.out, inline.jobs) == (2, "", [])
    assert message in outcome.err
    assert {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()} == before


def test_users_text_stays_text(cli):
    case = Path("sphere-plane.toml")
    case.write_text(case.read_text().replace('name = "sphere"', r'name = "=$\\x$;@A1\n+1"'))
    outcome = cli("sweep", case, "--vary", "conductor.1.potential=-1,-2e-5", "--plot", "out.png")
    header, *table = csv.reader(io.StringIO(outcome.out))
    assert header[1] == r"'=$\x$;'@A1 +1.max_field_v_per_m"
    assert [row[0] for row in table] == ["-1", "-2e-05"]
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")


@given(st.text('=+-@\t\r\n ;,"a1＝'))
def test_no_text_opens_a_formula_with_either_separator(text):
    for cell in re.split(r"[;\t\r\n]", csv_cell(text)):
        assert not cell.strip(' "').startswith(tuple("=+-@＝"))


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_numbers_read_back_exactly(number):
    assert float(csv_cell(number)) == number


def test_cells_that_are_not_finite_numbers():
    cells = [csv_cell(value) for value in (math.nan, math.inf, -math.inf, True, "-1")]
    assert cells == ["", "inf", "'-inf", "true", "'-1"]


@pytest.mark.parametrize(
    ("options", "shown"),
    [
        ("--vary D=5", "Sweep of 1 point"),
        ("--vary D=-1,-2", "2 failed"),
        ("--vary D=5,1e308,-1e308", "2 failed"),
        ("--vary U=1,2 --vary D=5,10", "U = 2"),
        ("--vary U=1:12:1 --vary D=5,10", "U = 1"),
    ],
)
def test_plots(cli, options, shown):
    assert cli(*BRUCE, *options.split(), "--plot", "out.svg").status in (0, 1)
    assert shown in Path("out.svg").read_text(encoding="utf-8")
