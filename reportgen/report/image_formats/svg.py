"""SVG drawings."""

from __future__ import annotations

import re
from functools import cache
from xml.etree import ElementTree

from reportgen.errors import InputError
from reportgen.report.document import Image
from reportgen.report.image_formats.drawio import SVG, with_plain_labels

_MOST_ELEMENTS = 200_000  # with every reference followed
_MILLIMETRES = {"": 25.4 / 96, "px": 25.4 / 96, "pt": 25.4 / 72, "pc": 25.4 / 6, "mm": 1.0, "cm": 10.0, "in": 25.4}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d\d?)?"
# A drawing for light and dark screens names two colours, and paper is light.
_COLOUR = rb"(?:[^(),]|\((?:[^()]|\([^()]*\))*\))+"
_LIGHT_OR_DARK = re.compile(rb"light-dark\((" + _COLOUR + rb"),(?:" + _COLOUR + rb")\)")


def read_svg(content: bytes, name: str) -> Image:
    content = _LIGHT_OR_DARK.sub(rb"\1", content)
    root = _checked(content, name)
    return Image("svg", with_plain_labels(root) or content, size=_size(root))


def _checked(content: bytes, name: str) -> ElementTree.Element:
    """The root element. Entities and nested references can both make a few bytes into billions of elements."""
    too_complex = InputError(f"'{name}' is too complex, or defines XML entities", "save it as a plain SVG, or as PNG")
    unreadable = InputError(f"'{name}' is not an image that can be read", "save it as PNG, JPEG, SVG or PDF")
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise too_complex
    try:
        root = ElementTree.fromstring(content)
    except (ElementTree.ParseError, ValueError, LookupError):
        raise unreadable from None
    if root.tag != f"{SVG}svg":
        raise unreadable
    by_id = {element.get("id"): element for element in root.iter()}

    @cache
    def size(element: ElementTree.Element) -> int:
        links = re.findall(r"(?:^|url\(['\"]?)#([^)'\"\n]+)", "\n".join(element.attrib.values()), re.M)
        return 1 + sum(map(size, [*element, *(by_id[link] for link in links if link in by_id)]))

    try:
        if size(root) > _MOST_ELEMENTS:
            raise too_complex
    except RecursionError:
        raise too_complex from None
    return root


def _size(root: ElementTree.Element) -> tuple[float, float]:
    """Width and height in mm: as stated, else in the shape of the view box, else a browser's default."""
    width, height = (_length(root.get(key, "")) for key in ("width", "height"))
    box = [float(number) * _MILLIMETRES["px"] for number in re.findall(_NUMBER, root.get("viewBox", ""))[2:]]
    across, down = box if len(box) == 2 and min(box) > 0 else (80.0, 40.0)
    if width and height:
        return width, height
    scale = width / across or height / down or 1.0
    return across * scale, down * scale


def _length(text: str) -> float:
    match = re.fullmatch(rf"\s*({_NUMBER})\s*([a-z]*)\s*", text)
    return max(0.0, float(match[1]) * _MILLIMETRES.get(match[2], 0.0)) if match else 0.0
