"""Guess the delimiter from the lines that hold numbers; titles and headers have little say."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from reportgen.datafiles.formats.delimited_text import (
    ALIGNING_TABS,
    COMMA_SPACE,
    SECOND_COMMA,
    SPACES,
    UNDIVIDED,
    split_line,
)
from reportgen.datafiles.request import FileOptions
from reportgen.datafiles.values.kinds import BROKEN, EMPTY, LONGEST_NUMBER, NUMBER, QUANTITY, TEXT, kind_of, quoted
from reportgen.errors import InputError

_WORDS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": SPACES, "spaces": SPACES}
# Earlier ones are less likely to turn up inside a cell, so they win where they do nearly as well.
_CANDIDATES = ("\t", ";", "|", ",", COMMA_SPACE, SPACES, UNDIVIDED)
_NEARLY = 0.75
_SAMPLE = 60
_LONGEST_SAMPLED = 2_000
_DIGIT = re.compile(r"\d")
_UNSPLIT = re.compile(r"[-+\d.,eE:]*\d[,;|\s][-+\d.,eE:;|\s]*")
_WHOLE_NUMBERS = re.compile(r"\s*[-+−]?\d+(?:,[-+]?\d+(?:[eE][-+−]?\d+)?)*\s*")
_PADDED = re.compile(r",0\d|^\s*-0,")


def choose_delimiter(lines: Sequence[str], options: FileOptions, least_columns: int) -> str:
    """The file's delimiter.

    `least_columns` is how many columns the reader expects, which tells `1,25` from `1` and `25`.
    """
    sample = _sample(lines)
    delimiter = _declared(options.delimiter) if options.delimiter else _best(sample)
    if delimiter == "\t" and not options.delimiter and _tabs_align(sample):
        return ALIGNING_TABS
    if delimiter != "," or options.decimal == "point":
        return delimiter
    numeric = [line for line in sample if _score(line, ",") == 1]
    if _has_spaced_commas(numeric, _header(sample)):
        return COMMA_SPACE
    if options.delimiter and not options.decimal:
        return delimiter
    if numeric and all(_WHOLE_NUMBERS.fullmatch(line) for line in numeric):
        return _between_whole_numbers(numeric, _header(sample), options.decimal == "comma", least_columns)
    return delimiter


def _declared(word: str) -> str:
    delimiter = _WORDS.get(word.casefold(), word)
    if len(delimiter) != 1 or delimiter.isalnum() or delimiter in '"\n\r':
        raise InputError(f"'{word}' is not a delimiter", "use comma, semicolon, tab, space or one character")
    return delimiter


def _sample(lines: Sequence[str]) -> list[str]:
    spread = lines[_SAMPLE :: max(1, len(lines) // _SAMPLE)]
    return [line[:_LONGEST_SAMPLED] for line in (*lines[:_SAMPLE], *spread) if line.strip()]


def _best(sample: Sequence[str]) -> str:
    numeric = [line for line in sample if _DIGIT.search(line) and not line.startswith("#")] or sample
    text = "".join(numeric)
    present = [each for each in _CANDIDATES if each in text or each in (SPACES, UNDIVIDED)]
    scores = {each: sum(_score(line, each) for line in numeric) for each in present}
    if "," in scores:  # whole numbers among decimal commas speak for the comma too
        scores[","] += scores[UNDIVIDED] * (scores[","] >= 1 and "." not in text)
    return next(each for each in present if scores[each] >= _NEARLY * max(scores.values()))


def _score(line: str, delimiter: str) -> float:
    """1 for a line that splits into a row of data, little for one that could be a setting."""
    cells = [cell.strip() for cell in split_line(line, delimiter)]
    if len(cells) < 2 and delimiter != UNDIVIDED:
        return 0
    kinds = [kind_of(cell) for cell in cells if cell]
    if NUMBER not in kinds and QUANTITY not in kinds:
        return 0
    if any(kind_of(cell) in (BROKEN, TEXT) and _UNSPLIT.fullmatch(cell[:LONGEST_NUMBER]) for cell in cells):
        return 0
    if delimiter in (",", SPACES) and any(";" in cell or "\t" in cell for cell in cells):
        return 0.05
    if kinds[0] != TEXT:
        return 1
    return 0.1 if delimiter == SPACES else 0.9 if delimiter in ("\t", ";") else 0.4


def _header(sample: Sequence[str]) -> str:
    """The last line before the numbers."""
    header = ""
    for line in sample:
        if _score(line, ",") == 1 or _score(line, UNDIVIDED):
            break
        header = line
    return header


def _tabs_align(sample: Sequence[str]) -> bool:
    """Every row has as many values as the header, after differing numbers of tabs."""
    rows = [split_line(line.rstrip(), "\t") for line in sample if "\t" in line.strip()]
    filled = {sum(kind_of(cell.strip()) != EMPTY for cell in row) for row in rows}
    return len(filled) == 1 and len(set(map(len, rows))) > 1 and all(row[0] for row in rows)


def _has_spaced_commas(numeric: Sequence[str], header: str) -> bool:
    if not any(re.search(r"\d,\d", line) for line in numeric) or any('"' in line for line in numeric):
        return False
    if not all(_score(line, COMMA_SPACE) for line in numeric):
        return False
    return {len(split_line(line, ",")) for line in numeric} != {len(split_line(header, ","))}


def _counts_up(numeric: Sequence[str]) -> bool:
    """Whether the lines begin with what could be a row number, a channel or a time."""
    firsts = [float(line.partition(",")[0].replace("−", "-")) for line in numeric]
    return all(first < second for first, second in pairwise(firsts))


def _between_whole_numbers(numeric: Sequence[str], header: str, declared: bool, least_columns: int) -> str:
    """`1,25` is two whole numbers, or one number with a decimal comma."""
    widths = {line.count(",") + 1 for line in numeric}
    names = len(split_line(header.rstrip(", "), ",")) if header else 0
    decimal = declared or any(_PADDED.search(line) for line in numeric)
    if widths != {2}:
        paired = len(widths) == 1 and max(widths) % 2 == 0
        return SECOND_COMMA if paired and (max(widths) == 2 * names or (decimal and not names)) else ","
    if names >= 2 and not declared:
        return UNDIVIDED if decimal and ", " in header and least_columns < 2 else ","
    if least_columns >= 2 and not declared:
        return ","
    if decimal or names or not _counts_up(numeric):
        return UNDIVIDED
    raise InputError(
        f"{quoted(numeric[0])} could be one number with a decimal comma, or two whole numbers",
        "add `decimal: comma` for one number, or `delimiter: comma` for two",
    )
