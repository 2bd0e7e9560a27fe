"""A solution as one self-contained page: results, picture, inputs and convergence."""

from pathlib import Path

from equipot.electrodes import plot, text
from equipot.electrodes.case import Arc, Body
from equipot.electrodes.solution import Solution
from equipot.files.pages import render

_LONGEST_OUTLINE = 40
_UNITS = {"potential": " V", "charge": " C"}


def page(solution: Solution) -> str:
    case = solution.case
    return render(
        "electrodes/report.html",
        title="Electrode field",
        solution=solution,
        setting=text.setting(solution),
        accuracy=text.accuracy(solution),
        tables=text.tables(solution),
        notes=text.notes(solution),
        drawing=plot.figure(solution),
        bodies=[_body(name, body) for name, body in zip(case.names, case.bodies, strict=True)],
        passes=[
            (number, step.unknowns, *(("", error) if step.is_check else (error, "")))
            for number, step in enumerate(solution.passes, start=1)
            for error in [f"{step.error:.1e}"]
        ],
    )


def _body(name: str, body: Body) -> tuple[str, str, str]:
    given = body.model_dump(exclude={"name", "outline"}, exclude_defaults=True)
    keys = ", ".join(f"{key} = {value}{_UNITS.get(key, '')}" for key, value in given.items())
    if body.outline is None or isinstance(body.outline, Path):
        return name, keys, body.outline.name if body.outline else ""
    steps = [
        f"arc via {list(step.via)} to {list(step.to)}" if isinstance(step, Arc) else str(list(step))
        for step in body.outline[:_LONGEST_OUTLINE]
    ]
    more = len(body.outline) - len(steps)
    return name, keys, ", ".join(steps) + (f", and {more} more" if more else "")
