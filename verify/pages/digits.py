"""Digits of agreement, as a picture."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from equipot.files.pages import plot_label

ALL_DIGITS = 16.0
_COLOURS = {
    "good": "#2e8b57",
    "near": "#4a90c8",
    "warn": "#e0a526",
    "neutral": "#9aa3ad",
    "bad": "#c62828",
}


@dataclass(frozen=True)
class Bar:
    label: str
    digits: float
    status: str
    tone: str
    mark: float | None = None  # a second figure for the same row


def digits(difference: float, size: float) -> float:
    """How many leading digits of `size` a difference leaves alone, from 0 to ALL_DIGITS."""
    if difference == 0:
        return ALL_DIGITS
    if not 0 < difference < size < math.inf:
        return 0.0
    return min(math.log10(size) - math.log10(difference), ALL_DIGITS)


def digits_figure(bars: Sequence[Bar], bar_means: str, mark_means: str) -> Figure:
    figure = Figure(figsize=(9, 1.5 + 0.2 * len(bars)), layout="constrained")
    axes = figure.subplots()
    rows = range(len(bars))
    axes.barh(rows, [bar.digits for bar in bars], 0.7, color=[_COLOURS[bar.tone] for bar in bars])
    keys = {bar.status: Patch(color=_COLOURS[bar.tone], label=bar.status) for bar in bars}
    handles: list[Patch | Line2D] = [*keys.values()]
    if marks := [(bar.mark, row) for row, bar in enumerate(bars) if bar.mark is not None]:
        across, down = zip(*marks, strict=True)
        handles += axes.plot(across, down, "kD", markersize=4, label=mark_means)
    axes.set_yticks(rows, [plot_label(bar.label, 48) for bar in bars], fontsize=8)
    ticks = range(0, int(ALL_DIGITS) + 1, 2)
    axes.set_xticks(ticks, [*map(str, ticks[:-1]), "all"])
    axes.set(xlim=(0, ALL_DIGITS + 0.4), ylim=(len(bars) - 0.4, -0.6), xlabel=bar_means)
    axes.tick_params(top=True, labeltop=True)
    axes.grid(axis="x", alpha=0.3)
    axes.set_axisbelow(True)
    figure.legend(handles=handles, loc="outside upper center", ncols=3, frameon=False, fontsize=9)
    return figure
