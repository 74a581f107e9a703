"""A Document as one self-contained HTML page."""

from __future__ import annotations

import base64
import re
from collections.abc import Mapping
from functools import partial
from typing import Any

from markupsafe import Markup, escape

from reportgen.experiment.folder import DiskFolder
from reportgen.notation.numbers import Written
from reportgen.report.document import (
    Aligned,
    Citation,
    CrossReference,
    Document,
    Equation,
    Figure,
    Footnote,
    Image,
    Inline,
    LineBreak,
    Maths,
    Numeral,
    ResultsBox,
    Styled,
    TableColumn,
    Text,
    plain,
)
from reportgen.report.images import template_image
from reportgen.report.render.fonts import with_fonts
from reportgen.report.render.html_maths import maths_html
from reportgen.report.render.templating import Filters, Templates

_OPERATOR = re.compile(r"([=+-])(?: (.*))?", re.S)
_ALIGNED = re.compile(r"\\begin\{aligned\}((?:(?!\\begin|\\&).)*)\\end\{aligned\}")
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_LOWERED = str.maketrans(_RAISED, "0123456789−")


def render_html(
    document: Document, pictures: Mapping[Figure, Image], course: DiskFolder | None, for_pdf: bool = False
) -> str:
    filters: Filters = {
        "text": inline_html,
        "plain": plain,
        "equation": _equation,
        "displayed": _displayed,
        "id": _id,
        "sized": _sized,
        "cell": partial(_cell, mark=document.decimal_mark),
        "look": _look,
        "picture": lambda figure: data_uri(pictures[figure]),
    }
    boxes = [block for section in document.sections for block in section.blocks if isinstance(block, ResultsBox)]
    page = Templates(filters, course).render(
        "report.html",
        report=document,
        asset=partial(_asset, course),
        for_pdf=for_pdf,
        results_titled=all(box.titled for box in boxes),
    )
    return with_fonts(page, embedded=not for_pdf)


def data_uri(image: Image) -> str:
    kind = "svg+xml" if image.format == "svg" else image.format
    return f"data:image/{kind};base64,{base64.b64encode(image.content).decode()}"


def _asset(course: DiskFolder | None, name: str) -> str:
    return data_uri(template_image(course, name))


def inline_html(text: Text | Inline) -> Markup:
    if isinstance(text, list):
        return Markup().join(map(inline_html, text))
    if isinstance(text, Maths):
        return Markup(maths_html(text.latex))
    if isinstance(text, Written):
        return Markup(f'<span class="value">{_raised(str(escape(text.with_fixed_space())))}</span>')
    if isinstance(text, CrossReference):
        return _link(text.anchor, str(text))
    if isinstance(text, Citation):
        parts = [*map(_link, text.anchors, map(str, text.numbers)), *filter(None, [text.note])]
        return Markup("[{}]").format(Markup(", ").join(parts))
    if isinstance(text, Footnote):
        return Markup('<sup class="mark">{}</sup>').format(_link(text.anchor, str(text.number)))
    if isinstance(text, Styled) and text.url:
        return Markup('<a href="{}" rel="noreferrer">{}</a>').format(text.url, inline_html(text.text))
    if isinstance(text, Styled):
        return Markup(f"<{text.style}>{inline_html(text.text)}</{text.style}>")
    return Markup("<br>") if isinstance(text, LineBreak) else escape(text)


def _link(anchor: str, words: str) -> Markup:
    return Markup('<a href="#{}">{}</a>').format(anchor, words)


def _id(part: Any) -> Markup:
    return Markup(' id="{}"').format(part.anchor) if part.anchor else Markup()


def _sized(figure: Figure) -> Markup:
    """The attributes that give a picture its size. A plot is drawn at the size that it is to have."""
    if not isinstance(figure.picture, Image):
        return Markup(' class="plot"')
    if figure.width:
        return Markup(f' style="width:{100 * figure.width:.1f}%"')
    return Markup(f' style="width:{figure.picture.size[0]:.1f}mm"' if figure.picture.size else "")


def _displayed(block: Equation | Aligned) -> Markup:
    if isinstance(block, Aligned):
        rows = [
            Equation([Maths(" ".join(cell.latex for cell in row.cells))], True, False, row.anchor, row.number)
            for row in block.rows
        ]
        return Markup().join(map(_displayed, rows))
    look = " centred" if block.centred else " concludes" * block.concludes
    number = Markup('<span class="tag">({})</span>').format(block.number) if block.number else ""
    return Markup('<div class="equation{}"{}>{}{}</div>').format(look, _id(block), number, _equation(block.pieces))


def _raised(text: str) -> str:
    """² and ³ stay characters, so that m/s² can be searched for; the text face lacks the others."""
    return re.sub(f"[{_RAISED}]+", lambda m: m[0] if m[0] in "²³" else f"<sup>{m[0].translate(_LOWERED)}</sup>", text)


def _equation(pieces: list[Maths | Written]) -> Markup:
    """An equation as HTML. Each piece is kept whole, with the operator before it."""
    if isinstance(pieces[0], Maths) and (aligned := _ALIGNED.fullmatch(pieces[0].latex)):
        return _aligned(aligned[1])
    groups: list[str] = []
    for piece in pieces:
        if isinstance(piece, Written):
            groups[-1] += inline_html(piece)
        elif groups and (match := _OPERATOR.fullmatch(piece.latex)):
            groups.append(f"{match[1].replace('-', '−')}\u00a0{maths_html(match[2], display=True) if match[2] else ''}")
        else:
            groups.append(maths_html(piece.latex, display=True))
    return Markup(" ".join(f'<span class="piece">{group}</span>' for group in groups))


def _aligned(latex: str) -> Markup:
    """Aligned equations as HTML. As a table, since ziamath lets tall rows run into each other."""
    rows = []
    for row in filter(str.strip, latex.split("\\\\")):
        left, _, right = (side.replace("&", " ").strip() for side in row.partition("&"))
        cells = "".join(f"<td>{side and maths_html(side, display=True)}</td>" for side in (left, right))
        rows.append(f"<tr>{cells}</tr>")
    return Markup(f'<table class="aligned">{"".join(rows)}</table>')


def _look(column: TableColumn) -> str:
    classes = {"numbers": bool(column.numerals), "wraps": column.wraps, "divided": column.divided}
    classes[column.align] = bool(column.align)
    return " ".join(name for name, applies in classes.items() if applies)


def _cell(cell: Numeral | Text, column: TableColumn, mark: str) -> Markup:
    if not isinstance(cell, Numeral):
        return inline_html(cell)
    # Digits are half an em wide and the mark a quarter, so margins line them up on the mark.
    before = (column.before - cell.before) / 2 - 0.07 * cell.digits.startswith("-")
    after = (column.after - cell.after) / 2 + 0.25 * bool(column.after and not cell.after)
    digits = cell.digits.replace(".", mark).replace("-", "−")
    attributes = (
        f' style="margin:0 {after:g}em 0 {before:g}em"' * bool(before or after) + ' class="excluded"' * cell.excluded
    )
    html = f"<span{attributes}>{digits}</span>" if attributes else digits
    if cell.bar is not None:
        html += f' <span class="bar"><span style="width:{100 * cell.bar:.1f}%"></span></span>'
    return Markup(html)
