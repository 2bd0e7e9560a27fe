"""The parameters of a modern case, named by dotted paths such as `conductor.sphere.radius`."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel

from equipot.errors import InputError, unknown
from equipot.sweeps.values import Kind, Steps, kind_of

# These say what the case is and what its columns are called.
_LABELS = ("kind", "name", "title")
_KINDS: dict[object, Kind] = {float: "number", int: "number", bool: "flag", str: "text"}


@dataclass(frozen=True)
class _Unset:
    """An optional scalar that the case leaves out."""

    kind: Kind


def content(node: Any, *, defaults: bool = False) -> Any:
    """A checked case as plain tables and lists, with the keys that it sets or with all keys."""
    if isinstance(node, BaseModel):
        node = {
            field.alias or name: getattr(node, name)
            for name, field in type(node).model_fields.items()
            if defaults or name == "kind" or name in node.model_fields_set
        }
    if isinstance(node, dict):
        return {key: content(value, defaults=defaults) for key, value in node.items()}
    if isinstance(node, tuple):
        return [content(item, defaults=defaults) for item in node]
    return os.fspath(node) if isinstance(node, os.PathLike) else node


def locate(case: BaseModel, name: str) -> tuple[Steps, Kind]:
    """The keys and indices that lead to a parameter, and the kind of value that it takes."""
    node: Any = case
    steps: list[str | int] = []
    rest = f"{name}."
    while children := _children(node):
        # The longest, because the name of a body may itself hold a dot.
        label = max((c for c in children if rest.startswith(f"{c}.")), key=len, default=None)
        if label is not None:
            rest = rest.removeprefix(f"{label}.")
        elif isinstance(node, tuple) and len(node) == 1 and _may_skip(node[0], rest):
            label = "1"
        else:
            raise _not_found(name, rest, children)
        if len(children[label]) > 1:
            raise InputError(
                f"{name}: {label!r} fits more than one item. Use a number, or rename one of them."
            )
        ((step, node),) = children[label].items()
        steps.append(step)
    if rest:
        reached = f"{name}.".removesuffix(f".{rest}")
        raise InputError(f"unknown parameter {name!r}. {reached} is one value, with no parts.")
    return tuple(steps), node.kind if isinstance(node, _Unset) else kind_of(node)


def names(node: Any, prefix: str = "") -> Iterator[str]:
    """One name for each parameter that has a value."""
    children = _children(node)
    if not children and not isinstance(node, _Unset):
        yield prefix.removesuffix(".")
    seen = set()
    for label, found in children.items():
        step, child = next(iter(found.items()))
        if len(found) == 1 and step not in seen:
            seen.add(step)
            only = isinstance(node, tuple) and len(node) == 1 and label == "1"
            skipped = only and not isinstance(child, tuple)
            yield from names(child, prefix if skipped else f"{prefix}{label}.")


def changed(given: Any, full: Any, steps: Steps, value: object) -> Any:
    """A copy of `given` with one value replaced. What it lacks on the way comes from `full`."""
    if not steps:
        return value
    step, copy = steps[0], given.copy()
    if isinstance(copy, dict):
        copy.setdefault(step, full[step])
    copy[step] = changed(copy[step], full[step], steps[1:], value)
    return copy


def _children(node: Any) -> dict[str, dict[str | int, Any]]:
    """What lies below a node: for each label, the steps that it could mean and where they lead."""
    if isinstance(node, BaseModel):
        node = _keys(node)
    if isinstance(node, dict):
        return {key: {key: value} for key, value in node.items()}
    children: dict[str, dict[str | int, Any]] = {}
    if isinstance(node, tuple):
        for index, item in enumerate(node):
            for label in filter(None, (getattr(item, "name", None), str(index + 1))):
                children.setdefault(label, {})[index] = item
    return children


def _keys(table: BaseModel) -> dict[str, Any]:
    keys = {}
    for name, field in type(table).model_fields.items():
        value = getattr(table, name)
        if value is None and (kind := _scalar_kind(field.annotation)):
            value = _Unset(kind)
        if name not in _LABELS and value not in (None, (), {}):
            keys[field.alias or name] = value
    return keys


def _scalar_kind(annotation: Any) -> Kind | None:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return kind_of(arguments[0])
    if origin is Annotated or type(None) in arguments:
        return _scalar_kind(arguments[0])
    return _KINDS.get(annotation) if origin is None else None


def _may_skip(only_item: Any, rest: str) -> bool:
    """Whether the path goes on inside the only item of a list, without naming it."""
    word = rest.partition(".")[0]
    # A number is always an index of the list itself. A last word is taken for a key.
    return not word.isdecimal() and (word in _children(only_item) or rest.count(".") <= 1)


def _not_found(name: str, rest: str, children: dict[str, Any]) -> InputError:
    reached = f"{name}.".removesuffix(rest)
    known = [f"{reached}{label}" for label in children]
    if not rest:
        return InputError(f"{name} is not one value. Name a part of it: {', '.join(known[:20])}.")
    counting = " Items count from 1." if rest.startswith("0.") else ""
    wrong = reached + rest.partition(".")[0]
    return InputError(f"{unknown('parameter', wrong, known[:40])}{counting}")
