"""The author's words."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from reportgen.errors import Location


@dataclass(frozen=True)
class Prose:
    """A piece of the author's Markdown, or a BibTeX file. `location` is that of its first line.

    `folder` is the subfolder that its file lies in.
    """

    text: str
    location: Location
    folder: str = ""

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    def line(self, number: int) -> Location:
        """The place of one of the text's lines, which count from 0."""
        first = self.location
        if not first.line or (len(self._lines) == 1 and first.text):
            return Location(first.file, first.line, 0, first.text)
        return Location(first.file, first.line + number, 0, self._lines[min(number, len(self._lines) - 1)])
