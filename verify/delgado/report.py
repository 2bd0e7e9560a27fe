"""The 1991 report, character for character as the executables write it."""

import re
from collections.abc import Iterator

from equipot.arrays import Floats
from equipot.pyport.delgado.result import Result
from equipot.verify.fortran_formats import f_format, g_format

_COEFFICIENTS = "NUMERO DE COEFICIENTES DE POTENCIAL="


def report_text(result: Result) -> str:
    return "\n".join(_lines(result)) + "\n"


def sampled_check_coefficients(result: Result) -> Floats:
    """Every L-th entry of the check matrix as the Fortran packs it: by columns, rim first."""
    return result.check_matrix[::-1].ravel(order="F")[:: len(result.charges)]


def _lines(result: Result) -> Iterator[str]:
    deck, charges, points = result.deck, len(result.charges), len(result.check_points)
    yield _heading("RADIO DEL ELECTRODO (CM) R=", f_format(deck.radius, 6, 2))
    yield _heading("ANCHO DEL ELECTRODO (CM) T=", f_format(deck.thickness, 6, 2))
    yield _heading("DIST. TIERRA-ELECTR. (CM) D=", f_format(deck.gap, 6, 2))
    yield _heading("POTENCIAL EN ELECTR. (S/U) U=", f_format(deck.potential, 6, 2))
    yield _heading("NUMERO DE CARGAS=", charges)
    yield from _triples(result.layout.ring_centres[::-1])
    yield _heading("PUNTOS FRONTERA=", charges)
    yield from _triples(result.layout.contour_points[::-1])
    yield _heading(_COEFFICIENTS, charges * charges)
    yield from _four_to_a_line(result.matrix[0])
    yield _heading("INDICACION DE IER=", result.ier)
    yield _heading("NUMERO DE CARGAS ELECTRICAS=", charges)
    yield from _four_to_a_line(result.charges)
    yield _heading("PUNTOS DE PRUEBA=", points)
    yield from _triples(result.check_points)
    yield _heading(_COEFFICIENTS, points * charges)
    yield from _four_to_a_line(sampled_check_coefficients(result))
    yield _heading("PRUEBA DEL POTEN=", points)
    yield from _four_to_a_line(result.potentials)
    yield _heading("C. ELECT.=", points)
    yield from _triples(result.fields, prefix="E")


def _heading(label: str, value: int | str) -> str:
    return f"\n{'':10}{label}  {value:>6}"


def _four_to_a_line(values: Floats) -> Iterator[str]:
    fields = [six_digits(value) for value in values.tolist()]
    for start in range(0, len(fields), 4):
        yield " " + "".join(fields[start : start + 4])


def _triples(rows: Floats, prefix: str = "") -> Iterator[str]:
    yield "".join(f"{prefix + axis:>24}" for axis in "XYZ")
    for row in rows.tolist():
        yield "".join(f"{list_directed(value):>24}" for value in row)


def six_digits(value: float) -> str:
    """G15.6, with no zero before the point."""
    return re.sub(r" (-?)0\.", r"  \1.", g_format(value, 15, 6), count=1)


def list_directed(value: float) -> str:
    """Fourteen digits, padded with zeros to fourteen decimals where there is no exponent."""
    if value == 0:
        return "." + "0" * 15
    mantissa, _, exponent = f"{value:.13E}".partition("E")
    if 0 <= (power := int(exponent)) <= 6:
        return f"{float(f'{mantissa}E{power}'):.{13 - power}f}" + "0" * (power + 1)
    return f"{mantissa}E{power:+04d}"
