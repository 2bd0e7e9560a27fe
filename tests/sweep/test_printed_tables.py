"""The commands of docs/sweeps.md, against the printed tables."""

import io
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

from equipot.verify.delgado.published import printed_rows
from equipot.verify.pissolato.printed import Printed

MANUAL = (Path(__file__).parents[2] / "docs/sweeps.md").read_text(encoding="utf-8")
COMMANDS = [
    shlex.split(line)
    for line in re.findall(r"^equipot (sweep .*)", MANUAL.replace("\\\n", ""), re.MULTILINE)
    if "--scheduler" not in line
]


def documented(program):
    return next(command for command in COMMANDS if command[1] == program)


@pytest.mark.parametrize("profile", ["semicircular", "rogowski", "bruce"])
def test_a_column_of_cuadro_1(cli, inline, engine, profile):
    command = [word.replace("bruce", profile) for word in documented("bruce")]
    outcome = cli(*command, "--engine", engine)
    assert outcome.status == 0
    ours = pd.read_csv(io.StringIO(outcome.out), index_col="D")
    printed = printed_rows(profile, "efficiency")[["gap_cm", "ez_max", "efficiency"]]
    printed = printed.astype(float).set_index("gap_cm")
    assert list(ours.index) == list(printed.index)
    # The tolerances of `equipot verify`. Two printed Rogowski cells do not follow the rule.
    agrees = ((ours["efficiency"] - printed["efficiency"]).abs() <= 5e-5) & (
        (ours["peak_ez"] - printed["ez_max"]).abs() <= 1e-3
    )
    assert list(ours.index[~agrees]) == ([15, 20] if profile == "rogowski" else [])


def test_table_vi(cli, inline, engine):
    assert cli(*documented("pissolato"), "--engine", engine).status == 0
    ours, printed = pd.read_csv("table-vi.csv"), Printed("table_6").rows
    assert (
        ours[["gap", "dielectric_radius", "eps_ratio"]].to_numpy().tolist()
        == printed[["gap_for_field_cm", "r_d_cm", "eps_ratio"]].astype(float).to_numpy().tolist()
    )
    # Calibrated, not verified: the imitation was fitted to these cells. 2% is as in `verify`.
    for column, name in (("tip_field", "field_per_cm"), ("eta_percent", "eta_percent")):
        assert list(ours[column]) == pytest.approx(list(printed[name].astype(float)), rel=0.02)
    assert ours["warnings"].str.contains("not physical").all()


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command[1])
def test_every_documented_command_runs(cli, inline, command):
    assert cli(*command).status == 0
    assert len(inline.jobs) > 1
