"""Lists of numbers, in which a comma may separate two numbers or stand inside one."""

from __future__ import annotations

import re

from reportgen.errors import error_at
from reportgen.experiment.syntax.fields import exact, is_empty
from reportgen.experiment.syntax.nodes import Items, Node, Scalar
from reportgen.experiment.syntax.typed_numbers import Typed

_BARE_NUMBERS = re.compile(r"[-+−\d.,eE\s]+")
_GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?")
_NUMBER_IN_GROUPS = re.compile(r"[-+−]?(?:[1-9]\d? \d{3}|[1-9]\d\d (?:0\d\d|\d{3}(?=[.,])))(?:[.,]\d+)?(?!\S)|\S+")
_FAR = 5  # the factor by which numbers in one list must differ, to raise a doubt


def number_items(node: Node, count: int | None = None) -> list[Node]:
    """The items of `[13.2, 12.4]`, `[13,2, 12,4]` or `13,2 12,4`. A known `count` settles a doubtful comma."""
    if isinstance(node, Scalar):
        return [*_split(node, count)]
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
    whole = Scalar(parts[0].location, text)
    return [whole] if len(parts) == 2 and _GROUPED.fullmatch(text) else _split(whole)


def _split(node: Scalar, count: int | None = None) -> list[Scalar]:
    """The numbers in a text.

    At semicolons, line ends and commas with a space after them; bare numbers also at spaces, unless these group digits.
    """
    pieces = [piece.strip() for piece in re.split(r";|\n|\t|,\s", node.text) if piece.strip()]
    words = [word for piece in pieces for word in (piece.split() if _BARE_NUMBERS.fullmatch(piece) else [piece])]
    if len(words) not in (len(pieces), count) and (example := _grouped_number(pieces, words)):
        parted = len(pieces) > 1 or len(words) == 2
        if not (parted and all(_GROUPED.fullmatch(piece) for piece in pieces if len(piece.split()) > 1)):
            raise error_at(
                node.location,
                f"'{example}' could be one number, or two",
                "put a semicolon between the numbers, and no space between the thousands",
            )
        words = pieces
    return [Scalar(node.location, word) for word in words]


def _grouped_number(pieces: list[str], words: list[str]) -> str:
    """A number like `1 230,5`, if the spaces seem to group thousands.

    They do if a group begins with 0, or has decimals that the much smaller one before it lacks, or if the numbers lie
    far closer together that way.
    """
    numbers = [match[0] for piece in pieces for match in _NUMBER_IN_GROUPS.finditer(piece)]
    grouped = [number for number in numbers if " " in number]
    for number in grouped:
        first, last = number.split()
        if last[0] == "0" or (not last.isdigit() and _size(last) > _FAR * _size(first)):
            return number
    if len(numbers) < 2 or not grouped:
        return ""
    if grouped == numbers and not any(number.replace(" ", "").isdigit() for number in numbers):
        return grouped[0]
    apart, together = ([_size(number) for number in reading] for reading in (words, numbers))
    ordered = apart in (sorted(apart), sorted(apart, reverse=True))
    closer = max(apart) * min(together) > _FAR * min(apart) * max(together)
    return grouped[0] if closer and not ordered else ""


def _size(number: str) -> float:
    whole = re.match(r"[-+−]?([\d ]*)", number)
    return float((whole[1].replace(" ", "") if whole else "") or 0)
