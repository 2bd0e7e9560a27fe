"""The port of MCAMPO (Iñiguez 1997): one or two horizontal earth electrodes in uniform soil.

Each routine names the one of `equipot.legacy.mcampo` whose bits it gives. See docs/mcampo.md.
"""

# The legacy engine imports the types from here, so numba is imported only on a first call.
from equipot.pyport.mcampo.driver import run
from equipot.pyport.mcampo.driver import run_from as run_from
from equipot.pyport.mcampo.formulas import (
    dwight_resistance,
    equivalent_radius,
    outer_radius,
    wenner_resistivity,
    wire_resistance,
)
from equipot.pyport.mcampo.inputs import LEVELS, Electrode, Inputs
from equipot.pyport.mcampo.maps import (
    add_second_electrode,
    equipotential,
    flux_line,
    flux_line_starts,
    initial_map,
    relax,
    resistance_between,
)
from equipot.pyport.mcampo.results import Map, Result, Wire
from equipot.pyport.mcampo.wire import invert, solve_wire

__all__ = [
    "LEVELS",
    "Electrode",
    "Inputs",
    "Map",
    "Result",
    "Wire",
    "add_second_electrode",
    "dwight_resistance",
    "equipotential",
    "equivalent_radius",
    "flux_line",
    "flux_line_starts",
    "initial_map",
    "invert",
    "outer_radius",
    "relax",
    "resistance_between",
    "run",
    "solve_wire",
    "wenner_resistivity",
    "wire_resistance",
]
