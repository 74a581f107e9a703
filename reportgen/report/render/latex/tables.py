"""The cells and column types of a table in LaTeX, with booktabs and siunitx."""

from __future__ import annotations

from reportgen.report.document import Numeral, Table, TableColumn, Text
from reportgen.report.render.latex.characters import Latex
from reportgen.report.render.latex.inline import inline_latex
from reportgen.report.widths import width


def cell_latex(cell: Numeral | Text, column: TableColumn) -> Latex:
    """A table's cell. In a column of numbers, siunitx wants anything else in braces."""
    if not isinstance(cell, Numeral):
        text = inline_latex(cell, floating=True)
        return Latex(f"{{{text}}}" + " &" * column.has_bars if column.numerals else text)
    bar = "" if cell.bar is None else rf" & \share{{{100 * cell.bar:.0f}}}"
    return Latex(r"\color{gray} " * cell.excluded + cell.digits + bar)


def column_types(table: Table) -> Latex:
    """The argument of `tabular`. Wrapping columns share the width that the others leave."""
    needs = [width([column], longest=60) for column in table.columns]
    room = 100 - sum(need for need, column in zip(needs, table.columns, strict=True) if not column.wraps)
    wanted = sum(need for need, column in zip(needs, table.columns, strict=True) if column.wraps)
    types = []
    for need, column in zip(needs, table.columns, strict=True):
        kind = column.align[:1] or "l"
        if numerals := column.numerals:
            sign = "-" * any(cell.digits.startswith("-") for cell in numerals)
            before = max(len(cell.digits.lstrip("-").partition(".")[0]) for cell in numerals)
            kind = f"S[table-format={sign}{before}.{column.after}]" + "@{ }l" * column.has_bars
        elif column.wraps:
            kind = f"P{{{max(0.08, (need * min(1, room / wanted) - 1.5) / 100):.2f}\\linewidth}}"
        types.append(r"@{\qquad}" * column.divided + kind)
    return Latex(" ".join(types))
