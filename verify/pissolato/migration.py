"""A short input of Pissolato's program as a sphere, a long shank and a solid."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from equipot import corona
from equipot.electrodes import Solution
from equipot.errors import InputError
from equipot.pyport.pissolato import Arrangement, Result, placement, run
from equipot.pyport.pissolato.arrangement import Inputs
from equipot.pyport.pissolato.cautions import beyond_the_placement
from equipot.pyport.pissolato.deck import MEDIA, SOLID, Rows
from equipot.verify.migration import (
    Migration,
    Quantity,
    comment,
    entry,
    how_far,
    probes,
    solve_text,
)

# The shank's length over the distance of the sphere's top, or of the farthest probe, from the
# origin. The cut's effect falls as its inverse.
SHANK_LENGTH = 2000
_FARTHEST_PROBE = 1000  # sphere radii; the shank is not made longer for any beyond
# A plain rounded end would have the case's peak field, and spoil its utilisation factor and corona
# onset. A ball of this share of the length has almost none, and replaces some of the lost charge.
_BALL_SHARE = 1 / 40
# A probe on the solid's surface gets the field in the air, so the solid's side is taken this deep.
_JUST_INSIDE = 1 - 1e-7


def migrate(inputs: Inputs) -> Migration:
    if not isinstance(inputs, Arrangement):
        raise InputError(
            "a full deck lists charges and points but no outlines, so it has no one equivalent "
            "case. Give the short TOML input (see `equipot example pissolato`), or draw the "
            "outlines yourself, starting from `equipot example sphere-dielectric`."
        )
    result, case = run(inputs), case_text(inputs)
    solution: Solution = solve_text(case)
    tip_field = abs(float(solution.probes[0].field[1])) / 100
    eta = 100 * abs(inputs.potential) / (inputs.tip_height * tip_field)
    quantities = (
        Quantity("tip field", "V/cm", result.tip_field, tip_field),
        Quantity("utilisation factor", "%", result.eta_percent, eta),
        *(
            Quantity(
                f"corona onset ({onset.formula})",
                "kV peak",
                voltage,
                corona.onset_voltage(onset.field, inputs.tip_height, eta),
            )
            for onset, voltage in result.onsets
        ),
        *_at_probes(result, solution),
    )
    reason = " ".join(_reasons(inputs, result, tip_field))
    warnings = tuple(_warnings(inputs, solution, tip_field))
    return Migration(case, solution, quantities, reason, tuple(_notes(inputs)), warnings)


def case_text(given: Arrangement, shank_length: float = SHANK_LENGTH) -> str:
    air = given.deck.corona
    density = corona.air_density(air.pressure, air.temperature) if air else None
    return (
        comment(f"A sphere on a shank, over a dielectric {given.shape} on the earthed plane.")
        + entry("kind", "electrodes")
        + entry("unit", "cm")
        + entry("ground_plane", True)
        + entry("tolerance", 1e-5)
        + (entry("air_density", density, "from the pressure and temperature") if air else "")
        + "\n"
        + comment(
            "The endless shank is cut where that changes the tip field by less than 1e-4. It ends "
            "in a ball, so that the peak field is not at the cut. The charge and the capacitance "
            "depend on the cut, and mean nothing."
        )
        + "[[conductor]]\n"
        + entry("name", "electrode")
        + entry("potential", given.potential, "taken as volts")
        + entry("outline", _electrode(given, shank_length))
        + entry("gap_length", given.tip_height, "from the tip to the plane, as in the thesis")
        + entry("electrode_radius", given.sphere_radius, "for the corona onset")
        + "\n[[dielectric]]\n"
        + entry("name", given.shape)
        + entry("permittivity", given.eps_ratio)
        + entry("outline", _solid(given))
        + probes([("tip", (0, given.tip_height)), *_probe_places(given)])
    )


def _electrode(given: Arrangement, shank_length: float) -> list[object]:
    radius, tip = given.sphere_radius, given.tip_height
    shank = radius * placement.SHANK_RADIUS / placement.BASE_RADIUS
    centre = float(f"{shank_length * _reach(given):.2g}")
    ball = float(f"{_BALL_SHARE * centre:.2g}")
    return [
        [0, tip],
        {
            "to": [shank, tip + radius + math.sqrt(radius**2 - shank**2)],
            "via": [radius, tip + radius],
        },
        [shank, centre - math.sqrt(ball**2 - shank**2)],
        {"to": [0, centre + ball], "via": [ball, centre]},
    ]


def _reach(given: Arrangement) -> float:
    """How far from the origin the field must be that of the endless shank."""
    farthest = max((math.hypot(probe.r, probe.z) for probe in given.deck.probes), default=0)
    radius = given.sphere_radius
    return max(given.tip_height + 2 * radius, min(farthest, _FARTHEST_PROBE * radius))


def _solid(given: Arrangement) -> list[object]:
    radius, height = given.dielectric_radius, given.height
    if given.shape == "cylinder":
        return [[0, height], [radius, height], [radius, 0]]
    return [[0, radius], {"to": [radius, 0], "via": [radius * 3 / 5, radius * 4 / 5]}]


def _probe_places(given: Arrangement) -> Iterator[tuple[str, tuple[float, float]]]:
    for number, probe in enumerate(given.deck.probes, start=1):
        at = probe.r, probe.z
        inside = probe.r * _JUST_INSIDE, probe.z * _JUST_INSIDE
        here, there = given.media(np.array([at, inside]))
        on_the_surface = here != SOLID and there == SOLID
        yield f"input point {number}", inside if on_the_surface and probe.medium == "solid" else at


def _at_probes(result: Result, solution: Solution) -> Iterator[Quantity]:
    for (potential, *field), probe in zip(result.probes.tolist(), solution.probes[1:], strict=True):
        yield Quantity(f"potential at {probe.name}", "V", potential, probe.potential)
        strengths = math.hypot(*field), math.hypot(*probe.field) / 100
        yield Quantity(f"|E| at {probe.name}", "V/cm", *strengths)


def _reasons(given: Arrangement, result: Result, tip_field: float) -> Iterator[str]:
    yield (
        f"The old program meets the boundary conditions at {len(result.charges)} points only, "
        f"and its tip field is {how_far(result.tip_field, tip_field)}."
    )
    polarised = given.eps_ratio != 1
    if given.placement == "imitation" and polarised:
        yield (
            "The imitation is not physical: it was fitted to the printed tables, and its charges "
            "lie too close to points too far apart to carry the cylinder's polarisation."
        )
    else:
        yield from (f"Here {doubt}." for doubt in beyond_the_placement(given))
    if given.placement == "sound" and polarised:
        yield "Its rings can only approximate the field at the cylinder's sharp edge."
    if given.placement != "sound":
        yield (
            "The electrode's points have four decimals, as in the original deck, which alone "
            f"changes the tip field by {100 * _effect_of_rounding(result):+.2g}%."
        )
    if result.failure:
        yield f"The run failed its own check: {result.failure}"


def _effect_of_rounding(result: Result) -> float:
    deck = result.deck
    contour = np.array(deck.contour)
    contour[: deck.electrode_points] = placement.electrode(rounded=False).contour
    unrounded = replace(deck, contour=cast("Rows", contour))
    return result.tip_field / run(unrounded).tip_field - 1


def _notes(given: Arrangement) -> Iterator[str]:
    yield (
        "`equipot solve` gives the tip field at the probe 'tip', in V/m, which is 100 times the "
        "figure in V/cm. The utilisation factor is U over the tip field and the tip's height "
        "above the plane."
    )
    if given.gap == 0:
        yield "The sphere touches the solid. The tip field is the limit in the wedge of air."
    if given.shape == "cylinder" and given.eps_ratio != 1:
        yield (
            "The cylinder's edge is sharp, so the field on the edge itself is infinite. The tip "
            "field converges all the same. To judge the edge, round it with an arc."
        )


def _warnings(given: Arrangement, solution: Solution, tip_field: float) -> Iterator[str]:
    electrode = solution.conductors[0]
    if electrode.max_field / 100 > (1 + 1e-4) * tip_field:
        r, z = 100 * electrode.max_field_at
        yield (
            f"the electrode's peak field is not at the tip: it is {electrode.max_field / 100:.5g} "
            f"V/cm at [{r:.5g}, {z:.5g}] cm. `equipot solve` bases its utilisation factor and "
            "corona onset on that peak, so they are lower than those of the tip."
        )
    for probe, (name, at) in zip(given.deck.probes, _probe_places(given), strict=True):
        if math.hypot(*at) > _reach(given):
            yield f"{name} is so far away that its converged values may depend on the shank's cut."
        if probe.medium != (medium := MEDIA[given.media(np.array([at]))[0]]):
            yield (
                f"{name} asks for the solution of the {probe.medium} but lies in the {medium}, so "
                "its historical values are not those of that place."
            )
