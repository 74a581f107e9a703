"""The warning that a fraction is turned into percent twice."""

from __future__ import annotations

import math

from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.formula.evaluate import evaluate
from reportgen.formula.tree import Call, Name, Node, Product, Sum, names
from reportgen.units.choice import PARTS_IN, ratio_sign

_DEEPEST = 8  # formulas through which a factor is followed


def warn_of_percent(scope: Scope) -> None:
    for quantity in scope.quantities.values():
        sign = ratio_sign(quantity.unit)
        if sign and quantity.step and _has_factor(quantity, PARTS_IN[sign], _DEEPEST):
            message = (
                f"{quantity.label} is converted to {quantity.unit} for you, so the factor {PARTS_IN[sign]} makes it "
                f"{PARTS_IN[sign]} times too large; remove the factor, and keep the unit"
            )
            scope.warn("percent-twice", message, quantity.definition.location)


def _has_factor(quantity: Quantity, number: int, depth: int) -> bool:
    """Whether its formula multiplies by `number`, or that of a pure number which it only passes on."""
    if not quantity.step:
        arguments = quantity.applied.arguments if quantity.applied else ()
        return any(not part.unit and _has_factor(part, number, depth) for part in arguments)
    inputs = quantity.step.inputs

    def power(node: Node) -> int:
        """How often `number` stands as a factor; in a divisor it counts against."""
        if not names(node) and math.isclose(abs(float(evaluate(node, {}))), number):
            return 1
        match node:
            case Name(key):
                inner = inputs[key].quantity
                return int(depth > 0 and not ratio_sign(inner.unit) and _has_factor(inner, number, depth - 1))
            case Sum(terms):
                return max(power(term) for term, _ in terms)
            case Product(factors):
                return sum(side * power(factor) for factor, side in factors)
            case Call("abs", (argument,)):
                return power(argument)
        return 0

    return power(quantity.step.tree) > 0
