import pytest

from equipot.cli.example import bundled


@pytest.fixture
def examples(tmp_path, monkeypatch):
    """Work in a folder that holds every bundled example."""
    for file in bundled().values():
        (tmp_path / file.name).write_bytes(file.read_bytes())
    monkeypatch.chdir(tmp_path)
    return tmp_path
