"""The grounding solver beside `groundfield` and `earthing`, of the group `earthing-peers`.

The variable EQUIPOT_PEER_PYTHON names the Python that has them.
"""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import grounding_peers as site
from benchmarks.harness import Comparison, Growth, Job, median_seconds, peak_megabytes
from equipot.arrays import Floats
from equipot.grounding import Case, Grid, PerimeterRods, Soil, Solution, solve

UNIFORM = Soil(resistivity=(site.RESISTIVITY,))
LAYERED = Soil(resistivity=(300, 100), thickness=(4,))


class _Peer(NamedTuple):
    seconds: float
    megabytes: float
    value: float
    name: str


def large_grid(width: int, height: int, soil: Soil = UNIFORM, tolerance: float = 1e-3) -> Solution:
    """Meshes of 10 m, with a rod at every node of the perimeter."""
    count = (width + height) // 5
    rods = PerimeterRods(count=count, length=site.ROD_LENGTH, radius=site.ROD_RADIUS)
    grid = Grid(size=(width, height), spacing=10, depth=site.DEPTH, radius=site.RADIUS, rods=rods)
    return solve(Case(current=1, soil=soil, grid=(grid,), tolerance=tolerance))


@cache
def small_grid(tolerance: float) -> Solution:
    grid = Grid(size=(70, 70), spacing=14, depth=site.DEPTH, radius=site.RADIUS)
    return solve(Case(current=1, soil=UNIFORM, grid=(grid,), tolerance=tolerance))


def surface_map(copies: int = 1, tolerance: float = 1e-3) -> Floats:
    """As for the peers, the grid is solved beforehand and only the map is timed."""
    return small_grid(tolerance).potential(np.tile(site.map_points(), (copies, 1)))


def _full_study(soil: Soil) -> object:
    solution = large_grid(200, 150, soil)
    return solution.checks, solution.maps


def _peers(*jobs: str) -> list[_Peer]:
    python, found = os.environ.get("EQUIPOT_PEER_PYTHON", sys.executable), []
    for job in jobs:
        command = [python, "-m", site.__name__, job]
        done = subprocess.run(
            command, cwd=Path(__file__).parents[1], capture_output=True, text=True
        )
        if done.returncode:
            print(f"{job} is left out: {done.stderr.strip()[-200:]}", file=sys.stderr)
        else:
            seconds, megabytes, value = json.loads(done.stdout.splitlines()[-1])
            found.append(_Peer(seconds, megabytes, value, job.partition("_")[0]))
    return found


def comparisons() -> Iterator[Comparison]:
    for peer in _peers("groundfield_resistance"):
        job = partial(large_grid, 200, 150)
        best = large_grid(200, 150, tolerance=2e-4).resistance_ohm
        ours, theirs = abs(job().resistance_ohm / best - 1), abs(peer.value / best - 1)
        yield Comparison(
            "200 x 150 m grid with 70 rods, resistance",
            f"groundfield, mom, {site.SEGMENT:g} m segments",
            median_seconds(job)[0],
            peer.seconds,
            20,
            peak_megabytes(job),
            peer.megabytes,
            f"from our finer mesh: {ours:.1e}, theirs {theirs:.1e}",
        )
    for peer in sorted(_peers("groundfield_map", "earthing_map"))[:1]:
        finer = surface_map(tolerance=1e-4).mean()
        ours, theirs = abs(surface_map().mean() / finer - 1), abs(peer.value / finer - 1)
        yield Comparison(
            "200 x 200 surface map of the 70 m grid",
            f"{peer.name}, the faster peer",
            median_seconds(surface_map)[0],
            peer.seconds,
            30,
            peak_megabytes(surface_map),
            peer.megabytes,
            f"mean potential from our finer mesh: {ours:.1e}, theirs {theirs:.1e}",
        )


def growth() -> Iterator[Growth]:
    jobs: dict[tuple[str, str], Job] = {
        ("grounding, resistance", "200 x 150 m, 705 spans and rods"): partial(large_grid, 200, 150),
        ("grounding, resistance", "660 x 500 m, 6948 spans and rods"): partial(
            large_grid, 660, 500
        ),
        ("grounding, surface map", "40,000 points"): partial(surface_map, 1),
        ("grounding, surface map", "400,000 points"): partial(surface_map, 10),
        ("grounding, worst points and maps", "200 x 150 m, two layers"): partial(
            _full_study, LAYERED
        ),
    }
    for (work, size), job in jobs.items():
        (seconds,) = median_seconds(job, budget=1.0, least_rounds=1)
        yield Growth(work, size, seconds, peak_megabytes(job))
