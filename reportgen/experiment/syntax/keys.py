"""The vocabulary in which a file's keys are declared, and its translation to JSON Schema."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Plain:
    types: tuple[str, ...]


@dataclass(frozen=True)
class Choice:
    options: tuple[str, ...]


@dataclass(frozen=True)
class ListOf:
    item: Shape


@dataclass(frozen=True)
class Named:
    """A mapping whose keys are the author's own names."""

    item: Shape


@dataclass(frozen=True)
class Either:
    shapes: tuple[Shape, ...]


@dataclass(frozen=True)
class Key:
    shape: Shape
    description: str


@dataclass(frozen=True)
class Section:
    """A mapping with fixed keys. `noun` names it in messages."""

    noun: str
    keys: dict[str, Key]


Shape = Plain | Choice | ListOf | Named | Either | Section

TEXT = Plain(("string",))
QUANTITY = Plain(("string", "number", "null"))
INTEGER = Plain(("integer",))
BOOLEAN = Plain(("boolean",))


def json_schema(section: Section, title: str) -> dict[str, Any]:
    return {"$schema": "http://json-schema.org/draft-07/schema#", "title": title, **_schema(section)}


def _schema(shape: Shape) -> dict[str, Any]:
    match shape:
        case Plain(types):
            return {"type": list(types)}
        case Choice(options):
            return {"enum": [int(option) if option.isdigit() else option for option in options]}
        case ListOf(item):
            return {"type": "array", "items": _schema(item)}
        case Named(item):
            return {"type": ["object", "null"], "additionalProperties": _schema(item)}
        case Either(shapes):
            return {"anyOf": [_schema(option) for option in shapes]}
    properties = {name: {"description": key.description, **_schema(key.shape)} for name, key in shape.keys.items()}
    return {"type": "object", "properties": properties, "additionalProperties": False}
