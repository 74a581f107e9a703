"""A sheet or a text file as rows of cells that remember where they came from."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import takewhile, zip_longest

from reportgen import limits
from reportgen.datafiles.values.kinds import EMPTY, NUMBER, QUANTITY, TEXT, patterns_of
from reportgen.errors import InputError, Location, Notice, error_at

Row = tuple[str, ...]

_CORNER = r"\$?([A-Z]{1,3})\$?([1-9]\d{0,7})?"
_RANGE = re.compile(rf"{_CORNER}\s*:\s*{_CORNER}", re.ASCII)


@dataclass(frozen=True)
class Area:
    """Rows and columns from 0, the ends excluded."""

    top: int
    bottom: int
    left: int
    right: int

    @classmethod
    def parse(cls, cells: str) -> Area:
        match = _RANGE.fullmatch(cells.strip().upper())
        if not match:
            raise InputError(f"'{cells}' is not a range of cells", "write it like `cells: B3:F42`")
        top, bottom = sorted((int(match[2] or 1), int(match[4] or limits.ROWS)))
        left, right = sorted((_column_number(match[1]), _column_number(match[3])))
        return cls(top - 1, bottom, left - 1, right)

    def __str__(self) -> str:
        return f"{column_letters(self.left)}{self.top + 1}:{column_letters(self.right - 1)}{self.bottom}"


@dataclass(frozen=True)
class Grid:
    """Rows of cells. `top` and `left` place the first cell in the file. A sheet has no `lines` and no `delimiter`.

    An instrument's own `format` has a row for each line, with no cells where the line is one of its settings.
    `doubt` says why the lines might have been split in another way. `formulas` are the rows and columns in the file of
    the cells that are calculated from others.
    """

    file: str
    rows: Sequence[Row]
    sheet: str = ""
    lines: Sequence[str] = ()
    delimiter: str = ""
    format: str = ""
    doubt: str = ""
    formulas: frozenset[tuple[int, int]] = frozenset()
    unfinished: bool = False  # the last line has no line end
    first_line: int = 1
    top: int = 0
    left: int = 0
    transposed: bool = False

    @cached_property
    def patterns(self) -> list[str]:
        return patterns_of(self.rows)

    @property
    def has_lines(self) -> bool:
        """Whether a row is a line of text, which may be split wrongly or cut short."""
        return bool(self.lines) and not self.transposed and not self.format

    def cell(self, row: int, column: int) -> str:
        cells = self.rows[row]
        return cells[column].strip() if 0 <= column < len(cells) else ""

    def kind(self, row: int, column: int) -> str:
        return self.patterns[row][column : column + 1] or EMPTY

    def column(self, rows: Sequence[int], column: int) -> list[str]:
        chosen = map(self.rows.__getitem__, rows)
        return [cells[column].strip() if column < len(cells) else "" for cells in chosen]

    def is_stored(self, row: int, column: int) -> bool:
        """A sheet's own numbers always have decimal points. Its text cells begin with a space."""
        cells = self.rows[row]
        return not self.lines and column < len(cells) and not cells[column].startswith(" ")

    def has_formula(self, row: int, column: int) -> bool:
        row, column = (column, row) if self.transposed else (row, column)
        return (self.top + row, self.left + column) in self.formulas

    def follows_settings(self, row: int) -> bool:
        """Whether the row goes on with a list of settings, each a name and its value."""
        above = list(takewhile(lambda pattern: pattern[:1] == TEXT, reversed(self.patterns[max(0, row - 30) : row])))
        return len(above) > 1 and any(pattern[1:2] in (NUMBER, QUANTITY) for pattern in above)

    def cropped(self, area: Area) -> Grid:
        corner = self.in_file(area)
        return replace(
            self,
            rows=[row[area.left : area.right] for row in self.rows[area.top : area.bottom]],
            top=corner.top,
            left=corner.left,
            unfinished=self.unfinished and area.bottom >= len(self.rows),
        )

    def turned(self) -> Grid:
        width = max(map(len, self.rows), default=0)
        check_size(self.file, width, len(self.rows), width * len(self.rows))
        return replace(self, rows=list(zip_longest(*self.rows, fillvalue="")), transposed=True)

    def in_file(self, area: Area) -> Area:
        """The same cells, as the `cells` option names them."""
        if self.transposed:
            area = Area(area.left, area.right, area.top, area.bottom)
        return Area(area.top + self.top, area.bottom + self.top, area.left + self.left, area.right + self.left)

    def line_numbers(self, rows: Sequence[int], column: int) -> list[int]:
        first = self.first_line + self.top
        return [first + column] * len(rows) if self.transposed else [first + row for row in rows]

    def text(self, row: int) -> str:
        return self.lines[self.top + row] if self.lines and not self.transposed else "\t".join(self.rows[row]).rstrip()

    def location(self, row: int, column: int | None = None) -> Location:
        place = self.in_file(Area(row, row, column or 0, column or 0))
        line = self.first_line + place.top
        if not self.lines:
            file = f"{self.file}[{self.sheet}]" if self.sheet else self.file
            if column is None:
                return Location(file, line, 0, self.text(row).replace("\t", " | "))
            return Location(file, line, place.left + 1)
        text = self.lines[place.top]
        if column is None:
            return Location(self.file, line, 0, text)
        before = 0 if self.transposed else sum(map(len, self.rows[row][:column]))
        return Location(self.file, line, text.find(self.cell(row, column), before) + 1, text)

    def notice(self, code: str, message: str, row: int, column: int | None = None) -> Notice:
        return Notice(code, message, self.location(row, column))


def listed_lines(grid: Grid, rows: Sequence[int]) -> str:
    word = "column" if grid.transposed else "line" if grid.lines else "row"
    first = grid.left + 1 if grid.transposed else grid.first_line + grid.top
    more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
    return f"{word}{'s' * (len(rows) > 1)} {', '.join(str(first + row) for row in rows[:5])}{more}"


def check_size(file: str, rows: int, columns: int, cells: int, fix: str = "") -> None:
    sizes = (rows, limits.ROWS, "rows"), (columns, limits.COLUMNS, "columns"), (cells, limits.CELLS, "cells")
    for size, limit, what in sizes:
        if size > limit:
            message = f"the file has more than {limit:,} {what}"
            raise error_at(Location(file), message, fix or "copy the data you need to a smaller file")


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))
