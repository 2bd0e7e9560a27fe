"""The engines against each other, the executable and the report; and the port's threads."""

import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from equipot import InputError, jit
from equipot.legacy import robin as legacy
from equipot.legacy.build import executable
from equipot.pyport import robin as port
from equipot.verify.differences import stage_differences
from equipot.verify.programs import Engine, find_program

ROBIN = find_program("robin")
EDGES = [
    port.Inputs(),
    port.Inputs(Qtotal=0),
    port.Inputs(geometria=1, Nu=3, Nv=3),
    port.Inputs(geometria=1, Nu=5, Nv=5, r=1e-9, Qtotal=1e15, Ez=-1e15),
    port.Inputs(Nu=6, Nv=7, precision=0),
]


@pytest.mark.legacy
@pytest.mark.parametrize("case", [*range(25), *EDGES])
def test_engines_and_executable_agree(tmp_path, case):
    inputs = ROBIN.generate(np.random.default_rng(case)) if isinstance(case, int) else case
    result = port.run(inputs)
    apart = stage_differences(legacy.run(inputs), result)
    assert [stage for stage, difference in apart.items() if not difference.identical] == []

    path = tmp_path / "input.toml"
    path.write_text(ROBIN.executable_input(inputs))
    assert ROBIN.read(path) == inputs
    done = subprocess.run([executable("robin"), path], cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (int(not result.settled), ROBIN.report(result))
    written = {file.name: file.read_text() for file in tmp_path.iterdir() if file != path}
    assert written == ROBIN.output_files(result)


@pytest.mark.legacy
def test_single_routines_agree_on_any_density():
    inputs = port.Inputs(geometria=1, Nu=19, Nv=23, Ey=5e8)
    surface, old = port.make_surface(inputs), np.random.default_rng(2).normal(size=(19, 23))
    new = port.next_density(inputs, surface, old)
    assert new.tobytes() == legacy.vuelta(inputs, surface, old).tobytes()
    for i, j in ((0, 0), (7, 0), (7, 11), (18, 22)):
        assert legacy.integral(inputs, surface, old, i, j) == new[i, j]
    assert legacy.compara(new, old) == port.mean_square_change(new, old)
    with pytest.raises(InputError, match="i = 19"):
        legacy.integral(inputs, surface, old, 19, 0)
    for routine in (legacy.vuelta, port.next_density):
        with pytest.raises(InputError, match="old has shape"):
            routine(inputs, surface, old.T)


def test_the_printed_figures_to_their_digits():
    (table,) = ROBIN.tables(Engine(port.run, port))
    assert (table.claim, len(table.cells)) == ("reproduced", 6)
    assert ((table.cells.computed - table.cells.printed).abs() <= table.cells.tolerance).all()


def test_memory_grows_with_the_nodes_not_their_square():
    port.run(port.Inputs(Nu=4, Nv=4, max_passes=1))
    tracemalloc.start()
    port.run(port.Inputs(geometria=1, Nu=100, Nv=100, Ex=0))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1000 * 100 * 100  # bytes; the matrix would take 80 times as many


def test_threads_change_no_bit_and_runs_may_overlap(monkeypatch):
    inputs = port.Inputs(Nu=40, Nv=50)
    with ThreadPoolExecutor(2) as pool:
        overlapping = {result.sigma.tobytes() for result in pool.map(port.run, [inputs] * 4)}
    for count in (1, 3):
        monkeypatch.setattr(jit, "thread_count", lambda count=count: count)
        assert overlapping == {port.run(inputs).sigma.tobytes()}


def test_a_process_may_fork_after_a_run_and_numba_limits_the_threads():
    script = """
import multiprocessing, numba
from equipot import jit
from equipot.pyport import robin
first = robin.run(robin.Inputs())
with multiprocessing.get_context("fork").Pool(1) as pool:
    assert (pool.apply(robin.run, [robin.Inputs()]).sigma == first.sigma).all()
numba.set_num_threads(1)
assert jit.thread_count() == 1
"""
    assert subprocess.run([sys.executable, "-c", script], timeout=300).returncode == 0
