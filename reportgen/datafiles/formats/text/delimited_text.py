"""Split lines of text into cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Sequence

from reportgen.datafiles.grid import Row
from reportgen.datafiles.values.kinds import NUMBER, kind_of

SPACES = " "
COMMA_SPACE = ", "  # between numbers with decimal commas: 69,99, V
ALIGNING_TABS = "\t\t"  # as many tabs as it takes to line the columns up
UNDIVIDED = "\n"
NAMES = {
    "\t": "tab", ";": "semicolon", ",": "comma", SPACES: "spaces", COMMA_SPACE: "comma and space",
    ALIGNING_TABS: "one or more tabs", UNDIVIDED: "none (one column)",
}  # fmt: skip

_WORD = re.compile(r'"[^"]*"(?![^ \t])|[^ \t]+(?: (?:±|\+/?-|\\pm) [^ \t]+)?')
_LONGEST_QUOTED_LINES = 4
_SAMPLE = 50


def split_lines(lines: Sequence[str], delimiter: str) -> list[Row]:
    """One row for each line, so that a row's index gives its line number."""
    if delimiter in ("\t", ";", ","):
        rows = [split_line(x, delimiter) if '"' in x else tuple(x.split(delimiter)) for x in lines]
    else:
        rows = [split_line(line, delimiter) for line in lines]
    if delimiter == SPACES:
        _align_short_rows(lines, rows)
    else:
        _join_wrapped_cells(lines, rows, delimiter)
    return rows


def unwrapped(lines: Sequence[str]) -> Sequence[str]:
    """A spreadsheet that opened a CSV into one column saves each line quoted, or with semicolons after it."""
    cells = [split_line(line.rstrip(";"), ";") for line in lines[:_SAMPLE] if line.strip(";")]
    if not cells or max(map(len, cells)) > 1 or not lines[0].endswith((";", '"')):
        return lines
    last = cells[-1][0]
    if "." not in last or "," not in last or kind_of(last) == NUMBER:
        return lines
    return [";".join(split_line(line.rstrip(";"), ";")) for line in lines]


def split_line(line: str, delimiter: str) -> Row:
    if delimiter == SPACES:
        words = _WORD.findall(line)
        return tuple(word.strip('"') for word in words) if '"' in line else tuple(words)
    if delimiter == ALIGNING_TABS:
        return tuple(cell for cell in line.split("\t") if cell.strip())
    if delimiter == COMMA_SPACE:
        return tuple(cell.strip('" ') for cell in re.split(r",(?:[ \t]|$)", line))
    if delimiter == UNDIVIDED:
        return (line.strip().strip('"'),)
    if '"' in line:
        try:
            return tuple(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True)))
        except csv.Error:
            pass  # The quotes are part of the text, as in `"Zeit" t / s`.
    return tuple(line.split(delimiter))


def _join_wrapped_cells(lines: Sequence[str], rows: list[Row], delimiter: str) -> None:
    """A spreadsheet quotes a header that has a line break in it."""
    opened = [index for index, line in enumerate(lines) if '"' in line and line.count('"') % 2]
    for start, end in zip(opened[::2], opened[1::2], strict=False):
        begins_cell = lines[start].rpartition('"')[0][-1:] in ("", delimiter)
        if begins_cell and end - start < _LONGEST_QUOTED_LINES:
            joined = split_line(" ".join(lines[start : end + 1]), delimiter)
            rows[start : end + 1] = [joined, *[()] * (end - start)]


def _align_short_rows(lines: Sequence[str], rows: list[Row]) -> None:
    """Between spaces an empty cell leaves no trace, except that the others stay under their columns."""
    full = repeats = 0
    spans: list[tuple[int, int]] = []
    for index, row in enumerate(rows):
        if not row:
            continue
        if not row[0][-1:].isdigit():
            repeats = 0
        elif repeats < 2 or len(row) >= len(rows[full]):
            repeats = repeats + 1 if len(row) == len(rows[full]) else 1
            full, spans = index, []
        else:
            spans = spans or [word.span() for word in _WORD.finditer(lines[full])]
            rows[index] = _under(spans, lines[index]) or row


def _under(spans: Sequence[tuple[int, int]], line: str) -> Row:
    """The line's words in the columns whose left or right edge they share; nothing if one shares none."""
    cells: list[str] = []
    for word in _WORD.finditer(line):
        while len(cells) < len(spans) and spans[len(cells)][1] <= word.start():
            cells.append("")
        start, end = spans[len(cells)] if len(cells) < len(spans) else (-1, -1)
        if word.start() != start and word.end() != end:
            return ()
        cells.append(word[0])
    return tuple(cells)
