"""A line that was typed with other separators than the rest, or with a comment after its numbers."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from reportgen.datafiles.grid import Grid, Row
from reportgen.datafiles.values.kinds import BROKEN, EMPTY, LONGEST_NUMBER, NUMBER, TEXT, filled_columns, kind_of

_GAP = re.compile(r"[\s;|&]+|,(?!\d)|(?<!\d),")
_GAP_OR_COMMA = re.compile(r"[\s;|&,]+")
_REMARK = re.compile(r'^([^#"]*[,;\t] *[-+]?[\d.]+) +# [^\t,;"]*$')
_COMMENT = re.compile(r"(?<!1\.)#.*")  # `1.#QNAN` is a cell
_NAME_AND_FIRST = re.compile(r"([^\W\d][^=:]*?) *[=:] +(\S+)")
_SAMPLE = 50
_REGULAR = 3


def without_comments(lines: Sequence[str], text: str) -> Sequence[str]:
    """`511.0, 0.1 # annihilation` without its remark. `text` is all the lines."""
    return [_REMARK.sub(r"\1", line) for line in lines] if " # " in text else lines


def with_names_apart(rows: Sequence[Row]) -> Sequence[Row]:
    """`T = 3.06, 3.04` as a name and its readings, if every row is written so. `U = 5` above `U = 10` are labels."""
    parted = list(map(_name_apart, rows))
    with_numbers = [(row, apart) for row, apart in zip(rows, parted, strict=True) if len(row) > 2]
    names = [apart[0] for row, apart in with_numbers if apart != row]
    return parted if len(set(names)) == len(with_numbers) else rows


def _name_apart(row: Row) -> Row:
    if row[1:2] == ("=",):
        return (row[0], *row[2:])
    match = _NAME_AND_FIRST.fullmatch(row[0][:LONGEST_NUMBER]) if row else None
    return (match[1], match[2], *row[1:]) if match and kind_of(match[2]) == NUMBER else row


def _without_indent(grid: Grid, pattern: str) -> Grid:
    """A stray tab before one line would move all its readings into the next column. No other line is as wide."""
    row = grid.patterns.index(pattern)
    is_widest = sum(len(each) >= len(pattern) for each in grid.patterns) == 1 and pattern[1] == NUMBER
    return replace(grid, rows=[*grid.rows[:row], grid.rows[row][1:], *grid.rows[row + 1 :]]) if is_widest else grid


def with_odd_lines_split(grid: Grid) -> Grid:
    """Where the usual row is all numbers, any line that holds just as many is such a row too."""
    counts = Counter(grid.patterns)
    usual = max((pattern for pattern in counts if NUMBER in pattern), key=counts.__getitem__, default="")
    if grid.delimiter == "\t" and counts[EMPTY + usual] == 1 and counts[usual] > _REGULAR:
        grid = _without_indent(grid, EMPTY + usual)
    if counts[usual] < 2 or set(usual) - {EMPTY} != {NUMBER}:
        return grid
    places = sorted(filled_columns(usual))
    odd = {each for each in counts if each and (each.count(NUMBER) < len(places) or BROKEN in each or TEXT in each)}
    if not odd:
        return grid
    regular = (row for row, pattern in zip(grid.rows, grid.patterns, strict=True) if pattern == usual)
    sample = "\n".join(cell.strip() for row in islice(regular, _SAMPLE) for cell in row)
    gap = _GAP if "," in sample else _GAP_OR_COMMA
    mended = {}
    for row in (row for row, pattern in enumerate(grid.patterns) if pattern in odd and " " not in sample):
        words = [word for word in gap.split(_COMMENT.sub("", " ".join(grid.rows[row]))) if word]
        if len(words) == len(places) and all(kind_of(word) == NUMBER for word in words):
            cells = dict(zip(places, words, strict=True))
            mended[row] = tuple(cells.get(column, "") for column in range(len(usual)))
    return replace(grid, rows=[mended.get(row, cells) for row, cells in enumerate(grid.rows)]) if mended else grid
