"""The result panel, and how closely the lost original's can be matched."""

from equipot.pyport.mcampo import Result
from equipot.verify.mcampo import panel
from equipot.verify.mcampo.published import ANNEX_H_TOLERANCE, VOLTAGE_TOLERANCE
from equipot.verify.printout_layout import Section, decimals

_NOISE = 1e-9  # relative
_TWO_DECIMALS = decimals(2)
_RESULTS = ("ELECTRODO# 2", "ELECTRODO# 1", "RESISTEN")


def sections(result: Result) -> list[Section]:
    shown, volts = panel(result), abs(result.voltage_1)
    historical = {"ELECTRODO# 1": VOLTAGE_TOLERANCE * volts}
    if result.inputs.second:
        # No resistance between two electrodes was published, so that has no such tolerance.
        historical["ELECTRODO# 2"] = (VOLTAGE_TOLERANCE + ANNEX_H_TOLERANCE / 100) * volts
    else:
        historical |= {label: VOLTAGE_TOLERANCE * abs(shown[label]) for label in _RESULTS}
    found = [
        Section(
            label,
            (label,),
            value,
            _TWO_DECIMALS,
            _NOISE * abs(value),
            historical.get(label),
            is_result=label in _RESULTS,
        )
        for label, value in shown.items()
    ]
    # A resistance in the printout of a run that has none is a mismatch.
    absent = [
        Section(label, (label,), [], _TWO_DECIMALS) for label in _RESULTS if label not in shown
    ]
    return found + absent
