"""Labels as anchors, which are safe as an HTML id, a LaTeX label and a Word bookmark."""

from __future__ import annotations

import re
from collections import Counter

NAMED = "?"  # in place of a reference's word, which is known only once its target is


def anchor_of(label: str) -> str:
    """The anchor of a label. LaTeX's customary `fig:decay` and `tab:runs` are `fig-decay` and `tbl-runs`."""
    label = re.sub(r"^tab(?=[:-])", "tbl", label.strip())
    return re.sub(r"[^A-Za-z0-9_-]", lambda match: "-" if match[0] in ":. " else f"u{ord(match[0]):x}", label)


class Anchors:
    """The anchors that are taken."""

    def __init__(self) -> None:
        self.taken: set[str] = set()
        self._counts: Counter[str] = Counter()

    def new(self, prefix: str, name: str = "") -> str:
        """A free anchor: prefix-name if it can be, and otherwise one with a count."""
        anchor = stem = anchor_of(f"{prefix}-{name}")
        while not name or anchor in self.taken:
            self._counts[stem] += 1
            anchor, name = f"{stem}-{self._counts[stem]}", stem
        self.taken.add(anchor)
        return anchor
