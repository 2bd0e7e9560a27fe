"""MCAMPO (Iñiguez 1997), reconstructed in C from its description: the listing is lost.

Each wrapper checks its arguments and calls the C routine of the same name. Arguments, units and
results are those of the routine of `equipot.pyport.mcampo` that its docstring names.
"""

from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike, NDArray

from equipot.arrays import Floats
from equipot.files.settings import real
from equipot.legacy import build
from equipot.pyport.arguments import real_between, require_kind
from equipot.pyport.mcampo import checks
from equipot.pyport.mcampo.inputs import (
    LAST,
    LEVEL_STEP,
    LEVELS,
    MAX_STEPS,
    MAX_SWEEPS,
    NODES,
    TOLERANCE,
    Inputs,
    Pixels,
    as_electrode,
)
from equipot.pyport.mcampo.results import Map, Result, Wire

__all__ = [
    "corriente",
    "dar_valores_iniciales",
    "dar_valores_puntos",
    "dwight",
    "fijar_electrodo2",
    "fijar_puntos",
    "inicio_lineas",
    "inversa",
    "puntos_medios",
    "radio_equivalente",
    "radio_exterior",
    "resist",
    "resistencia_hilo",
    "run",
    "wenner",
]


def _c() -> ModuleType:
    return build.routines("mcampo")


def run(inputs: Inputs) -> Result:
    """A whole run, in the order of TES52."""
    require_kind("inputs", inputs, Inputs)
    return run_from(inputs, dar_valores_iniciales(inputs.electrode1))


def run_from(inputs: Inputs, start: Map) -> Result:
    """As `run_from` of the port."""
    wire = puntos_medios(
        inputs.radius, inputs.current, inputs.resistivity, inputs.length, inputs.depth,
        inputs.segments,
    )  # fmt: skip
    alone = final = dar_valores_puntos(start)
    percent, between = 100.0, None
    if inputs.second is not None:
        final, percent = fijar_electrodo2(alone, inputs.second)
        final = dar_valores_puntos(final)
        between = resist(final, inputs.electrode1, inputs.second, inputs.resistivity)
    contours = tuple(fijar_puntos(final, level) for level in LEVELS)
    fixed = final.fixed.astype(np.intc)
    lines = tuple(_climb(final.potential, fixed, start) for start in inicio_lineas(final))
    return Result(inputs, wire, alone, percent, final, contours, lines, between)


def inversa(matrix: ArrayLike) -> Floats:
    """As `invert`."""
    regular, inverse = _c().inversa(checks.square(matrix))
    checks.require_regular(regular)
    return np.asarray(inverse)


def puntos_medios(
    radius: float, current: float, resistivity: float, length: float, depth: float, segments: int
) -> Wire:
    """As `solve_wire`."""
    numbers = checks.positives(
        radius=radius, current=current, resistivity=resistivity, length=length, depth=depth
    )
    count = checks.segments(segments, radius, length, depth)
    regular, matrix, currents, voltage = _c().puntos_medios(*numbers, count)
    checks.require_regular(regular)
    return Wire(matrix, currents, voltage.item())


def dar_valores_iniciales(electrode: Pixels) -> Map:
    """As `initial_map`."""
    potential, fixed = _c().dar_valores_iniciales(as_electrode("electrode", electrode))
    return Map(potential, fixed.astype(bool))


def fijar_electrodo2(field_map: Map, electrode: Pixels) -> tuple[Map, float]:
    """As `add_second_electrode`."""
    pixels = as_electrode("electrode", electrode)
    percent, potential, fixed = _c().fijar_electrodo2(pixels, *checks.arrays(field_map))
    return Map(potential, fixed.astype(bool)), percent


def dar_valores_puntos(
    field_map: Map, tolerance: float = TOLERANCE, max_sweeps: int = MAX_SWEEPS
) -> Map:
    """As `relax`."""
    start, fixed = checks.arrays(field_map)
    stop = checks.stop(tolerance, max_sweeps)
    settled, potential, sweeps = _c().dar_valores_puntos(start, fixed, *stop)
    return Map(potential, fixed, sweeps.item(), bool(settled))


def fijar_puntos(field_map: Map, level: float) -> Floats:
    """As `equipotential`."""
    points = np.empty((2 * NODES * LAST, 2))
    count = _c().fijar_puntos(checks.arrays(field_map)[0], real("level", level), points)
    return points[:count].copy()


def inicio_lineas(field_map: Map) -> Floats:
    """As `flux_line_starts`."""
    room = int(NODES * checks.MAX_PERCENT / LEVEL_STEP)
    count, starts = _c().inicio_lineas(checks.arrays(field_map)[0], room)
    return np.array(starts[:count])


def corriente(field_map: Map, start: float) -> Floats:
    """As `flux_line`."""
    potential, fixed = checks.arrays(field_map)
    return _climb(potential, fixed.astype(np.intc), real_between("start", start, 0, LAST))


def _climb(potential: Floats, fixed: NDArray[np.intc], start: float) -> Floats:
    points = np.empty((MAX_STEPS + 1, 2))
    count = _c().corriente(potential, fixed, start, points)
    return points[:count].copy()


def resist(
    field_map: Map, electrode1: Pixels, electrode2: Pixels, resistivity: float
) -> float | None:
    """As `resistance_between`."""
    found, resistance = _c().resist(
        checks.arrays(field_map)[0],
        as_electrode("electrode1", electrode1),
        as_electrode("electrode2", electrode2),
        *checks.positives(resistivity=resistivity),
    )
    return float(resistance[0]) if found else None


def dwight(radius: float, resistivity: float, length: float, depth: float) -> float:
    """As `dwight_resistance`."""
    numbers = checks.positives(radius=radius, resistivity=resistivity, length=length, depth=depth)
    return float(_c().dwight(*numbers))


def resistencia_hilo(diameter: float, resistivity: float, length: float, depth: float) -> float:
    """As `wire_resistance`."""
    checks.long_wire(diameter, length, depth)
    checks.positives(resistivity=resistivity)
    return float(_c().resistencia_hilo(diameter, resistivity, length, depth))


def radio_equivalente(diameter: float, length: float, depth: float) -> float:
    """As `equivalent_radius`."""
    return float(_c().radio_equivalente(*checks.long_wire(diameter, length, depth)))


def radio_exterior(radius: float, percent: float) -> float:
    """As `outer_radius`."""
    return float(_c().radio_exterior(*checks.positives(radius=radius), checks.percentage(percent)))


def wenner(spacing: float, voltage: float, current: float) -> float:
    """As `wenner_resistivity`."""
    return float(_c().wenner(*checks.positives(spacing=spacing, voltage=voltage, current=current)))
