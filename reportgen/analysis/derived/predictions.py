"""Using a fitted curve: y for an x, and x for a y."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reportgen.analysis.derived.abscissa import (
    column_meant,
    columns_behind,
    in_terms_of,
    is_angle,
    refuse_angle,
    warn_if_ambiguous,
)
from reportgen.analysis.derived.roots import roots_of
from reportgen.analysis.model.fit import FitResult, GroupFit, X
from reportgen.analysis.model.propagation import propagate
from reportgen.analysis.model.quantity import Applied, ColumnQuantity, Input, Quantity, Step
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats
from reportgen.errors import InputError
from reportgen.experiment.model.definitions import Definition
from reportgen.experiment.model.formulas import Formula
from reportgen.formula.algebra import add, multiply
from reportgen.formula.differentiate import derivative
from reportgen.formula.tree import (
    FIT_FUNCTIONS,
    Call,
    Name,
    Node,
    Number,
    Pi,
    Product,
    Sum,
    children,
    map_children,
    names,
    walk,
)
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain
from reportgen.units.parse import RADIAN
from reportgen.units.unit import ONE, Unit

Y, SCATTER, SLOPE = "(y)", "(scatter)", "(slope)"


def from_fit(
    function: str, fit: FitResult, argument: Quantity, about: Definition, scope: Scope, aim: Node | None = None
) -> Quantity:
    """The value of predict, predict_reading or invert. `aim` is what `aim_inverses` added to the call."""
    if fit.spec.by or fit.further or fit.law.curve is None:
        raise InputError(
            f"{function} needs one curve that depends on x alone, and {fit.name} has "
            + ("none" if fit.law.curve is None else "several"),
            "write the formula out with the fit's parameters",
        )
    if function == "invert":
        column = columns_behind(fit.law)[int(aim.value)] if isinstance(aim, Number) else None
        refuse_angle(argument.unit, fit.y)
        about = replace(about, name=f"invert({fit.name}, {argument.label})")
    else:
        argument = _with_angle(argument, fit)
        column = None if _is_bare(argument) else column_meant(fit.law, argument.unit)
    if column:
        law = in_terms_of(fit.law, column)
        fit = replace(fit, law=law, groups=[replace(fit.groups[0], law=law)])
    else:
        bare = [argument.scalar.value] if function != "invert" and _is_bare(argument) else []
        warn_if_ambiguous(fit.spec, fit.law, function, bare, about.location, scope)
    given = _on_axis(argument, fit.law.y if function == "invert" else fit.law.x)
    if function == "invert":
        step, axis = _inverse(fit, given, about), fit.x
    else:
        step, axis = (_prediction(fit, given, function == "predict_reading", about), fit.y)
    step = replace(step, inputs={key: step.inputs[key] for key in names(step.tree)})
    arguments = (given.quantity, column) if column and function == "invert" else (given.quantity,)
    result = replace(propagate(step, about, axis.unit), applied=Applied(function, arguments, fit.name))
    abscissa = result.value.value if function == "invert" else _in_axis_unit(step.inputs.get(X), fit)
    measured = fit.x.value.value[fit.groups[0].solution.rows]
    margin = 0.1 * np.ptp(measured)
    if np.any((abscissa < measured.min() - margin) | (abscissa > measured.max() + margin)):
        message = f"{about.name} lies outside the fitted points, where the law was not tested"
        scope.advise("extrapolation", message, about.location)
    return result


def aim_inverses(formula: Formula, scope: Scope) -> Node:
    """The formula's tree, in which each invert that must give the column behind a linearised x says which.

    That is where the call, or a multiple of it, has the formula's `unit` or is added to a quantity with a unit.
    """

    def aimed(node: Node, unit: Unit | None) -> Node:
        match node:
            case Call("invert", (Name(name), height)) if name in scope.fits and unit is not None:
                law = scope.fits[name].law
                column = column_meant(law, unit)
                aim = (Number(str(columns_behind(law).index(column))),) if column else ()
                return Call("invert", (Name(name), aimed(height, None), *aim))
            case Call("predict" | "predict_reading", (Name(name), _)) if name in scope.fits and unit is not None:
                refuse_angle(unit, scope.fits[name].y)
                unit = None
            case Sum():
                unit = next(units_in(node), unit)
            case Call("sin" | "cos" | "tan", _):
                unit = RADIAN
            case Product(factors) if sum(bool(names(factor)) for factor, _ in factors) == 1:
                unit = unit if all(side > 0 for factor, side in factors if names(factor)) else None
            case Call("abs" | "mean" | "weighted_mean", _):
                pass
            case _:
                unit = None
        return map_children(node, lambda child: aimed(child, unit))

    def units_in(total: Node) -> Iterator[Unit]:
        for term in children(total):
            if isinstance(term, Name) and not scope.names.is_pi(term.name):
                entry = scope.names.resolve(term.name, formula.definition.name)
                if entry.name in scope.quantities:
                    yield scope.quantities[entry.name].unit

    tree = formula.expression.tree
    uses_a_fit = any(isinstance(node, Call) and node.function in FIT_FUNCTIONS for node in walk(tree))
    return aimed(tree, formula.definition.unit) if uses_a_fit else tree


def _is_bare(argument: Quantity) -> bool:
    return bool(argument.step and not argument.step.inputs)


def _with_angle(argument: Quantity, fit: FitResult) -> Quantity:
    """The argument, in radians if it is a bare multiple of pi and x is an angle or made from one."""
    has_pi = argument.step is not None and _is_bare(argument) and Pi() in walk(argument.step.tree)
    if has_pi and any(is_angle(column.unit) for column in (fit.x, *columns_behind(fit.law))):
        return replace(argument, unit=RADIAN, step=None)
    return argument


def _on_axis(argument: Quantity, axis: Input) -> Input:
    """A bare number is in the axis's unit."""
    unit = axis.quantity.unit
    if _is_bare(argument):
        return Input(replace(argument, unit=unit, step=None), axis.factor, axis.offset)
    if argument.unit.dimension != unit.dimension:
        raise InputError(
            f"{argument.label} is {argument.unit.describe()}, but the axis {axis.quantity.label} is {unit.describe()}",
            f"give it a value of {axis.quantity.label}",
        )
    return Input(argument, argument.unit.scale, argument.unit.offset_to(unit) * axis.factor + axis.offset)


def _in_axis_unit(x: Input | None, fit: FitResult) -> Floats:
    return np.asarray(np.nan if x is None else (x.value - fit.law.x.offset) / fit.law.x.factor)


def _prediction(fit: FitResult, x: Input, with_scatter: bool, about: Definition) -> Step:
    group, tree = fit.groups[0], fit.law.curve
    step = float(group.way_round(np.atleast_1d(x.value)).max())
    given = {X: replace(x, offset=x.offset + step)}
    assert tree
    if with_scatter:
        tree = Sum((*(tree.terms if isinstance(tree, Sum) else [(tree, 1)]), (Name(SCATTER), 1)))
        given[SCATTER] = Input.in_si(_new_reading(fit, x, about))
    return group.step(tree, given, fit.law.y)


def _new_reading(fit: FitResult, x: Input, about: Definition) -> Quantity:
    """The error of one more reading at x.

    It scatters as the fitted points near it do, and its σ rests on the same estimate.
    """
    solution = fit.groups[0].solution
    measured = fit.x.value.value[solution.rows]
    order = np.argsort(measured)
    sigma = np.nan_to_num(np.atleast_1d(np.interp(_in_axis_unit(x, fit), measured[order], solution.sigma[order])))
    estimates = [source.estimate for part in solution.statistical for source in part.sensitivities if source.estimate]
    estimate = next((found for found in estimates if np.ndim(found.dof) == 0), None)
    unit = fit.y.unit.as_difference()
    source = Source(Kind.NEW_READING, fit.name, sigma, unit, estimate=estimate)
    about = replace(about, name="epsilon")
    if rows := x.quantity.rows:
        return ColumnQuantity("", about, unit, Column(np.zeros_like(sigma), {source: np.ones_like(sigma)}), rows=rows)
    return Quantity("", about, unit, Uncertain.from_source(source))


def _inverse(fit: FitResult, y: Input, about: Definition) -> Step:
    group, law = fit.groups[0], fit.law
    if law.line:
        slope, intercept = law.line
        return group.step(multiply(add([(Name(Y), 1), (intercept, -1)]), over=[slope]), {Y: y}, law.x)
    assert law.curve
    # One Newton step from the root itself goes nowhere, and has the root's exact derivatives.
    roots = roots_of(fit, (np.atleast_1d(y.value) - law.y.offset) / law.y.factor)
    at_root = {X: Input(_exact(roots, y.quantity, about), law.x.factor, law.x.offset)}
    slopes = _si_value(group, derivative(law.curve, X), at_root) + np.zeros_like(roots)
    tree = add([(Name(X), 1), (multiply(add([(Name(Y), 1), (law.curve, -1)]), over=[Name(SLOPE)]), 1)])
    return group.step(tree, {**at_root, Y: y, SLOPE: Input(_exact(slopes, y.quantity, about), 1.0)}, law.x)


def _exact(values: Floats, like: Quantity, about: Definition) -> Quantity:
    if like.rows:
        return ColumnQuantity("", about, ONE, Column(values), rows=like.rows)
    return Quantity("", about, ONE, Uncertain(float(values[0])))


def _si_value(group: GroupFit, tree: Node, given: dict[str, Input]) -> Floats:
    return replace(group.step(tree, given, group.law.y), factor=1.0, offset=0.0).at({})
