"""Pictures from an experiment's or a template's folder, told by their content."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache

from reportgen import limits
from reportgen.errors import InputError
from reportgen.experiment.folder import Folder
from reportgen.report.document import Image

_WIDEST, _TALLEST = 150.0, 85.0  # mm; a picture that is to be larger says so with its width


def read_image(folder: Folder, name: str) -> Image:
    """A picture that every browser shows, upright, with the size at which it prints."""
    if re.match(r"\w\w+:|//", name):
        raise InputError(
            "images are never fetched from the network", "save it in the experiment's folder, and name that file"
        )
    return _printable(folder.read(name, limits.IMAGE_BYTES), name)


def template_image(course: Folder | None, name: str) -> Image:
    if course is None:
        raise InputError("there is no template folder", "pass --template")
    return read_image(course, name)


@lru_cache(maxsize=16)  # a preview meets the same photographs at every save
def _printable(content: bytes, name: str) -> Image:
    if content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        from reportgen.report.image_formats.svg import read_svg as read
    elif content.lstrip().startswith(b"%PDF-"):
        from reportgen.report.image_formats.pdf_drawing import read_drawing as read
    else:
        from reportgen.report.image_formats.bitmap import read_bitmap as read
    image = read(content, name)
    width, height = image.size or (_WIDEST, _TALLEST)
    scale = min(1.0, _WIDEST / width, _TALLEST / height)
    return replace(image, size=(width * scale, height * scale))
