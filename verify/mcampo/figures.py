"""MCAMPO's screen, and the curves of the thesis's annexes."""

from collections.abc import Iterator

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from equipot.pyport.mcampo import LEVELS, Inputs, Result
from equipot.pyport.mcampo.inputs import CELL_HEIGHT, CELL_WIDTH, HEIGHT, NODES, WIDTH
from equipot.verify.programs import Engine


def field_map(result: Result, panel: str) -> Figure:
    """Equipotentials and flux lines in the vertical plane, with the result panel beside them."""
    inputs, scale = result.inputs, result.inputs.scale
    figure = Figure(figsize=(10.5, 6.2), layout="constrained")
    axes, side = figure.subplots(1, 2, width_ratios=(3, 1))

    # contour joins up the very points of `equipotentials`: it too interpolates along the edges.
    x, depth = (np.arange(NODES) * cell * scale for cell in (CELL_WIDTH, CELL_HEIGHT))
    curves = axes.contour(x, depth, result.map.potential.T, sorted(LEVELS), linewidths=0.9)
    lines = [line * scale for line in result.flux_lines]
    axes.add_collection(LineCollection(lines, colors="0.45", linewidths=0.5, label="flux lines"))
    for number, electrode in enumerate(filter(None, (inputs.electrode1, inputs.second)), 1):
        ends = np.array([electrode.x_start, electrode.x_end]) * scale
        colour = "crimson" if number == 1 else "black"
        axes.plot(ends, [electrode.y * scale] * 2, colour, lw=3, label=f"electrode {number}")

    axes.set(xlim=(0, WIDTH * scale), ylim=(HEIGHT * scale, 0), aspect="equal")
    axes.set(xlabel="x (unit of the input)", ylabel="depth", title="MCAMPO field map")
    figure.colorbar(curves, ax=axes, label="% of electrode 1's voltage", shrink=0.8, pad=0.02)
    side.axis("off")
    side.text(0, 0.9, panel, family="monospace", fontsize=9, va="top")
    side.legend(*axes.get_legend_handles_labels(), loc="center left", frameon=False)
    if inputs.second:
        caution = "This planar model overstates\nthe coupling several times."
        side.text(0, 0.3, caution, color="crimson", va="top")
    return figure


def annex_curves(engine: Engine[Inputs, Result]) -> Iterator[tuple[str, Figure]]:
    from equipot.verify.mcampo import published

    for name, table, column, x_label, y_label in (
        ("annex_f", published.annex_f(engine), "segments", "segments", "volts"),
        ("annex_g", published.annex_g(engine), "depth_m", "depth (m)", "volts"),
        ("annex_h", published.annex_h(engine), "gap_over_l", "gap / L", "% of electrode 1"),
    ):
        rows = published.load(name).join(table.cells[["printed", "computed"]])
        figure = Figure(figsize=(6.4, 4.2), layout="constrained")
        axes = figure.subplots()
        for series, curve in rows.groupby("series") if "series" in rows else [("", rows)]:
            x, prefix = curve[column].astype(float), f"series {series!s}, " if series else ""
            (line,) = axes.plot(x, curve["computed"], label=f"{prefix}computed")
            axes.plot(x, curve["printed"], "o", color=line.get_color(), label=f"{prefix}printed")
        axes.set(xlabel=x_label, ylabel=y_label, title=table.name)
        axes.set_xscale("log" if column == "segments" else "linear")
        axes.legend()
        yield f"{table.name} ({table.claim}). {table.note}", figure
