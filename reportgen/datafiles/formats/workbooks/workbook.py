"""Read xlsx, xls and ods in a child process.

The parser allocates a sheet's whole rectangle, and aborts its process when that fails. A tiny file with
one far-off cell, or a damaged one, must end in a message instead.
"""

from __future__ import annotations

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

from reportgen import limits
from reportgen.datafiles.grid import Grid, Row, check_size
from reportgen.datafiles.values.kinds import narrowed
from reportgen.errors import ExperimentError, Location, error_at

_CHILD = Path(__file__).with_name("workbook_child.py")
_SECONDS = 10
_SECONDS_PER_MEGABYTE = 5
_MEMORY = 300 * limits.MEGABYTE
_MEMORY_PER_BYTE = 200


def read_workbook(content: bytes, name: str) -> list[Grid]:
    if content.startswith(b"PK"):
        _check_archive(content, name)
    answer = _ask_child(content, name)
    check_size(name, *answer["size"])
    return [
        Grid(name, list(map(_narrowed, rows)), sheet, formulas=frozenset(map(tuple, formulas)))
        for sheet, rows, formulas in answer["sheets"]
    ]


def _narrowed(row: list[str]) -> Row:
    return tuple(row if "".join(row).isascii() else map(narrowed, row))


def _check_archive(content: bytes, name: str) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise _unreadable(name) from None
    if sum(member.file_size for member in members) > limits.UNPACKED_WORKBOOK_BYTES:
        message = f"the workbook unpacks to more than {limits.UNPACKED_WORKBOOK_BYTES // limits.MEGABYTE} MB"
        raise error_at(Location(name), message, "copy the data you need to a smaller file")
    if not any(member.filename.startswith(("xl/", "content.xml")) for member in members):
        message = "this zip archive is not a workbook, and not an export of a few CSV files"
        raise error_at(Location(name), message, "unpack it and name the file inside, or export the data as CSV")


def _ask_child(content: bytes, name: str) -> dict[str, Any]:
    bounds = [_MEMORY + _MEMORY_PER_BYTE * len(content), limits.ROWS, limits.COLUMNS, limits.CELLS]
    try:
        child = subprocess.run(
            [sys.executable, "-P", str(_CHILD), *map(str, bounds)],
            input=content,
            capture_output=True,
            timeout=_SECONDS + _SECONDS_PER_MEGABYTE * len(content) / limits.MEGABYTE,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise _too_large(name) from None
    if any(sign in child.stderr for sign in (b"memory allocation", b"MemoryError", b"limit exceeded")):
        raise _too_large(name)
    if b"PasswordError" in child.stderr:
        raise error_at(Location(name), "the workbook is locked with a password", "save a copy without one")
    if child.returncode:
        raise _unreadable(name)
    return dict(json.loads(child.stdout))


def _too_large(name: str) -> ExperimentError:
    fix = "delete cells that lie far from the data, or copy the data to a new workbook"
    return error_at(Location(name), "a sheet of the workbook is too large to read", fix)


def _unreadable(name: str) -> ExperimentError:
    message = "the workbook is damaged, too large, or not xlsx, xls or ods"
    return error_at(Location(name), message, "open it in a spreadsheet and save it as xlsx or CSV")
