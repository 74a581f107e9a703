"""A pattern such as `traces/drive_{f}Hz.csv`: the files that it matches, and the fields of their names."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache

from reportgen.errors import InputError
from reportgen.experiment.folder import Folder, composed, normal_name
from reportgen.formula.parse import IDENTIFIER

MOST_WILDCARDS = 8
MOST_LEVELS = 4  # of folders, from the first wildcard down

_WILDCARD = re.compile(rf"(\*|\{{{IDENTIFIER}\}})")
_NUMBER = re.compile(r"[-+]?\d+(?:[.,_p]\d+)?(?:e[-+]?\d{1,3})?", re.ASCII | re.IGNORECASE)
# A number in a name is taken whole: the 2 of 12 or of 1.2 is none.
_INSIDE_A_NUMBER = re.compile(r"(?<=\d)(?=\d)|(?<=\d[.,])(?=\d)|(?<=\d)(?=[.,]\d)", re.ASCII)
_LONGEST_NUMBER = 30


@dataclass(frozen=True)
class Pattern:
    """`parts` are literal text and wildcards by turns."""

    text: str
    parts: tuple[str, ...]

    @staticmethod
    def parse(text: str) -> Pattern:
        parts = _WILDCARD.split(re.sub(r"\*+", "*", composed(normal_name(text))))
        if any("{" in literal or "}" in literal for literal in parts[::2]):
            raise InputError("a field of the pattern must be a column's name in braces", "write it like run_{f}Hz.csv")
        pattern = Pattern(text, tuple(parts))
        if len(parts) // 2 > MOST_WILDCARDS or pattern.levels > MOST_LEVELS:
            message = f"a pattern has at most {MOST_WILDCARDS} wildcards, over {MOST_LEVELS} levels of folders"
            raise InputError(message, "simplify it, or list the files")
        if twice := [field for field in pattern.fields if pattern.fields.count(field) > 1]:
            raise InputError(f"{{{twice[0]}}} stands twice in the pattern", "write * in place of one")
        return pattern

    @property
    def fields(self) -> list[str]:
        return [wildcard[1:-1] for wildcard in self.parts[1::2] if wildcard != "*"]

    @property
    def levels(self) -> int:
        return "".join(self.parts[1:]).count("/") + 1

    def candidates(self, folder: Folder) -> list[str]:
        """Every file in the folders that it could reach."""
        below, slash, _ = self.parts[0].rpartition("/")
        return folder.listing(below or slash, self.levels)

    def match(self, name: str, labels: Collection[str]) -> dict[str, str] | None:
        """The fields of a name as they stand in it. All but the `labels` must be numbers."""
        readings = self.readings(name, labels)
        if len(readings) > 1:
            ways = (", ".join(f"{key} = {text}" for key, text in zip(self.fields, r, strict=True)) for r in readings)
            fix = "spell out more of the name in the pattern, or list the files: [{file: …, " + self.fields[0] + ": …}]"
            raise InputError(f"the name '{name}' can be read in two ways: {'; or '.join(ways)}", fix)
        return dict(zip(self.fields, readings[0], strict=True)) if readings else None

    def readings(self, name: str, labels: Collection[str]) -> list[tuple[str, ...]]:
        """At most two ways to read the name's fields."""
        name = composed(name)
        literals = [re.compile(re.escape(literal), re.IGNORECASE) for literal in self.parts[::2]]

        @cache  # a regular expression would backtrack without end on many wildcards
        def rest(index: int, start: int) -> list[tuple[str, ...]]:
            if not (literal := literals[index].match(name, start)):
                return []
            if index == len(literals) - 1:
                return [()] if literal.end() == len(name) else []
            wildcard, found = self.parts[2 * index + 1], dict[tuple[str, ...], None]()
            for end in _ends(name, literal.end(), wildcard, wildcard[1:-1] in labels):
                field = () if wildcard == "*" else (name[literal.end() : end],)
                found |= dict.fromkeys(field + others for others in rest(index + 1, end))
            return list(found)[:2]

        return rest(0, 0)


def _ends(name: str, start: int, wildcard: str, is_label: bool) -> Iterator[int]:
    """Where a wildcard that begins at `start` may end. None reaches into another folder."""
    last = start + len(name[start:].partition("/")[0])
    if wildcard == "*" or is_label:
        yield from range(start + is_label, last + 1)
    elif not _INSIDE_A_NUMBER.match(name, start):
        for end in range(start + 1, min(last, start + _LONGEST_NUMBER) + 1):
            if _NUMBER.fullmatch(name, start, end) and not _INSIDE_A_NUMBER.match(name, end):
                yield end


def number_in_name(text: str) -> str:
    """0_95, 0p95 and 0,95 as 0.95."""
    return re.sub("[,_pP]", ".", text)
