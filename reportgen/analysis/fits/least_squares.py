"""A fit: its rows, its method, and its parameters as quantities."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.analysis.derived.abscissa import limited_column
from reportgen.analysis.derived.calculator import Calculator
from reportgen.analysis.fits.groups import grouping_column, groups_of, parameter_table
from reportgen.analysis.fits.law import prepare
from reportgen.analysis.model.fit import FitResult, GroupFit, Law
from reportgen.analysis.model.quantity import ColumnQuantity, Input, Quantity, columns_among
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.model.temperature import has_sensitivity, is_absolute, result_unit
from reportgen.arrays import Floats, Mask
from reportgen.errors import InputError, located
from reportgen.experiment.model.definitions import excluded
from reportgen.experiment.model.fits import Fit
from reportgen.experiment.parts.exclusions import check_exclusions
from reportgen.fitting.fit import Points, Solution, as_one_source, default_method, fit
from reportgen.fitting.goodness import Goodness
from reportgen.formula.tree import Name, Node, Product
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, combine, rescale

_Y_UNIT = "(y unit)"
_REASONS = {"stated": "scatter_known", "residuals": "scatter_unknown", "scaled": "unequal"}


def add_fit(spec: Fit, scope: Scope) -> None:
    job = f"fit {spec.name}"
    with located(spec.right.location, spec.name):
        law = prepare(spec, Calculator(scope, job, spec.right.location))
        used = _used_rows(spec, law, scope)
        left_out = excluded(spec.exclusions, len(used))
        tree, points = _problem(law, used, left_out)
        asked = spec.method or scope.experiment.conventions.fit
        method = asked or default_method(points.y, points.rows)
        key = grouping_column(scope.find(spec.by.name, job), law) if spec.by else None
        members = groups_of(key, used) if key else {"": np.ones(len(used), dtype=bool)}
    groups = []
    for label, rows in members.items():
        with located(spec.right.location, f"{spec.name}, {key.label} = {label}" if key else spec.name):
            _require_spread(law, used & rows)
            own = replace(points, rows=np.flatnonzero(used & rows))
            solution = fit(spec.name, tree, list(law.units), own, method, _starts(spec, law))
            groups.append(_group_fit(spec, label, rows, law, solution, scope))
    parameters = [entry.quantity for entry in groups[0].parameters.values()]
    per_group = None
    if key:
        per_group, columns = parameter_table(spec.name, key, groups)
        parameters = [*columns]
        scope.tables[spec.name] = per_group.rows
        scope.quantities.setdefault(per_group.name, per_group)
    scope.quantities |= {parameter.name: parameter for parameter in parameters}
    pooled = [] if method == "residuals" else _pooled_scatter(law, left_out)
    x_bars, y_bars = _error_bars(law, method, groups, left_out)
    reason = "asked" if asked else _REASONS[method]
    scope.fits[spec.name] = FitResult(
        spec=spec,
        law=law,
        method=method,
        reason=reason,
        pooled=pooled,
        used=used,
        groups=groups,
        parameters=parameters,
        key=per_group,
        x_bars=x_bars,
        y_bars=y_bars,
        goodness=Goodness.of_separate([group.solution.goodness for group in groups]),
    )


def _columns(law: Law) -> list[ColumnQuantity]:
    return [law.y.quantity, *columns_among(entry.quantity for entry in law.inputs.values())]


def _pooled_scatter(law: Law, left_out: Mask) -> list[Source]:
    """The scatters that the fit takes over all rows in place of each row's own."""
    twins = dict.fromkeys(s.in_fits(left_out) for column in _columns(law) for s in column.value.own if s.in_fits)
    return [twin for twin in twins if twin.kind is Kind.SCATTER and not twin.in_fits and twin.u.all()]


def _used_rows(spec: Fit, law: Law, scope: Scope) -> Mask:
    x, y = law.x.quantity, law.y.quantity
    check_exclusions(spec.exclusions, len(y.value))
    used = ~y.rows.excluded & ~excluded(spec.exclusions, len(y.value))
    if spec.range:
        limited = limited_column(spec, law, scope)
        low, high = (None if end is None else end.to(limited.unit) for end in spec.range)
        if low is not None and high is not None and low >= high:
            raise InputError("`range` is the wrong way round", "write [low, high]")
        # The slack keeps a point that lies on the limit, whatever a conversion of units did to it.
        used &= True if low is None else ~(limited.value.value < low - 1e-12 * abs(low))
        used &= True if high is None else ~(limited.value.value > high + 1e-12 * abs(high))
    x.require_defined(used & np.isnan(x.value.value))
    for column in _columns(law):
        column.require_defined(used)
        used &= ~np.isnan(column.value.value)
    return np.asarray(used & ~np.isnan(x.value.value))


def _require_spread(law: Law, rows: Mask) -> None:
    x = law.x.quantity.value.value[rows]
    if len(x) > 1 and len(law.units) > 1 and np.ptp(x) <= 1e-14 * np.abs(x).max():
        raise InputError(
            f"all points have the same x ({law.x.quantity.label}), so the data cannot tell the parameters apart",
            "measure at different values of it, or use mean(…) in place of a fit",
        )


def _problem(law: Law, used: Mask, left_out: Mask) -> tuple[Node, Points]:
    """The tree and the points to fit, in y's own unit, so that the residuals are too."""
    inputs: dict[str, Column | Uncertain] = {_Y_UNIT: Uncertain(law.y.factor)}
    for key, entry in law.inputs.items():
        value = entry.quantity.value
        if isinstance(value, Column):
            inputs[key] = rescale(value.for_fits(left_out), entry.factor, entry.offset)
        else:
            inputs[key] = rescale(value, entry.factor, entry.offset)
    y = rescale(law.y.quantity.value.for_fits(left_out), 1.0, law.y.offset / law.y.factor)
    tree = law.tree if law.y.factor == 1 else Product(((law.tree, 1), (Name(_Y_UNIT), -1)))
    return tree, Points(y, inputs, np.flatnonzero(used))


def _starts(spec: Fit, law: Law) -> dict[str, float]:
    starts = {}
    for (key, unit), parameter in zip(law.units.items(), spec.parameters, strict=True):
        if parameter.start:
            with located(parameter.definition.location, f"the start of {parameter.definition.name}"):
                starts[key] = parameter.start.span_in(unit) * unit.scale
    return starts


def _group_fit(spec: Fit, label: str, rows: Mask, law: Law, solution: Solution, scope: Scope) -> GroupFit:
    y = law.y.quantity
    for source in solution.statistical[0].sensitivities:
        if source.kind is Kind.FIT and source.owner == spec.name:
            source.unit = y.unit.as_difference()
    reported = as_one_source(solution, spec.name) if scope.experiment.conventions.worst_case else solution
    sensitivities = _zero_sensitivities(law, solution)
    parameters, statistical, shared = {}, [], []
    for index, (key, parameter) in enumerate(zip(law.units, spec.parameters, strict=True)):
        about, zero_sensitivity = parameter.definition, sensitivities[index]
        unit, offset = result_unit(law.units[key], about.unit is not None, law.scale, zero_sensitivity)
        value = rescale(reported.parameter(index), 1 / unit.scale, offset)
        quantity = Quantity(key, about, unit, value, fit=spec.name)
        if zero_sensitivity is not None and not has_sensitivity(zero_sensitivity, 0) and not is_absolute(quantity):
            quantity.zero_scale, quantity.zero_sensitivity = law.scale, zero_sensitivity
        parameters[key] = Input(quantity, unit.scale, -offset * unit.scale)
        statistical.append(solution.statistical[index].u / unit.scale)
        shared.append(combine(0, solution.shared[index].items()).u / unit.scale)
    return GroupFit(
        label=label,
        rows=rows,
        law=law,
        solution=solution,
        parameters=parameters,
        statistical=statistical,
        shared=shared,
    )


def _zero_sensitivities(law: Law, solution: Solution) -> list[float | None]:
    """How each parameter would change if every temperature in the data were one kelvin higher."""
    model, theta = solution.model, solution.theta
    terms = [-model.at(theta).slope(key) * rise for key, rise in law.rises.items()]
    if is_absolute(law.y.quantity):
        terms.append(np.full(len(model.y), 1 / law.y.factor))
    if not terms:
        return [None] * len(theta)
    shifts = np.nan_to_num(np.array(terms), posinf=0, neginf=0)
    sensitivities = solution.response @ shifts.sum(axis=0)
    noise = 1e-9 * np.abs(solution.response) @ np.abs(shifts).sum(axis=0)
    return [
        0.0
        if abs(zero_sensitivity) <= small
        else 1.0
        if abs(zero_sensitivity - 1) <= small
        else float(zero_sensitivity)
        for zero_sensitivity, small in zip(sensitivities, noise, strict=True)
    ]


def _error_bars(law: Law, method: str, groups: list[GroupFit], left_out: Mask) -> tuple[Floats, Floats]:
    """What the fit took each point's uncertainty to be."""
    x, y = (np.sqrt(axis.quantity.value.for_fits(left_out).own_variance) for axis in (law.x, law.y))
    if method == "stated":
        return x, y
    for one in groups:
        solution = one.solution
        if method == "residuals":
            x[one.rows], y[one.rows] = 0.0, solution.residual_sd
        else:
            factor = np.sqrt((solution.chi2 or 0.0) / solution.dof)
            x[one.rows], y[one.rows] = x[one.rows] * factor, y[one.rows] * factor
    return x, y
