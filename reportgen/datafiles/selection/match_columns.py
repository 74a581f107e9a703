"""Which columns of a table answer to a header or a position."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from reportgen.datafiles.formats.text.serial_log import NAMED_VALUES
from reportgen.datafiles.grid import column_letters
from reportgen.datafiles.layout.tables import Table
from reportgen.datafiles.request import Wanted
from reportgen.datafiles.values.kinds import DATE, NUMBER, READINGS, columns_with, is_numbering, quoted
from reportgen.datafiles.values.name_and_unit import Heading, folded, parse_heading
from reportgen.errors import Notice

_BY_ALIAS = 2


@dataclass(frozen=True)
class Match:
    """The columns that answer to a key. The lower `looseness`, the better they do."""

    columns: list[int]
    looseness: int = 0


def match(table: Table, wanted: Wanted) -> Match:
    if isinstance(wanted.key, int):
        return Match([wanted.key - 1] if _has_position(table, wanted.key - 1, wanted.text) else [])
    key = wanted.key.strip()
    plain, asked = folded(key), parse_heading(key)
    headings = table.header.headings
    tests: Sequence[tuple[int, Callable[[Heading], bool]]] = (
        (0, lambda h: key == h.text),
        (0, lambda h: key == h.name),
        (0, lambda h: key in h.other_rows),
        (1, lambda h: plain in (folded(h.text), folded(h.name))),
        (1, lambda h: asked.unit in ("", h.unit) and folded(asked.name) == folded(h.name)),
        (_BY_ALIAS, lambda h: key in h.aliases),
        (_BY_ALIAS, lambda h: not {plain, plain.lstrip("#") or plain}.isdisjoint(map(folded, h.aliases))),
        (_BY_ALIAS, lambda h: asked.unit == h.unit != "" and asked.name in h.aliases),
    )
    for looseness, test in tests:
        if columns := [column for column, heading in headings.items() if plain and test(heading)]:
            # A run that was never recorded leaves a header over nothing.
            return Match([column for column in columns if column in table.block.filled] or columns, looseness)
    return Match([column for column, cell in table.header.unit_cells.items() if cell == key], _BY_ALIAS)


def _has_position(table: Table, column: int, text: bool) -> bool:
    block = table.block
    if text or column in block.numeric or column not in block.filled:
        return column in block.filled
    return any(column in columns_with(table.grid.patterns[row], READINGS) for row in block.rows[:50])


def as_meant(table: Table, wanted: Wanted) -> Wanted:
    """`from: 100` in a table of three columns means the one headed 100."""
    if isinstance(wanted.key, int) and not 0 < wanted.key <= table.columns[-1] + 1:
        return replace(wanted, key=str(wanted.key))
    return wanted


def position_notices(table: Table, wanted: Sequence[Wanted], columns: Sequence[int]) -> list[Notice]:
    """Warnings where a position might have been counted in another way."""
    notices = _also_a_header(table, wanted, columns) + _counted_from_margin(table, wanted)
    placed = [column for each, column in zip(wanted, columns, strict=True) if each.key == column + 1]
    notices += _number_as_header(table, placed)
    if placed and table.grid.delimiter == NAMED_VALUES and len(table.header.headings) > 1:
        message = f"names count as columns, so {placed[0] + 1} is {table.title(placed[0])}; give the name in `from`"
        notices.append(table.grid.notice("column-position", message, table.block.rows[0]))
    return notices


def _number_as_header(table: Table, placed: Sequence[int]) -> list[Notice]:
    """A header with numbers in it, right above the data, may be a first row with a slip in it."""
    grid, row = table.grid, table.block.rows[0] - 1
    numbers = sorted(columns_with(grid.patterns[row], NUMBER) & table.block.numeric) if row in table.header.rows else []
    is_setting = DATE in grid.patterns[row] or grid.follows_settings(row)
    is_unnamed = bool(placed) and min(table.block.filled) in numbers
    if not is_unnamed and (is_setting or not set(numbers) & set(placed)):
        return []
    if min(table.block.filled) in table.block.numeric and is_numbering([grid.cell(row, column) for column in numbers]):
        return []
    message = f"{quoted(table.text(row))} was taken as the header, not as data; naming a column in `from` confirms it"
    return [grid.notice("first-row", message, row)]


def _also_a_header(table: Table, wanted: Sequence[Wanted], columns: Sequence[int]) -> list[Notice]:
    notices = []
    for each, column in zip(wanted, columns, strict=True):
        headed = [other for other, heading in table.header.headings.items() if heading.name == str(each.key)]
        if isinstance(each.key, int) and headed and column not in headed:
            message = (
                f"{each.key} was taken as a position, which is {table.title(column)}; "
                f'for the column headed {each.key}, write `from: "{each.key}"`'
            )
            notices.append(table.grid.notice("column-position", message, table.header.top))
    return notices


def _counted_from_margin(table: Table, wanted: Sequence[Wanted]) -> list[Notice]:
    positions = [each.key for each in wanted if isinstance(each.key, int)]
    grid = table.grid
    if not positions or grid.lines or table.marked or grid.transposed or table.columns[0] == 0:
        return []
    message = (
        f"positions count from column A, so {positions[0]} is column {column_letters(positions[0] - 1)}; "
        f"add `cells: {table.cells}` to count within the table"
    )
    return [grid.notice("column-position", message, table.block.rows[0])]
