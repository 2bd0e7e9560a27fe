"""The values that one parameter takes: a list, or a range in the notation of `--vary`."""

import math
import os
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from itertools import islice
from numbers import Integral
from typing import Literal

from equipot.errors import InputError
from equipot.files import settings

Value = bool | int | float | str
Kind = Literal["number", "flag", "text"]
Steps = tuple[str | int, ...]  # the keys and indices that lead to a parameter

MAX_POINTS = 100_000
_FORMS = "a list 2,4,8, START:STOP:STEP, lin:START:STOP:COUNT or log:START:STOP:COUNT"
# No leading zeros, or 1,000 would pass for a list of two numbers.
_NUMBER = re.compile(r"[+-]?((?:0|[1-9]\d*)(?:\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_LARGEST_EXACT = 2**53


def kind_of(value: object) -> Kind:
    if isinstance(value, bool):
        return "flag"
    return "text" if isinstance(value, str | os.PathLike) else "number"


def values_of(given: object, kind: Kind) -> tuple[Value, ...]:
    """Check the values of a parameter, given as text, as an iterable or as a single value."""
    given = _native(given)
    if isinstance(given, str):
        return _parse(given, kind)
    if isinstance(given, Mapping | bytes):
        raise InputError(f"a {type(given).__name__} is not a list of values. Give a list.")
    items = list(islice(given, MAX_POINTS + 1)) if isinstance(given, Iterable) else [given]
    if not items:
        raise InputError("there are no values. Give at least one.")
    check_count(len(items))
    return tuple(_checked(_native(item), kind) for item in items)


def check_count(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(
            f"that makes more than the {MAX_POINTS} points that a sweep may have. "
            "Take longer steps, or split the sweep."
        )


def _native(value: object) -> object:
    return value.tolist() if hasattr(value, "tolist") else value


def _checked(value: object, kind: Kind) -> Value:
    if kind == "number":
        number = settings.real("the value", value)
        return int(number) if isinstance(value, Integral) and _is_exact(number) else number
    if kind == "flag" and isinstance(value, bool):
        return value
    if kind == "text" and isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    wanted = "true or false" if kind == "flag" else "text"
    raise InputError(f"{value!r:.40} does not suit this parameter. Give {wanted}.")


def _is_exact(number: float) -> bool:
    return abs(number) < _LARGEST_EXACT


def _parse(text: str, kind: Kind) -> tuple[Value, ...]:
    if kind == "number" and ":" in text:
        return _range([part.strip() for part in text.split(":")])
    words = [word.strip() for word in text.split(",")]
    if not all(words):
        raise InputError("a value is missing. Give values with one comma between each two.")
    if kind == "number":
        return values_of(map(_number, words), kind)
    flags = {"true": True, "false": False} if kind == "flag" else {}
    return values_of([flags.get(word.lower(), word) for word in words], kind)


def _number(word: str) -> int | float:
    if not (match := _NUMBER.fullmatch(word)):
        raise InputError(
            f"{word!r:.40} is not a number. Give {_FORMS}, with decimal points, and with no "
            "units or thousands marks."
        )
    number = float(word)
    if not math.isfinite(number) or (number == 0 and match[1].strip("0.")):
        raise InputError(f"{word:.40} is beyond the range of floating point. Check the exponent.")
    return int(number) if word.lstrip("+-").isdigit() and _is_exact(number) else number


def _range(parts: list[str]) -> tuple[Value, ...]:
    if len(parts) == 3 and parts[0] not in ("lin", "log"):
        return _stepped(*map(_number, parts))
    if len(parts) != 4 or parts[0] not in ("lin", "log"):
        raise InputError(f"this is not a range. Give {_FORMS}.")
    start, stop, count = map(_number, parts[1:])
    if count < 2 or count != int(count):
        raise InputError(f"COUNT = {count:g} cannot span a range. Give a whole number, 2 or more.")
    check_count(steps := int(count))
    shares = [Fraction(index, steps - 1) for index in range(1, steps - 1)]
    if parts[0] == "lin":
        first, last = _decimal(start), _decimal(stop)
        inner = [float(first + share * (last - first)) for share in shares]
    elif min(start, stop) > 0:
        first_power, last_power = math.log10(start), math.log10(stop)
        powers = [first_power + share * (last_power - first_power) for share in shares]
        # Rounded, so that log:1:8:4 has 2 and 4 in it, and has them on every machine.
        # Two factors, because ** raises an error where a product would only overflow.
        inner = [float(f"{10 ** (power / 2) * 10 ** (power / 2):.12g}") for power in powers]
    else:
        raise InputError("a log range cannot reach zero. Give a START and a STOP above it.")
    return values_of([float(start), *inner, float(stop)], "number")


def _stepped(start: float, stop: float, step: float) -> tuple[Value, ...]:
    first, stride = _decimal(start), _decimal(step)
    if step == 0 or (steps := (_decimal(stop) - first) / stride) < 0:
        raise InputError(
            f"steps of {step:g} never lead from {start:g} to {stop:g}. Give START:STOP:STEP."
        )
    if 0 < steps < 1:
        raise InputError(
            f"one step of {step:g} from {start:g} passes {stop:g}. Give START:STOP:STEP, with the "
            "step last."
        )
    check_count(count := math.floor(steps) + 1)
    convert = int if isinstance(start, int) and isinstance(step, int) else float
    return values_of([convert(first + index * stride) for index in range(count)], "number")


def _decimal(number: float) -> Fraction:
    """The number as it was typed, so that three steps of 0.1 make exactly 0.3."""
    return Fraction(repr(number))
