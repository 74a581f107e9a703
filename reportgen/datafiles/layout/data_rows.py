"""Which rows of a table are data, with a warning for every line that is left out."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from reportgen.datafiles.formats.text.delimited_text import SPACES
from reportgen.datafiles.grid import listed_lines
from reportgen.datafiles.layout.broken_lines import doubtful_lines, misshapen_lines
from reportgen.datafiles.layout.preamble import unread_numbers
from reportgen.datafiles.layout.result_rows import formula_rows, results_below
from reportgen.datafiles.layout.settings import is_closing_remark
from reportgen.datafiles.layout.stray_numbers import row_of_means
from reportgen.datafiles.layout.summary_rows import (
    ended_sooner,
    has_round_first_row,
    is_summary,
    oddly_labelled,
    padding,
    summary_rows,
)
from reportgen.datafiles.layout.tables import Table
from reportgen.datafiles.values.kinds import NUMBER, TEXT, columns_with, filled_columns, quoted
from reportgen.datafiles.values.name_and_unit import marked_unit
from reportgen.errors import Notice, error_at
from reportgen.units.parse import is_unit

_DIGIT_LIKE = re.compile(r"[-+\d.,OolI]+")
_MISTYPED = re.compile(r"[-+]?\d.*[OolI]")
_ONE_BY_ONE = 3
_TOTAL = "it looks like a total or a note"
_ANOTHER_TABLE = "it begins another table, which was not read"


def data_rows(table: Table, columns: Sequence[int]) -> tuple[list[int], list[Notice]]:
    grid, rows = table.grid, table.block.rows
    reasons = misshapen_lines(table) if grid.has_lines else {}
    labelled = _labelled_rows(table, min(columns))
    notes = [row for row in labelled if _is_note(table, row)]
    reasons |= dict.fromkeys(notes, _TOTAL)
    if not table.marked:
        totals = summary_rows(table, min(columns)) + results_below(table, columns) + formula_rows(table, columns)
        reasons |= dict.fromkeys(totals + row_of_means(table), _TOTAL)
        reasons |= dict.fromkeys(padding(table), "it holds only zeros, as do all the rows below it")
    kept = [row for row in rows if row not in reasons] if reasons else rows
    notices = doubtful_lines(table, columns, kept) if grid.has_lines and kept else []
    notices += _doubtful_rows(table, columns, kept, [row for row in labelled if row not in reasons])
    reasons |= dict.fromkeys(unread_numbers(table), "it lies above the start of the data")
    reasons |= _without_readings(table, kept) | _false_headers(table, columns[0])
    return kept, notices + _skipped(table, _concerning(table, columns, reasons))


def _concerning(table: Table, columns: Sequence[int], reasons: dict[int, str]) -> dict[int, str]:
    """Without the rows below the wanted columns' end that have nothing in them: a sheet's side calculations."""
    if table.grid.lines:
        return reasons
    last = next((row for row in reversed(table.block.rows) if not table.is_beside(row, columns)), 0)
    return {
        row: reason
        for row, reason in reasons.items()
        if row <= last or reason == _ANOTHER_TABLE or not table.is_beside(row, columns)
    }


def _false_headers(table: Table, column: int) -> dict[int, str]:
    """A first or a later row such as `ERR,ERR` or `l,2O` is a faulty reading, though it stands where a header could."""
    grid, first, after = table.grid, table.block.rows[0] - 1, table.block.rows[-1] + 1
    found = {}
    for row in [first] * (first > 0) + [after] * (after == table.end < len(grid.rows)):
        cells = [grid.cell(row, each) for each in table.block.numeric]
        is_under_header = row != first or all(grid.cell(row - 1, each) for each in table.block.numeric)
        if not (is_under_header and all(any(map(str.isalnum, cell)) for cell in cells)):
            continue
        mistyped = all(map(_DIGIT_LIKE.fullmatch, cells)) and any(map(_MISTYPED.match, cells))
        repeated = len(cells) > len(set(cells)) == 1 and not is_unit(marked_unit(cells[0]) or cells[0])
        if mistyped or (repeated and row == after):
            message = f"{table.title(column)}: {quoted(grid.cell(row, column))} is not a number"
            raise error_at(grid.location(row, column), message, "correct or remove the line, or use `cells`")
        if repeated:
            found[row] = "it holds no readings"
    return found


def _without_readings(table: Table, kept: Sequence[int]) -> dict[int, str]:
    """The rows between and below the data, each with the reason to skip it; none if it is empty."""
    grid, end = table.grid, (table.header.foot or table.block.rows[-1]) + 1
    # An instrument's setting has text but no cells, as has a line that was joined to the one above.
    between = [row for row in table.block.skipped if any(grid.rows[row]) or not any(map(str.isalnum, grid.text(row)))]
    between = [row for row in between if all(grid.rows[row] != grid.rows[own] for own in table.header.rows)]
    reasons = {row: "it holds no readings" if table.text(row) else "" for row in between}
    if _is_double_spaced(kept):
        reasons = {row: reason for row, reason in reasons.items() if reason}
    below = (row for row in range(end, table.end) if any(map(str.isalnum, table.text(row))))
    below = (row for row in below if not is_closing_remark(table.text(row)))
    reasons |= dict.fromkeys(below, "it lies below the end of the data")
    if table.end <= end < len(grid.rows):
        reasons[end] = _ANOTHER_TABLE
    elif table.end + 1 < len(grid.rows) and _is_subtitle(table, table.end):
        reasons[table.end] = _ANOTHER_TABLE
    return reasons


def _is_subtitle(table: Table, row: int) -> bool:
    """Whether the next table's header is so sparse that its numbers may still belong under this one's."""
    numeric, patterns = table.block.numeric, table.grid.patterns
    is_sparse = 2 * len(filled_columns(patterns[row]) & numeric) < len(numeric)
    return is_sparse and 2 * len(columns_with(patterns[row + 1], NUMBER) & numeric) > len(numeric)


def _is_double_spaced(rows: Sequence[int]) -> bool:
    """Whether an empty line follows every row, as when a logger ends its lines twice."""
    return len(rows) > _ONE_BY_ONE and all(after - before == 2 for before, after in pairwise(rows))


def _doubtful_rows(table: Table, columns: Sequence[int], rows: Sequence[int], labelled: Sequence[int]) -> list[Notice]:
    grid, block = table.grid, table.block
    if labelled and min(block.filled) not in columns:
        message = f"{quoted(table.text(labelled[0]))} begins with text, but was read as data"
        return [grid.notice("labelled-row", f"{message} ({listed_lines(grid, labelled)})", labelled[0])]
    if min(block.filled) not in columns and not table.marked and (odd := oddly_labelled(table, rows)):
        message = f"{quoted(table.text(odd[0]))} is labelled unlike the other rows, but was read as data"
        return [grid.notice("labelled-row", f"{message} ({listed_lines(grid, odd)})", odd[0])]
    if has_round_first_row(table, rows):
        rest = table.area(from_margin=True, rows=range(rows[1], rows[-1] + 1))
        message = f"{quoted(table.text(rows[0]))} was read as data; if it holds settings, add `cells: {rest}`"
        return [grid.notice("first-row", message, rows[0])]
    if len(block.rows) == len(columns) == 1 and len(block.numeric) > 2 and not table.header.headings:
        message = "only one number of this row was read; if it holds the readings, add `transpose: true`"
        return [grid.notice("one-row", message, block.rows[0])]
    return []


def _skipped(table: Table, reasons: dict[int, str]) -> list[Notice]:
    grid = table.grid
    blank = sorted(row for row, reason in reasons.items() if not reason)
    others = sorted(row for row, reason in reasons.items() if reason)
    notices = [
        grid.notice("skipped-line", f"{quoted(table.text(row))} was skipped: {reasons[row]}", row)
        for row in others[:_ONE_BY_ONE]
    ]
    if rest := others[_ONE_BY_ONE:]:
        notices.append(grid.notice("skipped-line", f"skipped as well: {listed_lines(grid, rest)}", rest[0]))
    if blank:
        message = f"skipped as empty: {listed_lines(grid, blank)}; if the data end there, say so with `cells`"
        notices.append(grid.notice("skipped-line", message, blank[0]))
    return notices


def _labelled_rows(table: Table, column: int) -> list[int]:
    """Rows with text in a first column of numbers. Beyond an empty column, it is about a table of its own."""
    first, rows, patterns = min(table.block.filled), table.block.rows, table.grid.patterns
    if not table.grid.has_lines and not set(range(first, column)) <= set(table.columns):
        return []
    labelled = [row for row in rows if patterns[row][first : first + 1] == TEXT]
    return labelled if first in table.block.numeric and 2 * len(labelled) < len(rows) else []


def _is_note(table: Table, row: int) -> bool:
    """Whether a line is a remark. Between spaces, a message such as `error 5 on port` falls apart into cells."""
    grid, pattern = table.grid, table.grid.patterns[row]
    if grid.delimiter == SPACES and (pattern.count(TEXT) > 1 or len(pattern) != max(table.block.filled) + 1):
        return True
    label = min(table.block.filled)
    return not table.marked and is_summary(grid.cell(row, label)) and not ended_sooner(table, row, label)
