"""The rows above a block that may be its header, with their cells lined up with its columns."""

from __future__ import annotations

import re
from itertools import dropwhile, takewhile

from reportgen.datafiles.formats.text.delimited_text import SPACES
from reportgen.datafiles.formats.text.serial_log import NAMED_VALUES
from reportgen.datafiles.grid import Grid
from reportgen.datafiles.layout.axis_settings import is_axis_setting
from reportgen.datafiles.layout.band import Block
from reportgen.datafiles.layout.header_line import COMMENT_MARK, first_names, split_header, standing_over
from reportgen.datafiles.layout.settings import closes_settings, is_setting
from reportgen.datafiles.values.kinds import NUMBER, READINGS, is_numbering, kind_of
from reportgen.datafiles.values.name_and_unit import Heading, parse_heading
from reportgen.datafiles.values.unit_spelling import is_clear_unit

_MOST_ROWS = 4
_FARTHEST = 12

Cells = dict[int, str]


def rows_above(grid: Grid, block: Block, floor: int) -> list[tuple[int, Cells]]:
    """The rows that may belong to the header, the nearest first. Readings that are commented out do not hide it."""
    start, width = block.rows[0], len(block.filled)
    while start > floor and _is_commented_out(grid, start - 1):
        start -= 1
    found = _nearest_rows(grid, block, start, floor)
    before = takewhile(
        lambda each: not (is_axis_setting(grid, each[0]) or closes_settings(grid, each[0], width)), found
    )
    rows = list(before)
    kept = list(dropwhile(lambda each: block.is_whole_width and is_setting(grid, each[0], width), rows))
    # Above a setting, a name without its value is one too.
    is_list = 0 < len(kept) < len(rows) and grid.text(kept[0][0]).rstrip().endswith(":")
    return [] if is_list else kept


def setting_names(grid: Grid, block: Block) -> dict[int, Heading]:
    """What stands over each column of a table without a header, for those who ask for a column by it."""
    rows = [cells for _, cells in _nearest_rows(grid, block, block.rows[0], 0)]
    over = {column: [parse_heading(cells[column]) for cells in rows if column in cells] for column in block.filled}
    return {
        column: Heading(aliases=(*(each.name for each in own), *(f"{each.text} {own[0].name}" for each in own[1:])))
        for column, own in over.items()
    }


def _nearest_rows(grid: Grid, block: Block, start: int, floor: int) -> list[tuple[int, Cells]]:
    above = range(start - 1, max(floor, start - _FARTHEST) - 1, -1)
    return [(row, cells) for row in above if (cells := cells_of(grid, row, block))][:_MOST_ROWS]


def _is_commented_out(grid: Grid, row: int) -> bool:
    first, *others = grid.rows[row] or ("",)
    cells = [COMMENT_MARK.sub("", first).strip("# "), *map(str.strip, others)]
    kinds = {kind_of(cell) for cell in cells if cell}
    return first.startswith(("#", "%", "//")) and kinds == {NUMBER} and not is_numbering(list(filter(None, cells)))


def cells_of(grid: Grid, row: int, block: Block) -> Cells:
    """The row's filled cells by column; nothing if it cannot be lined up with the data."""
    cells = [cell.strip() for cell in grid.rows[row]]
    if not any(character.isalnum() or character in "°%" for cell in cells for character in cell):
        return {0: "#"} if cells == ["#"] and block.filled == {0} else {}
    if grid.delimiter == NAMED_VALUES and re.search(r"[:=]", grid.text(row)):
        return {}  # another line of the log
    is_comment = bool(COMMENT_MARK.match(cells[0]))
    while is_comment and not cells[-1]:
        cells.pop()
    if cells[0] != "#":
        cells[0] = COMMENT_MARK.sub("", cells[0])
    width = max(block.filled) + 1
    if grid.has_lines and not grid.left and block.is_whole_width:
        text, is_numbered = grid.text(row), _is_numbered(grid, block)
        if grid.delimiter == SPACES:
            # Remarks after the numbers make some rows wider than the header.
            widths = (width, len(grid.rows[block.rows[0]]), max(block.numeric, default=0) + 1)
            splits = (split_header(text, each, is_numbered) for each in widths)
            cells = _over_numbers(grid, row, block) or standing_over(text, grid.text(block.rows[0]), width)
            cells = cells or next(filter(None, splits), []) or first_names(text, width)
        elif cells[0] == "#" and len(cells) == width + 1 and cells[-1]:
            cells = cells[1:]
        elif len(cells) <= max(block.numeric, default=0) and (len(cells) == 1 or grid.delimiter == "\t"):
            whole = split_header(text, width, is_numbered) or _over_numbers(grid, row, block)
            cells = whole or (first_names(text, width) if len(cells) == 1 else []) or cells
    filled = {column: cell for column, cell in enumerate(cells) if cell and column in block.span}
    if grid.has_lines and grid.delimiter == "\t" and _is_shifted(filled, block):
        filled = dict(zip(sorted(block.filled), filled.values(), strict=True))
    is_data = all(kind_of(cell) == NUMBER for cell in filled.values())
    has_corner = row == block.rows[0] - 1 and min(filled, default=0) > min(block.filled) and len(filled) > 1
    return {} if is_data and not has_corner and not is_numbering(list(filled.values())) else filled


def _is_numbered(grid: Grid, block: Block) -> bool:
    """Whether the first column could number the rows: whole numbers that rise, or labels."""
    cells = grid.column(block.rows[:3], 0)
    return 0 not in block.numeric or (all(map(str.isdecimal, cells)) and sorted(cells, key=float) == cells)


def _is_shifted(names: Cells, block: Block) -> bool:
    """Whether there is a name for each column, but tabs that line things up have put some over nothing."""
    is_words = all(kind_of(name) not in READINGS for name in names.values())
    return is_words and 1 < len(names) == len(block.filled) and bool(block.numeric - names.keys())


def _over_numbers(grid: Grid, row: int, block: Block) -> list[str]:
    """In `0.5 s 1.25 cm`, spaces make four cells of what the header names as two."""
    others = [grid.cell(block.rows[0], column) for column in block.filled - block.numeric]
    if not others or min(block.filled) not in block.numeric or not all(map(is_clear_unit, others)):
        return []
    names = dict(zip(sorted(block.numeric), split_header(grid.text(row), len(block.numeric)), strict=False))
    return [names.get(column, "") for column in range(max(names, default=-1) + 1)]
