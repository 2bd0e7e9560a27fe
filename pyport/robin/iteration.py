"""Robin's iteration as it was printed, with its nine defects (docs/robin.md numbers them)."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.pyport.robin import checks
from equipot.pyport.robin.inputs import SPHERE, Inputs
from equipot.pyport.robin.results import Result, Surface
from equipot.pyport.robin.surface import SHORT_PI, make_surface

_PERMITTIVITY = 1e-9 / (36 * SHORT_PI)  # defect 9
_BLOCK = 256  # targets whose data stay in the first-level cache while all the sources pass
_LEAST_THREADED = 1500  # nodes; a smaller pass is over before threads have started


def iterate(inputs: Inputs) -> Result:
    surface = make_surface(inputs)
    # Defect 4: the torus starts from the sphere's density.
    sigma = np.full(surface.weights.shape, inputs.Qtotal / (4 * SHORT_PI * inputs.r * inputs.r))
    change = mean_square_change(sigma, np.zeros_like(sigma))
    changes: list[float] = []
    while inputs.precision < change < math.inf and len(changes) < inputs.pass_cap:
        old, sigma = sigma, next_density(inputs, surface, sigma)
        change = mean_square_change(sigma, old)
        changes.append(change)
    return Result(inputs, surface, np.array(changes), sigma, change <= inputs.precision)


def next_density(inputs: Inputs, surface: Surface, old: ArrayLike) -> Floats:
    """One pass: the (Nu, Nv) density in C/m2 that follows `old` (integral, at every node).

    It uses as many threads as `numba.get_num_threads()` allows.
    """
    from equipot.jit import thread_count
    from equipot.pyport.robin.kernels import integrate

    surface, density = checks.operands(inputs, surface, old)
    active = np.ones(density.shape, bool)
    if inputs.geometria == SPHERE:
        active[1:, [0, -1]] = False  # copies of the poles
    positions, normals = (v[active].T.copy() for v in (surface.positions, surface.normals))
    # Defects 2 and 3: the equation has twice the permittivity, and the unit normal.
    along_x, along_y, along_z = (surface.raw_normals[active] * inputs.field).T
    applied = _PERMITTIVITY * (along_x + along_y + along_z)
    charges = (density * surface.weights)[active]

    def block(first: int) -> Floats:
        last = min(first + _BLOCK, charges.size)
        return integrate(positions, normals, applied, charges, first, last)

    # Plain threads, not numba's: its layers survive either a fork or a second caller, never both.
    firsts = range(0, charges.size, _BLOCK)
    threads = thread_count() if charges.size >= _LEAST_THREADED else 1
    with ThreadPoolExecutor(threads) as pool:
        blocks = list((pool.map if threads > 1 else map)(block, firsts))

    new = np.zeros_like(density)
    new[active] = np.concatenate(blocks)
    return np.where(active, new, new[0])


def mean_square_change(new: ArrayLike, old: ArrayLike) -> float:
    """What the stop test compares with `precision`, in (C/m2)^2 (compara; defect 7)."""
    with np.errstate(over="ignore"):
        change = np.subtract(*checks.densities(new, old))
        # cumsum adds in order, as the C does; sum would add in pairs.
        return float((change * change).cumsum()[-1]) / int(change.size)
