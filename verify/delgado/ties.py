"""The two ties of the 1991 programs that lie in running sums of angles.

Those sums are made of pi and whole numbers, so moving a length by an ulp never reveals them.
"""

import math
from collections.abc import Iterator

import numpy as np

from equipot.errors import InputError
from equipot.pyport.delgado.deck import Deck
from equipot.pyport.delgado.port import Port
from equipot.pyport.delgado.profiles import PI, Profile, Row
from equipot.verify.differences import Tie, stage_gaps

# A running sum of a million steps is still this near its exact value.
_WITHIN_ROUNDING = 1e-9


def running_sum_ties(program: str, deck: Deck) -> Iterator[Tie]:
    profile = next(kind for kind in Profile.__subclasses__() if kind.name == program)
    try:
        result = Port(profile).run(deck)
    except InputError:
        return
    if result.on_sector_edge:
        yield Tie(
            "ring_centres",
            "a row has a multiple of 45 slots and one of them lies on the edge of the sector, so "
            "the last bit of a running sum of azimuths decides whether it is kept. "
            "Change DH slightly to leave the tie",
        )
    other_side = Port(_across_pi(profile))
    if np.array_equal(other_side.place_rings(deck).ring_centres, result.layout.ring_centres):
        return
    cause = (
        f"with ND = {deck.arc_steps} the running sum of the arc angle meets pi, so its last bit "
        "decides whether a row of rings stays on the rim circle. "
        "An ND that is not a multiple of 3 leaves the tie"
    )
    try:
        yield Tie("ring_centres", cause, stage_gaps(result, other_side.run(deck)))
    except InputError:
        yield Tie("ring_centres", cause)


def _across_pi(profile: type[Profile]) -> type[Profile]:
    """The profile that takes the other branch where the angle ties with pi."""

    def tail_row(self: Profile, angle: float, last_r: float) -> Row:
        if abs(angle - PI) < _WITHIN_ROUNDING:
            angle = PI if angle < PI else math.nextafter(PI, 0)
        return profile.tail_row(self, angle, last_r)

    return type(profile.__name__, (profile,), {"tail_row": tail_row})
