"""The cells of one column as numbers, with their unit."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from reportgen.arrays import Floats
from reportgen.datafiles.formats.text.delimited_text import UNDIVIDED
from reportgen.datafiles.grid import listed_lines
from reportgen.datafiles.layout.tables import Table
from reportgen.datafiles.request import FileColumn
from reportgen.datafiles.values import times
from reportgen.datafiles.values.angles import in_degrees, unrounded_angles
from reportgen.datafiles.values.kinds import (
    DATE,
    NUMBER,
    NUMBER_FORM,
    OVERFLOW,
    QUANTITY,
    QUANTITY_FORM,
    TEXT,
    kind_of,
    quoted,
)
from reportgen.datafiles.values.name_and_unit import folded
from reportgen.datafiles.values.numerals import NumeralError, shown_marks, with_points, without_prefixes
from reportgen.datafiles.values.plus_minus import PlusMinus, taken_apart
from reportgen.datafiles.values.unit_spelling import is_clear_unit, readings_of, respelled, spells_unit
from reportgen.errors import Notice, error_at
from reportgen.units.parse import parse_unit

_SAMPLE_ROWS = 100
_NOT_PLAIN = {".": re.compile(r"[^-+\d.eE\n]", re.ASCII), ",": re.compile(r"[^-+\d,eE\n]", re.ASCII)}
_SCPI_OVERFLOW = (9.9e37, 9.91e37)  # what bench instruments send for infinity and for no number
_UNIT_HEADERS = ("", "unit", "units", "einheit", "unità", "unité")


def table_marks(table: Table) -> set[str]:
    """The decimal marks that the table's first rows plainly show."""
    grid, rows = table.grid, table.block.rows[:_SAMPLE_ROWS]
    places = ((row, column) for row in rows for column in table.block.numeric)
    return shown_marks(grid.cell(*place) for place in places if not grid.is_stored(*place))


class ColumnReader:
    def __init__(self, table: Table, rows: Sequence[int], declared: str) -> None:
        self.table = table
        self.rows = rows
        self.declared = declared
        self.marks = table_marks(table)
        self.notices: list[Notice] = []

    def labels(self, column: int, cells: list[str]) -> FileColumn:
        return FileColumn(self.table.heading(column).text, "", np.full(len(cells), np.nan), cells)

    def numbers(self, column: int, cells: list[str]) -> FileColumn:
        heading = self.table.heading(column)
        try:
            typed, unit, parts = self._plain(cells), "", []
            if typed is None:
                parts = taken_apart(cells)
                typed, unit = self._cell_by_cell(column, [part.value for part in parts] or cells)
            values = np.array([float(cell or "nan") for cell in typed], dtype=np.float64)
            for index, angle in unrounded_angles(cells if unit == "°" else ()).items():
                values[index] = angle
            if not unit and (heading.hinted or not readings_of(heading.unit, heading.text)):
                unit = self._unit_beside(column, typed)
            uncertainties = self._uncertainties(column, parts, values)
        except NumeralError as fault:
            location = self.table.grid.location(self.rows[fault.index], column)
            raise error_at(location, f"{self.table.title(column)}: {fault.message}", fault.fix) from None
        self._report_lone_comma(column, cells)
        self._report_thousands_point(column, cells)
        beyond = np.flatnonzero(np.isinf(values) | np.isin(np.abs(values), _SCPI_OVERFLOW)).tolist()
        self._report_overflow(column, beyond)
        for index in beyond:
            values[index], typed[index] = np.nan, ""
        hinted = heading.hinted and not unit
        return FileColumn(heading.text, unit or heading.unit, values, typed, hinted, uncertainties)

    def _uncertainties(self, column: int, parts: Sequence[PlusMinus], values: Floats) -> Floats | None:
        if not any(part.amount for part in parts):
            return None
        marks = self.marks | shown_marks(part.value.partition(" ")[0] for part in parts)
        typed = with_points([part.amount for part in parts], self.declared, marks)
        amounts = np.array([float(amount or 0) for amount in typed])
        if not np.isfinite(amounts).all():
            raise _not_a_number(index := int(np.argmax(amounts)), parts[index].amount)
        if bare := [index for index, amount in enumerate(typed) if not amount and not np.isnan(values[index])]:
            lines = listed_lines(self.table.grid, [self.rows[index] for index in bare])
            message = f"{quoted(parts[bare[0]].value)} has no ±, unlike other cells ({lines})"
            self._warn("cell-uncertainty", message, bare[0], column)
        return np.nan_to_num(np.where([part.percent for part in parts], amounts * np.abs(values) / 100, amounts))

    def _plain(self, cells: list[str]) -> list[str] | None:
        """The quick way, for a column of simple numbers with the table's one decimal mark."""
        if not self.declared and len(self.marks) > 1:
            return None
        mark = self.declared or next(iter(self.marks), ".")
        text = "\n".join(cells)
        if _NOT_PLAIN[mark].search(text):
            return None
        typed = text.replace(",", ".").split("\n") if mark == "," and cells else cells
        try:
            sum(map(float, filter(None, typed)))
        except ValueError:
            return None
        return typed

    def _cell_by_cell(self, column: int, cells: list[str]) -> tuple[list[str], str]:
        """The numbers, and the unit that the cells themselves give."""
        heading = self.table.heading(column)
        if any(":" in cell for cell in cells):  # spreadsheets leave the time out at midnight
            cells = [f"{cell} 00:00:00" if kind_of(cell) == DATE else cell for cell in cells]
        cells = in_degrees(cells, self.declared or ".")
        if not heading.unit:  # under `R (kΩ)`, the k of `4.7k` may only repeat the header's
            cells = without_prefixes(cells)
        kinds = [OVERFLOW if cell.upper() in ("0L", "0.L") else kind_of(cell) for cell in cells]
        for index, (cell, kind) in enumerate(zip(cells, kinds, strict=True)):
            if cell and kind not in (NUMBER, OVERFLOW, QUANTITY):
                raise _not_a_number(index, cell)
        self._report_overflow(column, [index for index, kind in enumerate(kinds) if kind == OVERFLOW])
        cells = [cell if kind != OVERFLOW else "" for cell, kind in zip(cells, kinds, strict=True)]
        unit = ""
        if QUANTITY in kinds:
            is_overruled = heading.hinted and NUMBER not in kinds
            cells, unit = _without_units(cells, kinds, "" if is_overruled else heading.unit)
        if any(":" in cell for cell in cells):
            return self._times(column, cells), "s"
        return self._with_points(column, cells), unit

    def _with_points(self, column: int, cells: list[str]) -> list[str]:
        grid = self.table.grid
        typed = ["" if grid.is_stored(row, column) else cell for row, cell in zip(self.rows, cells, strict=True)]
        plain = with_points(typed, self.declared, self.marks)
        if not (self.declared or self.marks or grid.doubt or grid.delimiter == ";" or shown_marks(typed)):
            self._report_comma(column, typed)
        if not grid.lines:
            stored = with_points(["" if own else cell for own, cell in zip(typed, cells, strict=True)], "", set())
            return [own or other for own, other in zip(plain, stored, strict=True)]
        return plain

    def _times(self, column: int, cells: list[str]) -> list[str]:
        heading = self.table.heading(column)
        header = f"{heading.text} {heading.unit}"
        plain = with_points([cell if ":" not in cell else "" for cell in cells], self.declared, self.marks)
        first = next(index for index, cell in enumerate(cells) if ":" in cell)
        # A stopwatch shows 58.20 and then 1:02.45; any other mixture is a slip.
        for index, number in enumerate(plain):
            if number and not (0 <= float(number) < 60 and re.search(r"[.,]", cells[first])):
                message = f"{quoted(cells[index])} and {quoted(cells[first])} are not written the same way"
                raise NumeralError(index, message, "write the whole column as times, or as numbers")
        if times.is_guessed(cells, header):
            message = f"{quoted(cells[first])} was read as minutes and seconds; for hours, head the column (h:mm)"
            self._warn("time-format", message, first, column)
        return times.as_seconds([number or cell for number, cell in zip(plain, cells, strict=True)], header)

    def _unit_beside(self, column: int, typed: Sequence[str]) -> str:
        """Multimeters log the unit in a cell of its own."""
        table, beside = self.table, column + 1
        if beside not in table.block.filled - table.block.numeric:
            return ""
        if folded(table.heading(beside).text) not in _UNIT_HEADERS:
            return ""
        cells = table.grid.column(self.rows, beside)
        units = {index: cell.rstrip(",;") for index, cell in enumerate(cells) if typed[index]}
        if len(units) == 1 < len(self.table.block.rows):  # it may belong to the whole row
            return ""
        if not all(kind_of(unit) == TEXT and is_clear_unit(unit) for unit in set(units.values())):
            return ""
        return _one_unit(units, "")

    def _report_overflow(self, column: int, indices: Sequence[int]) -> None:
        if indices:
            grid, rows = self.table.grid, [self.rows[index] for index in indices]
            message = f"{quoted(grid.cell(rows[0], column))} is no reading, and counts as missing"
            self._warn("overflow", f"{message} ({listed_lines(grid, rows)})", indices[0], column)

    def _report_comma(self, column: int, cells: Sequence[str]) -> None:
        index = next((index for index, cell in enumerate(cells) if "," in cell), None)
        if index is not None:
            message = f"{quoted(cells[index])} was read with a decimal comma; for thousands, add `decimal: point`"
            self._warn("decimal-mark", message, index, column)

    def _report_lone_comma(self, column: int, cells: Sequence[str]) -> None:
        """With no header and no zero after the comma, `13,2` might have been two columns."""
        if self.table.grid.delimiter != UNDIVIDED or self.declared or self.table.header.headings:
            return
        if all("," in cell and ",0" not in cell for cell in cells):
            message = f"{quoted(cells[0])} was read as one number; for two, add `delimiter: comma`"
            self._warn("decimal-mark", message, 0, column)

    def _report_thousands_point(self, column: int, cells: Sequence[str]) -> None:
        """A spreadsheet that separates with semicolons writes a thousand as 1.000."""
        if self.table.grid.delimiter == ";" and not self.declared and not self.marks:
            index = next((index for index, cell in enumerate(cells) if "." in cell), None)
            if index is not None and not shown_marks(NUMBER_FORM.findall("\n".join(cells))):
                message = f"the point in {quoted(cells[index])} was read as the decimal mark; if it groups thousands, "
                self._warn("decimal-mark", message + "add `decimal: comma`", index, column)

    def _warn(self, code: str, message: str, index: int, column: int) -> None:
        message = f"{self.table.title(column)}: {message}"
        self.notices.append(self.table.grid.notice(code, message, self.rows[index], column))


def _not_a_number(index: int, cell: str) -> NumeralError:
    fix = "correct or empty the cell; `cells` marks out the data, and `text: true` a column of labels"
    return NumeralError(index, f"{quoted(cell)} is not a number", fix)


def _without_units(cells: Sequence[str], kinds: Sequence[str], stated: str) -> tuple[list[str], str]:
    numbers, units = list(cells), {}
    for index, cell in enumerate(cells):
        if kinds[index] == QUANTITY and (match := QUANTITY_FORM.fullmatch(cell)):
            numbers[index], units[index] = match[1], match[2]
    # Among bare numbers, `2.5l` is more likely a slip of the finger than litres.
    if NUMBER in kinds and not spells_unit(stated):
        first = next(iter(units))
        if any(kind == NUMBER and cell.strip("0.,") for cell, kind in zip(cells, kinds, strict=True)):
            raise _not_a_number(first, cells[first])
    return numbers, _one_unit(units, stated if spells_unit(stated) else "")


def _meaning(unit: str) -> object:
    return parse_unit(respelled(unit)) if spells_unit(unit) else unit


def _one_unit(units: dict[int, str], stated: str) -> str:
    first = stated or next(iter(units.values()), "")
    for index, unit in units.items():
        if unit != first and _meaning(unit) != _meaning(first):
            message = f"this reading is in {unit}, but the column is in {first}"
            raise NumeralError(index, message, "write the whole column in one unit")
    return first
