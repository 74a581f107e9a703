"""Divide a header line that is not split as the rows of data are. It is often typed by hand."""

from __future__ import annotations

import re
from collections.abc import Sequence

from reportgen.datafiles.formats.text.delimited_text import SPACES, split_line
from reportgen.datafiles.values.name_and_unit import is_clear_unit
from reportgen.datafiles.values.unit_spelling import spells_unit

COMMENT_MARK = re.compile(r"^\s*(?:#+|%+|//)\s*(?=\S)")
_UNIT_START = ("(", "[", "/")
_MARKED = re.compile(r"\(([^()]+)\)|\[([^\[\]]+)\]|(?: in | / )([^\s,;]+)")
_LONGEST = 2_000


def split_header(line: str, width: int) -> list[str]:
    """The line as `width` headings; nothing if no delimiter gives that many."""
    bare = COMMENT_MARK.sub("", line).strip()
    texts = [bare] if is_clear_unit(bare) else [bare, line.strip()]  # a column may be named #
    splits = [split_line(text, delimiter) for text in texts for delimiter in "\t;,|&"]
    splits += [tuple(re.split(r"\s{2,}", text)) for text in texts]
    for words in (split_line(text, SPACES) for text in texts):
        joined = tuple(_with_units(words))
        is_units = len(joined) == 1 and (words[0].startswith(_UNIT_START) or "in" in words)
        splits += [joined, words] if is_units else [joined]  # never between a name and its unit
    splits.append(tuple(ending_in_units(bare)))
    filled = ([cell.strip() for cell in cells if cell.strip()] for cells in splits)
    return next((cells for cells in filled if len(cells) == width and "=" not in cells), [])


def ending_in_units(line: str) -> list[str]:
    """The line cut after each marked unit: `Time (s)` and `Light intensity (V)`. What follows the last is a remark."""
    ends = [match.end() for match in _MARKED.finditer(line[:_LONGEST]) if spells_unit(match[match.lastindex or 0])]
    names = [line[start:end].strip(" \t,;|") for start, end in zip([0, *ends], ends, strict=False)]
    return [] if any("=" in name for name in names) else names


def _with_units(words: Sequence[str]) -> list[str]:
    """`t (s) x / m` is two headings."""
    cells: list[str] = []
    for word in words:
        last = cells[-1] if cells else ""
        is_open = last.count("(") + last.count("[") > last.count(")") + last.count("]")
        if last and (is_open or word.startswith(_UNIT_START) or word == "in" or last.endswith((" /", " in"))):
            cells[-1] = f"{last} {word}"[:200]
        else:
            cells.append(word)
    return cells
