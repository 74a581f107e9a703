"""Pictures from an experiment's or a template's folder, told by their content."""

from __future__ import annotations

import io
import re
import warnings
from functools import cache
from xml.etree import ElementTree

from reportgen import limits
from reportgen.errors import InputError
from reportgen.experiment.folder import Folder
from reportgen.report.document import Image

_MOST_SVG_ELEMENTS = 200_000  # with every reference followed


def read_image(folder: Folder, name: str) -> Image:
    if re.match(r"\w\w+:|//", name):
        raise InputError(
            "images are never fetched from the network", "save it in the experiment's folder, and name that file"
        )
    content = folder.read(name, limits.IMAGE_BYTES)
    if content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        _check_svg(content, name)
        return Image("svg", content)
    return Image(_bitmap_format(content, name), content)


def template_image(course: Folder | None, name: str) -> Image:
    if course is None:
        raise InputError("there is no template folder", "pass --template")
    return read_image(course, name)


def _unreadable(name: str) -> InputError:
    return InputError(f"'{name}' is not an image that can be read", "save it as PNG, JPEG or SVG")


def _bitmap_format(content: bytes, name: str) -> str:
    import PIL.Image

    too_large = InputError(f"'{name}' has more than {limits.IMAGE_PIXELS:,} pixels", "scale it down")
    try:
        with warnings.catch_warnings(action="ignore"):
            picture = PIL.Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "GIF", "WEBP"))
            if picture.width * picture.height <= limits.IMAGE_PIXELS:
                picture.draft(None, (64, 64))
                picture.load()  # a cut-off file fails only now
                return "jpeg" if picture.format == "MPO" else str(picture.format).lower()
    except PIL.Image.DecompressionBombError:
        pass
    except (OSError, SyntaxError, ValueError):
        raise _unreadable(name) from None
    raise too_large


def _check_svg(content: bytes, name: str) -> None:
    """Entities and nested references can both make a few bytes into billions of elements."""
    too_complex = InputError(f"'{name}' is too complex, or defines XML entities", "save it as a plain SVG, or as PNG")
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise too_complex
    try:
        root = ElementTree.fromstring(content)
    except (ElementTree.ParseError, ValueError, LookupError):
        raise _unreadable(name) from None
    if root.tag != "{http://www.w3.org/2000/svg}svg":
        raise _unreadable(name)
    by_id = {element.get("id"): element for element in root.iter()}

    @cache
    def size(element: ElementTree.Element) -> int:
        links = re.findall(r"(?:^|url\(['\"]?)#([^)'\"\n]+)", "\n".join(element.attrib.values()), re.M)
        return 1 + sum(map(size, [*element, *(by_id[link] for link in links if link in by_id)]))

    try:
        if size(root) > _MOST_SVG_ELEMENTS:
            raise too_complex
    except RecursionError:
        raise too_complex from None
