"""The page that lists several reports."""

from __future__ import annotations

from collections.abc import Mapping

from reportgen.notation.language import language
from reportgen.report.document import Document
from reportgen.report.render.fonts import with_fonts
from reportgen.report.render.html import inline_html
from reportgen.report.render.templating import Templates


def index_page(documents: Mapping[str, Document]) -> str:
    """A page of links to the reports.

    `documents` are by file name. The page is in the language that most of them have.
    """
    codes = [document.language for document in documents.values()]
    code = max(codes, key=codes.count)
    templates, title = Templates({"text": inline_html}), language(code)["words.reports"]
    return with_fonts(templates.render("index.html", reports=documents, language=code, title=title))
