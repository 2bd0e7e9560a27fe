"""The flat TOML inputs of the historical programs.

Plain checks serve here, not pydantic, whose import would slow every `equipot run`.
"""

import json
import math
from collections.abc import Collection, Mapping
from numbers import Integral, Real
from typing import Any

from equipot.errors import InputError, unknown


def check_keys(
    settings: Mapping[str, Any], known: Collection[str], required: Collection[str] = ()
) -> None:
    for key in settings:
        if key not in known:
            raise unknown("key", key, known)
    if missing := [key for key in required if key not in settings]:
        raise InputError(f"missing {', '.join(missing)}. Add a line `{missing[0]} = ...`.")


def real(name: str, value: object) -> float:
    """A finite number, as a float."""
    if isinstance(value, Real) and not isinstance(value, bool):
        try:
            if math.isfinite(value):
                return float(value)
        except OverflowError:
            pass
    raise InputError(f"{name} = {value!r:.40} is not a finite number. Give a plain number.")


def positive(name: str, value: object) -> float:
    number = real(name, value)
    if number <= 0:
        raise InputError(f"{name} = {number:g} is not positive. Give a value above zero.")
    return number


def whole(name: str, value: object) -> int:
    """A whole number, as an int; 60.0 will do."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    number = real(name, value)
    if not number.is_integer():
        raise InputError(f"{name} = {number!r} is not a whole number. Give an integer.")
    return int(number)


def to_toml(settings: Mapping[str, Any]) -> str:
    """`key = value` lines that read back exactly; keys whose value is None are left out."""
    return "".join(
        f"{key} = {json.dumps(value, ensure_ascii=False)}\n"
        for key, value in settings.items()
        if value is not None
    )
