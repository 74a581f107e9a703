"""WeasyPrint, kept from the network and the disk."""

from __future__ import annotations

import base64
import contextlib
import io
import logging
import re
from collections.abc import Iterator, Mapping
from functools import cached_property, partial
from types import ModuleType
from typing import Any
from urllib.parse import unquote_to_bytes

from reportgen.report.render.printing import footnotes
from reportgen.report.render.printing.galley import before_end
from reportgen.report.render.printing.layout import Layout, Point, no_font_has

_POINT = 0.75  # of a CSS pixel
_LONG_ADDRESS = re.compile(r'(?:(?<=src:url\()|(?<= src="))data:[\w/+]+;base64,[A-Za-z0-9+/=]{200,}(?=[")])')
_PAGE_NUMBERS = ".contents a::after { content: target-counter(attr(href), page); }"


class WeasyPrint:
    """One for each PDF, whose layouts share their fonts and images."""

    needs_ends = False

    def __init__(self, module: ModuleType) -> None:
        self._module = module
        self._images: dict[str, Any] = {}
        self._aliases: dict[str, str] = {}

    @cached_property
    def _fonts(self) -> Any:
        return self._module.text.fonts.FontConfiguration()

    def _alias(self, address: re.Match[str]) -> str:
        """A short address for a font or an image, since its parsers read a long one a character at a time."""
        return self._aliases.setdefault(address[0], f"reportgen:{len(self._aliases)}")

    def lay_out(self, page: str) -> Layout:
        page = _for_weasyprint(_LONG_ADDRESS.sub(self._alias, page))
        fetcher = _fetcher(self._module, {alias: address for address, alias in self._aliases.items()})
        with _complaints() as complaints:
            source = self._module.HTML(string=page, url_fetcher=fetcher)
            document = source.render(font_config=self._fonts, cache=self._images)
        starts: dict[str, Point] = {}
        ends: dict[str, Point] = {}
        for number, sheet in enumerate(document.pages):
            for name, (left, top, right, bottom) in sheet.anchors.items():
                if name not in starts or name.startswith("area."):  # the first page may have margins of its own
                    starts[name] = Point(number, _POINT * left, _POINT * top)
                ends[name] = Point(number, _POINT * right, _POINT * bottom)
        return Layout(len(document.pages), starts, ends, partial(self._write, document, complaints))

    def _write(self, document: Any, earlier: list[str], attachments: Mapping[str, bytes]) -> tuple[bytes, list[str]]:
        files = [self._module.Attachment(file_obj=io.BytesIO(file), name=name) for name, file in attachments.items()]
        with _complaints() as complaints:
            return bytes(document.write_pdf(attachments=files)), [*earlier, *complaints]


def _for_weasyprint(page: str) -> str:
    style = footnotes.WEASYPRINT_STYLE * ('class="footnote"' in page) + _PAGE_NUMBERS * ('class="contents"' in page)
    return before_end(footnotes.at_their_marks(page), "body", f"<style>{style}</style>") if style else page


def _fetcher(module: ModuleType, addresses: Mapping[str, str]) -> Any:
    # Not `allowed_protocols`, with which WeasyPrint 68.0 refuses data: addresses too.
    class DataOnly(module.URLFetcher):  # type: ignore[name-defined, misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            address = addresses.get(url, url)
            if not (found := re.match(r"data:([^,]*?)(;base64)?,", address, re.I)):
                raise ValueError("a report loads nothing from outside itself")
            content = unquote_to_bytes(address[found.end() :])
            content = base64.b64decode(content + b"==") if found[2] else content
            return module.urls.URLFetcherResponse(url, content, {"Content-Type": found[1] or "text/plain"})

    return DataOnly()


@contextlib.contextmanager
def _complaints() -> Iterator[list[str]]:
    messages: list[str] = []

    class Collector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            message = record.getMessage()
            if missing := re.search(r"notdef glyph.*?\(U\+([0-9A-F]+)\)", message):
                messages.append(no_font_has(chr(int(missing[1], 16))))
            elif "HarfBuzz-Subset" not in message:  # without it the PDF is the same, only slower to make
                messages.append(message[:200])

    log, collector = logging.getLogger("weasyprint"), Collector(logging.WARNING)
    log.addHandler(collector)
    try:
        yield messages
    finally:
        log.removeHandler(collector)
