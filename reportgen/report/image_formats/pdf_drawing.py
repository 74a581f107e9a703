"""A drawing that was saved as a PDF. Browsers show no PDF as an image, so it is drawn finely as a PNG."""

from __future__ import annotations

import io
import threading
from contextlib import closing

import PIL.Image
import PIL.ImageChops
import pypdfium2

from reportgen.errors import InputError
from reportgen.report.document import Image

_PIXELS_ACROSS = 2400
_GLANCE = 600  # pixels across, to find the empty margins
_MARGIN = 3.0  # points that are left around the drawing
_ONE_AT_A_TIME = threading.Lock()  # PDFium is not safe in threads


def read_drawing(content: bytes, name: str) -> Image:
    """The drawing without the empty paper around it, which a program's "Save as PDF" leaves."""
    try:
        with _ONE_AT_A_TIME, closing(pypdfium2.PdfDocument(content)) as document:
            if len(document) != 1:
                raise InputError(f"'{name}' has {len(document)} pages", "save the page with the drawing by itself")
            page = document[0]
            if not page.get_rotation():
                page.set_cropbox(*_inked_box(page))
            file = io.BytesIO()
            document.save(file)
        png, (width, height) = as_png(file.getvalue())
    except pypdfium2.PdfiumError:
        raise InputError(f"'{name}' is a damaged or locked PDF", "save it again, or as PNG or SVG") from None
    return Image("png", png, size=(width * 25.4 / 72, height * 25.4 / 72), vector=file.getvalue())


def as_png(pdf: bytes) -> tuple[bytes, tuple[float, float]]:
    """The first page as a PNG, and its size in points."""
    with _ONE_AT_A_TIME, closing(pypdfium2.PdfDocument(pdf)) as document:
        page, file = document[0], io.BytesIO()
        _drawn(page, min(_PIXELS_ACROSS, 10 * max(page.get_size()))).save(file, "png")
        return file.getvalue(), page.get_size()


def _drawn(page: pypdfium2.PdfPage, pixels: float) -> PIL.Image.Image:
    picture: PIL.Image.Image = page.render(scale=pixels / max(page.get_size())).to_pil().convert("RGB")
    return picture


def _inked_box(page: pypdfium2.PdfPage) -> tuple[float, float, float, float]:
    left, bottom, right, top = page.get_bbox()
    picture = _drawn(page, _GLANCE)
    if not (ink := PIL.ImageChops.invert(picture).getbbox()):
        return left, bottom, right, top
    across, down = (right - left) / picture.width, (top - bottom) / picture.height
    return (
        max(left, left + ink[0] * across - _MARGIN),
        max(bottom, top - ink[3] * down - _MARGIN),
        min(right, left + ink[2] * across + _MARGIN),
        min(top, top - ink[1] * down + _MARGIN),
    )
