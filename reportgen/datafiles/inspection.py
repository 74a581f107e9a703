"""Show how a file is read, and write the `tables:` block that reads it."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from reportgen.datafiles.formats.detect import Source, open_source
from reportgen.datafiles.formats.text.delimited_text import NAMES
from reportgen.datafiles.layout.tables import Table, find_tables
from reportgen.datafiles.read import read_columns, read_grids
from reportgen.datafiles.request import FileColumn, FileOptions, Selection, Wanted
from reportgen.datafiles.selection.choose_table import Choice, main_tables, no_numbers
from reportgen.datafiles.selection.match_columns import match
from reportgen.datafiles.selection.offers import added, as_yaml, narrowings, same_readings
from reportgen.datafiles.selection.read_choice import read_choice
from reportgen.datafiles.selection.read_column import table_marks
from reportgen.datafiles.values.numerals import MARKS
from reportgen.datafiles.values.unit_spelling import readings_of
from reportgen.errors import ExperimentError, InputError, Location, error_at, printable

_ROWS_SHOWN = 5
_MOST_COLUMNS = 60
_MOST_OTHERS = 20
_WIDEST = 24


@dataclass(frozen=True)
class InspectedColumn:
    """`read` is None for a column with a fault. `unit` is understood, or else empty."""

    name: str
    key: str | int
    position: int
    header: str
    unit: str
    text: bool
    cells: Sequence[str]
    read: FileColumn | None

    @property
    def first(self) -> Sequence[str]:
        return self.cells[:_ROWS_SHOWN]


@dataclass(frozen=True)
class Inspection:
    """How a file is read. `options` lead to this table and no other, if the block was `tried` with success."""

    file: str
    options: FileOptions
    facts: dict[str, str]
    columns: tuple[InspectedColumn, ...]
    warnings: tuple[str, ...]
    others: tuple[str, ...]
    tried: bool

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns if column.read and not column.text]

    def describe(self) -> str:
        lines = [self.file, *(f"  {what + ':':<14}{fact}" for what, fact in self.facts.items()), ""]
        lines += _aligned([["header", "unit", "filled", "first rows"], *map(_summary, self.columns)])
        if self.warnings:
            lines += ["", *self.warnings]
        if self.others:
            lines += ["", "Other tables:", *(f"  {other}" for other in self.others)]
        return printable("\n".join(lines))

    def tables_block(self, table_name: str = "data") -> str:
        if not self.tried:
            fix = "correct the faults that `reportgen inspect` lists, or give it --cells or --delimiter"
            raise error_at(Location(self.file), "no column can be read as it is", fix)
        path = f"./{self.file}" if self.file.startswith(" ") else self.file  # spaces around a value are dropped
        lines = ["tables:", f"  {as_yaml(table_name)}:", f"    file: {as_yaml(path)}"]
        lines += [f"    {key}: {as_yaml(value)}" for key, value in asdict(self.options).items() if value]
        lines.append("    columns:")
        for column in self.columns:
            keys = [f"from: {as_yaml(column.key)}"]
            if column.text:
                keys.append("text: true")
            elif column.unit:
                keys.append(f"unit: {as_yaml(column.unit)}")
            lines.append(f"      {'' if column.read else '# '}{as_yaml(column.name)}: {{{', '.join(keys)}}}")
        return "\n".join(lines) + "\n"


def inspect_file(content: bytes, name: str, options: FileOptions) -> Inspection:
    source = open_source(content, name, options, least_columns=1)
    tables = _tables(source, options)
    if not tables:
        raise no_numbers(name, options)
    main = _longest(tables)
    shown = replace(options, sheet=main.grid.sheet) if len(source.grids) == 1 else options
    others = tuple(
        f"{_way_to(other, tables, shown)} ({len(other.block.rows):,} rows)"
        for other in [each for each in tables if each is not main and len(each.block.rows) > 1][:_MOST_OTHERS]
    )
    failed = []
    for narrowed in narrowings(main, options, from_margin=False):
        table = main if narrowed.cells == options.cells else _longest(_tables(source, narrowed) or [main])
        if len(source.grids) == 1:
            narrowed = replace(narrowed, sheet=options.sheet)
        columns, warnings = _columns(table, narrowed)
        facts = _facts(table, source.encoding, narrowed)
        inspection = Inspection(name, narrowed, facts, columns, warnings, others, tried=False)
        for keyed in (columns, tuple(replace(column, key=column.position) for column in columns)):
            if _reads_the_same(content, source, replace(inspection, columns=keyed)):
                return replace(inspection, columns=keyed, tried=True)
        failed.append(inspection)
    return failed[0]


def _tables(source: Source, options: FileOptions) -> list[Table]:
    grids = [grid for grid in source.grids if grid.sheet == options.sheet] or source.grids
    return [table for grid in grids for table in find_tables(grid, options, side_by_side=True)]


def _longest(tables: Sequence[Table]) -> Table:
    return max(main_tables(tables), key=lambda table: len(table.block.rows))


def _way_to(table: Table, tables: Sequence[Table], options: FileOptions) -> str:
    is_alone = sum(other.grid.sheet == table.grid.sheet for other in tables) == 1
    return added(list(narrowings(table, options, from_margin=False))[0 if is_alone else 1], options)


def _reads_the_same(content: bytes, source: Source, inspection: Inspection) -> bool:
    """Whether the block gives the columns that are shown."""
    wanted = [Wanted(column.key, column.text) for column in inspection.columns if column.read]
    shown = Selection(tuple(column.read for column in inspection.columns if column.read), (), ())
    name, options = inspection.file, inspection.options
    if not inspection.names:
        return False
    try:
        if source.grids[0].lines:  # how text is split depends on what is asked of it
            return same_readings(read_columns(content, name, options, wanted), shown)
        sheet = [grid for grid in source.grids if options.sheet in (None, grid.sheet)] or source.grids
        return same_readings(read_grids(sheet, name, options, wanted), shown)
    except (ExperimentError, InputError):
        return False


def _facts(table: Table, encoding: str, options: FileOptions) -> dict[str, str]:
    grid, marks = table.grid, table_marks(table)
    shown = " and ".join(word for word, mark in MARKS.items() if mark in marks)
    line = grid.location(table.header.top).line
    facts = {
        "format": grid.format,
        "encoding": encoding,
        "separator": NAMES.get(grid.delimiter, grid.delimiter),
        "decimal mark": (options.decimal or shown or "none seen") if grid.lines else "",
        "sheet": grid.sheet,
        "cells": table.cells,
        "header": f"{'line' if grid.lines else 'row'} {line}" if table.header.headings else "none",
    }
    return {what: fact for what, fact in facts.items() if fact}


def _columns(table: Table, options: FileOptions) -> tuple[tuple[InspectedColumn, ...], tuple[str, ...]]:
    columns: list[InspectedColumn] = []
    warnings: list[str] = []
    for column in sorted(table.block.filled)[:_MOST_COLUMNS]:
        heading, text, read = table.heading(column), column not in table.block.numeric, None
        try:
            selection = read_choice(Choice(table, [column], []), options, [text])
            read = selection.columns[0]
            warnings += map(str, selection.notices)
        except ExperimentError as error:
            warnings.append(str(error))
        except InputError as error:
            warnings.append(f"{table.grid.file}: {error.message}" + f"\n  Fix: {error.fix}" * bool(error.fix))
        written = read.unit if read else heading.unit
        unit = next(iter(readings_of(written, heading.text)), "")
        if written and not unit:
            warnings.append(f"{table.grid.file}: the unit '{written}' of {table.title(column)} is not understood")
        columns.append(
            InspectedColumn(
                name=_identifier(heading.name, column + 1, {each.name for each in columns}),
                key=_key(table, column) or column + 1,
                position=column + 1,
                header=heading.text,
                unit=unit,
                text=text,
                cells=read.typed if read else table.grid.column(table.block.rows, column),
                read=read if read and any(read.typed) else None,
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


def _summary(column: InspectedColumn) -> list[str]:
    first = "  ".join(cell[:_WIDEST] or "–" for cell in column.first)
    count = sum(map(bool, column.cells))
    return [column.header or f"({column.position})", "text" if column.text else column.unit, str(count), first]


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
