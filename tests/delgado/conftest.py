import subprocess
from collections import namedtuple

import pytest

from equipot.legacy.build import executable
from equipot.pyport.delgado.deck import deck_text
from equipot.verify.delgado.published import printed_deck
from equipot.verify.programs import find_program

Routines = namedtuple("Routines", "copot dgelg migu")


@pytest.fixture(params=["semicircular", "rogowski", "bruce"])
def program(request):
    return find_program(request.param)


@pytest.fixture
def deck_of():
    """A program's printed deck at 5 cm, with changes under the 1991 names."""

    def make(name, **changes):
        return find_program(name).with_parameters(printed_deck(name, 5), changes)

    return make


@pytest.fixture
def run_executable(tmp_path):
    """Answer the two prompts; give the finished process and the report, if one was written."""

    def run(name, deck, output="out.txt"):
        (tmp_path / "in.dat").write_text(deck if isinstance(deck, str) else deck_text(deck))
        process = subprocess.run(
            [executable(name)],
            input=f"in.dat\n{output}\n",
            cwd=tmp_path,
            text=True,
            capture_output=True,
            timeout=60,
        )
        report = tmp_path / output
        return process, report.read_text() if report.exists() else None

    return run


@pytest.fixture
def routines(engine):
    """COPOT, DGELG and MIGU of one engine."""
    module = find_program("semicircular").routines(engine)
    if engine == "legacy":
        return Routines(module.copot, module.dgelg, module.migu)
    return Routines(module.potential_coefficients, module.solve_system, module.field_coefficient)
