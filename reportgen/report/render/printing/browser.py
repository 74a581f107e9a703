"""Edge, Chrome or Chromium as the PDF engine, with what they lack made up for: page numbers in the contents,
attachments, and a word about characters that no font has. Footnotes stand at the end.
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
from reportgen.report.render.printing.galley import before_end
from reportgen.report.render.printing.headless import BrowserError, TooSlowError, printed
from reportgen.report.render.printing.layout import Layout, Point, no_font_has

if TYPE_CHECKING:
    from pypdf import PdfReader

_FIRST_WITH_PAGE_NUMBERS = 131
_STYLE = "html { print-color-adjust: exact; -webkit-print-color-adjust: exact; }"  # else bars and tints are dropped


class Browser:
    """The first of `programs` that prints."""

    needs_ends = True

    def __init__(self, programs: Sequence[Path]) -> None:
        self._programs = list(programs)

    def lay_out(self, page: str) -> Layout:
        """A browser tells nothing of its layout, but its PDF has the place of each element that a link leads to."""
        names = dict.fromkeys(re.findall(r'<\w+[^<>]*? id="([\w.-]+)"', page))
        links = "".join(f'<a href="#{name}"></a>' for name in names)
        page = before_end(page, "body", f'<div style="display:none">{links}</div><style>{_STYLE}</style>')
        reader = self._print(page)
        starts = _destinations(reader)
        ends = {name.removesuffix(".end"): point for name, point in starts.items() if name.endswith(".end")}
        return Layout(len(reader.pages), starts, ends, partial(self._write, page, reader, starts))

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

    def _write(
        self, page: str, reader: PdfReader, starts: Mapping[str, Point], attachments: Mapping[str, bytes]
    ) -> tuple[bytes, list[str]]:
        from pypdf import PdfWriter

        # The numbers have their room already, so that printing them moves nothing.
        listed = [name for name in re.findall(r'<a class="level-\d" href="#([^"]*)"', page) if name in starts]
        if listed:
            rules = (f'.contents a[href="#{name}"]::after{{content:"{starts[name].page + 1}"}}' for name in listed)
            reader = self._print(before_end(page, "body", f"<style>{''.join(rules)}</style>"))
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
    if foreign:
        text = "".join(sheet.extract_text() for sheet in reader.pages)
        foreign -= set(text + unicodedata.normalize("NFKC", text))  # an ideograph may come back as its radical
    return sorted(foreign)
