"""Decimal marks and digit groups. `1,234` is read only as the rest of its column or table shows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from reportgen.datafiles.values.kinds import GROUP_SPACES, NUMBER_FORM, quoted
from reportgen.errors import InputError

MARKS = {"point": ".", "comma": ","}
_EITHER_WAY = re.compile(r"[-+−–]?[1-9]\d{0,2}[.,]\d{3}")
_SMALL_WHOLE = re.compile(r"[-+−–]?\d{1,3}")
_PLAIN = str.maketrans({"−": "-", "–": "-", "D": "e"} | dict.fromkeys(GROUP_SPACES))
_TIMES_TEN = re.compile(r"[×x*·]10\^")
_PREFIXED = re.compile(r"([-+]?\d+(?:[.,]\d+)?) ?([kM])", re.ASCII)
_POWERS = {"k": "e3", "M": "e6"}
_OTHER = {".": ",", ",": "."}


class NumeralError(Exception):
    """A cell, by its index in the column, that cannot be read."""

    def __init__(self, index: int, message: str, fix: str) -> None:
        super().__init__(message)
        self.index = index
        self.message = message
        self.fix = fix


def declared_mark(decimal: str | None) -> str:
    mark = MARKS.get((decimal or "").casefold(), decimal or "")
    if mark not in ("", ".", ","):
        raise InputError(f"'{decimal}' is not a decimal mark", "use `decimal: point` or `decimal: comma`")
    return mark


def shown_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks of those cells that can be read in only one way."""
    return {mark for cell in cells if NUMBER_FORM.fullmatch(cell) and (mark := _own_mark(cell))}


def _own_mark(cell: str) -> str:
    last = max(cell.rfind("."), cell.rfind(","))
    if last < 0 or _EITHER_WAY.fullmatch(cell):
        return ""
    return _OTHER[cell[last]] if cell.count(cell[last]) > 1 else cell[last]


def with_points(cells: Sequence[str], declared: str, table_marks: set[str]) -> list[str]:
    """Cells that are numbers or empty, in the form that float() reads."""
    doubtful = {_separator(cell): i for i, cell in reversed(list(enumerate(cells))) if _EITHER_WAY.fullmatch(cell)}
    marks = {each: declared or _settle(cells, index, table_marks) for each, index in doubtful.items()}
    plain = []
    for index, cell in enumerate(cells):
        mark = _own_mark(cell) or marks.get(_separator(cell), declared or ".")
        if declared and mark != declared:
            message = f"{quoted(cell)} does not have the decimal mark that `decimal` names"
            raise NumeralError(index, message, "correct the number, or remove `decimal`")
        plain.append(_TIMES_TEN.sub("e", cell.replace(_OTHER[mark], "").replace(",", ".").translate(_PLAIN)))
    return plain


def without_prefixes(cells: Sequence[str]) -> list[str]:
    """`4.7k` and `1M` as resistors are marked. Only among other forms is a `k` sure not to be a kelvin."""
    matches = [_PREFIXED.fullmatch(cell) for cell in cells]
    endings = {match[2] if match else "" for match, cell in zip(matches, cells, strict=True) if cell}
    if "k" not in endings or len(endings) == 1:
        return list(cells)
    return [match[1] + _POWERS[match[2]] if match else cell for match, cell in zip(matches, cells, strict=True)]


def _separator(cell: str) -> str:
    return "," if "," in cell else "." if "." in cell else ""


def _settle(cells: Sequence[str], index: int, table_marks: set[str]) -> str:
    """The decimal mark for a cell such as `1,234`."""
    cell = cells[index]
    separator, own = _separator(cell), shown_marks(cells)
    other = _OTHER[separator]
    has_wholes = any(_SMALL_WHOLE.fullmatch(each) for each in cells)
    has_groups = any(separator in each and _own_mark(each) == other for each in cells)
    if separator in own and not has_groups:
        return separator
    if separator not in own and has_groups:
        return other
    if not own and other not in table_marks and (separator in (".", *table_marks) or not has_wholes):
        return separator
    if not own and separator in table_marks and not has_wholes:
        return separator
    if not own and table_marks == {other} and has_wholes:
        return other
    raise NumeralError(
        index,
        f"{quoted(cell)} could be {cell.replace(',', '.')} or {cell.replace(separator, '')}",
        "name the decimal mark: `decimal: point` or `decimal: comma`",
    )
