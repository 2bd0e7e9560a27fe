"""What the README, the manual and the bundled examples show still runs."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from equipot.cli.example import bundled

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)


@pytest.mark.legacy
def test_readme_runs_from_top_to_bottom(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = 'equipot() { "$PYTHON" -m equipot "$@"; }\n' + "".join(blocks(PAGES[0], "sh"))
    environment = os.environ | {"PYTHON": sys.executable, "XDG_STATE_HOME": str(tmp_path)}
    shell = subprocess.run(
        ["bash", "-exc", script], env=environment, capture_output=True, text=True, check=False
    )
    assert shell.returncode == 0, shell.stderr
    for written in re.findall(r"(?:--plot|--report|-o|>) (\S+)", script):
        assert Path(written).stat().st_size > 0
    (code,) = blocks(PAGES[0], "python")
    assert python(code).returncode == 0


@pytest.mark.legacy
@pytest.mark.parametrize(
    "page", [p for p in PAGES[1:] if blocks(p, "python")], ids=lambda p: p.name
)
def test_python_in_the_manual_runs(examples, page):
    finished = python("".join(blocks(page, "python")))
    assert finished.returncode == 0, finished.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("name", bundled())
def test_example_runs_as_listed(cli, tmp_path, name):
    row = next(line for line in cli("example").out.splitlines() if line.startswith(f"{name} "))
    _, command, remark = re.split(r"\s{2,}", row, maxsplit=2)
    path = tmp_path / bundled()[name].name
    path.write_text(cli("example", name).out, encoding="utf-8")
    outcome = cli(*command.split(), path, "--plot", tmp_path / "plot.png")
    assert outcome.status == (1 if "exits with 1" in remark else 0), outcome.err
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "absent"),
    [
        (["--help"], {"numba", "numpy", "pandas", "scipy", "matplotlib"}),
        (["run", "bruce", "bruce.dat"], {"pandas", "matplotlib"}),
    ],
)
def test_slow_libraries_stay_out_of_quick_commands(examples, arguments, absent):
    code = (
        f"import sys; from equipot.cli import app; app({arguments}, standalone_mode=False); "
        "print(*sys.modules)"
    )
    loaded = set(python(code).stdout.splitlines()[-1].split())
    assert "equipot.cli" in loaded
    assert not loaded & absent
