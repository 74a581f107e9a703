"""Lists of numbers, in which a comma may separate two numbers or stand inside one."""

from __future__ import annotations

import re

from reportgen.errors import error_at
from reportgen.experiment.syntax.fields import exact, is_empty
from reportgen.experiment.syntax.nodes import Items, Node, Scalar
from reportgen.experiment.syntax.typed_numbers import Typed

_BARE_NUMBERS = re.compile(r"[-+−\d.,eE\s]+")


def number_items(node: Node, count: int | None = None) -> list[Node]:
    """The items of `[13.2, 12.4]`, `[13,2, 12,4]` or `13,2 12,4`. A known `count` settles a doubtful comma."""
    if isinstance(node, Scalar):
        return [*_split(node)]
    if not isinstance(node, Items):
        raise error_at(node.location, "a list is expected here", "write it like [1.2, 1.3, 1.1]")
    runs: list[list[Node]] = []
    for item in node.items:
        if runs and _cut_between_digits(runs[-1][-1], item):
            runs[-1].append(item)
        else:
            runs.append([item])
    readings = [_with_decimal_commas(run) for run in runs]
    joined = [item for run, reading in zip(runs, readings, strict=True) for item in reading or run]
    doubtful = [run[0] for run, reading in zip(runs, readings, strict=True) if reading and len(run) > 1]
    if not doubtful or len(joined) == count:
        return joined
    if len(node.items) == count:
        return node.items
    if count is not None or (len(joined) > 1 and all("," in item.text for item in joined if isinstance(item, Scalar))):
        return joined
    raise error_at(
        doubtful[0].location,
        "this comma could be a decimal comma, or separate two numbers",
        "use decimal points, and a space after each separating comma; or drop the brackets: 13,2 12,4 14",
    )


def limits_pair(node: Node, open_ended: bool = True) -> tuple[Typed | None, Typed | None]:
    """The two ends of a range: `[low, high]`."""
    ends = number_items(node, 2)
    if len(ends) != 2 or all(map(is_empty, ends)) or (not open_ended and any(map(is_empty, ends))):
        raise error_at(node.location, "two values are expected here", "write [low, high]")
    low, high = (None if is_empty(end) else exact(end) for end in ends)
    return low, high


def _cut_between_digits(left: Node, right: Node) -> bool:
    if not (isinstance(left, Scalar) and isinstance(right, Scalar)):
        return False
    return right.tight and left.text[-1:].isdigit() and right.text[:1].isdigit()


def _with_decimal_commas(run: list[Node]) -> list[Scalar] | None:
    """None where the commas can only be separators, as in `1,2,3` or `1.5,2.5`."""
    parts = [item for item in run if isinstance(item, Scalar)]
    if len(parts) < len(run) or (len(parts) == 1 and (parts[0].style or ";" not in parts[0].text)):
        return None
    text = ",".join(part.text for part in parts)
    if len(parts) > 1 and ("." in text or re.search(r",\d+(?:[eE][-+]?\d+)?,", text)):
        return None
    return _split(Scalar(parts[0].location, text))


def _split(node: Scalar) -> list[Scalar]:
    """The numbers in a text.

    At semicolons, line ends and commas with a space after them; bare numbers also at spaces.
    """
    pieces: list[str] = []
    for piece in re.split(r";|\n|\t|,\s", node.text):
        pieces += piece.split() if _BARE_NUMBERS.fullmatch(piece) else [piece.strip()]
    return [Scalar(node.location, piece) for piece in pieces if piece]
