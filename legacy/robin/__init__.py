"""Robin's iteration (Rosa and Ortega 2021), reconstructed in C with the original's defects.

Each wrapper checks its arguments and calls the C routine of the same name. SI units.
imprimirFichero writes files, so it is in the executable alone.
"""

import math
from types import ModuleType

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.legacy import build
from equipot.pyport.robin import checks
from equipot.pyport.robin.inputs import SPHERE, Inputs
from equipot.pyport.robin.results import Result, Surface

__all__ = [
    "compara",
    "crear_vector_ortogonal",
    "definir_xyz",
    "igualar",
    "integral",
    "run",
    "vuelta",
]

_PI = 3.141592  # as in robin.h


def _c() -> ModuleType:
    return build.routines("robin")


def _grid(inputs: Inputs) -> tuple[int, int, int]:
    checks.faithful(inputs)
    return inputs.geometria, inputs.Nu, inputs.Nv


def run(inputs: Inputs) -> Result:
    """The loop of main.c. It is in Python so that Ctrl-C can stop it between passes."""
    surface = Surface(definir_xyz(inputs), *crear_vector_ortogonal(inputs))
    old = np.zeros((inputs.Nu, inputs.Nv))
    new = np.full_like(old, inputs.Qtotal / (4 * _PI * inputs.r * inputs.r))
    changes = [compara(new, old)]
    for _ in range(inputs.pass_cap):
        if changes[-1] <= inputs.precision or not math.isfinite(changes[-1]):
            break
        old = igualar(new)
        new = vuelta(inputs, surface, old)
        changes.append(compara(new, old))
    return Result(inputs, surface, np.array(changes[1:]), new, changes[-1] <= inputs.precision)


def definir_xyz(inputs: Inputs) -> Floats:
    """The (Nu, Nv, 3) positions of the nodes."""
    grid = _grid(inputs)
    return np.asarray(_c().definirxyz(*grid, inputs.r, inputs.R))


def crear_vector_ortogonal(inputs: Inputs) -> tuple[Floats, Floats, Floats]:
    """The (Nu, Nv, 3) unit normals and raw normals, and the (Nu, Nv) weights."""
    normals, raw_normals, weights = _c().crearvectorortogonal(*_grid(inputs), inputs.r, inputs.R)
    return normals, raw_normals, weights


def integral(inputs: Inputs, surface: Surface, old: ArrayLike, i: int, j: int) -> float:
    """The density at node (i, j) that follows the (Nu, Nv) density `old`."""
    surface, density = checks.operands(inputs, surface, old)
    i, j = checks.node(inputs, i, j)
    if inputs.geometria == SPHERE and j in (0, inputs.Nv - 1):
        i = 0  # the one node of this pole that counts
    arrays = vars(surface).values()
    return float(_c().integral(*_grid(inputs), i, j, *arrays, inputs.field, density))


def vuelta(inputs: Inputs, surface: Surface, old: ArrayLike) -> Floats:
    """One pass: `integral` at every node."""
    surface, density = checks.operands(inputs, surface, old)
    return np.asarray(_c().vuelta(*_grid(inputs), *vars(surface).values(), inputs.field, density))


def igualar(new: ArrayLike) -> Floats:
    """A copy of the (Nu, Nv) density, to be the next pass's old one."""
    density = checks.density("new", new)
    return np.asarray(_c().igualar(*density.shape, density))


def compara(new: ArrayLike, old: ArrayLike) -> float:
    """The mean square difference of two (Nu, Nv) densities."""
    pair = checks.densities(new, old)
    return float(_c().compara(*pair[0].shape, *pair))
