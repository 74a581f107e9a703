"""`sort_by`: readings that were taken in any order, put in the order of a column."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.errors import error_at, suggest
from reportgen.experiment.model.definitions import Exclusion
from reportgen.experiment.model.tables import DataColumn
from reportgen.experiment.parts.definitions import name_items
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.nodes import Node


def in_order(
    columns: list[DataColumn], exclusions: tuple[Exclusion, ...], file_rows: Sequence[int], node: Node
) -> tuple[list[DataColumn], tuple[Exclusion, ...]]:
    """The columns and exclusions with the keys rising. Equal rows keep their order, and none leaves its file."""
    keys = [_ranks(item, columns) for item in name_items(node)]
    if not keys:
        raise error_at(node.location, "`sort_by` names no column", "write sort_by: x, or sort_by: [series, x]")
    files = [np.repeat(np.arange(len(file_rows)), file_rows)] if file_rows else []
    order = np.lexsort([*reversed(keys), *files])
    numbers = (np.argsort(order) + 1).tolist()
    moved = tuple(replace(one, rows=tuple(sorted(numbers[row - 1] for row in one.rows))) for one in exclusions)
    return [_reordered(column, order) for column in columns], moved


def _ranks(node: Node, columns: list[DataColumn]) -> Floats:
    """What each row is sorted by: the mean of its readings, or its label's first row. Empty cells come last."""
    by_name = {column.definition.name: column for column in columns}
    if (name := read.text(node)) not in by_name:
        raise error_at(node.location, f"this table has no column '{name}'", suggest(name, by_name))
    readings = by_name[name].readings
    if by_name[name].text:
        first: dict[str, int] = {}
        return np.array([first.setdefault(text, row) if text else np.inf for row, text in enumerate(readings.typed[0])])
    return np.asarray(np.ma.masked_invalid(readings.values).mean(axis=1).filled(np.inf))


def _reordered(column: DataColumn, order: Indices) -> DataColumn:
    old, rows = column.readings, order.tolist()
    typed = [[texts[row] for row in rows] for texts in old.typed]
    stated = tuple(replace(part, amounts=part.amounts[order]) for part in old.stated)
    return replace(column, readings=replace(old, values=old.values[order], typed=typed, stated=stated))
