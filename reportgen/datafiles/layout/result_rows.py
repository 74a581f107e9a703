"""Rows of a sheet that hold what was worked out from the readings, or a formula that was dragged too far."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from reportgen.datafiles.layout.tables import Table
from reportgen.datafiles.values.kinds import EMPTY, NUMBER, QUANTITY, TEXT, is_numbering, starts_with_label

_FIRST = 3
_MOST_RESULTS = 8


def formula_rows(table: Table, columns: Sequence[int]) -> list[int]:
    """Rows with nothing typed in them among typed readings: means, and the zeros of a formula without inputs."""
    grid, rows = table.grid, table.block.rows
    numeric = [column for column in sorted(table.block.numeric) if column <= max(columns) + 1] if grid.formulas else []
    typed = [column for column in numeric if all(_typed(table, row, [column]) for row in rows[:_FIRST])]
    # The formulas may be a longer table of their own, or each row may be a quantity.
    if not typed or typed[0] != numeric[0] or table.block.labelled:
        return []
    if len(typed) > 1 and is_numbering(grid.column(rows[:_FIRST], typed[0])):  # rows are numbered in advance
        typed, numeric = typed[1:], numeric[1:]
    found = [
        row
        for row in rows[_FIRST:]
        if not _typed(table, row, typed)
        and any(grid.has_formula(row, column) for column in (typed if _typed(table, row, numeric) else numeric))
    ]
    if len(typed) == 1:  # a lone reading may be converted by a formula
        last = max(row for row in rows if _typed(table, row, typed))
        found = [row for row in found if row > last or not grid.has_formula(row, typed[0])]
    # Many rows that differ are readings after all, which come from other cells.
    return found if len({tuple(grid.cell(row, each) for each in numeric) for row in found}) <= _MOST_RESULTS else []


def results_below(table: Table, columns: Sequence[int]) -> list[int]:
    """The rows from a label that stands below a column's numbers downwards, if no row of readings follows it."""
    grid, rows = table.grid, table.block.rows
    first = min(table.block.numeric, default=0)
    found: list[int] = []
    for index in reversed(range(2, 0 if grid.lines else len(rows))):
        row, pattern = rows[index], grid.patterns[rows[index]][first : max(columns) + 2]
        if pattern[:1] == NUMBER and grid.kind(rows[0], first) == NUMBER:
            break
        label = first + len(pattern) - len(pattern.lstrip(EMPTY))
        is_label = starts_with_label(pattern) and grid.kind(row, label + 1) != TEXT
        ends_column = all(grid.kind(above, label) == NUMBER for above in rows[index - 2 : index])
        if is_label and ends_column and not _goes_on(table, row + 1, columns):
            found = rows[index:]
    return found


def _goes_on(table: Table, row: int, columns: Sequence[int]) -> bool:
    """Whether a wanted column is merely longer than the one with the label."""
    if row >= table.end or row > table.block.rows[-1]:
        return False
    return _typed(table, row, columns) and TEXT not in table.grid.patterns[row][table.block.span.start : max(columns)]


def _typed(table: Table, row: int, columns: Iterable[int]) -> bool:
    """Whether one of the cells has a number that no formula gave."""
    numbers = (column for column in columns if table.grid.kind(row, column) in (NUMBER, QUANTITY))
    return any(not table.grid.has_formula(row, column) for column in numbers)
