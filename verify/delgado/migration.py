"""A 1991 deck as the whole plate over the earthed plane."""

import math
from collections.abc import Iterator

import numpy as np

from equipot.arrays import Floats
from equipot.electrodes import Solution
from equipot.electrodes.curves import stack
from equipot.electrodes.proximity import nearest
from equipot.electrodes.shapes import SHAPES
from equipot.errors import InputError
from equipot.pyport.delgado.result import INNERMOST_DROPPED, Result
from equipot.verify.migration import (
    Migration,
    Quantity,
    comment,
    entry,
    how_far,
    probes,
    solve_text,
)

# Near its top a peak is a parabola, so this many samples find its height to about 1e-7.
_SAMPLES = 20_000
_PEAK_PROBE = "largest |Ez|"


def migrate(result: Result) -> Migration:
    deck = result.deck
    if deck.potential == 0:
        raise InputError("U = 0 makes no field, so there is nothing to compare. Give U = 1.")
    plate = _plate(result)
    peak = _place_of_peak_ez(solve_text(plate))
    given = np.vstack([peak, result.check_points[:, ::2]])
    places = _onto_the_plate(result, given)
    names = [_PEAK_PROBE, *(f"check point {number}" for number in range(1, len(places)))]
    case = plate + "\n"
    case += comment("Where |Ez| is largest for these dimensions, then the deck's check points.")
    case += probes(zip(names, places, strict=True))
    solution: Solution = solve_text(case)

    peak_ez, *true_ez = (float(probe.field[1]) for probe in solution.probes)
    old_ez = result.fields[:, 2].tolist()
    kept = slice(INNERMOST_DROPPED if len(old_ez) > INNERMOST_DROPPED else 0, None)
    uniform = abs(result.uniform_ez)
    old, sampled = (max(map(abs, ez[kept])) / uniform for ez in (old_ez, true_ez))
    true, true_size = abs(peak_ez) / uniform, solution.conductors[0].max_field
    old_size = float(np.linalg.norm(result.fields[kept], axis=1).max())
    quantities = (
        Quantity("max|Ez| D/U", "", old, true),
        Quantity("max|E| D/U", "", old_size / uniform, true_size / uniform),
        Quantity("max|Ez|", "V/m", old * uniform, abs(peak_ez)),
        Quantity("max|E|", "V/m", old_size, true_size),
        *(
            Quantity(f"Ez at {name}", "V/m", *pair)
            for name, *pair in zip(names[1:], old_ez, true_ez, strict=True)
        ),
    )
    moved = float(np.hypot(*(places - given).T).max())
    notes = tuple(_notes(result, kept, moved))
    return Migration(case, solution, quantities, _reason(result, old, sampled, true), notes)


def _plate(result: Result) -> str:
    deck = result.deck
    return (
        comment(
            f"The whole {result.program} plate, alone over the earthed plane. The deck's other "
            "values only placed the rings, and have no counterpart."
        )
        + entry("kind", "electrodes")
        + entry("unit", "cm")
        + entry("ground_plane", True)
        + entry("tolerance", 1e-6)
        + "\n[[conductor]]\n"
        + entry("name", "plate")
        + entry("potential", deck.potential, "U, taken as volts")
        + entry("shape", result.program, "the shape knows its gap length and rim radius")
        + entry("radius", deck.radius, "R")
        + entry("thickness", deck.thickness, "T")
        + entry("gap", deck.gap, "D")
    )


def _place_of_peak_ez(solution: Solution) -> Floats:
    surface = solution.surface("plate", _SAMPLES)
    return np.asarray(100 * surface.points[np.abs(surface.field[:, 1]).argmax()])


def _onto_the_plate(result: Result, points: Floats) -> Floats:
    """The 1991 pi has 11 digits, which is enough to put a check point inside the metal."""
    deck = result.deck
    curves = SHAPES[result.program][0](deck.radius, deck.thickness, deck.gap).curves
    lengths = np.array([curve.length for curve in curves])
    edges, along, _ = nearest(stack(curves), lengths, points[:, 0] + 1j * points[:, 1])
    feet = np.concatenate([curves[edge].at(along[[k]]) for k, edge in enumerate(edges)])
    return np.column_stack([np.maximum(feet.real, 0), feet.imag])


def _reason(result: Result, old: float, sampled: float, true: float) -> str:
    reason = (
        "The 1991 program puts charges in an 8-degree sector of the plate only, and these must "
        "stand in for all the rest. Over its own check points, its largest |Ez| is "
        f"{how_far(old, sampled)}."
    )
    if not math.isclose(sampled, true, rel_tol=1e-3):
        reason += (
            f" Those points also miss the peak: exact fields there would give {sampled:.4g}, "
            f"which is {how_far(sampled, true)}."
        )
    if result.potential_error > 0.01:
        reason += (
            " The rings fit this plate poorly, too: the check potentials are up to "
            f"{100 * result.potential_error:.3g}% off U."
        )
    return reason


def _notes(result: Result, kept: slice, moved: float) -> Iterator[str]:
    dropped = ", less the two innermost, as in Cuadro 1" if kept.start else ""
    yield (
        f"The historical maxima are over the check points{dropped}; the converged ones are over "
        f"the whole plate. `equipot solve` gives max|Ez| at the probe '{_PEAK_PROBE}', max|E| as "
        "the peak field, and the inverse of max|E| D/U as the utilisation factor."
    )
    if moved > 1e-6 * result.deck.thickness:
        yield (
            f"This deck's check points lie up to {moved:.2g} cm off the plate. Each probe is at "
            "the nearest point of the surface."
        )
