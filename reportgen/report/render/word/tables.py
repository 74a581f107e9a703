"""Tables in Word: those of the report, and the ones without rules that set things side by side."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.report.document import Cell, Numeral, Table, TableColumn
from reportgen.report.render.word.elements import KEEP_WITH_NEXT, run, setting
from reportgen.report.render.word.inline import Runs
from reportgen.report.widths import GAP, NARROW_GAP, is_crowded, width

_DIGIT = 100  # twips, in the tables' 10 points
_DIVIDE = 200  # twips between the blocks of a folded table
_EQUATION = 1.5  # LibreOffice sets equations in 12 points with wide spaces, and cuts them at the cell's edge
_BAR = 6  # blocks in the bar of a whole share
_RULE_BELOW = '<w:tcBorders><w:bottom w:val="single" w:sz="4" w:space="0" w:color="auto"/></w:tcBorders>'


def grid(rows: Sequence[str], widths: Sequence[int], style: str = "", margin: int = 0) -> str:
    """A centred table of w:tr elements, with its columns' widths in twips."""
    margins = "".join(f'<w:{side} w:w="{margin}" w:type="dxa"/>' for side in ("left", "right"))
    return (
        f'<w:tbl><w:tblPr>{style}<w:tblW w:w="{sum(widths)}" w:type="dxa"/>{setting("jc", "center")}'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>'
        + "".join(f'<w:gridCol w:w="{size}"/>' for size in widths)
        + f"</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def row(cells: Sequence[str], repeats: bool = False) -> str:
    """One that `repeats` stands again at the top of each page."""
    return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * repeats}</w:trPr>{''.join(cells)}</w:tr>"


def cell(paragraphs: str, size: int, look: str = "") -> str:
    return f'<w:tc><w:tcPr><w:tcW w:w="{size}" w:type="dxa"/>{look}</w:tcPr>{paragraphs}</w:tc>'


def table_xml(table: Table, runs: Runs, mark: str) -> str:
    """The table with its caption and notes. Numbers line up on the decimal `mark`."""
    package = runs.package
    gap = NARROW_GAP if is_crowded(table.columns) else GAP
    widths = _widths(table.columns, gap, package.line)
    caption = table.label and runs.caption(table.label, table.anchor, table.number, table.caption)
    heads = []
    for index, column in enumerate(table.columns):
        if column.span:
            content = runs(column.head) + ("<w:r><w:br/></w:r>" + runs(column.unit)) * bool(column.unit)
            paragraph = package.paragraph("Compact", content, KEEP_WITH_NEXT + _placement(column))
            look = setting("gridSpan", column.span) + _RULE_BELOW
            heads.append(cell(paragraph, sum(widths[index : index + column.span]), look))
    rows = [row(heads, repeats=True)]
    for number in range(table.rows):
        keep = KEEP_WITH_NEXT * (table.on_one_page if number + 1 < table.rows else bool(table.notes))
        paragraphs = (_cell(column.cells[number], column, runs, mark, keep) for column in table.columns)
        rows.append(row([cell(paragraph, size) for paragraph, size in zip(paragraphs, widths, strict=True)]))
    notes = "".join(package.paragraph("Table Note", runs(note)) for note in table.notes)
    body = grid(rows, widths, package.style("Table", "tblStyle"), round(gap * _DIGIT / 3))
    # The paragraph also keeps Word from joining two tables that follow each other.
    return package.paragraph("Table Caption", caption) * bool(caption) + body + (notes or spacer(runs))


def spacer(runs: Runs) -> str:
    return runs.package.paragraph(
        "Compact", "", '<w:spacing w:before="0" w:after="0" w:line="120" w:lineRule="exact"/>'
    )


def _widths(columns: list[TableColumn], gap: float, line: int) -> list[int]:
    """Wrapping columns give way first, where the line is too short. Room that is left over goes to equations."""

    def needed(column: TableColumn, maths: float = 1) -> int:
        return _DIGIT * width([column], longest=60, gap=gap + 0.4, maths=maths) + _DIVIDE * column.divided

    wanted = [needed(column) for column in columns]
    if (spare := line - sum(wanted)) > 0:
        more = [needed(column, _EQUATION) - size for size, column in zip(wanted, columns, strict=True)]
        return [size + extra * spare // max(spare, sum(more)) for size, extra in zip(wanted, more, strict=True)]
    fixed = sum(size for size, column in zip(wanted, columns, strict=True) if not column.wraps)
    share = min(1.0, max(0.3, (line - fixed) / max(1, sum(wanted) - fixed)))
    sizes = [size * (share if column.wraps else 1) for size, column in zip(wanted, columns, strict=True)]
    return [round(size * min(1.0, line / sum(sizes))) for size in sizes]


def _placement(column: TableColumn, before: int = 0, after: int = 0) -> str:
    """A paragraph's indents, in twips, and its alignment."""
    before += _DIVIDE * column.divided
    indents = f'<w:ind w:left="{before}" w:right="{after}"/>' * bool(before or after)
    return indents + setting("jc", column.align or ("center" if column.numerals and not column.has_bars else "left"))


def _cell(content: Cell, column: TableColumn, runs: Runs, mark: str, keep: str) -> str:
    if not isinstance(content, Numeral):
        return runs.package.paragraph("Compact", runs(content), keep + _placement(column))
    # A decimal tab follows the reader's system, not the report's language, so indents line the digits up.
    before = _DIGIT * (column.before - content.before)
    after = _DIGIT * (column.after - content.after) + _DIGIT // 2 * bool(column.after and not content.after)
    look = runs.styled("em").styled("grey").look if content.excluded else ""
    text = run(content.digits.replace(".", mark).replace("-", "−"), look)
    if content.bar is not None:
        text += run("\u00a0" * 2 + "█" * round(_BAR * content.bar), setting("color", "12355B") + setting("sz", 14))
    return runs.package.paragraph("Compact", text, keep + _placement(column, before, after))
