"""Converged values for the historical geometries, from independent boundary-element programs."""

import math
from functools import cache

import numpy as np
import pytest

from equipot.verify.tables import load_scanned

from .bodies import arc, dome, solve

PROFILES = ("rogowski", "bruce", "semicircular")


@cache
def plate(shape, gap):
    """The greatest |Ez| and |E| on the 1991 plate, over the mean field in the gap."""
    body = {"shape": shape, "radius": 105, "thickness": 32, "gap": gap, "potential": 1}
    solution = solve(body | {"name": "plate"}, unit="cm", ground_plane=True, tolerance=1e-5)
    axial = np.abs(solution.surface("plate", 4000).field[:, 1]).max()
    return axial * gap / 100, solution.conductors[0].max_field * gap / 100


@pytest.mark.parametrize(
    ("shape", "gap", "converged", "historical", "percent"),
    [
        ("semicircular", 5, 1.08, 1.061, -1),
        ("rogowski", 5, 1.00, 0.981, -2),
        ("bruce", 5, 1.01, 1.019, 1),
        ("semicircular", 30, 1.45, 1.994, 38),
        ("rogowski", 30, 1.19, 1.849, 56),
        ("bruce", 30, 1.30, 1.859, 43),
    ],
)
def test_the_whole_plates_of_1991(shape, gap, converged, historical, percent):
    axial, _ = plate(shape, gap)
    assert round(axial, 2) == converged
    assert round(100 * (historical / axial - 1)) == percent


@pytest.mark.parametrize("gap", [5, 10, 15, 20, 25, 30])
def test_the_ranking_of_the_plates_holds(gap):
    assert (np.diff([plate(shape, gap) for shape in PROFILES], axis=0) > 0).all()


@cache
def tip_field(shape, permittivity, radius, solid_radius, height, gap):
    """In 1/cm. A shank a kilometre long stands for the endless one."""
    tip, shank, top = height + gap, radius / 5, 1e5
    outline = [
        [0, tip],
        arc([shank, tip + radius + math.sqrt(radius**2 - shank**2)], [radius, tip + radius]),
        [shank, top],
        arc([0, top + shank], [0.6 * shank, top + 0.8 * shank]),
    ]
    cylinder = {"outline": [[0, height], [solid_radius, height], [solid_radius, 0]]}
    solution = solve(
        {"outline": outline, "potential": 1},
        (cylinder if shape == "cylinder" else dome(height)) | {"permittivity": permittivity},
        probes=[[0, tip]],
        unit="cm",
        ground_plane=True,
        tolerance=2e-5,
    )
    assert solution.failure is None
    return -solution.probes[0].field[1] / 100


VERDICTS = load_scanned("pissolato", "verdicts")


def test_every_cell_is_there():
    assert len(VERDICTS) == 160


@pytest.mark.parametrize(
    "cell", list(VERDICTS.itertuples()), ids=lambda c: f"{c.table}-{c.Index + 1}"
)
def test_pissolato_converged_cells(cell):
    """The rows at zero gap are solved in true contact."""
    numbers = cell.eps_ratio, cell.r_e_cm, cell.r_d_cm, cell.height_cm, cell.gap_cm
    found = tip_field(cell.shape, *map(float, numbers))
    assert found == pytest.approx(float(cell.field_converged), rel=2e-4)
