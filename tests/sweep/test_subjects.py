"""A sweep of each kind of input gives what single runs of the edited input give."""

import math
import tomllib
from pathlib import Path

import pytest

import equipot
from equipot.electrodes import Case, Conductor
from equipot.sweeps.subjects import read_subject

pytestmark = [pytest.mark.usefixtures("inline"), pytest.mark.filterwarnings("ignore::UserWarning")]

SMALL_ROBIN = "geometria = 1\nNu = 12\nNv = 12\nr = 1.0\nEx = 0.0\ncorrected = false\n"


def assert_row_is(row, result):
    summary = result.summary()
    assert dict(row[list(summary)]) == pytest.approx(summary, rel=0, abs=0, nan_ok=True)


@pytest.mark.parametrize(
    ("program", "file", "name", "values", "old", "new"),
    [
        ("bruce", "bruce.dat", "L", [82, 60], "1 82", "1 60"),
        ("pissolato", "pissolato.toml", "gap", "15,3", "gap = 15", "gap = 3"),
        ("mcampo", "mcampo-two.toml", "electrode2.x_end", [300], "365]", "300]"),
        ("robin", "small.toml", "Nu", "8:16:8", "Nu = 12", "Nu = 16"),
    ],
)
def test_historical_inputs(engine, program, file, name, values, old, new):
    Path("small.toml").write_text(SMALL_ROBIN)
    table = equipot.sweep(file, {name: values}, program=program, engine=engine)
    Path(file).write_text(Path(file).read_text().replace(old, new))
    assert_row_is(table.iloc[-1], equipot.run(program, file, engine))


def test_a_flag():
    Path("small.toml").write_text(SMALL_ROBIN)
    table = equipot.sweep("small.toml", {"corrected": "true,false"}, program="robin")
    assert table["sigma_max"].is_unique
    assert_row_is(table.iloc[1], equipot.run("robin", "small.toml"))


def test_a_full_pissolato_deck():
    table = equipot.sweep("pissolato-deck.dat", {"EPSR": [2, 4]}, program="pissolato")
    assert table["tip_field"].is_unique
    assert_row_is(table.iloc[1], equipot.run("pissolato", "pissolato-deck.dat"))


@pytest.mark.parametrize("name", ["conductor.sphere.z", "conductor.1.z", "conductor.z"])
def test_a_body_by_name_by_number_or_as_the_only_one(name):
    table = equipot.sweep("sphere-plane.toml", {name: [30]})
    case = tomllib.loads(Path("sphere-plane.toml").read_text())
    case["conductor"][0]["z"] = 30
    assert_row_is(table.iloc[0], equipot.solve(case))


def test_an_object_and_a_key_left_at_its_default():
    ball = Conductor(name="no. 1.5", potential=1, shape="sphere", radius=1, z=0)
    vary = {"unit": ["m", "cm"], "conductor.no. 1.5.radius": [1, 3]}
    table = equipot.sweep(Case(conductor=[ball]), vary)
    exact = [4 * math.pi * 8.8541878e-12 * radius for radius in (1, 3, 0.01, 0.03)]
    assert list(table["no. 1.5.capacitance_f"]) == pytest.approx(exact, rel=1e-6, abs=0)


def test_a_mapping_is_left_as_it_was(site):
    case = tomllib.loads(site.read_text())
    table = equipot.sweep(case, {"soil.resistivity": [100, 300], "area.step_margin": [2]})
    assert table["resistance_ohm"][1] == pytest.approx(3 * table["resistance_ohm"][0], rel=1e-9)
    assert case == tomllib.loads(site.read_text())


def test_files_are_sought_beside_the_case_and_can_be_varied(site, monkeypatch):
    Path("long.csv").write_text(Path("site.csv").read_text().replace(",10,", ",20,"))
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    table = equipot.sweep("../site.toml", {"conductors.file": "site.csv,long.csv"})
    assert_row_is(table.iloc[0], equipot.solve(site))
    assert table["resistance_ohm"][1] < 0.6 * table["resistance_ohm"][0]


def test_every_listed_name_of_every_example_can_be_varied():
    cases = [path for path in Path().glob("*.toml") if "\nkind = " in path.read_text("utf-8")]
    assert len(cases) > 3
    for path in cases:
        subject = read_subject(path, None, "port")
        places = [subject.locate(name)[0] for name in subject.names()]
        assert len(set(places)) == len(places) > 3
        for steps in places:
            value = subject.full
            for step in steps:
                value = value[step]
            assert subject.build({steps: value}).model_dump() == subject.build({}).model_dump()


def test_a_name_that_is_also_a_number_is_refused_if_ambiguous():
    def ball(name, z):
        return Conductor(name=name, potential=1, shape="sphere", radius=1, z=z)

    with pytest.raises(equipot.InputError, match="more than one item"):
        equipot.sweep(Case(conductor=[ball("2", 0), ball("b", 5)]), {"conductor.2.z": [9]})


@pytest.mark.parametrize(
    ("source", "keywords", "message"),
    [
        (5, {}, "not a case"),
        ({}, {"program": "bruce"}, "not an input file"),
        ("bruce.dat", {"program": "bruce", "executor": 4}, "concurrent.futures"),
        ("bruce.dat", {"program": "bruce", "jobs": True}, "whole number"),
    ],
)
def test_bad_arguments(source, keywords, message):
    with pytest.raises(equipot.InputError, match=message):
        equipot.sweep(source, {"D": [5]}, **keywords)
