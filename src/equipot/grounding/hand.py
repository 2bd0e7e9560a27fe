"""Recognise the layouts for which IEEE Std 80 has hand formulas, however they were drawn."""

import math

import numpy as np
import shapely

from equipot.grounding.conductors import Conductors
from equipot.grounding.network import Shapes
from equipot.grounding.outline import enclosed_by, rings
from equipot.grounding.standard import HandGrid, dwight_rod, dwight_wire

# In metres: what a drawing may be out by, and still be level or upright.
_NEARLY = 0.01


def hand_formulas(
    body: Conductors, cells: Shapes, resistivity: float, current: float
) -> dict[str, float]:
    """Those formulas that apply to a body in uniform soil, by their JSON keys."""
    if grid := hand_grid(body, cells, resistivity):
        return _grid_formulas(grid, current)
    tips = np.vstack([body.starts, body.ends])
    length, radius = float(body.lengths.sum()), float(body.radii[0])
    width, height = float(np.hypot(*np.ptp(tips[:, :2], axis=0))), np.ptp(tips[:, 2])
    top = float(tips[:, 2].min())
    hull = shapely.MultiPoint(tips[:, :2]).convex_hull
    if np.ptp(body.radii) > 0 or hull.area > _NEARLY * length:
        return {}
    if width < _NEARLY and top < _NEARLY and math.isclose(height, length, rel_tol=1e-3):
        return {"dwight_resistance_ohm": dwight_rod(resistivity, length, radius)}
    if height < _NEARLY and math.isclose(width, length, rel_tol=1e-3) and radius < top < length / 4:
        return {"dwight_resistance_ohm": dwight_wire(resistivity, length, radius, top)}
    return {}


def _grid_formulas(grid: HandGrid, current: float) -> dict[str, float]:
    formulas = {"sverak_resistance_ohm": grid.sverak}
    oblong = max(grid.extents) / min(grid.extents)
    if oblong <= 8 and grid.depth <= math.sqrt(grid.area) / 6 and grid.schwarz > 0:
        formulas["schwarz_resistance_ohm"] = grid.schwarz
    # These two are fits, good for ordinary grids only.
    in_range = 0.25 <= grid.depth <= 2.5 and grid.diameter < 0.25 * grid.depth
    if grid.spacing and grid.spacing > 2.5 and in_range and grid.parallel_conductors <= 25.001:
        formulas["mesh_voltage_v"] = grid.mesh_voltage(grid.spacing, current)
        formulas["step_voltage_v"] = grid.step_voltage(grid.spacing, current)
    return formulas


def hand_grid(body: Conductors, cells: Shapes, resistivity: float) -> HandGrid | None:
    """The body as one level grid with upright rods, or None if it is something else."""
    spans, lengths = body.ends - body.starts, body.lengths
    upright = np.hypot(spans[:, 0], spans[:, 1]) < _NEARLY
    depths = np.r_[body.starts[~upright, 2], body.ends[~upright, 2]]
    enclosed = enclosed_by(cells)
    if not len(cells) or len(rings(enclosed)) != 1 or np.ptp(depths) > _NEARLY or depths.min() == 0:
        return None

    corners = rings(enclosed.simplify(_NEARLY))[0]
    sides = np.diff(corners, axis=0)
    # The longest side gives the axes, so that turning the site changes nothing.
    axis = sides[np.argmax(np.hypot(*sides.T))]
    axes = np.array([axis, [-axis[1], axis[0]]]) / np.hypot(*axis)
    square = (np.abs(sides @ axes.T).min(axis=1) < _NEARLY).all() and len(sides) <= 6
    extents = np.ptp(corners @ axes.T, axis=0)
    largest_span = max(np.hypot(*(corners - corner).T).max() for corner in corners)
    areas = shapely.area(cells)

    rods = shapely.points(body.starts[upright, :2])
    count = len(np.unique(body.starts[upright, :2].round(2), axis=0))
    return HandGrid(
        resistivity=resistivity,
        area=enclosed.area,
        perimeter=enclosed.length,
        extents=(float(extents[0]), float(extents[1])),
        largest_span=None if square else float(largest_span),
        depth=float(depths.mean()),
        spacing=float(shapely.length(cells).mean() / 4)
        if areas.max() < 1.1 * areas.min()
        else None,
        diameter=2 * float(np.average(body.radii[~upright], weights=lengths[~upright])),
        conductor_length=float(lengths[~upright].sum()),
        rod_count=count,
        rod_length=float(lengths[upright].sum()) / max(count, 1),
        rod_radius=float(body.radii[upright].sum()) / max(int(upright.sum()), 1),
        perimeter_rods=bool(shapely.dwithin(enclosed.boundary, rods, 0.5).sum() >= 4),
    )
