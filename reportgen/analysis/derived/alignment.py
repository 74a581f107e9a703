"""Columns of related tables, brought into the same rows."""

from __future__ import annotations

from reportgen.analysis.model.groups import Groups
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows
from reportgen.analysis.model.scope import Scope


def aligned(leaves: dict[str, Quantity], beside: Rows | None, by: Groups | None, scope: Scope) -> dict[str, Quantity]:
    """The inputs of one expression, in one table's rows where that can be done.

    Beside a table of groups or of peaks, a column that is constant in each has one row for each. In a formula with
    `by`, what has a row a group may also stand beside the groups' own rows, as in x - mean(x).
    """
    columns = {key: leaf for key, leaf in leaves.items() if isinstance(leaf, ColumnQuantity)}
    tables = list(dict.fromkeys([*filter(None, [beside]), *(column.rows for column in columns.values())]))
    if len(tables) < 2:
        return leaves
    for rows in tables:
        moved = {key: found for key, column in columns.items() if (found := _in_rows(column, rows, scope))}
        if len(moved) == len(columns) and beside in (None, rows):
            return leaves | moved
    for rows in tables if by else ():
        if by and by.reaches(rows):
            moved = {
                key: by.spread(column, rows) if column.rows is by.rows else _in_rows(column, rows, scope) or column
                for key, column in columns.items()
            }
            if all(column.rows is rows for column in moved.values()):
                return leaves | moved
    # What is left apart is an error; with the keys in place, it names the right column.
    keys = dict(rows.key for rows in tables if rows.key)
    return leaves | {key: keys.get(column, column) for key, column in columns.items()}


def _in_rows(column: ColumnQuantity, rows: Rows, scope: Scope) -> ColumnQuantity | None:
    if column.rows is rows:
        return column
    if not rows.key:
        return rows.carried.get(column)
    groups = scope.groups.get(rows.key[0])
    if column is rows.key[0] or not (groups and groups.rows is rows):
        return rows.key[1] if column is rows.key[0] else None
    return groups.carry(column)
