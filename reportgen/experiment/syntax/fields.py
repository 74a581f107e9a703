"""Typed access to YAML nodes, with errors that point at the node."""

from __future__ import annotations

import re
from collections.abc import Callable
from decimal import Decimal
from typing import TypeVar

from reportgen.errors import Location, Problems, error_at, located, nearest, suggest
from reportgen.experiment.syntax.keys import Choice, Section
from reportgen.experiment.syntax.nodes import Items, Node, Pairs, Scalar
from reportgen.experiment.syntax.typed_numbers import Typed, parse_number, parse_quantity
from reportgen.formula.parse import IDENTIFIER
from reportgen.units.parse import parse_unit
from reportgen.units.unit import Unit

T = TypeVar("T")

_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_SYNONYMS = {"rectangular": "uniform", "analogue": "analog", "logarithmic": "log", "lin": "linear", ".": "point",
             ",": "comma", "english": "en", "italian": "it", "italiano": "it",
             "german": "de", "deutsch": "de"}  # fmt: skip
_USUAL_SLIPS = {"error": "uncertainty", "units": "unit", "values": "readings", "readings": "values", "data": "rows",
                "model": "law", "equation": "law", "accuracy": "tolerance", "name": "description"}  # fmt: skip


class Fields:
    """A mapping checked against its Section. A key with nothing after it counts as absent."""

    def __init__(self, node: Node, section: Section, problems: Problems | None = None) -> None:
        """With `problems`, wrong keys are noted there and the right ones stay usable."""
        self.location = node.location
        self.section = section
        self.nodes: dict[str, Node] = {}
        self.places: dict[str, Location] = {}
        found = problems or Problems()
        for key, value in entries(node, f"{section.noun} needs keys, such as `{next(iter(section.keys))}: …`", found):
            if key.text not in section.keys:
                found.add(key.location, f"'{key.text}' is not a key of {section.noun}", _key_fix(key.text, section))
            elif not is_empty(value):
                self.nodes[key.text], self.places[key.text] = value, key.location
        if problems is None:
            found.raise_any()

    def __contains__(self, key: str) -> bool:
        return key in self.nodes

    def get(self, key: str, read: Callable[[Node], T]) -> T | None:
        assert key in self.section.keys, key
        return read(self.nodes[key]) if key in self.nodes else None

    def need(self, key: str, read: Callable[[Node], T]) -> T:
        if key not in self.nodes:
            fix = f"add `{key}:`. {self.section.keys[key].description}"
            raise error_at(self.location, f"{self.section.noun} needs `{key}` here", fix)
        return read(self.nodes[key])

    def text(self, key: str) -> str:
        return self.get(key, text) or ""

    def choice(self, key: str) -> str | None:
        shape = self.section.keys[key].shape
        assert isinstance(shape, Choice)
        if key not in self.nodes:
            return None
        word = self.text(key).casefold()
        word = _SYNONYMS.get(word, word)
        if word not in shape.options:
            message = f"`{key}` cannot be '{self.text(key)}'"
            raise error_at(self.nodes[key].location, message, suggest(word, shape.options))
        return word

    def one_of(self, *keys: str) -> str:
        given = [key for key in keys if key in self.nodes]
        if not given:
            raise error_at(self.location, f"{self.section.noun} needs its data", f"add one of: {', '.join(keys)}")
        if len(given) > 1:
            raise error_at(self.places[given[1]], f"`{given[0]}` and `{given[1]}` exclude each other", "keep one")
        return given[0]

    def only_with(self, needed: str, *keys: str, present: bool | None = None) -> None:
        """Refuse `keys` where they would be ignored."""
        for key in keys:
            if key in self.nodes and not (needed in self.nodes if present is None else present):
                raise error_at(self.places[key], f"`{key}` has a meaning only with `{needed}`", "remove it")


def _key_fix(key: str, section: Section) -> str:
    if re.match(r"\w+:\S", key):
        return "put a space after the colon"
    slip = _USUAL_SLIPS.get(key, "")
    if slip in section.keys and not nearest(key, section.keys):
        return f"did you mean '{slip}'?"
    return suggest(key, section.keys, "check its indentation; the keys here are")


def is_empty(node: Node) -> bool:
    return isinstance(node, Scalar) and node.empty


def entries(node: Node, expectation: str, problems: Problems) -> list[tuple[Scalar, Node]]:
    """The pairs of a mapping. A repeated key is noted in `problems`."""
    if is_empty(node):
        return []
    if not isinstance(node, Pairs):
        fix = "write `key: value` with a space after the colon, and no dash in front"
        raise error_at(node.location, expectation, fix)
    first: dict[str, tuple[Scalar, Node]] = {}
    for key, value in node.pairs:
        if key.text in first:
            message = f"'{key.text}' is given twice; the first is on line {first[key.text][0].location.line}"
            problems.add(key.location, message, "rename one, or join the two")
        first.setdefault(key.text, (key, value))
    return list(first.values())


def bare_entry(name: Node) -> tuple[Scalar, Node]:
    """A name in a list stands for that key with nothing after it."""
    return Scalar(name.location, text(name)), Scalar(name.location, "")


def items(node: Node) -> list[Node]:
    """The items of a list. One value stands for a list of one."""
    return node.items if isinstance(node, Items) else [node]


def text(node: Node) -> str:
    if not isinstance(node, Scalar):
        raise error_at(
            node.location, "one value is expected here", "if it is text with a colon or brackets, put it in quotes"
        )
    return node.text.strip() or node.text


def identifier(node: Node) -> str:
    name = text(node)
    if not re.fullmatch(IDENTIFIER, name) or not name.isidentifier() or len(name) > 60:
        example = re.sub(r"\W+", "_", name[:30], flags=re.ASCII).strip("_0123456789") or "x"
        fix = f"use letters, digits and _, starting with a letter, such as {example}; `symbol` sets how it prints"
        raise error_at(node.location, f"'{name}' cannot be a name", fix)
    return name


def boolean(node: Node) -> bool:
    if (word := text(node).casefold()) not in _BOOLEANS:
        raise error_at(node.location, f"'{text(node)}' is neither true nor false", "write true or false")
    return _BOOLEANS[word]


def is_boolean(node: Node) -> bool:
    return text(node).casefold() in _BOOLEANS


def decimal(node: Node) -> Decimal:
    with located(node.location):
        return parse_number(text(node))


def fraction(node: Node) -> float:
    """A pure number, which may be typed as a percentage or a quotient: 0.25, 25% or 1/4."""
    typed = text(node)
    above, slash, below = typed.removesuffix("%").partition("/")
    with located(node.location):
        number, divisor = parse_number(above), parse_number(below) if slash else Decimal(1)
    if not divisor:
        raise error_at(node.location, f"'{typed}' divides by zero", "check the number")
    return float(number / divisor / (100 if typed.endswith("%") else 1))


def positive(node: Node) -> float:
    if (number := float(decimal(node))) <= 0:
        raise error_at(node.location, f"{text(node)} must be above zero", "check the number")
    return number


def whole(node: Node) -> int:
    number = decimal(node)
    if number < 0 or number != number.to_integral_value() or number > 10**15:
        raise error_at(node.location, f"'{text(node)}' is not a count", "write a whole number, 0 or more")
    return int(number)


def unit(node: Node) -> Unit:
    with located(node.location):
        return parse_unit(text(node))


def quantity(node: Node, declared: Unit | None = None) -> Typed:
    """A typed quantity. With `declared`, a unit of another kind is refused here, where its line is known."""
    with located(node.location):
        typed = parse_quantity(text(node), percent_is_unit=str(declared) == "%").for_unit(declared)
    if declared is not None and typed.unit is not None and not typed.unit.converts_to(declared):
        message = f"'{text(node)}' is read as a value {typed.unit.describe()}, but must be {declared.describe()}"
        raise error_at(node.location, message, "check its digits and its unit")
    return typed


def exact(node: Node, declared: Unit | None = None) -> Typed:
    typed = quantity(node, declared)
    if typed.uncertainty is not None:
        raise error_at(node.location, "no uncertainty can be given here", "remove the ± and what follows it")
    return typed


def level(node: Node) -> float:
    """95%, 95 and 0.95 all mean the same."""
    typed = text(node)
    with located(node.location):
        number = float(parse_number(typed.removesuffix("%")))
    fraction = number / 100 if typed.endswith("%") or number > 1 else number
    if not 0.5 <= fraction < 1:
        raise error_at(
            node.location, f"a level of {typed} makes no sense", "give one from 50% to below 100%, such as 95%"
        )
    return round(fraction, 12)
