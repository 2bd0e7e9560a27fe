"""A solution as a picture: field strength and equipotentials, and the field along the surfaces."""

import math

import numpy as np
from matplotlib import colormaps, ticker
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, PowerNorm
from matplotlib.figure import Figure

from equipot.arrays import Floats
from equipot.electrodes.curves import Points
from equipot.electrodes.outlines import Outline
from equipot.electrodes.solution import Solution
from equipot.files.pages import number, plot_label
from equipot.files.units import METRES

_GRID_POINTS = 14_000
# Without the darkest reds, on which equipotentials would not show.
_COLOURS = ListedColormap(colormaps["YlOrRd"](np.linspace(0, 0.75, 192)))
_Window = tuple[float, float, float]  # the greatest r, and the least and greatest z


def figure(solution: Solution) -> Figure:
    drawing = Figure(figsize=(10, 8.5), layout="constrained")
    section, profile = drawing.subplots(2, height_ratios=(5, 2))
    window = _window(solution)
    _draw_field(drawing, section, solution, window)
    _draw_bodies(section, solution)
    _mark_peaks(section, solution)
    unit, (width, bottom, top) = solution.case.unit, window
    section.set(xlim=(-width, width), ylim=(bottom, top), aspect="equal", anchor="C")
    section.set(xlabel=f"r ({unit})", ylabel=f"z ({unit})")
    section.set_title("Field strength, with equipotentials")
    _draw_profiles(profile, solution, window)
    return drawing


def _outlines(solution: Solution) -> list[Outline]:
    return solution._field.geometry.layout.outlines


def _polygon(outline: Outline) -> Points:
    return np.concatenate([curve.at(np.linspace(0, 1, 33)) for curve in outline.curves])


def _window(solution: Solution) -> _Window:
    """All the bodies, less the far end of a long stem."""
    polygons = [_polygon(outline) for outline in _outlines(solution)]
    points = np.concatenate(polygons)
    plane = solution.case.ground_plane
    low, high = 0.0 if plane else points.imag.min(), points.imag.max()
    # Whatever rises far above every body's lowest point, and far above the widest, is a stem.
    reach = 2 * (max(p.imag.min() for p in polygons) - low) + 4 * points.real.max()
    high = low + reach if high - low > 2 * reach else high
    margin = 0.25 * max(high - low, points.real.max())
    bottom, top = low if plane else low - margin, high + margin
    return max(points.real.max() + margin, 0.5 * (top - bottom)), bottom, top


def _draw_field(drawing: Figure, axes: Axes, solution: Solution, window: _Window) -> None:
    (width, bottom, top), metres = window, METRES[solution.case.unit]
    step = math.sqrt(width * (top - bottom) / _GRID_POINTS)
    r = np.linspace(0, width, max(round(width / step), 40))
    z = np.linspace(bottom, top, max(round((top - bottom) / step), 40))
    grid = r + 1j * z[:, None]
    potentials, fields = solution._field.at(grid.ravel())
    strength = np.nan_to_num(np.abs(fields).reshape(grid.shape) / metres, posinf=0)
    both = np.concatenate((-r[:0:-1], r))
    strength, potentials = (
        np.hstack((half[:, :0:-1], half)) for half in (strength, potentials.reshape(grid.shape))
    )
    peaks = [c.max_field for c in solution.conductors if math.isfinite(c.max_field)]
    greatest = max([float(np.percentile(strength, 99.9)), *peaks]) or 1.0
    picture = axes.imshow(
        strength,
        extent=(-width, width, bottom, top),
        origin="lower",
        interpolation="bilinear",
        cmap=_COLOURS,
        norm=PowerNorm(0.6, 0, greatest),
    )
    drawing.colorbar(picture, ax=axes, label="|E| (V/m)", shrink=0.8)
    low, high = potentials.min(), potentials.max()
    if high - low > 1e-9 * max(abs(low), abs(high)):
        levels = np.asarray(ticker.MaxNLocator(12).tick_values(low, high))
        # A level that equals a conductor's potential would trace rounding errors.
        for held in (low, high, *(conductor.potential for conductor in solution.conductors)):
            levels = levels[np.abs(levels - held) > 1e-3 * (high - low)]
        lines = axes.contour(both, z, potentials, levels, colors="#27406b", linewidths=0.7)
        axes.clabel(lines, levels[::2], fmt=ticker.EngFormatter("V").format_eng, fontsize=7)


def _draw_bodies(axes: Axes, solution: Solution) -> None:
    layout = solution._field.geometry.layout
    for body, outline in enumerate(layout.outlines[: len(layout.solid)]):
        if layout.solid[body]:
            polygon = _polygon(outline)
            for sign in (-1, 1):
                axes.fill(sign * polygon.real, polygon.imag, color="#b8bec6", lw=0.5, zorder=3)
    for edge in layout.edges:
        points = edge.curve.at(np.linspace(0, 1, 33))
        colour = "#1c2128" if edge.conductor >= 0 else "#0b7a5b"
        for sign in (-1, 1):
            axes.plot(sign * points.real, points.imag, color=colour, lw=1.3, zorder=4)
    if solution.case.ground_plane:
        axes.spines["bottom"].set_linewidth(3)


def _mark_peaks(axes: Axes, solution: Solution) -> None:
    metres = METRES[solution.case.unit]
    stressed = sorted((c for c in solution.conductors if c.max_field), key=lambda c: -c.max_field)
    for conductor in stressed[:6]:
        r, z = conductor.max_field_at / metres
        size = (
            "infinite" if math.isinf(conductor.max_field) else f"{number(conductor.max_field)} V/m"
        )
        label = f"{plot_label(conductor.name, 30)}: peak {size}"
        colour = f"C{solution.conductors.index(conductor)}"
        axes.plot(r, z, "*", ms=13, color=colour, mec="white", zorder=6, label=label)
    if len(points := _corners(solution) / metres):
        axes.plot(*points.T, "x", color="black", zorder=5, label="sharp: infinite field")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper left", fontsize=8).set_zorder(7)


def _draw_profiles(axes: Axes, solution: Solution, window: _Window) -> None:
    metres, ceiling = METRES[solution.case.unit], 0.0
    corners = _corners(solution)
    for body, name in enumerate(solution.case.names[:10]):
        surface = solution.surface(name)
        shown = (surface.points[:, 1] <= window[2] * metres) & np.isfinite(surface.strength)
        if not shown.any():
            continue
        style = "-" if body < len(solution.conductors) else "--"
        strength = np.where(shown, surface.strength, np.nan)
        axes.plot(
            surface.distance / metres, strength, style, c=f"C{body}", label=plot_label(name, 30)
        )
        # The scale follows the field away from the corners, where it has no bound.
        apart = np.linalg.norm(surface.points[:, None] - corners, axis=2).min(
            axis=1, initial=np.inf
        )
        clear = shown & (apart > 0.003 * surface.distance[shown].max())
        ceiling = max(ceiling, surface.strength[clear].max(initial=0))
    axes.set(ylim=(0, 1.08 * ceiling or 1), ylabel="|E| just outside (V/m)")
    axes.set_xlabel(f"distance along the surface, anticlockwise for r > 0 ({solution.case.unit})")
    axes.grid(alpha=0.3)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=8)


def _corners(solution: Solution) -> Floats:
    bodies = solution.conductors + solution.dielectrics
    return np.concatenate([body.singular_corners for body in bodies])
