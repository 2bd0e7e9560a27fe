"""One self-contained page on a grounding case, for the design file."""

from equipot.files.pages import render
from equipot.grounding import text
from equipot.grounding.plot import figure
from equipot.grounding.solution import Solution


def page(solution: Solution) -> str:
    headline, reason = text.verdict(solution)
    return render(
        "grounding/report.html",
        title=solution.case.title or "Earthing study",
        tone={True: "good", False: "bad", None: "neutral"}[solution.safe],
        headline=headline,
        reason=reason,
        shortfall=solution.shortfall,
        warnings=solution.warnings,
        inputs=text.inputs(solution),
        results=text.results(solution),
        tables=text.tables(solution),
        drawing=figure(solution),
        left_out=text.LEFT_OUT,
    )
