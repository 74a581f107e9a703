"""Labels as anchors, which are safe as an HTML id, a LaTeX label and a Word bookmark."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from functools import cache

from reportgen.notation.language import LANGUAGES, language

NAMED = "name"  # in place of a reference's word, which is known only once its target is


def anchor_of(label: str) -> str:
    """The anchor of a label. LaTeX's customary `fig:decay` and `tab:runs` are `fig-decay` and `tbl-runs`."""
    label = re.sub(r"^(?:sec|eqn?|fig|tbl|tab)(?=[:-])", lambda match: _prefix(match[0]), label.strip(), flags=re.I)
    return re.sub(r"[^A-Za-z0-9_-]", lambda match: "-" if match[0] in ":. " else f"u{ord(match[0]):x}", label)


def _prefix(typed: str) -> str:
    return {"tab": "tbl", "eqn": "eq"}.get(typed.lower(), typed.lower())


def slug(title: str) -> str:
    letters = unicodedata.normalize("NFKD", title.casefold()).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", letters))[:30].strip("-") or "section"


def section_key(title: str, labels: list[str]) -> str:
    """What templates know a section by: `aim` for "Aim", "Scopo" and {#sec-aim}, and otherwise its label or title."""
    own = anchor_of(labels[0]).removeprefix("sec-") if labels else ""
    return _keys_by_title().get(title.casefold()) or own or slug(title)


@cache
def _keys_by_title() -> dict[str, str]:
    phrases = (phrase for code in LANGUAGES for phrase in language(code).phrases.items())
    return {words.casefold(): key.removeprefix("section.") for key, words in phrases if key.startswith("section.")}


class Anchors:
    """The anchors that are `taken`. The author's `labels` are kept free for them, and `aliases` mean other anchors."""

    def __init__(self, labels: Collection[str] = ()) -> None:
        self.labels = labels
        self.aliases: dict[str, str] = {}
        self.taken: set[str] = set()
        self._counts: Counter[str] = Counter()

    def new(self, prefix: str, name: str = "") -> str:
        """A free anchor: prefix-name if it can be, and otherwise one with a count."""
        anchor = stem = anchor_of(f"{prefix}-{name}")
        while not name or anchor in self.taken or anchor in self.labels:
            self._counts[stem] += 1
            anchor, name = f"{stem}-{self._counts[stem]}", stem
        self.taken.add(anchor)
        return anchor

    def claim(self, label: str) -> bool:
        """Takes one of the author's labels, if it is still free."""
        is_free = bool(anchor_of(label)) and anchor_of(label) not in self.taken
        self.taken.add(anchor_of(label))
        return is_free
