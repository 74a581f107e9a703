"""The class page, and a page of feedback for each submission."""

from __future__ import annotations

import base64
import hashlib
import re
from collections.abc import Iterator

from markupsafe import Markup

from reportgen.grading.outcome import Outcome
from reportgen.grading.publishing.checked import CheckedClass
from reportgen.grading.publishing.overview import overviews
from reportgen.grading.similarity.series import Series
from reportgen.notation.language import Language, language
from reportgen.notation.numbers import NumberStyle
from reportgen.report.render.fonts import with_fonts
from reportgen.report.render.templating import Templates, shipped_source

_MOST_SIDE_BY_SIDE = 100
_MOST_FINDINGS = 8


def pages(checked: CheckedClass) -> Iterator[tuple[str, bytes]]:
    """The class page and the feedback pages, by path below the output folder."""
    links = {outcome.file: feedback_path(outcome) for outcome in checked.outcomes}
    templates = Templates({"number": _number, "rule_title": rule_title, "in_short": _in_short})
    styles = Markup(templates.render("feedback.css"))  # once, since a class has many pages
    for outcome in checked.outcomes:
        page = templates.render("feedback.html", outcome=outcome, words=language(outcome.language), styles=styles)
        yield links[outcome.file], page.encode(errors="replace")
    words, script = language(checked.rubric.language), shipped_source("sort.js")
    page = templates.render(
        "class.html",
        checked=checked,
        words=words,
        links=links,
        pairs=[
            (a, b, side_by_side(a, b) if i < _MOST_SIDE_BY_SIDE else []) for i, (a, b) in enumerate(checked.similar)
        ],
        overviews=overviews(checked, NumberStyle(mark=words.decimal_mark)),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    yield "index.html", with_fonts(page.encode(errors="replace").decode()).encode()


def side_by_side(first: Outcome, second: Outcome) -> list[tuple[Series, Series]]:
    """Their series of readings that correspond: by their shape, or else by name."""
    theirs = {(one.name, one.is_trend): one for one in second.series}
    by_key = {one.key: one for one in second.series}
    found = [(one, by_key.get(one.key) or theirs.get((one.name, one.is_trend))) for one in first.series]
    return [(one, other) for one, other in found if other]


def rule_title(rule: str, words: Language) -> str:
    """A computed rule's name for people."""
    name, _, kind = rule.rpartition(".")
    return words.say(f"rule.{kind}", name=name)


def _in_short(outcome: Outcome, words: Language) -> str:
    named = (": ".join(filter(None, (f.quantity, words[f"mistake.{f.cause or f.code}"]))) for f in outcome.findings)
    return "; ".join(list(dict.fromkeys(named))[:_MOST_FINDINGS])


def _number(value: float, words: Language) -> str:
    return f"{round(value, 2):g}".replace(".", words.decimal_mark)


def feedback_path(outcome: Outcome) -> str:
    """The same in every run, and apart from every other student's."""
    name = outcome.name
    stem = re.sub(r"[^A-Za-z0-9]+", "-", re.sub(r"\.\w+$", "", name)).strip("-")[:80]
    return f"feedback/{stem}-{hashlib.sha256(name.encode(errors='backslashreplace')).hexdigest()[:8]}.html"
