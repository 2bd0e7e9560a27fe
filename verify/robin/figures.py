"""The surface, coloured by its charge density."""

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import CenteredNorm, Normalize
from matplotlib.figure import Figure

from equipot.pyport.robin import Result
from equipot.pyport.robin.inputs import SPHERE

_MOST_FACETS = 120  # a side; more are slow to draw and too small to see


def coloured_surface(result: Result) -> Figure:
    inputs = result.inputs
    sphere = inputs.geometria == SPHERE
    rows, columns = _drawn(inputs.Nu, closed=True), _drawn(inputs.Nv, closed=not sphere)
    points = result.surface.positions[np.ix_(rows, columns)]
    corners = result.sigma[np.ix_(rows, columns)]
    facets = (corners[:-1, :-1] + corners[1:, :-1] + corners[:-1, 1:] + corners[1:, 1:]) / 4

    low, high = result.sigma.min(), result.sigma.max()
    if low < 0 < high:
        colours = ScalarMappable(CenteredNorm(halfrange=max(-low, high)), "coolwarm")
    else:
        # Rounding noise in a uniform density must not fill the whole scale.
        margin = max(0.0, 1e-6 * max(-low, high) - (high - low)) if low or high else 1.0
        colours = ScalarMappable(Normalize(low - margin, high + margin), "viridis")

    figure = Figure(figsize=(7.5, 5.8), layout="constrained")
    axes = figure.add_subplot(projection="3d")
    axes.plot_surface(
        *np.moveaxis(points, -1, 0),
        facecolors=colours.to_rgba(facets),
        rstride=1,
        cstride=1,
        shade=False,
        rasterized=True,
    )
    reach = np.abs(points).max(axis=(0, 1))
    reach = np.maximum(reach, reach.max() / 3)
    axes.set_box_aspect(tuple(reach), zoom=0.9)
    axes.set(xlim=(-reach[0], reach[0]), ylim=(-reach[1], reach[1]), zlim=(-reach[2], reach[2]))
    axes.locator_params(nbins=4)
    axes.set(xlabel="x (m)", ylabel="y (m)", zlabel="z (m)", title=_title(result))
    figure.colorbar(colours, ax=axes, label="charge density (C/m²)", shrink=0.7)
    return figure


def _drawn(count: int, *, closed: bool) -> list[int]:
    """Which nodes of a direction are drawn; a closed one ends on its first node again."""
    last = count if closed else count - 1
    return [round(node) % count for node in np.linspace(0, last, min(last, _MOST_FACETS) + 1)]


def _title(result: Result) -> str:
    inputs = result.inputs
    shape = "Sphere" if inputs.geometria == SPHERE else "Torus"
    mode = "corrected" if inputs.corrected else "as printed, with its defects"
    passes = f"{result.passes} pass{'' if result.passes == 1 else 'es'}"
    ending = "" if result.settled else ", not settled"
    return f"{shape}, {inputs.Nu} x {inputs.Nv} nodes, {passes}{ending} ({mode})"
