"""Pissolato's charge simulation with two dielectrics: the port. Lengths are in cm.

>>> from equipot.pyport import pissolato
>>> sample = pissolato.Arrangement("hemisphere", 10, gap=15, eps_ratio=4, dielectric_radius=5)
>>> round(pissolato.run(sample).eta_percent, 2)
37.96
"""

from equipot.pyport.pissolato.arrangement import Arrangement
from equipot.pyport.pissolato.deck import Corona, Deck, Probe
from equipot.pyport.pissolato.reader import read
from equipot.pyport.pissolato.result import Result
from equipot.pyport.pissolato.routines import (
    eliminate,
    elliptic_first_kind,
    elliptic_second_kind,
    field_at,
    line_field,
    line_potential,
    point_field,
    point_potential,
    ring_field,
    ring_potential,
    run,
)

__all__ = [
    "Arrangement",
    "Corona",
    "Deck",
    "Probe",
    "Result",
    "eliminate",
    "elliptic_first_kind",
    "elliptic_second_kind",
    "field_at",
    "line_field",
    "line_potential",
    "point_field",
    "point_potential",
    "read",
    "ring_field",
    "ring_potential",
    "run",
]
