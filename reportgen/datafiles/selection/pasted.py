"""Match a pasted block to the declared columns: by its header if that has their names, else in order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from reportgen.datafiles.grid import Grid
from reportgen.datafiles.layout.tables import Table, find_tables
from reportgen.datafiles.request import FileOptions, Wanted
from reportgen.datafiles.selection.choose_table import Choice, main_tables
from reportgen.datafiles.selection.match_columns import match
from reportgen.datafiles.values.kinds import NUMBER, quoted
from reportgen.errors import InputError, Notice, error_at


def choose_pasted(grid: Grid, options: FileOptions, names: Sequence[str], labels: Sequence[bool]) -> Choice:
    tables = find_tables(grid, options, side_by_side=False)
    if not tables or not names:
        raise InputError("the pasted rows hold no numbers", "paste one row on each line, below `rows: |`")
    table, *others = main_tables(tables)
    if others:
        location = table.grid.location(others[0].header.top)
        raise error_at(location, "a second table begins here", "paste each into a table of its own")
    filled = sorted(table.block.filled)
    if len(filled) > len(names):
        row = next(row for row in table.block.rows if table.grid.cell(row, filled[len(names)]))
        message = f"this row has more cells than the {len(names)} under `columns` ({', '.join(names)})"
        fix = "declare every column; with decimal commas, separate the cells with tabs or semicolons"
        raise error_at(table.grid.location(row), message, fix)
    found = [match(table, Wanted(name, text)).columns for name, text in zip(names, labels, strict=True)]
    named = [columns[0] if len(columns) == 1 else None for columns in found]
    columns = [column for column in named if column is not None]
    if len(set(columns)) < len(names):
        columns = _in_order(table, names, named)
    return Choice(replace(table, end=len(table.grid.rows)), columns, _above(table))


def _above(table: Table) -> list[Notice]:
    """A pasted block has no settings, so numbers above its rows may be a first row with a slip in it."""
    grid = table.grid
    rows = [row for row in range(table.block.rows[0]) if NUMBER in grid.patterns[row]]
    return [
        grid.notice("skipped-line", f"{quoted(grid.text(row))} was taken as a heading, not as data", row)
        for row in rows[-1:]
    ]


def _in_order(table: Table, names: Sequence[str], named: Sequence[int | None]) -> list[int]:
    filled = sorted(table.block.filled)
    if len(filled) < len(names):
        message = f"the rows have {len(filled)} columns, but `columns` has {len(names)} ({', '.join(names)})"
        fix = "separate the cells with tabs, semicolons or spaces"
        raise error_at(table.grid.location(table.block.rows[0]), message, fix)
    for name, by_name, by_order in zip(names, named, filled, strict=True):
        if by_name is not None and by_name != by_order and table.heading(by_name).name == name:
            message = f"the header has '{name}' in another place than `columns`, and lacks other names"
            raise error_at(table.grid.location(table.header.top), message, "use the same names in both")
    return filled
