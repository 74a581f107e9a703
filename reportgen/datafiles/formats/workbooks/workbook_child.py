"""Run by `workbook`: a workbook on standard input, its sheets' cells as JSON on standard output.

It imports nothing of the package, so that it starts quickly.
"""

from __future__ import annotations

import io
import json
import re
import sys
import zipfile
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any
from xml.etree import ElementTree

_DAY_ZERO = datetime(1899, 12, 31)
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>]* t="e"[^<>]*>(?:<f[^<]*(?:</f>)?)?<v>([^<]*)')


def main() -> None:
    memory, most_rows, most_columns, most_cells = map(int, sys.argv[1:])
    content = sys.stdin.buffer.read()
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    _limit_memory(memory)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    errors = _error_cells(content)
    sheets, size = [], [0, 0, 0]
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        size = [max(size[0], height), size[1], size[2] + height * width]
        if size[0] > most_rows or size[2] > most_cells:
            break
        cells = sheet.to_python(skip_empty_area=False)
        width = _width_within(cells, most_columns) if width > most_columns else width
        size[1] = max(size[1], width)
        if width > most_columns:
            break
        rows = [list(map(_as_text, row)) for row in _with_midnights([row[:width] for row in cells])]
        for row, column, mark in errors.get(about.name, []):
            if row < height and column < width:
                rows[row][column] = mark
        sheets.append((about.name, rows))
    sys.stdout.write(json.dumps({"sheets": sheets, "size": size}))


def _width_within(rows: list[list[Any]], limit: int) -> int:
    """The width without a lone row of cells beyond the limit, as a slip of the keyboard leaves at the sheet's edge."""
    beyond = sum(row[limit:].count("") < len(row) - limit for row in rows)
    width = max((at + 1 for row in rows for at, cell in enumerate(row[:limit]) if cell != ""), default=0)
    return width if beyond <= 1 and 0 < width < limit else len(rows[0])


def _limit_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # macOS may refuse
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _with_midnights(rows: list[list[Any]]) -> list[list[Any]]:
    """The parser gives a time stamp at midnight as a date, and a time of 24:00 or more as a day in 1900."""
    for column, cells in enumerate(zip(*rows, strict=False)):
        types = set(map(type, cells))
        if date not in types and datetime not in types:
            continue
        for row, cell in enumerate(cells):
            if type(cell) is date and types & {datetime, time}:
                cell = rows[row][column] = datetime.combine(cell, time())
            if type(cell) is datetime and time in types and cell.year <= _DAY_ZERO.year + 1:
                rows[row][column] = cell - _DAY_ZERO
    return rows


def _as_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # what a spreadsheet shows: 0.3, not 0.30000000000000004
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".rstrip("0").rstrip(".")
    if isinstance(value, str) and value:  # the leading space tells text from stored numbers
        return " " + value.replace("\0", "").replace("\n", " ")
    return str(value)


def _error_cells(content: bytes) -> dict[str, list[tuple[int, int, str]]]:
    """The parser gives `#DIV/0!` as an empty cell, which would pass without a warning."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {link.get("Id"): link.get("Target", "").rpartition("xl/")[2] for link in links}
        errors = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            cells = _ERROR_CELL.findall(archive.read("xl/" + paths[link]))
            errors[sheet.get("name", "")] = [(int(row) - 1, _column(c), v.decode()) for c, row, v in cells]
    except (zipfile.BadZipFile, KeyError):  # xls or ods
        return {}
    return errors


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


if __name__ == "__main__":
    main()
