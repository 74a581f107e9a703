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
    Block,
    Break,
    Citation,
    CrossReference,
    Document,
    Figure,
    Footnote,
    Image,
    Inline,
    LineBreak,
    Maths,
    Numeral,
    Paragraph,
    ResultsBox,
    Section,
    Styled,
    Table,
    TableColumn,
    Text,
    plain,
)
from reportgen.report.images import template_image
from reportgen.report.render.fonts import with_fonts
from reportgen.report.render.html_tables import fitted, look, numeral_html, table_parts
from reportgen.report.render.maths.lines import displayed, equation_line, inline_maths, written_box
from reportgen.report.render.shrinking import MEASURE
from reportgen.report.render.templating import Filters, Templates, shipped_source
from reportgen.report.render.text_sizes import lines_in, words_of

_MOST_SLACK = 5.0  # ems of a line
_NESTING = 4.0  # the ems that a list or a quotation takes of the line, at most


def render_html(
    document: Document, pictures: Mapping[Figure, Image], course: DiskFolder | None, for_pdf: bool = False
) -> str:
    filters: Filters = {
        "text": inline_html,
        "plain": plain,
        "equation": lambda pieces: Markup(equation_line(pieces)),
        "displayed": lambda block, depth=0: Markup(displayed(block, taken=_NESTING * depth)),
        "id": _id,
        "paragraph_look": partial(_paragraph_look, for_pdf=for_pdf),
        "sized": _sized,
        "cell": partial(_cell, mark=document.decimal_mark),
        "look": look,
        "fitted": fitted,
        "in_parts": _in_parts,
        "starts": partial(_block_start, document, pictures),
        "picture": lambda figure: data_uri(pictures[figure]),
    }
    boxes = [block for section in document.sections for block in section.blocks if isinstance(block, ResultsBox)]
    page = Templates(filters, course).render(
        "report.html",
        report=document,
        asset=partial(_asset, course),
        for_pdf=for_pdf,
        title_page=_has_title_page(document),
        results_titled=all(box.titled for box in boxes),
    )
    if course:
        page = _with_maths_style(_without_dead_links(page))
    elif for_pdf:
        from reportgen.report.render.printing import estimates, galley

        page += galley.opening(estimates.Estimates(document, pictures).opening())
    return with_fonts(page, compressed=not for_pdf)


def data_uri(image: Image) -> str:
    kind = "svg+xml" if image.format == "svg" else image.format
    return f"data:image/{kind};base64,{base64.b64encode(image.content).decode()}"


def _asset(course: DiskFolder | None, name: str) -> str:
    return data_uri(template_image(course, name))


def inline_html(text: Text | Inline) -> Markup:
    if isinstance(text, list):
        return Markup().join(map(inline_html, text))
    if isinstance(text, Maths):
        return Markup(inline_maths(text.latex))
    if isinstance(text, Written):
        return Markup(f'<span class="value">{written_box(text).html}</span>')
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


def _has_title_page(document: Document) -> bool:
    """Whether the author's report begins with a page break."""
    first = next((section for section in document.sections if section.key != "abstract"), None)
    return bool(first and not first.title and first.blocks[:1] == [Break(page=True)])


def _paragraph_look(paragraph: Paragraph, for_pdf: bool) -> Markup:
    """Words are not hyphenated, so a paragraph that would be justified with wide gaps is left ragged."""
    lines = lines_in(words_of(paragraph.text), MEASURE)[:-1] if for_pdf else []
    is_loose = any(line.end != "\n" and line.width < MEASURE - _MOST_SLACK for line in lines)
    look = " ".join(["leads"] * paragraph.leads + ["ragged"] * is_loose)
    return Markup(f' class="{look}"' if look else "")


def _sized(figure: Figure) -> Markup:
    """The attributes that give a picture its size. A plot is drawn at the size that it is to have."""
    if not isinstance(figure.picture, Image):
        return Markup(' class="plot"')
    if figure.width:
        return Markup(f' style="width:{100 * figure.width:.1f}%"')
    return Markup(f' style="width:{figure.picture.size[0]:.1f}mm"' if figure.picture.size else "")


def _block_start(document: Document, pictures: Mapping[Figure, Image], item: Block | Section, home: Section) -> Markup:
    from reportgen.report.render.printing import estimates, galley

    return Markup(galley.block_start(estimates.Estimates(document, pictures).block(item, home)))


def _in_parts(blocks: list[Block]) -> list[Block]:
    return [part for block in blocks for part in (table_parts(block) if isinstance(block, Table) else [block])]


def _cell(cell: Numeral | Text, column: TableColumn, mark: str) -> Markup:
    return numeral_html(cell, column, mark) if isinstance(cell, Numeral) else inline_html(cell)


def _with_maths_style(page: str) -> str:
    """A course's template that does not extend ours still needs the fonts and rules of its maths."""
    if "/* fonts */" in page:
        return page
    start = re.search(r"(?i)(?=<style|</head|<body)", page) or re.match(r"(?i)\s*<!doctype[^>]*>", page)
    at = start.end() if start else 0
    return f"{page[:at]}<style>/* fonts */\n{shipped_source('maths.css')}</style>{page[at:]}"


def _without_dead_links(page: str) -> str:
    """A course's template may have left out what a link leads to."""
    ids = set(re.findall(r' id="([^"]*)"', page))
    return re.sub(r' href="#([^"]*)"', lambda link: link[0] * (link[1] in ids), page)
