"""Sound decks drawn from the whole range of the 1991 programs."""

import math
from dataclasses import replace
from importlib import import_module

import numpy as np
from numpy.random import Generator

from equipot.errors import InputError
from equipot.legacy.delgado.wrappers import LIMITS
from equipot.pyport.delgado.deck import Deck

_ATTEMPTS = 1000
_WORST_CONDITION = 1e9


def sound_deck(program: str, random: Generator) -> Deck:
    """A deck that the port accepts, that fits the 1991 arrays and whose charges mean something."""
    port = import_module(f"equipot.pyport.{program}")
    for _ in range(_ATTEMPTS):
        deck = _draw(random)
        try:
            result = port.run(deck)
        except InputError:
            continue
        fits = len(result.charges) <= LIMITS.charges and len(result.fields) <= LIMITS.check_points
        if fits and np.linalg.cond(result.matrix, 1) <= _WORST_CONDITION:
            return deck
    raise InputError(f"the port of {program} refused {_ATTEMPTS} generated decks in a row.")


def _draw(random: Generator) -> Deck:
    def between(low: float, high: float) -> float:
        value = math.exp(random.uniform(math.log(low), math.log(high)))
        # Typed decks have few digits, and only those meet ties.
        return float(f"{value:.{digits}g}")

    digits = random.choice([2, 3, 17])
    thickness = between(8, 400)
    radius = between(1.8 * thickness, 8 * thickness)
    depth = between(0.06 * thickness, 0.35 * thickness)
    steps = int(random.integers(1, 25))
    deck = Deck(
        radius=radius,
        thickness=thickness,
        gap=between(0.03 * thickness, 4 * thickness),
        nominal_ring_radius=0.2 + between(0.02 * depth, 0.8 * depth),
        row_step=between(0.4 * depth, 1.5 * depth),
        ring_depth=depth,
        first_step=int(random.integers(steps // 3, max(steps, 1))),
        pivot_tolerance=random.choice([1e-18, 1e-18, 1e-10, 1e-3]),
        potential=random.choice([1.0, between(1e-3, 1e6), -between(1e-3, 1e6)]),
        right_sides=1,
        charges_wanted=int(random.integers(6, 201)),
        arc_steps=steps,
        slot_spacing=between(0.012 * radius, 0.08 * radius),
    )
    if random.random() < 0.15:
        deck = replace(deck, first_step=deck.first_step + between(0.05, 0.95))
    if random.random() < 0.15:
        # Only a nominal radius past DZ is cut more than once.
        deck = replace(deck, nominal_ring_radius=depth + between(0.2, 3))
    return deck
