"""A panel for each result of a sweep, against its last parameter."""

import math

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from equipot.arrays import Floats
from equipot.files.pages import plot_label
from equipot.sweeps.plan import Parameter
from equipot.sweeps.table import Table
from equipot.sweeps.values import Value, kind_of

MAX_PANELS = 12
_MAX_LEGEND = 10
_MAX_MARKERS = 2000
# Beyond this, matplotlib's margins and ticks overflow.
_LARGEST_DRAWN = 1e100


def figure(table: Table) -> Figure:
    varied = [p for p in table.plan.parameters if len(set(p.values)) > 1]
    across = (varied or table.plan.parameters)[-1]
    others = [] if table.plan.together else varied[:-1]
    x, ticks = _positions([table.plan.values(p)[across.name] for p in range(table.plan.size)])
    curves = _curves(table, others, x)
    panels = _panels(table)

    shown = list(panels)[:MAX_PANELS]
    columns = 1 if len(shown) < 2 else 2 if len(shown) <= 4 else 3
    rows = max(1, math.ceil(len(shown) / columns))
    drawing = Figure(figsize=(2.5 + 3.6 * columns, 1.4 + 2.7 * rows), layout="constrained")
    colours = _colours(len(curves))
    for number, name in enumerate(shown, start=1):
        axes = drawing.add_subplot(rows, columns, number)
        _draw(axes, [np.column_stack([x[p], panels[name][p]]) for p in curves.values()], colours)
        axes.set_title(plot_label(name, 40), fontsize="medium")
        axes.set_xlabel(plot_label(across.name, 40))
        if ticks:
            axes.set_xticks(range(len(ticks)), ticks, rotation=30, horizontalalignment="right")
    if shown and others:
        _key(drawing, list(curves), colours)
    drawing.suptitle(_title(table, len(shown), len(panels)))
    return drawing


def _positions(values: list[Value]) -> tuple[Floats, list[str]]:
    """Where the values lie along the axis, and its labels if they are not numbers."""
    if kind_of(values[0]) == "number":
        return _drawable(np.array(values, dtype=float)), []
    places = {value: place for place, value in enumerate(dict.fromkeys(values))}
    return np.array([places[v] for v in values], dtype=float), [plot_label(v, 20) for v in places]


def _drawable(values: Floats) -> Floats:
    return np.where(np.abs(values) < _LARGEST_DRAWN, values, np.nan)


def _curves(table: Table, others: list[Parameter], x: Floats) -> dict[str, list[int]]:
    """The points of each combination of the other parameters, from left to right."""
    curves: dict[str, list[int]] = {}
    for point in range(table.plan.size):
        values = table.plan.values(point)
        label = ", ".join(f"{other.name} = {values[other.name]}" for other in others)
        curves.setdefault(label, []).append(point)
    return {label: [p[i] for i in np.argsort(x[p])] for label, p in curves.items()}


def _panels(table: Table) -> dict[str, Floats]:
    """The results that change by more than rounding; if none does, those that have a value."""
    results = {
        name: _drawable(np.array([o.results.get(name, np.nan) for o in table.outcomes], float))
        for name in table.results
    }
    known = {name: y for name, y in results.items() if np.isfinite(y).any()}
    return {
        name: y
        for name, y in known.items()
        if not math.isclose(np.nanmin(y), np.nanmax(y), rel_tol=1e-12)
    } or known


def _colours(count: int) -> Floats:
    if count <= _MAX_LEGEND:
        return np.asarray(colormaps["tab10"](np.arange(count)))
    return np.asarray(colormaps["viridis"](np.linspace(0, 1, count)))


def _draw(axes: Axes, lines: list[Floats], colours: Floats) -> None:
    x, y = np.vstack(lines).T
    drawn = np.isfinite(x) & np.isfinite(y)
    if drawn.any():
        if _is_logarithmic(x[drawn]):
            axes.set_xscale("log")
        if y[drawn].min() > 0 and y[drawn].max() / 1000 > y[drawn].min():
            axes.set_yscale("log")
    axes.add_collection(LineCollection(lines, colors=colours, linewidths=1.2), autolim=False)
    size = 12 if len(x) <= _MAX_MARKERS else 1
    shades = np.repeat(colours, [len(line) for line in lines], axis=0)
    axes.scatter(x[drawn], y[drawn], size, shades[drawn], linewidths=0, rasterized=size == 1)
    axes.grid(alpha=0.25)


def _is_logarithmic(x: Floats) -> bool:
    """Whether the values span a factor of 30 or more, and crowd at the low end."""
    values = np.unique(x)
    return bool(0 < values[0] <= values[-1] / 30 and np.median(values) < values[-1] / 4)


def _key(drawing: Figure, labels: list[str], colours: Floats) -> None:
    if len(labels) <= _MAX_LEGEND:
        lines = [Line2D([], [], color=colour, marker="o", markersize=3) for colour in colours]
        texts = [plot_label(label, 70) for label in labels]
        columns = 2 if max(map(len, texts)) < 8 * drawing.get_figwidth() - 20 else 1
        drawing.legend(lines, texts, loc="outside lower center", ncols=columns, fontsize="small")
        return
    shades = ScalarMappable(Normalize(0, len(labels) - 1), "viridis")
    names = FuncFormatter(lambda at, _: plot_label(labels[int(at)]) if at < len(labels) else "")
    bar = drawing.colorbar(shades, ax=drawing.axes, ticks=MaxNLocator(integer=True), format=names)
    bar.ax.tick_params(labelsize="small")


def _title(table: Table, shown: int, panels: int) -> str:
    failed = sum(outcome.status == "failed" for outcome in table.outcomes)
    title = f"Sweep of {len(table.outcomes)} point{'s' * (len(table.outcomes) > 1)}"
    title += f"; {failed} failed" if failed else ""
    return title + (f"; the first {shown} of {panels} results" if shown < panels else "")
