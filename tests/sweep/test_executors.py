import math
import multiprocessing
import operator
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

import equipot
from equipot import workers
from equipot.parallel import ExecutorStoppedError, open_executor, run_jobs

SPAWN = multiprocessing.get_context("spawn")


@pytest.fixture(scope="module")
def pool():
    with open_executor(jobs=1) as executor:
        yield executor


def test_values_and_errors_come_with_their_jobs(pool):
    finished = {each.job: each for each in run_jobs(math.sqrt, [4, -1, 9], pool)}
    assert [finished[job].value for job in (4, -1, 9)] == [2, None, 3]
    assert isinstance(finished[-1].error, ValueError)


def test_a_job_that_kills_its_worker_loses_no_other(pool):
    jobs = [partial(abs, -1), partial(os._exit, 3), partial(print, "noise"), partial(abs, -2)]
    finished = list(run_jobs(operator.call, jobs, pool))
    assert [each.value for each in finished] == [1, None, None, 2]
    assert [type(each.error) for each in finished if each.error] == [workers.WorkerDiedError]


def test_a_worker_killed_from_outside_is_replaced(pool):
    first = pool.submit(os.getpid).result()
    sleeping = pool.submit(time.sleep, 0.3)
    os.kill(first, signal.SIGKILL)
    assert sleeping.result() is None
    assert pool.submit(os.getpid).result() != first


def test_a_worker_has_one_thread(pool):
    from threadpoolctl import threadpool_info

    from equipot.jit import thread_count

    assert pool.submit(thread_count).result() == 1
    assert {found["num_threads"] for found in pool.submit(threadpool_info).result()} == {1}


def test_leaving_ends_a_running_job():
    with open_executor(jobs=1) as executor:
        worker = executor.submit(os.getpid).result()
        endless = executor.submit(signal.pause)
        while not endless.running():
            time.sleep(0.01)
    with pytest.raises(ProcessLookupError):
        os.kill(worker, 0)


def test_there_are_no_more_workers_than_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {3}, raising=False)
    with open_executor(jobs=64) as executor:
        assert len({each.value for each in run_jobs(operator.call, [os.getpid] * 8, executor)}) == 1


def test_container_quotas(folder):
    files = {
        "membership": "0::/outer/inner\n",
        "root/cpu.max": "max 100000\n",
        "root/outer/cpu.max": "250000 100000\n",
        "root/cpu/cpu.cfs_quota_us": "-1\n",
        "root/cpu/cpu.cfs_period_us": "100000\n",
        "root/cpu/outer/inner/cpu.cfs_quota_us": "50000\n",
        "root/cpu/outer/inner/cpu.cfs_period_us": "100000\n",
    }
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text)
    assert sorted(workers.quotas(folder / "membership", folder / "root")) == [1, 3]


def test_an_interpreter_that_cannot_start_is_named(monkeypatch):
    monkeypatch.setattr(sys, "executable", str(Path("absent").absolute()))
    with pytest.raises(equipot.InputError, match=r"cannot start .*absent"):
        equipot.sweep("bruce.dat", {"D": [5]}, program="bruce")


def test_only_so_many_jobs_are_in_flight():
    taken = []
    jobs = (taken.append(job) or job for job in range(100))
    with ThreadPoolExecutor(2) as executor:
        for done, _ in enumerate(run_jobs(abs, jobs, executor, in_flight=5)):
            assert len(taken) <= done + 5
    assert len(taken) == 100


def test_a_broken_executor_is_one_error_and_not_a_failure_of_each_job():
    with ProcessPoolExecutor(1, SPAWN) as executor, pytest.raises(ExecutorStoppedError):
        list(run_jobs(os._exit, [1, 1], executor))


@pytest.mark.parametrize(
    "make", [ThreadPoolExecutor, partial(ProcessPoolExecutor, mp_context=SPAWN)]
)
def test_any_executor_gives_the_same_table_and_is_left_open(inline, make):
    sweep = partial(equipot.sweep, "bruce.dat", {"D": "5:30:1"}, program="bruce")
    with make(2) as executor:
        assert sweep(executor=executor).equals(sweep())
        assert executor.submit(abs, -1).result() == 1


def test_a_script_needs_no_main_guard(site):
    Path("script.py").write_text(
        "import equipot\n"
        "print('begun')\n"
        "print(*equipot.sweep('site.toml', {'current': [1, 2]})['status'])\n"
    )
    run = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, check=True)
    assert (run.stdout, run.stderr) == ("begun\nok ok\n", "")
