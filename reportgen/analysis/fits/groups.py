"""A fit with `by`: its groups of rows, and its parameters as the columns of a table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen import limits
from reportgen.analysis.model.fit import GroupFit, Law
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows
from reportgen.arrays import Floats, Indices, Mask
from reportgen.errors import InputError
from reportgen.experiment.model.tables import DataColumn
from reportgen.fitting.fit import matrix_root
from reportgen.metrology.source import Estimate, Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, covariance_matrix


def grouping_column(key: Quantity, law: Law) -> ColumnQuantity:
    if not isinstance(key, ColumnQuantity) or key.rows is not law.y.quantity.rows:
        raise InputError(f"`by` needs a column of the fitted table, and {key.label} is none", "name such a column")
    return key


def groups_of(key: ColumnQuantity, used: Mask) -> dict[str, Mask]:
    """Each group's label and rows, in order of first appearance."""
    values = np.array(key.labels) if key.labels else key.value.value
    if (empty := np.flatnonzero(used & (values == "" if key.labels else np.isnan(values)))).size:
        raise InputError(f"{key.label} is empty in row {empty[0] + 1}", "fill it in on every row")
    first = np.flatnonzero(used)[np.sort(np.unique(values[used], return_index=True)[1])]
    if not 0 < len(first) <= limits.FIT_GROUPS:
        message = f"{key.label} makes {len(first)} groups, and there may be from 1 to {limits.FIT_GROUPS}"
        raise InputError(message, "check `by`, `exclude` and `range`")
    typed = key.data.readings.typed if isinstance(key.data, DataColumn) else ()
    return {typed[0][row] if len(typed) == 1 else f"{values[row]:.12g}": values == values[row] for row in first}


def parameter_table(
    name: str, key: ColumnQuantity, groups: list[GroupFit]
) -> tuple[ColumnQuantity, list[ColumnQuantity]]:
    """The grouping column and the parameters, each with one row a group."""
    rows = Rows(name, np.zeros(len(groups), dtype=bool))
    first = np.array([np.argmax(one.rows) for one in groups])
    per_group = ColumnQuantity(f"{name}.{key.label}", key.definition, key.unit, _picked(key.value, first), rows=rows)
    per_group.labels = [one.label for one in groups] if key.labels else []
    rows.key = key, per_group
    # Groups share no rows, so each one's covariance can be carried by sources with an element a group.
    roots = np.array([matrix_root(covariance_matrix(one.solution.statistical)) for one in groups])
    estimate = Estimate(np.array([min(part.dof for part in one.solution.statistical) for one in groups]))
    sources = [Source(Kind.FIT, name, np.ones(len(groups)), estimate=estimate, standardised=True) for _ in roots[0]]
    columns = []
    for index, (full, entry) in enumerate(groups[0].parameters.items()):
        scalars = [one.parameters[full].quantity for one in groups]
        own = {source: roots[:, index, j] / entry.factor for j, source in enumerate(sources)}
        column = Column(np.array([q.scalar.value for q in scalars]), own, _shared(groups, index, entry.factor))
        like, sensitivities = entry.quantity, np.array([q.zero_sensitivity for q in scalars])
        parameter = ColumnQuantity(full, like.definition, like.unit, column, rows=rows, fit=name)
        columns.append(replace(parameter, zero_scale=like.zero_scale, zero_sensitivity=sensitivities))
    return per_group, columns


def _shared(groups: list[GroupFit], index: int, factor: float) -> dict[Uncertain, Floats]:
    slopes = [one.solution.shared[index] for one in groups]
    values = dict.fromkeys(value for one in slopes for value in one)
    return {value: np.array([one.get(value, 0.0) for one in slopes]) / factor for value in values}


def _picked(column: Column, rows: Indices) -> Column:
    def shortened(source: Source) -> Source:
        estimate = source.estimate
        if estimate and np.ndim(estimate.dof):
            estimate = Estimate(np.asarray(estimate.dof)[rows])
        bound = None if source.bound is None else source.bound[rows]
        return Source(
            source.kind, source.owner, source.u[rows], source.unit, source.distribution, estimate, bound=bound
        )

    own = {shortened(source): s[rows] for source, s in column.own.items()}
    return Column(column.value[rows], own, {value: slope[rows] for value, slope in column.shared.items()})
