"""Robin's iteration done soundly: the port's `corrected = true`.

The body is one of revolution and the field is uniform, so round each ring of nodes the density
is a constant plus a cosine. A pass over all nodes is then two small matrix products along the
meridian. It also costs little to sum round the rings more finely than the grid asks, which is
what keeps the long cells of a slender torus from making the iteration diverge.
"""

import math

import numpy as np

from equipot.arrays import Floats
from equipot.errors import InputError
from equipot.pyport.robin.inputs import SPHERE, Inputs
from equipot.pyport.robin.results import Result, Surface
from equipot.pyport.robin.surface import make_surface

PERMITTIVITY = 8.8541878128e-12  # F/m, CODATA 2018
TOLERANCE = 1e-10  # of the largest density
# The transverse mode of a slender torus decays by only about (r / R)^2 a pass.
PASSES_BEFORE_SOLVING = 200
RUNAWAY = 1e6  # growth that only a divergence gives, on a grid too coarse for a narrow hole
MAX_ASPECT = 4  # of a cell: round the axis, over along the meridian
MAX_RINGS = 2000
MAX_KERNELS = 4e9


def iterate(inputs: Inputs) -> Result:
    surface = make_surface(inputs)
    rings = _by_rings(inputs, surface)
    operators = _operators(rings, _nodes_per_ring(inputs))
    areas = rings.weights.sum(axis=1)

    # Row 0 is each ring's mean density, and row 1 the amplitude of its cosine.
    normal_r, normal_z = rings.normals[:, 0, 0], rings.normals[:, 0, 2]
    transverse = math.hypot(inputs.Ex, inputs.Ey)
    applied = 2 * PERMITTIVITY * np.array([inputs.Ez * normal_z, transverse * normal_r])
    start = np.outer([inputs.Qtotal / areas.sum(), 0.0], np.ones_like(areas))

    modes, changes = _settle(operators, applied, start, areas, inputs.pass_cap)

    count = rings.weights.shape[1]
    angles = 2 * np.pi * np.arange(count) / count - math.atan2(inputs.Ey, inputs.Ex)
    sigma = modes[0][:, None] + np.outer(modes[1], np.cos(angles))
    sigma = sigma.T.copy() if inputs.geometria == SPHERE else sigma
    return Result(inputs, surface, np.array(changes), sigma, changes[-1] <= TOLERANCE)


def _by_rings(inputs: Inputs, surface: Surface) -> Surface:
    """The surface with a ring in each row. The first node of each lies in the plane y = 0."""
    if inputs.geometria != SPHERE:
        return surface
    return Surface(*(array.swapaxes(0, 1) for array in vars(surface).values()))


def _nodes_per_ring(inputs: Inputs) -> int:
    """How many nodes the sums round a ring use: the grid's, or more if its cells are too long."""
    if inputs.geometria == SPHERE:
        key, rings, given, for_squares = "Nv", inputs.Nv, inputs.Nu, 2.0 * inputs.Nv
    else:
        key, rings, given = "Nu", inputs.Nu, inputs.Nv
        for_squares = inputs.Nu * (inputs.R + inputs.r) / inputs.r
    count = given if for_squares <= MAX_ASPECT * given else math.ceil(for_squares)
    if rings > MAX_RINGS or rings * rings * count > MAX_KERNELS:
        most = min(MAX_RINGS, int((MAX_KERNELS * rings / for_squares) ** (1 / 3)) - 1)
        raise InputError(
            f"{key} = {rings} would take too long in the corrected mode. Give at most {most}."
        )
    return count


def _operators(rings: Surface, count: int) -> Floats:
    """The (2, rings, rings) matrices of one pass, for the means and for the cosines."""
    from equipot.pyport.robin.kernels import ring_sums

    radii, heights = rings.positions[:, 0, 0].copy(), rings.positions[:, 0, 2].copy()
    versines = 2 * np.sin(np.pi * np.arange(count) / count) ** 2
    sums = np.empty((2, len(radii), len(radii)))
    for ring, (normal_r, _, normal_z) in enumerate(rings.normals[:, 0]):
        sums[:, ring] = ring_sums(radii, heights, ring, normal_r, normal_z, versines)
    weights = rings.weights.sum(axis=1) / count
    # By Gauss's law a node's flux through the whole surface is 1. Its own cell takes what the
    # others miss, which conserves the charge exactly.
    own_cell = 1 - weights @ sums[0]
    operators: Floats = sums * weights + np.diag(own_cell)
    return operators


def _settle(
    operators: Floats, applied: Floats, start: Floats, areas: Floats, cap: int
) -> tuple[Floats, list[float]]:
    """The last pass's modes, and each pass's largest change over the largest density."""
    modes = start
    changes: list[float] = []
    runaway = RUNAWAY * (_largest(start) + _largest(applied))
    while len(changes) < cap and not (changes and changes[-1] <= TOLERANCE):
        if len(changes) == PASSES_BEFORE_SOLVING or _largest(modes) > runaway:
            modes = _fixed_point(operators, applied + start, areas)
        old, modes = modes, applied + np.einsum("mpq,mq->mp", operators, modes)
        changes.append(_largest(modes - old) / (_largest(modes) or 1.0))
    return modes, changes


def _fixed_point(operators: Floats, right_sides: Floats, areas: Floats) -> Floats:
    """What the passes tend to. Any charge would do for the means, so their mean is added."""
    systems = np.identity(len(areas)) - operators
    systems[0] += areas / areas.sum()
    return np.linalg.solve(systems, right_sides[..., None])[..., 0].astype(float)


def _largest(modes: Floats) -> float:
    return float(np.abs(modes).sum(axis=0).max())
