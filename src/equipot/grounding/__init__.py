"""Earthing grids in uniform or two-layer soil, by thin-wire Galerkin boundary elements.

The method is that of Colominas, Navarrina and Casteleiro (1993); the safety limits are those of
IEEE Std 80. See docs/grounding.md.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from equipot.grounding.case import (
        Area,
        Case,
        Grid,
        PerimeterRods,
        Probe,
        Rod,
        Safety,
        Soil,
        Wire,
        read_case,
    )
    from equipot.grounding.conductor_files import ConductorFile, DrawingLayer
    from equipot.grounding.solution import Solution
    from equipot.grounding.solver import solve
    from equipot.grounding.survey import SoilFit, fit_soil

__all__ = [
    "Area",
    "Case",
    "ConductorFile",
    "DrawingLayer",
    "Grid",
    "PerimeterRods",
    "Probe",
    "Rod",
    "Safety",
    "Soil",
    "SoilFit",
    "Solution",
    "Wire",
    "fit_soil",
    "read_case",
    "solve",
]

# Loaded on first use, so that fitting a soil does not import the solver. The rest are in `case`.
_MODULES = {
    "ConductorFile": "conductor_files",
    "DrawingLayer": "conductor_files",
    "SoilFit": "survey",
    "Solution": "solution",
    "fit_soil": "survey",
    "solve": "solver",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_MODULES.get(name, 'case')}"), name)

    def __dir__():
        return __all__
