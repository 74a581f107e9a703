"""Commas as both separator and decimal mark: `640,125,1510` under a header of two names."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from reportgen.datafiles.grid import Row

_DIGITS = re.compile(r"\s*[-+−]?\d+(?:[eE][-+−]?\d+)?\s*")


def fractions_shown(lines: Sequence[str]) -> set[int]:
    """The places between commas that must hold decimals, since no whole number is written `025` or `-0`."""
    places = set()
    for line in lines:
        parts = [part.strip() for part in line.split(",")]
        places |= {at for at in range(1, len(parts)) if re.match(r"0\d", parts[at]) or parts[at - 1] == "-0"}
    return places


def fractions_under(lines: Sequence[str], names: int) -> set[int]:
    """The places that hold decimals, if there is just one way to make `names` numbers of each line."""
    width = lines[0].count(",") + 1
    if width == 2 * names:
        return set(range(1, width, 2))
    shown = fractions_shown(lines)
    return shown if len(shown) == width - names and not any(place + 1 in shown for place in shown) else set()


def with_fractions(row: Row, fractions: Collection[int]) -> Row:
    if not all(map(_DIGITS.fullmatch, row)):
        return row
    cells: list[str] = []
    for place, part in enumerate(row):
        cells.append(f"{cells.pop()},{part}" if place in fractions else part)
    return tuple(cells)
