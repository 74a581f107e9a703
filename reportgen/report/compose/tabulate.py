"""Numbers into table columns, and columns into tables that fit the page."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reportgen.arrays import Floats, Indices, Mask
from reportgen.experiment.model.definitions import Exclusion
from reportgen.notation.numbers import digits
from reportgen.notation.rounding import last_place, round_value, shared_power, significant
from reportgen.notation.symbols import unit_latex
from reportgen.report.compose.writer import Writer, joined
from reportgen.report.document import ROWS_A_PAGE, Cell, Maths, Numeral, Table, TableColumn, Text
from reportgen.report.widths import width
from reportgen.units.unit import Unit

MOST_ROWS = 400  # beyond this it is a logger's table, and only its two ends are shown
_ENDS = 8
_LINE = 92  # characters that fit across the page
_FOLD_FROM, _FEWEST_IN_A_BLOCK = 13, 10
MISSING: Text = ["–"]


def unit_head(unit: Unit, power: int = 0) -> Text:
    parts = [f"10^{{{power}}}"] * bool(power) + [unit_latex(unit)] * bool(unit)
    return [Maths("(" + r"\,".join(parts) + ")")] if parts else []


def common_power(numbers: Sequence[Decimal | None]) -> int:
    present = [number for number in numbers if number]
    return shared_power(max(map(abs, present)), min(map(last_place, present))) if present else 0


def rounded(values: Floats, u: Floats) -> tuple[list[Decimal | None], list[Decimal | None]]:
    """Each uncertainty to two digits and its value to match; an exact value to at most six."""
    spreads = [significant(size, 2) if size > 0 else None for size in u.tolist()]
    exact = [
        significant(value, 6).normalize()
        for value, s in zip(values.tolist(), spreads, strict=True)
        if s is None and math.isfinite(value)
    ]
    finest = min([0, *map(last_place, exact)])
    numbers = [
        None
        if math.isnan(value)
        else round_value(
            value, last_place(spread) if spread else max(finest, last_place(significant(value, 6)) if value else finest)
        )
        for value, spread in zip(values.tolist(), spreads, strict=True)
    ]
    return numbers, [None if number is None else spread for number, spread in zip(numbers, spreads, strict=True)]


class Sheet:
    """The columns of one table of rows, gathered quantity by quantity."""

    def __init__(self, writer: Writer, excluded: Mask, numbered: bool = True) -> None:
        self.writer = writer
        self.count = len(excluded)
        self.rows: Indices = np.arange(self.count)
        if self.count > MOST_ROWS:
            self.rows = np.concatenate([self.rows[:_ENDS], self.rows[-_ENDS:]])
        self.excluded = excluded[self.rows].tolist()
        self.numbered = numbered
        self.groups: list[list[TableColumn]] = []
        self.constants: list[Text] = []

    def numerals(self, head: str, numbers: Sequence[Decimal | None], unit: Unit, power: int) -> TableColumn:
        cells: list[Cell] = []
        for number, excluded in zip(numbers, self.excluded, strict=True):
            text = "" if number is None else digits(number, power)
            if number is not None and len(text) > 16:  # a column that spans many decades
                cells.append([self.writer.style.typed(number.scaleb(-power))])
            else:
                cells.append(Numeral(text, excluded) if text else MISSING)
        return TableColumn([Maths(head)], cells, unit_head(unit, power))

    def uncertainty(self, head: str, u: Floats, unit: Unit, power: int) -> list[TableColumn]:
        """Nothing, if it is the same in every row and so moves to the caption."""
        present = u[np.isfinite(u)]
        if not present.any():
            return []
        if significant(present.min(), 2) == significant(present.max(), 2) and self.count > 1:
            self.constants.append([Maths(f"{head} = {self.writer.style.figures(present[0], 2, unit).latex()}")])
            return []
        spreads = [significant(size, 2) if math.isfinite(size) else None for size in u[self.rows].tolist()]
        return [self.numerals(head, spreads, unit, power)]

    def add(
        self, symbol: str, values: Floats, u: Floats, unit: Unit, typed: Sequence[str] | None = None, u_symbol: str = ""
    ) -> None:
        """A value with its uncertainty. `typed` gives its digits, where they are the author's."""
        numbers = rounded(values[self.rows], u[self.rows])[0] if typed is None else self.decimals(typed)
        power = common_power(numbers)
        column = self.numerals(symbol, numbers, unit, power)
        self.groups.append([column, *self.uncertainty(u_symbol or self.writer.u_of(symbol), u, unit, power)])

    def add_rounded(self, head: Text, values: Floats, decimals: int, unit: Unit) -> None:
        numbers = [None if math.isnan(value) else round_value(value, -decimals) for value in values[self.rows]]
        self.groups.append([replace(self.numerals("", numbers, unit, 0), head=head)])

    def add_figures(self, symbol: str, values: Floats, count: int, unit: Unit) -> None:
        numbers = [None if math.isnan(value) else significant(value, count) for value in values[self.rows]]
        self.groups.append([self.numerals(symbol, numbers, unit, common_power(numbers))])

    def add_texts(self, head: Text, texts: Sequence[Text]) -> None:
        self.groups.append(text_column(head, [texts[row] for row in self.rows]))

    def decimals(self, typed: Sequence[str]) -> list[Decimal | None]:
        return [Decimal(text) if (text := typed[row]) else None for row in self.rows]

    def add_labels(self, head: Text, labels: Sequence[str]) -> None:
        cells: list[Cell] = [[labels[row]] for row in self.rows]
        self.groups.append([TableColumn(head, cells, wraps=any(len(labels[row]) > 25 for row in self.rows))])

    def tables(self, caption: Text, exclusions: Sequence[Exclusion] = (), notes: Sequence[Text] = ()) -> list[Table]:
        """Several if it is too wide for one."""
        say = self.writer.say
        if self.constants:
            caption = [*caption, " ", *say("table.every_row", values=self.writer.listed(self.constants))]
        if self.count > MOST_ROWS:
            caption = [*caption, " ", *say("table.summarised", shown=_ENDS, count=self.count)]
        numbers: list[Cell] = [[f"{row + 1}{'†' * out}"] for row, out in zip(self.rows, self.excluded, strict=True)]
        first = [TableColumn(say("table.number"), numbers)] if self.numbered else []
        parts = [list(first)]
        for group in self.groups:
            if len(parts[-1]) > len(first) and width(parts[-1] + group) > _LINE:
                parts.append(list(first))
            parts[-1] += group
        notes = [*(excluded_note(self.writer, entry) for entry in exclusions), *notes]
        return [
            self.writer.table(
                say("table.continued") if index else caption, self._shaped(part), notes if part is parts[-1] else []
            )
            for index, part in enumerate(parts)
        ]

    def _shaped(self, columns: list[TableColumn]) -> list[TableColumn]:
        if self.count > MOST_ROWS:
            return [replace(c, cells=[*c.cells[:_ENDS], ["…"], *c.cells[_ENDS:]]) for c in columns]
        blocks = min(_LINE // (width(columns) + 2), math.ceil(self.count / _FEWEST_IN_A_BLOCK))
        return folded(columns, blocks) if self.count >= _FOLD_FROM else columns


def folded(columns: list[TableColumn], blocks: int) -> list[TableColumn]:
    """A long narrow table as several blocks side by side, read down each in turn."""
    if blocks < 2 or any(column.wraps for column in columns):
        return columns
    count = len(columns[0].cells)
    order: list[list[int]] = [[] for _ in range(blocks)]
    for start in range(0, count, blocks * ROWS_A_PAGE):
        height = math.ceil(min(count - start, blocks * ROWS_A_PAGE) / blocks)
        for block in range(blocks):
            order[block] += range(start + block * height, start + (block + 1) * height)
    return [
        replace(
            column, cells=[column.cells[row] if row < count else [] for row in rows], divided=bool(block) and not index
        )
        for block, rows in enumerate(order)
        for index, column in enumerate(columns)
    ]


def excluded_note(writer: Writer, exclusion: Exclusion) -> Text:
    reason = writer.short_text(exclusion.reason.rstrip("."), exclusion.location)
    return writer.say("table.excluded", rows=runs(exclusion.rows), reason=reason)


def runs(rows: Sequence[int]) -> Text:
    """1–3, 7."""
    spans: list[list[int]] = []
    for row in rows:
        if spans and row == spans[-1][1] + 1:
            spans[-1][1] = row
        else:
            spans.append([row, row])
    texts: list[Text] = [[str(a) if a == b else f"{a}–{b}"] for a, b in spans[:20]]
    return [*joined(texts, ", "), ", …" * (len(spans) > 20)]


def text_column(head: Text, cells: Sequence[Text], wraps: bool = False) -> list[TableColumn]:
    """Nothing, if every cell is empty."""
    return [TableColumn(head, list(cells), wraps=wraps)] if any(cells) else []
