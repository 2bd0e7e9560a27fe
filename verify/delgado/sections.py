"""The sections of the 1991 report, and how closely another build can match each."""

from dataclasses import replace

import numpy as np

from equipot.arrays import Floats
from equipot.pyport.delgado.result import Result
from equipot.verify.delgado import published, report
from equipot.verify.printout_layout import WHOLE, Form, Section, decimals

_SIX = Form(6, report.six_digits)
_LIST = Form(14, report.list_directed, padded=True)
_ECHO = decimals(2)
_COEFFICIENTS = ("NUMERO DE COEFICIENTES DE POTENCIAL=", "VALOR DE LOS COEFICIENTES DE POTENCIAL")

# Fractions of the largest value of a section; docs/printouts.md gives the reasons.
_COEFFICIENT_NOISE = 1e-12
_SOLUTION_NOISE = 3e-11
_FIELD_NOISE = 1e-9
_SOUND_CONDITION = 1e5
_PRINTED_RADIUS = 105


def sections(result: Result) -> tuple[Section, ...]:
    deck, layout = result.deck, result.layout
    charges, points = len(result.charges), len(result.check_points)
    growth = max(1.0, float(np.linalg.cond(result.matrix)) / _SOUND_CONDITION)
    size = max(1.0, _largest(layout.contour_points) / _PRINTED_RADIUS)

    def echo(name: str, label: str, value: float) -> Section:
        return Section(name, (label,), value, _ECHO, is_result=False)

    def coordinates(name: str, labels: tuple[str, ...], rows: Floats) -> Section:
        tolerance = published.COORDINATE_TOLERANCE * size
        return Section(name, labels, rows, _LIST, tolerance, columns=tuple("xyz"), count=len(rows))

    def coefficients(name: str, values: Floats, count: int) -> Section:
        tolerance = _COEFFICIENT_NOISE * _largest(values)
        return Section(name, _COEFFICIENTS, values, _SIX, tolerance, count=count)

    def solved(name: str, labels: tuple[str, ...], values: Floats) -> Section:
        tolerance = _SOLUTION_NOISE * growth * _largest(values)
        return Section(name, labels, values, _SIX, tolerance, count=len(values))

    return (
        echo("R", "RADIO DEL ELECTRODO (CM) R=", deck.radius),
        echo("T", "ANCHO DEL ELECTRODO (CM) T=", deck.thickness),
        echo("D", "DIST. TIERRA-ELECTR. (CM) D=", deck.gap),
        echo("U", "POTENCIAL EN ELECTR. (S/U) U=", deck.potential),
        coordinates(
            "ring centres",
            ("NUMERO DE CARGAS=", "COORDENADAS DE LAS CARGAS ELECTRICAS"),
            layout.ring_centres[::-1],
        ),
        coordinates(
            "contour points",
            ("PUNTOS FRONTERA=", "COORDENADAS DE LOS PUNTOS FRONTERA"),
            layout.contour_points[::-1],
        ),
        coefficients("coefficients", result.matrix[0], charges * charges),
        Section("IER", ("INDICACION DE IER=",), result.ier, WHOLE, is_result=False),
        solved(
            "charges",
            ("NUMERO DE CARGAS ELECTRICAS=", "VALORES DE LAS CARGAS ELECTRICAS"),
            result.charges,
        ),
        coordinates("check points", ("PUNTOS DE PRUEBA=",), result.check_points),
        coefficients(
            "check coefficients", report.sampled_check_coefficients(result), points * charges
        ),
        solved("potentials", ("PRUEBA DEL POTEN=",), result.potentials),
        Section(
            "fields",
            ("C. ELECT.=", "INTENSIDAD DE CAMPO ELECT.="),
            result.fields,
            _LIST,
            _field_tolerances(result, growth),
            columns=tuple(published.FIELD_TOLERANCES),
            count=points,
        ),
    )


def _field_tolerances(result: Result, growth: float) -> Floats:
    """What was measured on the printed decks holds for them alone, at any potential."""
    deck = result.deck
    printed = published.printed_deck(result.program, deck.gap)
    if deck.gap in published.GAPS and deck == replace(printed, potential=deck.potential):
        return np.array(
            [abs(deck.potential) * at_1 for at_1 in published.FIELD_TOLERANCES.values()]
        )
    return np.full(3, _FIELD_NOISE * growth * _largest(result.fields))


def _largest(values: Floats) -> float:
    return float(np.abs(values).max(initial=0.0))
