"""A formula of a line's slope and intercept, rewritten about the line's centroid.

Far from x = 0 the two are almost fully correlated, and their terms cancel. The slope and the height at the centroid
are not.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.model.fit import GroupFit
from reportgen.analysis.model.quantity import Input, Quantity, Step
from reportgen.analysis.model.scope import Scope
from reportgen.experiment.model.definitions import Definition
from reportgen.formula.algebra import add, multiply
from reportgen.formula.differentiate import derivative
from reportgen.formula.evaluate import evaluate
from reportgen.formula.tree import Name, Node, Product, Sum, map_children, names, substitute
from reportgen.metrology.uncertain import Uncertain, combine
from reportgen.notation.rounding import last_place, round_value, significant

_X, _Y = "(centroid x)", "(centroid y)"


@dataclass(frozen=True)
class AboutCentroid:
    """`step` gives the same result from the centroid's `x`, the line's `height` there, and the slope."""

    step: Step
    x: Quantity
    height: Quantity
    slope: Quantity
    intercept: Quantity


def about_centroid(step: Step, scope: Scope) -> AboutCentroid | None:
    """None unless the step uses both parameters of one straight line."""
    for name in dict.fromkeys(entry.quantity.fit for entry in step.inputs.values() if entry.quantity.fit in scope.fits):
        group = scope.fits[name].groups[0]
        same = all(k in step.inputs and step.inputs[k].quantity is p.quantity for k, p in group.parameters.items())
        if same and group.centroid is not None and group.law.line:
            slope, intercept = group.law.line
            if isinstance(intercept, Name) and {*names(slope), intercept.name} == group.parameters.keys():
                return _rewritten(step, group, group.centroid, slope, intercept.name)
    return None


def _rewritten(step: Step, group: GroupFit, centroid: float, slope: Node, intercept: str) -> AboutCentroid:
    axis, (key,) = group.law.x, names(slope)
    p, q = step.inputs[key], step.inputs[intercept]
    span = float(np.ptp(axis.quantity.value.value[group.solution.rows]))
    centre = float(round_value(centroid, last_place(significant(span, 4))))  # so that it is exact as printed

    def named(letter: str, like: Quantity, value: Uncertain) -> Quantity:
        about = Definition(f"{letter}_c", like.definition.location)
        return Quantity(f"(centroid {letter})", about, like.unit, value)

    x = Input(named("x", axis.quantity, Uncertain(centre)), axis.factor, axis.offset)
    rise, per_unit = (
        float(evaluate(tree, {key: p.value})) * x.value / q.factor for tree in (slope, derivative(slope, key))
    )
    terms = [(q.quantity.scalar, 1.0), (p.quantity.scalar, per_unit * p.factor)]
    height = replace(q, quantity=named("y", q.quantity, combine(q.quantity.scalar.value + rise, terms)))
    tree = _centred(step.tree, slope, intercept)
    inputs = {**step.inputs, _X: x, _Y: height}
    centred = replace(step, tree=tree, inputs={name: inputs[name] for name in names(tree)})
    return AboutCentroid(centred, x=x.quantity, height=height.quantity, slope=p.quantity, intercept=q.quantity)


def _centred(tree: Node, slope: Node, intercept: str) -> Node:
    """p·x + q becomes y_c + p·(x − x_c), and (y − q)/p becomes x_c + (y − y_c)/p. Elsewhere q is y_c − p·x_c."""
    parameters = {intercept, *names(slope)}
    if intercept not in names(tree):
        return tree
    shift = multiply(derivative(tree, intercept), slope)
    if parameters.isdisjoint(names(shift)):
        moved = add([(multiply(shift, Name(_X)), -1)])
        rest = substitute(tree, {intercept: Name(_Y)})
        return Sum((*_terms(moved), *_terms(rest)))
    if isinstance(tree, Sum):
        for sign in (sign for term, sign in tree.terms if term == Name(intercept)):
            for term in (term for term, other in tree.terms if other == sign):
                x = multiply(term, over=[slope])
                if parameters.isdisjoint(names(x)):
                    rest = Sum(tuple(part for part in tree.terms if part[0] not in (term, Name(intercept))))
                    rise = Product(((slope, 1), (Sum((*_terms(x), (Name(_X), -1))), 1)))
                    if len(rest.terms) == len(tree.terms) - 2:
                        return Sum(((Name(_Y), sign), (rise, sign), *_terms(_centred(rest, slope, intercept))))
    if tree == Name(intercept):
        return Sum(((Name(_Y), 1), (Product(((slope, 1), (Name(_X), 1))), -1)))
    return map_children(tree, lambda child: _centred(child, slope, intercept))


def _terms(tree: Node) -> tuple[tuple[Node, int], ...]:
    return tree.terms if isinstance(tree, Sum) else ((tree, 1),)
