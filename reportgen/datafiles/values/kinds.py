"""What kind of thing a cell holds. A row's *pattern* is the string of its cells' kinds."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from reportgen.datafiles.values.unit_spelling import spells_unit

EMPTY = "."
NUMBER = "n"  # times too
QUANTITY = "q"  # a number with a unit or an uncertainty
OVERFLOW = "o"
BROKEN = "x"  # nearly a number, such as 2.5O
DATE = "d"
TEXT = "t"
READINGS = NUMBER + QUANTITY + OVERFLOW + BROKEN

LONGEST_NUMBER = 64
GROUP_SPACES = " \u00a0\u202f\u2009'’"
_MANTISSA = (
    rf"\d{{1,3}}(?:[{GROUP_SPACES}]\d{{3}})+(?:[.,]\d+)?"
    r"|\d{1,3}(?:,\d{3})+(?:\.\d+)?|\d{1,2}(?:,\d\d)+,\d{3}(?:\.\d+)?|\d{1,3}(?:\.\d{3})+(?:,\d+)?"
    r"|\d+(?:[.,]\d+|\.)?|[.,]\d+"
)
_NUMBER = rf"[-+−–]?(?:{_MANTISSA})(?:[eED][-+−]?\d+| ?[×x*·] ?10\^[-+−]?\d+)?"
_DATE = r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
NUMBER_FORM = re.compile(_NUMBER, re.ASCII)
QUANTITY_FORM = re.compile(rf"({_NUMBER})[ \u00a0\u202f]?([^-+\d.,:\s].*)", re.ASCII)
# 4.1 ± 0.2 mm, (4.1 +- 0.2)e-3, 4.1 mm ± 5% or 4.1(2)
UNCERTAIN_FORM = re.compile(
    rf"(?P<open>\()?(?P<value>{_NUMBER}) ?(?:(?P<own>[^-+\d.,:\s(±\\][^\s±+\\]*) ?)?"
    rf"(?:(?:±|\+/?-|\\pm) ?(?P<amount>{_NUMBER})|\((?P<digits>\d+)\))(?(open)\))"
    r"(?P<power>[eE][-+]?\d{1,3})?(?: ?(?P<unit>[^-+\d.,:\s(].*))?",
    re.ASCII,
)
TIME_FORM = re.compile(
    rf"(?:(?P<date>{_DATE})(?:T|,? +))?(?P<clock>\d{{1,4}}(?::\d\d){{1,2}})(?:[.,](?P<fraction>\d+))?"
    r" ?(?P<half>[AaPp][Mm])?(?(date)(?:Z| ?(?:UTC)?[-+]\d\d:?\d\d)?)",
    re.ASCII,
)
_DATE_FORM = re.compile(_DATE, re.ASCII)
_OVERFLOW_FORM = re.compile(
    r"[-+−]?(?:∞|inf(?:inity)?|nan|[o0]\.?l\.?|ovf|over(?:flow|load|range)?|1\.#(?:inf|ind|qnan)\d*)"
    r"|n/?a|n\.a\.|null|none|[-–—]+|[/\\]|\?+|#{3,12}|\*{3,12}|#n/a|#nv|#[a-z/]+\d?[!?]|err:\d+",
    re.IGNORECASE,
)
_BROKEN_FORM = re.compile(r"[-+−<>~≈]?(?:[.,]?\d|[OolI][.,]\d)[^/]*")
# The kind of a cell does not depend on which digits it has, so long files have few distinct shapes.
_SAME_DIGITS = str.maketrans("023456789", "111111111")
_BETWEEN = "\0"
# What Chinese and Japanese keyboards type.
_FULL_WIDTH = {code: code - 0xFEE0 for code in (*range(0xFF0B, 0xFF1C), 0xFF25, 0xFF45)} | {0x3000: 0x20}
_HAS_FULL_WIDTH = re.compile(f"[{''.join(map(chr, _FULL_WIDTH))}]")


def narrowed(text: str) -> str:
    """The text with full-width digits, signs and separators as plain ones."""
    return text.translate(_FULL_WIDTH) if not text.isascii() and _HAS_FULL_WIDTH.search(text) else text


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    if not cell:
        return EMPTY
    if len(cell) > LONGEST_NUMBER:
        return TEXT
    if NUMBER_FORM.fullmatch(cell) or TIME_FORM.fullmatch(cell):
        return NUMBER
    if _OVERFLOW_FORM.fullmatch(cell):
        return OVERFLOW
    if _DATE_FORM.fullmatch(cell):
        return DATE
    quantity = QUANTITY_FORM.fullmatch(cell)
    uncertain = UNCERTAIN_FORM.fullmatch(cell)
    if uncertain and all(map(spells_unit, filter(None, uncertain.group("own", "unit")))):
        return QUANTITY
    if quantity and quantity[2][0] not in "/(±" and spells_unit(quantity[2]):
        return QUANTITY
    letters, figures = sum(map(str.isalpha, cell)), sum(each.isdigit() or each in ".," for each in cell)
    return BROKEN if _BROKEN_FORM.fullmatch(cell) and letters < min(3, figures) else TEXT


def patterns_of(rows: Iterable[Sequence[str]]) -> list[str]:
    """Each row's pattern, without its trailing empty cells."""
    known: dict[str, str] = {}
    patterns = []
    for row in rows:
        shape = _BETWEEN.join(row).translate(_SAME_DIGITS)
        if (pattern := known.get(shape)) is None:
            kinds = (kind_of(cell.strip()) for cell in shape.split(_BETWEEN))
            pattern = known[shape] = "".join(kinds).rstrip(EMPTY)
        patterns.append(pattern)
    return patterns


def columns_with(pattern: str, kinds: str) -> set[int]:
    return {column for column, kind in enumerate(pattern) if kind in kinds}


def filled_columns(pattern: str) -> set[int]:
    return {column for column, kind in enumerate(pattern) if kind != EMPTY}


def starts_with_label(pattern: str) -> bool:
    return pattern.lstrip(EMPTY).startswith(TEXT)


def label_stem(cell: str) -> str:
    """What the labels of a numbered series share: `t#` for `t1`. Nothing for a label without a number."""
    stem, count = re.subn(r"\d+", "#", cell.casefold())
    return stem if count else ""


def is_numbering(cells: Sequence[str]) -> bool:
    """Whether the cells only count: `1, 2, 3` or `0, 1, 2`, as over repeated trials."""
    counts = ([str(start + step) for step in range(len(cells))] for start in (0, 1))
    return len(cells) > 1 and list(cells) in counts


def quoted(cell: str) -> str:
    return f"'{cell}'" if len(cell) <= 40 else f"'{cell[:40]}…'"
