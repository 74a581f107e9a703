"""The functions of columns, by name."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from reportgen.analysis.derived.means import mean, weighted_mean_of
from reportgen.analysis.derived.reduction import counted_rows, reduced
from reportgen.analysis.model.quantity import Applied, ColumnQuantity, Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.model.temperature import ambiguous
from reportgen.errors import InputError
from reportgen.experiment.model.definitions import Definition
from reportgen.formula.tree import ROW


def row(column: Quantity, number: int, about: Definition) -> Quantity:
    if not isinstance(column, ColumnQuantity):
        raise InputError(f"{column.label} is one value, so it has no rows", "remove the brackets")
    count = len(column.value)
    if number > count:
        raise InputError(f"{column.label} has only {count} rows", "count the rows from 1, without the header")
    chosen = np.arange(count) == number - 1
    column.require_defined(chosen)
    if np.isnan(column.value.value[number - 1]):
        raise InputError(f"row {number} of {column.label} is empty", "choose another row")
    return reduced(Applied(ROW, (column,), str(number)), about, column.value.row(number - 1), chosen.astype(float))


def total(arguments: list[Quantity], about: Definition, scope: Scope) -> Quantity:
    column, rows = counted_rows("sum", arguments[0])
    if column.unit.zero:
        raise ambiguous(column)
    return reduced(Applied("sum", (column,)), about, column.value.weighted_sum(rows.astype(float)), rows.astype(float))


COLUMN_FUNCTIONS: dict[str, Callable[[list[Quantity], Definition, Scope], Quantity]] = {
    "sum": total,
    "mean": mean,
    "weighted_mean": weighted_mean_of,
}
