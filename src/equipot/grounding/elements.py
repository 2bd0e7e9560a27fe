"""The mesh: straight elements, each within one layer and with its own polynomial degree."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from equipot.arrays import Booleans, Floats, Integers
from equipot.errors import InputError

# The dense matrix then takes 2 GB.
MAX_UNKNOWNS = 16_000


def too_many_unknowns(cause: str) -> InputError:
    return InputError(
        f"{cause}, and the limit is {MAX_UNKNOWNS} unknowns. Leave out inner conductors, draw "
        "curves with fewer segments, or remove `element_length`."
    )


@dataclass(frozen=True)
class Elements:
    """`starts` and `ends` are (n, 3) in metres from the site's centre. Upper layers come first."""

    starts: Floats
    ends: Floats
    radii: Floats
    bodies: Integers
    layers: Integers
    degrees: Integers

    def __len__(self) -> int:
        return len(self.radii)

    @cached_property
    def lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self.ends - self.starts, axis=1))

    @cached_property
    def bars(self) -> Floats:
        """(n, 7): midpoint, unit direction and half-length, as the kernels take them."""
        directions = (self.ends - self.starts) / self.lengths[:, None]
        return np.column_stack([(self.starts + self.ends) / 2, directions, self.lengths / 2])

    @cached_property
    def in_use(self) -> Booleans:
        """(n, 3): which Legendre coefficients are unknowns."""
        return np.arange(3) <= self.degrees[:, None]

    @property
    def unknowns(self) -> int:
        return int(self.degrees.sum()) + len(self)

    def points(self, places: Floats) -> Floats:
        """(n, len(places), 3): the points at places from -1 to 1 on every element."""
        half = (self.ends - self.starts) / 2
        return np.asarray(self.bars[:, None, :3] + places[:, None] * half[:, None, :])

    def take(self, indices: Integers) -> "Elements":
        return Elements(*(getattr(self, field.name)[indices] for field in fields(self)))

    def cut(self, owners: Integers, fractions: Floats) -> "Elements":
        """Cut element owners[k] at fractions[k] of its length, for every k."""
        owners = np.r_[np.arange(len(self)), owners]
        fractions = np.r_[np.zeros(len(self)), fractions]
        order = np.lexsort((fractions, owners))
        owners, first = owners[order], fractions[order]
        last = np.where(np.diff(owners, append=-1) == 0, np.roll(first, -1), 1.0)
        parts = self.take(owners)
        spans = parts.ends - parts.starts
        return replace(
            parts,
            starts=parts.starts + first[:, None] * spans,
            ends=parts.ends - (1 - last[:, None]) * spans,
        )

    def divided(self, counts: Integers) -> "Elements":
        """Cut element k into counts[k] equal parts."""
        owners = np.repeat(np.arange(len(self)), counts - 1)
        steps = np.arange(len(owners)) - np.searchsorted(owners, owners) + 1
        return self.cut(owners, steps / counts[owners])
