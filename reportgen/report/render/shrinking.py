"""Smaller type for what cannot break and is wider than the text."""

from __future__ import annotations

import math
import re

MEASURE = 164 / 25.4 * 72 / 11  # the width of the text in ems, by the built-in stylesheet
_ALWAYS_FITS = 20.0
_SHRUNK = re.compile(r' data-fit="([\d.]+) ([\d.]+) ([\d.]+)"(?: style="font-size:[\d.]+em")?')


def type_size(width: float, taken: float = 0.0, size: float = 1.0, measure: float = MEASURE) -> float:
    """The size, `size` at most, at which something `width` of its own ems wide fits beside `taken` ems."""
    return min(size, max(0.01, math.floor(99 * (measure - taken) / max(width, 1)) / 100))


def shrunk(width: float, taken: float = 0.0, size: float = 1.0, measure: float = MEASURE) -> str:
    """The attributes that give an element its `type_size`, and let `refitted` choose again."""
    if width < _ALWAYS_FITS:
        return ""
    fitting = type_size(width, taken, size, measure)
    return f' data-fit="{width:.1f} {taken:.1f} {size:g}"' + f' style="font-size:{fitting:g}em"' * (fitting < size)


def refitted(page: str, measure: float) -> str:
    """The page for another width of text, such as a course's."""
    return _SHRUNK.sub(lambda found: shrunk(float(found[1]), float(found[2]), float(found[3]), measure), page)
