"""Tell a file's format from its content, never from its name, and turn it into grids."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from reportgen import limits
from reportgen.datafiles.decode import decode
from reportgen.datafiles.dialect import choose_delimiter
from reportgen.datafiles.grid import Area, Grid, check_size
from reportgen.datafiles.request import FileOptions
from reportgen.datafiles.splitting import SPACES, split_lines
from reportgen.errors import InputError, Location, error_at, suggest

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CONTROL = re.compile("[\x01-\x08\x0e-\x1a\x1c-\x1f]")
_MARKUP = re.compile(r"\s*<(?:\?xml|!DOCTYPE|html|Document|table)", re.IGNORECASE)
_SEPARATOR_HINT = re.compile(r'"?sep=([^\w\s"]|\t)"?')
_ARDUINO_STAMP = re.compile(r"^(\d\d:\d\d:\d\d\.\d+) -> ", re.MULTILINE)
_EXPORT = "export the data as CSV or xlsx"


@dataclass(frozen=True)
class Source:
    """The sheets that the `sheet` option leaves. A workbook has no `encoding`."""

    grids: list[Grid]
    encoding: str = ""


def open_source(content: bytes, name: str, options: FileOptions, least_columns: int) -> Source:
    if len(content) > limits.DATA_FILE_BYTES:
        message = f"the file is larger than {limits.DATA_FILE_BYTES // limits.MEGABYTE} MB"
        raise error_at(Location(name), message, "copy the data you need to a smaller file")
    if content.startswith(_WORKBOOK_MARKS):
        from reportgen.datafiles.workbook import read_workbook

        return Source(_chosen_sheets(read_workbook(content, name), options.sheet))
    text, encoding = decode(content, options.encoding)
    if _MARKUP.match(text):
        from reportgen.datafiles.vernier import read_data_sets

        return Source(_chosen_sheets(read_data_sets(text, name), options.sheet), encoding)
    start = text[:4096]
    if text.startswith("%PDF") or len(_CONTROL.findall(start)) > max(4, len(start) / 20):
        raise error_at(Location(name), "this is neither text nor a workbook", _EXPORT)
    if text.startswith("version https://git-lfs"):
        raise error_at(Location(name), "this is a Git LFS pointer, not the data", "run `git lfs pull`")
    if options.sheet not in (None, "1"):
        raise InputError(f"{name} is a text file and has no sheets", "remove `sheet`")
    return Source([text_grid(text, name, options, least_columns)], encoding)


def text_grid(text: str, name: str, options: FileOptions, least_columns: int) -> Grid:
    check_size(name, text.count("\n"), 0, 0)
    lines = text.removesuffix("\n").split("\n")
    if not options.delimiter and (hint := _SEPARATOR_HINT.fullmatch(lines[0])):
        options = replace(options, delimiter=hint[1])
    area = chosen_area(options)
    stamped = " -> " in text and _ARDUINO_STAMP.search(text)
    telling = lines[area.top : area.bottom]
    if stamped:
        telling = [_ARDUINO_STAMP.sub("", line) for line in telling]
    least_columns = 2 if options.transpose else least_columns + area.left
    delimiter = choose_delimiter(telling, options, least_columns)
    check_size(name, 0, 0, len(text.split(None, limits.CELLS)) if _is_huge(text, delimiter) else 0)
    check_size(name, 0, 0, 0 if delimiter == SPACES else text.count(delimiter))
    if stamped:
        stamps = [line.partition(" -> ")[0] if _ARDUINO_STAMP.match(line) else "" for line in lines]
        rests = split_lines([_ARDUINO_STAMP.sub("", line) for line in lines], delimiter)
        # A stamp before a message or a header must not make that line look like data.
        rows = [(s if re.search(r"\d", "".join(r)) else "", *r) for s, r in zip(stamps, rests, strict=True)]
    else:
        rows = split_lines(lines, delimiter)
    if not options.transpose:
        check_size(name, 0, max(map(len, rows)), 0)
    return Grid(name, rows, lines=lines, delimiter=delimiter, unfinished=not text.endswith("\n"))


def _is_huge(text: str, delimiter: str) -> bool:
    return delimiter == SPACES and len(text) > 2 * limits.CELLS


def chosen_area(options: FileOptions) -> Area:
    """What `cells` and `skip` leave of a sheet. Both count from the top of the file."""
    if options.skip is not None and options.skip < 0:
        raise InputError("`skip` cannot be negative", "give the number of lines to leave out at the top")
    area = Area.parse(options.cells) if options.cells else Area(0, limits.ROWS + 1, 0, limits.CELLS)
    return replace(area, top=max(area.top, options.skip or 0))


def _chosen_sheets(grids: list[Grid], sheet: str | None) -> list[Grid]:
    if sheet is None:
        return grids
    exact = [grid for grid in grids if grid.sheet == sheet]
    alike = [grid for grid in grids if grid.sheet.strip().casefold() == sheet.strip().casefold()]
    placed = [grid for position, grid in enumerate(grids, 1) if str(position) == sheet]
    if found := exact or alike or placed:
        return found
    names = [grid.sheet for grid in grids]
    raise InputError(
        f"there is no sheet '{sheet}'; the sheets are: {', '.join(names)}", suggest(sheet, names)
    )
