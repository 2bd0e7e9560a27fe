"""What is doubtful about an input, in ways that the program's own check, DIFE, cannot see."""

from collections.abc import Iterator

import numpy as np

from equipot.pyport.pissolato import placement
from equipot.pyport.pissolato.arrangement import Arrangement, Inputs, deck_of
from equipot.pyport.pissolato.deck import Deck


def cautions(inputs: Inputs) -> Iterator[str]:
    if is_imitation(deck_of(inputs)):
        yield (
            "this cylinder is not physical: the imitation was fitted to the printed tables, whose "
            'tip fields are 2% to 77% too low. For the true field use placement = "sound".'
        )
    elif isinstance(inputs, Arrangement):
        for reason in beyond_the_placement(inputs):
            yield f"{reason}, so the tip field may be off by over 1%. Check with `equipot migrate`."


def beyond_the_placement(given: Arrangement) -> Iterator[str]:
    """The limits come from comparisons with the converged solver: see docs/pissolato.md."""
    if given.tip_height > 20 * given.sphere_radius:
        yield "the tip is over 20 sphere radii high, and the shank's points end too soon"
    if given.height > 3 * given.dielectric_radius:
        yield "the cylinder is over 3 times as high as its radius, and needs more side_points"
    if given.dielectric_radius > 30 * given.height:
        yield "the cylinder's radius is over 30 times its height, and it needs more top_points"
    if given.gap < 0.001 * given.sphere_radius and given.eps_ratio > 20:
        yield "the sphere all but touches a solid of high permittivity"
    if given.gap < 0.01 * given.sphere_radius and given.height < 0.1 * given.sphere_radius:
        yield "a small solid lies too close to the sphere for the sphere's 20 points"


def is_imitation(deck: Deck) -> bool:
    """Judged by the charges, so that the printed deck of an imitation is known as one too."""
    imitated = placement.imitated_cylinder().charges
    given = deck.arrays.charges[deck.electrode_points :]
    return given.shape == imitated.shape and np.allclose(given, imitated, rtol=0, atol=1e-3)
