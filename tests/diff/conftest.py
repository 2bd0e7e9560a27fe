from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest

from equipot.legacy.build import compilers

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def _needs_both_engines_and_saves_nothing_here(tmp_path, monkeypatch):
    if not compilers():
        pytest.skip("the legacy build is absent")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def example():
    return lambda name: next((ROOT / "examples").glob(f"{name}.*"))


@pytest.fixture
def published():
    return ROOT / "verify" / "published" / "delgado1991"


@pytest.fixture
def plant(monkeypatch):
    """Pass each result of a port through `change`; a field's name stands for scaling that field."""

    def install(program, change, factor=None):
        port = import_module(f"equipot.pyport.{program}")
        sound = port.run

        def run(inputs):
            result = sound(inputs)
            if factor is None:
                return change(result)
            return replace(result, **{change: getattr(result, change) * factor})

        monkeypatch.setattr(port, "run", run)

    return install
