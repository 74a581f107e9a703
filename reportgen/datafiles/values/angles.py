"""Angles as a goniometer shows them, `128°43'25"`, in a data file or typed into an experiment."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

_PART = r"\d{1,9}(?:[.,]\d{1,20})?"
# A keyboard without the degree sign offers the star.
SEXAGESIMAL = re.compile(
    rf"""(?<![\d.,])(\d{{1,9}}) ?[°º*] ?({_PART}) ?['′’](?: ?({_PART}) ?(?:["″”]|''))?""", re.ASCII
)
_WHOLE_DEGREES = re.compile(r"([-+−]?\d{1,3}) ?[°º*]", re.ASCII)
_SIGNS = "-+−"


def degrees_of(angle: re.Match[str]) -> Decimal | None:
    """A match of `SEXAGESIMAL` as a number of degrees; None if it has 60 or more minutes or seconds."""
    degrees, minutes, seconds = (Decimal(part.replace(",", ".")) for part in angle.groups("0"))
    return degrees + minutes / 60 + seconds / 3600 if max(minutes, seconds) < 60 else None


def as_decimal(angle: re.Match[str]) -> str:
    """19°30′ as `19.5000°`, a hundred times finer than the last unit typed; nothing if it is no angle."""
    degrees = degrees_of(angle)
    return "" if degrees is None else f"{degrees:.{6 if angle[3] else 4}f}°"


def in_degrees(cells: Sequence[str], mark: str) -> list[str]:
    """The cells with every angle as a number of degrees with the decimal `mark`, if any of them has minutes."""
    if not (angles := _angles(cells)):
        return list(cells)
    plain = [
        f"{whole[1]}.0000°".replace(".", mark) if (whole := _WHOLE_DEGREES.fullmatch(cell)) else cell for cell in cells
    ]
    for index, angle in angles.items():
        plain[index] = cells[index][: angle.start()] + as_decimal(angle).replace(".", mark)
    return plain


def unrounded_angles(cells: Sequence[str]) -> dict[int, float]:
    """The degrees of each cell that has minutes, by its index."""
    sizes = {index: float(degrees_of(angle) or 0) for index, angle in _angles(cells).items()}
    return {index: -size if cells[index][0] in "-−" else size for index, size in sizes.items()}


def _angles(cells: Sequence[str]) -> dict[int, re.Match[str]]:
    matches = (SEXAGESIMAL.fullmatch(cell, int(cell[:1] in _SIGNS)) for cell in cells)
    return {index: match for index, match in enumerate(matches) if match and degrees_of(match) is not None}
