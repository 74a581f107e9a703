"""Numbers into table columns, and columns into tables that fit the page."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reportgen.arrays import Floats, Indices, Mask
from reportgen.experiment.model.definitions import Exclusion
from reportgen.notation.numbers import Written, digits
from reportgen.notation.rounding import round_value
from reportgen.notation.symbols import unit_latex
from reportgen.report.compose.tables.decimals import (
    Numbers,
    common_power,
    rounded_uncertainties,
    rounded_values,
    to_figures,
    typed_uncertainties,
)
from reportgen.report.compose.tables.shapes import folded, split
from reportgen.report.compose.writer import Writer, joined
from reportgen.report.document import Cell, Maths, Numeral, Table, TableColumn, Text
from reportgen.units.unit import ONE, Unit

MOST_ROWS = 400  # beyond this it is a logger's table, and only its two ends are shown
MOST_IN_A_SENTENCE = 2  # values; more make a table
_ENDS = 5
_MANY, _ABOUT = 30, 1.1  # in so many rows, uncertainties within this factor are given once
_LONGEST_NUMERAL = 16
MISSING: Text = ["–"]


def unit_head(unit: Unit, power: int = 0) -> Text:
    parts = [f"10^{{{power}}}"] * bool(power) + [unit_latex(unit)] * bool(unit)
    return [Maths("(" + r"\,".join(parts) + ")")] if parts else []


class Sheet:
    """The columns of one table of rows, gathered quantity by quantity.

    `keys` name the rows, and are repeated where a wide table is continued. A quantity's columns make one of `groups`.
    Of more than `most` rows, only the first and the last few are shown, and of those the `complete` ones.
    """

    def __init__(
        self, writer: Writer, excluded: Mask, numbered: bool = True, most: int = MOST_ROWS, complete: Mask | None = None
    ) -> None:
        self.writer = writer
        self.count = len(excluded)
        self.rows: Indices = np.arange(self.count)
        self.abridged = self.count > most
        if self.abridged:
            telling = self.rows[complete] if complete is not None and complete.sum() > 2 * _ENDS else self.rows
            self.rows = np.concatenate([telling[:_ENDS], telling[-_ENDS:]])
        self.excluded = excluded[self.rows].tolist()
        self.unfitted: set[int] = set()  # the rows that a fit leaves out
        self.numbered = numbered
        self.keys: list[TableColumn] = []
        self.groups: list[list[TableColumn]] = []
        self.constants: list[Text] = []

    def numerals(self, head: str, numbers: Sequence[Decimal | None], unit: Unit, power: int) -> TableColumn:
        cells: list[Cell] = []
        for number, excluded in zip(numbers, self.excluded, strict=True):
            text = "" if number is None else digits(number, power)
            if number is not None and len(text) > _LONGEST_NUMERAL:  # a column that spans many decades
                cells.append([self.writer.style.typed(number.scaleb(-power))])
            else:
                cells.append(Numeral(text, excluded) if text else MISSING)
        return TableColumn([Maths(head)], cells, unit_head(unit, power))

    def uncertainty(
        self, head: str, u: Floats, unit: Unit, power: int, readings: Numbers | None = None, like: Floats | None = None
    ) -> list[TableColumn]:
        """Nothing, if it is the same in every row and so moves to the caption.

        Beside typed `readings` it may have been typed too. It shares its decimals with those that it is `like`.
        """
        present, rule = u[np.isfinite(u)], self.writer.style.digits
        if not present.any():
            return []

        def rounded(sizes: Floats) -> Numbers:
            return (readings and typed_uncertainties(sizes, readings)) or rounded_uncertainties(sizes, rule)

        low, high = rounded(np.array([present.min(), present.max()]))
        if low is not None and low == high and self.count > 1:
            self.constant(head, low, unit)
            return []
        if (
            self.count > _MANY
            and present.max() < _ABOUT * present.min()
            and (usual := rounded(np.atleast_1d(np.median(present)))[0])
        ):
            self.constant(head, usual, unit, sign=r"\approx")
            return []
        sizes = u[self.rows] if like is None else np.concatenate([u[self.rows], like[self.rows]])
        return [self.numerals(head, rounded(sizes)[: len(self.rows)], unit, power)]

    def constant(self, symbol: str, number: Decimal, unit: Unit, sign: str = "=") -> None:
        style = self.writer.style
        small = -6 < number.adjusted() < 0  # 0.00029 reads better than 0.29 × 10⁻³
        written = Written(digits(number), unit=unit, mark=style.mark) if small else style.typed(number, unit)
        self.constants.append([Maths(f"{symbol} {sign} {written.latex()}")])

    def add(
        self,
        symbol: str,
        values: Floats,
        u: Floats,
        unit: Unit,
        typed: Sequence[str] | None = None,
        u_symbol: str = "",
        movable: bool = False,
        figures: int = 6,
    ) -> int:
        """Adds a value with its uncertainty, and gives their power of ten.

        `typed` holds the author's own digits. A `movable` value that is the same in every row goes to the caption.
        One without an uncertainty gets about as many digits as `figures`.
        """
        rule = self.writer.style.digits
        numbers = (
            rounded_values(values[self.rows], u[self.rows], rule, figures) if typed is None else self.decimals(typed)
        )
        power, columns = common_power(numbers), []
        if movable and self.count > 2 and numbers[0] is not None and np.ptp(values) == 0 and np.ptp(u) == 0:
            self.constant(symbol, numbers[0], unit)
        else:
            columns.append(self.numerals(symbol, numbers, unit, power))
        head = u_symbol or self.writer.u_of(symbol)
        if self.abridged and (share := _common_share(values, u)):
            self.constants.append([Maths(rf"{head}/\lvert {symbol} \rvert = {self.writer.percent(share).latex()}")])
        else:
            columns += self.uncertainty(head, u, unit, power, None if typed is None else numbers)
        self.groups.append(columns)
        return power

    def add_rounded(self, head: Text, values: Floats, decimals: int, unit: Unit) -> None:
        numbers = [round_value(value, -decimals) if math.isfinite(value) else None for value in values[self.rows]]
        self.groups.append([replace(self.numerals("", numbers, unit, 0), head=head)])

    def add_probabilities(self, head: Text, values: Floats) -> None:
        self.add_rounded(head, values, 3, ONE)
        (column,) = self.groups[-1]
        tiny: Cell = [f"<\u00a0{self.writer.style.fixed(0.001, 3)}"]
        cells = [tiny if value < 0.0005 else cell for value, cell in zip(values[self.rows], column.cells, strict=True)]
        self.groups[-1] = [replace(column, cells=cells)]

    def add_figures(self, symbol: str, values: Floats, count: int, unit: Unit) -> None:
        numbers = to_figures(values[self.rows], count)
        self.groups.append([self.numerals(symbol, numbers, unit, common_power(numbers))])

    def add_texts(self, head: Text, texts: Sequence[Text]) -> None:
        self.groups.append(text_column(head, [texts[row] for row in self.rows]))

    def decimals(self, typed: Sequence[str]) -> Numbers:
        return [Decimal(text) if (text := typed[row]) else None for row in self.rows]

    def add_labels(self, head: Text, labels: Sequence[str]) -> None:
        cells: list[Cell] = [[labels[row]] for row in self.rows]
        self.groups.append([TableColumn(head, cells, wraps=any(len(labels[row]) > 25 for row in self.rows))])

    def name_rows(self) -> None:
        """Makes the columns added last the ones that name the rows."""
        self.keys += self.groups.pop()

    def tables(
        self, caption: Text, exclusions: Sequence[Exclusion] = (), notes: Sequence[Text] = (), name: str = ""
    ) -> list[Table]:
        """Several if it is too wide for one. `name` is what references to it use."""
        say = self.writer.say
        if self.constants:
            caption = [*caption, " ", *say("table.every_row", values=self.writer.listed(self.constants))]
        if self.abridged:
            caption = [*caption, " ", *say("table.summarised", count=self.count)]
        first = [*self._numbers(), *self.keys]
        parts = split(first, self.groups)
        notes = [*(excluded_note(self.writer, entry) for entry in exclusions), *notes]
        tables: list[Table] = []
        for part in parts:
            words = say("table.continued", table=self.writer.refer(tables[0])) if tables else caption
            own_notes = notes if part is parts[-1] else []
            tables.append(self.writer.table(words, self._shaped(part), own_notes, name="" if tables else name))
        return tables

    def _numbers(self) -> list[TableColumn]:
        """The rows' numbers, with the marks of those left out."""
        marks = ["†" * out + "‡" * (row in self.unfitted) for row, out in zip(self.rows, self.excluded, strict=True)]
        if not (self.numbered or any(marks) or self.abridged or not (self.keys or any(self.groups))):
            return []
        cells: list[Cell] = [[f"{row + 1}{mark}"] for row, mark in zip(self.rows, marks, strict=True)]
        return [TableColumn(self.writer.say("table.number"), cells)]

    def _shaped(self, columns: list[TableColumn]) -> list[TableColumn]:
        if self.abridged:
            return [replace(c, cells=[*c.cells[:_ENDS], ["…"], *c.cells[_ENDS:]]) for c in columns]
        return folded(columns)


def _common_share(values: Floats, u: Floats) -> float:
    """The relative uncertainty of values that differ, if all have the same, as a clock's scale gives them; else 0."""
    sizes, u = np.abs(values[np.isfinite(values)]), u[np.isfinite(values)]
    if not sizes.size or not np.ptp(sizes):
        return 0.0
    share = float(u.max() / sizes.max())
    return share if np.allclose(u, share * sizes, rtol=1e-6, atol=0) else 0.0


def excluded_note(writer: Writer, exclusion: Exclusion) -> Text:
    return writer.say("table.excluded", rows=runs(exclusion.rows), reason=reason_for(writer, exclusion))


def reason_for(writer: Writer, exclusion: Exclusion) -> Text:
    return writer.short_text(exclusion.reason.rstrip("."), exclusion.location)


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
