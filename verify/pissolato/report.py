"""The report, character for character as the executable prints it."""

from collections.abc import Iterator

from equipot.pyport.pissolato.reader import header
from equipot.pyport.pissolato.result import Result
from equipot.verify.fortran_formats import e_format, f_format, g_format

ECHOED = (
    *("DE", "VARD", "NCEE", "NCEB", "NPCEE", "NPCEB", "VARB", "VARE", "NTC", "NCA", "NCE"),
    *("NPCLD", "NPCE", "NPCT", "FII", "ITMAX", "TOLER", "EPSR"),
)


def report_text(result: Result) -> str:
    sections = (_results, _parameters, _points, _check, _probes, _onsets)
    texts = ("".join(f"{line}\n" for line in section(result)) for section in sections)
    return "\n".join(filter(None, texts))


def results_by_name(result: Result) -> dict[str, float]:
    sume, suma, sumd, sumexm = result.axial_fields.tolist()
    return {
        "MINIMO": result.mean_square_error,
        "SUMEXM": sumexm,
        "SUME": sume,
        "SUMA": suma,
        "SUMD": sumd,
        "ANETA": result.signed_eta_percent,
        "ZM": result.tip[1],
        "RM": result.tip[0],
    }


def _results(result: Result) -> Iterator[str]:
    for name, value in results_by_name(result).items():
        yield f" {name:6} ={g_format(value, 21, 7) if value else e_format(value, 21, 7)}"


def _parameters(result: Result) -> Iterator[str]:
    values = header(result.deck)
    for name in ECHOED:
        value = values[name]
        yield f" {name:6} ={value if isinstance(value, int) else f_format(value, 21, 2):>21}"


def _points(result: Result) -> Iterator[str]:
    yield f"{'I':>5}{'CONTOUR R':>16}{'CONTOUR Z':>16}{'TEST R':>21}{'TEST Z':>21}"
    for number, (on, between) in enumerate(zip(result.contour, result.test_points, strict=True), 1):
        columns = [f_format(x, 16, 4) for x in on] + [f_format(x, 21, 10) for x in between]
        yield f"{number:5}{''.join(columns)}"


def _check(result: Result) -> Iterator[str]:
    yield f"{'I':>5}{'POTENTIAL':>20}{'DIFE':>20}"
    for number, row in enumerate(zip(result.test_potentials, result.dife, strict=True), 1):
        yield f"{number:5}{''.join(f_format(value, 20, 6) for value in row)}"


def _probes(result: Result) -> Iterator[str]:
    if result.deck.probes:
        yield f"{'PROBE R':>16}{'PROBE Z':>16}{'MEDIUM':>10}{'POTENTIAL':>16}{'ER':>16}{'EZ':>16}"
    for probe, values in zip(result.deck.probes, result.probes, strict=True):
        place = f"{f_format(probe.r, 16, 4)}{f_format(probe.z, 16, 4)}{probe.medium.upper():>10}"
        yield place + "".join(e_format(value, 16, 7) for value in values)


def _onsets(result: Result) -> Iterator[str]:
    if result.air_density:
        yield f" DELTA  ={f_format(result.air_density, 21, 4)}"
        yield f"{'ONSET':>6}{'PEAK KV/CM':>16}{'PEAK KV':>16}"
    for onset, voltage in result.onsets:
        yield f"{onset.formula.upper():>6}{f_format(onset.field, 16, 2)}{f_format(voltage, 16, 2)}"
