"""Read the wanted columns of a data file, or of rows pasted from a spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from reportgen.datafiles.formats.detect import open_source, text_grid
from reportgen.datafiles.layout.data_rows import data_rows
from reportgen.datafiles.layout.stray_numbers import without_strays
from reportgen.datafiles.request import FileOptions, Selection, Wanted
from reportgen.datafiles.selection.choose_table import Choice, choose
from reportgen.datafiles.selection.pasted import choose_pasted
from reportgen.datafiles.selection.read_column import ColumnReader
from reportgen.datafiles.values.numerals import declared_mark
from reportgen.errors import InputError

_GROUPED = re.compile(r",\d{3}\b")


def read_columns(content: bytes, name: str, options: FileOptions, wanted: Sequence[Wanted]) -> Selection:
    """Raises ExperimentError for a fault in the file, InputError for one in `options` or `wanted`."""
    if not wanted:
        raise InputError(f"no column of {name} is asked for", "list them under `columns`")
    positions = [each.key for each in wanted if isinstance(each.key, int)]
    least_columns = max([len({each.key for each in wanted}), *positions])
    source = open_source(content, name, options, least_columns)
    choice = choose(source.grids, name, options, wanted)
    return read_choice(choice, options, [each.text for each in wanted])


def read_pasted(
    text: str, name: str, first_line: int, options: FileOptions, names: Sequence[str], labels: Sequence[bool]
) -> Selection:
    """One column for each of `names`, from a block that begins at `first_line` of the file `name`."""
    if len(names) == 1 and not options.decimal and "." not in text and not _GROUPED.search(text):
        options = replace(options, decimal="comma")  # with one column, a comma can be nothing else
    grid = replace(
        text_grid(text.replace("\0", ""), name, options, len(names)), first_line=first_line, unfinished=False
    )
    return read_choice(choose_pasted(grid, options, names, labels), options, labels)


def read_choice(choice: Choice, options: FileOptions, labels: Sequence[bool]) -> Selection:
    table = choice.table
    rows, notices = data_rows(table, choice.columns)
    cells = [table.grid.column(rows, column) for column in choice.columns]
    for column, own, is_label in zip(choice.columns, cells, labels, strict=True):
        if not is_label and not table.marked:
            notices += without_strays(table, column, rows, own)
        if not any(own):
            raise InputError(f"{table.title(column)} of {table.grid.file} is empty", "choose another column")
    # Other columns of the file may be longer than the wanted ones.
    length = next(end for end in range(len(rows), 0, -1) if any(own[end - 1] for own in cells))
    reader = ColumnReader(table, rows[:length], declared_mark(options.decimal))
    columns = tuple(
        (reader.labels if is_label else reader.numbers)(column, own[:length])
        for column, own, is_label in zip(choice.columns, cells, labels, strict=True)
    )
    lines = table.grid.line_numbers(reader.rows, choice.columns[0])
    return Selection(columns, lines, tuple(dict.fromkeys(choice.notices + notices + reader.notices)))
