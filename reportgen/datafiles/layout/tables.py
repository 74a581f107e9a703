"""The tables in a sheet: blocks of data with their headers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.datafiles.formats.text.delimited_text import SPACES
from reportgen.datafiles.formats.text.text_file import chosen_area
from reportgen.datafiles.grid import Area, Grid
from reportgen.datafiles.layout.axis_settings import with_axis_settings
from reportgen.datafiles.layout.band import Band, Block, bands
from reportgen.datafiles.layout.data_blocks import find_blocks
from reportgen.datafiles.layout.header import Header, find_header, with_units_below
from reportgen.datafiles.request import FileOptions
from reportgen.datafiles.values.kinds import EMPTY, TEXT, columns_with
from reportgen.datafiles.values.name_and_unit import Heading, folded, parse_heading

_MOST_BANDS = 50
_MOST_SEARCHED_ROWS = 1_000
_MOST_TRIED = 10


@dataclass(frozen=True)
class Table:
    """A block of data with its header.

    It lies between the rows `start` and `end`, beyond which are other tables with headers.
    `marked` tables were given by `cells`.
    """

    grid: Grid
    block: Block
    header: Header
    start: int
    end: int
    marked: bool

    @property
    def columns(self) -> list[int]:
        return sorted(self.block.filled | self.header.headings.keys())

    @property
    def cells(self) -> str:
        return str(self.area())

    def area(self, from_margin: bool = False, rows: range | None = None) -> Area:
        """Its place in the file. Positions count within `cells`, and keep their meaning `from_margin`."""
        rows, columns = rows or range(self.header.top, self.block.rows[-1] + 1), self.columns
        # Between tabs, the header may reach further than the columns that it names.
        is_tabbed = self.grid.has_lines and self.grid.delimiter == "\t" and self.block.is_whole_width
        right = max([columns[-1] + 1, *(len(self.grid.patterns[row]) for row in self.header.rows if is_tabbed)])
        return self.grid.in_file(Area(rows.start, rows.stop, 0 if from_margin else columns[0], right))

    @property
    def is_minor(self) -> bool:
        """Settings, totals and the like."""
        return self.block.labelled or len(self.block.rows) == 1

    def text(self, row: int) -> str:
        """What a row holds within the table's columns."""
        span = self.block.span
        return " ".join(
            " ".join(self.grid.rows[row][span.start : None if self.block.is_whole_width else span.stop]).split()
        )

    def is_beside(self, row: int, columns: Sequence[int]) -> bool:
        """Whether a row has nothing in or between the columns."""
        return not self.grid.patterns[row][min(columns) : max(columns) + 1].strip(EMPTY)

    def heading(self, column: int) -> Heading:
        return self.header.headings.get(column, Heading())

    def title(self, column: int) -> str:
        text = self.heading(column).text
        return f"column '{text}'" if text else f"column {column + 1}"


def find_tables(sheet: Grid, options: FileOptions, side_by_side: bool) -> list[Table]:
    """The tables of a sheet.

    With `side_by_side`, an empty column divides tables; otherwise a table may reach across it.
    """
    area = chosen_area(options)
    grid = _visible(sheet, options)
    spans = bands(grid)
    if spans and (not side_by_side or len(spans) > _MOST_BANDS):
        spans = [range(spans[0].start, spans[-1].stop)]
    tables = [table for span in spans for table in _stacked(grid, span, len(spans) == 1, bool(options.cells))]
    if options.cells and area.top and not options.transpose and not options.skip:
        return [_with_header_above(table, sheet, area) for table in tables]
    return tables


def tables_under(sheet: Grid, options: FileOptions, names: Sequence[str], positions: Sequence[int]) -> list[Table]:
    """Tables whose header stands among the numbers of their neighbours, found by its names. `positions` are from 0."""
    if sheet.delimiter == SPACES:  # words there need not stand over their columns
        return []
    grid, keys = _visible(sheet, options), set(map(folded, names))
    tables: list[Table] = []
    tried = 0
    for row, pattern in enumerate(grid.patterns[:_MOST_SEARCHED_ROWS]):
        named = {c: folded(parse_heading(grid.cell(row, c)).name) for c in columns_with(pattern, TEXT)}
        columns = [*(column for column, name in named.items() if name in keys), *positions]
        if keys <= set(named.values()):
            tried += 1
            margin = 0 if positions else min(columns)
            below = grid.cropped(Area(row, len(grid.rows), margin, max(columns) + 1))
            found = _stacked(below, range(min(columns) - margin, max(columns) + 1 - margin), False, marked=False)[:1]
            # Two readings at least, or any setting's name would do for a header.
            tables += [table for table in found if table.header.top == 0 and not table.is_minor]
            if tried == _MOST_TRIED:
                break
    return tables


def _visible(sheet: Grid, options: FileOptions) -> Grid:
    grid = sheet.cropped(chosen_area(options)) if options.cells or options.skip else sheet
    return grid.turned() if options.transpose else grid


def _stacked(grid: Grid, span: range, is_whole_width: bool, marked: bool) -> list[Table]:
    if is_whole_width:
        span = range(span.stop + 1)
    tables: list[Table] = []
    floor = start = 0
    for block in find_blocks(Band(grid, span, is_whole_width), marked):
        header = find_header(grid, block, floor)
        if tables and tables[-1].header.rows and set(header.rows) & set(tables[-1].block.rows):
            header = Header(block.rows[0])  # a labelled row under a header is not the next one's header
        if header.headings:
            _end_before(tables, header.top)
        elif tables and tables[-1].block.numeric == block.numeric and not block.labelled:
            # Blocks under one header: each answers to its names.
            header = replace(tables[-1].header, top=block.rows[0], rows=(), foot=None)
        if not header.headings:
            header = replace(header, headings=_inline_headings(grid, block))
        has_header = bool(header.headings)
        header = replace(header, headings=with_axis_settings(header.headings, grid, block, start))
        tables.append(Table(grid, block, with_units_below(header, grid, block), start, len(grid.rows), marked))
        if has_header:
            start = block.rows[-1] + 1
        if len(block.rows) > 1 or not block.labelled:  # else it may be a header with numbers for names
            floor = block.rows[-1] + 1
    return tables


def _end_before(tables: list[Table], row: int) -> None:
    for index in reversed(range(len(tables))):
        if tables[index].end <= row:
            break
        tables[index] = replace(tables[index], end=row)


def _inline_headings(grid: Grid, block: Block) -> dict[int, Heading]:
    """Serial logs repeat the name in every line: `Distance: 12.5`."""
    headings = {}
    for column in block.numeric - {0}:
        labels = set(grid.column(block.rows[:50], column - 1))
        if len(labels) == 1 and (label := labels.pop()).endswith((":", "=")) and len(block.rows) > 1:
            headings[column] = parse_heading(label[:-1])
    return headings


def _with_header_above(table: Table, sheet: Grid, area: Area) -> Table:
    """`cells` may leave the header out; its names and units still hold."""
    if table.header.headings:
        return table
    upper = sheet.cropped(replace(area, top=0, bottom=area.top + table.block.rows[0] + 1))
    above = _stacked(upper, table.block.span, table.block.is_whole_width, marked=False)
    return replace(table, header=replace(above[-1].header, top=table.header.top, rows=())) if above else table
