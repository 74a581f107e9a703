"""Angles as a goniometer shows them: `128°43'25"`."""

from __future__ import annotations

import re
from collections.abc import Sequence

_SIXTIETHS = r"[0-5]?\d(?:[.,]\d{1,6})?"
# A keyboard without the degree sign offers the star.
_ANGLE = re.compile(
    rf"([-+−]?)(\d{{1,3}}) ?[°º*](?: ?({_SIXTIETHS}) ?['′’](?: ?({_SIXTIETHS}) ?(?:\"|″|”|''))?)?", re.ASCII
)


def in_degrees(cells: Sequence[str], mark: str) -> list[str]:
    """The cells with every angle as a number of degrees with the decimal `mark`, if any of them has minutes."""
    matches = [_ANGLE.fullmatch(cell) for cell in cells]
    if not any(match and match[3] for match in matches):
        return list(cells)
    return [_decimal(match).replace(".", mark) if match else cell for match, cell in zip(matches, cells, strict=True)]


def _decimal(match: re.Match[str]) -> str:
    sign, *parts = match.groups("0")
    degrees = sum(float(part.replace(",", ".")) / 60**place for place, part in enumerate(parts))
    return f"{sign}{degrees:.{6 if match[4] else 4}f}°"  # a hundred times finer than the last unit typed
