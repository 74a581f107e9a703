"""The nodes of a formula, in the order and grouping that its author wrote."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Number:
    text: str

    @property
    def value(self) -> float:
        return float(self.text)


@dataclass(frozen=True, slots=True)
class Pi:
    pass


@dataclass(frozen=True, slots=True)
class Name:
    name: str


@dataclass(frozen=True, slots=True)
class Sum:
    """A sum. Each term carries its sign, +1 or -1. A lone negative term is a negation."""

    terms: tuple[tuple[Node, int], ...]


@dataclass(frozen=True, slots=True)
class Product:
    """A product. Each factor multiplies (+1) or divides (-1)."""

    factors: tuple[tuple[Node, int], ...]


@dataclass(frozen=True, slots=True)
class Power:
    base: Node
    exponent: Node


@dataclass(frozen=True, slots=True)
class Call:
    function: str
    arguments: tuple[Node, ...]


Node = Number | Pi | Name | Sum | Product | Power | Call

ZERO = Number("0")
UNITY = Number("1")

# Function: how many arguments it takes (None for any number).
_OF_ONE = ("sqrt", "exp", "ln", "log10", "sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "abs")
ELEMENTARY: dict[str, int | None] = {**dict.fromkeys(_OF_ONE, 1), "atan2": 2, "sinc": 1, "erf": 1}
# The functions of traces. Those ALONG_X take (y, x, …), and crossing may have a fourth argument.
ALONG_X = {
    "x_at_max": 2, "x_at_min": 2, "derivative": 2, "integral": 2, "running_integral": 2,
    "interpolate": 3, "crossing": 3,
}  # fmt: skip
TRACE_FUNCTIONS = {"max": 1, "min": 1, "sd": 1, "median": 1, "count": 1, "diff": 1, "smooth": 2, **ALONG_X}
# These need more than their arguments' values, so the analysis works them out beforehand.
SPECIAL: dict[str, int | None] = {
    "kelvin": 1, "celsius": 1, "mean": 1, "sum": 1, "weighted_mean": None,
    "predict": 2, "predict_reading": 2, "invert": 2, **TRACE_FUNCTIONS,
}  # fmt: skip
ROW = "[]"  # `column[3]` is a call of this, with the column and the number
FIT_FUNCTIONS = ("predict", "predict_reading", "invert")


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Sum(parts) | Product(parts):
            return tuple(part for part, _ in parts)
        case Power(base, exponent):
            return base, exponent
        case Call(_, arguments):
            return arguments
    return ()


def map_children(node: Node, change: Callable[[Node], Node]) -> Node:
    match node:
        case Sum(terms):
            return Sum(tuple((change(term), sign) for term, sign in terms))
        case Product(factors):
            return Product(tuple((change(factor), side) for factor, side in factors))
        case Power(base, exponent):
            return Power(change(base), change(exponent))
        case Call(function, arguments):
            return Call(function, tuple(map(change, arguments)))
    return node


def walk(node: Node) -> Iterator[Node]:
    pending = [node]
    while pending:
        current = pending.pop()
        yield current
        pending += reversed(children(current))


def takes_x(node: Node) -> bool:
    return isinstance(node, Call) and node.function in ALONG_X


def names(node: Node) -> list[str]:
    """The names in a tree, in order of first appearance."""
    return list(dict.fromkeys(part.name for part in walk(node) if isinstance(part, Name)))


def substitute(node: Node, replacements: Mapping[str, Node]) -> Node:
    if isinstance(node, Name):
        return replacements.get(node.name, node)
    return map_children(node, lambda child: substitute(child, replacements))


def negative(node: Node) -> Node:
    return Sum(((node, -1),))


def as_text(node: Node) -> str:
    """The formula as it could be typed, for messages."""
    match node:
        case Number(text) | Name(text):
            return text
        case Sum(terms):
            joined = "".join(f" {'+' if sign > 0 else '-'} {_inner(term, Sum)}" for term, sign in terms)
            return joined[3:] if terms[0][1] > 0 else "-" + joined[3:]
        case Product(factors):
            joined = "".join(f" {'*' if side > 0 else '/'} {_inner(f, Sum, Product)}" for f, side in factors)
            return joined[3:] if factors[0][1] > 0 else "1" + joined
        case Power(base, exponent):
            return f"{_inner(base, Sum, Product, Power)}^{_inner(exponent, Sum, Product)}"
        case Call(function, (column, row)) if function == ROW:
            return f"{as_text(column)}[{as_text(row)}]"
        case Call(function, arguments):
            return f"{function}({', '.join(map(as_text, arguments))})"
    return "pi"


def _inner(node: Node, *bracketed: type) -> str:
    return f"({as_text(node)})" if isinstance(node, bracketed) else as_text(node)
