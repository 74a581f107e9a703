"""Tell a file's format from its content, and turn it into grids."""

from __future__ import annotations

import gzip
import io
import re
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen import limits
from reportgen.archives import Archive
from reportgen.datafiles.formats.encodings import decode
from reportgen.datafiles.formats.instruments.phyphox import sensor_files, without_metadata
from reportgen.datafiles.formats.text.text_file import text_grid
from reportgen.datafiles.grid import Grid, check_size
from reportgen.datafiles.request import FileOptions
from reportgen.errors import InputError, Location, error_at, located, suggest

_ZIP_MARK = b"PK\x03\x04"
_GZIP_MARK = b"\x1f\x8b"
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_CONTROL = re.compile("[\x01-\x08\x0e-\x1a\x1c-\x1f]")
_MARKUP = re.compile(r"\s*<(?:\?xml|!DOCTYPE|html|Document|table|cassylab)", re.IGNORECASE)
_MOST_MEMBERS = 100


@dataclass(frozen=True)
class Source:
    """The sheets that the `sheet` option leaves. A workbook has no `encoding`."""

    grids: list[Grid]
    encoding: str = ""


def open_source(content: bytes, name: str, options: FileOptions, least_columns: int) -> Source:
    _check_bytes(len(content), name)
    if content.startswith(_GZIP_MARK):
        return _from_text(_gunzipped(content, name), name, options, least_columns)
    if content.startswith(_ZIP_MARK) and (source := _zipped(content, name, options, least_columns)):
        return source
    if content.startswith((_ZIP_MARK, _XLS_MARK)):
        from reportgen.datafiles.formats.workbooks.workbook import read_workbook

        sheets = read_workbook(content, name)
        return Source(without_metadata(sheets) if options.sheet is None else _chosen_sheets(sheets, options.sheet))
    return _from_text(content, name, options, least_columns)


def _from_text(content: bytes, name: str, options: FileOptions, least_columns: int) -> Source:
    text, encoding = decode(content, options.encoding)
    if _MARKUP.match(text):
        from reportgen.datafiles.formats.instruments.xml_files import xml_grids

        return Source(_chosen_sheets(xml_grids(text, name), options.sheet), encoding)
    start = text[:4096]
    if text.startswith("%PDF") or len(_CONTROL.findall(start)) > max(4, len(start) / 20):
        raise error_at(Location(name), "this is neither text nor a workbook", "export the data as CSV or xlsx")
    if text.startswith("version https://git-lfs"):
        raise error_at(Location(name), "this is a Git LFS pointer, not the data", "run `git lfs pull`")
    return Source([text_grid(text, name, options, least_columns)], encoding)


def _zipped(content: bytes, name: str, options: FileOptions, least_columns: int) -> Source | None:
    """CASSY's `.labx`, or CSV files as phyphox packs them; None for what may be a workbook."""
    try:
        archive = Archive(content)
    except InputError:
        return None
    if any(member.startswith(("xl/", "content.xml")) for member in archive.members):
        return None
    members = {"": "data.xml"} if "data.xml" in archive.members else sensor_files(list(archive.members))
    if not 0 < len(members) <= _MOST_MEMBERS:
        return None
    if "" not in members:
        sheets = list(members)
        members = {sheets[index]: members[sheets[index]] for index in _chosen(sheets, options.sheet)}
    _check_bytes(sum(map(archive.size, members.values())), name)
    grids: list[Grid] = []
    cells, encoding = 0, ""
    for sheet, member in members.items():
        with located(Location(name)):
            unpacked = archive.read(member)
        if not sheet:
            return _from_text(unpacked, name, options, least_columns)
        source = _from_text(unpacked, f"{name}[{sheet}]", replace(options, sheet=None), least_columns)
        grids += [replace(grid, sheet=sheet) for grid in source.grids]
        cells, encoding = cells + sum(sum(map(len, grid.rows)) for grid in source.grids), source.encoding
        check_size(name, 0, 0, cells)
    return Source(grids, encoding)


def _gunzipped(content: bytes, name: str) -> bytes:
    """Logger Pro packs its larger files."""
    try:
        with gzip.open(io.BytesIO(content)) as file:
            unpacked = file.read(limits.DATA_FILE_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise error_at(Location(name), "this gzip file is damaged", "save or copy it again") from None
    _check_bytes(len(unpacked), name)
    return unpacked


def _check_bytes(size: int, name: str) -> None:
    if size > limits.DATA_FILE_BYTES:
        message = f"the file is larger than {limits.DATA_FILE_BYTES // limits.MEGABYTE} MB"
        raise error_at(Location(name), message, "copy the data you need to a smaller file")


def _chosen_sheets(grids: list[Grid], sheet: str | None) -> list[Grid]:
    return [grids[index] for index in _chosen([grid.sheet for grid in grids], sheet)]


def _chosen(names: Sequence[str], sheet: str | None) -> Sequence[int]:
    if sheet is None:
        return range(len(names))
    exact = [index for index, name in enumerate(names) if name == sheet]
    alike = [index for index, name in enumerate(names) if name.strip().casefold() == sheet.strip().casefold()]
    placed = [index for index in range(len(names)) if str(index + 1) == sheet]
    if found := exact or alike or placed:
        return found
    raise InputError(f"there is no sheet '{sheet}'; the sheets are: {', '.join(names)}", suggest(sheet, names))
