"""Exact partial derivatives. The tree returned here is both evaluated and printed."""

from __future__ import annotations

from functools import lru_cache

from reportgen import limits
from reportgen.errors import InputError
from reportgen.formula.algebra import add, multiply, simplify
from reportgen.formula.parse import parse_formula
from reportgen.formula.tree import UNITY, ZERO, Call, Name, Node, Pi, Power, Product, Sum, children, names, substitute

_OUTER = {
    "sqrt": "1 / (2 * sqrt(x))",
    "exp": "exp(x)",
    "ln": "1 / x",
    "log10": "1 / (x * ln(10))",
    "sin": "cos(x)",
    "cos": "-sin(x)",
    "tan": "1 / cos(x)^2",
    "asin": "1 / sqrt(1 - x^2)",
    "acos": "-1 / sqrt(1 - x^2)",
    "atan": "1 / (1 + x^2)",
    "sinh": "cosh(x)",
    "cosh": "sinh(x)",
    "tanh": "1 / cosh(x)^2",
    "erf": "2 / sqrt(pi) * exp(-x^2)",
}


@lru_cache(maxsize=4096)  # a class shares its formulas, so each is derived once
def derivative(node: Node, name: str) -> Node:
    if _sizes(node, name)[1] > limits.DERIVATIVE_NODES:
        raise InputError("the formula is too intricate to be differentiated", "split it into named steps")
    return simplify(_derive(node, name))


def _sizes(node: Node, name: str) -> tuple[int, int]:
    """Its own, and roughly its derivative's: the chain and product rules repeat it for each part that varies."""
    parts = [_sizes(child, name) for child in children(node)]
    size, varying = 1 + sum(own for own, _ in parts), [derived for _, derived in parts if derived]
    return size, (node == Name(name)) + sum(varying) + (0 if isinstance(node, Sum) else size * len(varying))


def _derive(node: Node, name: str) -> Node:
    if name not in names(node):
        return ZERO
    match node:
        case Sum(terms):
            return add((_derive(term, name), sign) for term, sign in terms)
        case Product(factors):
            return add(_product_rule(factors, index, name) for index in range(len(factors)))
        case Power(base, exponent):
            lowered = Power(base, add([(exponent, 1), (UNITY, -1)]))
            by_base = multiply(exponent, lowered, _derive(base, name))
            by_exponent = multiply(node, Call("ln", (base,)), _derive(exponent, name))
            return add([(by_base, 1), (by_exponent, 1)])
        case Call("atan2", (y, x)):
            above = add([(multiply(x, _derive(y, name)), 1), (multiply(y, _derive(x, name)), -1)])
            return multiply(above, over=[add([(multiply(x, x), 1), (multiply(y, y), 1)])])
        case Call("abs", (argument,)):
            return multiply(Call("sign", (argument,)), _derive(argument, name))
        case Call("sign", _):
            return ZERO
        case Call(function, (argument,)) if function.rstrip("'") == "sinc":
            # Written out, its derivatives would be 0/0 at the very centre.
            return multiply(Call(function + "'", (argument,)), _derive(argument, name))
        case Call(function, (argument,)):
            outer = substitute(parse_formula(_OUTER[function]), {"x": argument, "pi": Pi()})
            return multiply(outer, _derive(argument, name))
    assert isinstance(node, Name)
    return UNITY


def _product_rule(factors: tuple[tuple[Node, int], ...], index: int, name: str) -> tuple[Node, int]:
    factor, side = factors[index]
    inner = _derive(factor, name)
    if inner == ZERO:
        return ZERO, 1
    others = Product(factors[:index] + factors[index + 1 :])
    return multiply(others, inner, over=[] if side > 0 else [factor, factor]), side
