"""Divide a header line that is not split as the rows of data are. It is often typed by hand."""

from __future__ import annotations

import re
from collections.abc import Sequence

from reportgen.datafiles.formats.text.delimited_text import SPACES, split_line
from reportgen.datafiles.values.kinds import QUANTITY, kind_of
from reportgen.datafiles.values.name_and_unit import marked_unit, parse_heading
from reportgen.datafiles.values.unit_spelling import is_clear_unit, spells_unit

COMMENT_MARK = re.compile(r"^\s*(?:#+(?! of )|%+|//)\s*(?=\S)")
_UNIT_START = ("(", "[", "/")
_MARKED = re.compile(r"\(([^()]+)\)|\[([^\[\]]+)\]|(?: in | / |(?<=[^\s/])/)((?:mi[ck]ro |milli )?[^\s,;(\[]+)")
_UNFINISHED = re.compile(r"(?:/| in) ?(?:mi[ck]ro|milli|10\^\S*\d[)}]?)?$")
_REMARK = re.compile(r"\s(?:\|\||__|;)|\s\S+=\S")
_SYMBOL = re.compile(r"[^\W\d](?:_\w+)? ?[/(\[]")
_LONG_WORD = re.compile(r"[^\W\d_]{4,}")
_DOTTED = re.compile(r"[^\W\d]\w*(?:\.[^\W\d]\w*)+")
_LONGEST = 2_000


def split_header(line: str, width: int, is_numbered: bool = False) -> list[str]:
    """The line as `width` headings, by the split that finds most units; nothing if none gives that many.

    If the first column `is_numbered`, a `#` may be its name.
    """
    bare = COMMENT_MARK.sub("", line).strip()
    if kind_of(bare) == QUANTITY:  # a setting
        return []
    texts = [bare, line.strip()] if is_numbered and not is_clear_unit(bare) else [bare]
    texts += re.findall(r"^\S+:\s+(.+)", bare)  # after a label such as `Columns:`
    texts += [bare[: remark.start()]] if (remark := _REMARK.search(bare)) else []
    splits = [split_line(text, delimiter) for text in texts for delimiter in "\t;,|&"]
    splits += [tuple(re.split(r"\s{2,}", text)) for text in texts]
    splits.append(tuple(re.split(r"\s(?:#+|-+|:)(?:\s|$)", bare)))
    for words in (split_line(text, SPACES) for text in texts):
        joined = tuple(_with_units(words))
        is_units = len(joined) == 1 and (words[0].startswith(_UNIT_START) or "in" in words)
        splits += [joined, words] if is_units else [joined]  # never between a name and its unit
        splits.append(_with_symbols(joined))
    by_units = ending_in_units(bare)
    splits += [tuple(by_units), _in_pairs(bare), tuple(bare.split(".")) * bool(_DOTTED.fullmatch(bare))]
    filled = ([cell.strip() for cell in cells if cell.strip()] for cells in splits)
    fitting = [cells for cells in filled if len(cells) == width and "=" not in cells]
    best = max(fitting, key=_count_units, default=[])
    return [] if len(by_units) > max(width, _count_units(best)) > 1 else best


def _with_symbols(words: Sequence[str]) -> tuple[str, ...]:
    """`Pressure p/mbar` is one heading."""
    cells: list[str] = []
    for word in words:
        is_symbol = bool(_SYMBOL.match(word)) and spells_unit(parse_heading(word).unit)
        cells.append(f"{cells.pop()} {word}" if is_symbol and cells and _LONG_WORD.fullmatch(cells[-1]) else word)
    return tuple(cells)


def _in_pairs(line: str) -> tuple[str, ...]:
    """`U V I mA` and `Time, s Voltage, V`: each name is followed by a word that hints at its unit."""
    words = line[:_LONGEST].replace(",", " ").split()
    names, units = words[::2], words[1::2]
    is_pairs = len(names) == len(units) and all(map(is_clear_unit, units)) and not all(map(is_clear_unit, names))
    is_plain = any(len(unit) > 1 for unit in units) or "," in line
    return tuple(map(", ".join, zip(names, units, strict=True))) if is_pairs and is_plain else ()


def _count_units(cells: Sequence[str]) -> int:
    return sum(not heading.hinted and spells_unit(heading.unit) for heading in map(parse_heading, cells))


def standing_over(line: str, data: str, width: int) -> list[str]:
    """The line's words by the cell of `data` that they stand over, if they are flush with one of its edges."""
    spans = [word.span() for word in re.finditer(r"\S+", data[:_LONGEST])]
    line = COMMENT_MARK.sub(lambda mark: " " * len(mark[0]), line[:_LONGEST])
    if len(spans) != width or len(line.split()) == width or width < 3 or "\t" in line + data:
        return []
    over: list[list[re.Match[str]]] = [[] for _ in spans]
    for word in re.finditer(r"\S+", line):
        overlaps = [min(word.end(), end) - max(word.start(), start) for start, end in spans]
        over[overlaps.index(max(overlaps))].append(word)
    is_flush = (
        words[0].start() == start or words[-1].end() == end
        for words, (start, end) in zip(over, spans, strict=True)
        if words
    )
    names = [" ".join(word[0] for word in words) for words in over]
    is_whole = not any(name.startswith(_UNIT_START) for name in names) or all(map(marked_unit, filter(None, names)))
    return names if is_whole and width - names.count("") >= max(3, width - 1) and all(is_flush) else []


def first_names(line: str, width: int) -> list[str]:
    """The names of a header that has too few or too many for `width` columns, if each ends in its unit."""
    names = ending_in_units(bare := COMMENT_MARK.sub("", line).strip())
    is_list = 1 < len(names) != width > 1 and bare.rstrip(" .,…").endswith(names[-1]) and ":" not in bare
    return names if is_list and all(len(name.split()) <= 3 for name in names) else []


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
        is_open = is_open or bool(_UNFINISHED.search(last))
        if last and (is_open or word.startswith(_UNIT_START) or word == "in"):
            cells[-1] = f"{last} {word}"[:200]
        else:
            cells.append(word)
    return cells
