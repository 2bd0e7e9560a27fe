"""MCAMPO's one or two wires in three dimensions, the second one floating."""

import math
from collections.abc import Iterator

from equipot.errors import InputError
from equipot.files.units import METRES
from equipot.grounding import Solution
from equipot.pyport.mcampo import Electrode, Inputs, Result, run
from equipot.verify.migration import Migration, Quantity, comment, entry, how_far, solve_text

_PRINTED_UNIT = "cm"
_TOUCHING = 1.001  # of the sum of two radii, as the solver judges contact


def migrate(inputs: Inputs, unit: str | None) -> Migration:
    result, case = run(inputs), _case_text(inputs, unit or _PRINTED_UNIT)
    try:
        solution: Solution = solve_text(case)
    except InputError as error:
        raise InputError(
            f"{error} The input's lengths were taken as {unit or _PRINTED_UNIT}; --unit sets that."
        ) from None
    quantities = [
        Quantity("voltage of electrode 1", "V", result.voltage_1, solution.gpr_v),
        Quantity("resistance of electrode 1", "ohm", result.resistance, solution.resistance_ohm),
    ]
    notes = ["`equipot solve` gives the voltage of electrode 1 as the ground potential rise."]
    voltage_2 = solution.bodies[-1].potential_v
    percent = 100 * (voltage_2 / solution.gpr_v)
    if inputs.second:
        quantities[:0] = [
            Quantity("coupling", "%", result.induced_percent, percent),
            Quantity("voltage of electrode 2", "V", result.voltage_2, voltage_2),
        ]
        notes.append(
            "The coupling is electrode 2's voltage over electrode 1's. The old resistance between "
            "them is per unit thickness of a planar model, and has no counterpart."
        )
    reason = " ".join(_reasons(result, solution.gpr_v, percent))
    warnings = tuple(_warnings(inputs, unit))
    return Migration(case, solution, tuple(quantities), reason, tuple(notes), warnings)


def _case_text(inputs: Inputs, unit: str) -> str:
    def metres(length: float) -> float:
        return float(f"{length * METRES[unit]:.15g}")

    def wire(number: int, electrode: Electrode) -> str:
        start, depth, end = (metres(pixels * inputs.scale) for pixels in electrode)
        return (
            "\n[[wire]]\n"
            + entry("name", f"electrode {number}", f"pixels {list(electrode)}")
            + entry("from", [start, 0.0, depth], "x, y, depth")
            + entry("to", [end, 0.0, depth])
            + entry("radius", metres(inputs.radius))
        )

    text = (
        comment(
            "Horizontal wire in uniform soil without borders, in metres. The input's lengths were "
            f"taken as {unit}, and its resistivity as ohm {unit}. The wires' voltages and "
            "resistance are the same for any unit; touch and step voltages are not."
        )
        + entry("kind", "grounding")
        + entry("current", inputs.current, "amperes, into electrode 1")
        + entry("tolerance", 1e-3)
        + "\n[soil]\n"
        + entry("resistivity", metres(inputs.resistivity), "ohm m")
        + wire(1, inputs.electrode1)
    )
    if inputs.second:
        text += wire(2, inputs.second)
        if _in_contact(inputs):
            return text + entry("body", "main", "it touches electrode 1")
        return text + entry("body", "electrode 2", "it floats: one potential, no net current")
    return text


def _in_contact(inputs: Inputs) -> bool:
    first, second = inputs.electrode1, inputs.second
    if second is None:
        return False
    apart = max(first.x_start - second.x_end, second.x_start - first.x_end, 0)
    return math.hypot(apart, first.y - second.y) * inputs.scale <= _TOUCHING * 2 * inputs.radius


def _reasons(result: Result, voltage_1: float, percent: float) -> Iterator[str]:
    inputs = result.inputs
    if _in_contact(inputs):
        yield "The wires touch, so they are one electrode, and MCAMPO treats them as two."
    elif inputs.second:
        yield (
            "MCAMPO reads the coupling from a planar map, which describes endless strips in a "
            "walled box, and takes its value at one end of electrode 2 in place of letting that "
            f"wire float. Its coupling is {how_far(result.induced_percent, percent)}."
        )
    segments = "one segment" if inputs.segments == 1 else f"{inputs.segments} segments"
    yield (
        f"For electrode 1 it uses {segments} of uniform leakage, though the true leakage rises "
        f"towards the ends{', and it ignores electrode 2' if inputs.second else ''}. That voltage "
        f"is {how_far(result.voltage_1, voltage_1)}."
    )
    if (result.wire.currents < 0).any():
        yield "The wire is too thick for those segments: some of them draw current from the soil."


def _warnings(inputs: Inputs, unit: str | None) -> Iterator[str]:
    if unit is None:
        metres = METRES[_PRINTED_UNIT]
        yield (
            f"the input names no unit, so its lengths were taken as {_PRINTED_UNIT}, as in the "
            f"thesis: electrode 1 is {inputs.length * metres:g} m long and "
            f"{2000 * inputs.radius * metres:g} mm thick. If that is wrong, give --unit. The "
            "comparison holds for any unit, but the case's touch and step voltages do not."
        )
    if _in_contact(inputs):
        yield "the wires touch, so the case bonds them. Part them to study their coupling."
