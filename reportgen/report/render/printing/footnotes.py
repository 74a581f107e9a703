"""Footnotes, which the page lists at its end, moved to the foot of their pages."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping

PREFIX = "footnote."  # of the id of what stands at the foot of a page
_NOTE = re.compile(r'<p class="footnote" id="([^"]*)">(.*?)</p>', re.S)
_LIST = '<aside class="footnotes"'
_ABOVE, _BETWEEN = 11.0, 1.0  # points: above the first note of a page, with its rule, and under each
# Without the padding under them, a rounding error sends footnotes to the next page.
WEASYPRINT_STYLE = """
@page { @footnote { margin-top: 0.7em; padding: 0.25em 0 0.1em; border-top: 0.5pt solid; } }
span.footnote { float: footnote; font: 0.85rem/1.32 "Report Serif", "Report Fallback", serif; text-align: left; }
span.footnote { white-space: normal; text-indent: 0; margin: 0; footnote-policy: line; }
span.footnote::footnote-call, span.footnote::footnote-marker { content: ""; }
"""


def _mark(page: str, name: str) -> re.Match[str] | None:
    mark = re.search(rf'<sup class="mark"><a href="#{re.escape(name)}">\w*</a></sup>', page)
    return mark if mark and mark.end() < page.find(_LIST) else None


def _without_empty_list(page: str) -> str:
    return re.sub(rf"{_LIST}>\s*</aside>", "", page)


def at_their_marks(page: str) -> str:
    """The page for WeasyPrint, which floats a note down from its mark; but not from a table's head, which repeats."""
    for found in _NOTE.finditer(page):
        mark = _mark(page, found[1])
        if mark and page.rfind("<thead", 0, mark.start()) <= page.rfind("</thead", 0, mark.start()):
            note = f'<span class="footnote" id="{PREFIX}{found[1]}"><span id="{found[1]}">{found[2]}</span></span>'
            page = page[: mark.end()] + note + page[mark.end() :].replace(found[0], "", 1)
    return _without_empty_list(page)


def with_probes(page: str) -> str:
    """The page with ids that show where each mark stands, and where each note ends."""
    for found in _NOTE.finditer(page):
        if mark := _mark(page, found[1]):
            end = f'<span id="{found[1]}.end" style="display:block"></span></p>'
            rest = page[mark.start() + len("<sup") :].replace(found[0], found[0].removesuffix("</p>") + end, 1)
            page = f'{page[: mark.start()]}<sup id="{found[1]}.mark"{rest}'
    return page


def marked(ids: Iterable[str]) -> list[str]:
    """The notes whose marks are among these ids."""
    return [name.removesuffix(".mark") for name in ids if name.endswith(".mark")]


def at_the_feet(page: str, pages: Mapping[str, int], heights: Mapping[str, float], page_height: float) -> str:
    """The page for a browser, which knows no footnotes, with each note on the page that `pages` names.

    Floats at the start of the body run beside the text: an empty one reaches down to a page's foot, and the notes
    that follow it fill the width, so that the text goes on overleaf.
    """
    notes = {found[1]: found[0] for found in _NOTE.finditer(page) if found[1] in pages}
    floats, reached = [], 0.0
    for number in sorted({pages[name] for name in notes}):
        names = [name for name in notes if pages[name] == number]
        height = _ABOVE + sum(heights[name] + _BETWEEN for name in names)
        top = (number + 1) * page_height - height - 1.5
        if height > page_height / 2:
            continue
        for name in names:
            page = page.replace(notes[name], "", 1)
        floats.append(
            f'<div style="float:right;clear:right;width:0;height:{top - reached:.2f}pt"></div>'
            f'<div class="foot" id="{PREFIX}{number}" style="height:{height:.2f}pt">'
            f"<div>{''.join(notes[name] for name in names)}</div></div>"
        )
        reached = top + height
    style = f"""<style>
    .foot {{ float: right; clear: right; width: 100%; break-inside: avoid; }}
    .foot > div {{ margin-top: {_ABOVE - 3.5}pt; padding-top: 2.5pt; border-top: 0.5pt solid; }}
    .foot .footnote {{ margin: 0 0 {_BETWEEN}pt; }}</style>"""
    return re.sub(r"<body\b[^>]*>", lambda body: body[0] + style + "".join(floats), _without_empty_list(page), count=1)
