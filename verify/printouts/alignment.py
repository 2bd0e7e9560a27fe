"""Pair the tokens of a section with its cells, so that damage shifts no neighbour.

This is an edit distance, searched token by token with only the few cheapest partial pairings kept.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from equipot.verify.printout_layout import WHOLE, Cell
from equipot.verify.printouts import reading
from equipot.verify.printouts.reading import Reading, Verdict
from equipot.verify.printouts.tokens import Token

# One wrong number must cost less than a surplus one or a gap, and a repair less than either.
_DISPENSED, _REPAIRED, _NEARLY_RIGHT, _WRONG, _SURPLUS, _GAP = 0.2, 0.3, 0.7, 1.0, 1.5, 1.5
_PER_LOST_CELL = 1e-6
_PAIRINGS_KEPT = 8
_COST_MARGIN = 5.0
_READINGS_KEPT = 1000
_MOST_RUN_TOGETHER = 4

# One way to read a token: its cost, the number of cells it fills, its tokens and the verdict.
_Way = tuple[float, int, tuple[Token, ...], Reading]


class Step(NamedTuple):
    """Tokens and the cells that they stand for. Either may be empty, and then has no reading."""

    tokens: tuple[Token, ...]
    cells: Sequence[Cell]
    reading: Reading | None = None


class _Pairing(NamedTuple):
    cost: float
    cells_used: int
    earlier: "_Pairing | None" = None
    start: int = 0  # the first cell of the last step; those since `earlier` were lost
    tokens: tuple[Token, ...] = ()
    reading: Reading | None = None


def align(tokens: Sequence[Token], cells: Sequence[Cell], regular: bool) -> list[Step]:
    """`regular`: the file keeps to the original's number of digits."""
    search = _Search(tokens, cells, regular)
    ahead: dict[int, dict[int, _Pairing]] = {0: {0: _Pairing(0.0, 0)}}
    for at in range(len(tokens)):
        kept = sorted(ahead.pop(at).values(), key=_cost)[:_PAIRINGS_KEPT]
        for pairing in kept:
            if pairing.cost > kept[0].cost + _COST_MARGIN:
                break
            for longer in search.extensions(pairing, at):
                rivals = ahead.setdefault(at + len(longer.tokens), {})
                rival = rivals.get(longer.cells_used)
                if rival is None or longer.cost < rival.cost:
                    rivals[longer.cells_used] = longer
    best = min(
        ahead[len(tokens)].values(),
        key=lambda pairing: pairing.cost + search.gap(pairing.cells_used, len(cells)),
    )
    return _steps(best, cells)


def _cost(pairing: _Pairing) -> float:
    return pairing.cost


def _steps(last: _Pairing, cells: Sequence[Cell]) -> list[Step]:
    steps = [Step((), cells[last.cells_used :])]
    while last.earlier:
        steps.append(Step(last.tokens, cells[last.start : last.cells_used], last.reading))
        steps.append(Step((), cells[last.earlier.cells_used : last.start]))
        last = last.earlier
    return [step for step in reversed(steps) if step.tokens or step.cells]


class _Search:
    def __init__(self, tokens: Sequence[Token], cells: Sequence[Cell], regular: bool) -> None:
        self._tokens, self._cells, self._regular = tokens, cells, regular
        self._known: dict[tuple[int, int], list[_Way]] = {}
        self._first_required = int(bool(cells) and cells[0].index_in_section < 0)

    def gap(self, start: int, end: int) -> float:
        lost = end - max(start, self._first_required)
        return _GAP + _PER_LOST_CELL * lost if lost > 0 else 0.0

    def extensions(self, pairing: _Pairing, at: int) -> Iterator[_Pairing]:
        token, used = self._tokens[at], pairing.cells_used
        following = self._tokens[at + 1] if at + 1 < len(self._tokens) else None
        if following and _is_whole_real(token) and _is_whole_real(following):
            following = None
        for start in self._starts(at, used):
            if (at, start) not in self._known:
                if len(self._known) > _READINGS_KEPT:
                    self._known.clear()
                self._known[at, start] = list(self._readings(token, following, start))
            before = pairing.cost + self.gap(used, start)
            for cost, count, tokens, found in self._known[at, start]:
                yield _Pairing(before + cost, start + count, pairing, start, tokens, found)
                if cost == 0 and start == used and not (following or token.dispensable):
                    return
        cost = _DISPENSED if token.dispensable else _SURPLUS
        yield _Pairing(pairing.cost + cost, used, pairing, used, (token,))

    def _starts(self, at: int, used: int) -> Iterator[int]:
        """The next cell, and those that the token may belong to if some were lost."""
        token = self._tokens[at]
        near = used + (_MOST_RUN_TOGETHER + 1 if token.numeral is None else 2)
        yield from range(used, min(near, len(self._cells)))
        # Where rows are nearly alike, only counting from the end finds the far side of a gap.
        if (from_the_end := len(self._cells) - len(self._tokens) + at) >= near:
            yield from_the_end
        if token.numeral and token.numeral.digits and not token.dispensable and self._cells:
            values, places = self._by_value
            reach = reading.allowance(token.numeral, self._cells[-1])
            low = bisect_left(values, token.numeral.value - reach)
            high = bisect_right(values, token.numeral.value + reach)
            yield from sorted(
                place for place in places[low : min(high, low + 500)] if place >= near
            )[:3]

    def _readings(self, token: Token, following: Token | None, start: int) -> Iterator[_Way]:
        cell = self._cells[start]
        alone = reading.judge(token, cell, self._regular)
        yield _price(alone, token, cell), 1, (token,), alone
        if following and (joined := reading.rejoined(token, following, cell)):
            yield _REPAIRED, 1, (token, following), joined
        if token.spelling.count(".") > 1:
            parts = reading.parted(token.spelling, self._cells[start : start + _MOST_RUN_TOGETHER])
            if len(parts) > 1:
                found = Reading(Verdict.UNREADABLE, " ".join(parts), "numbers run together")
                yield _REPAIRED, len(parts), (token,), found

    @cached_property
    def _by_value(self) -> tuple[list[float], list[int]]:
        pairs = sorted(
            (cell.value, place)
            for place, cell in enumerate(self._cells)
            if math.isfinite(cell.value)
        )
        return [value for value, _ in pairs], [place for _, place in pairs]


def _is_whole_real(token: Token) -> bool:
    return token.numeral is not None and token.numeral.has_point


def _price(found: Reading, token: Token, cell: Cell) -> float:
    if found.verdict is Verdict.AGREES:
        # A page number 1 must not take the place of 1.00000.
        return _WRONG if token.dispensable and cell.form.digits else 0.0
    if found.likely:
        return _REPAIRED
    if token.dispensable:
        # A page number explains no gap. Garbage among numbers does.
        return _GAP + _WRONG if token.numeral else _GAP
    if token.numeral and token.numeral.has_point == (cell.form is WHOLE):
        return _GAP + _DISPENSED  # a count for a real number, or the reverse
    if token.numeral and math.isclose(abs(token.numeral.value), abs(cell.value), rel_tol=0.01):
        return _NEARLY_RIGHT
    return _WRONG
