"""The groups of rows that `by` makes."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen import limits
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows
from reportgen.arrays import Floats, Indices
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

    def reaches(self, rows: Rows) -> bool:
        """Whether each row of that table lies in one group."""
        if rows is self.measured.rows:
            return True
        if rows is self.rows or not (rows.origin and self.reaches(rows.origin[0])):
            return False
        index = self.index_in(rows.origin[0])
        if rows.making:
            return is_constant(index[rows.making.used], rows.making.stretch[rows.making.used])
        return rows.group_of is not None and is_constant(index[rows.group_of >= 0], rows.group_of[rows.group_of >= 0])

    def index_in(self, rows: Rows) -> Indices:
        """Each row's group, in the key's own table or in one that was made from it."""
        if rows is self.measured.rows:
            return self.index
        if rows is self.rows:
            return np.arange(len(self.labels))
        if not self.reaches(rows) or rows.origin is None:
            raise InputError(
                f"`by` needs a column of the table {rows.name}, and {self.measured.label} is none", "name such a column"
            )
        parent, picked = rows.origin
        return self.index_in(parent)[picked]

    def members(self, rows: Rows) -> list[Indices]:
        """Each group's rows of that table, excluded ones too."""
        return members_of(self.index_in(rows), len(self.labels))

    def carry(self, column: ColumnQuantity) -> ColumnQuantity | None:
        """A column with a row a group, if it has one value in each."""
        if column is self.measured or (
            self.measured in column.rows.carried and column is column.rows.carried[self.measured]
        ):
            return self.key
        if column not in self.rows.carried and self.reaches(column.rows):
            index = np.where(column.rows.excluded, -1, self.index_in(column.rows))
            members, counted = members_of(index, len(self.labels)), index >= 0
            if all(map(len, members)) and is_constant(column.value.value[counted], index[counted]):
                self.rows.carried[column] = taken(column, np.array([rows[0] for rows in members]), self.rows)
        return self.rows.carried.get(column)

    def spread(self, column: ColumnQuantity, rows: Rows) -> ColumnQuantity:
        """A column with a row a group, in the groups' own rows. A group's rows share its value."""
        index, value = self.index_in(rows), column.value
        own, shared = value.own_part(), {common: slope[index] for common, slope in value.shared.items()}
        for group in np.flatnonzero(own.own_variance):
            shared[own.row(int(group))] = 1.0 * (index == group)
        spread = Column(np.where(index < 0, np.nan, value.value[index]), shared=shared)
        sensitivity = np.broadcast_to(column.zero_sensitivity, len(value))[index]
        result = replace(column, value=spread, rows=rows, undefined=None, zero_sensitivity=sensitivity)
        return replace(result, step=None) if column.name else result


def members_of(index: Indices, count: int) -> list[Indices]:
    """The rows of each group, from each row's group. Those of group -1 are left out."""
    order = np.argsort(index, kind="stable")
    return np.split(order, np.searchsorted(index[order], np.arange(count)))[1:]


def is_constant(values: Floats | Indices, labels: Indices) -> bool:
    """Whether rows with the same label have the same value."""
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return bool((values == values[first][inverse]).all())


def taken(column: ColumnQuantity, picked: Indices, rows: Rows) -> ColumnQuantity:
    """Those rows of a column, as a column of another table."""
    value = column.value.take(picked) if column.is_uncertain else Column(column.value.value[picked])
    labels = [column.labels[row] for row in picked] if column.labels else []
    definition = replace(column.definition, expected=None, level=None)
    return ColumnQuantity(f"{rows.name}.{column.label}", definition, column.unit, value, rows=rows, labels=labels)


def grouped_by(key: Quantity, taken_names: Collection[str]) -> Groups:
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
    name = f"by_{key.label}"
    rows = Rows(f"by_{key.rows.name}_{key.label}" if name in taken_names else name, np.zeros(len(first), dtype=bool))
    rows.origin, rows.group_of = (key.rows, first), index
    per_group = taken(key, first, rows)
    rows.key = key, per_group
    return Groups(key, per_group, labels, index)


def _label(value: float, typed: Sequence[Sequence[str]], row: int) -> str:
    return typed[0][row] if len(typed) == 1 and typed[0][row] else f"{value:.12g}"
