"""Labelled rows that are not readings: totals and means, and settings in a first row."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from reportgen.datafiles.layout.tables import Table
from reportgen.datafiles.values.kinds import (
    EMPTY,
    NUMBER,
    OVERFLOW,
    TEXT,
    columns_with,
    kind_of,
    label_stem,
    starts_with_label,
)

_MEAN = (
    r"mean|average|avg|medi[aeo]n?a?|mittel(?:wert)?|moyenne|promedio|média|durchschnitt|средн\w+|průměr|średnia"
    r"|povpre\w+|gemiddelde|平均值?"
)
_SUMMARY = re.compile(
    rf"^\W*(?:sum(?:me|a)?|somm[ae]|totale?|gesamt|st(?:d|andard)?[. _]*(?:dev|abw|err)\w*|std|sd|dev\w*[. ]+st\w*"
    rf"|variance|min|max|σ|Σ|标准偏?差)\b|(?<![^\W\d_])(?:{_MEAN})(?![^\W\d_])|^[<⟨]\w+[>⟩]",
    re.IGNORECASE,
)
_MOST_SUMMARY_ROWS = 12
_SAMPLE = 200
_PADDING = 10


def is_summary(label: str) -> bool:
    return bool(_SUMMARY.search(label[:200]))


def summary_rows(table: Table, column: int) -> list[int]:
    """Labelled rows at the foot of a table, and a mean at its head."""
    found = _mean_at_head(table)
    for row in reversed(table.block.rows[1:][-_MOST_SUMMARY_ROWS:]):
        labels = [each for each in columns_with(table.grid.patterns[row], TEXT) if each in table.block.span]
        if not any(_is_summary_label(table, row, label, column) for label in labels if label <= column + 1):
            break
        found.append(row)
    return found


def _mean_at_head(table: Table) -> list[int]:
    """An instrument may write the mean of a series before its readings."""
    grid, rows = table.grid, table.block.rows
    texts = sorted(table.block.filled - table.block.numeric)[:1]
    labels = [cell for column in texts for cell in grid.column(rows[:_SAMPLE], column)]
    is_mean = (re.search(rf"\b(?:{_MEAN})\b", label[:200], re.IGNORECASE) for label in labels)
    is_series = len(labels) > 3 and all(labels[:4]) and len({label.split()[0] for label in labels[:4]}) == 1
    return rows[:1] if is_series and next(is_mean) and not any(is_mean) else []


def _is_summary_label(table: Table, row: int, label: int, column: int) -> bool:
    grid, first = table.grid, table.block.rows[0]
    if label != column and ended_sooner(table, row, label):
        return False
    if is_summary(grid.cell(row, label)):
        # To the right of the reading, the label may belong to a remark beside the table.
        is_first = NUMBER not in grid.patterns[row][table.block.span.start : label]
        is_ours = label <= column or is_first or (len(table.block.numeric) == 1 and table.block.numeric == {column})
        return is_ours and not all(map(is_summary, grid.column(table.block.rows[:2], label)))
    leads = starts_with_label(grid.patterns[row][table.block.span.start :])
    # A label that comes again is a sample's.
    is_repeated = table.grid.column(table.block.rows[-_SAMPLE:], label).count(grid.cell(row, label)) > 2
    return leads and not is_repeated and label < column and kind_of(grid.cell(first, label)) == NUMBER


def ended_sooner(table: Table, row: int, label: int) -> bool:
    """Whether the label stands below a shorter column, and so is about that one."""
    rows = [each for each in table.block.rows[-_SAMPLE:] if each < row]
    kinds = "".join(table.grid.kind(each, label) for each in rows)
    return bool(re.search(f"{NUMBER}[{EMPTY}]{{2,}}[{TEXT}{EMPTY}]*$", kinds))


def oddly_labelled(table: Table, rows: Sequence[int]) -> list[int]:
    """A first or last row whose label is not one of a numbered series such as `t1`, `t2`, `t3`."""
    label = min(table.block.filled)
    if label in table.block.numeric or not 3 < len(rows) <= _SAMPLE:
        return []
    stems = [label_stem(cell) for cell in table.grid.column(rows, label)]
    usual = Counter(stems).most_common(1)[0][0]
    series = [index for index, stem in enumerate(stems) if stem == usual]
    if not usual or len(series) < 3 or series[-1] - series[0] >= len(series):
        return []
    # Another series is another sample's, and several names at the top are those of samples too.
    start = series[0] if series[0] > 1 else 0
    return [row for row, stem in zip(rows[start:], stems[start:], strict=True) if not stem]


def padding(table: Table) -> list[int]:
    """Ten or more rows of zeros at the end, with which a program fills a table of a fixed size."""
    grid, rows, numeric = table.grid, table.block.rows, sorted(table.block.numeric)

    def is_zeros(row: int) -> bool:
        cells = (grid.cell(row, column) for column in numeric)
        return all(kind_of(cell) == OVERFLOW or not cell.strip("0.,") for cell in cells)

    found = list(takewhile(is_zeros, reversed(rows)))[::-1] if len(numeric) > 1 else []
    # Readings can be zero too, but hardly together with a first column that was varied.
    settings = grid.column(rows[: len(rows) - len(found)][-_SAMPLE:], numeric[0]) if len(found) >= _PADDING else []
    was_varied = len(set(settings)) == len(settings) > 2 and settings[-1].strip("0.,")
    return found if was_varied and min(table.block.filled) in numeric else []


def has_round_first_row(table: Table, rows: Sequence[int]) -> bool:
    """Whether a table without a header begins like `,100,200` above rows that all have decimals."""
    grid, columns = table.grid, sorted(table.block.numeric - {min(table.block.filled)})
    if table.header.headings or table.marked or len(columns) < 2 or len(rows) < 3:
        return False
    first = [grid.cell(rows[0], column) for column in columns]
    if len(set(first)) < len(first) or not all(re.fullmatch(r"[1-9]\d*", cell) for cell in first):
        return False
    below = (cell for column in columns for cell in grid.column(rows[1:_SAMPLE], column))
    return all(re.search(r"[.,]\d", cell) for cell in below if cell)
