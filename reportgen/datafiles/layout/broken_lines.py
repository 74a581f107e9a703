"""Lines of a text file that are cut short, run together, or at odds with the header."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise, takewhile

from reportgen.datafiles.formats.text.delimited_text import SPACES
from reportgen.datafiles.grid import Grid, listed_lines
from reportgen.datafiles.layout.header_line import COMMENT_MARK, ending_in_units
from reportgen.datafiles.layout.tables import Table
from reportgen.datafiles.values.kinds import BROKEN, NUMBER, quoted
from reportgen.errors import InputError, Notice

_REGULAR = 10
_SAMPLE = 50
_LONG = 2 * _SAMPLE


def misshapen_lines(table: Table) -> dict[int, str]:
    """Logs begin and end in the middle of a line, and now and then run two lines together."""
    grid, rows = table.grid, table.block.rows
    if len(rows) < 3:
        return {}
    widths = Counter(len(grid.rows[row]) for row in rows)
    usual, count = widths.most_common(1)[0]
    named = max(table.header.headings, default=-1) + 1
    reasons = {}
    if max(widths) > max(usual, named) and 2 * count > len(rows):
        for row in rows:
            pattern = grid.patterns[row]
            if len(pattern) > max(usual, named) and set(pattern[usual - 1 :]) <= {NUMBER, BROKEN}:
                reasons[row] = f"it has {len(pattern)} cells where the other lines have {usual}"
    last = rows[-1]
    if not named:
        reasons |= dict.fromkeys(_short_start(grid, rows, widths, usual), "it has fewer cells than the lines below it")
    reasons |= dict.fromkeys(_counting_lines(grid, rows, usual), "it seems to count the lines below it")
    if _ends_with_zeros(grid, rows):
        reasons[last] = "it breaks the order of the first column"
    if grid.unfinished and last == len(grid.rows) - 1 and _is_cut(grid, last, rows[-2], widths):
        reasons[last] = "the last line is cut off"
    return reasons


def _short_start(grid: Grid, rows: Sequence[int], widths: Counter[int], usual: int) -> Sequence[int]:
    """A few lone numbers above a table, or else a first line that is cut short."""
    lone = list(takewhile(lambda row: len(grid.rows[row]) == 1, rows[:_REGULAR]))
    if lone and usual > 1 and widths[1] == len(lone) and (2 if usual > 2 else _REGULAR) * len(lone) < len(rows):
        return lone
    is_short = len(grid.rows[rows[0]]) < usual == len(grid.rows[rows[1]]) == len(grid.rows[rows[-2]])
    return rows[:1] if is_short and len(grid.rows[rows[0]]) < len(grid.patterns[rows[1]]) else []


def _counting_lines(grid: Grid, rows: Sequence[int], usual: int) -> Sequence[int]:
    """First lines that give the number of the others, or the first and last channel of a spectrum."""
    for count in (1, 2) if usual == 1 else ():
        words = " ".join(map(grid.text, rows[:count])).split()
        if words in (["0", str(len(rows) - count - 1)], ["0", str(len(rows) - count)]) and (
            count == 1 or len(rows) > _LONG
        ):
            return rows[:count]
    if grid.text(rows[0]).strip() != str(len(rows) - 1):
        return []
    # In one column of whole numbers, the first may equal the count by chance.
    sample = grid.column(rows[1:_SAMPLE], 0)
    return rows[:1] if usual > 1 or 2 * sum(map(str.isdecimal, sample)) < len(sample) else []


def _ends_with_zeros(grid: Grid, rows: Sequence[int]) -> bool:
    """Whether a long list of channels is closed by the line `0 0`."""
    if len(rows) < _LONG or {cell.strip() for cell in grid.rows[rows[-1]]} != {"0"} or len(grid.rows[rows[-1]]) < 2:
        return False
    channels = grid.column(rows[-_SAMPLE:-1], 0)
    return all(map(str.isdecimal, channels)) and all(int(one) + 1 == int(other) for one, other in pairwise(channels))


def _is_cut(grid: Grid, last: int, before: int, widths: Counter[int]) -> bool:
    cells, earlier = grid.rows[last], grid.rows[before]
    if len(cells) < len(earlier):
        # A velocity is missing from the first row as well as from the last.
        return len(cells) < len(grid.patterns[before]) and widths[len(cells)] == 1
    return bool(re.fullmatch(r"[-+]|[-+]?[\d.,]+[eE][-+]?", cells[-1].strip()))


def doubtful_lines(table: Table, columns: Sequence[int], rows: Sequence[int]) -> list[Notice]:
    notices = (
        _header_of_other_width(table, rows[:_SAMPLE]) + _short_lines(table, rows) + _few_digits(table, rows, columns)
    )
    return notices + _unsplit(table, rows, columns) + _unmatched_header(table, columns)


def _unmatched_header(table: Table, columns: Sequence[int]) -> list[Notice]:
    """Units right above the data would be lost in silence, if their line cannot be divided among the columns."""
    grid, first = table.grid, table.block.rows[0]
    if table.marked or not table.block.is_whole_width or any(table.heading(column).unit for column in columns):
        return []
    above = range(first - 1, max(table.start, first - _REGULAR) - 1, -1)
    row = next((row for row in above if any(map(str.isalnum, grid.text(row)))), None)
    if row is None or row in table.header.rows:
        return []
    text = COMMENT_MARK.sub("", grid.text(row))
    names = ending_in_units(text)
    is_title = len(names) == 1 and (re.search(r"\b\d", text) or len(text.split()) <= len(table.block.numeric))
    if is_title or not names or re.search(r"=|:\s*[-+]?\d", text):
        return []
    message = (
        f"the units in {quoted(grid.text(row))} could not be matched to the columns, and are not used; "
        f"put a tab between the names, or add `skip: {grid.top + row + 1}`"
    )
    return [grid.notice("short-header", message, row)]


def _unsplit(table: Table, rows: Sequence[int], columns: Sequence[int]) -> list[Notice]:
    """Lines whose wanted cells are empty, perhaps because the reading sticks to the one before."""
    grid, last = table.grid, max(columns)
    stuck = {pattern for pattern in set(grid.patterns) if len(pattern) <= last and BROKEN in pattern}
    if not (found := [row for row in rows if grid.patterns[row] in stuck] if stuck else []):
        return []
    message = f"{quoted(grid.text(found[0]))} is not split like the other lines, and has no {table.title(last)}"
    return [grid.notice("short-line", f"{message} ({listed_lines(grid, found)})", found[0])]


def _header_of_other_width(table: Table, rows: Sequence[int]) -> list[Notice]:
    """With more numbers than names, or fewer, names may land on the wrong columns."""
    grid, top = table.grid, table.header.top
    if not table.header.headings or top == table.block.rows[0] or table.marked:
        return []
    named = max(0 if grid.delimiter == SPACES else len(grid.rows[top]), max(table.header.headings) + 1)
    width = max(table.block.filled) + 1
    if max(table.header.headings) >= width and (grid.delimiter == SPACES or len(grid.rows[top]) == 1):
        message = f"{quoted(grid.text(top))} has more names than there are columns; they were matched from the left"
        return [grid.notice("short-header", message, top)]
    longer = [row for row in rows if grid.patterns[row][named:].startswith(NUMBER)]
    if 2 * len(longer) < len(rows):
        return []
    fault = f"{quoted(grid.text(longer[0]))} has more cells than the header"
    if grid.delimiter == "," and not any("." in grid.text(row) for row in rows):
        fix = f"save {grid.file} with semicolons between the cells, or give every column a name in its header"
        raise InputError(f"{fault}: commas may be decimal marks too", fix)
    return [grid.notice("short-header", f"{fault}; the names were matched from the left", longer[0])]


def _short_lines(table: Table, rows: Sequence[int]) -> list[Notice]:
    grid, width = table.grid, max(table.block.numeric, default=0) + 1
    short = [row for row in rows if len(grid.rows[row]) < width] if grid.delimiter == SPACES else []
    if not short:
        return []
    message = f"cells are missing in {listed_lines(grid, short)}; check that the rest are in their columns"
    return [grid.notice("short-line", message, short[0])]


def _few_digits(table: Table, rows: Sequence[int], columns: Sequence[int]) -> list[Notice]:
    grid, row = table.grid, rows[-1]
    last = len(grid.rows[row]) - 1
    if not grid.unfinished or row < len(grid.rows) - 1 or last not in columns or len(rows) <= _REGULAR:
        return []
    *before, final = (len(re.sub(r"^[^.,]*", "", cell)) for cell in grid.column(rows[-_SAMPLE:], last))
    if len(set(before)) > 1 or final >= before[0]:
        return []
    message = f"{quoted(grid.cell(row, last))} ends the file with too few digits and may be cut off"
    return [grid.notice("cut-off", message, row, last)]
