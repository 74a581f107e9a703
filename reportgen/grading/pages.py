"""The class page, and a page of feedback for each submission."""

from __future__ import annotations

import base64
import hashlib
import re
from collections.abc import Iterator
from functools import partial

from markupsafe import Markup

from reportgen.grading.overview import overviews
from reportgen.grading.records import CheckedClass
from reportgen.notation.language import language
from reportgen.notation.numbers import NumberStyle
from reportgen.report.fonts import with_fonts
from reportgen.report.templating import render, shipped_source


def pages(checked: CheckedClass) -> Iterator[tuple[str, bytes]]:
    """By path below the output folder."""
    links = {outcome.file: f"feedback/{_file_name(outcome.name)}" for outcome in checked.outcomes}
    for outcome in checked.outcomes:
        words = language(outcome.language)
        page = render(
            "feedback.html", {"outcome": outcome, "words": words}, {"number": partial(_number, words.decimal_mark)}
        )
        yield links[outcome.file], page.encode(errors="replace")
    words, script = language(checked.rubric.language), shipped_source("sort.js")
    variables = {
        "checked": checked,
        "words": words,
        "links": links,
        "overviews": overviews(checked, NumberStyle(mark=words.decimal_mark)),
        "script": Markup(script),
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    page = render("class.html", variables, {"number": partial(_number, words.decimal_mark)})
    yield "index.html", with_fonts(page.encode(errors="replace").decode()).encode()


def _number(mark: str, value: float) -> str:
    return f"{round(value, 2):g}".replace(".", mark)


def _file_name(name: str) -> str:
    """The same in every run, and apart from every other student's."""
    stem = re.sub(r"[^A-Za-z0-9]+", "-", re.sub(r"\.\w+$", "", name)).strip("-")[:80]
    return f"{stem}-{hashlib.sha256(name.encode(errors='backslashreplace')).hexdigest()[:8]}.html"
