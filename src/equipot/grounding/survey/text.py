"""A fitted soil as text that can be pasted, whole, into a case file."""

from equipot.grounding.survey.fit import SoilFit


def describe(fit: SoilFit) -> str:
    fitted = fit.apparent_resistivity(fit.spacings)
    rows = [
        f"# {spacing:11.5g} {measured:17.5g} {value:15.5g} {value / measured - 1:+z9.2%}"
        for spacing, measured, value in zip(fit.spacings, fit.measured, fitted, strict=True)
    ]
    top, lower = map(_rounded, fit.resistivity)
    return "\n".join(
        [
            f"# Two layers fitted to {len(rows)} readings: rms misfit {100 * fit.rms_misfit:.2f} %",
            "# spacing (m)  measured (ohm m)  fitted (ohm m)     error",
            *rows,
            "",
            "[soil]",
            f"resistivity = [{top!r}, {lower!r}]  # ohm m, top down",
            f"thickness = [{_rounded(fit.thickness[0])!r}]  # m",
        ]
    )


def _rounded(value: float) -> float:
    return float(f"{value:.5g}")
