"""What is doubtful about an input, in ways that the program's own check, DIFE, cannot see."""

from collections.abc import Iterator

import numpy as np

from equipot.pyport.pissolato import placement
from equipot.pyport.pissolato.arrangement import Inputs, deck_of
from equipot.pyport.pissolato.deck import Deck


def cautions(inputs: Inputs) -> Iterator[str]:
    if is_imitation(deck_of(inputs)):
        yield (
            "this cylinder is not physical: the imitation was fitted to the printed tables, whose "
            'tip fields are 2% to 77% too low. For the true field use placement = "sound".'
        )


def is_imitation(deck: Deck) -> bool:
    """Judged by the charges, so that the printed deck of an imitation is known as one too."""
    imitated = placement.imitated_cylinder().charges
    given = deck.arrays.charges[deck.electrode_points :]
    return given.shape == imitated.shape and np.allclose(given, imitated, rtol=0, atol=1e-3)
