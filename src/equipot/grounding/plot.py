"""The plan of a site, with its maps of touch and step voltage."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from equipot.arrays import Booleans, Floats
from equipot.files.pages import number, plot_label
from equipot.grounding.solution import Solution

_MAIN = "#1c2128"
_FLOATING = ("#8a3ffc", "#b35900", "#007a4d", "#c2008a", "#6b5b00")
_UNSAFE = "#d1242f"
_NAMED_AT_MOST = 12


def figure(solution: Solution) -> Figure:
    """Two maps in plan. Ground outside the searched area is pale, and unsafe ground is red."""
    maps = solution.maps
    shape = np.ptp(maps.y_m) / np.ptp(maps.x_m)
    stacked = shape < 0.45
    size = (10, 3 + 16 * max(shape, 0.1)) if stacked else (12, 1.7 + 4.4 * min(shape, 1.6))
    drawing = Figure(figsize=size, layout="constrained")
    touch, step = drawing.subplots(*((2, 1) if stacked else (1, 2)))
    panels = {
        "touch": (touch, maps.touch_v, maps.in_touch_area),
        "step": (step, maps.step_v, maps.in_step_area),
    }
    for quantity, (axes, values, searched) in panels.items():
        checks = [check for check in solution.checks if check.quantity == quantity]
        limit = checks[0].limit_v
        _draw_map(axes, solution, values, searched, checks[0].voltage_v, limit)
        _draw_plan(axes, solution)
        for check in checks:
            axes.add_line(_star(check.at_m))
        title = f"{quantity.capitalize()} voltage: worst {number(checks[0].voltage_v)} V"
        axes.set_title(title + (f", limit {number(limit)} V" if limit else ""), fontsize=11)
    _draw_probes(touch, solution)
    keys = _legend(solution)
    drawing.legend(handles=keys, loc="outside lower center", ncols=min(len(keys), 6), frameon=False)
    if solution.case.title:
        drawing.suptitle(plot_label(solution.case.title, 100))
    return drawing


def _draw_map(
    axes: Axes,
    solution: Solution,
    values: Floats,
    searched: Booleans,
    worst: float,
    limit: float | None,
) -> None:
    x, y = solution.maps.x_m, solution.maps.y_m
    top = max(worst, 1e-6 * solution.gpr_v)
    levels = MaxNLocator(12).tick_values(0, top)
    filled = axes.contourf(x, y, values, levels=levels, cmap="GnBu", extend="max")
    axes.figure.colorbar(filled, ax=axes, label="V", shrink=0.85)
    if limit and values.max() > limit:
        unsafe = axes.contourf(
            x, y, values, levels=[limit, 2 * values.max()], colors=[(_UNSAFE, 0.6)], hatches=["///"]
        )
        unsafe.set_linewidth(0)
    if not searched.all():
        axes.contourf(x, y, searched.astype(float), levels=[-1, 0.5], colors=[("white", 0.75)])
    axes.set(xlim=x[[0, -1]], ylim=y[[0, -1]], aspect="equal", xlabel="x (m)", ylabel="y (m)")
    # Survey coordinates are read in full, so they need room.
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.xaxis.set_major_locator(MaxNLocator(4 if np.abs(x).max() > 1e4 else 7))


def _draw_plan(axes: Axes, solution: Solution) -> None:
    for ring in solution.outline_m:
        axes.plot(*ring.T, color="#57606a", linestyle="--", linewidth=0.9)
    metal = solution.conductors
    colours = np.array([_colour(body) for body in metal.bodies])
    segments = np.stack([metal.starts[:, :2], metal.ends[:, :2]], axis=1)
    axes.add_collection(LineCollection(list(segments), colors=colours, linewidths=0.9), False)
    steep = np.abs(metal.ends - metal.starts)[:, 2] > 0.7 * metal.lengths
    axes.scatter(
        metal.starts[steep, 0], metal.starts[steep, 1], s=12, c=list(colours[steep]), zorder=3
    )


def _draw_probes(axes: Axes, solution: Solution) -> None:
    for k, probe in enumerate(solution.probes, 1):
        x, y = probe.at_m[:2]
        axes.plot(x, y, "+", color="black", scalex=False, scaley=False)
        if len(solution.probes) <= _NAMED_AT_MOST:
            label = plot_label(probe.name or k, 24)
            axes.annotate(label, (x, y), (4, 4), textcoords="offset points", fontsize=8)


def _legend(solution: Solution) -> list[Artist]:
    keys: list[Artist] = [
        Line2D([], [], color=_colour(k), marker=".", label=plot_label(body.name, 24))
        for k, body in enumerate(solution.bodies[: 1 + len(_FLOATING)])
    ]
    keys.append(_star(np.zeros(2)))
    keys.append(Patch(facecolor="#e6edf4", edgecolor="#8c959f", label="pale: not searched"))
    if solution.limits:
        keys.append(Patch(facecolor=(_UNSAFE, 0.6), hatch="///", label="over the limit"))
    return keys


def _star(at: Floats) -> Line2D:
    star = Line2D(at[:1], at[1:], linestyle="", marker="*", markersize=14, label="worst point")
    star.set(color="#ffd000", markeredgecolor="black", zorder=5)
    return star


def _colour(body: int) -> str:
    return _FLOATING[(body - 1) % len(_FLOATING)] if body else _MAIN
