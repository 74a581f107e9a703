"""A table's cells as HTML, and its fit to the page: it wraps, then shrinks, and at last goes on in a second table."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

from markupsafe import Markup

from reportgen.notation.numbers import Written
from reportgen.report.document import Maths, Numeral, Styled, Table, TableColumn, Text
from reportgen.report.render.shrinking import MEASURE, shrunk, type_size
from reportgen.report.render.text_sizes import Word, lines_in, words_of

TYPE_SIZE = 0.92  # these three as in the stylesheet, in ems
_PADDING, _TIGHT_PADDING = 1.1, 0.6
_SMALLEST = 0.66
_NARROWEST_WRAPPED = 7.0
_LONGEST_WORD = 14.0  # a longer one, such as an address, breaks anywhere


def numeral_html(cell: Numeral, column: TableColumn, mark: str) -> Markup:
    # Digits are half an em wide and the mark a quarter, so margins line them up on the mark. A minus is wider.
    before = (column.before - cell.before) / 2 - 0.185 * cell.digits.startswith("-")
    after = (column.after - cell.after) / 2 + 0.25 * bool(column.after and not cell.after)
    digits = Markup.escape(cell.digits.replace(".", mark).replace("-", "−"))
    margins = f' style="margin:0 {after:g}em 0 {round(before, 3):g}em"' * bool(round(before, 3) or after)
    attributes = margins + ' class="excluded"' * cell.excluded
    html = f"<span{attributes}>{digits}</span>" if attributes else f"{digits}"
    if cell.bar is not None:
        html += f' <span class="bar"><span style="width:{100 * cell.bar:.1f}%"></span></span>'
    return Markup(html)


def look(column: TableColumn) -> str:
    """The classes of a column's cells."""
    classes = {"numbers": bool(column.numerals), "wraps": column.wraps, "divided": column.divided}
    classes["bars"] = column.has_bars
    classes[column.align] = bool(column.align)
    texts = (cell for cell in column.cells if not isinstance(cell, Numeral))
    classes["anywhere"] = any(_has_long_word(text) for text in (column.head, *texts))
    return " ".join(name for name, applies in classes.items() if applies)


def _has_maths(text: Text) -> bool:
    return any(_has_maths(p.text) if isinstance(p, Styled) else isinstance(p, Maths | Written) for p in text)


def _has_long_word(text: Text) -> bool:
    return any(word.width > _LONGEST_WORD for word in words_of(text))


@dataclass(frozen=True)
class ColumnSize:
    """The words of a column, and its widths in ems: with nothing wrapped, and with as much wrapped as reads well."""

    column: TableColumn

    @cached_property
    def head(self) -> list[list[Word]]:
        return [words_of(text) for text in (self.column.head, self.column.unit) if text]

    @cached_property
    def cells(self) -> list[list[Word]]:
        return [[] if isinstance(cell, Numeral) else words_of(cell) for cell in self.column.cells]

    def width(self, head_room: float, cell_room: float) -> float:
        column = self.column
        digits = (column.before + column.after) / 2 + 0.25 * bool(column.after)
        heads = [line.width / max(column.span, 1) for text in self.head for line in lines_in(text, head_room)]
        cells = [line.width for cell in self.cells for line in lines_in(cell, cell_room)]
        return max([digits + 3.75 * column.has_bars, *heads, *cells]) + 1.25 * column.divided

    @cached_property
    def natural(self) -> float:
        return self.width(math.inf, math.inf) + _PADDING

    @cached_property
    def usual(self) -> float:
        room = _NARROWEST_WRAPPED * 1.5 if self.column.wraps else math.inf
        return self.width(room, room) + _PADDING

    @cached_property
    def tight(self) -> float:
        width = self.width(0.0, _NARROWEST_WRAPPED)
        texts = [self.column.head, *(cell for cell in self.column.cells if isinstance(cell, list))]
        breaks_anywhere = not self.column.numerals and not any(map(_has_maths, texts))
        return (min(width, _LONGEST_WORD) if breaks_anywhere else width) + _TIGHT_PADDING


def is_tight(sizes: list[ColumnSize]) -> bool:
    return sum(size.usual for size in sizes) * TYPE_SIZE > 0.99 * MEASURE


def needed_width(sizes: list[ColumnSize]) -> float:
    return sum(size.tight for size in sizes) if is_tight(sizes) else sum(size.usual for size in sizes)


def fitted(table: Table, taken: float = 0.0) -> Markup:
    """The attributes of the table element that keep it within the margins."""
    sizes = [ColumnSize(column) for column in table.columns]
    return Markup(' class="tight"' * is_tight(sizes) + shrunk(needed_width(sizes), taken, TYPE_SIZE))


def table_parts(table: Table) -> list[Table]:
    """The table, or if it would shrink too far, its columns in several tables that each repeat the first."""
    sizes = [ColumnSize(column) for column in table.columns]
    if len(sizes) < 4 or type_size(width := needed_width(sizes)) >= _SMALLEST:
        return [table]
    room = 0.99 * MEASURE / 0.8 - sizes[0].tight
    count = math.ceil((width - sizes[0].tight) / max(room, 1.0))
    share = min(room, 1.1 * (width - sizes[0].tight) / count)
    groups: list[list[ColumnSize]] = [[]]
    for size in sizes[1:]:
        if groups[-1] and sum(each.tight for each in groups[-1]) + size.tight > share:
            groups.append([])
        groups[-1].append(size)
    parts = [Table("", [], _headed([table.columns[0], *(size.column for size in group)], table)) for group in groups]
    parts[0] = replace(table, columns=parts[0].columns, notes=[])
    parts[-1] = replace(parts[-1], notes=table.notes)
    return parts


def _headed(columns: list[TableColumn], table: Table) -> list[TableColumn]:
    """The columns with their spans mended, where a head that covers several was cut."""
    owners: dict[int, TableColumn] = {}
    for column in table.columns:
        owners[id(column)] = column if column.span or not owners else list(owners.values())[-1]
    mended = []
    for index, column in enumerate(columns):
        owner = owners[id(column)]
        leads = index == 0 or owners[id(columns[index - 1])] is not owner
        span = sum(owners[id(other)] is owner for other in columns) * leads
        mended.append(replace(column, head=owner.head, unit=owner.unit, span=span) if leads else column)
    return mended
