"""The scans, and printouts set from the published tables with their damage left in."""

import pytest

from equipot.verify.delgado.published import GAPS
from equipot.verify.tables import load_scanned, published_file

SOURCE = "delgado1991"
TABLES = ("charges", "check_points", "runs")


def errata_of(name, gap, tables):
    errata = load_scanned(SOURCE, "errata")
    return errata[errata["key"].str.startswith(f"{name}/{gap}/") & errata["table"].isin(tables)]


def assert_lists_exactly(check, errata, lines):
    findings = check.mismatches + check.unreadable
    readings = dict(zip(errata["as_scanned"], errata["reading"].astype(float), strict=True))
    assert all(float(finding.likely) == readings[finding.text] for finding in check.unreadable)
    assert sorted(f.text for f in findings) == sorted(errata["as_scanned"])
    assert all(finding.text in lines[finding.line - 1] for finding in findings)
    legible = errata[errata["kind"].isin(["wrong_digits", "lost_sign"])]
    assert sorted(f.text for f in check.mismatches) == sorted(legible["as_scanned"])
    assert check.ok == legible.empty


@pytest.mark.parametrize(
    ("name", "gap", "compared"), [("semicircular", 5, 741), ("rogowski", 15, 203)]
)
def test_a_scan_gives_its_errata_and_nothing_else(run_of, name, gap, compared):
    text = published_file(SOURCE, f"printouts/{name}_{gap}.txt").read_text()
    check = run_of(name).changed(D=gap).check(text)
    errata = errata_of(name, gap, (*TABLES, "geometry", "coefficients"))
    assert_lists_exactly(check, errata, text.split("\n"))
    assert check.compared == compared
    assert "check coefficients" in check.sections_missing


def as_in_the_thesis(name, gap):
    charges, points, (head,) = (
        table[(table["profile"] == name) & (table["gap_cm"] == str(gap))].to_dict("records")
        for table in (load_scanned(SOURCE, file) for file in TABLES)
    )

    def in_fours(rows, column):
        return ["\t".join(row[column] for row in rows[k : k + 4]) for k in range(0, len(rows), 4)]

    return [
        f"RADIO DEL ELECTRODO (CM) R= {head['r']}",
        f"DIST. TIERRA-ELECTR. (CM) D= {head['d']}",
        f"INDICACION DE IER= {head['ier']}",
        "VALORES DE LAS CARGAS ELECTRICAS",
        *in_fours(charges, "charge"),
        f"PUNTOS DE PRUEBA= {head['n_check_points']}",
        "XC1(I)\tYC1(I)\tZC1(I)",
        *("\t".join(row[axis] for axis in "xyz") for row in points),
        "PRUEBA DEL POTEN=",
        head["n_potentials"],
        *in_fours(points, "potential"),
        "INTENSIDAD DE CAMPO ELECT.=",
        head["n_fields"],
        "EX(I) EY(I) EZ(I)",
        *("\t".join(row[f"e{axis}"] for axis in "xyz") for row in points),
    ]


@pytest.mark.parametrize("gap", GAPS)
@pytest.mark.parametrize("name", ["semicircular", "rogowski", "bruce"])
def test_every_printed_run_gives_its_errata_and_nothing_else(run_of, name, gap):
    lines = as_in_the_thesis(name, gap)
    check = run_of(name).changed(D=gap).check(lines)
    assert_lists_exactly(check, errata_of(name, gap, TABLES), lines)


def test_pissolatos_sample_run_agrees_as_single_precision_can(run_of):
    run = run_of("pissolato")
    scalars = load_scanned("pissolato", "sample_run_scalars").to_numpy()
    lines = [f" {name} = {value}" for name, value in scalars]
    check = run.check(lines)
    assert (check.ok, check.approximate, check.compared) == (True, True, len(scalars))
    assert "approximately" in check.text()

    rows = load_scanned("pissolato", "sample_run_check").to_numpy()
    check = run.check([*lines, "I POTENTIAL DIFE", *map(" ".join, rows)])
    assert {f.text for f in check.mismatches} == {
        *("1.000000", "0.000000", "0.999902", "1.000014", "0.995990", "0.999793"),
        *("0.990801", "-0.009199"),
    }

    wrong = run.check([line.replace("-0.1317034", "-0.1317134") for line in lines])
    assert [finding.place for finding in wrong.mismatches] == ["SUMEXM"]


def test_pissolatos_tables_as_printed_without_headings_or_row_numbers(run_of):
    lines = [" = ".join(row) for row in load_scanned("pissolato", "sample_run_scalars").to_numpy()]
    for file, added_columns in (("sample_run_points", 2), ("sample_run_check", 1)):
        lines += map(" ".join, load_scanned("pissolato", file).to_numpy()[:, added_columns:])
    check = run_of("pissolato").check(lines)
    assert (check.compared, check.sections_missing, check.unreadable) == (286, [], [])
    damaged = ",".join(load_scanned("pissolato", "errata")["as_scanned"]).split(",")
    assert check.mismatches
    assert {finding.text for finding in check.mismatches} <= set(damaged)


def test_mcampos_screens_agree_approximately_but_for_their_erratum(run_of):
    panel = (
        "1008,00 cm\nRADIO= 0,70 cm   CORRI= 2000,00 A\nRSTVD: 10000,00\nESC\n2,00\n"
        "ELECTRODO # 2\n{0} V\nELECTRODO #1 {0} V\nRESISTEN 45,89\n756,00\n"
    )
    check = run_of("mcampo").check(panel.format("91775,86"))
    assert (check.ok, check.approximate, check.compared) == (True, True, 7)
    assert check.ignored_lines == [1, 10]
    check = run_of("mcampo").check(panel.format("81775,86"))
    assert {7, 8} <= {finding.line for finding in check.mismatches}
