"""The error estimates against real cylinders and against the finest meshes.

Run as a script with a count of layouts, it prints the figures of docs/grounding-method.md.
"""

import sys
from itertools import pairwise

import numpy as np
import pytest
from numpy.polynomial.legendre import leggauss
from scipy.special import ellipkm1

from equipot.cases import solve_case
from equipot.grounding import elements, refinement
from equipot.grounding.network import distances_to

# The estimate was developed without seeing the layouts from this seed on.
UNSEEN = 3000


def cylinder_resistance(length, radius, solid):
    """A rod from the surface of 100 Ω·m soil, by rings of current on its true surface."""
    outline = np.column_stack([np.full(201, radius), length * (1 - np.linspace(1, 0, 201) ** 4)])
    if solid:
        cap = radius * (1 - np.linspace(0, 1, 41)[1:] ** 3)
        outline = np.vstack([outline, np.column_stack([cap, np.full(40, length)])])
    spans = np.diff(outline, axis=0)
    r, z = (outline[:-1] + spans / 2).T[:, :, None]
    nodes, weights = leggauss(24)
    matrix = 0
    for u, weight in zip((nodes + 1) / 2, weights, strict=True):
        for side, mirror in [(1, 1), (1, -1), (-1, 1), (-1, -1)]:
            ring_r, ring_z = (outline[:-1] + (1 + side * u**4) / 2 * spans).T
            near, far = ((r + sign * ring_r) ** 2 + (z - mirror * ring_z) ** 2 for sign in (-1, 1))
            matrix += weight * u**3 * ellipkm1(np.maximum(near / far, 1e-40)) / np.sqrt(far)
    return 100 / (2 * np.pi**2) / np.linalg.solve(matrix, np.ones(len(spans))).sum()


@pytest.mark.parametrize(("length", "radius"), [(3, 0.008), (1.05, 0.007), (0.762, 0.0255)])
def test_the_estimate_covers_a_real_rod(site, length, radius):
    exact = [cylinder_resistance(length, radius, solid) for solid in (False, True)]
    for basis in ("constant", "linear", "parabolic"):
        for tolerance in (1e-2, 1e-3, 1e-9):
            rod = site.rod(length=length, radius=radius)
            solution = site.solve(rod=[rod], tolerance=tolerance, basis=basis)
            assert exact == pytest.approx([solution.resistance_ohm] * 2, solution.error_estimate)
            assert (solution.failure is None) == (solution.error_estimate <= tolerance)


def test_refinement_stops_at_the_thin_wire_limit(site):
    solution = site.solve(rod=[site.rod()], tolerance=1e-12)
    assert solution._stage.leakage.elements.lengths.min() == pytest.approx(8 * 0.008)
    assert 1e-4 < solution.error_estimate < 3e-4
    assert "thin-wire" in solution.failure


def test_refinement_stops_at_the_limit_on_unknowns(site, monkeypatch):
    monkeypatch.setattr(refinement, "MAX_UNKNOWNS", 100)
    solution = site.solve(grid=[site.grid()], tolerance=1e-5)
    assert 36 < solution.unknowns <= 100 < elements.MAX_UNKNOWNS
    assert "100 unknowns" in solution.failure


def random_case(seed):
    """Rods, a star, a grid or a crooked line; often with a neighbour, and mostly in two layers."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return low * (high / low) ** rng.random()

    kind, neighbour = rng.integers(5), rng.integers(4)
    depth, radius, size = between(0.3, 2), between(0.003, 0.012), between(5, 150)
    lines, rods, grids = [], [], []
    if kind == 0:
        at = rng.uniform(0, size / 5, (rng.integers(1, 5), 2))
        top = depth * rng.integers(2)
        rods = [{"at": at, "length": between(1.5, 20), "radius": radius, "depth": top}]
    elif kind == 1:
        angles = rng.uniform(0, 2 * np.pi, rng.integers(1, 5))
        lines = [([0, 0, depth], [size * np.cos(t), size * np.sin(t), depth]) for t in angles]
    elif kind == 2:
        corners = rng.random((5, 3)) * [size, size, 4] + [0, 0, 0.3]
        lines = pairwise(corners)
    else:
        sides, counts = [size, size * between(0.4, 1)], rng.integers(2, 5, 2)
        grids = [{"size": sides, "lines": counts, "depth": depth, "radius": radius}]
        if kind == 4:
            grids[0]["rods"] = {"count": 4, "length": between(1.5, 15), "radius": 0.008}
    wires = [{"from": start, "to": end, "radius": radius} for start, end in lines]
    if neighbour == 0:
        start, end = ([x, -between(0.5, 9), between(0.3, 3)] for x in (-size, 2 * size))
        wires.append({"from": start, "to": end, "radius": between(0.01, 0.1), "body": "pipe"})
    elif neighbour < 3:
        post = {"at": [0.37 * size, -between(0.1, 9)], "length": between(1, 9), "radius": 0.01}
        rods.append(post | {"body": "post" if neighbour == 1 else "main"})
    soil = {"resistivity": [100, between(0.1, 1e5)], "thickness": between(0.1, 20)}
    soil = soil if rng.random() < 0.75 else {"resistivity": 100}
    return {
        "kind": "grounding",
        "current": 1,
        "soil": soil,
        "wire": wires,
        "rod": rods,
        "grid": grids,
    }


def errors_over_estimates(seed):
    """For three tolerances: of the bodies' potentials, the matrix and the surface potentials."""
    case, rng = random_case(seed), np.random.default_rng(seed)
    finest = solve_case(case | {"tolerance": 1e-7})
    metal, exact = finest.conductors, finest.resistance_matrix_ohm
    shares = np.r_[0, 1, 1 / 3, 1 / 2, rng.random(20)][:, None, None]
    points = (metal.starts + shares * (metal.ends - metal.starts)).reshape(-1, 3) * [1, 1, 0]
    points = np.vstack([points, points + rng.normal(size=points.shape) * [0.5, 0.5, 0]])
    points = points[distances_to(points[:, None], metal.starts, metal.ends).min(axis=1) >= 0.3]
    scale = np.sqrt(np.outer(exact.diagonal(), exact.diagonal()))
    for tolerance in (1e-2, 1e-3, 2e-4):
        ours = solve_case(case | {"tolerance": tolerance})
        apart = np.abs(ours.resistance_matrix_ohm - exact)
        yield (
            (apart[0] / exact[0]).max() / ours.error_estimate,
            (apart / scale).max() / ours.matrix_error_estimate,
            np.abs(ours.potential(points) - finest.potential(points)).max() / ours.surface_error_v,
        )


@pytest.mark.parametrize("seed", range(2000, 2016))
def test_the_estimates_cover_the_errors_of_random_layouts(seed):
    assert np.max(list(errors_over_estimates(seed))) < 1


if __name__ == "__main__":
    seeds = range(UNSEEN, UNSEEN + int(sys.argv[1]))
    ratios = np.array([row for seed in seeds for row in errors_over_estimates(seed)])
    for seed in np.unique(UNSEEN + np.flatnonzero(ratios.max(axis=1) > 1) // 3):
        print(f"layout {seed}, with the warnings {solve_case(random_case(seed)).warnings}")
    for name, column in zip(("bodies", "matrix", "surface"), ratios.T, strict=True):
        median, largest, above = np.median(column), column.max(), (column > 1).sum()
        print(
            f"{name}: median {median:.2f}, largest {largest:.2f}, {above} of {len(column)} over 1"
        )
