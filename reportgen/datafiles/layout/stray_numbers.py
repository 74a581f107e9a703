"""Sums and stray numbers below a gap in a column are not readings."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from reportgen.datafiles.grid import listed_lines
from reportgen.datafiles.layout.summary_rows import is_summary
from reportgen.datafiles.layout.tables import Table
from reportgen.datafiles.values.kinds import NUMBER_FORM, TEXT, filled_columns, kind_of, quoted
from reportgen.errors import Notice

_LONGEST_TAIL = 8
_MOST_GAPS = 3
_MOST_STEPS = 300
_LONGEST_AVERAGED = 200


def without_strays(table: Table, column: int, rows: Sequence[int], cells: list[str], whole: str) -> list[Notice]:
    """Empties the stray cells. What may be a reading after all is kept, with a warning.

    `whole` is the range that would read them too.
    """
    grid = table.grid
    filled = [index for index, cell in enumerate(cells) if cell]
    places = [rows[index] for index in filled]
    for start in (*_next_tables(table, column, places), *range(max(2, len(filled) - _LONGEST_TAIL), len(filled))):
        if _is_stray(table, column, places, start):
            first = cells[filled[start]]
            for index in filled[start:]:
                cells[index] = ""
            message = (
                f"{table.title(column)}: {quoted(first)} stands apart below the readings and was left out "
                f"({listed_lines(grid, places[start:])}); if it is a reading, add `cells: {whole}`"
            )
            return [grid.notice("stray-number", message, places[start], column)]
    if not filled or filled[-1] - filled[0] < len(filled):
        return []
    after_gap = [start for start in range(1, len(filled)) if filled[start] > filled[start - 1] + 1]
    if len(after_gap) > _MOST_GAPS:
        return []
    for start in after_gap:
        is_short = len(filled) - start <= min(3, start - 1)
        if start >= 2 and (is_short or not grid.lines or filled[start] - filled[start - 1] > 2):
            message = (
                f"{table.title(column)}: {quoted(cells[filled[start]])} lies below a gap and was taken as a "
                "reading; if it is not one, mark out the data with `cells`"
            )
            return [grid.notice("after-gap", message, places[start], column)]
    return []


def row_of_means(table: Table) -> list[int]:
    """The last row, if several of its numbers are just the means of their columns. One may be so by chance."""
    *rows, last = table.block.rows
    if not 3 < len(rows) < _LONGEST_AVERAGED:
        return []
    columns = ([_decimal(cell) for cell in table.grid.column([*rows, last], each)] for each in table.block.numeric)
    whole = ([number for number in numbers if number is not None] for numbers in columns if None not in numbers)
    ending = [numbers for numbers in whole if len(set(numbers)) > 3 and sum(numbers[:-1]) == numbers[-1] * len(rows)]
    # Columns that rise and fall together agree in this too.
    orders = (sorted(range(len(rows)), key=numbers.__getitem__) for numbers in ending)
    is_independent = len({tuple(min(order, order[::-1])) for order in orders}) > 1
    return [last] * (is_independent and any(numbers[-1] % 1 for numbers in ending))


def _next_tables(table: Table, column: int, places: Sequence[int]) -> list[int]:
    """Where text follows a wide gap in a sheet's column, while a longer table goes on beside it."""
    starts = () if table.grid.lines else (at for at in range(2, len(places)) if places[at] > places[at - 1] + 2)
    return [start for start in starts if kind_of(table.grid.cell(places[start], column)) == TEXT]


def _is_stray(table: Table, column: int, places: Sequence[int], start: int) -> bool:
    grid, row, before = table.grid, places[start], places[start - 1]
    cell = grid.cell(row, column)
    has_gap = row > before + 1
    if kind_of(cell) == TEXT:
        # A single word may be a faulty reading.
        is_remark = not grid.lines and len(re.findall(r"\w{2,}", cell)) > 1
        return (
            has_gap or is_summary(cell) or (is_remark and not any(map(_decimal, grid.column(places[start:], column))))
        )
    if _is_formula_below(table, column, places, start):
        return True
    label = grid.cell(row, column - 1)
    if kind_of(label) == TEXT and kind_of(grid.cell(places[0], column - 1)) != TEXT:
        return has_gap or is_summary(label)
    leftmost = min(filled_columns(grid.patterns[before]) & table.block.filled, default=column)
    is_alone = not grid.cell(row, leftmost)
    if not has_gap and not is_alone:
        return start < _LONGEST_AVERAGED and _is_statistic(cell, grid.column(places[:start], column), sums=False)
    if has_gap and is_alone and len(places) - start < start:
        return True
    above = grid.column(places[:start], column)
    return _is_statistic(cell, above, sums=len(places) - start <= start) or (is_alone and _is_calculated(cell, above))


def _is_formula_below(table: Table, column: int, places: Sequence[int], start: int) -> bool:
    """Whether a column of typed readings ends in a few formulas, with nothing but text among them."""
    grid, row = table.grid, places[start]
    if not grid.has_formula(row, column) or any(grid.has_formula(each, column) for each in places[:start]):
        return False
    below = places[start:]
    # Else the formulas go on beside the other readings.
    is_shorter = below[-1] < table.block.rows[-1] or not grid.cell(row, min(table.block.filled))
    is_untyped = all(grid.has_formula(each, column) or not grid.is_stored(each, column) for each in below)
    return is_shorter and len(below) <= start and is_untyped


def _is_calculated(cell: str, above: Sequence[str]) -> bool:
    """Whether a number has far more digits than all the readings."""
    typed, *readings = map(_decimal, (cell, *above[-_LONGEST_AVERAGED:]))
    places = [_last_place(reading) for reading in readings if reading is not None]
    return typed is not None and len(places) > 2 and _last_place(typed) < min(places) - 4


def _is_statistic(cell: str, above: Sequence[str], sums: bool) -> bool:
    """A reading may equal the mean by chance, so that counts only with digits that no reading could have."""
    typed, *readings = (_decimal(each) for each in (cell, *above))
    numbers = [reading for reading in readings if reading is not None]
    if typed is None or len(numbers) < 3:
        return False
    values = list(map(float, numbers))
    total = sum(values)
    mean = total / len(values)
    spread = math.sqrt(sum((value - mean) * (value - mean) for value in values) / (len(values) - 1))
    outside = not min(values) <= float(typed) <= max(values)
    finer = _is_between_steps(float(typed), values) or _last_place(typed) < min(map(_last_place, numbers))
    candidates = [total] * (outside and sums) + [mean] * finer + [spread] * (finer and sums)
    tolerance = 0.5 * 10.0 ** max(_last_place(typed), typed.adjusted() - 12)
    return any(abs(float(typed) - candidate) <= tolerance for candidate in candidates)


def _is_between_steps(number: float, values: Sequence[float]) -> bool:
    """Whether a number among long decimals is none that a converter with equal steps would give."""
    if not min(values) < number < max(values):
        return False
    place = (number - min(values)) / (max(values) - min(values))
    return abs(Fraction(place).limit_denominator(_MOST_STEPS) - place) > 1e-7 and len(f"{number:.12g}") > 12


def _decimal(cell: str) -> Decimal | None:
    if not NUMBER_FORM.fullmatch(cell):
        return None
    try:
        number = Decimal(cell.replace(",", "."))
    except ArithmeticError:
        return None
    return number if abs(number.adjusted()) < 100 else None


def _last_place(number: Decimal) -> int:
    return int(number.as_tuple().exponent)
