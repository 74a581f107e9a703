"""Neighbouring columns of a grid, with the role of each row within them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from reportgen.datafiles.grid import Grid
from reportgen.datafiles.values.kinds import (
    EMPTY,
    OVERFLOW,
    READINGS,
    TEXT,
    columns_with,
    filled_columns,
)

BLANK, COMMENT, DATA, WORDS = "b", "#", "D", "w"
LOOK_AHEAD = 200
LOOK_BACK = 6
FEW = 2


@dataclass
class Block:
    """Rows of data within the columns `span`. `skipped` are the other rows between its first and last."""

    span: range
    is_whole_width: bool
    numeric: set[int]
    filled: set[int]
    labelled: bool  # its rows begin with text, as a list of settings does
    rows: list[int] = field(default_factory=list)
    skipped: list[int] = field(default_factory=list)


def bands(grid: Grid) -> list[range]:
    """Groups of columns with an empty column between them."""
    filled = set().union(*map(filled_columns, set(grid.patterns)))
    starts = sorted(column for column in filled if column - 1 not in filled)
    ends = sorted(column + 1 for column in filled if column + 1 not in filled)
    return [range(start, end) for start, end in zip(starts, ends, strict=True)]


class Band:
    """The columns `span` of a grid. `roles` has a letter for each row."""

    def __init__(self, grid: Grid, span: range, is_whole_width: bool) -> None:
        self.grid = grid
        self.span = span
        self.is_whole_width = is_whole_width
        inside = {p: (EMPTY * span.start + p[span.start : span.stop]).rstrip(EMPTY) for p in set(grid.patterns)}
        self.patterns = [inside[pattern] for pattern in grid.patterns]
        self.roles = self._roles()

    def _roles(self) -> str:
        role_of = {pattern: _role(pattern) for pattern in set(self.patterns)}
        roles = [role_of[pattern] for pattern in self.patterns]
        plain = "".join(roles)
        for row, pattern in enumerate(self.grid.patterns):
            if pattern[:1] == TEXT and self.grid.cell(row, 0).startswith(("#", "%", "//")):
                roles[row] = COMMENT
            elif OVERFLOW in pattern and not "".join(self.grid.rows[row]).strip("-–—/?\\ "):
                roles[row] = WORDS if "-----" in "\t".join(self.grid.rows[row]) else COMMENT  # a rule
        # If nothing else is left, `#1`, `#2` and so on are labels.
        return "".join(roles) if DATA in roles else plain

    def profile(self, rows: Iterable[int]) -> tuple[set[int], set[int]]:
        """The columns that hold numbers, and those that hold anything."""
        numbers: Counter[int] = Counter()
        filled: Counter[int] = Counter()
        for pattern, count in Counter(map(self.patterns.__getitem__, rows)).items():
            numbers.update(dict.fromkeys(columns_with(pattern, READINGS), count))
            filled.update(dict.fromkeys(filled_columns(pattern), count))
        return {column for column in numbers if 4 * numbers[column] >= filled[column]}, set(filled)


def _role(pattern: str) -> str:
    if not pattern:
        return BLANK
    if set(pattern) & set(READINGS) - {OVERFLOW} or (OVERFLOW in pattern and TEXT not in pattern):
        return DATA
    return WORDS
