"""Stopwatch and clock times as seconds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from reportgen.datafiles.values.kinds import TIME_FORM, quoted
from reportgen.datafiles.values.numerals import NumeralError

_DAY = 86_400
_HOURS_FIRST = re.compile(r"\bhh?:mm?\b(?!:)|\bh\b|hour|clock|uhrzeit|stunde|\bora\b|heure", re.IGNORECASE)
_MINUTES_FIRST = re.compile(r"\bmm?:ss?\b|\bmin|\bs\b|\bsec", re.IGNORECASE)


def is_guessed(cells: Sequence[str], header: str) -> bool:
    """Whether nothing says if `12:30` begins with hours or minutes."""
    unsure = all(re.fullmatch(r"\d+:\d\d", cell) for cell in cells if cell)
    return unsure and not _HOURS_FIRST.search(header) and not _MINUTES_FIRST.search(header)


def as_seconds(cells: Sequence[str], header: str) -> list[str]:
    """Clock times count from the midnight before the first of them."""
    matches = {index: match for index, cell in enumerate(cells) if (match := TIME_FORM.fullmatch(cell))}
    hours_first = bool(_HOURS_FIRST.search(header))
    days = _days(matches)
    seconds = list(cells)
    midnights = before = 0
    hours_first = hours_first or _follows_hours(list(matches.values()))
    for index, match in matches.items():
        whole = _whole_seconds(index, match, hours_first)
        if not match["date"] and _DAY * 0.75 < before < _DAY and whole < _DAY * 0.25:
            midnights += 1
        before = whole
        whole += _DAY * days.get(match["date"], midnights)
        seconds[index] = f"{whole}.{match['fraction']}" if match["fraction"] else str(whole)
    return seconds


def _follows_hours(matches: Sequence[re.Match[str]]) -> bool:
    """Whether `09:44` beside `09:43:00` has lost its seconds, unlike `59:58` beside `1:00:02`."""
    for one, other in pairwise(match["clock"].split(":") for match in matches):
        if len(one) != len(other):
            (first, second), (hours, minutes, seconds) = (map(int, parts) for parts in sorted((one, other), key=len))
            whole, short = 3600 * hours + 60 * minutes + seconds, 60 * first + second
            return _apart(60 * short, whole) < _apart(short, whole)
    return False


def _apart(one: int, other: int) -> int:
    return min((one - other) % _DAY, (other - one) % _DAY)


def _whole_seconds(index: int, match: re.Match[str], hours_first: bool) -> int:
    parts = [int(part) for part in match["clock"].split(":")]
    if max(parts[1:]) > 59:
        raise NumeralError(index, f"{quoted(match[0])} is not a time", "write times like 1:23.45 or 14:05:30")
    if len(parts) == 2:
        is_clock = match["date"] or match["half"] or (hours_first and not match["fraction"])
        parts = [*parts, 0] if is_clock else [0, *parts]
    hours, minutes, seconds = parts
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"].casefold() == "pm")
    return 3600 * hours + 60 * minutes + seconds


def _days(matches: dict[int, re.Match[str]]) -> dict[str, int]:
    """Days since the first date. Of the day-first and month-first readings, a log's is the shorter."""
    dates = list(dict.fromkeys(match["date"] for match in matches.values() if match["date"]))
    if len(dates) < 2:
        return dict.fromkeys(dates, 0)
    readings = [days for day_first in (True, False) if (days := _ordinals(dates, day_first))]
    if not readings:
        index = next(index for index, match in matches.items() if match["date"])
        raise NumeralError(index, "the dates in this column cannot be read", "write them like 2024-03-31")
    days = min(readings, key=lambda each: max(each) - min(each))
    return {text: day - days[0] for text, day in zip(dates, days, strict=True)}


def _ordinals(dates: Sequence[str], day_first: bool) -> list[int]:
    days = []
    for text in dates:
        first, second, third = map(int, re.split(r"[-/.]", text))
        day, month = (first, second) if day_first else (second, first)
        try:
            days.append((date(first, second, third) if first > 31 else date(third, month, day)).toordinal())
        except ValueError:
            return []
    return days
