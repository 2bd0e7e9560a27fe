"""An axisymmetric input of Robin's iteration as one floating conductor in free space."""

import math
from collections.abc import Iterator

import numpy as np

from equipot.arrays import Floats
from equipot.electrodes import Solution
from equipot.electrodes.system import EPSILON_0
from equipot.errors import InputError
from equipot.pyport.robin import Inputs, Result, run
from equipot.pyport.robin.inputs import SPHERE, TORUS
from equipot.verify.migration import Migration, Quantity, comment, entry, probes, solve_text

_NODES = ("old greatest", "old least")


def migrate(inputs: Inputs) -> Migration:
    if inputs.geometria == TORUS and (inputs.Ex or inputs.Ey):
        raise InputError(
            f"Ex = {inputs.Ex:g}, Ey = {inputs.Ey:g}: a torus in a field across its axis, which "
            "is z, is not axisymmetric. Write `Ex = 0` and `Ey = 0` (Ex is 1e6 if left out), with "
            "any axial field in Ez. To keep this field, add `corrected = true` and use "
            "`equipot run`."
        )
    result = run(inputs)
    sigma = result.sigma.ravel()
    nodes = [int(sigma.argmax()), int(sigma.argmin())]
    places, normals = _in_the_half_plane(result, nodes)
    case = _body(inputs) + "\n"
    case += comment("The nodes at which the old run had its greatest and its least density.")
    case += probes(zip(_NODES, places, strict=True))
    solution: Solution = solve_text(case)

    body = solution.conductors[0]
    at_nodes = (
        Quantity(f"density at '{name}'", "C/m2", float(old), EPSILON_0 * float(new.field @ normal))
        for name, old, new, normal in zip(
            _NODES, sigma[nodes], solution.probes, normals, strict=True
        )
    )
    quantities = (
        Quantity("peak |density|", "C/m2", float(np.abs(sigma).max()), EPSILON_0 * body.max_field),
        *at_nodes,
        Quantity("charge", "C", result.charge, body.charge),
    )
    note = (
        f"`equipot solve` gives fields: a density is {EPSILON_0} F/m times the outward field. The "
        "historical peak is over the nodes, and the converged one over the whole surface."
    )
    return Migration(case, solution, quantities, " ".join(_reasons(result)), (note,))


def _is_turned(inputs: Inputs) -> bool:
    return bool(inputs.Ex or inputs.Ey)


def _body(inputs: Inputs) -> str:
    if inputs.geometria == SPHERE:
        name, sizes = "sphere", entry("radius", inputs.r, "r")
    else:
        name = "torus"
        sizes = entry("major_radius", inputs.R, "R") + entry("minor_radius", inputs.r, "r")
    field, remark = inputs.Ez, "Ez, V/m"
    if _is_turned(inputs):
        field, remark = math.hypot(*inputs.field), f"V/m; z now points along {list(inputs.field)}"
    return (
        comment(f"An insulated {name} in free space. The grid and the stop have no counterpart.")
        + entry("kind", "electrodes")
        + entry("unit", "m")
        + entry("applied_field", field, remark)
        + entry("tolerance", 1e-6)
        + "\n[[conductor]]\n"
        + entry("name", name)
        + entry("charge", inputs.Qtotal, "Qtotal, coulombs")
        + entry("shape", name)
        + sizes
        + entry("z", 0.0)
    )


def _in_the_half_plane(result: Result, nodes: list[int]) -> tuple[Floats, Floats]:
    """The [r, z] of some nodes about the case's axis, and their normals as [nr, nz]."""
    inputs = result.inputs
    axis = np.array(inputs.field if _is_turned(inputs) else (0.0, 0.0, 1.0))
    axis /= math.hypot(*axis)
    positions = result.surface.positions.reshape(-1, 3)[nodes]
    places = np.column_stack([np.linalg.norm(np.cross(positions, axis), axis=1), positions @ axis])
    centre = [0.0 if inputs.geometria == SPHERE else inputs.R, 0.0]
    return places, (places - centre) / inputs.r


def _reasons(result: Result) -> Iterator[str]:
    inputs = result.inputs
    if not (inputs.Qtotal or any(inputs.field)):
        yield "They do not: with no charge and no field, the density is zero."
        return
    if inputs.corrected:
        yield (
            "The corrected mode solves the right equation, but only at its "
            f"{inputs.Nu} x {inputs.Nv} nodes, each of which stands for a whole cell."
        )
    else:
        yield from _defects(result)
    if not result.settled:
        yield f"The iteration had not settled when it was stopped, after pass {result.passes}."


def _defects(result: Result) -> Iterator[str]:
    inputs = result.inputs
    if result.passes == 0:
        yield (
            "The uniform starting density already met the stop test, so the old program made no "
            "pass" + (" and the applied field never entered." if any(inputs.field) else ".")
        )
    if inputs.geometria == TORUS and inputs.Qtotal:
        yield (
            "The torus starts with a sphere's density, and so with "
            f"{math.pi * inputs.R / inputs.r:.4g} times Qtotal."
        )
    if result.passes == 0:
        if inputs.Qtotal:
            yield "Its pi is 3.141592."
        return
    if any(inputs.field):
        yield (
            "The applied field is added once for every other node, with eps0 in place of 2 eps0 "
            "and a normal that is not of unit length."
        )
    if inputs.geometria == SPHERE and inputs.r != 1:
        yield f"The sphere's cells lack a factor r, so each pass divides by about {inputs.r:g}."
    yield "Each node's own cell is left out of its sum, and nothing keeps the charge fixed."
