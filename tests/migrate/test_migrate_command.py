import tomllib
from pathlib import Path

import pytest

from equipot.verify import migration
from equipot.verify.programs import PROGRAMS

EXAMPLES = Path(__file__).parents[2] / "examples"
EPSILON_0 = 8.8541878128e-12


def plate_efficiency(solved):
    return abs(solved["probes"][0]["field_v_per_m"][1]) / 20


# An example, and how its headline follows from the JSON of `equipot solve`.
HEADLINES = {
    "semicircular": ("semicircular.dat", plate_efficiency),
    "rogowski": ("rogowski.dat", plate_efficiency),
    "bruce": ("bruce.dat", plate_efficiency),
    "pissolato": ("pissolato.toml", lambda s: -s["probes"][0]["field_v_per_m"][1] / 100),
    "mcampo": ("mcampo-two.toml", lambda s: 100 * (s["bodies"][1]["potential_v"] / s["gpr_v"])),
    "robin": ("robin-sphere.toml", lambda s: EPSILON_0 * s["conductors"][0]["max_field_v_per_m"]),
}


@pytest.mark.parametrize("program", PROGRAMS)
def test_solving_the_written_case_gives_the_printed_number(cli, tmp_path, program):
    example, headline = HEADLINES[program]
    case = tmp_path / "case.toml"
    outcome = cli("migrate", program, EXAMPLES / example, "-o", case, "--json")
    told = outcome.json
    assert (outcome.status, told["schema"], told["failure"]) == (0, 1, None)
    assert told["case"] == case.read_text()
    assert told["converged"] == headline(cli("solve", case, "--json").json)
    assert told["relative_difference"] == told["historical"] / told["converged"] - 1
    assert f"{told['converged']:.7g}" in told["case"]


def test_standard_output_is_the_case_or_else_the_comparison(cli, tmp_path):
    arguments = ("migrate", "bruce", EXAMPLES / "bruce.dat")
    bare, written = cli(*arguments), cli(*arguments, "-o", tmp_path / "case.toml")
    assert bare.out == (tmp_path / "case.toml").read_text()
    assert tomllib.loads(bare.out)["conductor"][0]["shape"] == "bruce"
    assert "standard output" in bare.err
    assert written.out.startswith("quantity")
    assert "Why they differ" in written.out


def test_the_input_is_never_overwritten(cli, tmp_path):
    source, link = tmp_path / "in.toml", tmp_path / "link.toml"
    source.write_text(text := (EXAMPLES / "mcampo.toml").read_text())
    link.symlink_to(source)
    for destination in (source, link):
        outcome = cli("migrate", "mcampo", source, "-o", destination)
        assert outcome.status == 2
        assert "also an input" in outcome.err
    assert source.read_text() == text


def test_a_file_name_stays_a_comment(cli, tmp_path):
    source = tmp_path / "a\napplied_field = 5\r\x1b\x7f\u2028ñ.dat"
    source.write_text((EXAMPLES / "bruce.dat").read_text())
    case = cli("migrate", "bruce", source, "--json").json["case"]
    assert "applied_field" not in tomllib.loads(case)
    assert "ñ.dat" in case.splitlines()[0]


def test_a_missed_tolerance_exits_1_and_keeps_the_case(cli, tmp_path, monkeypatch):
    solve = migration.solve_case
    monkeypatch.setattr(migration, "solve_case", lambda case: solve(case | {"tolerance": 1e-12}))
    outcome = cli("migrate", "mcampo", EXAMPLES / "mcampo.toml", "-o", tmp_path / "case.toml")
    assert outcome.status == 1
    assert "MISSES" in outcome.out
    assert "above the tolerance" in outcome.err
    assert (tmp_path / "case.toml").exists()


@pytest.mark.parametrize(
    ("program", "example", "options", "remedy"),
    [
        ("pissolato", "pissolato-deck.dat", (), "short TOML input"),
        ("robin", "robin.toml", (), "Write `Ex = 0`"),
        ("bruce", "bruce.dat", ("--unit", "m"), "always in cm"),
        ("mcampo", "mcampo.toml", ("--unit", "cms"), "Did you mean 'cm'"),
        ("mcampo", "absent.toml", (), "absent.toml"),
    ],
)
def test_refusals_give_the_remedy_and_write_nothing(
    cli, tmp_path, program, example, options, remedy
):
    outcome = cli("migrate", program, EXAMPLES / example, "-o", tmp_path / "case.toml", *options)
    assert (outcome.status, outcome.out) == (2, "")
    assert remedy in outcome.err
    assert not list(tmp_path.iterdir())
