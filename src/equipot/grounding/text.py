"""A grounding solution in words: the tables that the terminal and the report share."""

from equipot.files.pages import number
from equipot.grounding.conductors import place
from equipot.grounding.solution import Check, Solution

Rows = list[tuple[str, ...]]

LEFT_OUT = (
    "The model leaves out the impedance of the conductors (each body is at one potential) and the "
    "division of the fault current (all of `current` enters the soil here)."
)


def describe(solution: Solution) -> str:
    """What `equipot solve` prints."""
    blocks = [solution.case.title or "", _aligned(inputs(solution) + results(solution))]
    blocks += [_aligned(rows) for rows in tables(solution).values()]
    blocks += [" ".join(filter(None, verdict(solution))), LEFT_OUT]
    return "\n\n".join(filter(None, blocks))


def inputs(solution: Solution) -> Rows:
    case, conductors = solution.case, solution.conductors
    layers = [f"{value:g} ohm m" for value in case.soil.resistivity]
    soil = layers[0] + "".join(f" for {h:g} m, then {layers[1]}" for h in case.soil.thickness)
    rows: Rows = [
        ("Soil", soil),
        ("Conductors", f"{len(conductors)}, {number(conductors.lengths.sum(), 5)} m in all"),
        ("Current", f"{case.current:g} A"),
    ]
    if (safety := case.safety) and (limits := solution.limits):
        rows.append(("Shock", f"{safety.duration:g} s, body of {safety.body_mass:g} kg"))
        if safety.surface_resistivity:
            layer = f"{safety.surface_thickness:g} m of {safety.surface_resistivity:g} ohm m"
            rows.append(("Surface layer", f"{layer}, Cs = {limits.derating:.3f}"))
    outline = "the stated outline" if case.area.outline else "the main body's outline"
    rows.append(("Area searched", f"{outline}; for steps, {case.area.step_margin:g} m more"))
    if (case.basis, case.radius_term) != ("parabolic", "mean"):
        rows.append(("Method", f"basis {case.basis}, radius term {case.radius_term}"))
    return rows


def results(solution: Solution) -> Rows:
    accuracy = f"tolerance {solution.case.tolerance:g}, {solution.unknowns} unknowns"
    return [
        ("Resistance", f"{number(solution.resistance_ohm, 5)} ohm"),
        ("Potential rise", f"{number(solution.gpr_v, 5)} V"),
        ("Error estimate", f"{solution.error_estimate:.1e} ({accuracy})"),
        ("Surface error", f"{number(solution.surface_error_v, 2)} V"),
    ]


def tables(solution: Solution) -> dict[str, Rows]:
    """By title, each with its header first; a table with no rows is left out."""
    limit = ("limit (V)", "verdict") if solution.limits else ()
    found = {
        "Worst points": [("worst", "V", "at [x, y]", *limit), *map(_check, solution.checks)],
        "Bodies": _bodies(solution),
        "Probes": _probes(solution),
        "Hand formulas of IEEE Std 80": _hand_formulas(solution),
    }
    return {title: rows for title, rows in found.items() if len(rows) > 1}


def verdict(solution: Solution) -> tuple[str, str]:
    """A headline and its reason."""
    if solution.safe is None:
        return "No verdict.", "Add [safety] for the limits of IEEE Std 80."
    doubt = solution.surface_error_v
    close = any(
        abs(check.voltage_v - (check.limit_v or 0)) <= doubt * (1 + (check.quantity == "step"))
        for check in solution.checks
    )
    caution = " A voltage is within its own error of the limit." if close else ""
    if solution.safe:
        return "SAFE.", f"Touch and step voltages are within the limits of IEEE Std 80.{caution}"
    exceeded = ", ".join(check.title for check in solution.checks if check.exceeded)
    return "UNSAFE.", f"Over the limits of IEEE Std 80: {exceeded}.{caution}"


def _check(check: Check) -> tuple[str, ...]:
    row = (check.title, number(check.voltage_v), place(check.at_m.round(2)))
    if check.limit_v is None:
        return row
    return (*row, number(check.limit_v), "EXCEEDED" if check.exceeded else "within")


def _bodies(solution: Solution) -> Rows:
    if len(solution.bodies) == 1:
        return []
    # A wider matrix would not fit a page; the JSON has all of it.
    shown = min(len(solution.bodies), 6)
    columns = [f"R to {k} (ohm)" for k in range(1, shown + 1)]
    rows: Rows = [("body", "potential (V)", "% of main", *columns)]
    for k, body in enumerate(solution.bodies):
        values = [body.potential_v, 100 * body.potential_v / solution.gpr_v]
        values += solution.resistance_matrix_ohm[k, :shown].tolist()
        rows.append((f"{k + 1}: {body.name}", *map(number, values)))
    return rows


def _probes(solution: Solution) -> Rows:
    rows: Rows = [("probe", "at", "potential (V)", "touch (V)")]
    for k, probe in enumerate(solution.probes, 1):
        values = map(number, (probe.potential_v, probe.touch_v))
        rows.append((probe.name or str(k), place(probe.at_m), *values))
    return rows


def _hand_formulas(solution: Solution) -> Rows:
    counterparts = {
        "dwight_resistance_ohm": ("resistance, Dwight (ohm)", solution.resistance_ohm),
        "sverak_resistance_ohm": ("resistance, Sverak (ohm)", solution.resistance_ohm),
        "schwarz_resistance_ohm": ("resistance, Schwarz (ohm)", solution.resistance_ohm),
        "mesh_voltage_v": ("mesh voltage (V)", solution.worst_touch_v),
        "step_voltage_v": ("step voltage (V)", solution.worst_step_v),
    }
    rows: Rows = [("hand formula", "by hand", "computed")]
    for key, value in solution.hand_formulas.items():
        rows.append((counterparts[key][0], number(value), number(counterparts[key][1])))
    return rows


def _aligned(rows: Rows) -> str:
    cells = [[cell.replace("\n", "\\n") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)
