"""A fit: its rows, its method, and its parameters as quantities."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.analysis.fitted import FitResult, Law, Series
from reportgen.analysis.formulas import Calculator
from reportgen.analysis.groups import groups_of, parameter_table
from reportgen.analysis.laws import prepare
from reportgen.analysis.quantity import Input, Quantity
from reportgen.analysis.scope import Scope
from reportgen.analysis.temperature import is_absolute, placed, stays
from reportgen.arrays import Floats, Mask
from reportgen.errors import InputError, located
from reportgen.experiment.definitions import check_exclusions
from reportgen.experiment.model import Fit, excluded
from reportgen.fitting.fit import Points, Solution, as_one_source, default_method, fit
from reportgen.formula.tree import Name, Node, Product
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, combine, rescale

_Y_UNIT = "(y unit)"
_REASONS = {"stated": "scatter_known", "residuals": "scatter_unknown", "scaled": "unequal"}


def add_fit(spec: Fit, scope: Scope) -> None:
    job = f"fit {spec.name}"
    with located(spec.right.location, spec.name):
        law = prepare(spec, Calculator(scope, job, spec.right.location))
        used = _used_rows(spec, law)
        left_out = excluded(spec.exclusions, len(used))
        tree, points = _problem(law, used, left_out)
        asked = spec.method or scope.experiment.conventions.fit
        method = asked or default_method(points.y, points.rows)
        key = scope.find(spec.by.name, job) if spec.by else None
        groups = groups_of(key, law, used) if key else {"": np.ones(len(used), dtype=bool)}
    series = []
    for label, rows in groups.items():
        with located(spec.right.location, f"{spec.name}, {key.label} = {label}" if key else spec.name):
            _require_spread(law, used & rows)
            own = replace(points, rows=np.flatnonzero(used & rows))
            solution = fit(spec.name, tree, list(law.units), own, method, _starts(spec, law))
            series.append(_series(spec, label, rows, law, solution, scope))
    parameters = [entry.quantity for entry in series[0].parameters.values()]
    if key:
        parameters, table = parameter_table(spec.name, key, series)
        assert table.key
        scope.tables[spec.name] = table
        scope.quantities.setdefault(table.key[1].name, table.key[1])
    scope.quantities |= {parameter.name: parameter for parameter in parameters}
    pooled = [] if method == "residuals" else _pooled_scatter(law, left_out)
    bars = _error_bars(law, method, series, left_out)
    reason = "asked" if asked else _REASONS[method]
    scope.fits[spec.name] = FitResult(spec, law, method, reason, pooled, used, series, parameters, *bars)


def _columns(law: Law) -> list[Quantity]:
    return [law.y.quantity, *(entry.quantity for entry in law.inputs.values() if entry.quantity.rows)]


def _pooled_scatter(law: Law, left_out: Mask) -> list[Source]:
    """The scatters that the fit takes over all rows in place of each row's own."""
    twins = dict.fromkeys(s.in_fits(left_out) for column in _columns(law) for s in column.column.own if s.in_fits)
    return [twin for twin in twins if twin.kind is Kind.SCATTER and not twin.in_fits and twin.u.all()]


def _used_rows(spec: Fit, law: Law) -> Mask:
    x, y = law.x.quantity, law.y.quantity
    assert y.rows
    check_exclusions(spec.exclusions, len(y.column))
    used = ~y.rows.excluded & ~excluded(spec.exclusions, len(y.column))
    if spec.range:
        low, high = (None if end is None else end.to(x.unit) for end in spec.range)
        if low is not None and high is not None and low >= high:
            raise InputError("`range` is the wrong way round", "write [low, high]")
        # The slack keeps a point that lies on the limit, whatever a conversion of units did to it.
        used &= True if low is None else ~(x.column.value < low - 1e-12 * abs(low))
        used &= True if high is None else ~(x.column.value > high + 1e-12 * abs(high))
    x.require_defined(used & np.isnan(x.column.value))
    for column in _columns(law):
        column.require_defined(used)
        used &= ~np.isnan(column.column.value)
    return np.asarray(used & ~np.isnan(x.column.value))


def _require_spread(law: Law, rows: Mask) -> None:
    x = law.x.quantity.column.value[rows]
    if len(x) > 1 and len(law.units) > 1 and np.ptp(x) <= 1e-14 * np.abs(x).max():
        raise InputError(
            f"all points have the same x ({law.x.quantity.label}), so the data cannot tell the parameters apart",
            "measure at different values of it, or use mean(…) in place of a fit",
        )


def _problem(law: Law, used: Mask, left_out: Mask) -> tuple[Node, Points]:
    """In y's own unit, so that the residuals are too."""
    inputs: dict[str, Column | Uncertain] = {_Y_UNIT: Uncertain(law.y.factor)}
    for key, entry in law.inputs.items():
        value = entry.quantity.value
        if isinstance(value, Column):
            inputs[key] = rescale(value.for_fits(left_out), entry.factor, entry.offset)
        else:
            inputs[key] = rescale(value, entry.factor, entry.offset)
    y = rescale(law.y.quantity.column.for_fits(left_out), 1.0, law.y.offset / law.y.factor)
    tree = law.tree if law.y.factor == 1 else Product(((law.tree, 1), (Name(_Y_UNIT), -1)))
    return tree, Points(y, inputs, np.flatnonzero(used))


def _starts(spec: Fit, law: Law) -> dict[str, float]:
    starts = {}
    for (key, unit), parameter in zip(law.units.items(), spec.parameters, strict=True):
        if parameter.start:
            with located(parameter.definition.location, f"the start of {parameter.definition.name}"):
                starts[key] = parameter.start.span_in(unit) * unit.scale
    return starts


def _series(spec: Fit, label: str, rows: Mask, law: Law, solution: Solution, scope: Scope) -> Series:
    y = law.y.quantity
    for source in solution.statistical[0].sensitivities:
        if source.kind is Kind.FIT and source.owner == spec.name:
            source.unit = y.unit.as_difference()
    reported = as_one_source(solution, spec.name) if scope.experiment.conventions.worst_case else solution
    drifts = _drifts(law, solution)
    parameters, statistical, shared = {}, [], []
    for index, (key, parameter) in enumerate(zip(law.units, spec.parameters, strict=True)):
        about, drift = parameter.definition, drifts[index]
        unit, offset = placed(law.units[key], about.unit is not None, law.scale, drift)
        value = rescale(reported.parameter(index), 1 / unit.scale, offset)
        quantity = Quantity(key, about, unit, value, fit=spec.name)
        if drift is not None and not stays(drift, 0) and not is_absolute(quantity):
            quantity.anchor, quantity.drift = law.scale, drift
        parameters[key] = Input(quantity, unit.scale, -offset * unit.scale)
        statistical.append(solution.statistical[index].u / unit.scale)
        shared.append(combine(0, solution.shared[index].items()).u / unit.scale)
    return Series(label, rows, law, solution, parameters, statistical, shared)


def _drifts(law: Law, solution: Solution) -> list[float | None]:
    """How each parameter would change if every temperature in the data were one kelvin higher."""
    model, theta = solution.model, solution.theta
    terms = [-model.at(theta).slope(key) * rise for key, rise in law.rises.items()]
    if is_absolute(law.y.quantity):
        terms.append(np.full(len(model.y), 1 / law.y.factor))
    if not terms:
        return [None] * len(theta)
    shifts = np.nan_to_num(np.array(terms), posinf=0, neginf=0)
    drifts = solution.response @ shifts.sum(axis=0)
    noise = 1e-9 * np.abs(solution.response) @ np.abs(shifts).sum(axis=0)
    return [
        0.0 if abs(drift) <= small else 1.0 if abs(drift - 1) <= small else float(drift)
        for drift, small in zip(drifts, noise, strict=True)
    ]


def _error_bars(law: Law, method: str, series: list[Series], left_out: Mask) -> tuple[Floats, Floats]:
    """What the fit took each point's uncertainty to be."""
    x, y = (np.sqrt(axis.quantity.column.for_fits(left_out).own_variance) for axis in (law.x, law.y))
    if method == "stated":
        return x, y
    for one in series:
        solution = one.solution
        if method == "residuals":
            x[one.rows], y[one.rows] = 0.0, solution.residual_sd
        else:
            factor = np.sqrt((solution.chi2 or 0.0) / solution.dof)
            x[one.rows], y[one.rows] = x[one.rows] * factor, y[one.rows] * factor
    return x, y
