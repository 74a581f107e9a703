"""`group_by`: rows with the same key become repeated readings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen import limits
from reportgen.errors import InputError, Notice, error_at, located, suggest
from reportgen.experiment.model.definitions import Exclusion
from reportgen.experiment.model.measurements import Readings
from reportgen.experiment.model.tables import DataColumn
from reportgen.experiment.parts.definitions import name_items
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.nodes import Node


def grouped(
    columns: list[DataColumn], exclusions: tuple[Exclusion, ...], node: Node
) -> tuple[list[DataColumn], tuple[Exclusion, ...]]:
    """The columns and exclusions with one row a group.

    `exclusions` count the rows as they were given. What they leave out stays apart, in rows of its own.
    """
    keys = [_key(item, columns) for item in name_items(node)]
    if not keys:
        raise error_at(node.location, "`group_by` names no column", "write group_by: x, or group_by: [series, x]")
    reasons = {row - 1: index for index, exclusion in enumerate(exclusions) for row in exclusion.rows}
    groups = _row_groups(keys, reasons)
    names = [key.definition.name for key in keys]

    def regrouped(column: DataColumn) -> DataColumn:
        if column.definition.name in names:
            return _first_of_each(column, groups)
        return _labels(column, groups, names, node) if column.text else _repeated(column, groups)

    with located(node.location):
        columns = list(map(regrouped, columns))
    numbers = {row + 1: number for number, rows in enumerate(groups, 1) for row in rows}
    return columns, tuple(replace(e, rows=tuple(sorted({numbers[row] for row in e.rows}))) for e in exclusions)


def _key(node: Node, columns: list[DataColumn]) -> DataColumn:
    by_name = {column.definition.name: column for column in columns}
    name = read.text(node)
    if name not in by_name:
        raise error_at(node.location, f"this table has no column '{name}'", suggest(name, by_name))
    readings = by_name[name].readings
    if readings.values.shape[1] > 1:
        raise error_at(node.location, f"{name} has repeated readings itself", "group by a column with one value a row")
    if not all(readings.typed[0]):
        raise error_at(node.location, f"{name} is empty in some rows", "fill it in on every row")
    return by_name[name]


def _row_groups(keys: list[DataColumn], reasons: dict[int, int]) -> list[list[int]]:
    """The rows of each combination of the keys' values, in order of first appearance."""
    cells: list[Sequence[object]] = [
        key.readings.typed[0] if key.text else key.readings.values[:, 0].tolist() for key in keys
    ]
    groups: dict[object, list[int]] = {}
    for row, combination in enumerate(zip(*cells, strict=True)):
        groups.setdefault((combination, reasons.get(row)), []).append(row)
    return list(groups.values())


def _first_of_each(column: DataColumn, groups: list[list[int]]) -> DataColumn:
    old, first = column.readings, [rows[0] for rows in groups]
    typed = [old.typed[0][row] for row in first]
    stated = tuple(replace(part, amounts=part.amounts[first]) for part in old.stated)
    return replace(column, readings=Readings(old.values[first], [typed], stated, old.notices))


def _labels(column: DataColumn, groups: list[list[int]], keys: list[str], node: Node) -> DataColumn:
    """Each group's labels in one cell, with a warning if they differ. An empty cell differs from nothing."""
    old, name = column.readings, column.definition.name
    labels = [list(dict.fromkeys(filter(None, (old.typed[0][row] for row in rows)))) for rows in groups]
    notices = old.notices
    if mixed := next((found for found in labels if len(found) > 1), None):
        message = (
            f"group_by merges rows whose {name} differs ('{mixed[0]}' and '{mixed[1]}') into repeated readings; "
            f"to keep them apart, write group_by: [{', '.join([name, *keys])}]; if they are repeats, drop that column"
        )
        notices = (*notices, Notice("merged-labels", message, node.location))
    typed = [", ".join(found) for found in labels]
    return replace(column, readings=Readings(old.values[: len(groups)], [typed], notices=notices))


def _repeated(column: DataColumn, groups: list[list[int]]) -> DataColumn:
    old = column.readings
    if old.stated:
        raise InputError(
            f"the rows of {column.definition.name} have uncertainties of their own, so they are not plain repeats",
            "remove `group_by`, or those uncertainties",
        )
    width = max(map(len, groups)) * old.values.shape[1]
    if width * len(groups) > limits.CELLS:
        raise InputError("the groups are too many and too unequal", "check that this is the right column")
    values = np.full((len(groups), width), np.nan)
    typed = [[""] * len(groups) for _ in range(width)]
    for index, rows in enumerate(groups):
        values[index, : len(rows) * len(old.typed)] = old.values[rows].ravel()
        for repeat, text in enumerate(texts[row] for row in rows for texts in old.typed):
            typed[repeat][index] = text
    return replace(column, readings=Readings(values, typed, notices=old.notices))
