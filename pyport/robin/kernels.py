"""The compiled loops of Robin's iteration."""

import math

import numpy as np

from equipot.arrays import Floats
from equipot.jit import kernel
from equipot.pyport.robin.surface import SHORT_PI


@kernel
def integrate(
    positions: Floats, normals: Floats, applied: Floats, charges: Floats, first: int, last: int
) -> Floats:
    """The new density at nodes first to last - 1; vectors are (3, n), over the active nodes.

    Each target keeps its own running sum over the sources, in the original's order, so the
    targets can share a vector register without changing a bit.
    """
    x, y, z = positions[0, first:last], positions[1, first:last], positions[2, first:last]
    nx, ny, nz = normals[0, first:last], normals[1, first:last], normals[2, first:last]
    own_applied = applied[first:last]
    sums = np.zeros(last - first)
    for source in range(charges.size):
        at_x, at_y, at_z = positions[0, source], positions[1, source], positions[2, source]
        charge = charges[source]
        for target in range(sums.size):
            dx, dy, dz = x[target] - at_x, y[target] - at_y, z[target] - at_z
            square = dx * dx + dy * dy + dz * dz
            outward = nx[target] * dx + ny[target] * dy + nz[target] * dz
            induced = charge * outward / (2 * SHORT_PI * square * math.sqrt(square))
            # Defect 1: the applied term belongs outside the sum.
            term = own_applied[target] + induced
            sums[target] += term if first + target != source else 0.0
    return sums


@kernel
def ring_sums(
    radii: Floats, heights: Floats, target: int, normal_r: float, normal_z: float, versines: Floats
) -> tuple[Floats, Floats]:
    """Robin's kernel at a node of one ring, summed round every ring: plain, and times cos(angle).

    `versines` holds 1 - cos(angle) for each node of a ring. The target leaves itself out.
    """
    plain, cosine = np.zeros(radii.size), np.zeros(radii.size)
    radius, height = radii[target], heights[target]
    for versine in versines:
        for ring in range(radii.size):
            dr, dz, chord = radius - radii[ring], height - heights[ring], radii[ring] * versine
            square = dr * dr + dz * dz + 2 * radius * chord
            outward = normal_r * (dr + chord) + normal_z * dz
            value = outward / (2 * math.pi * square * math.sqrt(square)) if square > 0 else 0.0
            plain[ring] += value
            cosine[ring] += value * (1 - versine)
    return plain, cosine
