"""CASSY Lab's text export, its `.labx` and the older `.lab`. `sheet` chooses among the runs, from 1."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import zip_longest
from xml.etree import ElementTree

from reportgen.datafiles.grid import Grid, Row, check_size
from reportgen.errors import InputError

_AXES = ("MIN=", "MAX=", "SCALE=", "DEC=")
_SIZE = re.compile(r"(\d{1,4}) (\d{1,9})", re.ASCII)
_NUMBERS = re.compile(r"[-\d][-+\d.E ]*")


def cassy_text_grid(lines: Sequence[str], name: str, run: str | None) -> Grid | None:
    """Each run begins with the settings of its axes, and a header after `DEF=`."""
    if not lines[0].startswith("MIN=") or not any(line.startswith("DEF=") and "\t" in line for line in lines[:6]):
        return None
    rows = [() if line.startswith(_AXES) else tuple(line.split("\t")) for line in lines]
    starts = [row for row, line in enumerate(lines) if line.startswith("DEF=")]
    return Grid(name, _only(run, rows, starts), lines=lines, format="CASSY export")


def _only(run: str | None, rows: list[Row], starts: Sequence[int]) -> list[Row]:
    if run is None:
        return rows
    runs = {str(number): span for number, span in enumerate(zip(starts, [*starts[1:], len(rows)], strict=True), 1)}
    if run not in runs:
        raise InputError(f"there is no run '{run}'", f"give `sheet` a number from 1 to {len(runs)}")
    start, end = runs[run]
    return [()] * start + rows[start:end]


def lab_grid(lines: Sequence[str], name: str, run: str | None) -> Grid | None:
    """Three lines name each quantity. Then come the table's size and its rows, with a row of NAN after each run."""
    top = next((row for row, line in enumerate(lines) if "\t" in line), 0) if lines[0] == "CL4" else 0
    if top < 2 or not (size := _SIZE.fullmatch(lines[top - 1])):
        return None
    named = [row for row in range(2, top - 3) if _NUMBERS.fullmatch(lines[row - 1]) and _is_quantity(lines, row)]
    # The third is the axis of a Fourier transform, which has a table of its own further down.
    headings = [_heading(lines[row : row + 3], is_time=index == 1) for index, row in enumerate(named) if index != 2]
    # The transforms are listed last, and are missing from this table too.
    header = tuple(headings[: int(size[1])]) if len(headings) >= int(size[1]) else ()
    rows: list[Row] = [()] * (top - 1) + [header]
    starts = [top - 1]
    for line in lines[top : top + int(size[2])]:
        ends_run = set(line.split()) == {"NAN"}
        starts += [len(rows)] * ends_run
        rows.append(header if ends_run else tuple(line.replace("NAN", "").split("\t")))
    return Grid(name, _only(run, rows, starts), lines=lines, format="CASSY Lab file")


def _is_quantity(lines: Sequence[str], row: int) -> bool:
    return not _NUMBERS.fullmatch(lines[row]) and bool(_NUMBERS.fullmatch(lines[row + 3]))


def labx_grids(root: ElementTree.Element, name: str) -> list[Grid]:
    """A sheet for each run. The file is ordered by quantity, with a channel for each run."""
    runs: dict[int, list[list[str]]] = {}
    for index, quantity in enumerate(root.iterfind("allchannels/channels")):
        for run, channel in enumerate(quantity.iterfind("channel"), 1):
            cells = [_number(value.text or "") for value in channel.iterfind("values/value")]
            names = [channel.findtext(tag, "") for tag in ("quantity", "symbol", "unit")]
            columns = runs.setdefault(run, [])
            if any(cells):
                columns.append([_heading(names, is_time=index == 1), *cells])
    sizes = [(max(map(len, columns), default=0), len(columns)) for columns in runs.values()]
    for height, width in sizes:
        check_size(name, height, width, 0)
    check_size(name, 0, 0, sum(height * width for height, width in sizes))
    return [Grid(name, list(zip_longest(*columns, fillvalue="")), str(run)) for run, columns in runs.items()]


def _heading(names: Sequence[str], is_time: bool) -> str:
    """As in the text export. Time is stored in seconds, whatever unit it is shown in."""
    title, symbol, unit = names
    return f'"{title}" {symbol} / {"s" if is_time else unit}'.removesuffix(" / ")


def _number(text: str) -> str:
    try:
        return "" if text == "NaN" else f"{float(text):.15g}"  # 5.405, not 5.4049999999999994
    except ValueError:
        return text
