"""A fit with `by`: its groups of rows, and its parameters as the columns of a table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen import limits
from reportgen.analysis.fitted import Law, Series
from reportgen.analysis.quantity import Quantity, Rows
from reportgen.arrays import Floats, Indices, Mask
from reportgen.errors import InputError
from reportgen.experiment.model import DataColumn
from reportgen.fitting.fit import matrix_root
from reportgen.metrology.source import Estimate, Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, covariance_matrix


def groups_of(key: Quantity, law: Law, used: Mask) -> dict[str, Mask]:
    """Each group's label and rows, in order of first appearance."""
    if key.rows is not law.y.quantity.rows:
        raise InputError(f"`by` needs a column of the fitted table, and {key.label} is none", "name such a column")
    values = np.array(key.labels) if key.labels else key.column.value
    if (empty := np.flatnonzero(used & (values == "" if key.labels else np.isnan(values)))).size:
        raise InputError(f"{key.label} is empty in row {empty[0] + 1}", "fill it in on every row")
    first = np.flatnonzero(used)[np.sort(np.unique(values[used], return_index=True)[1])]
    if not 0 < len(first) <= limits.FIT_GROUPS:
        message = f"{key.label} makes {len(first)} groups, and there may be from 1 to {limits.FIT_GROUPS}"
        raise InputError(message, "check `by`, `exclude` and `range`")
    typed = key.data.readings.typed if isinstance(key.data, DataColumn) else ()
    return {typed[0][row] if len(typed) == 1 else f"{values[row]:.12g}": values == values[row] for row in first}


def parameter_table(name: str, key: Quantity, series: list[Series]) -> tuple[list[Quantity], Rows]:
    rows = Rows(name, np.zeros(len(series), dtype=bool))
    first = np.array([np.argmax(one.rows) for one in series])
    per_group = Quantity(f"{name}.{key.label}", key.definition, key.unit, _picked(key.column, first), rows)
    per_group.labels = [one.label for one in series] if key.labels else []
    rows.key = key, per_group
    # Groups share no rows, so each one's covariance can be carried by sources with an element a group.
    roots = np.array([matrix_root(covariance_matrix(one.solution.statistical)) for one in series])
    estimate = Estimate(np.array([min(part.dof for part in one.solution.statistical) for one in series]))
    sources = [Source(Kind.FIT, name, np.ones(len(series)), estimate=estimate, standardised=True) for _ in roots[0]]
    columns = []
    for index, (full, entry) in enumerate(series[0].parameters.items()):
        scalars = [one.parameters[full].quantity for one in series]
        own = {source: roots[:, index, j] / entry.factor for j, source in enumerate(sources)}
        column = Column(np.array([q.scalar.value for q in scalars]), own, _shared(series, index, entry.factor))
        columns.append(replace(entry.quantity, value=column, rows=rows, drift=np.array([q.drift for q in scalars])))
    return columns, rows


def _shared(series: list[Series], index: int, factor: float) -> dict[Uncertain, Floats]:
    slopes = [one.solution.shared[index] for one in series]
    values = dict.fromkeys(value for group in slopes for value in group)
    return {value: np.array([group.get(value, 0.0) for group in slopes]) / factor for value in values}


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
