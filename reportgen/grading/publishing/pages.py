"""The class page, and a page of feedback for each submission."""

from __future__ import annotations

import base64
import hashlib
import re
from collections.abc import Iterator

from markupsafe import Markup

from reportgen.grading.publishing.overview import overviews
from reportgen.grading.publishing.records import CheckedClass
from reportgen.notation.language import Language, language
from reportgen.notation.numbers import NumberStyle
from reportgen.report.render.fonts import with_fonts
from reportgen.report.render.templating import Templates, shipped_source


def pages(checked: CheckedClass) -> Iterator[tuple[str, bytes]]:
    """The class page and the feedback pages, by path below the output folder."""
    links = {outcome.file: f"feedback/{_file_name(outcome.name)}" for outcome in checked.outcomes}
    templates = Templates({"number": _number})
    for outcome in checked.outcomes:
        page = templates.render("feedback.html", outcome=outcome, words=language(outcome.language))
        yield links[outcome.file], page.encode(errors="replace")
    words, script = language(checked.rubric.language), shipped_source("sort.js")
    page = templates.render(
        "class.html",
        checked=checked,
        words=words,
        links=links,
        overviews=overviews(checked, NumberStyle(mark=words.decimal_mark)),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    yield "index.html", with_fonts(page.encode(errors="replace").decode()).encode()


def _number(value: float, words: Language) -> str:
    return f"{round(value, 2):g}".replace(".", words.decimal_mark)


def _file_name(name: str) -> str:
    """The same in every run, and apart from every other student's."""
    stem = re.sub(r"[^A-Za-z0-9]+", "-", re.sub(r"\.\w+$", "", name)).strip("-")[:80]
    return f"{stem}-{hashlib.sha256(name.encode(errors='backslashreplace')).hexdigest()[:8]}.html"
