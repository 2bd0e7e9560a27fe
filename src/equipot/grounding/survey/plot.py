"""The readings, the fitted curve and the errors that remain."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter

from equipot.files.pages import number
from equipot.grounding.survey.fit import SoilFit


def figure(fit: SoilFit) -> Figure:
    drawing = Figure(figsize=(7.5, 6), layout="constrained")
    curve, errors = drawing.subplots(2, sharex=True, height_ratios=(3, 1))
    spacings = np.geomspace(fit.spacings.min() / 2, fit.spacings.max() * 2, 200)
    curve.loglog(spacings, fit.apparent_resistivity(spacings), label="two-layer fit")
    curve.loglog(fit.spacings, fit.measured, "o", color="black", label="readings")
    top, lower = map(number, fit.resistivity)
    curve.set_title(
        f"{top} Ω·m for {number(fit.thickness[0])} m, then {lower} Ω·m; "
        f"rms misfit {100 * fit.rms_misfit:.2f} %"
    )
    curve.set_ylabel("apparent resistivity (Ω·m)")
    low, high = curve.get_ylim()
    curve.set_ylim(low / 1.3, high * 1.3)
    curve.legend()

    errors.axhline(0, color="C0")
    percent = 100 * (fit.apparent_resistivity(fit.spacings) / fit.measured - 1)
    errors.plot(fit.spacings, percent, "o", color="black")
    reach = max(1.0, 1.3 * abs(percent).max())
    errors.set(xlabel="probe spacing (m)", ylabel="error of the fit (%)", ylim=(-reach, reach))
    for axis in (errors.xaxis, curve.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())
    for axes in (curve, errors):
        axes.grid(which="both", alpha=0.25)
    return drawing
