"""The printed tables, and the known defects of the original."""

import re
from dataclasses import replace
from fnmatch import fnmatchcase
from importlib import resources

import numpy as np
import pytest

from equipot.pyport import pissolato as port
from equipot.verify.pissolato.printed import SAMPLE_RUN, Printed
from equipot.verify.pissolato.published import corona_arithmetic_faults
from equipot.verify.programs import Engine, find_program
from equipot.verify.tables import cell_keys, load_scanned, not_compared
from equipot.verify.verification import against_print

PROGRAM = find_program("pissolato")


@pytest.fixture(scope="module")
def tables():
    return {table.name: table for table in PROGRAM.tables(Engine(port.run, port))}


def test_each_table_has_its_status_in_both_engines(engine):
    routines = PROGRAM.routines(engine)
    for table in PROGRAM.tables(Engine(routines.run, routines)):
        expected = "reproduced"
        if re.search("cylinder|points", table.name):
            expected = "calibrated"
        elif re.search("VIII|infinite", table.name):
            expected = "not_reproducible"
        assert against_print("pissolato", engine, table).status == expected, table.name


def test_all_48_hemisphere_and_112_cylinder_cells_are_within_tolerance(tables):
    for shape, count in (("hemisphere", 48), ("cylinder", 112)):
        chosen = [table for name, table in tables.items() if shape in name]
        assert sum(len(table.cells) for table in chosen) == 2 * count  # a field and an eta each
        for table in chosen:
            assert table.cells.eval("abs(computed - printed) <= tolerance").all()
            assert ("not physical" in table.note) == (shape == "cylinder")


def test_a_slightly_wrong_engine_fails():
    def wrong(inputs):
        return port.run(replace(inputs, eps_ratio=inputs.eps_ratio * 1.01))

    for table in PROGRAM.tables(Engine(wrong, port)):
        if re.search("^sample run$|Table II$|hemisphere", table.name):
            assert against_print("pissolato", "port", table).status == "failed"


def test_every_printed_number_is_compared_or_listed_but_not_both(tables):
    compared = {key for table in tables.values() for key in table.cells["key"]}
    patterns = list(not_compared("pissolato")["cells"])
    for file in (resources.files("equipot.verify") / "published" / "pissolato").iterdir():
        name = file.name.removesuffix(".csv")
        if name in (file.name, "errata", "not_compared"):
            continue
        rows = load_scanned("pissolato", name)
        for column in rows:
            for key in cell_keys(name, rows[rows[column].str.contains(r"\d")], column):
                listed = any(fnmatchcase(key, pattern) for pattern in patterns)
                assert listed != (key in compared), key


def test_errata_are_applied_and_those_without_support_are_counted_apart():
    check = Printed("sample_run_check")
    assert check.rows["potential"][[13, 14]].tolist() == ["1.000006", "0.999982"]
    assert "sample_run_check/14/potential" in check.recomputed
    assert "sample_run_check/15/potential" not in check.recomputed
    assert Printed("table_3").rows["eta_percent"][20] == "45.76"


def test_the_arithmetic_of_table_viii_holds_and_can_fail():
    rows = Printed("table_8").rows
    assert corona_arithmetic_faults(rows) == []
    rows.loc[3, "u_calculated_kv"], rows.loc[5, "u_measured_kv"] = "56.96", "49.5"
    assert corona_arithmetic_faults(rows) == [4, 6]


def test_table_ii_used_the_air_solution_inside_the_solid():
    result = port.run(replace(SAMPLE_RUN, gap=10, dielectric_radius=10))
    assert port.field_at(result, [(0, 9)], "air")[0, 0] == pytest.approx(0.099210, abs=5e-6)
    assert port.field_at(result, [(0, 9)])[0, 0] == pytest.approx(0.14156, abs=1e-5)


def test_rounding_the_deck_lowers_the_tip_field():
    exact = np.array(SAMPLE_RUN.deck.contour)
    cylinder = replace(SAMPLE_RUN, shape="cylinder", dielectric_height=5)
    exact[:30] = cylinder.deck.contour[:30]
    ratio = (
        port.run(SAMPLE_RUN).tip_field / port.run(replace(SAMPLE_RUN.deck, contour=exact)).tip_field
    )
    assert ratio == pytest.approx(1 - 0.0018, abs=1e-4)


def test_the_drop_does_not_lower_the_upper_end_of_a_segment(engine):
    charges = np.array(SAMPLE_RUN.deck.charges)
    charges[20:30, 2] = charges[20:30, 3] + 100
    deck = replace(SAMPLE_RUN.deck, charges=charges, endless_lines=False, drop=2)
    _, _, top, bottom, _ = PROGRAM.run(deck, engine).sources[20]
    assert top - bottom == pytest.approx(102)


def test_further_test_sets_change_the_verdict_but_not_the_charges(engine):
    strict = replace(SAMPLE_RUN.deck, tolerance=1e-9)
    sets = (strict.test_sets[0], strict.contour, strict.test_sets[0])
    first = PROGRAM.run(replace(strict, test_sets=sets), engine)
    second = PROGRAM.run(replace(strict, test_sets=sets, max_sets=3), engine)
    assert (first.sets_checked, second.sets_checked) == (1, 2)
    assert "TOLER" in first.failure
    assert second.failure is None
    np.testing.assert_array_equal(first.charges, second.charges)
