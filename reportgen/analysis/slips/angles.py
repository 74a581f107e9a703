"""Warnings about angles. To the unit check an angle is a pure number, so these slips would pass it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from reportgen.analysis.model.quantity import Applied, Input, Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.slips.turns import formula_slips, law_slips
from reportgen.formula.dimensions import GIVE_AN_ANGLE, TAKE_AN_ANGLE
from reportgen.formula.evaluate import evaluate
from reportgen.formula.tree import Call, Name, Node, Number, Pi, Product, Sum, names, walk
from reportgen.units.names import ANGLES

_OF_NEIGHBOURS = ("diff", "derivative", "smooth", "interpolate", "crossing")
_NEARLY_A_TURN = 0.85
_BEYOND_A_TURN = 6.5  # radians; an angle typed larger than this is nearly always in degrees


def warn_of_angles(scope: Scope) -> None:
    arguments = [part for call in scope.calls.values() if call.applied for part in call.applied.arguments]
    laws = [part for fit in scope.fits.values() for part in fit.parts]
    axes = [axis for fit in laws for axis in (fit.x, fit.y)]
    for quantity in dict.fromkeys([*scope.quantities.values(), *arguments, *axes]):
        if quantity.step:
            for message in _degree_slips(quantity.step.tree, quantity.step.inputs):
                scope.warn("degrees", message, quantity.definition.location)
            for code, message in formula_slips(quantity):
                scope.warn(code, message, quantity.definition.location)
    for quantity in [*scope.quantities.values(), *scope.calls.values()]:
        if _straddles_a_turn(quantity):
            message = (
                f"the readings of {quantity.label} lie on both sides of where the scale starts again, so their mean "
                "points the wrong way; add a whole turn to the low ones, as in 359.9° and 360.1°"
            )
            scope.warn("degrees", message, quantity.definition.location)
    for call in scope.calls.values():
        applied = call.applied
        if applied and applied.function in _OF_NEIGHBOURS and (row := _wraps(applied, scope)):
            message = (
                f"{applied.arguments[0].label} jumps by nearly a whole turn after row {row}, as where a scale "
                f"starts again, and {call.label} takes that for a real step; add the whole turns, as in 359° and 389°"
            )
            scope.warn("degrees", message, call.definition.location)
    for fit in laws:
        for message in _degree_slips(fit.law.tree, {**fit.law.inputs, **fit.groups[0].parameters}):
            scope.warn("degrees", message, fit.law.location)
        for code, message in law_slips(fit):
            scope.warn(code, message, fit.law.location)


def _straddles_a_turn(quantity: Quantity) -> bool:
    """Whether repeated readings of an angle are nearly a whole turn apart, with none in between."""
    if str(quantity.unit) not in ANGLES or quantity.samples is None or quantity.samples.count.max() < 2:
        return False
    data = quantity.data.readings.values if quantity.data and quantity.rows else quantity.readings
    turns = np.atleast_2d(np.nan if data is None else data) * quantity.unit.scale / (2 * np.pi)
    gaps = np.nan_to_num(np.diff(np.sort(turns, axis=1), axis=1, prepend=np.nan))
    return bool(((gaps.max(axis=1) > _NEARLY_A_TURN) & (gaps.sum(axis=1) <= 1)).any())


def _wraps(call: Applied, scope: Scope) -> int:
    """The number of the first row after which a call's angle jumps by most of a turn, unlike elsewhere; 0 if none."""
    angle = call.arguments[0]
    if str(angle.unit) not in ANGLES or not angle.rows:
        return 0
    turns = np.where(angle.rows.excluded, np.nan, angle.value.value) * angle.unit.scale / (2 * np.pi)
    steps = np.nan_to_num(np.diff(turns))
    steps[np.diff(angle.rows.stretch) != 0] = 0  # no step reaches from one file or group into the next
    if call.by:
        steps[np.diff(scope.groups_by(call.by).index_in(angle.rows)) != 0] = 0
    jumps = np.abs(steps) > 0.75
    wrapped = jumps.any() and np.nanmax(turns) - np.nanmin(turns) <= 1 and np.median(np.abs(steps)) < 0.25
    return int(np.argmax(jumps)) + 1 if wrapped else 0


def _degree_slips(tree: Node, inputs: Mapping[str, Input]) -> Iterator[str]:
    def is_angle(node: Node) -> bool:
        match node:
            case Name(key):
                return str(inputs[key].quantity.unit) in ANGLES
            case Sum(parts) | Product(parts):
                return any(is_angle(part) for part, side in parts if side > 0 or isinstance(node, Sum))
        return isinstance(node, Call) and node.function in GIVE_AN_ANGLE

    for node in walk(tree):
        if isinstance(node, Sum) and is_angle(node):
            for number in (term for term, _ in node.terms if isinstance(term, Number) and term.value > _BEYOND_A_TURN):
                yield f"{number.text} beside an angle counts as radians; define a constant of {number.text} deg"
        elif isinstance(node, Product) and is_angle(node) and _converts(node):
            yield "angles are converted for you, so this converts one twice; remove the pi and the 180, and set `unit`"
        elif isinstance(node, Call) and node.function in TAKE_AN_ANGLE and Pi() not in walk(node):
            given = {key: inputs[key] for key in names(node)}
            bare = [entry.quantity for entry in given.values() if entry.quantity.data and not entry.quantity.unit]
            size = np.abs(evaluate(node.arguments[0], {key: entry.value for key, entry in given.items()}))
            if bare and len(bare) == len(given) and (size > _BEYOND_A_TURN).any():
                yield f"{bare[0].label} has no unit, so it is taken as radians; for degrees, add `unit: deg`"


def _converts(product: Product) -> bool:
    factors = [factor for factor, _ in product.factors]
    factors += [inner for factor in factors if isinstance(factor, Product) for inner, _ in factor.factors]
    numbers = [factor.value for factor in factors if isinstance(factor, Number)]
    has_pi = Pi() in factors or any(3.14 <= number <= 3.142 for number in numbers)
    return (has_pi and not {180, 360}.isdisjoint(numbers)) or any(57.29 <= number <= 57.3 for number in numbers)
