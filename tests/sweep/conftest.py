import shutil
from concurrent.futures import Executor, Future
from importlib import resources

import pytest

from equipot import parallel


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """A working folder with the bundled examples in it, and a home for state files."""
    for example in (resources.files("equipot") / "examples").iterdir():
        shutil.copy(str(example), tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "home"))
    return tmp_path


class Inline(Executor):
    """Runs each job at once and lists it. After `limit` jobs, the user presses Ctrl-C."""

    def __init__(self):
        self.jobs = []
        self.limit = None

    def submit(self, function, job):
        if len(self.jobs) == self.limit:
            self.limit = None
            raise KeyboardInterrupt
        self.jobs.append(job)
        future = Future()
        try:
            future.set_result(function(job))
        except Exception as error:
            future.set_exception(error)
        return future

    @property
    def points(self):
        return [job.point for job in self.jobs]


@pytest.fixture
def inline(monkeypatch):
    """Stands in for the default pool, whose start takes seconds."""
    executor = Inline()
    monkeypatch.setattr(parallel, "WorkerPool", lambda _count: executor)
    return executor


@pytest.fixture
def site(folder):
    """A grounding case whose conductors are in a table."""
    (folder / "site.csv").write_text("x1,y1,z1,x2,y2,z2,radius\n0,0,0.5,10,0,0.5,0.01\n")
    (folder / "site.toml").write_text(
        'kind = "grounding"\ncurrent = 100\nconductors = "site.csv"\n[soil]\nresistivity = 100\n'
    )
    return folder / "site.toml"
