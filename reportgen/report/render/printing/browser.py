"""Edge, Chrome or Chromium as the PDF engine.

What they lack is made up for: footnotes, the contents' page numbers, attachments, and a word about characters that no
font has. A browser tells nothing of its layout, but its PDF has the place of each element that a link leads to.
"""

from __future__ import annotations

import html
import io
import logging
import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote

from reportgen.errors import Location, error_at
from reportgen.report.render.fonts import foreign_characters
from reportgen.report.render.printing import footnotes
from reportgen.report.render.printing.galley import before_end
from reportgen.report.render.printing.headless import BrowserError, TooSlowError, printed
from reportgen.report.render.printing.layout import Layout, Point, no_font_has

if TYPE_CHECKING:
    from pypdf import PageObject, PdfReader

_MOST_PRINTS = 7
_FIRST_WITH_PAGE_NUMBERS = 131
_STYLE = "html { print-color-adjust: exact; -webkit-print-color-adjust: exact; }"  # else bars and tints are dropped


class Browser:
    """The first of `programs` that prints."""

    needs_ends = True

    def __init__(self, programs: Sequence[Path]) -> None:
        self._programs = list(programs)
        # What the last print showed, which is the best guess for the next.
        self._numbers: dict[str, int] = {}
        self._notes: dict[str, int] = {}
        self._heights: dict[str, float] = {}
        self._page_height = 0.0
        self._unsettled = False

    def lay_out(self, page: str) -> Layout:
        """Printed until the footnotes and the contents agree with the pages that they came out on."""
        page = footnotes.with_probes(page)
        listed = re.findall(r'<a class="level-\d" href="#([^"]*)"', page)
        for attempt in range(_MOST_PRINTS):
            layout = self._laid_out(self._completed(page))
            numbers = {name: layout.starts[name].page + 1 for name in listed if name in layout.starts}
            notes = self._pages_for_notes(layout, attempt)
            if (numbers, notes) == (self._numbers, self._notes):
                break
            self._numbers, self._notes = numbers, notes
        return layout

    def _completed(self, page: str) -> str:
        rules = "".join(f'.contents a[href="#{name}"]::after{{content:"{at}"}}' for name, at in self._numbers.items())
        if self._notes:
            page = footnotes.at_the_feet(page, self._notes, self._heights, self._page_height)
        return before_end(page, "body", f"<style>{rules}</style>")

    def _pages_for_notes(self, layout: Layout, attempt: int) -> dict[str, int]:
        """The page for each footnote; for none, so that they stay at the end, if they will not settle."""
        feet = {at: layout.starts.get(f"{footnotes.PREFIX}{at}") for at in self._notes.values()}
        self._unsettled |= attempt >= _MOST_PRINTS - 3 or any(foot and foot.page != at for at, foot in feet.items())
        if self._unsettled or not layout.is_measured:
            return {}
        names = [name for name in footnotes.marked(layout.starts) if name in layout.ends]
        self._heights = {name: _height(layout, name) for name in names} | self._heights
        self._page_height = layout.height
        # After the first print a note only moves on: it may have pushed its own mark overleaf.
        earliest = self._notes if attempt else {}
        return {name: max(layout.starts[f"{name}.mark"].page, earliest.get(name, 0)) for name in names}

    def _laid_out(self, page: str) -> Layout:
        names = dict.fromkeys(re.findall(r'<\w+[^<>]*? id="([\w.-]+)"', page))
        links = "".join(f'<a href="#{name}"></a>' for name in names)
        reader = self._print(
            before_end(page, "body", f'<div style="display:none">{links}</div><style>{_STYLE}</style>')
        )
        starts = _destinations(reader)
        ends = {name.removesuffix(".end"): point for name, point in starts.items() if name.endswith(".end")}
        return Layout(len(reader.pages), starts, ends, partial(_written, page, reader))

    def _print(self, page: str) -> PdfReader:
        from pypdf import PdfReader

        logging.getLogger("pypdf").setLevel(logging.CRITICAL)
        faults = []
        for program in list(self._programs):
            try:
                return PdfReader(io.BytesIO(printed(program, page)))
            except BrowserError as error:
                faults.append(f"{program} could not print the PDF: {error}")
                self._programs.remove(program)
                if isinstance(error, TooSlowError):
                    break
        fix = "write HTML with --format html, open it in a browser, and print it to a PDF from there"
        raise error_at(Location("reportgen"), "; ".join(faults), fix)


def _height(layout: Layout, name: str) -> float:
    start, end = layout.starts[name], layout.ends[name]
    return (end.page - start.page) * layout.height + end.y - start.y


def _written(page: str, reader: PdfReader, attachments: Mapping[str, bytes]) -> tuple[bytes, list[str]]:
    from pypdf import PdfWriter

    writer, file = PdfWriter(clone_from=reader), io.BytesIO()
    authors = [html.unescape(name) for name in re.findall(r'<meta name="author" content="([^"]*)"', page)]
    writer.add_metadata({"/Creator": "reportgen"} | ({"/Author": ", ".join(authors)} if authors else {}))
    for name, content in attachments.items():
        writer.add_attachment(name, content)
    writer.write(file)
    return file.getvalue(), [*_too_old(reader), *map(no_font_has, _unprinted(page, reader))]


def _destinations(reader: PdfReader) -> dict[str, Point]:
    numbers = {page.indirect_reference.idnum: at for at, page in enumerate(reader.pages) if page.indirect_reference}
    places = {}
    for name, place in reader.named_destinations.items():
        number = numbers.get(getattr(place.raw_get("/Page"), "idnum", -1))
        if number is not None and place.left is not None and place.top is not None:
            top = float(reader.pages[number].mediabox.height) - float(place.top)
            places[unquote(name.removeprefix("/"))] = Point(number, float(place.left), top)
    return places


def _too_old(reader: PdfReader) -> list[str]:
    version = re.search(r"Skia/PDF m(\d+)", (reader.metadata and reader.metadata.producer) or "")
    if version and int(version[1]) < _FIRST_WITH_PAGE_NUMBERS:
        return [f"the browser is of version {version[1]}, and prints page numbers from {_FIRST_WITH_PAGE_NUMBERS} on"]
    return []


def _unprinted(page: str, reader: PdfReader) -> list[str]:
    """The characters that neither our fonts have, nor any that the browser put into the PDF."""
    shown = re.sub(r"(?s)<(style|title)\b.*?</\1>|<[^>]*>", "", page)
    foreign = foreign_characters(html.unescape(shown))
    if not foreign or not any(map(_has_empty_box, reader.pages)):
        return []
    text = "".join(sheet.extract_text() for sheet in reader.pages)
    return sorted(foreign - set(text + unicodedata.normalize("NFKC", text)))  # an ideograph may read as its radical


def _has_empty_box(sheet: PageObject) -> bool:
    """Whether the page shows glyph 0, which stands for any that is missing. A Mac has a font for that."""
    content = sheet.get_contents()
    shows_it = content is not None and re.search(rb"<(?:[0-9A-F]{4})*0000(?:[0-9A-F]{4})*> ?Tj", content.get_data())
    fonts = sheet.get("/Resources", {}).get("/Font", {})
    return bool(shows_it) or any("LastResort" in str(fonts[name].get("/BaseFont")) for name in fonts)
