"""Rigol's oscilloscopes give `Start` and `Increment` once; they become a column `Time` after the channels."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

from reportgen.datafiles.grid import Grid, Row, check_size

_FARTHEST = 10
_SECONDS = re.compile(r"[-+]?\d{1,20}(?:\.\d{0,20})?(?:[eE][-+]?0?\d{1,2})?", re.ASCII)


def rigol_grid(lines: Sequence[str], name: str) -> Grid | None:
    top = next((row for row, line in enumerate(lines[:-2][:_FARTHEST]) if "increment" in line.lower()), None)
    if top is None:
        return None
    delimiter = next((each for each in ";\t" if each in lines[top]), ",")  # a spreadsheet may have saved it again
    *names, start, increment = _cells(lines[top], delimiter, least=2)
    *units, first, step = (cell.replace(",", ".") for cell in _cells(lines[top + 1], delimiter, least=2))
    if (start.lower(), increment.lower()) != ("start", "increment") or not 0 < len(names) == len(units):
        return None
    if not (_SECONDS.fullmatch(first) and _SECONDS.fullmatch(step)):
        return None
    check_size(name, 0, len(names), len(lines) * len(names))
    # Whole multiples of one power of ten keep the time at the trigger an exact zero.
    power = min(int(Decimal(number).normalize().as_tuple().exponent) for number in (first, step))
    origin, stride = (int(Decimal(number).scaleb(-power)) for number in (first, step))
    numbered = units[0].lower() == "sequence"
    rows: list[Row] = [(f"# {line}",) for line in lines[:top]]
    rows += [(*names, "Time"), ("",) * numbered + tuple(f"[{unit}]" for unit in (*units[numbered:], "s"))]
    for sample, line in enumerate(lines[top + 2 :]):
        cells = _cells(line, delimiter, least=0)
        if len(cells) != len(names) or (numbered and not (cells[0].isdecimal() and len(cells[0]) < 20)):
            rows.append((f"# {line}",) if any(cells) else ())
        else:
            rows.append((*cells, f"{origin + stride * (int(cells[0]) if numbered else sample)}e{power}"))
    return Grid(name, rows, lines=lines, format="Rigol waveform")


def _cells(line: str, delimiter: str, least: int) -> list[str]:
    cells = [cell.strip() for cell in line.replace('"', "").rstrip(delimiter + " ").split(delimiter)]
    return [""] * (least - len(cells)) + cells
