"""The author's words."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.errors import Location


@dataclass(frozen=True)
class Prose:
    """A piece of the author's Markdown. `location` is that of its first line."""

    text: str
    location: Location
