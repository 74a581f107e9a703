"""The value of a tree, for numbers or whole arrays. Outside a function's domain it is NaN."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from reportgen.arrays import Floats
from reportgen.formula.tree import Call, Name, Node, Number, Power, Product, Sum

Values = Mapping[str, Floats | float]


def _sinc(order: int, x: Any) -> Any:
    """sin(x)/x, or its derivative of that order."""
    if not order:
        return np.where(x == 0, 1.0, np.sin(x) / x)
    wave = (np.sin, np.cos)[order % 2](x) * (-1) ** (order // 2)
    found = np.array((wave - order * _sinc(order - 1, x)) / x)
    near = np.abs(x) < 0.1  # here the terms cancel, and the series serves
    small = np.asarray(x)[near]
    powers = range(order % 2, 10, 2)
    found[near] = sum((-1) ** ((k + order) // 2) * small**k / (math.factorial(k) * (k + order + 1)) for k in powers)
    return found


def _erf(x: Any) -> Any:
    from scipy.special import erf

    return erf(x)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt, "exp": np.exp, "ln": np.log, "log10": np.log10, "abs": np.abs, "sign": np.sign,
    "sin": np.sin, "cos": np.cos, "tan": np.tan, "sinh": np.sinh, "cosh": np.cosh, "tanh": np.tanh,
    "asin": np.arcsin, "acos": np.arccos, "atan": np.arctan, "atan2": np.arctan2, "erf": _erf,
    **{"sinc" + "'" * order: partial(_sinc, order) for order in range(5)},
}  # fmt: skip


def evaluate(node: Node, values: Values) -> Floats:
    with np.errstate(all="ignore"):
        return np.asarray(_value(node, values), dtype=float)


def _value(node: Node, values: Values) -> Any:
    match node:
        case Name(name):
            return values[name]
        case Number():
            return node.value
        case Sum(terms):
            total: Any = 0.0
            for term, sign in terms:
                total = total + _value(term, values) if sign > 0 else total - _value(term, values)
            return total
        case Product(factors):
            return _product(factors, values)
        case Power(base, exponent):
            return np.power(_value(base, values), _value(exponent, values))
        case Call(function, arguments):
            return _FUNCTIONS[function](*(_value(argument, values) for argument in arguments))
    return np.pi


def _product(factors: tuple[tuple[Node, int], ...], values: Values) -> Any:
    product: Any = np.float64(1)
    logarithms = []
    for factor, side in factors:
        if side > 0 and isinstance(factor, Call) and factor.function == "ln":
            logarithms.append(_value(factor, values))
        else:
            product = product * _value(factor, values) if side > 0 else product / _value(factor, values)
    for logarithm in logarithms:
        # x^b·ln x, the derivative of a power law, tends to 0 at the origin.
        product = np.where((product == 0) & np.isinf(logarithm), 0.0, product * logarithm)
    return product
