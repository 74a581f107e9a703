"""What both engines tell of a page that they have laid out."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

# Two corners of the area inside the margins, and a point ten ems from the first.
CORNER, FAR_CORNER, TEN_EMS = "area.start", "area.end", "area.ems"
AREA_PROBES = "".join(
    f'<div id="{name}" style="position:fixed;width:0;height:0;margin:0;padding:0;{place}"></div>'
    for name, place in ((CORNER, "top:0;left:0"), (FAR_CORNER, "bottom:2px;right:2px"), (TEN_EMS, "top:0;left:10em"))
)


class Point(NamedTuple):
    """In points from the top left corner of a page. Pages count from 0."""

    page: int
    x: float
    y: float


@dataclass(frozen=True)
class Layout:
    """Where the elements start and end, by their ids. `write` gives the PDF, with these attachments."""

    pages: int
    starts: Mapping[str, Point]
    ends: Mapping[str, Point]
    write: Callable[[Mapping[str, bytes]], tuple[bytes, list[str]]]

    @property
    def top(self) -> float:
        return self.starts[CORNER].y

    @property
    def height(self) -> float:
        return self.starts[FAR_CORNER].y + 1.5 - self.top

    @property
    def measure(self) -> float:
        """The width of the text, in its own ems."""
        left = self.starts[CORNER].x
        return 10 * (self.starts[FAR_CORNER].x + 1.5 - left) / (self.starts[TEN_EMS].x - left)

    @property
    def is_measured(self) -> bool:
        probes = all(name in self.starts for name in (CORNER, FAR_CORNER, TEN_EMS))
        return probes and self.height > 0 and self.starts[TEN_EMS].x > self.starts[CORNER].x


def no_font_has(character: str) -> str:
    return f"no font on this computer has the character {character} (U+{ord(character):04X})"
