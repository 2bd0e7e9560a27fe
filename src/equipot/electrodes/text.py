"""A solution in words and tables, for the terminal and for the report."""

import math
from collections.abc import Sequence

from equipot.arrays import Floats
from equipot.electrodes.curves import place
from equipot.electrodes.solution import ConductorResult, Solution
from equipot.files.pages import number
from equipot.files.units import METRES

Table = tuple[list[str], list[list[str]]]


def describe(solution: Solution) -> str:
    blocks = [f"{setting(solution)}\n{accuracy(solution)}"]
    blocks += [f"{title}\n{_aligned(*table)}" for title, table in tables(solution).items()]
    if remarks := notes(solution):
        blocks.append("\n".join(remarks))
    return "\n\n".join(blocks)


def setting(solution: Solution) -> str:
    case = solution.case
    space = "over an earthed plane" if case.ground_plane else "in free space"
    applied = f", in an applied field of {case.applied_field:g} V/m" if case.applied_field else ""
    return f"Electrodes {space}{applied}. Positions are [r, z] in {case.unit}."


def accuracy(solution: Solution) -> str:
    return (
        f"Error estimate {solution.error_estimate:.1e} (tolerance {solution.case.tolerance:g}), "
        f"with {solution.unknowns} unknowns."
    )


def tables(solution: Solution) -> dict[str, Table]:
    """The tables that have rows, by title, to as many figures as are known."""
    known = max(solution.error_estimate, solution.case.tolerance)
    digits = min(max(math.ceil(-math.log10(known) - 1e-9) + 1, 3), 13)
    every = {
        "Conductors": _conductors(solution, digits),
        "Dielectric surfaces": _dielectrics(solution, min(digits, 4)),
        "Gaps": _gaps(solution, digits),
        "Capacitance matrix (F)": _capacitance(solution, digits),
        "Probes": _probes(solution, digits),
    }
    return {title: table for title, table in every.items() if table[1]}


def notes(solution: Solution) -> list[str]:
    remarks = []
    for conductor in solution.conductors:
        if conductor.enclosure:
            remarks.append(
                f"{conductor.name} holds other conductors, so it is a thin-walled shell."
            )
        if conductor.gap and conductor.gap.caveats:
            reasons = "; ".join(conductor.gap.caveats)
            remarks.append(f"Peek's formula is only a guide for {conductor.name}: {reasons}.")
    return remarks


def _conductors(solution: Solution, digits: int) -> Table:
    def row(conductor: ConductorResult) -> list[str]:
        values = conductor.potential, conductor.charge, conductor.max_field
        at = _place(solution, conductor.max_field_at, 4) if conductor.max_field else ""
        return [conductor.name, *(number(value, digits) for value in values), at]

    header = ["conductor", "potential (V)", "charge (C)", "peak field (V/m)", "at"]
    return header, [row(conductor) for conductor in solution.conductors]


def _dielectrics(solution: Solution, digits: int) -> Table:
    rows = [
        [
            dielectric.name,
            number(dielectric.permittivity, 7),
            number(dielectric.max_field, digits),
            _place(solution, dielectric.max_field_at, 4) if dielectric.max_field else "",
        ]
        for dielectric in solution.dielectrics
    ]
    return ["dielectric", "permittivity", "peak field (V/m)", "at"], rows


def _gaps(solution: Solution, digits: int) -> Table:
    unit = solution.case.unit
    header = ["conductor", f"gap ({unit})", "utilisation factor"]
    rows = [
        [
            conductor.name,
            number(gap.length / METRES[unit], 5),
            number(gap.utilisation_factor, min(digits, 5)),
            number(gap.onset_field, 3),
            number(gap.onset_voltage, 3),
        ]
        for conductor in solution.conductors
        if (gap := conductor.gap)
    ]
    return [*header, "Peek's field (V/m)", "corona onset (V, peak)"], rows


def _capacitance(solution: Solution, digits: int) -> Table:
    names = [conductor.name for conductor in solution.conductors]
    rows = [
        [name, *(number(value, digits) for value in row)]
        for name, row in zip(names, solution.capacitance, strict=True)
    ]
    return ["", *names], rows


def _probes(solution: Solution, digits: int) -> Table:
    rows = [
        [
            probe.name or str(index),
            _place(solution, probe.at),
            *(number(v, digits) for v in (probe.potential, *probe.field, math.hypot(*probe.field))),
        ]
        for index, probe in enumerate(solution.probes, start=1)
    ]
    return ["probe", "at", "potential (V)", "Er (V/m)", "Ez (V/m)", "|E| (V/m)"], rows


def _place(solution: Solution, point: Floats, digits: int = 7) -> str:
    r, z = (float(f"{x / METRES[solution.case.unit]:.{digits}g}") for x in point)
    return place(complex(r, z))


def _aligned(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    cells = [[cell.replace("\n", "\\n") for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
