"""A whole run of MCAMPO in the port."""

from equipot.pyport.arguments import require_kind
from equipot.pyport.mcampo import maps
from equipot.pyport.mcampo.inputs import LEVELS, Inputs
from equipot.pyport.mcampo.results import Map, Result
from equipot.pyport.mcampo.wire import solve_wire


def run(inputs: Inputs) -> Result:
    """Electrode 1's voltage, the map, electrode 2's share of the voltage, and the field map."""
    require_kind("inputs", inputs, Inputs)
    return run_from(inputs, maps.initial_map(inputs.electrode1))


def run_from(inputs: Inputs, start: Map) -> Result:
    """A run from a given initial map, which is how the map's rounding noise is measured."""
    from equipot.pyport.mcampo.kernels import climb

    wire = solve_wire(
        inputs.radius, inputs.current, inputs.resistivity, inputs.length, inputs.depth,
        inputs.segments,
    )  # fmt: skip
    first = final = maps.relax(start)
    percent, between = 100.0, None
    if second := inputs.second:
        both, percent = maps.add_second_electrode(first, second)
        final = maps.relax(both)
        between = maps.resistance_between(final, inputs.electrode1, second, inputs.resistivity)
    equipotentials = tuple(maps.equipotential(final, level) for level in LEVELS)
    lines = tuple(climb(final.potential, final.fixed, x) for x in maps.flux_line_starts(final))
    return Result(inputs, wire, first, percent, final, equipotentials, lines, between)
