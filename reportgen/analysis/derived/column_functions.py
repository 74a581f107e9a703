"""The functions of columns, by name."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from reportgen.analysis.derived.columns import neighbours, reading_off, summaries
from reportgen.analysis.derived.columns.group_means import group_means
from reportgen.analysis.derived.columns.invocation import Invocation, on_same_scale
from reportgen.analysis.derived.means import mean, weighted_mean_of
from reportgen.analysis.derived.reduction import counted_rows, reduced
from reportgen.analysis.model.groups import Groups
from reportgen.analysis.model.quantity import Applied, ColumnQuantity, Quantity
from reportgen.analysis.model.temperature import ambiguous
from reportgen.errors import InputError
from reportgen.formula.tree import ROW


def _row(call: Invocation) -> Quantity:
    column, number = call.arguments[0], int(call.arguments[1].scalar.value)
    if not isinstance(column, ColumnQuantity):
        raise InputError(f"{column.label} is one value, so it has no rows", "remove the brackets")
    if call.by:
        return _row_of_each(call, column, number, call.by)
    count = len(column.value)
    if number > count:
        raise InputError(f"{column.label} has only {count} rows", "count the rows from 1, without the header")
    chosen = np.arange(count) == number - 1
    column.require_defined(chosen)
    if np.isnan(column.value.value[number - 1]):
        raise InputError(f"row {number} of {column.label} is empty", "choose another row")
    applied = Applied(ROW, (column,), str(number))
    return reduced(applied, call.about, column.value.row(number - 1), chosen.astype(float))


def _row_of_each(call: Invocation, column: ColumnQuantity, number: int, by: Groups) -> Quantity:
    members = by.members(column.rows)
    for label, rows in zip(by.labels, members, strict=True):
        if len(rows) < number:
            message = f"{column.label} has only {len(rows)} rows for {by.key.label} = {label}"
            raise InputError(message, "with `by`, the rows are counted from 1 in each group")
    picked = [rows[number - 1 : number] for rows in members]
    column.require_defined(np.isin(np.arange(len(column.value)), picked))
    weights = summaries.weights_of(picked, [np.ones(1)] * len(picked), len(column.value))
    applied = Applied(ROW, (column,), str(number), by.measured)
    return on_same_scale(call.summary(column.value.mapped(weights), column.unit, applied), column, weights)


def _total(call: Invocation) -> Quantity:
    column, rows = counted_rows("sum", call.arguments[0])
    if column.unit.zero:
        raise ambiguous(column)
    if call.by:
        return summaries.group_sums(call)
    weights = rows.astype(float)
    return reduced(Applied("sum", (column,)), call.about, column.value.weighted_sum(weights), weights)


def _mean(call: Invocation) -> Quantity:
    if call.by and len(call.arguments) == 1:
        return group_means(call)
    return (mean if call.function == "mean" else weighted_mean_of)(call.arguments, call.about, call.scope)


COLUMN_FUNCTIONS: dict[str, Callable[[Invocation], Quantity]] = {
    ROW: _row,
    "sum": _total,
    "mean": _mean,
    "weighted_mean": _mean,
    **dict.fromkeys(("max", "min", "x_at_max", "x_at_min"), summaries.extreme),
    "sd": summaries.standard_deviation,
    "median": summaries.median,
    "count": summaries.count,
    "diff": neighbours.diff,
    "smooth": neighbours.smooth,
    "derivative": neighbours.derivative,
    "integral": neighbours.integral,
    "running_integral": neighbours.running_integral,
    "interpolate": reading_off.interpolate,
    "crossing": reading_off.crossing,
}
