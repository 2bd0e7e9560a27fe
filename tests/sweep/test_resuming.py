import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import equipot
from equipot.sweeps.state import FORMAT_VERSION

STORED = Path(__file__).parent / "stored"
SWEEP = ("sweep", "bruce", "bruce.dat", "--vary", "D=5,-1,10,15,20")
STATE = Path("out.csv.state")


@pytest.fixture
def interrupt(cli, inline):
    def after_three_points(*command):
        inline.limit = 3
        outcome = cli(*command)
        assert (outcome.status, outcome.out) == (130, "")
        assert "stopped: 3 of" in outcome.err
        inline.jobs.clear()

    return after_three_points


@pytest.mark.parametrize("options", [(), ("-o", "out.csv")])
def test_the_same_command_resumes_and_clears_up(cli, inline, interrupt, options):
    interrupt(*SWEEP, *options)
    assert not Path("out.csv").exists()
    resumed = cli(*SWEEP, *options, "--json")
    assert inline.points == [3, 4]
    assert "resuming: 3 of 5" in resumed.err
    assert not list(Path().rglob("*.state"))
    assert resumed.json == cli(*SWEEP, "--json").json


def test_a_file_cut_at_any_byte_loses_only_what_was_cut(inline):
    def sweep():
        inline.jobs.clear()
        return equipot.sweep("bruce.dat", {"D": [5, 10]}, program="bruce", state=STATE)

    whole, data = sweep(), STATE.read_bytes()
    ends = [index for index, byte in enumerate(data) if byte == ord("\n")]
    for cut in {*range(0, len(data), 11), *ends, *(end + 1 for end in ends)}:
        STATE.write_bytes(data[:cut])
        assert sweep().equals(whole)
        assert inline.points == [point for point in (0, 1) if cut < ends[point + 1]]
        assert sweep().equals(whole)
        assert inline.points == []


@pytest.mark.parametrize("damage", [b"\0\0\xff", b"[]", b'{"point": 99}', b"[" * 100_000])
def test_a_damaged_line_costs_its_own_point_only(cli, inline, interrupt, damage):
    interrupt(*SWEEP, "-o", "out.csv")
    lines = STATE.read_bytes().split(b"\n")
    STATE.write_bytes(b"\n".join([lines[0], damage, *lines[2:]]))
    assert "line 2" in cli(*SWEEP, "-o", "out.csv").err
    assert inline.points == [0, 3, 4]


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))


@pytest.mark.parametrize(
    ("command", "change", "message"),
    [
        (SWEEP, ("bruce.dat", "105.", "104."), "another input"),
        (("sweep", "semicircular", *SWEEP[2:]), None, "another input"),
        ((*SWEEP, "--engine", "legacy"), None, "engine"),
        (("sweep", "sphere-plane.toml", "--vary", "conductor.z=30"), None, "another input"),
        ((*SWEEP[:-1], "D=6,-1,10,15,20"), None, "other parameters"),
        ((*SWEEP[:-1], "T=5,-1,10,15,20"), None, "other parameters"),
        (SWEEP, (STATE, '"version": 1', '"version": 999'), "later release"),
        (SWEEP, (STATE, '"vary"', "?"), "first line is damaged"),
    ],
)
def test_the_state_of_another_sweep_is_left_alone(cli, inline, interrupt, command, change, message):
    interrupt(*SWEEP, "-o", "out.csv")
    if change:
        edit(*change)
    before = STATE.read_bytes()
    outcome = cli(*command, "-o", "out.csv")
    assert (outcome.status, inline.points, STATE.read_bytes()) == (2, [], before)
    assert message in outcome.err
    cli(*command, "-o", "out.csv", "--restart")
    assert inline.points[0] == 0


@pytest.mark.parametrize(
    ("change", "status"),
    [
        (("site.csv", ",10,", ",11,"), 2),
        (("site.toml", "resistivity = 100", "resistivity = 101"), 2),
        (("site.toml", "current = 100", "# a remark\ntolerance = 1e-3\ncurrent = 100.0"), 0),
    ],
)
def test_a_case_is_known_by_its_values_and_its_files(cli, inline, interrupt, site, change, status):
    command = ("sweep", site, "--vary", "current=1:4:1")
    interrupt(*command)
    edit(*change)
    assert (cli(*command).status, inline.points) == (status, [] if status else [3])


def test_a_file_that_changes_in_the_middle_stops_the_sweep(inline, site):
    def meddle(done, _total):
        if done == 1:
            edit("site.csv", ",10,", ",11,")

    with pytest.raises(equipot.InputError, match=r"site\.csv: has changed"):
        equipot.sweep(site, {"current": [1, 2]}, state=STATE, progress=meddle)
    edit("site.csv", ",11,", ",10,")
    table = equipot.sweep(site, {"current": [1, 2]}, state=STATE)
    assert inline.points == [0, 1, 1]
    assert table["resistance_ohm"][0] == table["resistance_ohm"][1]


def test_a_home_that_cannot_be_written_costs_only_the_resuming(cli, inline, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", "bruce.dat")
    outcome = cli(*SWEEP[:-1], "D=5")
    assert outcome.status == 0
    assert "only -o or --state" in outcome.err


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("deck", "bruce deck.dat --vary D=5,-1,10,15 --vary U=0"),
        ("case", "case.toml --vary current=0.1,-1,1000,2000"),
    ],
)
def test_stored_states_of_every_format_resume(cli, inline, monkeypatch, version, name, arguments):
    """Each sample has three points and a torn fourth. Never write these files again."""
    monkeypatch.chdir(shutil.copytree(STORED / f"version-{version}", Path("stored").absolute()))
    _, *lines, _ = Path(f"{name}.csv.state").read_text().split("\n")
    points = cli("sweep", *arguments.split(), "-o", f"{name}.csv", "--json").json["points"]
    assert inline.points == [3]
    for stored in map(json.loads, lines):
        results = {k: None if v == "nan" else v for k, v in stored["results"].items()}
        point = points[stored["point"]]
        assert (point["results"], point["message"]) == (results, stored["message"])


def test_a_deck_that_another_release_spelled_differently_resumes(cli, inline, interrupt):
    interrupt(*SWEEP, "-o", "out.csv")
    edit(STATE, "105.0 ", "1.05e2  ")
    edit(STATE, '"release": "', '"release": "0.0.0+')
    assert "begun by equipot 0.0.0" in cli(*SWEEP, "-o", "out.csv").err
    assert inline.points == [3, 4]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_real_process_is_stopped_and_resumed(cli, inline, stop):
    command = ["sweep", "bruce", "bruce.dat", "--vary", "D=lin:5:30:1500", "--state", str(STATE)]
    with subprocess.Popen(
        [sys.executable, "-m", "equipot", *command, "--jobs", "2"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A test run in the background would pass on its deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            deadline = time.monotonic() + 300
            while not STATE.exists() or STATE.read_bytes().count(b"\n") < 20:
                assert process.poll() is None
                assert time.monotonic() < deadline
                time.sleep(0.005)
            process.send_signal(signal.SIGSTOP)
            assert "in use" in cli(*command).err
            os.killpg(process.pid, stop)  # to the whole group, as a terminal does
            process.send_signal(signal.SIGCONT)
            # The workers share this pipe, so its end shows that they have gone too.
            errors = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert process.returncode == (130 if stop == signal.SIGINT else -stop)
    assert "Traceback" not in errors
    kept = [json.loads(line)["point"] for line in STATE.read_text().split("\n")[1:-1]]
    assert 19 <= len(kept) < 1500
    assert cli(*command).status == 0
    assert sorted(kept + inline.points) == list(range(1500))
