from types import SimpleNamespace

import pytest

from equipot.verify.programs import find_program

LEGACY_NAMES = {
    "run": "run",
    "invert": "inversa",
    "solve_wire": "puntos_medios",
    "initial_map": "dar_valores_iniciales",
    "add_second_electrode": "fijar_electrodo2",
    "relax": "dar_valores_puntos",
    "equipotential": "fijar_puntos",
    "flux_line_starts": "inicio_lineas",
    "flux_line": "corriente",
    "resistance_between": "resist",
    "dwight_resistance": "dwight",
    "wire_resistance": "resistencia_hilo",
    "equivalent_radius": "radio_equivalente",
    "outer_radius": "radio_exterior",
    "wenner_resistivity": "wenner",
}


@pytest.fixture
def program():
    return find_program("mcampo")


@pytest.fixture
def legacy(program):
    """The C routines under the port's names."""
    module = program.routines("legacy")
    return SimpleNamespace(**{ours: getattr(module, old) for ours, old in LEGACY_NAMES.items()})


@pytest.fixture
def routines(program, engine, legacy):
    return legacy if engine == "legacy" else program.routines("port")
