"""The words of a report, one catalogue file a language."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

CATALOGUES = Path(__file__).parent / "catalogues"
LANGUAGES = ("en", "it", "de")


@dataclass(frozen=True)
class Language:
    """`phrases` are keyed 'section.entry', and hold `{placeholders}` and `$maths$`."""

    code: str
    phrases: dict[str, str]

    def __getitem__(self, key: str) -> str:
        return self.phrases[key]

    def say(self, key: str, /, **parts: object) -> str:
        """For a phrase without maths."""
        return self.phrases[key].format_map(parts)

    @property
    def decimal_mark(self) -> str:
        return self["language.decimal_mark"]


@cache
def language(code: str) -> Language:
    sections = tomllib.loads((CATALOGUES / f"{code}.toml").read_text(encoding="utf-8"))
    phrases = {f"{section}.{key}": text for section, entries in sections.items() for key, text in entries.items()}
    return Language(code, phrases)
