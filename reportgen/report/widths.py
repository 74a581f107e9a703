"""How wide the columns of a table come out, counted in digits."""

from __future__ import annotations

import math
import re

from reportgen.report.document import Maths, Numeral, TableColumn, Text, plain

LINE = 92  # what fits across the page
GAP, NARROW_GAP = 2.2, 1.3  # between two columns: 1.1 em, or 0.65 em in a crowded table

_NARROW = frozenset(" \u00a0.,:;()[]|/!'’·fijlrt")
_SCRIPT = re.compile(r"[_^](\{(?:[^{}]|\{[^{}]*\})*\}|\w)")


def width(columns: list[TableColumn], longest: int = 30, gap: float = GAP, maths: float = 1) -> int:
    """The columns' width, roughly. A column that wraps counts as `longest` at most. Formulas count `maths` times."""

    def of(column: TableColumn) -> float:
        texts = [_length(cell, maths) for cell in column.cells if not isinstance(cell, Numeral)]
        heads = [_length(text, maths) / max(column.span, 1) for text in (column.head, column.unit)]
        numerals = column.before + column.after + 0.5 * bool(column.after) + 7 * column.has_bars
        widest = max(numerals, *heads, *texts)
        return gap + (min(widest, longest) if column.wraps else widest)

    return math.ceil(sum(map(of, columns)))


def is_crowded(columns: list[TableColumn]) -> bool:
    """Whether the table fits the page only with the narrow gap between its columns."""
    return width(columns) > LINE


def _length(text: Text, maths: float) -> float:
    return _set_length(text) + (maths - 1) * _set_length([part for part in text if isinstance(part, Maths)])


def _set_length(text: Text) -> float:
    scripts = [Maths(script) for part in text if isinstance(part, Maths) for script in _SCRIPT.findall(part.latex)]
    return _letters(plain(text).replace("^", "")) - 0.28 * _letters(plain([*scripts]))


def _letters(text: str) -> float:
    return sum(
        0.6 if letter in _NARROW else 2 if letter >= "\u2e80" else 1.3 if letter.isupper() else 1 for letter in text
    )
