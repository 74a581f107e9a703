"""Spectra of multichannel analysers: ORTEC's `.Spe` and the `.TKA` of Genie and others.

The counts come first, so that position 1 is what the file lists; then the channel and, where calibrated, the energy.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from reportgen.datafiles.grid import Grid, Row
from reportgen.errors import Location, error_at

_RANGE = re.compile(r"\s*(\d{1,9})\s+(\d{1,9})\s*", re.ASCII)
_COEFFICIENT = re.compile(r"[-+]?\d{1,20}(?:[.,]\d{0,20})?(?:[eE][-+]?0?\d{1,2})?", re.ASCII)
_WHOLE = re.compile(r"\s*\d{1,20}(?:[.,]\d*)?\s*", re.ASCII)
_TIMES = 2


def spe_grid(lines: Sequence[str], name: str) -> Grid | None:
    if not lines[0].startswith("$"):
        return None
    sections = {line.strip(): row for row, line in enumerate(lines) if line.startswith("$")}
    if "$DATA:" not in sections:
        return None
    top = sections["$DATA:"] + 1
    end = min((row for row in sections.values() if row >= top), default=len(lines))
    channels = _RANGE.fullmatch(lines[top]) if top < end else None
    listed = [row for row in range(top + 1, end) if lines[row].strip()]
    if not channels or len(listed) != int(channels[2]) - int(channels[1]) + 1:
        message = f"$DATA lists {len(listed):,} counts, which is not the range of channels that it begins with"
        raise error_at(Location(name, top, 0, lines[top - 1]), message, "save the spectrum again, as ASCII SPE")
    coefficients, unit = _calibration(lines, sections)
    rows: list[Row] = [()] * len(lines)
    rows[top] = ("Counts", "Channel", *[f"Energy [{unit}]"] * bool(coefficients))
    for channel, row in enumerate(listed, int(channels[1])):
        energy = sum(coefficient * channel**power for power, coefficient in enumerate(coefficients))
        rows[row] = (lines[row].strip(), str(channel), *[f"{energy:.9g}"] * bool(coefficients))
    return Grid(name, rows, lines=lines, format="ORTEC spectrum")


def _calibration(lines: Sequence[str], sections: dict[str, int]) -> tuple[list[float], str]:
    """The energy as a polynomial in the channel, and its unit. An analyser that was never calibrated writes zeros."""
    for section, offset in (("$MCA_CAL:", 2), ("$ENER_FIT:", 1)):
        row = sections.get(section, len(lines)) + offset
        words = lines[row].split()[:6] if row < len(lines) else []
        numbers = [float(word.replace(",", ".")) for word in words if _COEFFICIENT.fullmatch(word)]
        if any(numbers[1:]):
            return numbers, words[-1] if words[-1].isalpha() else "keV"
    return [], ""


def tka_grid(lines: Sequence[str], name: str) -> Grid | None:
    """The live time, the real time, then the counts. Nothing but its name tells this from a column of readings."""
    listed = [row for row, line in enumerate(lines) if line.strip()] if name.lower().endswith(".tka") else []
    if len(listed) <= _TIMES or not all(_WHOLE.fullmatch(lines[row]) for row in listed):
        return None
    # Where the lines number 1024, 2048 and so on, the two times have taken the place of the first two channels.
    first = _TIMES if len(listed).bit_count() == 1 else 0
    rows: list[Row] = [()] * len(lines)
    rows[listed[_TIMES - 1]] = ("Counts", "Channel")
    for channel, row in enumerate(listed[_TIMES:], first):
        rows[row] = (lines[row].strip(), str(channel))
    return Grid(name, rows, lines=lines, format="TKA spectrum")
