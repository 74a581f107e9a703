"""Pick the one table that has the wanted columns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from reportgen.datafiles.grid import Grid
from reportgen.datafiles.layout.header_rows import setting_names
from reportgen.datafiles.layout.tables import Table, find_tables, tables_under
from reportgen.datafiles.request import FileOptions, MissingColumnError, Wanted
from reportgen.datafiles.selection.match_columns import as_meant, match, position_notices
from reportgen.datafiles.values.kinds import NUMBER, kind_of
from reportgen.datafiles.values.name_and_unit import Heading, folded, marked_unit, parse_heading
from reportgen.errors import InputError, Location, Notice, error_at, nearest

_LISTED = 12
_DWARFED = 10


@dataclass(frozen=True)
class Choice:
    """Columns of a table. `rivals` are lesser tables that have them too, and could be the data after all."""

    table: Table
    columns: list[int]
    notices: list[Notice]
    by_position: bool = False
    rivals: Sequence[Table] = ()


class SeveralTablesError(InputError):
    def __init__(self, name: str, tables: Sequence[Table]) -> None:
        super().__init__(f"{len(tables)} tables in {name} have these columns", "mark one out with `cells`")
        self.tables = tables


class BeginsRowError(MissingColumnError):
    """The name that was asked for as a column's stands at the start of a row."""


def choose(grids: Sequence[Grid], name: str, options: FileOptions, wanted: Sequence[Wanted]) -> Choice:
    seen: list[Table] = []
    doubtful: list[Table] = []
    for tables in _searches(grids, options, wanted):
        seen += tables
        fitting = _fitting(tables, wanted)
        if fitting and not all(_is_under_numbers(table) or _has_empty(table, wanted) for table in fitting):
            return _only(fitting, name, wanted)
        doubtful = doubtful or fitting
    if doubtful:
        return _only(doubtful, name, wanted)
    if not seen:
        raise no_numbers(name, options)
    if any(isinstance(each.key, str) for each in wanted) and (choice := _by_settings(seen, wanted)):
        return choice
    raise _missing(seen, name, wanted)


def _by_settings(tables: Sequence[Table], wanted: Sequence[Wanted]) -> Choice | None:
    """Columns without a header that are asked for by a setting above them."""
    table = max(tables, key=lambda each: len(each.block.rows))
    if any(heading.text for heading in table.header.headings.values()):
        return None
    named = replace(table, header=replace(table.header, headings=setting_names(table.grid, table.block)))
    matches = [match(named, each).columns for each in wanted]
    if any(len(each) != 1 for each in matches):
        return None
    key, column = next(
        (each.key, own[0]) for each, own in zip(wanted, matches, strict=True) if isinstance(each.key, str)
    )
    message = f"'{key}' is a setting, not a header; the column below it was read, which `from: {column + 1}` confirms"
    return Choice(
        table, [own[0] for own in matches], [table.grid.notice("column-position", message, table.block.rows[0])]
    )


def _is_under_numbers(table: Table) -> bool:
    """Whether a sheet's row of readings was taken for the header, as a remark beside them can bring about."""
    cells = [heading.text for heading in table.header.headings.values()]
    numbers = [cell for cell in cells if kind_of(cell) == NUMBER]
    return not table.grid.lines and len(numbers) > 1 and (numbers[0] == cells[0] or "." in "".join(numbers))


def _has_empty(table: Table, wanted: Sequence[Wanted]) -> bool:
    return any(match(table, as_meant(table, each)).columns[0] not in table.block.filled for each in wanted)


def _only(fitting: Sequence[Table], name: str, wanted: Sequence[Wanted]) -> Choice:
    table, *others = main_tables(fitting)
    is_by_position = all(isinstance(each.key, int) for each in wanted)
    if others and is_by_position and (longest := _dwarfing([table, *others])):
        return replace(choice_of(longest, wanted), rivals=[each for each in (table, *others) if each is not longest])
    if others:
        raise SeveralTablesError(name, [table, *others])
    return replace(choice_of(table, wanted), rivals=_rivals(table, fitting))


def choice_of(table: Table, wanted: Sequence[Wanted]) -> Choice:
    columns = [_column(table, each) for each in wanted]
    by_position = any(isinstance(each.key, int) for each in wanted)
    return Choice(_with_symbols(table, wanted, columns), columns, position_notices(table, wanted, columns), by_position)


def _searches(grids: Sequence[Grid], options: FileOptions, wanted: Sequence[Wanted]) -> Iterator[list[Table]]:
    """Ways to divide the sheets into tables, the likeliest first."""
    tables = [table for grid in grids for table in find_tables(grid, options, side_by_side=True)]
    yield tables
    if not all(table.block.is_whole_width for table in tables):
        yield [table for grid in grids for table in find_tables(grid, options, side_by_side=False)]
    names = [each.key for each in wanted if isinstance(each.key, str)]
    positions = [each.key - 1 for each in wanted if isinstance(each.key, int)]
    if names:
        yield [table for grid in grids for table in tables_under(grid, options, names, positions)]


def no_numbers(name: str, options: FileOptions) -> Exception:
    keys = ("sheet", "cells", "skip", "delimiter")
    if given := [f"`{key}`" for key in keys if getattr(options, key)]:
        return InputError(f"no numbers were found in {name}", f"check {' and '.join(given)}")
    fix = "check that it is the right file; a workbook's formulas need to have been calculated and saved"
    return error_at(Location(name), "no numbers were found in the file", fix)


def _fitting(tables: Sequence[Table], wanted: Sequence[Wanted]) -> list[Table]:
    scored = []
    for table in tables:
        matches = [match(table, as_meant(table, each)) for each in wanted]
        if all(each.columns for each in matches):
            scored.append(((_has_empty(table, wanted), max((each.looseness for each in matches), default=0)), table))
    best = min((rank for rank, _ in scored), default=None)
    return [table for rank, table in scored if rank == best]


def main_tables(tables: Sequence[Table]) -> list[Table]:
    """What is left without the settings and totals that surround the data."""
    longest = max(len(table.block.rows) for table in tables)
    kept = [table for table in tables if table.header.headings or not 3 >= len(table.block.rows) <= longest / _DWARFED]
    return (
        [table for table in kept if not table.is_minor]
        or [table for table in kept if table.header.headings and len(table.block.rows) > 1]
        or kept
    )


def _dwarfing(tables: Sequence[Table]) -> Table | None:
    """A spectrum or a trace, beside which the other tables of its sheet are summaries."""
    longest, *others = sorted(tables, key=lambda table: -len(table.block.rows))
    is_far_longer = len(longest.block.rows) >= _DWARFED**2 >= _DWARFED * len(others[0].block.rows)
    return longest if is_far_longer and all(other.grid is longest.grid for other in others) else None


def _column(table: Table, wanted: Wanted) -> int:
    wanted = as_meant(table, wanted)
    columns = match(table, wanted).columns
    if len(columns) > 1:
        listed = ", ".join(f"{column + 1} ('{table.heading(column).text}')" for column in columns[:_LISTED])
        raise InputError(f"'{wanted.key}' fits several columns: {listed}", "give the position in `from`")
    return columns[0]


def _with_symbols(table: Table, wanted: Sequence[Wanted], columns: Sequence[int]) -> Table:
    """A column asked for by what seemed its unit shows that row to hold names."""
    cells = table.header.unit_cells
    if not any(
        cells.get(column) == each.key != table.heading(column).name and marked_unit(cells[column]) is None
        for each, column in zip(wanted, columns, strict=True)
    ):
        return table
    headings = table.header.headings | {
        column: Heading(cell, cell, marked_unit(cell) or "") for column, cell in cells.items()
    }
    return replace(table, header=replace(table.header, headings=headings))


def _rivals(table: Table, fitting: Sequence[Table]) -> list[Table]:
    """A labelled table with a header could be data too, and so could a lone row under the same header."""
    headed = [t for t in fitting if t is not table and t.header.headings]
    if large := [t for t in headed if len(t.block.rows) > 2 and _DWARFED * len(t.block.rows) > len(table.block.rows)]:
        return large
    earlier = (t for t in headed if t.grid is table.grid and t.block.rows[0] < table.block.rows[0])
    return [t for t in earlier if not t.block.labelled and t.header.headings == table.header.headings]


def _missing(tables: Sequence[Table], name: str, wanted: Sequence[Wanted]) -> MissingColumnError:
    def lacking(table: Table) -> list[str | int]:
        return [each.key for each in wanted if not match(table, as_meant(table, each)).columns]

    table = min(tables, key=lambda each: (len(lacking(each)), each.is_minor, -len(each.block.rows)))
    key = lacking(table)[0]
    listed = ", ".join(
        f"{column + 1} '{table.heading(column).text}'" if table.heading(column).text else str(column + 1)
        for column in table.columns[:40]
    )
    place = f"sheet '{table.grid.sheet}' of {name}" if table.grid.sheet else name
    if isinstance(key, int):
        message = f"{place} has no numbers in column {key}; its columns are: {listed}"
        return MissingColumnError(key, message, "count from 1, and use `text: true` for labels")
    fix = "give a header or a position in `from`; `reportgen inspect` shows how the file was read"
    if guess := nearest(key, (heading.name for heading in table.header.headings.values())):
        fix = f"did you mean '{guess}'?"
    begins_row = any(
        folded(key) in (folded(cell), folded(parse_heading(cell).name))
        for cell in table.grid.column(range(table.header.top, table.block.rows[-1] + 1)[:50], table.columns[0])
    )
    error = BeginsRowError if begins_row else MissingColumnError
    return error(key, f"{place} has no column '{key}'; its columns are: {listed}", fix)
