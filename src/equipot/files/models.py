"""The base of the models of case files, and the types of their fields.

Whether a model is read from a file or built in Python, a failure is an InputError that names the
place, the value and the remedy. A model's own validators just raise InputError with the value and
the remedy; the place is put before it here.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictBool,
    StrictStr,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails, PydanticCustomError, PydanticKnownError

from equipot.errors import InputError, unknown
from equipot.files.text import tidy

# Far beyond any survey grid, yet squares and products of lengths stay finite.
LARGEST_COORDINATE = 1e12


def _number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise PydanticCustomError("float_type", "not a number")
    try:
        return float(value)
    except OverflowError:
        raise PydanticCustomError("finite_number", "too large") from None


def _whole(value: object) -> int:
    if not _number(value).is_integer():
        raise PydanticCustomError("int_from_float", "not whole")
    return int(_number(value))


def _not_vanishing(length: float) -> float:
    if length < 1 / LARGEST_COORDINATE:
        raise PydanticKnownError("greater_than_equal", {"ge": 1 / LARGEST_COORDINATE})
    return length


def _list_of(count: int) -> BeforeValidator:
    def check(value: object) -> object:
        if not isinstance(value, list | tuple) or len(value) != count:
            raise PydanticCustomError("point_type", "wrong length", {"count": count})
        return value

    return BeforeValidator(check)


_IS_NUMBER = BeforeValidator(_number)
Number = Annotated[float, Field(allow_inf_nan=False), _IS_NUMBER]
Positive = Annotated[float, Field(gt=0, allow_inf_nan=False), _IS_NUMBER]
NonNegative = Annotated[float, Field(ge=0, allow_inf_nan=False), _IS_NUMBER]
Tolerance = Annotated[float, Field(gt=0, lt=1, allow_inf_nan=False), _IS_NUMBER]
Coordinate = Annotated[
    float, Field(ge=-LARGEST_COORDINATE, le=LARGEST_COORDINATE, allow_inf_nan=False), _IS_NUMBER
]
Length = Annotated[
    float,
    Field(gt=0, le=LARGEST_COORDINATE, allow_inf_nan=False),
    _IS_NUMBER,
    AfterValidator(_not_vanishing),
]
Count = Annotated[int, Field(ge=1), BeforeValidator(_whole)]
Flag = StrictBool
Name = Annotated[StrictStr, Field(min_length=1)]
# A name that must match the same one in a table, whose cells are tidied too.
SharedName = Annotated[Name, BeforeValidator(lambda v: tidy(v) if isinstance(v, str) else v)]
Point2 = Annotated[tuple[Coordinate, Coordinate], _list_of(2)]
Point3 = Annotated[tuple[Coordinate, Coordinate, Coordinate], _list_of(3)]

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass as _Explaining
else:
    # Not `__init__`: pydantic would call that for nested models too, and validate them twice.
    class _Explaining(type(BaseModel)):
        def __call__(cls, /, *values, **keys):
            if values:
                raise InputError(f"{cls.__name__} takes keywords only: {', '.join(cls._keys())}.")
            with _explained(keys, _named(cls.__name__, keys)):
                return super().__call__(**keys)


class Section(BaseModel, metaclass=_Explaining):
    """A table of a case file: frozen, with no unknown keys. Read one with `from_mapping`.

    A field with an alias, such as `start = Field(alias="from")`, answers to both names.
    """

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, populate_by_name=True, defer_build=True
    )

    @classmethod
    def from_mapping(cls, mapping: object, context: Mapping[str, Any] | None = None) -> Self:
        """Check the content of a case file. `context` reaches the validators as `info.context`."""
        with _explained(mapping):
            return cls.model_validate(mapping, context=context)

    @classmethod
    def _keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @model_validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        keys = cls._keys()
        for key in given:
            if key not in keys and key not in cls.model_fields:
                raise unknown("key", key, keys)
        return {key: _without_numpy(value) for key, value in given.items()}


def _without_numpy(value: Any, depth: int = 0) -> Any:
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, list | tuple) and depth < 4:
        return [_without_numpy(item, depth + 1) for item in value]
    return value


@contextmanager
def _explained(given: object, *outer: str) -> Iterator[None]:
    try:
        yield
    except ValidationError as failure:
        # Each alternative of a union complains; the one that got furthest is the one meant.
        placed = [(error, _place(given, error)) for error in failure.errors()]
        error, place = max(
            placed, key=lambda pair: (pair[1][1], not pair[0]["type"].endswith("_type"))
        )
        raise InputError(_message(error, [*outer, *place[0]])) from None


def _named(place: str, table: object) -> str:
    name = table.get("name") if isinstance(table, Mapping) else None
    return f"{place} ({name[:60]!r})" if isinstance(name, str) and name else place


def _place(given: Any, error: ErrorDetails) -> tuple[list[str], int]:
    """The words for where an error is, such as `wire 2`, `radius`, and how deep that lies."""
    words: list[str] = []
    depth = 0
    for step in error["loc"]:
        given = given.tolist() if hasattr(given, "tolist") else given
        if isinstance(given, Mapping) and step in given:
            given = given[step]
            words.append(_named(str(step), given))
        elif isinstance(given, list | tuple) and isinstance(step, int) and step < len(given):
            given = given[step]
            numbered = isinstance(given, Mapping) and words and not words[-1][-1:].isdigit()
            words.append(_named(f"{words.pop() if numbered else 'item'} {step + 1}", given))
        else:
            continue  # pydantic's label for an alternative of a union, or a missing key
        depth += 1
    return words, depth


_PROBLEMS = {
    "float_type": "is not a number. Give a plain number, without quotes or a unit",
    "finite_number": "is not a finite number. Give a plain number",
    "int_from_float": "is not a whole number. Give an integer",
    "greater_than": "is too small. Give a value above {gt:g}",
    "greater_than_equal": "is too small. Give at least {ge:g}",
    "less_than": "is too large. Give a value below {lt:g}",
    "less_than_equal": "is too large. Give at most {le:g}",
    "bool_type": "is not true or false. Write one of them, without quotes",
    "string_type": "is not text. Put it in quotes",
    "string_too_short": "is empty. Give a name",
    "point_type": "is not a list of {count} numbers. Give {count} numbers in square brackets",
    "tuple_type": "is not a list. Put values in [brackets]; head tables with [[double]] ones",
    "too_short": "has too few items. Give at least {min_length}",
    "too_long": "has too many items. Give at most {max_length}",
    "model_type": "is not a table. Give keys with values, as in {{key = value}}",
    "literal_error": "is not known. Choose {expected}",
}
_PROBLEMS |= {"list_type": _PROBLEMS["tuple_type"], "dict_type": _PROBLEMS["model_type"]}


def _message(error: ErrorDetails, place: Sequence[str]) -> str:
    where, details = ", ".join(place), error.get("ctx", {})
    if error["type"] == "missing" and isinstance(key := error["loc"][-1], str):
        problem = f"`{key}` is missing. Add `{key} = ...`."
    elif "error" in details:
        problem = str(details["error"])
    else:
        value = repr(error["input"]).removesuffix(".0")
        value = value if len(value) <= 60 else f"{value[:57]}..."
        known = _PROBLEMS.get(error["type"])
        verdict = known.format(**details) if known else f"is refused: {error['msg']}"
        return f"{where} = {value} {verdict}." if where else f"{value} {verdict}."
    return f"{where}: {problem}" if where else problem
