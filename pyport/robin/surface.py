"""The nodes of the sphere and the torus."""

import math

import numpy as np

from equipot.arrays import Floats
from equipot.pyport.arguments import require_kind
from equipot.pyport.robin.inputs import SPHERE, Inputs
from equipot.pyport.robin.results import Surface

SHORT_PI = 3.141592  # the original's (defect 9)


def make_surface(inputs: Inputs) -> Surface:
    """Positions (definirXYZ), normals and weights (crearVectorOrtogonal), in metres.

    On the torus u runs round the tube from the outer equator, and v round the z axis. On the
    sphere u runs round the axis, and v from pole to pole; corrected nodes avoid the poles.
    """
    require_kind("inputs", inputs, Inputs)
    pi = math.pi if inputs.corrected else SHORT_PI
    du = 2 * pi / inputs.Nu
    cos_u, sin_u = (row[:, None] for row in _cosines_and_sines(inputs.Nu, du))
    radius = inputs.r

    if inputs.geometria == SPHERE:
        dv = pi / (inputs.Nv if inputs.corrected else inputs.Nv - 1)
        cos_v, sin_v = _cosines_and_sines(inputs.Nv, dv, 0.5 if inputs.corrected else 0.0)
        normals = _vectors(cos_u * sin_v, sin_u * sin_v, cos_v)
        positions = radius * normals
        stretch = radius * radius * sin_v
        weights = (stretch if inputs.corrected else radius * sin_v) * du * dv  # defect 5
    else:
        dv = 2 * pi / inputs.Nv
        cos_v, sin_v = _cosines_and_sines(inputs.Nv, dv)
        from_axis = inputs.R + radius * cos_u
        normals = _vectors(cos_u * cos_v, cos_u * sin_v, sin_u)
        positions = _vectors(from_axis * cos_v, from_axis * sin_v, radius * sin_u)
        stretch = radius * from_axis
        weights = stretch * du * dv
    weights = np.broadcast_to(weights, (inputs.Nu, inputs.Nv)).copy()
    return Surface(positions, normals, stretch[..., None] * normals, weights)


def _cosines_and_sines(count: int, step: float, offset: float = 0.0) -> Floats:
    # math gives the C library's bits; numpy's vector functions need not.
    angles = [(index + offset) * step for index in range(count)]
    return np.array([list(map(math.cos, angles)), list(map(math.sin, angles))])


def _vectors(x: Floats, y: Floats, z: Floats) -> Floats:
    return np.stack(np.broadcast_arrays(x, y, z), axis=-1)
