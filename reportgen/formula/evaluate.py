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
    return Evaluator(values)(node)


class Evaluator:
    """Gives the values of trees for one set of inputs. With `remember`, a node that they share is computed once."""

    def __init__(self, values: Values, remember: bool = False) -> None:
        self.values = values
        self.remember = remember
        self._known: dict[int, tuple[Node, Any]] = {}

    def __call__(self, node: Node) -> Floats:
        with np.errstate(all="ignore"):
            return np.asarray(self._value(node), dtype=float)

    def _value(self, node: Node) -> Any:
        if isinstance(node, Name):
            return self.values[node.name]
        if not self.remember:
            return self._computed(node)
        if id(node) not in self._known:
            self._known[id(node)] = node, self._computed(node)
        return self._known[id(node)][1]

    def _computed(self, node: Node) -> Any:
        match node:
            case Number():
                return node.value
            case Sum(terms):
                total: Any = 0.0
                for term, sign in terms:
                    total = total + self._value(term) if sign > 0 else total - self._value(term)
                return total
            case Product(factors):
                return self._product(factors)
            case Power(base, exponent):
                return np.power(self._value(base), self._value(exponent))
            case Call(function, arguments):
                return _FUNCTIONS[function](*map(self._value, arguments))
        return np.pi

    def _product(self, factors: tuple[tuple[Node, int], ...]) -> Any:
        product: Any = np.float64(1)
        logarithms = []
        for factor, side in factors:
            if side > 0 and isinstance(factor, Call) and factor.function == "ln":
                logarithms.append(self._value(factor))
            else:
                product = product * self._value(factor) if side > 0 else product / self._value(factor)
        for logarithm in logarithms:
            # x^b·ln x, the derivative of a power law, tends to 0 at the origin.
            product = np.where((product == 0) & np.isinf(logarithm), 0.0, product * logarithm)
        return product
