"""How a two-layer fit grows with its Wenner readings."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.harness import Growth, median_seconds, peak_megabytes
from equipot.grounding import fit_soil
from equipot.grounding.survey.fit import MAX_READINGS
from equipot.grounding.survey.wenner import relative_resistivity


def fitted_survey(readings: int) -> object:
    """300 over 100 ohm m with the boundary at 4 m, read with a scatter of 2%."""
    spacings = np.geomspace(0.5, 60, readings)
    scatter = np.random.default_rng(0).normal(1, 0.02, readings)
    return fit_soil(spacings, 300 * relative_resistivity(1 / 3, 4 / spacings) * scatter)


def growth() -> Iterator[Growth]:
    for readings in 10, 100, MAX_READINGS:
        job = partial(fitted_survey, readings)
        size = f"{readings} readings"
        yield Growth("soil fit", size, median_seconds(job)[0], peak_megabytes(job))
