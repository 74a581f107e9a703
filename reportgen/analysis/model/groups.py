"""The groups of rows that `by` makes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen import limits
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows
from reportgen.arrays import Indices
from reportgen.errors import InputError
from reportgen.experiment.model.tables import DataColumn
from reportgen.metrology.uncertain import Column


@dataclass(frozen=True, eq=False)
class Groups:
    """The groups of the column `measured`, in order of first appearance.

    `key` is that column with one row a group. `index` is each measured row's group, or -1 if it is in none.
    """

    measured: ColumnQuantity
    key: ColumnQuantity
    labels: list[str]
    index: Indices

    @property
    def rows(self) -> Rows:
        return self.key.rows

    def index_in(self, rows: Rows) -> Indices:
        """Each row's group, in the key's own table or in one that was made from it."""
        if rows is self.measured.rows:
            return self.index
        if rows.origin is None:
            raise InputError(
                f"`by` needs a column of the table {rows.name}, and {self.measured.label} is none", "name such a column"
            )
        parent, picked = rows.origin
        return self.index_in(parent)[picked]

    def members(self, rows: Rows) -> list[Indices]:
        """Each group's rows of that table, excluded ones too."""
        index = self.index_in(rows)
        order = np.argsort(index, kind="stable")
        return np.split(order, np.searchsorted(index[order], np.arange(len(self.labels))))[1:]


def grouped_by(key: Quantity) -> Groups:
    """A group for each value that the column takes in a row that counts."""
    if not isinstance(key, ColumnQuantity):
        raise InputError(f"`by` needs a column, and {key.label} is none", "name a column of the table")
    values = np.array(key.labels) if key.labels else key.value.value
    counted = np.flatnonzero(~key.rows.excluded & (values != "" if key.labels else ~np.isnan(values)))
    distinct, first = np.unique(values[counted], return_index=True)
    if not 0 < len(distinct) <= limits.FIT_GROUPS:
        message = f"{key.label} makes {len(distinct)} groups, and there may be from 1 to {limits.FIT_GROUPS}"
        raise InputError(message, "check `by` and `exclude`")
    place = np.minimum(np.searchsorted(distinct, values), len(distinct) - 1)
    index = np.where(distinct[place] == values, np.argsort(np.argsort(first))[place], -1)
    first = counted[np.sort(first)]
    typed = key.data.readings.typed if isinstance(key.data, DataColumn) else ()
    labels = [str(values[row]) if key.labels else _label(values[row], typed, row) for row in first]
    rows = Rows(f"by_{key.label}", np.zeros(len(first), dtype=bool))
    value = key.value.take(first) if key.is_uncertain else Column(key.value.value[first])
    per_group = ColumnQuantity(f"{rows.name}.{key.label}", key.definition, key.unit, value, rows=rows)
    per_group.labels = labels if key.labels else []
    rows.key = key, per_group
    return Groups(key, per_group, labels, index)


def _label(value: float, typed: Sequence[Sequence[str]], row: int) -> str:
    return typed[0][row] if len(typed) == 1 and typed[0][row] else f"{value:.12g}"
