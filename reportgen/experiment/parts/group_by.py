"""`group_by`: rows with the same key become repeated readings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen import limits
from reportgen.errors import InputError, error_at, located, suggest
from reportgen.experiment.model.definitions import Exclusion
from reportgen.experiment.model.measurements import Readings
from reportgen.experiment.model.tables import DataColumn
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.nodes import Node


def grouped(
    columns: list[DataColumn], exclusions: tuple[Exclusion, ...], node: Node
) -> tuple[list[DataColumn], tuple[Exclusion, ...]]:
    """The columns and exclusions with one row a group.

    `exclusions` count the rows as they were given. What they leave out stays apart, in rows of its own.
    """
    by_name = {column.definition.name: column for column in columns}
    name = read.text(node)
    if name not in by_name:
        raise error_at(node.location, f"this table has no column '{name}'", suggest(name, by_name))
    with located(node.location):
        key = by_name[name]
        if key.readings.values.shape[1] > 1:
            raise InputError(f"{name} has repeated readings itself", "group by a column with one value a row")
        reasons = {row - 1: index for index, exclusion in enumerate(exclusions) for row in exclusion.rows}
        if (groups := _row_groups(key, reasons)) is None:
            raise InputError(f"{name} is empty in some rows", "fill it in on every row")
        columns = [_first_of_each(c, groups) if c is key or c.text else _repeated(c, groups) for c in columns]
    numbers = {row + 1: number for number, rows in enumerate(groups, 1) for row in rows}
    return columns, tuple(replace(e, rows=tuple(sorted({numbers[row] for row in e.rows}))) for e in exclusions)


def _row_groups(column: DataColumn, reasons: dict[int, int]) -> list[list[int]] | None:
    """The rows of each value, in order of first appearance; None if a row has no value."""
    labels: Sequence[object] = column.readings.typed[0] if column.text else column.readings.values[:, 0].tolist()
    if not all(column.readings.typed[0]):
        return None
    groups: dict[object, list[int]] = {}
    for row, label in enumerate(labels):
        groups.setdefault((label, reasons.get(row)), []).append(row)
    return list(groups.values())


def _first_of_each(column: DataColumn, groups: list[list[int]]) -> DataColumn:
    old, first = column.readings, [rows[0] for rows in groups]
    if column.text:
        typed = [", ".join(dict.fromkeys(old.typed[0][row] for row in rows)) for rows in groups]
    else:
        typed = [old.typed[0][row] for row in first]
    stated = tuple(replace(part, amounts=part.amounts[first]) for part in old.stated)
    return replace(column, readings=Readings(old.values[first], [typed], stated))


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
    return replace(column, readings=Readings(values, typed))
