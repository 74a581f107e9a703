"""Tell a file's format from its content, never from its name, and turn it into grids."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from reportgen import limits
from reportgen.datafiles.formats.delimited_text import SPACES, split_lines, unwrapped
from reportgen.datafiles.formats.delimiters import choose_delimiter
from reportgen.datafiles.formats.encodings import decode
from reportgen.datafiles.formats.serial_log import (
    NAMED_VALUES,
    repeated_names,
    split_named_values,
    with_stamps,
    without_stamps,
)
from reportgen.datafiles.grid import Area, Grid, check_size
from reportgen.datafiles.request import FileOptions
from reportgen.errors import InputError, Location, error_at, suggest

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CONTROL = re.compile("[\x01-\x08\x0e-\x1a\x1c-\x1f]")
_MARKUP = re.compile(r"\s*<(?:\?xml|!DOCTYPE|html|Document|table)", re.IGNORECASE)
_SEPARATOR_HINT = re.compile(r'"?sep=([^\w\s"]|\t)"?')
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
        from reportgen.datafiles.formats.workbook import read_workbook

        return Source(_chosen_sheets(read_workbook(content, name), options.sheet))
    text, encoding = decode(content, options.encoding)
    if _MARKUP.match(text):
        from reportgen.datafiles.formats.logger_pro import read_data_sets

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
    stamps, rests = without_stamps(lines if options.delimiter else unwrapped(lines))
    telling = rests[area.top : area.bottom]
    if not options.delimiter and (names := repeated_names(telling)):
        check_size(name, 0, 0, len(lines) * len(names))
        delimiter, rows = NAMED_VALUES, split_named_values(rests, names)
    else:
        delimiter = choose_delimiter(telling, options, 2 if options.transpose else least_columns + area.left)
        check_size(name, 0, 0, _count_cells(text, delimiter))
        rows = split_lines(rests, delimiter)
    if stamps:
        rows = with_stamps(stamps, rows)
    if not options.transpose:
        check_size(name, 0, max(map(len, rows)), 0)
    return Grid(name, rows, lines=lines, delimiter=delimiter, unfinished=not text.endswith("\n"))


def _count_cells(text: str, delimiter: str) -> int:
    """Roughly, and without the memory that splitting would take."""
    if delimiter != SPACES:
        return text.count(delimiter[0])
    return sum(text.count(gap) - text.count(gap * 2) * 2 for gap in " \t")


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
    raise InputError(f"there is no sheet '{sheet}'; the sheets are: {', '.join(names)}", suggest(sheet, names))
