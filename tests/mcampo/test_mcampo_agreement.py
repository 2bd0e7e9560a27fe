"""The engines against each other, the executable and the thesis."""

import subprocess

import numpy as np
import pytest

from equipot.legacy.build import executable
from equipot.pyport import mcampo as port
from equipot.verify.differences import stage_differences
from equipot.verify.programs import Engine

CORNERS = [
    ((0, 1, 1), (502, 374, 503)),
    ((0, 374, 503), (0, 1, 503)),
    ((0, 2, 503), (3, 374, 4)),
    ((500, 3, 503), (0, 2, 2)),
    ((100, 50, 300), (200, 50, 400)),
]


@pytest.mark.legacy
@pytest.mark.parametrize("case", [*range(25), *CORNERS])
def test_engines_and_executable_agree(program, tmp_path, case):
    if isinstance(case, int):
        inputs = program.generate(np.random.default_rng(case))
    else:
        inputs = port.Inputs(0.7, 2000, 10_000, 2, *case)
    result = program.run(inputs)
    apart = stage_differences(program.run(inputs, "legacy"), result)
    assert [stage for stage, difference in apart.items() if not difference.identical] == []

    path = tmp_path / "input.toml"
    path.write_text(program.executable_input(inputs))
    assert program.read(path) == inputs
    done = subprocess.run([executable("mcampo"), path], capture_output=True, text=True, check=True)
    assert done.stdout == program.report(result)


@pytest.mark.legacy
def test_the_wavefront_is_the_same_sweep_on_any_map(legacy):
    random = np.random.default_rng(3)
    fixed = random.random((126, 126)) < 0.1
    fixed[:, -1] = True
    start = port.Map(random.uniform(-100, 100, (126, 126)), fixed)
    ours, theirs = (engine.relax(start, max_sweeps=7) for engine in (port, legacy))
    assert ours.potential.tobytes() == theirs.potential.tobytes()
    assert np.array_equal(ours.potential[fixed], start.potential[fixed])
    assert np.array_equal(port.flux_line_starts(ours), legacy.flux_line_starts(ours))
    assert np.array_equal(port.flux_line(ours, 17.3), legacy.flux_line(ours, 17.3))


@pytest.mark.legacy
def test_the_closed_forms_give_the_same_bits(legacy):
    for diameter, resistivity, depth in np.random.default_rng(4).uniform(0.01, 3, (50, 3)):
        for name, arguments in {
            "dwight_resistance": (diameter / 2, resistivity, 40, depth),
            "wire_resistance": (diameter, resistivity, 40, depth),
            "equivalent_radius": (diameter, 40, depth),
            "outer_radius": (diameter, depth),
            "wenner_resistivity": (diameter, resistivity, depth),
        }.items():
            assert getattr(port, name)(*arguments) == getattr(legacy, name)(*arguments)


def test_printed_tables_are_met_and_claim_no_more_than_they_show(program, engine):
    routines = program.routines(engine)
    found = {}
    for table in program.tables(Engine(routines.run, routines)):
        cells = table.cells
        assert ((cells.computed - cells.printed).abs() <= cells.tolerance).all(), table.name
        found[table.name] = (table.claim, len(cells))
    assert found == {
        "Annex F: voltage against segments": ("approximate", 25),
        "Annex G: voltage against depth": ("approximate", 6),
        "Cases 1-4 and the sample run": ("approximate", 29),
        "Annex H: potential of electrode 2": ("calibrated", 21),
        "Annex H: this reading": ("calibrated", 21),
        "Closed forms: Dwight, Annexes A and D": ("reproduced", 11),
    }
