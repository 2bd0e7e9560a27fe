"""A real scheduler and two worker processes, all started here on the loopback address."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

import equipot
from equipot import cluster as connecting
from equipot.cli import console

SWEEP = ("sweep", "bruce", "bruce.dat", "--vary", "D=lin:5:30:300", "--json")
ON_LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def distributed():
    return pytest.importorskip("distributed")


@pytest.fixture
def cluster(distributed, folder):
    with ExitStack() as stack:

        def start(role, *options):
            process = subprocess.Popen(
                [sys.executable, "-m", f"distributed.cli.dask_{role}", *ON_LOOPBACK, *options],
                env=os.environ
                | {"NUMBA_NUM_THREADS": "1", "DASK_TEMPORARY_DIRECTORY": str(folder)},
            )
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        contact = ("--scheduler-file", str(folder / "scheduler.json"))
        scheduler = start("scheduler", "--port", "0", *contact)
        workers = [
            start("worker", *contact, "--no-nanny", "--nthreads", "1", "--name", name)
            for name in ("victim", "survivor")
        ]
        deadline = time.monotonic() + 120
        while not (Path(contact[1]).exists() and Path(contact[1]).read_text().endswith("}")):
            assert scheduler.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.05)
        address = json.loads(Path(contact[1]).read_text())["address"]
        client = stack.enter_context(distributed.Client(address, set_as_default=False, timeout=10))
        client.wait_for_workers(2, timeout=120)
        yield SimpleNamespace(address=address, client=client, scheduler=scheduler, workers=workers)


@pytest.fixture
def on_progress(monkeypatch):
    def install(act):
        @contextmanager
        def progress(_title):
            yield lambda done, *_: act(done)

        monkeypatch.setattr(console, "progress", progress)

    return install


@pytest.fixture
def victim(cluster, on_progress):
    """The worker that is killed once ten jobs are done, at a moment when it holds others."""
    process = cluster.workers[0]
    workers = cluster.client.scheduler_info()["workers"]
    address = next(address for address, worker in workers.items() if worker["name"] == "victim")

    def kill_when_busy(done):
        if done >= 10 and process.poll() is None:
            process.send_signal(signal.SIGSTOP)  # so that it cannot finish what it holds
            if cluster.client.processing()[address]:
                process.kill()
                process.wait()

    on_progress(kill_when_busy)
    return process


def test_a_sweep_survives_a_killed_worker(cli, inline, cluster, victim):
    outcome = cli(*SWEEP, "--scheduler", cluster.address)
    assert (outcome.status, victim.poll(), inline.jobs) == (0, -signal.SIGKILL, [])
    assert outcome.json == cli(*SWEEP).json

    # The cluster is still there, and a client will do as an executor.
    table = equipot.sweep("bruce.dat", {"D": [5]}, program="bruce", executor=cluster.client)
    assert table["efficiency"][0] == outcome.json["points"][0]["results"]["efficiency"]


@pytest.mark.legacy
def test_a_campaign_survives_a_killed_worker(cli, inline, cluster, victim):
    command = ("diff", "bruce", "--random", 60, "--seed", 1, "--json")
    outcome = cli(*command, "--scheduler", cluster.address)
    assert (outcome.status, victim.poll(), inline.jobs) == (0, -signal.SIGKILL, [])
    assert len(outcome.json["inputs"]) == 60
    assert outcome.json == cli(*command).json


def test_a_sweep_that_loses_its_scheduler_resumes_without_it(cli, inline, cluster, on_progress):
    cluster.client.close()
    on_progress(lambda done: done == 10 and cluster.scheduler.kill())
    outcome = cli(*SWEEP, "--scheduler", cluster.address)
    assert outcome.status == 2
    assert "the executor stopped" in outcome.err
    assert cli(*SWEEP).status == 0
    assert 0 < len(inline.jobs) <= 290


@pytest.mark.parametrize("listening", [False, True])
def test_nothing_answers(cli, distributed, monkeypatch, listening):
    monkeypatch.setattr(connecting, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listening:
            ours.listen()
        outcome = cli(*SWEEP, "--scheduler", f"127.0.0.1:{ours.getsockname()[1]}")
    assert outcome.status == 2
    assert "no Dask scheduler answers" in outcome.err


@pytest.mark.parametrize(
    ("installed", "options", "message"),
    [
        (False, (), "`dask` extra"),
        (True, (), "a host and a port"),
        (True, ("--jobs", 2), "Give one of them"),
    ],
)
def test_refusals_without_connecting(cli, monkeypatch, installed, options, message):
    monkeypatch.setitem(sys.modules, "distributed", SimpleNamespace() if installed else None)
    outcome = cli(*SWEEP, "--scheduler", "nonsense", *options)
    assert outcome.status == 2
    assert message in outcome.err


@pytest.mark.parametrize("theirs", ["0.0.0", ModuleNotFoundError("equipot")])
def test_workers_must_have_the_same_release(cli, monkeypatch, theirs):
    @contextmanager
    def connect(_address):
        yield SimpleNamespace(nthreads=lambda: {"one": 1}, run=lambda *_, **__: {"one": theirs})

    monkeypatch.setattr(connecting, "_connect", connect)
    outcome = cli(*SWEEP, "--scheduler", "mock")
    assert outcome.status == 2
    assert "the Dask worker one has" in outcome.err
