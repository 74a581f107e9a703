"""Recognise laws that are straight lines, or linear in their parameters."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache

from reportgen.formula.algebra import add, multiply, rational
from reportgen.formula.differentiate import derivative
from reportgen.formula.tree import UNITY, ZERO, Call, Node, Power, Product, Sum, names


@dataclass(frozen=True)
class Line:
    """slope * x + intercept, where x holds the columns and no parameter."""

    slope: Node
    x: Node
    intercept: Node


def linear_parameters(law: Node, parameters: Sequence[str]) -> list[str]:
    """As many parameters as can be solved for directly, once the others are given."""
    linear: list[str] = []
    for parameter in parameters:
        if not set(names(derivative(law, parameter))) & {*linear, parameter}:
            linear.append(parameter)
    return linear


def as_line(node: Node, columns: Collection[str], parameters: Collection[str]) -> Line | None:
    """The law as a straight line, if it is one. `a / p + b` is a line in 1/p, and `2 * pi * sqrt(L / g)` one in √L."""
    return _as_line(node, frozenset(columns), frozenset(parameters))


@lru_cache(maxsize=256)  # a class hands in the same law many times
def _as_line(node: Node, columns: frozenset[str], parameters: frozenset[str]) -> Line | None:
    def has(part: Node, among: Collection[str]) -> bool:
        return any(name in among for name in names(part))

    def split(part: Node) -> Line | None:
        match part:
            case Sum(terms):
                line = of_sum(terms)
            case Product(factors):
                line = of_product(factors)
            case Power(base, exponent) if has(base, parameters) and rational(exponent) is not None:
                inner = through_origin(base)
                line = inner and Line(Power(inner.slope, exponent), Power(inner.x, exponent), ZERO)
            case Call("sqrt", (base,)) if has(base, parameters):
                inner = through_origin(base)
                line = inner and Line(Call("sqrt", (inner.slope,)), Call("sqrt", (inner.x,)), ZERO)
            case _:
                line = None
        return line or (None if has(part, parameters) else Line(UNITY, part, ZERO))

    def through_origin(part: Node) -> Line | None:
        line = split(part)
        return line if line and line.intercept == ZERO else None

    def of_sum(terms: tuple[tuple[Node, int], ...]) -> Line | None:
        varying = [(split(term), sign) for term, sign in terms if has(term, columns)]
        lines = [(line, sign) for line, sign in varying if line]
        if len(lines) < len(varying) or len({line.x for line, _ in lines}) != 1:
            return None
        constant = [(term, sign) for term, sign in terms if not has(term, columns)]
        slope = add((line.slope, sign) for line, sign in lines)
        return Line(slope, lines[0][0].x, add([(line.intercept, sign) for line, sign in lines] + constant))

    def of_product(factors: tuple[tuple[Node, int], ...]) -> Line | None:
        varying = tuple((factor, side) for factor, side in factors if has(factor, columns))
        rest = Product(tuple((factor, side) for factor, side in factors if not has(factor, columns)))
        if len(varying) == 1 and varying[0][1] > 0:
            inner = split(varying[0][0])
            return inner and Line(multiply(rest, inner.slope), inner.x, multiply(rest, inner.intercept))
        if has(Product(varying), parameters):
            return None
        return Line(multiply(rest), Product(varying if varying[0][1] > 0 else ((UNITY, 1), *varying)), ZERO)

    return split(node) if has(node, columns) else None
