"""Find the runs of rows that hold data, and tell them from titles, settings and one another."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from reportgen.datafiles.formats.text.delimited_text import SPACES
from reportgen.datafiles.grid import Grid
from reportgen.datafiles.layout.settings import is_setting
from reportgen.datafiles.values.kinds import (
    DATE,
    EMPTY,
    NUMBER,
    OVERFLOW,
    QUANTITY,
    READINGS,
    TEXT,
    columns_with,
    filled_columns,
    is_numbering,
    label_stem,
    starts_with_label,
)
from reportgen.datafiles.values.name_and_unit import is_clear_unit
from reportgen.errors import error_at

_BLANK, _COMMENT, _DATA, _WORDS = "b", "#", "D", "w"
_LOOK_AHEAD = 200
_LOOK_BACK = 6
_MOST_BLOCKS = 1_000
_FEW = 2
_LONG_ROW = 20
_COUNT = re.compile(r"-?\d[\d:]*(?:[.,]\d+)?(?:[eE][-+]?\d+)?")
_COUNTING_LETTER = re.compile(r"\b[A-F](?=\W*$)")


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


class BlockFinder:
    """Finds the blocks of a grid. With `as_one`, the user has marked the data out, so nothing ends a block."""

    def __init__(self, grid: Grid, span: range, is_whole_width: bool, as_one: bool) -> None:
        self.grid = grid
        self.span = span
        self.is_whole_width = is_whole_width
        self.as_one = as_one
        inside = {p: (EMPTY * span.start + p[span.start : span.stop]).rstrip(EMPTY) for p in set(grid.patterns)}
        self.patterns = [inside[pattern] for pattern in grid.patterns]
        self.roles = self._roles()

    def blocks(self) -> list[Block]:
        blocks: list[Block] = []
        for run in re.finditer(f"{_DATA}+", self.roles):
            rows = range(*run.span())
            if len(blocks) > 1 and len(blocks[-1].rows) == 1 and self._goes_on(blocks[-2], rows):
                blocks.pop()  # a setting that was printed again with the header
            if blocks and self._continues(blocks[-1], rows):
                self._extend(blocks[-1], rows)
            elif block := self._begin(rows):
                blocks.append(block)
            if len(blocks) > _MOST_BLOCKS:
                message = f"the file has more than {_MOST_BLOCKS:,} separate blocks of numbers"
                raise error_at(self.grid.location(rows[0]), message, "mark out the data with `cells`")
        for block in blocks:
            block.numeric, block.filled = self._profile(block.rows)
        return blocks

    def _roles(self) -> str:
        role_of = {pattern: _role(pattern) for pattern in set(self.patterns)}
        roles = [role_of[pattern] for pattern in self.patterns]
        plain = "".join(roles)
        for row, pattern in enumerate(self.grid.patterns):
            if pattern[:1] == TEXT and self.grid.cell(row, 0).startswith(("#", "%", "//")):
                roles[row] = _COMMENT
            elif OVERFLOW in pattern and not "".join(self.grid.rows[row]).strip("-–— "):
                roles[row] = _COMMENT  # a rule
        # If nothing else is left, `#1`, `#2` and so on are labels.
        return "".join(roles) if _DATA in roles else plain

    def _profile(self, rows: Iterable[int]) -> tuple[set[int], set[int]]:
        """The columns that hold numbers, and those that hold anything."""
        numbers: Counter[int] = Counter()
        filled: Counter[int] = Counter()
        for pattern, count in Counter(map(self.patterns.__getitem__, rows)).items():
            numbers.update(dict.fromkeys(columns_with(pattern, READINGS), count))
            filled.update(dict.fromkeys(filled_columns(pattern), count))
        return {column for column in numbers if 4 * numbers[column] >= filled[column]}, set(filled)

    def _dense(self, rows: Sequence[int]) -> set[int]:
        """The columns with a number in a good part of the rows, unlike settings beside the data."""
        numbers: Counter[int] = Counter()
        for row in rows:
            numbers.update(columns_with(self.patterns[row], READINGS))
        most = max(numbers.values(), default=0)
        return {column for column, count in numbers.items() if 4 * count >= most}

    def _begin(self, run: range) -> Block | None:
        ahead = self.roles[run.start : run.start + _LOOK_AHEAD].partition(_WORDS)[0]
        rows = [run.start + offset for offset, role in enumerate(ahead) if role == _DATA]
        rows = rows if len(run) <= _FEW else rows[: len(run)]
        numeric = self._dense(rows[1:] or rows)
        last = self.patterns[rows[-1]]
        first = next((row for row in run if not self._is_above_data(row, numeric, last)), None)
        if first is None:
            return None
        rows = list(range(first + self._heads_series(range(first, run.stop), numeric), run.stop))
        labelled = all(starts_with_label(self.patterns[row]) for row in rows)
        return Block(self.span, self.is_whole_width, *self._profile(rows), labelled, rows)

    def _is_above_data(self, row: int, numeric: set[int], later: str) -> bool:
        """Whether a row with numbers in it is a setting, or a header such as `L, 1, 2, 3`."""
        pattern = self.patterns[row]
        words = columns_with(pattern, TEXT + DATE) | (columns_with(pattern, QUANTITY) & columns_with(later, NUMBER))
        readings = columns_with(pattern, READINGS) - words
        if not words & numeric:
            cells = [self.grid.cell(row, column) for column in sorted(readings)]
            has_corner = min(filled_columns(pattern)) > min(filled_columns(later))
            return has_corner and self._are_settings(cells, row, readings) and not self._has_header(row, numeric)
        if self._has_placeholders(row, words, readings):
            return False
        if (
            all(is_clear_unit(self.grid.cell(row, column)) for column in words - columns_with(pattern, QUANTITY))
            and TEXT in pattern
        ):
            return True
        if row and 2 * sum(self.grid.cell(row, each) == self.grid.cell(row - 1, each) for each in words) > len(words):
            return True  # the header once more
        if self._numbers_channels(row, words, readings) or is_setting(self.grid, row, len(numeric)):
            return True
        if starts_with_label(pattern) and self.grid.follows_settings(row - 1) and len(numeric) == _FEW:
            return True
        if not readings & numeric:
            return not self._has_header(row, numeric) or not columns_with(pattern, QUANTITY)
        # Under a full header it is a first row with a fault, which must not vanish.
        return not self._has_header(row, numeric)

    def _has_placeholders(self, row: int, words: set[int], readings: set[int]) -> bool:
        """Whether a row begins with numbers, and has one and the same mark in the place of the others."""
        marks = {self.grid.cell(row, column) for column in words}
        is_mark = len(marks) == 1 < len(words) and not is_clear_unit(min(marks))
        return is_mark and bool(readings) and max(readings) < min(words)

    def _numbers_channels(self, row: int, words: set[int], readings: set[int]) -> bool:
        """Whether a row such as `x, 1, 2` names the columns whose units stand above it."""
        cells = [self.grid.cell(row, column) for column in sorted(readings)]
        if not row or row + 1 == len(self.grid.rows) or not cells or not set(cells) <= set("1234"):
            return False
        has_units = all(is_clear_unit(self.grid.cell(row - 1, column)) for column in words | readings)
        return has_units and not any(self.grid.cell(row + 1, column).isdecimal() for column in readings)

    def _are_settings(self, cells: Sequence[str], row: int, columns: set[int]) -> bool:
        """Whether numbers rise in equal steps, count trials, or are whole and rise above readings with decimals."""
        if _is_axis(cells):
            return True
        if len(cells) < _FEW or not all(cell.isdecimal() for cell in cells):
            return False
        below = [self.grid.cell(min(row + 1, len(self.grid.rows) - 1), column) for column in columns]
        is_rising = all(one < other for one, other in pairwise(map(float, cells)))
        return is_numbering(cells) or (is_rising and 2 * sum(not cell.isdecimal() for cell in below) > len(below))

    def _heads_series(self, rows: range, numeric: set[int]) -> bool:
        """Whether the first row is a header: `trial, 1, 2, 3`, or `load, 100, 200` above `t1`, `t2` and so on."""
        label = min(filled_columns(self.patterns[rows[0]]))
        first, *others = map(label_stem, self.grid.column(rows[:_LOOK_BACK], label))
        numbers = [self.grid.cell(rows[0], column) for column in sorted(numeric)]
        is_series = not first and len(set(others)) == 1 and all(others)
        if label in numeric or len(others) < _FEW or not (is_series or is_numbering(numbers)):
            return False
        return starts_with_label(self.patterns[rows[0]]) and not self._has_header(rows[0], numeric)

    def _has_header(self, row: int, numeric: set[int]) -> bool:
        above = self.roles[max(0, row - _LOOK_BACK) : row]
        nearest = row - 1 - (len(above) - len(above.rstrip(_BLANK)))
        if not above.rstrip(_BLANK).endswith(_WORDS) or not numeric <= filled_columns(self.patterns[nearest]):
            return False
        widths = len(self.patterns[nearest]), len(self.patterns[row])
        return self.grid.delimiter != SPACES or widths[0] == widths[1] == max(numeric) + 1

    def _continues(self, block: Block, run: range) -> bool:
        if self.as_one:
            return True
        between = range(block.rows[-1] + 1, run.start)
        words = [row for row in between if self.roles[row] == _WORDS]
        if not self._has_shape(block, self.patterns[run.start]):
            return False
        if self._goes_on(block, run):
            return True
        if self._is_title(block, run):
            return False
        if any(self._repeats_label(block, row) for row in between if self.roles[row] != _BLANK):
            return False
        numeric = self._profile(run[:_FEW])[0]
        is_wider = len(block.numeric) == 1 < len(numeric) and len(block.rows) < len(run)
        if not words:
            if is_wider and _COMMENT in self.roles[between.start : between.stop] and len(run) > _LOOK_AHEAD:
                return False
            is_narrower = block.labelled and 2 * len(self._profile(run)[0]) <= len(block.numeric)
            return not is_narrower and not self._starts_anew(block, run)
        if _BLANK in self.roles[between.start : between.stop] or block.labelled:
            return False
        if any(self._is_header(block, row) for row in words):
            return False
        if len(block.rows) == 1 and all(self.grid.text(row).rstrip().endswith(":") for row in words):
            return False  # `TIME:` and `DATA:` each head their own lines
        # Lone numbers between lines of text are part of a preamble.
        is_preamble = len(block.rows) <= _FEW or is_wider
        return not is_preamble or numeric == block.numeric

    def _is_title(self, block: Block, run: range) -> bool:
        """Whether a lone row such as `45 degrees` stands between a gap and the next header."""
        is_between = len(run) == 1 and self.roles[run.start - 1 : run.stop + 1] == _BLANK + _DATA + _WORDS
        return is_between and self._repeats_label(block, run.stop)

    def _starts_anew(self, block: Block, run: range) -> bool:
        """Whether rows after a gap begin with the header again, though it has a number in it."""
        words = columns_with(self.patterns[run.start], TEXT) & block.numeric
        return len(words) > 1 and self._repeats_label(block, run.start)

    def _goes_on(self, block: Block, run: range) -> bool:
        """Whether the header was merely printed again, while the first column went on counting."""
        rows, first, after = self.grid.rows, block.rows[0], block.rows[-1] + 1
        count = run.start - after
        if count > first or not all(self._is_like(first - back, run.start - back) for back in range(1, count + 1)):
            return False
        if len(run) == 1 and block.rows[-1] - 1 not in block.rows[-2:] and _DATA not in self.roles[after : run.start]:
            return self.roles[after : run.start].strip(_BLANK) != ""  # a script appends the header with every row
        cells = self.grid.column([*block.rows[-_LOOK_BACK:], *run[:_LOOK_BACK]], min(block.filled))
        is_long = len(block.rows) > _LOOK_AHEAD  # in a short table, a gap is meant
        if (
            len(block.rows) < _FEW
            or not (all(rows[after : run.start]) or is_long)
            or not all(map(_COUNT.fullmatch, cells))
        ):
            return False
        return all(
            one < other for one, other in pairwise(float(cell.replace(":", "").replace(",", ".")) for cell in cells)
        )

    def _is_like(self, one: int, other: int) -> bool:
        """Whether two rows are the same, or the same setting with other values."""
        if self.roles[one] == self.roles[other] == _DATA and starts_with_label(self.patterns[one]):
            return self._without_digits(one) == self._without_digits(other)
        return self.grid.rows[one][: self.span.stop] == self.grid.rows[other][: self.span.stop]

    def _has_shape(self, block: Block, pattern: str) -> bool:
        readings = columns_with(pattern, READINGS)
        if starts_with_label(pattern) and not block.labelled:
            return starts_with_label(self.patterns[block.rows[-1]])
        if len(block.rows) <= _FEW and min(readings) < min(block.numeric, default=0):
            return not block.labelled and min(readings) not in block.filled
        return bool(readings & block.numeric) and not (block.labelled and min(block.filled) in readings)

    def _is_header(self, block: Block, row: int) -> bool:
        pattern = self.patterns[row]
        if self.grid.delimiter == SPACES and len(pattern) != max(block.filled) + 1:
            return False
        return len(block.numeric & filled_columns(pattern)) > 1

    def _repeats_label(self, block: Block, row: int) -> bool:
        """Whether a row begins another run: `Run 2` after `Run 1`, `B` after `A`, or the header again."""
        label = self._without_digits(row)
        above = range(max(0, block.rows[0] - _LOOK_BACK), block.rows[0])
        return bool(label) and any(label == self._without_digits(other) for other in above)

    def _without_digits(self, row: int) -> str:
        text = " ".join(self.grid.rows[row][self.span.start : self.span.stop])[:200]
        return "".join(filter(str.isalpha, _COUNTING_LETTER.sub("A", text)))

    def _extend(self, block: Block, run: range) -> None:
        for row in range(block.rows[-1] + 1, run.start):
            (block.rows if self._is_faulty_row(block, row) else block.skipped).append(row)
        block.rows += run

    def _is_faulty_row(self, block: Block, row: int) -> bool:
        """Text in the place of a reading is an error later on; a message on a line of its own is skipped."""
        if self.roles[row] != _WORDS or self._is_header(block, row) or self._repeats_label(block, row):
            return False
        return len(block.filled) == 1 or min(filled_columns(self.patterns[row])) > min(block.filled)


def _is_axis(cells: Sequence[str]) -> bool:
    """Whether five or more numbers rise in steps that are all but equal."""
    if len(cells) <= 2 * _FEW or not all(re.fullmatch(r"-?\d+(?:[.,]\d+)?", cell) for cell in cells):
        return False
    steps = [other - one for one, other in pairwise(float(cell.replace(",", ".")) for cell in cells)]
    return 0 < max(steps) < min(steps) * (1.5 if len(cells) > _LONG_ROW else 1.001)


def _role(pattern: str) -> str:
    if not pattern:
        return _BLANK
    if set(pattern) & set(READINGS) - {OVERFLOW} or (OVERFLOW in pattern and TEXT not in pattern):
        return _DATA
    return _WORDS
