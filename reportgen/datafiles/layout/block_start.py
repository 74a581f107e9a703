"""Where the data begin in a run of rows with numbers, below settings and headers that have numbers too."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from reportgen.datafiles.formats.text.delimited_text import SPACES
from reportgen.datafiles.layout.band import BLANK, DATA, FEW, LOOK_AHEAD, LOOK_BACK, WORDS, Band, Block
from reportgen.datafiles.layout.header_style import has_bracketed_unit
from reportgen.datafiles.layout.settings import is_setting
from reportgen.datafiles.values.kinds import (
    DATE,
    NUMBER,
    QUANTITY,
    READINGS,
    TEXT,
    columns_with,
    filled_columns,
    is_numbering,
    label_stem,
    starts_with_label,
)
from reportgen.datafiles.values.name_and_unit import parse_heading
from reportgen.datafiles.values.unit_spelling import is_clear_unit

_LONG_ROW = 20


def begin(band: Band, run: range) -> Block | None:
    ahead = band.roles[run.start : run.start + LOOK_AHEAD].partition(WORDS)[0]
    rows = [run.start + offset for offset, role in enumerate(ahead) if role == DATA]
    rows = rows if len(run) <= FEW else rows[: len(run)]
    numeric = _dense(band, rows[1:] or rows)
    last = band.patterns[rows[-1]]
    first = next((row for row in run if not _is_above_data(band, row, numeric, last)), None)
    if first is None:
        return None
    rows = list(range(first + _heads_series(band, range(first, run.stop), numeric), run.stop))
    labelled = all(starts_with_label(band.patterns[row]) for row in rows)
    return Block(band.span, band.is_whole_width, *band.profile(rows), labelled, rows)


def _dense(band: Band, rows: Sequence[int]) -> set[int]:
    """The columns with a number in a good part of the rows, unlike settings beside the data."""
    numbers: Counter[int] = Counter()
    for row in rows:
        numbers.update(columns_with(band.patterns[row], READINGS))
    most = max(numbers.values(), default=0)
    return {column for column, count in numbers.items() if 4 * count >= most}


def _is_above_data(band: Band, row: int, numeric: set[int], later: str) -> bool:
    """Whether a row with numbers in it is a setting, or a header such as `L, 1, 2, 3`."""
    pattern = band.patterns[row]
    words = columns_with(pattern, TEXT + DATE) | (columns_with(pattern, QUANTITY) & columns_with(later, NUMBER))
    readings = columns_with(pattern, READINGS) - words
    if not words & numeric:
        cells = [band.grid.cell(row, column) for column in sorted(readings)]
        has_corner = min(filled_columns(pattern)) > min(filled_columns(later))
        has_units = any(has_bracketed_unit(parse_heading(band.grid.cell(row, column))) for column in words)
        return (
            (has_corner or has_units)
            and _are_settings(band, cells, row, readings)
            and not _has_header(band, row, numeric)
        )
    if _has_placeholders(band, row, words, readings):
        return False
    if (
        all(is_clear_unit(band.grid.cell(row, column)) for column in words - columns_with(pattern, QUANTITY))
        and TEXT in pattern
    ):
        return True
    if row and 2 * sum(band.grid.cell(row, each) == band.grid.cell(row - 1, each) for each in words) > len(words):
        return True  # the header once more
    if _numbers_channels(band, row, words, readings) or is_setting(band.grid, row, len(numeric)):
        return True
    if starts_with_label(pattern) and band.grid.follows_settings(row - 1) and len(numeric) == FEW:
        return True
    if not readings & numeric:
        return not _has_header(band, row, numeric) or not columns_with(pattern, QUANTITY)
    # Under a full header it is a first row with a fault, which must not vanish.
    return not _has_header(band, row, numeric)


def _has_placeholders(band: Band, row: int, words: set[int], readings: set[int]) -> bool:
    """Whether a row begins with numbers, and has one and the same mark in the place of the others."""
    marks = {band.grid.cell(row, column) for column in words}
    is_mark = len(marks) == 1 < len(words) and len(min(marks)) == 1 and not is_clear_unit(min(marks))
    return is_mark and bool(readings) and max(readings) < min(words)


def _numbers_channels(band: Band, row: int, words: set[int], readings: set[int]) -> bool:
    """Whether a row such as `x, 1, 2` names the columns whose units stand above it."""
    cells = [band.grid.cell(row, column) for column in sorted(readings)]
    if not row or row + 1 == len(band.grid.rows) or not cells or not set(cells) <= set("1234"):
        return False
    has_units = all(is_clear_unit(band.grid.cell(row - 1, column)) for column in words | readings)
    return has_units and not any(band.grid.cell(row + 1, column).isdecimal() for column in readings)


def _are_settings(band: Band, cells: Sequence[str], row: int, columns: set[int]) -> bool:
    """Whether numbers rise in equal steps, count trials, or are whole and rise above readings with decimals."""
    if _is_axis(cells):
        return True
    if len(cells) < FEW or not all(cell.isdecimal() for cell in cells):
        return False
    below = [band.grid.cell(min(row + 1, len(band.grid.rows) - 1), column) for column in columns]
    is_rising = all(one < other for one, other in pairwise(map(float, cells)))
    return is_numbering(cells) or (is_rising and 2 * sum(not cell.isdecimal() for cell in below) > len(below))


def _heads_series(band: Band, rows: range, numeric: set[int]) -> bool:
    """Whether the first row is a header: `trial, 1, 2, 3`, or `load, 100, 200` above `t1`, `t2` and so on."""
    label = min(filled_columns(band.patterns[rows[0]]))
    first, *others = map(label_stem, band.grid.column(rows[:LOOK_BACK], label))
    numbers = [band.grid.cell(rows[0], column) for column in sorted(numeric)]
    is_series = not first and len(set(others)) == 1 and all(others)
    if label in numeric or len(others) < FEW or not (is_series or is_numbering(numbers)):
        return False
    return starts_with_label(band.patterns[rows[0]]) and not _has_header(band, rows[0], numeric)


def _has_header(band: Band, row: int, numeric: set[int]) -> bool:
    above = band.roles[max(0, row - LOOK_BACK) : row]
    nearest = row - 1 - (len(above) - len(above.rstrip(BLANK)))
    if not above.rstrip(BLANK).endswith(WORDS) or not numeric <= filled_columns(band.patterns[nearest]):
        return False
    widths = len(band.patterns[nearest]), len(band.patterns[row])
    return band.grid.delimiter != SPACES or widths[0] == widths[1] == max(numeric) + 1


def _is_axis(cells: Sequence[str]) -> bool:
    """Whether five or more numbers rise in steps that are all but equal."""
    if len(cells) <= 2 * FEW or not all(re.fullmatch(r"-?\d+(?:[.,]\d+)?", cell) for cell in cells):
        return False
    steps = [other - one for one, other in pairwise(float(cell.replace(",", ".")) for cell in cells)]
    return 0 < max(steps) < min(steps) * (1.5 if len(cells) > _LONG_ROW else 1.001)
