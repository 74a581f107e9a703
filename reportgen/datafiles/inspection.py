"""Show how a file is read, and write the `tables:` block that reads it."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from reportgen.datafiles.formats.delimited_text import NAMES
from reportgen.datafiles.formats.detect import open_source
from reportgen.datafiles.layout.tables import Table, find_tables
from reportgen.datafiles.read import read_choice
from reportgen.datafiles.request import FileOptions, Wanted
from reportgen.datafiles.selection.choose_table import Choice, main_tables, no_numbers, option_for
from reportgen.datafiles.selection.match_columns import match
from reportgen.datafiles.selection.read_column import table_marks
from reportgen.datafiles.values.letter_case import readings_of
from reportgen.datafiles.values.numerals import MARKS
from reportgen.errors import ExperimentError, InputError, printable
from reportgen.units.parse import is_unit

_ROWS_SHOWN = 5
_MOST_COLUMNS = 60
_MOST_OTHERS = 20
_WIDEST = 24
_YAML_WORDS = {"null", "true", "false", "yes", "no", "on", "off"}


@dataclass(frozen=True)
class InspectedColumn:
    name: str
    key: str | int
    header: str
    unit: str
    text: bool
    count: int
    first: Sequence[str]


@dataclass(frozen=True)
class Inspection:
    """How a file is read. `options` are those that lead to this table and no other."""

    file: str
    options: FileOptions
    facts: dict[str, str]
    columns: tuple[InspectedColumn, ...]
    warnings: tuple[str, ...]
    others: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns if not column.text]

    def describe(self) -> str:
        lines = [self.file, *(f"  {what + ':':<14}{fact}" for what, fact in self.facts.items()), ""]
        lines += _aligned([["header", "unit", "filled", "first rows"], *map(_summary, self.columns)])
        if self.warnings:
            lines += ["", *self.warnings]
        if self.others:
            lines += ["", "Other tables:", *(f"  {other}" for other in self.others)]
        return printable("\n".join(lines))

    def tables_block(self, table_name: str = "data") -> str:
        lines = ["tables:", f"  {_scalar(table_name)}:", f"    file: {_scalar(self.file)}"]
        lines += [f"    {key}: {_scalar(value)}" for key, value in asdict(self.options).items() if value]
        lines.append("    columns:")
        for column in self.columns:
            keys = [f"from: {_scalar(column.key)}"]
            if column.text:
                keys.append("text: true")
            elif column.unit and is_unit(column.unit):
                keys.append(f"unit: {_scalar(column.unit)}")
            lines.append(f"      {_scalar(column.name)}: {{{', '.join(keys)}}}")
        return "\n".join(lines) + "\n"


def inspect_file(content: bytes, name: str, options: FileOptions) -> Inspection:
    source = open_source(content, name, options, least_columns=1)
    tables = [table for grid in source.grids for table in find_tables(grid, options, side_by_side=True)]
    if not tables:
        raise no_numbers(name, options)
    main = main_tables(tables)
    table = max(main, key=lambda each: len(each.block.rows))
    if table.grid.sheet and len(source.grids) > 1:
        options = replace(options, sheet=table.grid.sheet)
    needs_cells = not options.cells and sum(other.grid.sheet == table.grid.sheet for other in main) > 1
    if needs_cells:
        options = replace(options, cells=table.cells)
    columns, warnings = _columns(table, options, table.columns[0] if needs_cells else 0)
    others = [
        f"{option_for(other, tables)} ({len(other.block.rows):,} rows)"
        for other in tables
        if other is not table and len(other.block.rows) > 1
    ]
    facts = _facts(table, source.encoding, options)
    return Inspection(name, options, facts, columns, warnings, tuple(others[:_MOST_OTHERS]))


def _facts(table: Table, encoding: str, options: FileOptions) -> dict[str, str]:
    grid, marks = table.grid, table_marks(table)
    shown = " and ".join(word for word, mark in MARKS.items() if mark in marks)
    line = grid.location(table.header.top).line
    facts = {
        "encoding": encoding,
        "separator": NAMES.get(grid.delimiter, grid.delimiter),
        "decimal mark": (options.decimal or shown or "none seen") if grid.lines else "",
        "sheet": grid.sheet,
        "cells": table.cells,
        "header": f"{'line' if grid.lines else 'row'} {line}" if table.header.headings else "none",
    }
    return {what: fact for what, fact in facts.items() if fact}


def _columns(table: Table, options: FileOptions, left: int) -> tuple[tuple[InspectedColumn, ...], tuple[str, ...]]:
    columns: list[InspectedColumn] = []
    warnings: list[str] = []
    for column in sorted(table.block.filled)[:_MOST_COLUMNS]:
        heading, text = table.heading(column), column not in table.block.numeric
        unit, cells = heading.unit, table.grid.column(table.block.rows, column)
        try:
            selection = read_choice(Choice(table, [column], []), options, [text])
            unit, cells = selection.columns[0].unit, list(selection.columns[0].typed)
            warnings += map(str, selection.notices)
        except ExperimentError as error:
            warnings.append(str(error))
        except InputError as error:
            warnings.append(f"{table.grid.file}: {error.message}")
            continue
        unit = next(iter(readings_of(unit, heading.text)), unit)
        if unit and not is_unit(unit):
            warnings.append(f"{table.grid.file}: the unit '{unit}' of {table.title(column)} is not understood")
        name = _identifier(heading.name, column - left + 1, {each.name for each in columns})
        key = _key(table, column) or column - left + 1
        count = sum(map(bool, cells))
        columns.append(
            InspectedColumn(
                name=name, key=key, header=heading.text, unit=unit, text=text, count=count, first=cells[:_ROWS_SHOWN]
            )
        )
    return tuple(columns), tuple(dict.fromkeys(warnings))


def _key(table: Table, column: int) -> str:
    heading = table.heading(column)
    keys = (key for key in (heading.name, heading.text, *heading.aliases) if key and '"' not in key)
    return next((key for key in keys if match(table, Wanted(key)).columns == [column]), "")


def _identifier(header: str, position: int, taken: set[str]) -> str:
    name = "_".join(re.findall(r"\w+", unicodedata.normalize("NFKC", header)))[:40]
    if not name.isidentifier() or name == "pi":
        name = f"column_{position}"
    while name in taken:
        name += f"_{position}"
    return name


def _scalar(value: str | int) -> str:
    is_plain = isinstance(value, str) and re.fullmatch(r"[^\W\d][\w./^]*", value)
    if is_plain and str(value).casefold() not in _YAML_WORDS:
        return str(value)
    return json.dumps(value, ensure_ascii=not str(value).isprintable())


def _summary(column: InspectedColumn) -> list[str]:
    first = "  ".join(cell[:_WIDEST] or "–" for cell in column.first)
    return [column.header or f"({column.key})", "text" if column.text else column.unit, str(column.count), first]


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
