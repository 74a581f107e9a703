"""The options that lead to one table among several. Each is tried before it is offered."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportgen.datafiles.grid import Grid
from reportgen.datafiles.layout.data_rows import data_rows
from reportgen.datafiles.layout.stray_numbers import without_strays
from reportgen.datafiles.layout.tables import Table
from reportgen.datafiles.request import FileOptions, MissingColumnError, Selection, Wanted
from reportgen.datafiles.selection.choose_table import SeveralTablesError, choice_of, choose
from reportgen.datafiles.selection.read_choice import read_choice
from reportgen.errors import ExperimentError, InputError

_YAML_WORDS = {"null", "true", "false", "yes", "no", "on", "off"}


def narrowings(table: Table, options: FileOptions, from_margin: bool, last_line: int = 0) -> Iterator[FileOptions]:
    """Options that may single the table out, the shortest first.

    Within `cells` every row of numbers is data, so a range ends above the table's totals, or at `last_line`.
    """
    options = replace(options, sheet=table.grid.sheet or options.sheet)
    yield options
    rows = _readings(table)
    for top in dict.fromkeys((table.header.top, max(table.header.top - 1, 0), rows[0])):
        area = table.area(from_margin, range(top, rows[-1] + 1))
        if last_line and not table.grid.transposed:
            area = replace(area, bottom=last_line)
        yield replace(options, cells=str(area))


def _readings(table: Table) -> list[int]:
    """The rows of a table down to its last reading."""
    columns = sorted(table.block.numeric or table.block.filled)
    try:
        rows = data_rows(table, columns)[0] or table.block.rows
    except (ExperimentError, InputError):
        return table.block.rows
    cells = [table.grid.column(rows, column) for column in columns]
    for column, own in zip(columns, cells, strict=True) if not table.marked else ():
        without_strays(table, column, rows, own, "")
    return rows[: next((end for end in range(len(rows), 0, -1) if any(own[end - 1] for own in cells)), None)]


def offer(table: Table, grids: Sequence[Grid], options: FileOptions, wanted: Sequence[Wanted]) -> str:
    """What to add to `options` to read the wanted columns from this table; nothing if no option does."""
    labels = [each.text for each in wanted]
    try:
        meant = read_choice(choice_of(table, wanted), options, labels)
    except (ExperimentError, InputError):
        meant = None  # the table has a fault of its own, which is reported once it is chosen
    sheet = [grid for grid in grids if grid.sheet == table.grid.sheet]
    by_position = any(isinstance(each.key, int) for each in wanted)
    for narrowed in narrowings(table, options, by_position, meant.lines[-1] if meant else 0):
        try:
            found = choose(sheet, table.grid.file, narrowed, wanted)
            works = not found.rivals and (not meant or same_readings(read_choice(found, narrowed, labels), meant))
        except (SeveralTablesError, MissingColumnError):
            works = False
        except (ExperimentError, InputError):
            works = not meant
        if works:
            return added(narrowed, options if len(grids) > 1 else replace(options, sheet=narrowed.sheet))
    return ""


def same_readings(one: Selection, other: Selection) -> bool:
    return all(
        (first.unit, list(filter(None, first.typed))) == (second.unit, list(filter(None, second.typed)))
        for first, second in zip(one.columns, other.columns, strict=True)
    )


def added(narrowed: FileOptions, options: FileOptions) -> str:
    sheet = [f"sheet: {as_yaml(narrowed.sheet)}"] if narrowed.sheet and narrowed.sheet != options.sheet else []
    return ", ".join(sheet + [f"cells: {narrowed.cells}"] * (narrowed.cells != options.cells))


def as_yaml(value: str | int) -> str:
    is_plain = isinstance(value, str) and re.fullmatch(r"[^\W\d][\w./^]*", value)
    if is_plain and str(value).casefold() not in _YAML_WORDS:
        return str(value)
    return json.dumps(value, ensure_ascii=not str(value).isprintable())
