"""The port of the semicircular program of Delgado (1991)."""

from equipot.pyport.delgado.deck import Deck, read_deck
from equipot.pyport.delgado.port import (
    Port,
    field_coefficient,
    potential_coefficients,
    solve_system,
)
from equipot.pyport.delgado.profiles import Semicircular
from equipot.pyport.delgado.result import Layout, Result

__all__ = [
    "Deck",
    "Layout",
    "Result",
    "field_coefficient",
    "place_check_points",
    "place_rings",
    "potential_coefficients",
    "read_deck",
    "run",
    "solve_system",
]

_port = Port(Semicircular)
run, place_rings, place_check_points = _port.run, _port.place_rings, _port.place_check_points
