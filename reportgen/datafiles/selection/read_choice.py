"""The chosen columns of a table, with every warning about them."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.datafiles.layout.data_rows import data_rows
from reportgen.datafiles.layout.stray_numbers import without_strays
from reportgen.datafiles.request import FileOptions, Selection
from reportgen.datafiles.selection.choose_table import Choice
from reportgen.datafiles.selection.read_column import ColumnReader
from reportgen.datafiles.values.kinds import is_numbering
from reportgen.datafiles.values.numerals import declared_mark
from reportgen.errors import InputError


def read_choice(choice: Choice, options: FileOptions, labels: Sequence[bool]) -> Selection:
    table = choice.table
    rows, notices = data_rows(table, choice.columns)
    cells = [table.grid.column(rows, column) for column in choice.columns]
    whole = str(table.area(from_margin=choice.by_position))
    for column, own, is_label in zip(choice.columns, cells, labels, strict=True):
        if not is_label and not table.marked:
            notices += without_strays(table, column, rows, own, whole)
        if not any(own):
            raise InputError(f"{table.title(column)} of {table.grid.file} is empty", "choose another column")
    # Other columns of the file may be longer than the wanted ones.
    # And the rows of a mean may be numbered like the readings.
    has_strays = any(notice.code == "stray-number" for notice in notices)
    readings = [own for own in cells if not (has_strays and is_numbering(own))] or cells
    length = next(end for end in range(len(rows), 0, -1) if any(own[end - 1] for own in readings))
    reader = ColumnReader(table, rows[:length], declared_mark(options.decimal))
    columns = tuple(
        (reader.labels if is_label else reader.numbers)(column, own[:length])
        for column, own, is_label in zip(choice.columns, cells, labels, strict=True)
    )
    if table.grid.doubt:
        notices.append(table.grid.notice("decimal-mark", table.grid.doubt, rows[0]))
    lines = table.grid.line_numbers(reader.rows, choice.columns[0])
    return Selection(columns, lines, tuple(dict.fromkeys(choice.notices + notices + reader.notices)))
