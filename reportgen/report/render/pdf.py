"""HTML into PDF: by WeasyPrint wherever it loads, and otherwise by an installed browser."""

from __future__ import annotations

import base64
import re
import sys
from types import ModuleType
from xml.etree import ElementTree

from reportgen.errors import ExperimentError, Location, error_at
from reportgen.report.render.printing.pagination import Engine, paginated
from reportgen.report.render.printing.pango import imported_weasyprint
from reportgen.report.render.printing.weasy import WeasyPrint

ENGINES = ("auto", "weasyprint", "browser")
_INSTALL_PANGO = {
    "linux": "sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 (Fedora: dnf install pango)",
    "darwin": "brew install pango",
    "win32": "install MSYS2 (msys2.org), and in its shell run: pacman -S mingw-w64-x86_64-pango",
}
_INSTALL_BROWSER = {
    "linux": "sudo apt install chromium (Fedora: dnf install chromium)",
    "darwin": "install Chrome from google.com/chrome",
    "win32": "install Edge from microsoft.com/edge, or Chrome from google.com/chrome",
}


def _missing(what: str, fixes: dict[str, str]) -> ExperimentError:
    fix = f"{fixes.get(sys.platform, fixes['linux'])}\n  Or write HTML, which needs nothing more: --format html"
    return error_at(Location("reportgen"), what, fix)


def load_weasyprint() -> ModuleType:
    if module := imported_weasyprint():
        return module
    raise _missing("WeasyPrint needs the Pango library, which was not found", _INSTALL_PANGO)


def load_engine(engine: str = "auto") -> Engine:
    """An engine for one PDF. A call ahead of time does the slow imports."""
    if engine not in ENGINES:
        raise error_at(Location("reportgen"), f"there is no PDF engine '{engine}'", f"use {', '.join(ENGINES)}")
    if module := load_weasyprint() if engine == "weasyprint" else engine == "auto" and imported_weasyprint():
        return WeasyPrint(module)
    from reportgen.report.render.printing.browser import Browser
    from reportgen.report.render.printing.installed import installed_browsers

    if programs := installed_browsers():
        return Browser(programs)
    if engine == "browser":
        raise _missing("none of Edge, Chrome and Chromium was found", _INSTALL_BROWSER)
    shortest = _INSTALL_BROWSER | {"linux": _INSTALL_PANGO["linux"]}
    raise _missing("a PDF needs Edge, Chrome, Chromium or the Pango library, and none was found", shortest)


def render_pdf(page: str, attachments: dict[str, bytes], engine: str = "auto") -> tuple[bytes, list[str]]:
    """The PDF, and what the engine could not do, such as a character that no font has, or a template's bad CSS."""
    content, complaints = paginated(page, load_engine(engine)).write(attachments)
    return content, list(dict.fromkeys(complaints))


def svg_as_pdf(svg: bytes, engine: str = "auto") -> bytes:
    """A drawing as a PDF, on a page of the drawing's own shape."""
    root = ElementTree.fromstring(svg)
    box = re.findall(r"[\d.]+", root.get("viewBox") or f"{root.get('width', '')} {root.get('height', '')}")[-2:]
    try:
        height = max(1, round(400 * float(box[1]) / float(box[0])))
    except (IndexError, ValueError, ZeroDivisionError):
        height = 300
    size = f"position: absolute; top: 0; left: 0; width: 400px; height: {height}px"
    style = f"@page {{ size: 400px {height}px; margin: 0 }} body {{ margin: 0 }} img {{ {size} }}"
    image = f'<img src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">'
    return load_engine(engine).lay_out(f"<style>{style}</style>{image}").write({})[0]
