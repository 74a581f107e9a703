"""Measurements, constants and table columns as quantities."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from dataclasses import replace

import numpy as np

from reportgen.analysis.measured.picohenry import with_meant_unit
from reportgen.analysis.measured.readings import Observed, measure
from reportgen.analysis.model.names import AlreadyReportedError
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats
from reportgen.errors import Problems, error_at, located
from reportgen.experiment.model.definitions import Definition, Reference, excluded
from reportgen.experiment.model.measurements import Correlation, Measurement
from reportgen.experiment.model.tables import DataColumn, Table
from reportgen.metrology.correlate import correlate
from reportgen.metrology.histogram import FEWEST_READINGS
from reportgen.metrology.samples import Samples
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, combine
from reportgen.units.unit import ONE


def add_data(scope: Scope, problems: Problems) -> None:
    for measurement in scope.experiment.measurements:
        about = measurement.definition
        with problems.collect(), located(about.location, about.name):
            scope.notices += measurement.readings.notices
            scope.quantities.setdefault(about.name, _measurement(with_meant_unit(measurement, scope), scope))
    for table in (table for table in scope.experiment.tables if not table.recipe):
        rows = scope.tables[table.name] = Rows(table.name, excluded(table.exclusions, len(table)), table)
        for column in table.columns:
            with problems.collect(), located(column.definition.location, column.definition.name):
                scope.notices += column.readings.notices
                quantity = _column(with_meant_unit(column, scope), table, rows, scope)
                scope.quantities[quantity.name] = quantity
    with problems.collect(), suppress(AlreadyReportedError):
        _correlate(scope)


def with_readings(measurement: Measurement, count: int, scope: Scope) -> Uncertain:
    """What a measurement would be after `count` readings or trials, with the same mean and the same s."""
    observed = _observed(measurement)
    if measurement.form != "successes":
        observed = replace(observed, samples=replace(observed.samples, count=np.array([float(count)])))
    value = measure(observed, scope.experiment.conventions.resolution, dict(scope.shared))[0].row(0)
    return combine(value.value, [(value, 1.0), (_binomial(measurement), math.sqrt(measurement.count / count))])


def _observed(measurement: Measurement) -> Observed:
    unit, kept = measurement.unit, measurement.kept
    if measurement.form == "successes":
        samples = Samples.summary(kept[0] / measurement.count / unit.scale)
    elif measurement.sd:
        samples = Samples.summary(kept[0], measurement.sd.span_in(unit), measurement.count)
    else:
        samples = Samples.of(kept[None, :])
    return Observed(
        owner=measurement.definition.name,
        unit=unit,
        samples=samples,
        largest=np.abs(kept).max(keepdims=True),
        instrument=measurement.instrument,
        stated=measurement.readings.stated,
        components=measurement.components,
        counts=measurement.form == "counts",
    )


def _measurement(measurement: Measurement, scope: Scope) -> Quantity:
    about, observed = measurement.definition, _observed(measurement)
    value = _measured(observed, about, scope).row(0)
    if measurement.form == "successes":
        value = combine(value.value, [(value, 1.0), (_binomial(measurement), 1.0)])
    if not (value.u or measurement.constant):
        _warn_no_uncertainty(measurement, scope)
    return Quantity(
        about.name,
        about,
        measurement.unit,
        value,
        data=measurement,
        samples=observed.samples,
        readings=measurement.kept,
    )


def _binomial(measurement: Measurement) -> Uncertain:
    """The counting error of a proportion; nothing for any other measurement."""
    if measurement.form != "successes":
        return Uncertain(0)
    share = measurement.kept[0] / measurement.count
    u = math.sqrt(share * (1 - share) / measurement.count) * ONE.factor_to(measurement.unit)
    source = Source(Kind.COUNTING, measurement.definition.name, np.array([u]), measurement.unit)
    return Uncertain.from_source(source) if u else Uncertain(0)


def _warn_no_uncertainty(measurement: Measurement, scope: Scope) -> None:
    about = measurement.definition
    if measurement.form == "successes":
        message = f"with no successes or no failures, the ± of {about.name} is zero: quote its one-sided limit"
        scope.advise("use-the-limit", message, about.location)
    else:
        message = f"{about.name} has no uncertainty; give it an instrument or a ±, or move it to `constants`"
        scope.warn("no-uncertainty", message, about.location)


def _column(column: DataColumn, table: Table, rows: Rows, scope: Scope) -> ColumnQuantity:
    about, values = column.definition, column.readings.values
    name = f"{table.name}.{about.name}"
    if column.text:
        labels = list(column.readings.typed[0])
        return ColumnQuantity(name, about, ONE, Column(values[:, 0]), rows=rows, data=column, labels=labels)
    samples = Samples.of(values)
    counted = ~rows.excluded & (samples.count > 0)
    pooled = (samples.count[counted] < FEWEST_READINGS).any() if column.pooled is None else column.pooled
    observed = Observed(
        owner=name,
        unit=column.unit,
        samples=samples,
        largest=_largest(values),
        instrument=column.instrument,
        stated=column.readings.stated,
        components=column.components,
        counts=column.counts,
        pool=counted,
        pooled_weights=bool(pooled),
    )
    return ColumnQuantity(
        name, about, column.unit, _measured(observed, about, scope), rows=rows, data=column, samples=samples
    )


def _largest(values: Floats) -> Floats:
    return np.asarray(np.fmax.reduce(np.abs(values), axis=1))


def _measured(observed: Observed, about: Definition, scope: Scope) -> Column:
    if str(observed.unit) in ("C", "F") and re.match("T|[Tt]emp|theta|[ϑθ]", about.name):
        meant = f"for a temperature, write °{observed.unit} or deg{observed.unit}"
        message = f"{about.name} is in {'coulombs' if str(observed.unit) == 'C' else 'farads'}; {meant}"
        scope.warn("missing-degree-sign", message, about.location)
    column, beyond = measure(observed, scope.experiment.conventions.resolution, scope.shared)
    if beyond.any() and observed.instrument:
        row = f" in row {np.argmax(beyond) + 1}" if len(column) > 1 else ""
        message = f"a reading of {about.name}{row} lies beyond the range of {observed.instrument.name}"
        scope.warn("beyond-range", message, about.location)
    return column


def _correlate(scope: Scope) -> None:
    def measured(reference: Reference) -> Uncertain:
        quantity = scope.single(reference) if reference.name not in scope.names.formulas else None
        if quantity is None or not quantity.scalar.u:
            message = f"{reference.name} is not a measurement with an uncertainty"
            raise error_at(reference.location, message, "correlations of computed results follow by themselves")
        return quantity.scalar

    stated = scope.experiment.correlations
    pairs: dict[frozenset[Uncertain], tuple[Uncertain, Uncertain, float]] = {}
    for entry in stated:
        first, second = measured(entry.first), measured(entry.second)
        if frozenset((first, second)) in pairs:
            message = f"the correlation of {entry.first.name} and {entry.second.name} is given twice"
            raise error_at(entry.first.location, message, "keep one")
        pairs[frozenset((first, second))] = first, second, _coefficient(entry, scope)
    if pairs:
        with located(stated[0].first.location):
            correlate(list(pairs.values()))


def _coefficient(entry: Correlation, scope: Scope) -> float:
    if entry.covariance is None:
        return entry.coefficient
    first, second = scope.single(entry.first), scope.single(entry.second)
    unit, largest = first.unit * second.unit, first.scalar.u * second.scalar.u
    with located(entry.first.location, f"the covariance of {first.label} and {second.label}"):
        covariance = entry.covariance.span_in(unit)
    if abs(covariance) > largest * (1 + 1e-9):
        message = f"the covariance of {first.label} and {second.label} cannot exceed {largest:.3g} {unit}".rstrip()
        raise error_at(entry.first.location, f"{message}, the product of their uncertainties", "check it, and its unit")
    return max(-1.0, min(1.0, covariance / largest))
