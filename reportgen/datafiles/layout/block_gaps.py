"""Whether the data go on after a gap, a message or a repeated header."""

from __future__ import annotations

import re
from itertools import pairwise

from reportgen.datafiles.formats.text.delimited_text import SPACES
from reportgen.datafiles.layout.band import BLANK, COMMENT, DATA, FEW, LOOK_AHEAD, LOOK_BACK, WORDS, Band, Block
from reportgen.datafiles.values.kinds import (
    READINGS,
    TEXT,
    columns_with,
    filled_columns,
    starts_with_label,
)

_COUNT = re.compile(r"-?\d[\d:]*(?:[.,]\d+)?(?:[eE][-+]?\d+)?")
_COUNTING_LETTER = re.compile(r"\b[A-F](?=\W*$)")


def continues(band: Band, block: Block, run: range) -> bool:
    between = range(block.rows[-1] + 1, run.start)
    words = [row for row in between if band.roles[row] == WORDS]
    if not _has_shape(band, block, band.patterns[run.start]):
        return False
    if goes_on(band, block, run):
        return True
    if _is_title(band, block, run):
        return False
    if any(_repeats_label(band, block, row) for row in between if band.roles[row] != BLANK):
        return False
    numeric = band.profile(run[:FEW])[0]
    is_wider = len(block.numeric) == 1 < len(numeric) and len(block.rows) < len(run)
    if not words:
        if is_wider and COMMENT in band.roles[between.start : between.stop] and len(run) > LOOK_AHEAD:
            return False
        is_narrower = block.labelled and 2 * len(band.profile(run)[0]) <= len(block.numeric)
        return not is_narrower and not _starts_anew(band, block, run)
    if BLANK in band.roles[between.start : between.stop] or block.labelled:
        return False
    if any(_is_header(band, block, row) for row in words):
        return False
    if len(block.rows) == 1 and all(band.grid.text(row).rstrip().endswith(":") for row in words):
        return False  # `TIME:` and `DATA:` each head their own lines
    # Lone numbers between lines of text are part of a preamble.
    is_preamble = len(block.rows) <= FEW or is_wider
    return not is_preamble or numeric == block.numeric


def _is_title(band: Band, block: Block, run: range) -> bool:
    """Whether a lone row such as `45 degrees` stands between a gap and the next header."""
    is_between = len(run) == 1 and band.roles[run.start - 1 : run.stop + 1] == BLANK + DATA + WORDS
    return is_between and _repeats_label(band, block, run.stop)


def _starts_anew(band: Band, block: Block, run: range) -> bool:
    """Whether rows after a gap begin with the header again, though it has a number in it."""
    words = columns_with(band.patterns[run.start], TEXT) & block.numeric
    return len(words) > 1 and _repeats_label(band, block, run.start)


def goes_on(band: Band, block: Block, run: range) -> bool:
    """Whether the header was merely printed again, while the first column went on counting."""
    rows, first, after = band.grid.rows, block.rows[0], block.rows[-1] + 1
    count = run.start - after
    if count > first or not all(_is_like(band, first - back, run.start - back) for back in range(1, count + 1)):
        return False
    if len(run) == 1 and block.rows[-1] - 1 not in block.rows[-2:] and DATA not in band.roles[after : run.start]:
        return band.roles[after : run.start].strip(BLANK) != ""  # a script appends the header with every row
    cells = band.grid.column([*block.rows[-LOOK_BACK:], *run[:LOOK_BACK]], min(block.filled))
    is_long = len(block.rows) > LOOK_AHEAD  # in a short table, a gap is meant
    if len(block.rows) < FEW or not (all(rows[after : run.start]) or is_long) or not all(map(_COUNT.fullmatch, cells)):
        return False
    return all(one < other for one, other in pairwise(float(cell.replace(":", "").replace(",", ".")) for cell in cells))


def _is_like(band: Band, one: int, other: int) -> bool:
    """Whether two rows are the same, or the same setting with other values."""
    if band.roles[one] == band.roles[other] == DATA and starts_with_label(band.patterns[one]):
        return _without_digits(band, one) == _without_digits(band, other)
    return band.grid.rows[one][: band.span.stop] == band.grid.rows[other][: band.span.stop]


def _has_shape(band: Band, block: Block, pattern: str) -> bool:
    readings = columns_with(pattern, READINGS)
    if starts_with_label(pattern) and not block.labelled:
        return starts_with_label(band.patterns[block.rows[-1]])
    if len(block.rows) <= FEW and min(readings) < min(block.numeric, default=0):
        return not block.labelled and min(readings) not in block.filled
    return bool(readings & block.numeric) and not (block.labelled and min(block.filled) in readings)


def _is_header(band: Band, block: Block, row: int) -> bool:
    pattern = band.patterns[row]
    if band.grid.delimiter == SPACES and len(pattern) != max(block.filled) + 1:
        return False
    return len(block.numeric & filled_columns(pattern)) > 1


def _repeats_label(band: Band, block: Block, row: int) -> bool:
    """Whether a row begins another run: `Run 2` after `Run 1`, `B` after `A`, or the header again."""
    label = _without_digits(band, row)
    above = range(max(0, block.rows[0] - LOOK_BACK), block.rows[0])
    return bool(label) and any(label == _without_digits(band, other) for other in above)


def _without_digits(band: Band, row: int) -> str:
    text = " ".join(band.grid.rows[row][band.span.start : band.span.stop])[:200]
    return "".join(filter(str.isalpha, _COUNTING_LETTER.sub("A", text)))


def extend(band: Band, block: Block, run: range) -> None:
    for row in range(block.rows[-1] + 1, run.start):
        (block.rows if _is_faulty_row(band, block, row) else block.skipped).append(row)
    block.rows += run


def _is_faulty_row(band: Band, block: Block, row: int) -> bool:
    """Text in the place of a reading is an error later on; a message on a line of its own is skipped."""
    if band.roles[row] != WORDS or _is_header(band, block, row) or _repeats_label(band, block, row):
        return False
    return len(block.filled) == 1 or min(filled_columns(band.patterns[row])) > min(block.filled)
