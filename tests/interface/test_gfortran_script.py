import os
import subprocess
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "tools" / "need_gfortran.sh"


def run_with_only(commands):
    return subprocess.run(
        ["/bin/sh", SCRIPT], env={"PATH": str(commands)}, capture_output=True, text=True
    )


def test_without_a_compiler_or_apt_it_stops_with_the_install_lines(tmp_path):
    finished = run_with_only(tmp_path)
    assert finished.returncode == 2
    assert all(system in finished.stderr for system in ("Debian", "Fedora", "macOS"))


def test_as_root_it_asks_apt_and_says_so(tmp_path):
    mocks = {
        "id": "echo 0",
        "true": "exit 0",
        "apt-get": 'case "$*" in install*gfortran) /bin/cp "$PATH/id" "$PATH/gfortran";; esac',
    }
    for name, body in mocks.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    (tmp_path / "env").symlink_to("/usr/bin/env")
    finished = run_with_only(tmp_path)
    assert finished.returncode == 0
    assert "installing it with apt-get" in finished.stderr
    assert os.access(tmp_path / "gfortran", os.X_OK)
