"""HTML into PDF, with WeasyPrint kept from the network and the disk."""

from __future__ import annotations

import base64
import contextlib
import io
import logging
import re
import sys
from types import ModuleType
from typing import Any
from xml.etree import ElementTree

from reportgen.errors import Location, error_at
from reportgen.report.render.fonts import FACES, SCHEME, font_file

ENGINES = ("auto", "weasyprint", "browser")
_INSTALL_PANGO = {
    "linux": "sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 (Fedora: dnf install pango)",
    "darwin": "brew install pango",
    "win32": "install MSYS2 (msys2.org), and in its shell run: pacman -S mingw-w64-x86_64-pango",
}


def load_weasyprint() -> ModuleType:
    try:
        with (
            contextlib.redirect_stdout(io.StringIO()),
            contextlib.redirect_stderr(io.StringIO()),
        ):  # its own long advice
            import weasyprint
    except OSError:
        install = _INSTALL_PANGO.get(sys.platform, _INSTALL_PANGO["linux"])
        fix = f"{install}\n  Or write HTML, which needs no Pango: --format html"
        raise error_at(Location("reportgen"), "a PDF needs the Pango library, which was not found", fix) from None
    module: ModuleType = weasyprint
    return module


def load_engine(engine: str = "auto") -> None:
    load_weasyprint()


class _Complaints(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if "HarfBuzz-Subset" not in record.getMessage():  # without it the PDF is the same, only slower to make
            self.messages.append(record.getMessage()[:200])


def render_pdf(page: str, attachments: dict[str, bytes], engine: str = "auto") -> tuple[bytes, list[str]]:
    """The PDF, and what WeasyPrint could not do, such as a character that no font has, or a template's bad CSS."""
    weasyprint = load_weasyprint()

    class Fetcher(weasyprint.URLFetcher):  # type: ignore[name-defined, misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url.startswith(SCHEME) and url.removeprefix(SCHEME) in FACES:
                return weasyprint.urls.URLFetcherResponse(url, font_file(url.removeprefix(SCHEME)))
            return super().fetch(url, headers)

    files = [weasyprint.Attachment(file_obj=io.BytesIO(content), name=name) for name, content in attachments.items()]
    log, complaints = logging.getLogger("weasyprint"), _Complaints()
    log.addHandler(complaints)
    try:
        source = weasyprint.HTML(string=page, url_fetcher=Fetcher(allowed_protocols=("data",)))
        return bytes(source.write_pdf(attachments=files)), list(dict.fromkeys(complaints.messages))
    finally:
        log.removeHandler(complaints)


def svg_as_pdf(svg: bytes, engine: str = "auto") -> bytes:
    """A drawing as a PDF, on a page of the drawing's own shape."""
    root = ElementTree.fromstring(svg)
    box = re.findall(r"[\d.]+", root.get("viewBox") or f"{root.get('width', '')} {root.get('height', '')}")[-2:]
    try:
        height = 400 * float(box[1]) / float(box[0])
    except (IndexError, ValueError, ZeroDivisionError):
        height = 300
    size = f"width: 400px; height: {height:.1f}px"
    style = f"@page {{ size: 400px {height:.1f}px; margin: 0 }} body {{ margin: 0 }} img {{ display: block; {size} }}"
    image = f'<img src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">'
    return render_pdf(f"<style>{style}</style>{image}", {}, engine)[0]
