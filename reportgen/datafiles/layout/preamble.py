"""The lines above a table's first row. Each is a header, a setting, or gets a warning."""

from __future__ import annotations

import re

from reportgen.datafiles.layout.settings import is_setting
from reportgen.datafiles.layout.summary_rows import is_summary
from reportgen.datafiles.layout.tables import Table
from reportgen.datafiles.values.kinds import DATE, NUMBER, NUMBER_FORM, TIME_FORM, columns_with, kind_of

_WORD = re.compile(r"[^\W\d]{2}|[^\W\deE]|[=:]")
_GAP = re.compile(r"[\s;|&#%/]+|,(?!\d)|(?<!\d),")


def unread_numbers(table: Table) -> list[int]:
    """The lines with numbers that nothing accounts for. A setting has a name, or is one number or a date."""
    header, found = table.header, []
    for row in range(table.start, table.block.rows[0]):
        text = table.text(row)
        if row in header.rows or not any(map(str.isdigit, text)):
            continue
        is_under_header = bool(header.rows) and row > max(header.rows)
        numbers = sum(1 if NUMBER_FORM.fullmatch(word) else word.count(",") * 2 for word in _GAP.split(text))
        if is_setting(table.grid, row, len(table.block.filled)) and not is_summary(text):
            is_unread = False
        elif _is_time_stamp(text):
            is_unread = is_under_header
        elif _WORD.search(text):
            in_columns = columns_with(table.grid.patterns[row], NUMBER) & table.block.numeric
            is_unnamed = min(table.block.filled) in in_columns and numbers > 1
            is_unread = is_unnamed or (is_under_header and bool(in_columns) and not text.startswith(("#", "%", "//")))
        else:
            is_unread = numbers > (0 if is_under_header or not header.rows else 1)
        found += [row] * is_unread
    return found


def _is_time_stamp(text: str) -> bool:
    """Whether a line says only when the file was made."""
    stamp = TIME_FORM.fullmatch(text)
    return bool(stamp and stamp["date"]) or kind_of(text) == DATE
