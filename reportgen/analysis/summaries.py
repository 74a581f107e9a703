"""One value from a column, or from several values: mean, weighted mean, sum, a single row."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from reportgen.analysis.quantity import Applied, Quantity
from reportgen.analysis.readings import Observed, measure
from reportgen.analysis.scope import Scope
from reportgen.analysis.temperature import ambiguous
from reportgen.arrays import Floats, Mask
from reportgen.errors import InputError
from reportgen.experiment.model import DataColumn, Definition
from reportgen.formula.tree import ROW
from reportgen.metrology.averages import weighted_column_mean, weighted_mean
from reportgen.metrology.samples import Samples
from reportgen.metrology.source import Estimate, Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, combine, rescale

_POOR_AGREEMENT = 0.01


def row(column: Quantity, number: int, about: Definition) -> Quantity:
    if not column.rows:
        raise InputError(f"{column.label} is one value, so it has no rows", "remove the brackets")
    count = len(column.column)
    if number > count:
        raise InputError(f"{column.label} has only {count} rows", "count the rows from 1, without the header")
    chosen = np.arange(count) == number - 1
    column.require_defined(chosen)
    if np.isnan(column.column.value[number - 1]):
        raise InputError(f"row {number} of {column.label} is empty", "choose another row")
    return _summary(Applied(ROW, (column,), str(number)), about, column.column.row(number - 1), chosen.astype(float))


def total(arguments: list[Quantity], about: Definition, scope: Scope) -> Quantity:
    column, rows = _counted("sum", arguments[0])
    if column.unit.zero:
        raise ambiguous(column)
    return _summary(
        Applied("sum", (column,)), about, column.column.weighted_sum(rows.astype(float)), rows.astype(float)
    )


def mean(arguments: list[Quantity], about: Definition, scope: Scope) -> Quantity:
    column, rows = _counted("mean", arguments[0])
    weights, readings = rows / rows.sum(), column.column.value[rows]
    samples = Samples.of(readings[None, :])
    data = column.data if isinstance(column.data, DataColumn) else None
    if len(readings) == 1 or (data and data.counts):
        value = column.column.weighted_sum(weights)
    elif data:
        value = _mean_of_readings(column, data, rows, scope)
    else:
        scatter = _scatter(column, rows, float(samples.sd[0]) / math.sqrt(len(readings)), scope)
        own = Column(column.column.value, column.column.own).weighted_sum(weights)
        shared = Column(column.column.value, shared=column.column.shared).weighted_sum(weights)
        value = combine(float(samples.mean[0]), [(_larger(scatter, own, scope), 1.0), (shared, 1.0)])
    return replace(_summary(Applied("mean", (column,)), about, value, weights), samples=samples, readings=readings)


def weighted(arguments: list[Quantity], about: Definition, scope: Scope) -> Quantity:
    first = arguments[0]
    if len(arguments) == 1:
        _, rows = _counted("weighted_mean", first)
        average = weighted_column_mean(first.column, rows)
        weights = np.zeros(len(rows))
        weights[rows] = average.weights
        result = _summary(Applied("weighted_mean", (first,)), about, average.mean, weights)
    else:
        if column := next((argument for argument in arguments if argument.rows), None):
            raise InputError(f"{column.label} is a column", "weighted_mean takes one column, or several single values")
        unit = first.unit
        average = weighted_mean([rescale(q.scalar, q.unit.factor_to(unit), q.unit.offset_to(unit)) for q in arguments])
        result = Quantity("", about, unit, average.mean, applied=Applied("weighted_mean", tuple(arguments)))
        result.anchor = next((argument.anchor for argument in arguments if argument.anchor), None)
        result.drift = float(average.weights @ [argument.drift for argument in arguments])
    if average.dof and average.chi2 > average.dof and (average.p_value or 0) < _POOR_AGREEMENT:
        message = (
            f"the values in {about.name} do not agree within their uncertainties (χ² = {average.chi2:.3g} "
            f"with ν = {average.dof}), so the uncertainty of their weighted mean is too small"
        )
        scope.warn("inconsistent", message, about.location)
    return replace(result, average=average)


SUMMARIES: dict[str, Callable[[list[Quantity], Definition, Scope], Quantity]] = {
    "sum": total,
    "mean": mean,
    "weighted_mean": weighted,
}


def _counted(function: str, column: Quantity) -> tuple[Quantity, Mask]:
    if not column.rows:
        fix = "a measurement's value is already the mean of its readings: use its name alone"
        raise InputError(f"{function}(…) needs a column, but {column.label} is one value", fix)
    column.require_defined(~column.rows.excluded)
    rows = ~column.rows.excluded & ~np.isnan(column.column.value)
    if not rows.any():
        raise InputError(f"no row of {column.label} counts", "add data, or exclude fewer rows")
    return column, rows


def _summary(applied: Applied, about: Definition, value: Uncertain, weights: Floats) -> Quantity:
    column = applied.arguments[0]
    drift = float(np.nansum(weights * column.drift)) if column.anchor else 0.0
    return Quantity("", about, column.unit, value, applied=applied, anchor=column.anchor, drift=drift)


def _mean_of_readings(column: Quantity, data: DataColumn, rows: Mask, scope: Scope) -> Uncertain:
    """As for `readings`. The rows' typed uncertainties stand in for the scatter where they say more."""
    assert column.samples
    displayed = column.samples.mean[rows]
    largest = np.abs(displayed).max(keepdims=True)
    observed = Observed(column.name, column.unit, Samples.of(displayed[None, :]), largest, data.instrument)
    whole = measure(observed, scope.experiment.conventions.resolution, scope.shared)[0].row(0)
    scatter = Uncertain(0, {source: s for source, s in whole.sensitivities.items() if source.kind is Kind.SCATTER})
    rest = Uncertain(0, {source: s for source, s in whole.sensitivities.items() if source.kind is not Kind.SCATTER})
    if not scope.experiment.conventions.worst_case:
        scatter = _scatter(column, rows, scatter.u, scope)
    stated = {source: s for source, s in column.column.own.items() if source.kind is Kind.STATED}
    typed = Column(column.column.value, stated).weighted_sum(rows / rows.sum())
    return combine(whole.value, [(_larger(scatter, typed, scope), 1.0), (rest, 1.0)])


def _larger(first: Uncertain, second: Uncertain, scope: Scope) -> Uncertain:
    return max(first, second, key=lambda part: part.uncertainty(scope.experiment.conventions.worst_case))


def _scatter(column: Quantity, rows: Mask, u: float, scope: Scope) -> Uncertain:
    """Each row is one variable for the whole table, which gives its means their sample covariance (GUM 5.2.3)."""
    values, count = column.column.value, int(rows.sum())
    if not u:
        return Uncertain(0)
    if scope.experiment.conventions.worst_case:
        half_spread = np.array([np.ptp(values[rows]) / 2])
        return Uncertain.from_source(Source(Kind.SCATTER, column.label, np.array([u]), column.unit, bound=half_spread))
    assert column.rows
    sources = scope.table_scatter.setdefault(column.rows, {})
    if rows.tobytes() not in sources:  # empty cells change the degrees of freedom, not the variables
        ones = np.ones(len(rows))
        source = Source(Kind.SCATTER, column.rows.name, ones, estimate=Estimate(count - 1), count=ones * count)
        source.standardised = True
        for other in sources.values():
            source.correlations[other] = other.correlations[source] = 1.0
        sources[rows.tobytes()] = source
    deviations = np.where(rows, values - values[rows].mean(), 0.0)
    return Uncertain(0, {sources[rows.tobytes()]: deviations * u / np.linalg.norm(deviations)})
