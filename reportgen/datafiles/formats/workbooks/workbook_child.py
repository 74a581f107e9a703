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
_FORMULA_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^<>]*><f(?:[^<>]*? si="(\d+)")?[^<>]*>([^<]*)')
_REFERENCE = re.compile(rb"(?<![\d.])[A-Z]\$?\d+(?![\d(])|\[")
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_MOST_FORMULAS = 100_000


def main() -> None:
    memory, most_rows, most_columns, most_cells = map(int, sys.argv[1:])
    content = sys.stdin.buffer.read()
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    _limit_memory(memory)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    parts = _xlsx_sheets(content)
    formulas = {name: _formula_cells(part) for name, part in parts.items()} or _ods_formula_cells(content)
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
        for row, column, mark in _error_cells(parts.get(about.name, b"")):
            if row < height and column < width:
                rows[row][column] = mark
        own = formulas.get(about.name, [])
        sheets.append((about.name, rows, own if len(own) <= _MOST_FORMULAS else []))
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


def _xlsx_sheets(content: bytes) -> dict[str, bytes]:
    """Each sheet's XML, for what the parser does not tell."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        paths = {link.get("Id"): link.get("Target", "").rpartition("xl/")[2] for link in links}
        parts = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
            link = next((value for key, value in sheet.items() if key.endswith("}id")), "")
            parts[sheet.get("name", "")] = archive.read("xl/" + paths[link])
    except (zipfile.BadZipFile, KeyError):  # xls or ods
        return {}
    return parts


def _error_cells(sheet: bytes) -> list[tuple[int, int, str]]:
    """The parser gives `#DIV/0!` as an empty cell, which would pass without a warning."""
    return [(int(row) - 1, _column(letters), mark.decode()) for letters, row, mark in _ERROR_CELL.findall(sheet)]


def _formula_cells(sheet: bytes) -> list[tuple[int, int]]:
    """Those that use other cells. `=12.5-0.3` is a typed reading."""
    cells = _FORMULA_CELL.findall(sheet)
    shared = {group: text for _, _, group, text in cells if group and text}  # only the first of a group has its text
    return [
        (int(row) - 1, _column(letters))
        for letters, row, group, text in cells
        if _REFERENCE.search(text or shared.get(group, b""))
    ]


def _ods_formula_cells(content: bytes) -> dict[str, list[tuple[int, int]]]:
    found: dict[str, list[tuple[int, int]]] = {}
    row = 0
    cells: list[tuple[int, int]] = []
    faults = zipfile.BadZipFile, KeyError, ValueError, ElementTree.ParseError  # xls, or what only the parser forgives
    with suppress(*faults), zipfile.ZipFile(io.BytesIO(content)).open("content.xml") as part:
        for _, element in ElementTree.iterparse(part):
            if element.tag == f"{_ODS}table":
                found[element.get(f"{_ODS}name", "")], cells, row = cells, [], 0
            elif element.tag == f"{_ODS}table-row":
                column = 0
                for cell in element:
                    cells += [(row, column)] * ("[" in cell.get(f"{_ODS}formula", ""))
                    column += int(cell.get(f"{_ODS}number-columns-repeated", 1))
                row += int(element.get(f"{_ODS}number-rows-repeated", 1))
                element.clear()
    return found


def _column(letters: bytes) -> int:
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


if __name__ == "__main__":
    main()
