"""Columns of a data file, in the units that the experiment asks for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from reportgen import limits
from reportgen.arrays import Floats
from reportgen.datafiles.request import FileColumn, FileOptions, MissingColumnError, Wanted
from reportgen.datafiles.values.unit_evidence import weigh
from reportgen.errors import InputError, Location, Notice, error_at, located
from reportgen.experiment.folder import Folder
from reportgen.experiment.model.instruments import Instruments
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import BOOLEAN, INTEGER, QUANTITY, TEXT, Either, Key, ListOf
from reportgen.experiment.syntax.nodes import Node, Scalar
from reportgen.units.choice import skipped_two_pi
from reportgen.units.unit import ONE, Unit

HEADERS = Either((QUANTITY, ListOf(QUANTITY)))

FILE_OPTIONS = {
    "file": Key(TEXT, "A data file in or below the experiment's folder."),
    "sheet": Key(QUANTITY, "The sheet of a workbook, or the run or sensor in an instrument's file."),
    "cells": Key(TEXT, "The cells that hold the table, such as B3:F42."),
    "transpose": Key(BOOLEAN, "The file has a quantity in each row."),
    "delimiter": Key(TEXT, "What separates the cells: comma, semicolon, tab, tabs, space, or the character."),
    "decimal": Key(TEXT, "The decimal mark in the file: point or comma."),
    "encoding": Key(TEXT, "The file's encoding, such as cp1252."),
    "skip": Key(INTEGER, "How many lines to pass over at the top."),
}
FILE_UNIT = {"file_unit": Key(QUANTITY, "The unit that the file's numbers are in, whatever its header says.")}


@dataclass
class Context:
    """What the readers of data need from the rest of the experiment."""

    folder: Folder
    instruments: Instruments
    notices: list[Notice] = field(default_factory=list)


@dataclass(frozen=True)
class Request:
    wanted: Wanted
    location: Location


@dataclass(frozen=True)
class Converted:
    values: Floats
    typed: Sequence[str]
    unit: Unit
    file_unit: Unit
    uncertainties: Floats | None


def request(node: Node, text: bool = False) -> Request:
    """The column that `from` asks for. `2` is a position; `"2"` in quotes is a header."""
    key = read.text(node)
    is_position = key.isascii() and key.isdigit() and len(key) < 9 and isinstance(node, Scalar) and not node.style
    if is_position and not int(key):
        raise error_at(node.location, "columns are counted from 1", "write 1 for the first column")
    return Request(Wanted(int(key) if is_position else key, text), node.location)


def file_options(fields: Fields) -> FileOptions:
    mark = fields.get("decimal", read.text)
    marks = {".": "point", ",": "comma", "point": "point", "comma": "comma", None: None}
    if mark not in marks:
        raise error_at(fields.nodes["decimal"].location, f"`decimal` cannot be '{mark}'", "write point or comma")
    return FileOptions(
        sheet=fields.get("sheet", read.text),
        cells=fields.get("cells", read.text),
        transpose=bool(fields.get("transpose", read.boolean)),
        delimiter=fields.get("delimiter", read.text),
        decimal=marks[mark],
        encoding=fields.get("encoding", read.text),
        skip=fields.get("skip", read.whole),
    )


def stated_unit(fields: Fields) -> Unit | None:
    return fields.get("file_unit", read.unit)


def load_columns(fields: Fields, requests: Sequence[Request], context: Context) -> tuple[FileColumn, ...]:
    from reportgen.datafiles.read import read_columns

    name, options = fields.need("file", read.text), file_options(fields)
    with located(fields.nodes["file"].location):
        content = context.folder.read(name, limits.DATA_FILE_BYTES)
        try:
            selection = read_columns(content, context.folder.label(name), options, [r.wanted for r in requests])
        except MissingColumnError as error:
            where = next((r.location for r in requests if r.wanted.key == error.key), fields.location)
            raise error_at(where, error.message, error.fix) from None
    context.notices += selection.notices
    return selection.columns


def unit_in_file(column: FileColumn, declared: Unit | None, where: Location, context: Context) -> Unit | None:
    verdict = weigh(column.unit, column.hinted, column.header, declared)
    if verdict.code:
        context.notices.append(Notice(verdict.code, verdict.message, where))
    return verdict.unit


def in_one_unit(
    columns: Sequence[FileColumn], declared: Unit | None, where: Location, context: Context, stated: Unit | None = None
) -> list[Converted]:
    """The columns' values in the declared unit; without one, in the file's. `stated` is the `file_unit`."""
    own = [unit_in_file(column, declared, where, context) if stated is None else stated for column in columns]
    unit = declared if declared is not None else next(filter(None, own), ONE)
    converted = []
    for column, found in zip(columns, own, strict=True):
        # A hint at another kind of unit than the first column's is no reason to refuse.
        if found is None or (stated is None and column.hinted and not found.converts_to(unit)):
            found = unit
        if message := skipped_two_pi(found, unit):
            context.notices.append(Notice("missing-two-pi", message, where))
        values, typed = _converted(column, found, unit, where)
        spread = None if column.uncertainties is None else column.uncertainties * found.factor_to(unit)
        converted.append(Converted(values, typed, unit, found, spread))
    return converted


def _converted(column: FileColumn, own: Unit, unit: Unit, where: Location) -> tuple[Floats, Sequence[str]]:
    """The values in `unit`, and their text with as many digits as were typed."""
    try:
        factor, offset = own.factor_to(unit), own.offset_to(unit)
    except InputError as error:
        message = f"the file gives '{column.header}' in {own}, and {error.message}"
        raise error_at(
            where, message, "check `from` and `unit`; if the header misleads, state the unit with `file_unit`"
        ) from None
    if (factor, offset) == (1, 0):
        return column.values, column.typed
    return column.values * factor + offset, [convert_text(text, factor, offset) for text in column.typed]


def convert_text(text: str, factor: float, offset: float = 0.0) -> str:
    if not text:
        return text
    number, scale = Decimal(text), Decimal(repr(factor)).normalize()
    if len(scale.as_tuple().digits) == 1:
        return str(number * scale + Decimal(repr(offset)) if offset else number * scale)
    return f"{float(number) * factor + offset:#.{len(number.as_tuple().digits) + 2}g}"
