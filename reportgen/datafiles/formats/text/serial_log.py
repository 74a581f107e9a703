"""Serial logs: a time stamp before each line, or a name before each value."""

from __future__ import annotations

import re
from collections.abc import Sequence

from reportgen.datafiles.grid import Row
from reportgen.datafiles.values.unit_spelling import is_clear_unit

NAMED_VALUES = "name: value"

_STAMP = re.compile(r"(\d\d:\d\d:\d\d\.\d+) -> ")
_AFTER_NAME = re.compile(r"(?<!\d)[:=]|(?<=[^\W\d]\d)[:=]")
_VALUE = re.compile(r"\s*([-+]?\d+,\d+(?![^\s;|])|[^\s,;|]+)(?: ([^\s,;|]+))?")
_SAMPLE = 100
_LONGEST_LINE = 500
_MOST_NAMES = 20


def without_stamps(lines: Sequence[str]) -> tuple[list[str], Sequence[str]]:
    """The time stamps of Arduino's serial monitor, if the lines have them, and the rest of each line."""
    if not any(map(_STAMP.match, lines[:_SAMPLE])):
        return [], lines
    parts = [(m[1], line[m.end() :]) if (m := _STAMP.match(line)) else ("", line) for line in lines]
    return [stamp for stamp, _ in parts], [rest for _, rest in parts]


def with_stamps(stamps: Sequence[str], rows: Sequence[Row]) -> list[Row]:
    """A stamp before a message or a header must not make that line look like data."""
    return [
        (stamp if any(re.match(r"\s*[-+]?\d", cell) for cell in row) else "", *row) if row else ()
        for stamp, row in zip(stamps, rows, strict=True)
    ]


def repeated_names(lines: Sequence[str]) -> list[str]:
    """The names of a log such as `t: 0.5, x: 1.25`; none if the lines are anything else."""
    sample = [_pairs(line) for line in lines[:: max(1, len(lines) // _SAMPLE) | 1] if re.search(r"\d", line)]
    if 3 * sum(map(bool, sample)) < 2 * len(sample):
        return []
    names = [name for line in lines[:_SAMPLE] for name in _pairs(line)]
    repeated = [name for name in dict.fromkeys(names) if names.count(name) > 1]
    return repeated if len(repeated) <= _MOST_NAMES else []


def split_named_values(lines: Sequence[str], names: Sequence[str]) -> list[Row]:
    """Each name and its value get two columns. Lines add to one row until a name comes again."""
    rows: list[Row] = [()] * len(lines)
    start = 0
    values: dict[str, str] = {}
    for index, line in enumerate(lines):
        pairs = _pairs(line)
        if not pairs or not pairs.keys() <= set(names):
            rows[index] = (f"# {line}",) if line.strip() else ()
            continue
        if not values or pairs.keys() & values.keys():
            start, values = index, {}
        values |= pairs
        rows[start] = tuple(cell for name in names for cell in (f"{name}:", values.get(name, "")))
    return rows


def _pairs(line: str) -> dict[str, str]:
    if len(line) > _LONGEST_LINE:
        return {}
    name, *parts = _AFTER_NAME.split(line)
    pairs, rest = {}, ""
    for index, part in enumerate(parts, 1):
        name = name.strip(" \t,;|")
        value = _VALUE.match(part)
        if not value or not name[:1].isalpha() or re.search(r"[\t,;]", name):
            return {}
        is_word_left = index == len(parts) or part[value.end() :].strip()
        end = value.end() if value[2] and is_word_left and _is_unit_word(value[2]) else value.end(1)
        pairs[name], rest = part[:end].strip(), part[end:]
        name = rest
    return {} if re.search(r"\d", rest) else pairs


def _is_unit_word(word: str) -> bool:
    return is_clear_unit(word) and not word[0].isdigit()
