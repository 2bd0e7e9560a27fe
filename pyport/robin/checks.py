"""Checks of the arguments of Robin's routines. Both engines make them; their kernels do not."""

from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.errors import InputError
from equipot.pyport.arguments import finite_array, require_kind, whole_between
from equipot.pyport.robin.inputs import MAX_NODES, Inputs
from equipot.pyport.robin.results import Surface


def faithful(inputs: Inputs) -> None:
    require_kind("inputs", inputs, Inputs)
    if inputs.corrected:
        raise InputError(
            "corrected = true is not part of the original program, so neither the legacy engine "
            "nor the single routines have it. Run it with `--engine port`, or remove the line."
        )


def operands(inputs: Inputs, surface: Surface, old: ArrayLike) -> tuple[Surface, Floats]:
    """A surface and a density that suit the grid of the inputs."""
    faithful(inputs)
    require_kind("surface", surface, Surface)
    grid = (inputs.Nu, inputs.Nv)
    arrays = {
        name: finite_array(name, array, grid if name == "weights" else (*grid, 3))
        for name, array in vars(surface).items()
    }
    return Surface(**arrays), finite_array("old", old, grid)


def node(inputs: Inputs, i: int, j: int) -> tuple[int, int]:
    return whole_between("i", i, 0, inputs.Nu - 1), whole_between("j", j, 0, inputs.Nv - 1)


def density(name: str, values: ArrayLike) -> Floats:
    array = finite_array(name, values)
    if array.ndim != 2 or not 0 < array.size <= MAX_NODES:
        raise InputError(f"{name} has the shape {array.shape}. Give Nu rows of Nv values.")
    return array


def densities(new: ArrayLike, old: ArrayLike) -> tuple[Floats, Floats]:
    checked = density("new", new)
    return checked, finite_array("old", old, checked.shape)
