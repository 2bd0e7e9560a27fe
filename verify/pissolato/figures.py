"""Pictures of a run, and of the thesis's tables."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from equipot.arrays import Floats
from equipot.pyport.pissolato import Arrangement, Result, field_at
from equipot.pyport.pissolato.arrangement import Inputs
from equipot.pyport.pissolato.cautions import is_imitation
from equipot.verify.pissolato.printed import Printed, arrangement_of
from equipot.verify.programs import Engine

_GRID = 150
# A parameter's column in the printed tables, and its label.
_PARAMETERS = {
    "gap": ("gap_for_eta_cm", "gap (cm)"),
    "eps_ratio": ("eps_ratio", "permittivity ratio"),
}


def run_figure(result: Result) -> Figure:
    """The equipotentials in a meridian plane, and the field along the axis below the tip."""
    figure = Figure(figsize=(11, 5.5), layout="constrained")
    section, axis = figure.subplots(1, 2)
    _draw_section(section, result)
    _draw_axis(axis, result)
    caution = "\nImitation of the printed tables: not physical" if is_imitation(result.deck) else ""
    figure.suptitle(
        f"Permittivity ratio {result.deck.eps_ratio:g}, U = {result.deck.potential:g}: tip field "
        f"{result.tip_field:.4g} per cm, utilisation {result.eta_percent:.4g}%{caution}"
    )
    return figure


def thesis_figures(engine: Engine[Inputs, Result]) -> Iterator[tuple[str, Figure]]:
    """The scan has no figures, so these are drawn from the tables."""
    rows = Printed("table_2").rows.query("eps_ratio != 'inf'")
    figure = run_figure(engine.run(arrangement_of(rows.iloc[0].to_dict())))
    heights, fields = rows[["z_cm", "field_per_cm"]].astype(float).to_numpy().T
    figure.axes[1].plot(heights, fields, "k.", label="printed")
    figure.axes[1].legend()
    yield "Table II: equipotentials, and the field along the axis", figure

    warning = "The printed cylinder values are not physical"
    rows = Printed("table_3").rows
    against_gap = _utilisation(engine, rows, "gap", np.linspace(0.1, 10**0.5, 14) ** 2)
    yield f"Table III: utilisation against gap. {warning}", against_gap
    # The rows printed as gap 0 were run at several gaps, so they lie on no one curve.
    apart = rows[rows["d_prime"].astype(float) > 0]
    against_ratio = _utilisation(engine, apart, "eps_ratio", np.geomspace(1, 20, 14))
    yield f"Table III: utilisation against permittivity. {warning}", against_ratio


def _utilisation(
    engine: Engine[Inputs, Result], rows: pd.DataFrame, varied: str, values: Floats
) -> Figure:
    """A panel for each shape, with a curve for each value of the parameter that is not varied."""
    (held,) = set(_PARAMETERS) - {varied}
    (column, label), (held_column, held_label) = _PARAMETERS[varied], _PARAMETERS[held]
    figure = Figure(figsize=(11, 4.5), layout="constrained")
    shapes = rows.groupby("shape", sort=False)
    for axes, (shape, cases) in zip(figure.subplots(1, 2, sharey=True), shapes, strict=True):
        for colour, (value, curve) in enumerate(cases.groupby(held_column, sort=False)):
            printed = curve[[column, "eta_percent"]].astype(float).to_numpy().T
            axes.plot(*printed, f"C{colour}o", label=f"printed, {held_label} {value}")
            base = arrangement_of(curve.iloc[0].to_dict(), "gap_for_eta_cm")
            sound = {"--": replace(base, placement="sound")} if shape == "cylinder" else {}
            for style, inputs in ({"-": base} | sound).items():
                changes: list[dict[str, Any]] = [{varied: each} for each in values]
                etas = [engine.run(replace(inputs, **change)).eta_percent for change in changes]
                axes.plot(values, etas, f"C{colour}{style}", lw=1)
        lines = "imitation (solid), sound placement (dashed)" if shape == "cylinder" else "computed"
        axes.set(title=f"{str(shape).capitalize()}: {lines}", xlabel=label)
    figure.axes[0].set_ylabel("utilisation factor (%)")
    figure.axes[0].legend()
    return figure


def _draw_section(axes: Axes, result: Result) -> None:
    electrode, solid = _outlines(result)
    sphere = result.contour[: result.deck.sphere_points]
    top = sphere[:, 1].max() + 0.5 * sphere[:, 0].max()
    half_width = max(1.3 * solid[:, 0].max(), 1.3 * electrode[:, 0].max(), 0.55 * top)
    # Cell centres keep the grid off the axis, where charges lie.
    r, z = (np.arange(_GRID) + 0.5) * half_width / _GRID, np.linspace(0, top, _GRID)
    grid = np.stack(np.meshgrid(r, z), axis=-1).reshape(-1, 2)
    percent = 100 * field_at(result, grid)[:, 0].reshape(_GRID, _GRID) / result.deck.potential
    both_sides = np.ma.masked_invalid(np.hstack([percent[:, ::-1], percent]))
    lines = axes.contour(
        np.append(-r[::-1], r), z, both_sides, range(10, 100, 10), linewidths=1, colors="navy"
    )
    axes.clabel(lines, fmt="%d%%", fontsize=7)
    for outline, face, layer in ((solid, "wheat", 0), (electrode, "silver", 3)):
        heights = np.minimum(outline[:, 1], 2 * top)
        closed = np.append(-outline[::-1, 0], outline[:, 0]), np.append(heights[::-1], heights)
        axes.fill(*closed, facecolor=face, edgecolor="black", lw=0.8, zorder=layer)
    axes.set(xlim=(-half_width, half_width), ylim=(0, top), aspect="equal")
    axes.set(title="Equipotentials, in percent of U", xlabel="r (cm)", ylabel="z (cm)")


def _outlines(result: Result) -> tuple[Floats, Floats]:
    """The true outlines of a short input; for a full deck, its contour points joined."""
    electrode, solid = result.outlines()
    given = result.inputs
    if not isinstance(given, Arrangement):
        return electrode, solid
    shank_radius, radius = electrode[-1, 0], given.sphere_radius
    angles = np.linspace(0, np.pi - np.arcsin(shank_radius / radius), 100)
    sphere = radius * np.column_stack([np.sin(angles), 1 - np.cos(angles)])
    electrode = np.vstack([sphere + np.array([0, given.tip_height]), electrode[-1]])
    if given.shape == "cylinder":
        return electrode, np.array([[0, 1], [1, 1], [1, 0]]) * [
            given.dielectric_radius,
            given.height,
        ]
    angles = np.linspace(0, np.pi / 2, 50)
    return electrode, given.height * np.column_stack([np.sin(angles), np.cos(angles)])


def _draw_axis(axes: Axes, result: Result) -> None:
    tip = result.tip[1]
    first = result.outlines()[1][0]
    surface = min(first[1], tip) if first[0] == 0 else 0.0
    for medium, low, high in (("solid", 0.0, surface), ("air", surface, tip)):
        # At contact the air has no length, and is drawn as the one value at the tip.
        heights = np.linspace(low, high, 200)
        field = field_at(result, np.column_stack([np.zeros_like(heights), heights]), medium)
        if high > 0:
            axes.plot(heights, np.abs(field[:, 2]), ".-", markevery=[-1], label=f"in the {medium}")
    axes.set(title="Field along the axis", xlabel="z (cm)", ylabel="|Ez| (unit of U per cm)")
    axes.set_ylim(bottom=0)
    axes.legend()
