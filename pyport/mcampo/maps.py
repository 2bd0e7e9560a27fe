"""TES52 and its companions: the potential map, and what is read from it."""

import numpy as np

from equipot.arrays import Floats
from equipot.files.settings import real
from equipot.pyport.arguments import real_between
from equipot.pyport.mcampo import checks
from equipot.pyport.mcampo.inputs import (
    CELL_HEIGHT,
    CELL_WIDTH,
    LAST,
    LEVEL_STEP,
    MAX_SWEEPS,
    NODES,
    TOLERANCE,
    Pixels,
    as_electrode,
)
from equipot.pyport.mcampo.results import Map


def _nodes(name: str, electrode: Pixels) -> tuple[range, int]:
    """The columns and the row of an electrode."""
    x_start, y, x_end = as_electrode(name, electrode)
    return range(x_start // CELL_WIDTH, x_end // CELL_WIDTH + 1), y // CELL_HEIGHT


def initial_map(electrode: Pixels) -> Map:
    """An electrode (x_start, y, x_end) at 100 over a bottom at 0 (Dar_Valores_iniciales)."""
    nodes = _nodes("electrode", electrode)
    potential, fixed = np.zeros((NODES, NODES)), np.zeros((NODES, NODES), bool)
    potential[nodes] = 100.0
    fixed[nodes] = fixed[:, LAST] = True
    return Map(potential, fixed)


def add_second_electrode(field_map: Map, electrode: Pixels) -> tuple[Map, float]:
    """Fix an electrode at the percentage found at its end point; return both (Fijar_electrodo2)."""
    potential, fixed = checks.arrays(field_map)
    columns, row = _nodes("electrode", electrode)
    percent = float(potential[columns[-1], row])
    potential[columns, row], fixed[columns, row] = percent, True
    return Map(potential, fixed), percent


def relax(field_map: Map, tolerance: float = TOLERANCE, max_sweeps: int = MAX_SWEEPS) -> Map:
    """Over-relax until a sweep changes no node by `tolerance` of its value (Dar_Valores_puntos)."""
    from equipot.pyport.mcampo import wavefront

    potential, fixed = checks.arrays(field_map)
    stop = checks.stop(tolerance, max_sweeps)
    potential, sweeps, settled = wavefront.relax(potential, fixed, *stop)
    return Map(potential, fixed, sweeps, settled)


def equipotential(field_map: Map, level: float) -> Floats:
    """The (n, 2) pixels where a percentage crosses the rows, then the columns (Fijar_puntos)."""
    potential, _ = checks.arrays(field_map)
    level = real("level", level)
    rows, x = _crossings(potential.T, level)
    columns, y = _crossings(potential, level)
    nodes = np.column_stack([np.concatenate([x, columns]), np.concatenate([rows, y])])
    return nodes * (CELL_WIDTH, CELL_HEIGHT)


def _crossings(lines: Floats, level: float) -> tuple[Floats, Floats]:
    """In which lines, and where along them, the values pass a level."""
    reached = lines >= level
    line, node = np.divmod(np.flatnonzero(reached[:, :-1] != reached[:, 1:]), LAST)
    start, end = lines[line, node], lines[line, node + 1]
    return line.astype(float), node + (level - start) / (end - start)


def flux_line_starts(field_map: Map) -> Floats:
    """The columns, with fractions, that cut the bottom's flux into equal tubes (Inicio_lineas)."""
    from equipot.pyport.mcampo.kernels import line_starts

    above_bottom = checks.arrays(field_map)[0][:, LAST - 1].copy()
    starts = np.empty(int(np.abs(above_bottom).sum() / LEVEL_STEP) + 1)
    return starts[: line_starts(above_bottom, starts)]


def flux_line(field_map: Map, start: float) -> Floats:
    """The (n, 2) pixels of the line that climbs from a column of the bottom row (Corriente)."""
    from equipot.pyport.mcampo.kernels import climb

    return climb(*checks.arrays(field_map), real_between("start", start, 0, LAST))


def resistance_between(
    field_map: Map, electrode1: Pixels, electrode2: Pixels, resistivity: float
) -> float | None:
    """Between the electrodes of a relaxed map, per unit thickness, in ohms times length (Resist).

    None if they share a node, or if no flux enters electrode 2.
    """
    potential, _ = checks.arrays(field_map)
    (resistivity,) = checks.positives(resistivity=resistivity)
    first_columns, first_row = _nodes("electrode1", electrode1)
    columns, row = _nodes("electrode2", electrode2)
    if row == first_row and set(columns) & set(first_columns):
        return None

    along_row = 0.5 if row == 0 else 1.0
    edges = [(columns[0] - 1, row, along_row)]
    for column in columns:
        along_column = 0.25 if column in (0, LAST) else 1.0
        edges += [(column, row - 1, along_column), (column, row + 1, along_column)]
    edges.append((columns[-1] + 1, row, along_row))

    own, inflow = float(potential[columns[-1], row]), 0.0
    for column, other_row, weight in edges:
        if 0 <= column <= LAST and other_row >= 0:
            inflow += weight * max(float(potential[column, other_row]) - own, 0.0)
    return resistivity * (100 - own) / inflow if inflow else None
