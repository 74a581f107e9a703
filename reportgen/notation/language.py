"""The words of a report, one folder a language and one file a topic."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

CATALOGUES = Path(__file__).parent / "catalogues"
LANGUAGES = ("en", "it", "de")


@dataclass(frozen=True)
class Language:
    """The words of one language. `phrases` are keyed 'section.entry', and hold `{placeholders}` and `$maths$`."""

    code: str
    phrases: dict[str, str]

    def __getitem__(self, key: str) -> str:
        return self.phrases[key]

    def say(self, key: str, /, **parts: object) -> str:
        """A phrase, filled in, for a phrase without maths."""
        return self.phrases[key].format_map(parts)

    @property
    def decimal_mark(self) -> str:
        return self["language.decimal_mark"]


@cache
def language(code: str) -> Language:
    phrases = {
        f"{section}.{key}": text
        for topic in sorted((CATALOGUES / code).glob("*.toml"))
        for section, entries in tomllib.loads(topic.read_text(encoding="utf-8")).items()
        for key, text in entries.items()
    }
    return Language(code, phrases)
