"""The author's own tables."""

from __future__ import annotations

import re

from markdown_it.tree import SyntaxTreeNode

from reportgen.report.document import Cell, Numeral, Table, TableColumn, Text, plain
from reportgen.report.markup.inlines import Inlines

_LONGEST_UNWRAPPED = 25


def table_of(node: SyntaxTreeNode, lines: list[str], inlines: Inlines) -> Table:
    """`lines` are those that were parsed. Markdown drops the cells of a row that is too long; they are kept here."""
    nodes = [row for part in node.children for row in part.children]
    heads, *rows = ([inlines.text(cell.children) for cell in row.children] for row in nodes)
    for row, texts in zip(nodes[1:], rows, strict=True):
        typed = re.split(r"(?<!\\)\|", lines[row.map[0] if row.map else 0].strip(" >").removeprefix("|"))
        if extra := " | ".join(cell.strip() for cell in typed[len(heads) :] if cell.strip()):
            message = f"this row has more cells than the table's {len(heads)} columns; the rest join its last"
            inlines.context.warn("unreadable-markdown", message, inlines.line(row))
            texts[-1] += [" | ", *inlines.nested(inlines.scanned.restored(extra), inlines.line(row))]
    aligns = [str(cell.attrs.get("style", "")).removeprefix("text-align:") for cell in nodes[0].children]
    mark = inlines.context.experiment.style.mark
    columns = [
        _column(head, [row[index] for row in rows], align, mark)
        for index, (head, align) in enumerate(zip(heads, aligns, strict=True))
    ]
    return Table("", [], columns)


def _column(head: Text, texts: list[Text], align: str, mark: str) -> TableColumn:
    """Plain numbers line up on their decimal mark, unless the author has aligned them otherwise."""
    number = re.compile(rf"[-−]?(?:0|[1-9]\d{{0,11}})(?:{re.escape(mark)}\d{{1,12}})?")
    typed = [text[0] if len(text) == 1 and isinstance(text[0], str) else "?" * bool(text) for text in texts]
    cells: list[Cell] = list(texts)
    if not align and any(typed) and all(digits in ("", "-", "–", "—") or number.fullmatch(digits) for digits in typed):
        cells = [
            Numeral(digits.replace(mark, ".").replace("−", "-")) if number.fullmatch(digits) else text
            for digits, text in zip(typed, texts, strict=True)
        ]
    return TableColumn(head, cells, wraps=any(len(plain(text)) > _LONGEST_UNWRAPPED for text in texts), align=align)
