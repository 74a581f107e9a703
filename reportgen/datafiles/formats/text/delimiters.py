"""Guess the delimiter from the lines that hold numbers; titles and headers have little say."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from reportgen.datafiles.formats.text.decimal_commas import fractions_shown, fractions_under, with_fractions
from reportgen.datafiles.formats.text.delimited_text import (
    ALIGNING_TABS,
    COMMA_SPACE,
    SPACES,
    UNDIVIDED,
    split_line,
)
from reportgen.datafiles.grid import Grid
from reportgen.datafiles.request import FileOptions
from reportgen.datafiles.values.kinds import (
    BROKEN,
    EMPTY,
    LONGEST_NUMBER,
    NUMBER,
    QUANTITY,
    TEXT,
    is_numbering,
    kind_of,
    quoted,
)
from reportgen.errors import InputError

_WORDS = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "tabs": ALIGNING_TABS,
    "\\t": "\t",
    "space": SPACES,
    "spaces": SPACES,
}
# Earlier ones are less likely to turn up inside a cell, so they win where they do nearly as well.
_CANDIDATES = ("\t", ";", "|", "&", ",", COMMA_SPACE, SPACES, UNDIVIDED)
_NEARLY = 0.75
_FEWEST = 3
_SAMPLE = 60
_NUMBERED = 30
_LONGEST_SAMPLED = 2_000
_DIGIT = re.compile(r"\d")
_UNSPLIT = re.compile(r"[-+\d.,eE:]*\d[,;|&\s][-+\d.,eE:;|&\s]*|[,;|&]\s*[-+]?\d+(?:\.\d*)?")
_WHOLE_NUMBERS = re.compile(r"\s*[-+−]?\d+(?:,[-+]?\d+(?:[eE][-+−]?\d+)?)*\s*")


@dataclass(frozen=True)
class Dialect:
    """How lines are split. Between commas, the places `fractions` hold the decimals of the number before."""

    delimiter: str
    fractions: frozenset[int] = frozenset()
    doubt: str = ""


def choose_dialect(lines: Sequence[str], options: FileOptions, least_columns: int) -> Dialect:
    sample = _sample(lines)
    delimiter = _declared(options.delimiter) if options.delimiter else _best(sample)
    if delimiter == "\t" and not options.delimiter and _tabs_align(sample):
        return Dialect(ALIGNING_TABS)
    if delimiter != "," or options.decimal == "point":
        return Dialect(delimiter)
    numeric = [line for line in sample if _score(line, ",") == 1]
    if _has_spaced_commas(numeric, _header(sample)):
        return Dialect(COMMA_SPACE)
    if options.delimiter and not options.decimal:
        return Dialect(delimiter)
    if numeric and all(_WHOLE_NUMBERS.fullmatch(line) for line in numeric):
        return _between_whole_numbers(numeric, _header(sample), options.decimal == "comma", least_columns)
    return Dialect(delimiter)


def other_count_of_tabs(grid: Grid) -> str:
    """The `delimiter` that counts doubled or leading tabs the other way, where all rows have them alike."""
    if grid.delimiter not in ("\t", ALIGNING_TABS):
        return ""
    indented = [_without_padding(line) for line in _sample(grid.lines) if _score(line, "\t") == 1]
    lines = [line.lstrip() for line in indented]
    shapes = {re.sub(r"[^\t]+", "x", line) for line in lines}
    counts = {len(split_line(line, ALIGNING_TABS)) for line in lines}
    if len(counts) == 1 and grid.delimiter == "\t" and all(line.startswith("\t") for line in indented):
        return "tabs"
    if len(shapes) != 1 or "\t\t" not in lines[0]:
        return ""
    if grid.delimiter == ALIGNING_TABS:
        return "tab"
    # A header with the same gaps shows the columns to be empty.
    headers = (_without_padding(line).lstrip() for line in grid.lines[:_SAMPLE] if not _score(line, "\t"))
    gaps = re.findall(r"\t\t+", lines[0])
    return "" if any(re.findall(r"\t\t+", header)[: len(gaps)] == gaps for header in headers) else "tabs"


def _declared(word: str) -> str:
    delimiter = _WORDS.get(word.casefold(), word)
    if delimiter == ALIGNING_TABS:
        return delimiter
    if len(delimiter) != 1 or delimiter.isalnum() or delimiter in '"\n\r':
        raise InputError(f"'{word}' is not a delimiter", "use comma, semicolon, tab, tabs, space or one character")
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
    for each in ("\t", ";"):  # a lone number is a row between these too
        if scores.get(each, 0) >= _FEWEST:
            scores[each] += scores[UNDIVIDED]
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
    if delimiter in (",", SPACES) and any(";" in cell or "\t" in cell or cell in ("&", "|") for cell in cells):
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
    """Every row has as many values as the header, after differing numbers of tabs, or always after several."""
    lines = [_without_padding(line) for line in sample if "\t" in line.strip() and not line.startswith("#")]
    rows = [split_line(line, "\t") for line in lines]
    filled = {sum(kind_of(cell.strip()) != EMPTY for cell in row) for row in rows}
    if len(filled) != 1 or not all(row[0] for row in rows):
        return False
    return len(set(map(len, rows))) > 1 or not any(re.search(r"[^\t]\t[^\t]", line) for line in lines)


def _without_padding(line: str) -> str:
    return "\t".join(cell.strip() for cell in line.rstrip().split("\t"))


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


def _is_numbered(numeric: Sequence[str]) -> bool:
    """Whether many lines begin 1, 2, 3 and go on with digits that no series of decimals would have."""
    firsts, _, seconds = zip(*(line.strip().partition(",") for line in numeric[:_NUMBERED]), strict=True)
    return len(firsts) == _NUMBERED and is_numbering(firsts) and len(set(seconds)) > 2


def _between_whole_numbers(numeric: Sequence[str], header: str, declared: bool, least_columns: int) -> Dialect:
    """`1,25` is two whole numbers, or one number with a decimal comma."""
    widths = {line.count(",") + 1 for line in numeric}
    names = len(split_line(header.rstrip(", "), ",")) if header else 0
    if widths != {2}:
        return _with_decimal_commas(numeric, max(widths), names, declared) if len(widths) == 1 else Dialect(",")
    decimal = declared or bool(fractions_shown(numeric))
    if names >= 2 and not declared:
        return Dialect(UNDIVIDED if decimal and ", " in header and least_columns < 2 else ",")
    if least_columns >= 2 and not declared:
        return Dialect(",")
    if decimal or names or not _counts_up(numeric):
        return Dialect(UNDIVIDED)
    if _is_numbered(numeric):
        return Dialect(",")
    raise InputError(
        f"{quoted(numeric[0])} could be one number with a decimal comma, or two whole numbers",
        "add `decimal: comma` for one number, or `delimiter: comma` for two",
    )


def _with_decimal_commas(numeric: Sequence[str], width: int, names: int, declared: bool) -> Dialect:
    """The header says how many numbers a line holds. Without one, only pairs are a likely reading."""
    shown, pairs = fractions_shown(numeric), set(range(1, width, 2))
    if names:
        fractions = fractions_under(numeric, names)
        is_sure = fractions == pairs and width == 2 * names
    else:
        fractions = pairs if width % 2 == 0 and (declared or (shown and shown <= pairs)) else set()
        is_sure = declared or shown == pairs
    if is_sure or not fractions:
        return Dialect(",", frozenset(fractions))
    read = " | ".join(with_fractions(tuple(numeric[0].strip().split(",")), fractions))
    doubt = f"commas both separate and mark decimals here; {quoted(numeric[0])} was read as {quoted(read)}"
    fix = "if that is wrong, save it with semicolons" if names else "if each comma separates, add `delimiter: comma`"
    return Dialect(",", frozenset(fractions), f"{doubt}; {fix}")
