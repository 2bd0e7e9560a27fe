"""The port of Robin's iteration (Rosa and Ortega 2021): the charge on a sphere or a torus.

Each routine names those of `equipot.legacy.robin` whose bits it gives. See docs/robin.md.
"""

# The legacy engine imports the types from here, so numba is imported only on a first call.
from equipot.pyport.arguments import require_kind
from equipot.pyport.robin import corrected, iteration
from equipot.pyport.robin.inputs import Inputs
from equipot.pyport.robin.iteration import mean_square_change, next_density
from equipot.pyport.robin.results import Result, Surface
from equipot.pyport.robin.surface import make_surface

__all__ = [
    "Inputs",
    "Result",
    "Surface",
    "make_surface",
    "mean_square_change",
    "next_density",
    "run",
]


def run(inputs: Inputs) -> Result:
    """Iterate until the density settles or the cap is reached; `failure` tells which."""
    require_kind("inputs", inputs, Inputs)
    return corrected.iterate(inputs) if inputs.corrected else iteration.iterate(inputs)
