"""The electrodes solver against high-order finite elements, and how its cost grows."""

import math
from functools import partial
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.harness import Comparison, Growth, Job, median_seconds, peak_megabytes

TOLERANCE = 1e-10


class Tuning(NamedTuple):
    """Polynomial order, element size on the sphere, mesh grading and the outer radius."""

    order: int
    size: float
    grading: float
    outer: float


# The fastest setting that meets TOLERANCE among those that `tune` tries.
TUNING = Tuning(order=11, size=0.3, grading=0.7, outer=60)


def exact_peak() -> float:
    """A unit sphere at one volt, one radius over the plane, by Kelvin's images."""
    angle = math.acosh(2)
    steps = angle * np.arange(1, 40)
    charges, heights = math.sinh(angle) / np.sinh(steps), math.sinh(angle) / np.tanh(steps)
    return float((charges * ((heights - 1) ** -2 + (heights + 1) ** -2)).sum())


def our_peak() -> float:
    """From the case to the answer: checks, refinement and the error estimate included."""
    from equipot.electrodes import Case, Conductor, solve

    sphere = Conductor(shape="sphere", radius=1, z=2, potential=1)
    case = Case(conductors=(sphere,), ground_plane=True, tolerance=TOLERANCE)
    return solve(case).conductors[0].max_field


def ngsolve_peak(tuning: Tuning = TUNING) -> float:
    """One solve on a mesh tuned beforehand against the answer, with no refinement or estimate.

    It has exact arcs, static condensation, sparse Cholesky, and on the outer boundary the Robin
    condition of a dipole, which lets that boundary come far nearer than if it were earthed.
    """
    import ngsolve

    ngsolve.ngsglobals.msg_level = 0
    mesh = ngsolve.Mesh(_geometry(tuning).GenerateMesh(grading=tuning.grading, curvaturesafety=0.5))
    mesh.Curve(tuning.order)
    space = ngsolve.H1(mesh, order=tuning.order, dirichlet="sphere|plane")
    trial, test = space.TnT()
    form = ngsolve.BilinearForm(space, symmetric=True, condense=True)
    form += ngsolve.x * ngsolve.grad(trial) * ngsolve.grad(test) * ngsolve.dx
    form += 2 / tuning.outer * ngsolve.x * trial * test * ngsolve.ds("outer")
    form.Assemble()
    potential = ngsolve.GridFunction(space)
    potential.Set(1, definedon=mesh.Boundaries("sphere"))
    inverse = form.mat.Inverse(space.FreeDofs(True), inverse="sparsecholesky")
    potential.vec.data -= inverse @ form.mat * potential.vec
    potential.vec.data += form.harmonic_extension * potential.vec
    return float(ngsolve.grad(potential)(mesh(0, 1))[1])


def _geometry(tuning: Tuning) -> Any:
    from netgen.geom2d import SplineGeometry

    geometry, far = SplineGeometry(), tuning.outer
    corners = [(0, 0), (far, 0), (far, far), (0, far), (0, 3), (1, 3), (1, 2), (1, 1), (0, 1)]
    points = [geometry.AppendPoint(*corner) for corner in corners]
    for name, *stops in (
        ("plane", 0, 1),
        ("outer", 1, 2, 3),
        ("axis", 3, 4),
        ("sphere", 4, 5, 6),
        ("sphere", 6, 7, 8),
        ("axis", 8, 0),
    ):
        piece = ["line" if len(stops) == 2 else "spline3", *(points[stop] for stop in stops)]
        geometry.Append(piece, bc=name, maxh=tuning.size if name == "sphere" else far)
    return geometry


def tune() -> list[tuple[float, Tuning]]:
    """For each mesh, the least order that meets TOLERANCE and its time; fastest first."""
    found = []
    for size, grading, outer in product((0.15, 0.2, 0.3, 0.4), (0.5, 0.7, 0.9), (30, 60)):
        for order in range(8, 16):
            tuning = Tuning(order, size, grading, outer)
            # The next order must meet it too, so that a lucky change of sign does not count.
            both = (tuning, tuning._replace(order=order + 1))
            if all(abs(ngsolve_peak(t) / exact_peak() - 1) < TOLERANCE for t in both):
                found.append((median_seconds(partial(ngsolve_peak, tuning), budget=0.1)[0], tuning))
                break
    return sorted(found)


def comparisons() -> list[Comparison]:
    # Both problems are too small to gain from threads. The first calls load the libraries.
    errors = [abs(peak() / exact_peak() - 1) for peak in (our_peak, ngsolve_peak)]
    with threadpool_limits(1):
        ours, theirs = median_seconds(our_peak, ngsolve_peak)
    return [
        Comparison(
            work="sphere over a plane, peak field to 1e-10",
            against=f"NGSolve, order {TUNING.order}, tuned",
            seconds=ours,
            their_seconds=theirs,
            target=5,
            megabytes=peak_megabytes(our_peak),
            their_megabytes=peak_megabytes(ngsolve_peak),
            accuracy="error {:.0e} against {:.0e}".format(*errors),
        )
    ]


def graded_column(rings: int) -> int:
    """Solve a stack of grading rings to the default tolerance; returns the unknowns."""
    from equipot.electrodes import Case, Conductor, solve

    stack = tuple(
        Conductor(shape="torus", major_radius=3, minor_radius=0.3, z=level, potential=level)
        for level in range(1, rings + 1)
    )
    return solve(Case(conductors=stack, ground_plane=True)).unknowns


def field_map(side: int) -> None:
    from equipot.electrodes import Case, Conductor, solve

    plate = Conductor(shape="bruce", radius=1.05, thickness=0.32, gap=0.3, potential=1)
    grid = np.meshgrid(np.linspace(0, 2, side), np.linspace(0, 1, side))
    solve(Case(conductors=(plate,), ground_plane=True)).field(np.stack(grid, axis=-1))


def growth() -> list[Growth]:
    def measured(work: str, size: str, job: Job) -> Growth:
        return Growth(work, size, median_seconds(job, budget=1)[0], peak_megabytes(job))

    columns = [
        measured("electrodes", f"{n} rings, {graded_column(n)} unknowns", partial(graded_column, n))
        for n in (3, 30)
    ]
    return columns + [
        measured("electrodes, field map", f"{n * n} points", partial(field_map, n))
        for n in (100, 316)
    ]


if __name__ == "__main__":
    for seconds, setting in tune():
        print(f"{1000 * seconds:.1f} ms  {setting}")
