"""The two-layer soil whose Wenner curve has the least squared relative error.

The top resistivity only scales the curve, so it is solved for exactly. That leaves contrast and
thickness: the whole plane is scanned, and each valley of the scan is followed to its bottom.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from equipot.arrays import Floats
from equipot.errors import InputError
from equipot.files.output import json_object
from equipot.grounding.survey.wenner import relative_resistivity

MAX_CONTRAST = 1000.0
MAX_READINGS = 1000
POOR_MISFIT = 0.05
SPACINGS = (1e-3, 1e5)
RESISTIVITIES = (1e-4, 1e9)
# Beyond these multiples of the shortest and the longest spacing, a boundary leaves no trace.
_THINNEST, _THICKEST = 0.02, 10.0
_VALLEYS = 8
_LEAST_SCATTER = 0.01  # no survey is better, whatever its misfit
_NAMES = ("the top resistivity", "the lower resistivity", "the thickness")


@dataclass(frozen=True)
class SoilFit:
    """`resistivity` (Ω·m, top down) and `thickness` (m) are the keys of a case's [soil].

    `rms_misfit` is the root mean square of fitted / measured − 1, as a fraction. `spacings` (m)
    and `measured` (Ω·m) are the readings, shape (n,).
    """

    resistivity: tuple[float, float]
    thickness: tuple[float]
    rms_misfit: float
    spacings: Floats
    measured: Floats
    warnings: tuple[str, ...]

    def apparent_resistivity(self, spacings: ArrayLike) -> Floats:
        """What a Wenner array of these spacings (m) would read on the fitted soil, in Ω·m."""
        top, lower = self.resistivity
        return top * relative_resistivity(lower / top, self.thickness[0] / np.asarray(spacings))

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of `equipot soil`."""
        keys = ("spacing_m", "measured_ohm_m", "fitted_ohm_m")
        rows = zip(
            self.spacings, self.measured, self.apparent_resistivity(self.spacings), strict=True
        )
        return json_object(
            {
                "resistivity": self.resistivity,
                "thickness": self.thickness,
                "rms_misfit": self.rms_misfit,
                "readings": [dict(zip(keys, row, strict=True)) for row in rows],
                "warnings": self.warnings,
            }
        )


def fit_soil(spacings: ArrayLike, resistivities: ArrayLike) -> SoilFit:
    """Fit two layers to the apparent `resistivities` (Ω·m) read at Wenner `spacings` (m).

    Both have shape (n,), with at least three different spacings; a spacing may repeat.
    """
    spacings = _checked("spacing", spacings, SPACINGS, "m")
    measured = _checked("resistivity", resistivities, RESISTIVITIES, "ohm m")
    _check_counts(spacings, measured)
    # Sorted, so that the order of the readings cannot change the last digits.
    order = np.lexsort((measured, spacings))
    search = _Search(spacings[order], measured[order])
    best = search.best()
    top, errors = search.scaled(best)
    lower = top * math.exp(best[0])
    misfit = math.sqrt(np.mean(errors**2))
    warnings = tuple(search.doubts(best, misfit))
    return SoilFit((top, lower), (math.exp(best[1]),), misfit, spacings, measured, warnings)


def _checked(name: str, given: ArrayLike, limits: tuple[float, float], unit: str) -> Floats:
    try:
        values = np.asarray(given)
    except ValueError:
        values = np.asarray(None)
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        raise InputError(f"{given!r:.60} is not a list of numbers. Give one {name} to a reading.")
    for number, value in enumerate(values.tolist(), start=1):
        check_range(f"reading {number}", name, value, limits, unit)
    return values.astype(float)


def check_range(
    place: str, name: str, value: float, limits: tuple[float, float], unit: str
) -> None:
    if not limits[0] <= value <= limits[1]:
        raise InputError(
            f"{place}: the {name} is {value:g} {unit}. Give a positive value, from "
            f"{limits[0]:g} to {limits[1]:g}."
        )


def _check_counts(spacings: Floats, measured: Floats) -> None:
    if len(spacings) != len(measured):
        raise InputError(f"{len(spacings)} spacings but {len(measured)} resistivities. Pair them.")
    if len(spacings) > MAX_READINGS:
        raise InputError(f"{len(spacings)} readings are too many. Give at most {MAX_READINGS}.")
    if (count := len(set(spacings))) < 3:
        raise InputError(
            f"two layers need readings at 3 or more different spacings, not {count}. Add readings."
        )


class _Search:
    """A point is (ln contrast, ln thickness)."""

    def __init__(self, spacings: Floats, measured: Floats) -> None:
        self._spacings, self._measured = spacings, measured
        self._low = np.log([1 / MAX_CONTRAST, _THINNEST * spacings.min()])
        self._high = np.log([MAX_CONTRAST, _THICKEST * spacings.max()])

    def _curve(self, point: Floats) -> Floats:
        return relative_resistivity(math.exp(point[0]), math.exp(point[1]) / self._spacings)

    def scaled(self, point: Floats) -> tuple[float, Floats]:
        """The best top resistivity, and the relative errors that it leaves."""
        ratios = self._curve(point) / self._measured
        top = float(ratios.sum() / (ratios**2).sum())
        return top, top * ratios - 1

    def _errors(self, point: Floats) -> Floats:
        return self.scaled(point)[1]

    def best(self) -> Floats:
        from scipy.optimize import least_squares

        if np.ptp(self._measured) <= 1e-9 * self._measured.max():
            return np.array([0.0, np.log(self._spacings).mean()])
        bottoms = [
            least_squares(
                self._errors,
                start,
                bounds=(self._low, self._high),
                xtol=1e-12,
                ftol=1e-12,
                gtol=1e-14,
            )
            for start in self._valleys()
        ]
        return np.asarray(min(bottoms, key=lambda bottom: bottom.cost).x)

    def _valleys(self) -> list[Floats]:
        from scipy.interpolate import CubicSpline
        from scipy.ndimage import minimum_filter

        # An even count leaves out uniform soil, where every thickness ties.
        contrasts = np.linspace(self._low[0], self._high[0], 70)
        thicknesses = np.linspace(self._low[1], self._high[1], 240)
        # The curve depends on thickness over spacing alone, so one table serves all readings.
        wanted = thicknesses[:, None] - np.log(self._spacings)
        knots = np.arange(wanted.min() - 0.2, wanted.max() + 0.2, 0.1)
        table = relative_resistivity(np.exp(contrasts)[:, None], np.exp(knots))
        costs = np.empty((len(contrasts), len(thicknesses)))
        for row, curve in enumerate(np.log(table)):
            ratios = np.exp(CubicSpline(knots, curve)(wanted)) / self._measured
            costs[row] = 1 - ratios.mean(axis=1) ** 2 / (ratios**2).mean(axis=1)
        rows, columns = np.nonzero(costs == minimum_filter(costs, size=3, mode="nearest"))
        deepest = np.argsort(costs[rows, columns], kind="stable")[:_VALLEYS]
        return [np.array([contrasts[rows[i]], thicknesses[columns[i]]]) for i in deepest]

    def doubts(self, point: Floats, misfit: float) -> Iterator[str]:
        if misfit > POOR_MISFIT:
            errors = self._errors(point)
            worst = abs(errors).argmax()
            yield (
                f"two layers do not fit these readings: the rms misfit is {misfit:.1%}, and the "
                f"worst is {errors[worst]:+.0%} at {self._spacings[worst]:g} m. The soil may have "
                "more layers, or a reading may be wrong."
            )
        if len(set(self._spacings)) == 3:
            yield "three spacings cannot test a model of three values. Add readings."
        if abs(point[0]) < _LEAST_SCATTER:
            yield "the soil is uniform as far as these readings show; the thickness means nothing."
            return
        if abs(point[0]) > self._high[0] - 1e-3:
            yield f"the contrast is at its limit of {MAX_CONTRAST:g}:1; it may be greater."
        spreads = self._sensitivities(point) * max(misfit, _LEAST_SCATTER)
        if loose := [n for n, spread in zip(_NAMES, spreads, strict=True) if spread > math.log(2)]:
            yield (
                f"the readings do not fix {' or '.join(loose)} within a factor of two. Shorter "
                "spacings show the top layer, and longer ones the lower."
            )

    def _sensitivities(self, point: Floats) -> Floats:
        """The standard errors of ln ρ₁, ln ρ₂ and ln H for unit relative scatter, linearised."""
        step = 1e-4
        by_contrast, by_thickness = (
            np.log(self._curve(point + shift) / self._curve(point - shift)) / (2 * step)
            for shift in step * np.eye(2)
        )
        slopes = np.column_stack([1 - by_contrast, by_contrast, by_thickness])
        _, sizes, directions = np.linalg.svd(slopes, full_matrices=False)
        return np.asarray(np.linalg.norm(directions / np.maximum(sizes, 1e-12)[:, None], axis=0))
