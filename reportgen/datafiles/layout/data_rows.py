"""Which rows of a table are data, with a warning for every line that is left out."""

from __future__ import annotations

import re
from collections.abc import Sequence

from reportgen.datafiles.formats.delimited_text import SPACES
from reportgen.datafiles.grid import listed_lines
from reportgen.datafiles.layout.broken_lines import doubtful_lines, misshapen_lines
from reportgen.datafiles.layout.tables import Table
from reportgen.datafiles.values.kinds import NUMBER, TEXT, filled_columns, kind_of, quoted, starts_with_label
from reportgen.datafiles.values.name_and_unit import marked_unit
from reportgen.errors import Notice, error_at
from reportgen.units.parse import is_unit

SUMMARY_WORD = re.compile(
    r"(?:sum(?:me|a)?|somm[ae]|total[e]?|gesamt|mean|average|avg|medi[ae]n?a?|mittel(?:wert)?|moyenne|promedio"
    r"|durchschnitt|st(?:d|andard)?[. ]*(?:dev|abw|err)\w*|std|sd|dev\w*[. ]+st\w*|variance|min|max|σ|Σ)\b",
    re.IGNORECASE,
)
_DIGIT_LIKE = re.compile(r"[-+\d.,OolI]+")
_MISTYPED = re.compile(r"[-+]?\d.*[OolI]")
_MOST_SUMMARY_ROWS = 12
_ONE_BY_ONE = 3


def data_rows(table: Table, columns: Sequence[int]) -> tuple[list[int], list[Notice]]:
    grid, rows = table.grid, table.block.rows
    reasons = misshapen_lines(table) if grid.has_lines else {}
    labelled = _labelled_rows(table)
    notes = [row for row in labelled if _is_note(table, row)]
    if not table.marked:
        notes += _summary_rows(table, min(columns))
    reasons |= dict.fromkeys(notes, "it looks like a total or a note")
    kept = [row for row in rows if row not in reasons] if reasons else rows
    notices = doubtful_lines(table, columns, kept) if grid.has_lines and kept else []
    notices += _doubtful_rows(table, columns, [row for row in labelled if row not in reasons])
    return kept, notices + _skipped(table, reasons | _without_readings(table) | _false_headers(table, columns[0]))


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


def _without_readings(table: Table) -> dict[int, str]:
    """The rows between and below the data, each with the reason to skip it; none if it is empty."""
    grid, end = table.grid, table.block.rows[-1] + 1
    # A line that was joined to the one above has text, but no cells.
    between = (row for row in table.block.skipped if grid.rows[row] or not grid.text(row).strip())
    reasons = {row: "it holds no readings" if _text(table, row) else "" for row in between}
    below = (row for row in range(end, table.end) if _text(table, row))
    reasons |= dict.fromkeys(below, "it lies below the end of the data")
    if end == table.end < len(grid.rows):
        reasons[end] = "it begins another table, which was not read"
    return reasons


def _doubtful_rows(table: Table, columns: Sequence[int], labelled: Sequence[int]) -> list[Notice]:
    grid, block = table.grid, table.block
    if labelled and min(block.filled) not in columns:
        message = f"{quoted(_text(table, labelled[0]))} begins with text, but was read as data"
        return [grid.notice("labelled-row", f"{message} ({listed_lines(grid, labelled)})", labelled[0])]
    if len(block.rows) == len(columns) == 1 and len(block.numeric) > 2 and not table.header.headings:
        message = "only one number of this row was read; if it holds the readings, add `transpose: true`"
        return [grid.notice("one-row", message, block.rows[0])]
    return []


def _text(table: Table, row: int) -> str:
    span = table.block.span
    return " ".join(" ".join(table.grid.rows[row][span.start : span.stop]).split())


def _skipped(table: Table, reasons: dict[int, str]) -> list[Notice]:
    grid = table.grid
    blank = sorted(row for row, reason in reasons.items() if not reason)
    others = sorted(row for row, reason in reasons.items() if reason)
    notices = [
        grid.notice("skipped-line", f"{quoted(_text(table, row))} was skipped: {reasons[row]}", row)
        for row in others[:_ONE_BY_ONE]
    ]
    if rest := others[_ONE_BY_ONE:]:
        notices.append(grid.notice("skipped-line", f"skipped as well: {listed_lines(grid, rest)}", rest[0]))
    if blank:
        message = f"skipped as empty: {listed_lines(grid, blank)}; if the data end there, say so with `cells`"
        notices.append(grid.notice("skipped-line", message, blank[0]))
    return notices


def _labelled_rows(table: Table) -> list[int]:
    """Rows with text in a first column of numbers."""
    first, rows, patterns = min(table.block.filled), table.block.rows, table.grid.patterns
    labelled = [row for row in rows if patterns[row][first : first + 1] == TEXT]
    return labelled if first in table.block.numeric and 2 * len(labelled) < len(rows) else []


def _is_note(table: Table, row: int) -> bool:
    """Whether a line is a remark. Between spaces, a message such as `error 5 on port` falls apart into cells."""
    grid, pattern = table.grid, table.grid.patterns[row]
    if grid.delimiter == SPACES and (pattern.count(TEXT) > 1 or len(pattern) != max(table.block.filled) + 1):
        return True
    return not table.marked and bool(SUMMARY_WORD.match(grid.cell(row, min(table.block.filled))))


def _summary_rows(table: Table, column: int) -> list[int]:
    """Labelled rows at the foot of a table."""
    rows = table.block.rows
    found = []
    for row in reversed(rows[1:][-_MOST_SUMMARY_ROWS:]):
        pattern = table.grid.patterns[row][: column + 1]
        labels = [left for left in filled_columns(pattern) if left in table.block.span and pattern[left] == TEXT]
        if not any(_is_summary_label(table, row, left, column) for left in labels):
            break
        found.append(row)
    return found


def _is_summary_label(table: Table, row: int, label: int, column: int) -> bool:
    grid, first = table.grid, table.block.rows[0]
    if SUMMARY_WORD.match(grid.cell(row, label)):
        return not SUMMARY_WORD.match(grid.cell(first, label))
    leads = starts_with_label(grid.patterns[row][table.block.span.start :])
    return leads and label < column and kind_of(grid.cell(first, label)) == NUMBER
