"""`exclude`: rows and readings that are left out, with the reason."""

from __future__ import annotations

import re

from reportgen import limits
from reportgen.errors import error_at
from reportgen.experiment.model.definitions import Exclusion
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import QUANTITY, TEXT, Either, Key, ListOf, Section
from reportgen.experiment.syntax.nodes import Node, Pairs

_REASON = Key(TEXT, "Why; it is printed in the report.")
EXCLUDED_ROWS = Section("an exclusion", {
    "rows": Key(Either((QUANTITY, ListOf(QUANTITY))), "Data rows, counted from 1; 3-7 is a run of rows."),
    "reason": _REASON,
})  # fmt: skip
EXCLUDED_READINGS = Section("an exclusion", {
    "readings": Key(Either((QUANTITY, ListOf(QUANTITY))), "Readings, counted from 1."),
    "reason": _REASON,
})  # fmt: skip
EXCLUDE = Key(Either((EXCLUDED_ROWS, ListOf(EXCLUDED_ROWS))), "Rows to leave out, each with its reason.")


def exclusions(node: Node, section: Section, count: int | None) -> tuple[Exclusion, ...]:
    """The entries of `exclude`. `count` is the number of rows, where it is known already."""
    key = next(iter(section.keys))
    found = []
    for item in read.items(node):
        if not isinstance(item, Pairs):
            raise error_at(item.location, "an exclusion needs its reason", f"write [{{{key}: [1, 2], reason: …}}]")
        fields = Fields(item, section)
        rows = [row for part in fields.need(key, read.items) for row in _row_numbers(part)]
        found.append(Exclusion(tuple(sorted(set(rows))), fields.need("reason", read.text), item.location))
    if count is not None:
        check_exclusions(tuple(found), count, key)
    return tuple(found)


def check_exclusions(found: tuple[Exclusion, ...], count: int, noun: str = "rows") -> None:
    for exclusion in found:
        if wrong := [row for row in exclusion.rows if not 1 <= row <= count]:
            message = f"number {wrong[0]} cannot be excluded: there are {count} {noun}"
            raise error_at(exclusion.location, message, f"count the {noun} from 1, without the header")


def _row_numbers(node: Node) -> range:
    run = re.fullmatch(r"(\d{1,7}) ?(?:-|–|\.\.) ?(\d{1,7})", read.text(node), re.ASCII)
    first, last = (int(run[1]), int(run[2])) if run else (read.whole(node),) * 2
    if not first <= last <= limits.ROWS:
        raise error_at(
            node.location, f"'{read.text(node)}' names no rows", "write a row such as 4, or a run such as 3-7"
        )
    return range(first, last + 1)
