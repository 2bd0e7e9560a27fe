"""Time one job of `groundfield` or `earthing`, and print the result as JSON.

It runs in a process of its own, which may be another Python: groundfield needs 3.12 or later.
"""

import json
import sys
from functools import partial
from typing import Any

import numpy as np

from benchmarks.harness import Job, median_seconds, own_peak_megabytes

RESISTIVITY, DEPTH, RADIUS = 100.0, 0.5, 0.005
ROD_LENGTH, ROD_RADIUS = 7.5, 0.008
MAP_LIMITS, MAP_SIDE = (-10.0, 80.0), 200
SEGMENT = 2.0


def map_points() -> Any:
    """(n, 3) points on the surface round the 70 m grid."""
    x, y = np.meshgrid(*[np.linspace(*MAP_LIMITS, MAP_SIDE)] * 2)
    return np.column_stack([x.ravel(), y.ravel(), np.zeros(x.size)])


def _groundfield(size: tuple[int, int], spacing: int, rods: bool) -> Any:
    import groundfield as peer

    world = peer.create_world(soil=peer.HomogeneousSoil(resistivity=RESISTIVITY))
    n_x, n_y = (side // spacing for side in size)
    mesh = {"corner": (0, 0, DEPTH), "size": size, "n_x": n_x, "n_y": n_y, "wire_radius": RADIUS}
    peer.create_electrode(world, "grid_mesh", name="grid", **mesh)
    for i, j in np.ndindex(n_x + 1, n_y + 1):
        if rods and (i in (0, n_x) or j in (0, n_y)):
            top = (i * spacing, j * spacing, DEPTH)
            rod = peer.create_electrode(
                world, "rod", position=top, length=ROD_LENGTH, wire_radius=ROD_RADIUS
            )
            peer.create_conductor(world, start="grid", end=rod)
    peer.create_source(world, attached_to="grid", magnitude=1.0)
    return world.solve(peer.create_engine(backend="mom", segment_length=SEGMENT))


def groundfield_resistance() -> tuple[Job, float]:
    job = partial(_groundfield, (200, 150), 10, rods=True)
    return job, float(job().cluster_impedance("grid")[0].real)


def groundfield_map() -> tuple[Job, float]:
    job = partial(_groundfield((70, 70), 14, rods=False).potential, map_points())
    return job, float(job().real.mean())


def earthing_map() -> tuple[Job, float]:
    from earthing import Network

    network = Network(RESISTIVITY, 1.0)
    # A strip acts as a round wire of a quarter of its width. Its elements keep their default size.
    network.add_mesh([0, 0, -DEPTH], 70, 70, 6, 6, 4 * RADIUS)
    network.generate_model_fast()
    network.solve_model()
    raster = (MAP_SIDE, MAP_SIDE), MAP_LIMITS, MAP_LIMITS
    job = partial(network.solve_surface_potential_fast, *raster, save_results=False)
    return job, float(job().mean())


JOBS = {job.__name__: job for job in (groundfield_resistance, groundfield_map, earthing_map)}

if __name__ == "__main__":
    timed, value = JOBS[sys.argv[1]]()
    print(json.dumps([*median_seconds(timed, budget=0), own_peak_megabytes(), value]))
