"""Instruments that state the unit of each axis in a setting: `Vertical Units,V` or `# x-label = Wavelength [nm]`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reportgen.datafiles.grid import Grid
from reportgen.datafiles.layout.band import Block
from reportgen.datafiles.values.kinds import NUMBER, columns_with
from reportgen.datafiles.values.name_and_unit import Heading, parse_heading
from reportgen.datafiles.values.unit_spelling import readings_of

_KEY = re.compile(r"[#%\s]*(x|y|horizontal|vertical)[-_ ]?(units?|label)\s*(?:[=:]\s*(.*))?", re.IGNORECASE)
_COLUMN = "(?:col(?:umn|umna|onna|onne)?|spalte)"
_ENTRY = re.compile(rf"[#%\s]*(?:{_COLUMN} ?(\d\d?)|(\d\d?)\. ?{_COLUMN}) ?[:=] ?([^:=\t]+)", re.IGNORECASE)
_REACH = 60
_WIDEST = 60


def with_axis_settings(headings: dict[int, Heading], grid: Grid, block: Block, floor: int) -> dict[int, Heading]:
    """The headings, with a hint for each column that has no unit of its own and is plainly one of the axes."""
    columns = sorted(columns_with(grid.patterns[block.rows[-1]], NUMBER) & block.numeric)
    stated: dict[int, Heading] = {}
    has_x = False
    above = range(max(floor, block.rows[0] - _REACH), block.rows[0])
    for row in range(above.start, min(block.rows[-1], block.rows[0] + _REACH)):
        for place, axis, is_label, value in _settings(grid, row):
            # Settings beside the data are about the next two columns.
            axes = columns if row < block.rows[0] else [column for column in columns if column > place][:2]
            is_x = axis in ("x", "horizontal")
            has_x |= is_x
            if len(axes) < 2:
                continue
            if is_x or len(axes) == 2:
                values = {axes[not is_x]: value}
            else:  # each channel's unit stands over it
                values = {column: grid.cell(row, column) for column in axes[1:]}
            for column, text in values.items():
                stated[column] = _merged(stated.get(column, Heading()), _as_heading(text, is_label, is_x))
    if legend := _legend(grid, above, columns):
        stated = legend
    elif not has_x:  # a lone `Y Unit` may be that of the screen
        return headings
    merged = {column: _merged(headings.get(column, Heading()), each) for column, each in stated.items()}
    return dict(
        sorted((headings | {column: each for column, each in merged.items() if each.text or each.unit}).items())
    )


def _legend(grid: Grid, rows: range, columns: Sequence[int]) -> dict[int, Heading]:
    """Lines such as `# Column 1: time (s)`, if there is one for each column."""
    entries = [match for row in rows if (match := _legend_entry(grid, row))]
    if grid.left or [int(entry[1] or entry[2]) - 1 for entry in entries] != list(columns):
        return {}
    return {column: parse_heading(entry[3]) for column, entry in zip(columns, entries, strict=True)}


def _legend_entry(grid: Grid, row: int) -> re.Match[str] | None:
    return _ENTRY.fullmatch(grid.text(row)[:200])


def is_axis_setting(grid: Grid, row: int) -> bool:
    """Whether a row only describes an axis, though it may look like a header or a row of units."""
    return [place for place, *_ in _settings(grid, row)] == [0] or bool(_legend_entry(grid, row))


def _settings(grid: Grid, row: int) -> Iterator[tuple[int, str, bool, str]]:
    """Each axis setting of a row: its column, its axis, whether it is a label, and its value."""
    if grid.lines and (match := _KEY.fullmatch(grid.text(row)[:200].strip())) and match[3]:
        yield 0, match[1].lower(), match[2].lower() == "label", match[3]
        return
    for place, cell in enumerate(grid.rows[row][:_WIDEST]):
        if match := _KEY.fullmatch(cell[:200]):
            yield place, match[1].lower(), match[2].lower() == "label", match[3] or grid.cell(row, place + 1)


def _as_heading(value: str, is_label: bool, is_x: bool) -> Heading:
    if is_label:
        heading = parse_heading(value)
        return replace(heading, unit="" if heading.hinted else heading.unit, hinted=True)
    unit = "s" if is_x and value == "S" else value  # no oscilloscope sweeps in siemens
    return Heading(unit=unit if readings_of(unit, "") else "", hinted=True)


def _merged(own: Heading, stated: Heading) -> Heading:
    """`own`, with what it lacks taken from `stated`."""
    named = own if own.text else stated
    return (
        replace(named, unit=own.unit, hinted=own.hinted) if own.unit else replace(named, unit=stated.unit, hinted=True)
    )
