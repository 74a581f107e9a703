"""The `tables` section: columns from rows, values, pasted text or a file."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.errors import Problems, error_at
from reportgen.experiment.model.measurements import Readings
from reportgen.experiment.model.tables import DataColumn, Table
from reportgen.experiment.parts.appearance import CAPTION, caption
from reportgen.experiment.parts.data_file import FILE_OPTIONS, FILE_UNIT, HEADERS, Context
from reportgen.experiment.parts.definitions import ANY_NAME, NAMES, definition, fields_or_shorthand
from reportgen.experiment.parts.exclusions import EXCLUDE, EXCLUDED_ROWS, exclusions
from reportgen.experiment.parts.file_columns import (
    DeclaredColumn,
    columns_from_file,
    columns_from_pasted,
    label_readings,
)
from reportgen.experiment.parts.group_by import grouped
from reportgen.experiment.parts.many_files import FILES, columns_from_files
from reportgen.experiment.parts.recipes import RECIPE_KEYS, read_recipe
from reportgen.experiment.parts.sort_by import in_order
from reportgen.experiment.parts.typed_cells import INTERVAL_CELL, as_readings, read_cell, typed_unit
from reportgen.experiment.parts.uncertainties import COMPONENT, COMPONENTS, component
from reportgen.experiment.sections.instruments import named_instrument
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.keys import BOOLEAN, QUANTITY, TEXT, Either, Key, ListOf, Named, Section
from reportgen.experiment.syntax.nodes import Items, Node, Pairs, Scalar
from reportgen.experiment.syntax.number_lists import number_items
from reportgen.units.unit import ONE

_CELLS = ListOf(Either((QUANTITY, ListOf(QUANTITY), INTERVAL_CELL)))
COLUMN = Section("a column", {
    "values": Key(Either((QUANTITY, _CELLS)), "Its cells, if the table has no rows or file."),
    "from": Key(HEADERS, "Its header or position in the file; a list gives repeated readings."),
    **FILE_UNIT,
    "instrument": Key(TEXT, "The instrument that it was read on."),
    "uncertainty": Key(COMPONENTS, "Independent uncertainty of each row, {from: column}, or noise for a trace's own."),
    "counts": Key(BOOLEAN, "The cells are numbers of random events."),
    "text": Key(BOOLEAN, "The cells are labels."),
    "pooled": Key(BOOLEAN, "false: fits weigh each row by its own standard deviation."),
    **ANY_NAME,
})  # fmt: skip
TABLE = Section("a table", {
    "columns": Key(Named(Either((QUANTITY, COLUMN))), "The columns, by name."),
    "rows": Key(Either((TEXT, ListOf(_CELLS))), "A list for each row, or text pasted from a spreadsheet."),
    **FILE_OPTIONS,
    "files": FILES,
    **RECIPE_KEYS,
    "group_by": Key(NAMES, "Rows with the same value in this column, or in all of several, become repeated readings."),
    "sort_by": Key(NAMES, "The rows are put in rising order of this column, or of several."),
    "exclude": EXCLUDE,
    "description": Key(TEXT, "What the table holds; its caption, unless it has one."),
    "caption": CAPTION,
})  # fmt: skip

_NO_READINGS = Readings(np.empty((0, 1)), [[]])


def read_table(name: Scalar, node: Node, context: Context) -> Table:
    fields = Fields(node, TABLE)
    table = Table(
        name=read.identifier(name),
        location=name.location,
        columns=(),
        description=fields.text("description"),
        caption=fields.get("caption", caption),
    )
    return _made(table, fields) if any(key in fields for key in RECIPE_KEYS) else _measured(table, fields, context)


def _made(table: Table, fields: Fields) -> Table:
    method = fields.one_of(*RECIPE_KEYS, "rows", "file", "files")
    fields.only_with("measured columns", *FILE_OPTIONS, "group_by", "sort_by", present=False)
    problems = Problems()
    columns = _column_entries(fields.need("columns", lambda node: node), problems)
    problems.raise_any()
    left_out = fields.get("exclude", lambda node: exclusions(node, EXCLUDED_ROWS, None)) or ()
    return replace(table, recipe=read_recipe(method, fields.nodes[method], columns), exclusions=left_out)


def _measured(table: Table, fields: Fields, context: Context) -> Table:
    problems, declarations = Problems(), []
    for key, value in _column_entries(fields.need("columns", lambda node: node), problems):
        with problems.collect():
            declarations.append(_declared(key, value, context, "file" in fields or "files" in fields))
    problems.raise_any()
    files = None
    if "files" in fields:
        fields.one_of("rows", "file", "files")
        for declaration in declarations:
            declaration.fields.only_with("typed data", "values", present=False)
        columns, files = columns_from_files(fields, declarations, context)
    else:
        columns = _columns(fields, declarations, context)
    if not (count := len(columns[0].readings.values)):
        raise error_at(table.location, f"the table {table.name} has no rows", "add its data")
    left_out = fields.get("exclude", lambda node: exclusions(node, EXCLUDED_ROWS, count)) or ()
    if "group_by" in fields:
        columns, left_out = grouped(columns, left_out, fields.nodes["group_by"])
        files = files and replace(files, lengths=())
    if "sort_by" in fields:
        columns, left_out = in_order(columns, left_out, files.lengths if files else (), fields.nodes["sort_by"])
        files = files and replace(files, in_own_order=False)
    source = fields.nodes.get("files") if files else fields.nodes.get("file")
    file = read.text(source) if isinstance(source, Scalar) else files.names[0] if files else ""
    return replace(table, columns=tuple(columns), exclusions=left_out, file=file, many_files=files)


def _column_entries(node: Node, problems: Problems) -> list[tuple[Scalar, Node]]:
    if isinstance(node, Items) and all(isinstance(item, Scalar) for item in node.items):
        node = Pairs(node.location, [read.bare_entry(item) for item in node.items])
    found = read.entries(node, "`columns` gives each column's name and unit, like L: {unit: cm}", problems)
    if not found:
        raise error_at(node.location, "a table needs a column", "add one, like L: {unit: cm}")
    return found


def _declared(name: Scalar, node: Node, context: Context, has_file: bool) -> DeclaredColumn:
    fields = fields_or_shorthand(node, COLUMN, "values" if isinstance(node, Items) else "unit")
    fields.only_with("file", "from", present=has_file)
    text = bool(fields.get("text", read.boolean))
    fields.only_with(
        "numbers", "unit", "file_unit", "instrument", "uncertainty", "counts", "expected", present=not text
    )
    entries = fields.get("uncertainty", lambda node: number_items(node) if isinstance(node, Items) else [node]) or []
    noise = [entry for entry in entries if isinstance(entry, Scalar) and entry.text.strip().casefold() == "noise"]
    entries = [entry for entry in entries if entry not in noise]
    from_file = [e for e in entries if has_file and isinstance(e, Pairs) and "from" in Fields(e, COMPONENT)]
    if len(entries) > 2 and all(isinstance(entry, Scalar) for entry in entries):
        message = "each uncertainty in this list would be added to every row"
        fix = "for one a row, write the cells like 6.66 ± 0.32; for several components, write each as {standard: …}"
        raise error_at(fields.nodes["uncertainty"].location, message, fix)
    column = DataColumn(
        definition=definition(name, fields),
        unit=ONE,
        readings=_NO_READINGS,
        instrument=named_instrument(fields, context.instruments),
        components=tuple(component(entry) for entry in entries if entry not in from_file),
        counts=bool(fields.get("counts", read.boolean)),
        pooled=fields.get("pooled", read.boolean),
        text=text,
        noise=bool(noise),
    )
    return DeclaredColumn(column, fields, [Fields(entry, COMPONENT) for entry in from_file])


def _columns(fields: Fields, declarations: list[DeclaredColumn], context: Context) -> list[DataColumn]:
    pasted = isinstance(fields.nodes.get("rows"), Scalar)
    fields.only_with("file", "sheet", "encoding")
    fields.only_with("file", *FILE_OPTIONS, present=pasted or "file" in fields)
    if not any("values" in declaration.fields for declaration in declarations):
        if fields.one_of("rows", "file") == "file":
            return columns_from_file(fields, declarations, context)
        if pasted:
            return columns_from_pasted(fields, declarations, context)
        cells = _cells_by_column(fields.nodes["rows"], declarations)
    else:
        fields.only_with("columns that have no values", "rows", "file", present=False)
        cells = [h.fields.need("values", read.items if h.column.text else number_items) for h in declarations]
        for declaration, own in zip(declarations, cells, strict=True):
            if len(own) != len(cells[0]):
                first, this = declarations[0].column.definition, declaration.column.definition
                message = f"{this.name} has {len(own)} values, but {first.name} has {len(cells[0])}"
                raise error_at(this.location, message, "write null where a value is missing")
    problems, columns = Problems(), []
    for declaration, own in zip(declarations, cells, strict=True):
        with problems.collect():
            columns.append(_from_cells(declaration, own, context))
    problems.raise_any()
    return columns


def _cells_by_column(node: Node, declarations: list[DeclaredColumn]) -> list[list[Node]]:
    problems, rows = Problems(), []
    for row in read.items(node):
        with problems.collect():
            rows.append(
                number_items(row, len(declarations)) if len(declarations) > 1 or isinstance(row, Items) else [row]
            )
            if len(rows[-1]) != len(declarations):
                names = ", ".join(declaration.column.definition.name for declaration in declarations)
                raise error_at(
                    row.location,
                    f"this row has {len(rows[-1])} cells, but there are {len(declarations)} columns ({names})",
                    "put repeated readings in their own brackets, write null for a missing cell, and check the commas",
                )
    problems.raise_any()
    return [[row[index] for row in rows] for index in range(len(declarations))]


def _from_cells(declaration: DeclaredColumn, nodes: list[Node], context: Context) -> DataColumn:
    declaration.fields.only_with("file", "file_unit", present=False)
    if declaration.column.text:
        return declaration.filled(
            ONE, label_readings(["" if read.is_empty(node) else read.text(node) for node in nodes])
        )
    declared = declaration.column.definition.unit
    problems, cells = Problems(), []
    for node in nodes:
        with problems.collect():
            cells.append(read_cell(node, declared, context.notices))
    problems.raise_any()
    unit = typed_unit(cells) if declared is None else declared
    return declaration.filled(unit, as_readings(cells, unit))
