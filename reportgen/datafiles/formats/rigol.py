"""Rigol's oscilloscopes give `Start` and `Increment` once; they become a column `Time` after the channels."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

from reportgen.datafiles.grid import Grid, Row, check_size

_SECONDS = re.compile(r"[-+]?\d{1,20}(?:\.\d{0,20})?(?:[eE][-+]?0?\d{1,2})?", re.ASCII)


def rigol_grid(lines: Sequence[str], name: str) -> Grid | None:
    if len(lines) < 3 or "Increment" not in lines[0]:
        return None
    delimiter = next((each for each in ";\t" if each in lines[0]), ",")  # a spreadsheet may have saved it again
    *names, start, increment = _cells(lines[0], delimiter, least=2)
    *units, first, step = (cell.replace(",", ".") for cell in _cells(lines[1], delimiter, least=2))
    if (start, increment) != ("Start", "Increment") or not 0 < len(names) == len(units):
        return None
    if not (_SECONDS.fullmatch(first) and _SECONDS.fullmatch(step)):
        return None
    check_size(name, 0, len(names), len(lines) * len(names))
    # Whole multiples of one power of ten keep the time at the trigger an exact zero.
    power = min(int(Decimal(number).normalize().as_tuple().exponent) for number in (first, step))
    origin, stride = (int(Decimal(number).scaleb(-power)) for number in (first, step))
    numbered = units[0] == "Sequence"
    rows: list[Row] = [(*names, "Time"), tuple("" if unit == "Sequence" else f"[{unit}]" for unit in (*units, "s"))]
    for sample, line in enumerate(lines[2:]):
        cells = line.rstrip(delimiter + " ").split(delimiter)
        if len(cells) != len(names) or (numbered and not (cells[0].isdecimal() and len(cells[0]) < 20)):
            rows.append((f"# {line}",) if any(cells) else ())
        else:
            rows.append((*cells, f"{origin + stride * (int(cells[0]) if numbered else sample)}e{power}"))
    return Grid(name, rows, lines=lines, format="Rigol waveform")


def _cells(line: str, delimiter: str, least: int) -> list[str]:
    cells = [cell.strip() for cell in line.rstrip(delimiter + " ").split(delimiter)]
    return [""] * (least - len(cells)) + cells
