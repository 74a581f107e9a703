"""The mean and the weighted mean of each group, by the same rules as those of a whole column."""

from __future__ import annotations

from dataclasses import fields, replace

import numpy as np

from reportgen.analysis.derived.columns.invocation import Invocation, on_same_scale
from reportgen.analysis.derived.columns.scatter import plus
from reportgen.analysis.derived.columns.summaries import weights_of
from reportgen.analysis.derived.means import mean, weighted_mean_of
from reportgen.analysis.model.groups import members_of
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows
from reportgen.arrays import Indices
from reportgen.metrology.samples import Samples
from reportgen.metrology.stacking import Stack
from reportgen.metrology.uncertain import Column


def group_means(call: Invocation) -> Quantity:
    selection = call.select()
    column, groups, stack, weights = selection.y, selection.groups(), Stack(), []
    members = members_of(selection.group, selection.group_count)
    tables = call.scope.group_tables.setdefault(
        (call.by, column.rows), [Rows(column.rows.name, column.rows.excluded[rows]) for rows in members]
    )
    own = column.value.own_part()
    for counted, rows, table in zip(groups, members, tables, strict=True):
        if not counted.size:
            stack.add(None)
            weights.append(np.empty(0))
            continue
        function = mean if call.function == "mean" else weighted_mean_of
        result = function([_part(column, own, rows, table)], call.about, call.scope)
        stack.add(result.scalar)
        weights.append(result.average.weights if result.average else np.full(len(counted), 1 / len(counted)))
    matrix, value = weights_of(groups, weights, len(own)), stack.column()
    if not value.shared:  # else they are a mean of readings, which brings its instrument's with it
        value = plus(value, Column(own.value, shared=column.value.shared).mapped(matrix, value.value))
    return on_same_scale(call.summary(value, column.unit, call.applied(selection)), column, matrix)


def _part(column: ColumnQuantity, own: Column, rows: Indices, table: Rows) -> ColumnQuantity:
    """Some rows as a table of their own. Sources that all rows share are left out."""
    samples = column.samples and Samples(*(getattr(column.samples, entry.name)[rows] for entry in fields(Samples)))
    return replace(column, value=own.take(rows), rows=table, samples=samples, undefined=None, zero_scale=None)
