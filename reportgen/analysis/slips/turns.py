"""Warnings about 2π. Hz and rpm count turns, and an angle is in radians, but to the unit check they are all alike."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction

import numpy as np

from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.quantity import Input, Quantity, lineage
from reportgen.formula.algebra import rational
from reportgen.formula.dimensions import GIVE_AN_ANGLE, TAKE_AN_ANGLE
from reportgen.formula.tree import Call, Name, Node, Number, Pi, Power, Product, Sum, names, walk
from reportgen.units.choice import counts_turns, is_angular_rate
from reportgen.units.names import ANGLES, TURNS
from reportgen.units.unit import Unit

Slip = tuple[str, str]  # a warning's code and message
_ONE_TURN = "one turn is 2 * pi radians"


def formula_slips(result: Quantity) -> Iterator[Slip]:
    """The slips of a quantity that has a step."""
    if not result.step:
        return
    tree, inputs, name, unit = result.step.tree, result.step.inputs, result.label, result.unit
    yield from _phase_slips(tree, inputs)
    if counts_turns(unit) and _power(tree, inputs, ANGLES) > 0 and not _has_pi(tree, inputs):
        fix = "divide by 2 * pi, or give it the unit rev/s or rev/min"
        yield "missing-two-pi", f"{name} is an angle over a time, in {unit}, but the formula has no pi: {fix}"
    elif is_angular_rate(unit) and not _has_pi(tree, inputs):
        if source := next((quantity for quantity in lineage(result) if counts_turns(quantity.unit)), None):
            message = f"{name} is in {unit} and {source.label} in {source.unit}, but the formula has no pi"
            yield "missing-two-pi", f"{message}: {_ONE_TURN}"
        elif unit.symbols & TURNS and not _power(tree, inputs, ANGLES) and _is_count_over_time(tree):
            fix = "give what is counted the unit rev, or the result the unit Hz or rpm"
            yield "missing-two-pi", f"{name} is in {unit}, but no angle enters it, so it counts radians: {fix}"
    if _power(tree, inputs, TURNS) > 0 and (turned := _in_turns(inputs)):
        note = f"{turned.label} is in {turned.unit}, which enters a formula as 2π radians"
        if Pi() in walk(tree) and not counts_turns(unit) and _pi_power(tree) > 0:
            yield "turns", f"{note}, and this one multiplies by pi again; remove the 2 * pi, or the unit"
        elif _is_whole(turned) and not (unit.symbols & ANGLES or counts_turns(unit)):
            yield "turns", f"{note}; if it merely counts something, such as windings, leave its unit out"


def law_slips(fit: FitResult) -> Iterator[Slip]:
    """The slips in a law. A parameter that has no stated unit takes up any factor."""
    parameters = fit.groups[0].parameters
    free = {key for key, entry in parameters.items() if entry.quantity.definition.unit is None}
    inputs = {**fit.law.inputs, **parameters}
    yield from _phase_slips(fit.law.tree, inputs, free)
    if str(fit.y.unit) in ANGLES:
        terms = [term for term, _ in fit.law.tree.terms] if isinstance(fit.law.tree, Sum) else [fit.law.tree]
        for term in terms:
            yield from _angle_slips(term, inputs, free)


def _phase_slips(tree: Node, inputs: Mapping[str, Input], free: Collection[str] = ()) -> Iterator[Slip]:
    for node in walk(tree):
        if isinstance(node, Call) and node.function in TAKE_AN_ANGLE:
            phase = node.arguments[0]
            for term in [term for term, _ in phase.terms] if isinstance(phase, Sum) else [phase]:
                yield from _angle_slips(term, inputs, free)


def _angle_slips(angle: Node, inputs: Mapping[str, Input], free: Collection[str]) -> Iterator[Slip]:
    """A frequency times a time counts turns, so it is no angle."""
    used = {key: inputs[key] for key in names(angle) if key in inputs}
    rates = {key: entry.quantity for key, entry in used.items() if counts_turns(entry.quantity.unit)}
    if not rates or used.keys() & free or _has_pi(angle, used) or _power(angle, used, ANGLES):
        return
    if _power(angle, used, {str(rate.unit) for rate in rates.values()}) > 0:
        rate = next(iter(rates.values()))
        yield "missing-two-pi", f"{rate.label} is in {rate.unit}, but makes an angle with no pi: {_ONE_TURN}"


def _power(tree: Node, inputs: Mapping[str, Input], symbols: Collection[str]) -> Fraction:
    """The power to which those symbols stand in a tree's unit, also where an earlier formula's unit dropped them."""
    match tree:
        case Name(key):
            quantity = inputs[key].quantity
            own = _power_in(quantity.unit, symbols)
            if own or not quantity.step or counts_turns(quantity.unit) or symbols is TURNS:
                return own
            return _power(quantity.step.tree, quantity.step.inputs, symbols) if _is_small(quantity) else own
        case Sum(terms):
            return next(filter(None, (_power(term, inputs, symbols) for term, _ in terms)), Fraction(0))
        case Product(factors):
            return sum((side * _power(factor, inputs, symbols) for factor, side in factors), Fraction(0))
        case Power(base, exponent):
            return _power(base, inputs, symbols) * (rational(exponent) or 0)
        case Call("sqrt" | "abs" as function, (argument,)):
            return _power(argument, inputs, symbols) / (2 if function == "sqrt" else 1)
        case Call(function, _) if function in GIVE_AN_ANGLE:
            return Fraction("rad" in symbols)
    return Fraction(0)


def _power_in(unit: Unit, symbols: Collection[str]) -> Fraction:
    return sum((power for symbol, power in unit.factors if symbol.text in symbols), Fraction(0))


def _is_small(quantity: Quantity) -> bool:
    """Whether few enough formulas stand behind it to follow each path through them."""
    return sum(part.step is not None for part in lineage(quantity)) <= 6


def _has_pi(tree: Node, inputs: Mapping[str, Input]) -> bool:
    """Whether π or 2π enters, by name or as a number, here or in an earlier formula."""
    behind = [part for key in names(tree) for part in lineage(inputs[key].quantity)]
    nodes = [*walk(tree), *(node for part in behind if part.step for node in walk(part.step.tree))]
    numbers = [node.value for node in nodes if isinstance(node, Number)]
    numbers += [
        part.scalar.value for part in behind if not (part.rows or part.is_uncertain or part.unit.symbols - {"rad"})
    ]
    return Pi() in nodes or any(math.isclose(n, k * math.pi, rel_tol=1e-3) for n in numbers for k in (1, 2))


def _pi_power(tree: Node) -> int:
    if isinstance(tree, Product):
        return sum(side * _pi_power(factor) for factor, side in tree.factors)
    return int(tree == Pi())


def _is_count_over_time(tree: Node) -> bool:
    """Like N / t, and unlike sqrt(k / m), which is in radians a second."""
    return isinstance(tree, Product) and not any(isinstance(node, Call | Power) for node in walk(tree))


def _in_turns(inputs: Mapping[str, Input]) -> Quantity | None:
    return next((entry.quantity for entry in inputs.values() if _power_in(entry.quantity.unit, TURNS) > 0), None)


def _is_whole(quantity: Quantity) -> bool:
    """Whether it is an exact, whole number of turns, as a count is."""
    values = np.nan_to_num(quantity.value.value)
    return str(quantity.unit) in TURNS and not quantity.is_uncertain and bool(np.all(values % 1 == 0))
