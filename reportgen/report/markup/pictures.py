"""The author's images as figures. Several on one line are the panels of one."""

from __future__ import annotations

import posixpath
import re
from contextlib import suppress
from dataclasses import replace
from urllib.parse import unquote

from reportgen.errors import InputError, located
from reportgen.experiment.syntax.spans import Span
from reportgen.report.document import Figure, Image, sentence
from reportgen.report.images import read_image
from reportgen.report.markup.attributes import read_attributes
from reportgen.report.markup.inlines import Inlines

_LINE_MM = 164
_PANELS = 0.96  # of the line; the rest is between them
_MILLIMETRES = {"mm": 1, "cm": 10, "in": 25.4, "pt": 25.4 / 72, "px": 25.4 / 96, "%": _LINE_MM / 100}


def figure_of(images: list[Span], inlines: Inlines) -> list[Figure]:
    """One figure, or none if no image can be read, which is noted in the context's problems."""
    figures = []
    for image in images:
        with inlines.context.problems.collect(), located(inlines.where(image)):
            figures.append(_figure(image, inlines))
    if len(figures) < 2:
        return [replace(figure, caption=figure.caption and sentence(figure.caption)) for figure in figures]
    return [Figure("", [], figures[0].picture, inlines.context.anchors.new("fig"), panels=_shared_out(figures))]


def _figure(image: Span, inlines: Inlines) -> Figure:
    context, where, (file, typed) = inlines.context, inlines.where(image), image.details
    attributes = read_attributes(typed, ("width", "height", "fig-align", "fig-alt"), context, where)
    picture = _read(file, inlines)
    width = _length(attributes.settings.get("width", ""))
    if not width and picture.size and (height := _length(attributes.settings.get("height", ""))):
        width = height * picture.size[0] / picture.size[1]
    caption = inlines.nested(image.text, where)
    anchor = context.label(attributes.labels, "fig", where)
    return Figure("", caption, picture, anchor, width=width and min(1.0, width / _LINE_MM))


def _read(file: str, inlines: Inlines) -> Image:
    """An editor shows a Markdown file's pictures from that file's own folder, so they are looked for there first."""
    folder, beside = inlines.context.experiment.folder, inlines.whole.folder
    names = dict.fromkeys(
        posixpath.join(place, name) for place in (beside, "") for name in (file.replace("\\ ", " "), unquote(file))
    )
    *others, last = names
    for name in others:
        with suppress(InputError):
            return read_image(folder, name)
    return read_image(folder, last)


def _length(typed: str) -> float | None:
    """In millimetres. A bare number is a share of the line up to 1, and pixels above."""
    if not typed:
        return None
    found = re.fullmatch(r"(\d*\.?\d+)? *(mm|cm|in|pt|px|\\?%|\\(?:text|line|column)width|)", typed)
    if not found or not (number := float(found[1] or 1)):
        raise InputError(f"'{typed}' is not a size", "write it like width=45% or width=8cm")
    if found[2].endswith("width") or (not found[2] and number <= 1):
        return number * _LINE_MM
    return number * _MILLIMETRES[found[2].lstrip("\\") or "px"]


def _shared_out(panels: list[Figure]) -> list[Figure]:
    """The panels with widths. Those without the author's get one height, and fill no more than the line."""
    sizes = [
        panel.picture.size if isinstance(panel.picture, Image) and panel.picture.size else (80, 60) for panel in panels
    ]
    free = [size for panel, size in zip(panels, sizes, strict=True) if not panel.width]
    given = sum(panel.width or 0 for panel in panels)
    if not free:
        scale = _PANELS / given if _PANELS < given < 1.1 else 1
        return [replace(panel, width=(panel.width or 0) * scale) for panel in panels]
    room = max(_PANELS - given, 0.2 * len(free)) * _LINE_MM
    height = min(room / sum(wide / high for wide, high in free), max(high for _, high in free))
    return [
        replace(panel, width=panel.width or height * wide / high / _LINE_MM)
        for panel, (wide, high) in zip(panels, sizes, strict=True)
    ]
