"""The mean and the weighted mean."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from reportgen.analysis.derived.reduction import counted_rows, reduced
from reportgen.analysis.measured.readings import Observed, measure
from reportgen.analysis.model.quantity import Applied, ColumnQuantity, Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats, Mask
from reportgen.errors import InputError
from reportgen.experiment.model.definitions import Definition
from reportgen.experiment.model.tables import DataColumn
from reportgen.metrology.averages import WeightedMean, weighted_column_mean, weighted_mean
from reportgen.metrology.intervals import chi2_probability
from reportgen.metrology.residuals import expected_squares
from reportgen.metrology.samples import Samples, has_trend
from reportgen.metrology.source import Estimate, Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, combine, rescale
from reportgen.units.choice import skipped_two_pi

_POOR_AGREEMENT = 0.01
_EXCESS = 2  # the factor by which rows must scatter more than they should, to warn


def mean(arguments: list[Quantity], about: Definition, scope: Scope) -> Quantity:
    column, rows = counted_rows("mean", arguments[0])
    weights, readings = rows / rows.sum(), column.value.value[rows]
    samples = Samples.of(readings[None, :])
    data = column.data if isinstance(column.data, DataColumn) else None
    if column.value.is_correlated(np.flatnonzero(rows)):
        return reduced(Applied("mean", (column,)), about, _mean_of_linked(column, rows, about, scope), weights)
    if len(readings) == 1 or (data and data.counts):
        value = column.value.weighted_sum(weights)
    elif data:
        value = _mean_of_readings(column, data, rows, scope)
    else:
        scatter = _scatter(column, rows, float(samples.sd[0]) / math.sqrt(len(readings)), scope)
        own = column.value.own_part().weighted_sum(weights)
        shared = Column(column.value.value, shared=column.value.shared).weighted_sum(weights)
        value = combine(float(samples.mean[0]), [(_larger(scatter, own, scope), 1.0), (shared, 1.0)])
    return replace(reduced(Applied("mean", (column,)), about, value, weights), samples=samples, readings=readings)


def weighted_mean_of(arguments: list[Quantity], about: Definition, scope: Scope) -> Quantity:
    first = arguments[0]
    if len(arguments) == 1:
        counted, rows = counted_rows("weighted_mean", first)
        average = weighted_column_mean(counted.value.for_fits(np.zeros_like(rows)), rows)
        weights = np.zeros(len(rows))
        weights[rows] = average.weights
        result = reduced(Applied("weighted_mean", (first,)), about, average.mean, weights)
    else:
        if column := next((argument for argument in arguments if argument.rows), None):
            raise InputError(f"{column.label} is a column", "weighted_mean takes one column, or several single values")
        unit = first.unit
        for message in filter(None, (skipped_two_pi(argument.unit, unit) for argument in arguments)):
            scope.warn("missing-two-pi", message, about.location)
        average = weighted_mean([rescale(q.scalar, q.unit.factor_to(unit), q.unit.offset_to(unit)) for q in arguments])
        result = Quantity("", about, unit, average.mean, applied=Applied("weighted_mean", tuple(arguments)))
        result.zero_scale = next((argument.zero_scale for argument in arguments if argument.zero_scale), None)
        result.zero_sensitivity = float(average.weights @ [argument.zero_sensitivity for argument in arguments])
    if average.dof and average.chi2 > average.dof and (average.p_value or 0) < _POOR_AGREEMENT:
        message = (
            f"the values in {about.name} do not agree within their uncertainties (χ² = {average.chi2:.3g} "
            f"with ν = {average.dof}), so the uncertainty of their weighted mean is too small"
        )
        scope.warn("inconsistent", message, about.location)
    elif abs(shift := _counting_bias(arguments, average)) > average.own_u / 3:
        message = (
            f"the weights in {about.name} come from few counts, and favour those that came out low, which moves it by "
            f"about {abs(shift) / average.own_u:.1f} times its uncertainty; add the counts first, as in sum(n) / sum(t)"
        )
        scope.warn("low-counts", message, about.location)
    return replace(result, average=average)


def _counting_bias(arguments: list[Quantity], average: WeightedMean) -> float:
    """How far the mean would move if each weight came from the counts that the mean predicts, not from those seen."""

    def third_moments(source: Source, slopes: Floats) -> Floats:
        return np.asarray(slopes**3 * source.u**2 / (1 if source.count is None else source.count))

    first = arguments[0]
    if isinstance(first, ColumnQuantity):
        counted = first.value.own_part(lambda source: source.kind is Kind.COUNTING and source not in first.value.linked)
        rows = counted_rows("weighted_mean", first)[1]
        skew = sum((third_moments(*part)[rows] for part in counted.own.items()), np.zeros_like(average.u))
    else:
        values = [rescale(part.scalar, part.unit.factor_to(first.unit)).sensitivities for part in arguments]
        own = [[s for s in v if s.kind is Kind.COUNTING and sum(s in w for w in values) == 1] for v in values]
        skew = np.array([sum(third_moments(s, v[s]).sum() for s in mine) for v, mine in zip(values, own, strict=True)])
    if not skew.any():
        return 0.0
    variance = average.u**2
    seen = centre = float(np.average(average.values, weights=1 / variance))
    for _ in range(8):
        predicted = variance + skew / variance * (centre - average.values)
        centre = float(np.average(average.values, weights=1 / np.maximum(predicted, variance / 100)))
    return centre - seen


def _mean_of_readings(column: ColumnQuantity, data: DataColumn, rows: Mask, scope: Scope) -> Uncertain:
    """The mean of a measured column.

    As for `readings`. The rows' typed uncertainties stand in for the scatter where they say more.
    """
    assert column.samples
    displayed = column.samples.mean[rows]
    largest = np.abs(displayed).max(keepdims=True)
    observed = Observed(column.name, column.unit, Samples.of(displayed[None, :]), largest, data.instrument)
    whole = measure(observed, scope.experiment.conventions.resolution, scope.shared)[0].row(0)
    scatter = Uncertain(0, {source: s for source, s in whole.sensitivities.items() if source.kind is Kind.SCATTER})
    rest = Uncertain(0, {source: s for source, s in whole.sensitivities.items() if source.kind is not Kind.SCATTER})
    if not scope.experiment.conventions.worst_case:
        scatter = _scatter(column, rows, scatter.u, scope)
    typed = column.value.own_part(lambda source: source.kind is Kind.STATED).weighted_sum(rows / rows.sum())
    return combine(whole.value, [(_larger(scatter, typed, scope), 1.0), (rest, 1.0)])


def _mean_of_linked(column: ColumnQuantity, rows: Mask, about: Definition, scope: Scope) -> Uncertain:
    """The mean of rows that have readings in common, as differences do. s/√N does not hold for them.

    So the readings' own uncertainties are propagated. Where they have none, the rows' scatter gives their size.
    """
    weights, indices = rows / rows.sum(), np.flatnonzero(rows)
    value, pattern, ones = column.value.weighted_sum(weights), column.value.scatter_pattern(), np.ones(len(indices))
    deviations = column.value.value[rows] - value.value
    expected, dof = expected_squares(pattern, indices, ones, ones[:, None])
    if not expected or np.abs(deviations).max() <= 1e-12 * abs(value.value):
        return value
    excess = math.sqrt(float(deviations @ deviations) / expected)
    if not column.value.own_variance.any():
        u = np.array([excess * pattern.weighted_sum(weights).u])
        scatter = Source(Kind.SCATTER, column.label, u, column.unit, estimate=Estimate(dof))
        return combine(value.value, [(value, 1.0), (Uncertain.from_source(scatter), 1.0)])
    if excess > _EXCESS and not has_trend(deviations) and chi2_probability(dof * excess**2, dof) < _POOR_AGREEMENT / 10:
        message = (
            f"the rows of {column.label} scatter {excess:.1f} times as much as the uncertainties of their readings "
            f"explain, so that of {about.name} is too small; give the readings an `uncertainty` that covers it"
        )
        scope.warn("excess-scatter", message, about.location)
    return value


def _larger(first: Uncertain, second: Uncertain, scope: Scope) -> Uncertain:
    return max(first, second, key=lambda part: part.uncertainty(scope.experiment.conventions.worst_case))


def _scatter(column: ColumnQuantity, rows: Mask, u: float, scope: Scope) -> Uncertain:
    """The scatter of a column's mean.

    Each row is one variable for the whole table, which gives its means their sample covariance (GUM 5.2.3).
    """
    values, count = column.value.value, int(rows.sum())
    if not u:
        return Uncertain(0)
    if scope.experiment.conventions.worst_case:
        half_spread = np.array([np.ptp(values[rows]) / 2])
        return Uncertain.from_source(Source(Kind.SCATTER, column.label, np.array([u]), column.unit, bound=half_spread))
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
