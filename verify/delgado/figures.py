"""Pictures of the 1991 runs."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from equipot.pyport.delgado.deck import Deck
from equipot.pyport.delgado.result import Result
from equipot.verify.delgado.published import GAPS, printed_deck, printed_rows
from equipot.verify.programs import Engine


def run_figure(result: Result) -> Figure:
    """The meridian section: profile, rings and the field at each check point."""
    figure = Figure(figsize=(9, 5.5), layout="constrained")
    axes = figure.subplots()
    contour, rings = result.layout.contour_points, result.layout.ring_centres
    r, ring_r = np.hypot(*contour[:, :2].T), np.hypot(*rings[:, :2].T)
    axes.plot(r, contour[:, 2], ".-", color="black", label="profile (rows of contour points)")
    half = result.layout.ring_radius
    axes.hlines(
        rings[:, 2], ring_r - half, ring_r + half, "tab:orange", lw=3, label="rings, edge on"
    )

    strongest = float(np.linalg.norm(result.fields, axis=1).max()) or 1.0
    reach = min(0.9 * result.deck.gap, 0.5 * result.deck.thickness)
    x, _, z = result.check_points.T
    ex, _, ez = result.fields.T
    scale = strongest / reach
    axes.quiver(
        x, z, ex, ez, color="tab:blue", angles="xy", scale_units="xy", scale=scale, width=0.003
    )
    axes.update_datalim(np.column_stack([x + ex / scale, z + ez / scale]))
    label = f"field at check points (longest: {strongest:.4g} V/m, U in volts)"
    axes.plot([], [], color="tab:blue", marker="$→$", markersize=12, ls="", label=label)
    axes.axhline(0, color="tab:green", label="earthed plane")
    axes.set(xlabel="r (cm)", ylabel="z (cm)", aspect="equal", adjustable="datalim")
    axes.set_title(f"{result.program.capitalize()} electrode, gap {result.deck.gap:g} cm")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def thesis_figures(program: str, engine: Engine[Deck, Result]) -> Iterator[tuple[str, Figure]]:
    runs = [engine.run(printed_deck(program, gap)) for gap in GAPS]
    yield f"Field arrows on the {program} electrode at a gap of 10 cm", run_figure(runs[1])

    figure = Figure(figsize=(6, 3.7), layout="constrained")
    axes = figure.subplots()
    printed = printed_rows(program, "efficiency")[["gap_cm", "efficiency"]].astype(float)
    axes.plot(GAPS, [run.efficiency for run in runs], ".-", label="computed, by one rule")
    axes.plot(*printed.to_numpy().T, "ko", fillstyle="none", markersize=9, label="Cuadro 1")
    axes.set(xlabel="gap (cm)", ylabel="peak Ez over the uniform field", title=program.capitalize())
    axes.legend()
    yield f"Efficiency of the {program} electrode against gap", figure
