"""Which rows of a table are data, with a warning for every line that is left out."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from reportgen.datafiles.cells import BROKEN, NUMBER, TEXT, filled_columns, kind_of, quoted, starts_with_label
from reportgen.datafiles.grid import Grid
from reportgen.datafiles.splitting import SPACES
from reportgen.datafiles.tables import Table
from reportgen.errors import InputError, Notice

SUMMARY_WORD = re.compile(
    r"(?:sum(?:me|a)?|somm[ae]|total[e]?|gesamt|mean|average|avg|medi[ae]n?a?|mittel(?:wert)?|moyenne|promedio"
    r"|durchschnitt|st(?:d|andard)?[. ]*(?:dev|abw|err)\w*|std|sd|dev\w*[. ]+st\w*|variance|min|max|σ|Σ)\b",
    re.IGNORECASE,
)
_MOST_SUMMARY_ROWS = 12
_ONE_BY_ONE = 3
_REGULAR = 10


def data_rows(table: Table, columns: Sequence[int]) -> tuple[list[int], list[Notice]]:
    grid, rows = table.grid, table.block.rows
    reasons: dict[int, str] = {}
    notices = []
    if grid.has_lines and len(rows) > 2:
        reasons |= _misshapen(table)
        notices += _doubtful_lines(table, columns, reasons)
    if not table.marked:
        reasons |= dict.fromkeys(_summary_rows(table, min(columns)), "it looks like a total or a note")
    for row in table.block.skipped:
        reasons[row] = "it holds no readings" if _text(table, row) else ""
    for row in range(rows[-1] + 1, min(table.end, len(grid.rows))):
        if _text(table, row):
            reasons[row] = "it lies below the end of the data"
    if rows[-1] + 1 == table.end < len(grid.rows):
        reasons[table.end] = "it begins another table, which was not read"
    kept = [row for row in rows if row not in reasons] if reasons else rows
    return kept, notices + _skipped(table, reasons)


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


def listed_lines(grid: Grid, rows: Sequence[int]) -> str:
    word = "column" if grid.transposed else "line" if grid.lines else "row"
    first = grid.left + 1 if grid.transposed else grid.first_line + grid.top
    more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
    return f"{word}{'s' * (len(rows) > 1)} {', '.join(str(first + row) for row in rows[:5])}{more}"


def _misshapen(table: Table) -> dict[int, str]:
    """Logs begin and end in the middle of a line, and now and then run two lines together."""
    grid, rows = table.grid, table.block.rows
    widths = Counter(len(grid.rows[row]) for row in rows)
    usual, count = widths.most_common(1)[0]
    named = max(table.header.headings, default=-1) + 1
    reasons = {}
    if max(widths) > max(usual, named) and 2 * count > len(rows):
        for row in rows:
            pattern = grid.patterns[row]
            if len(pattern) > max(usual, named) and set(pattern[usual - 1 :]) <= {NUMBER, BROKEN}:
                reasons[row] = f"it has {len(pattern)} cells where the other lines have {usual}"
    first, last = rows[0], rows[-1]
    if not named and len(grid.rows[first]) < usual == len(grid.rows[rows[1]]) == len(grid.rows[rows[-2]]):
        reasons[first] = "it has fewer cells than the lines below it"
    if grid.unfinished and last == len(grid.rows) - 1 and _is_cut(grid, last, rows[-2]):
        reasons[last] = "the last line is cut off"
    return reasons


def _is_cut(grid: Grid, last: int, before: int) -> bool:
    cells, earlier = grid.rows[last], grid.rows[before]
    if len(cells) < len(earlier):
        return len(cells) < len(grid.patterns[before])
    return bool(re.fullmatch(r"[-+]|[-+]?[\d.,]+[eE][-+]?", cells[-1].strip()))


def _doubtful_lines(table: Table, columns: Sequence[int], skipped: dict[int, str]) -> list[Notice]:
    grid = table.grid
    rows = [row for row in table.block.rows if row not in skipped]
    if len(rows) < 2:
        return []
    _check_header_width(table, rows)
    notices = []
    if grid.delimiter == SPACES:
        width = max(table.block.numeric, default=0) + 1
        if short := [row for row in rows if len(grid.rows[row]) < width]:
            message = (
                f"cells are missing in {listed_lines(grid, short)}; check that the rest are in their columns"
            )
            notices.append(grid.notice("short-line", message, short[0]))
    last = len(grid.rows[rows[-1]]) - 1
    if grid.unfinished and rows[-1] == len(grid.rows) - 1 and last in columns and len(rows) > _REGULAR:
        *before, final = (len(re.sub(r"^[^.,]*", "", cell)) for cell in grid.column(rows[-100:], last))
        if len(set(before)) == 1 and final < before[0]:
            message = (
                f"{quoted(grid.cell(rows[-1], last))} ends the file with too few digits and may be cut off"
            )
            notices.append(grid.notice("cut-off", message, rows[-1], last))
    return notices


def _check_header_width(table: Table, rows: Sequence[int]) -> None:
    """With more numbers than headers, names may land on the wrong columns."""
    grid, top = table.grid, table.header.top
    if grid.delimiter != "," or not table.header.headings or top == table.block.rows[0] or table.marked:
        return
    named = max(len(grid.rows[top]), max(table.header.headings) + 1)
    longer = [row for row in rows[:50] if grid.patterns[row][named:].startswith(NUMBER)]
    if 2 * len(longer) >= len(rows[:50]) and not any("." in grid.text(row) for row in rows[:50]):
        raise InputError(
            f"{quoted(grid.text(longer[0]))} has more cells than the header: commas may be decimal marks too",
            f"save {grid.file} with semicolons, or give positions in `from` and add `skip: {grid.top + rows[0]}`",
        )


def _summary_rows(table: Table, column: int) -> list[int]:
    """Labelled rows at the foot of a table."""
    rows = table.block.rows
    found = []
    for row in reversed(rows[1:][-_MOST_SUMMARY_ROWS:]):
        pattern = table.grid.patterns[row][: column + 1]
        labels = [
            left for left in filled_columns(pattern) if left in table.block.span and pattern[left] == TEXT
        ]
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
