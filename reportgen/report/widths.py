"""How wide the columns of a table come out."""

from __future__ import annotations

from reportgen.report.document import Numeral, TableColumn, plain


def width(columns: list[TableColumn], longest: int = 30) -> int:
    """The columns' width. In characters, roughly. A column that wraps counts as `longest` at most."""

    def of(column: TableColumn) -> int:
        texts = [len(plain(cell)) for cell in column.cells if not isinstance(cell, Numeral)]
        heads = [len(plain(text)) // max(column.span, 1) for text in (column.head, column.unit)]
        widest = max(column.before + column.after + 1, *heads, *texts)
        return 2 + (min(widest, longest) if column.wraps else widest)

    return sum(map(of, columns))
