"""Lines that describe the measurement. They are neither data nor a header, and give no column a name or a unit."""

from __future__ import annotations

import re

from reportgen.datafiles.formats.text.delimited_text import SPACES
from reportgen.datafiles.grid import Grid
from reportgen.datafiles.layout.header_line import split_header
from reportgen.datafiles.values.name_and_unit import parse_heading
from reportgen.datafiles.values.unit_spelling import is_clear_unit, spells_unit

_NAMED_VALUE = re.compile(r"\W{0,3}[^\W\d][^:=]{0,60}[:=][\s(]*(?:[-+]?\d|true\b|false\b)", re.IGNORECASE)
_IN_BRACKETS = re.compile(r"[(\[]([^()\[\]]+)[)\]]")
_SECTION = re.compile(r"\[([^\W\d]{4,})\]")
_END_MARK = re.compile(r"[^\w\s] ?(?:end(?:ofdata|offile)?|eof)\b[^\d]*|eof|end", re.IGNORECASE)
_PROSE_COMMENT = re.compile(r"(?:#+|%+|//) ?[^\W\d]{2,},? [^\W\d]{2,}")
_LONGEST = 200
_MOST_WORDS = 4


def is_setting(grid: Grid, row: int, width: int) -> bool:
    """Whether a row is `name: value`, once or several times. One for each of `width` columns is a header."""
    cells = _filled(grid, row)
    if _has_units(grid, row):
        return False
    if grid.delimiter == SPACES:
        named = _NAMED_VALUE.match(grid.text(row)[:_LONGEST])
        names = split_header(grid.text(row), width) if named and width > 1 else []
        if names and not re.search("[:=]", "".join(names)):  # a header with a remark after it
            return False
        return named is not None and len(named[0].split()) <= _MOST_WORDS and len(cells) != width
    count = sum(bool(_NAMED_VALUE.match(cell)) for cell in cells)
    if len(cells) < width:
        return bool(_NAMED_VALUE.match(" ".join(cells)[:_LONGEST])) and (len(cells) <= 2 or count == len(cells))
    return len(cells) > width and 2 * count > len(cells)


def closes_settings(grid: Grid, row: int, width: int) -> bool:
    """Whether a row that is far narrower than the data ends a list of settings, or opens a section: `[Data]`."""
    cells = _filled(grid, row)
    if len(cells) == 1 and (section := _SECTION.fullmatch(cells[0])):
        return width > 1 and not is_clear_unit(section[1]) and not (row and _has_units(grid, row - 1))
    if not grid.has_lines or grid.delimiter == SPACES or not 1 < len(cells) <= width / 2:
        return False
    return grid.follows_settings(row) and not any(parse_heading(cell).unit for cell in cells)


def is_closing_remark(text: str) -> bool:
    """Whether a line below the data is plainly none of them: `[EndOfFile]`, or a comment in words."""
    return bool(_END_MARK.fullmatch(re.sub(r"^(\W)\1+", r"\1", text[:_LONGEST])) or _PROSE_COMMENT.match(text))


def _has_units(grid: Grid, row: int) -> bool:
    """Whether a row has several units in brackets, as a header has."""
    return sum(map(spells_unit, _IN_BRACKETS.findall(grid.text(row)[:_LONGEST]))) > 1


def _filled(grid: Grid, row: int) -> list[str]:
    return [cell.strip() for cell in grid.rows[row] if cell.strip()]
