"""The `tables` section: columns from rows, values, pasted text or a file."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats
from reportgen.datafiles.request import FileColumn
from reportgen.errors import Problems, error_at, located
from reportgen.experiment import fields as read
from reportgen.experiment import keys
from reportgen.experiment.cells import as_readings, read_cell, require_counts, typed_unit
from reportgen.experiment.definitions import component, definition, dof, exclusions, fields_or_shorthand
from reportgen.experiment.fields import Fields
from reportgen.experiment.files import Context, file_options, in_one_unit, load_columns, request, unit_in_file
from reportgen.experiment.grouping import grouped
from reportgen.experiment.instruments import named_instrument
from reportgen.experiment.lists import number_items
from reportgen.experiment.model import DataColumn, Readings, RowUncertainty, Table
from reportgen.experiment.nodes import Items, Node, Pairs, Scalar
from reportgen.units.unit import ONE, Unit

_NO_READINGS = Readings(np.empty((0, 1)), [[]])


@dataclass(frozen=True)
class _Heading:
    """A column before its data are known. `from_file` are its `uncertainty: {from: …}` entries."""

    column: DataColumn
    fields: Fields
    from_file: list[Fields]

    def filled(self, unit: Unit, readings: Readings) -> DataColumn:
        if self.column.counts:
            require_counts(readings, self.column.definition.location)
        return replace(self.column, unit=unit, readings=readings)


def read_table(name: Scalar, node: Node, context: Context) -> Table:
    fields = Fields(node, keys.TABLE)
    problems, headings = Problems(), []
    for key, value in _column_entries(fields.need("columns", lambda node: node), problems):
        with problems.collect():
            headings.append(_heading(key, value, context, "file" in fields))
    problems.raise_any()
    columns = _columns(fields, headings, context)
    if not len(columns[0].readings.values):
        raise error_at(name.location, f"the table {name.text} has no rows", "add its data")
    count = len(columns[0].readings.values)
    left_out = fields.get("exclude", lambda node: exclusions(node, keys.EXCLUDED_ROWS, count)) or ()
    if "group_by" in fields:
        columns, left_out = grouped(columns, left_out, fields.nodes["group_by"])
    return Table(
        read.identifier(name), name.location, tuple(columns), left_out, fields.text("description"), fields.text("file")
    )


def _column_entries(node: Node, problems: Problems) -> list[tuple[Scalar, Node]]:
    if isinstance(node, Items) and all(isinstance(item, Scalar) for item in node.items):
        node = Pairs(node.location, [read.bare_entry(item) for item in node.items])
    found = read.entries(node, "`columns` gives each column's name and unit, like L: {unit: cm}", problems)
    if not found:
        raise error_at(node.location, "a table needs a column", "add one, like L: {unit: cm}")
    return found


def _heading(name: Scalar, node: Node, context: Context, has_file: bool) -> _Heading:
    fields = fields_or_shorthand(node, keys.COLUMN, "values" if isinstance(node, Items) else "unit")
    fields.only_with("file", "from", present=has_file)
    text = bool(fields.get("text", read.boolean))
    fields.only_with("numbers", "unit", "instrument", "uncertainty", "counts", "expected", present=not text)
    entries = fields.get("uncertainty", lambda node: number_items(node) if isinstance(node, Items) else [node]) or []
    from_file = [e for e in entries if has_file and isinstance(e, Pairs) and "from" in Fields(e, keys.COMPONENT)]
    if len(entries) > 2 and all(isinstance(entry, Scalar) for entry in entries):
        message = "each uncertainty in this list would be added to every row"
        fix = "for one a row, write the cells like 6.66 ± 0.32; for several components, write each as {standard: …}"
        raise error_at(fields.nodes["uncertainty"].location, message, fix)
    column = DataColumn(
        definition(name, fields),
        ONE,
        _NO_READINGS,
        named_instrument(fields, context.instruments),
        tuple(component(entry) for entry in entries if entry not in from_file),
        bool(fields.get("counts", read.boolean)),
        fields.get("pooled", read.boolean),
        text,
    )
    return _Heading(column, fields, [Fields(entry, keys.COMPONENT) for entry in from_file])


def _columns(fields: Fields, headings: list[_Heading], context: Context) -> list[DataColumn]:
    pasted = isinstance(fields.nodes.get("rows"), Scalar)
    fields.only_with("file", "sheet", "encoding")
    fields.only_with("file", *keys.FILE_OPTIONS, present=pasted or "file" in fields)
    if not any("values" in heading.fields for heading in headings):
        if fields.one_of("rows", "file") == "file":
            return _from_file(fields, headings, context)
        if pasted:
            return _from_pasted(fields, headings, context)
        cells = _cells_by_column(fields.nodes["rows"], headings)
    else:
        fields.only_with("columns that have no values", "rows", "file", present=False)
        cells = [h.fields.need("values", read.items if h.column.text else number_items) for h in headings]
        for heading, own in zip(headings, cells, strict=True):
            if len(own) != len(cells[0]):
                first, this = headings[0].column.definition, heading.column.definition
                message = f"{this.name} has {len(own)} values, but {first.name} has {len(cells[0])}"
                raise error_at(this.location, message, "write null where a value is missing")
    problems, columns = Problems(), []
    for heading, own in zip(headings, cells, strict=True):
        with problems.collect():
            columns.append(_from_cells(heading, own, context))
    problems.raise_any()
    return columns


def _cells_by_column(node: Node, headings: list[_Heading]) -> list[list[Node]]:
    problems, rows = Problems(), []
    for row in read.items(node):
        with problems.collect():
            rows.append(number_items(row, len(headings)) if len(headings) > 1 or isinstance(row, Items) else [row])
            if len(rows[-1]) != len(headings):
                names = ", ".join(heading.column.definition.name for heading in headings)
                raise error_at(
                    row.location,
                    f"this row has {len(rows[-1])} cells, but there are {len(headings)} columns ({names})",
                    "put repeated readings in their own brackets, write null for a missing cell, and check the commas",
                )
    problems.raise_any()
    return [[row[index] for row in rows] for index in range(len(headings))]


def _from_cells(heading: _Heading, nodes: list[Node], context: Context) -> DataColumn:
    if heading.column.text:
        return heading.filled(ONE, _labels(["" if read.is_empty(node) else read.text(node) for node in nodes]))
    declared = heading.column.definition.unit
    problems, cells = Problems(), []
    for node in nodes:
        with problems.collect():
            cells.append(read_cell(node, declared, context.notices))
    problems.raise_any()
    unit = typed_unit(cells) if declared is None else declared
    return heading.filled(unit, as_readings(cells, unit))


def _labels(labels: Sequence[str]) -> Readings:
    return Readings(np.full((len(labels), 1), np.nan), [labels])


def _from_pasted(fields: Fields, headings: list[_Heading], context: Context) -> list[DataColumn]:
    from reportgen.datafiles.read import read_pasted

    node = fields.nodes["rows"]
    assert isinstance(node, Scalar)
    if node.style != "|":
        raise error_at(node.location, "pasted rows must keep their line ends", "write `rows: |`, and paste below it")
    names = [heading.column.definition.name for heading in headings]
    labels = [heading.column.text for heading in headings]
    with located(node.location):
        selection = read_pasted(
            node.text, node.location.file, node.location.line + 1, file_options(fields), names, labels
        )
    context.notices += selection.notices
    return [_filled(h, [column], [], context) for h, column in zip(headings, selection.columns, strict=True)]


def _from_file(fields: Fields, headings: list[_Heading], context: Context) -> list[DataColumn]:
    wanted = []
    for heading in headings:
        about = heading.column.definition
        headers = heading.fields.get("from", read.items) or [Scalar(about.location, about.name)]
        errors = [request(entry.nodes["from"]) for entry in heading.from_file]
        wanted.append(([request(header, heading.column.text) for header in headers], errors))
    found = iter(load_columns(fields, [item for repeats, errors in wanted for item in repeats + errors], context))
    return [
        _filled(heading, [next(found) for _ in repeats], [next(found) for _ in errors], context)
        for heading, (repeats, errors) in zip(headings, wanted, strict=True)
    ]


def _filled(heading: _Heading, repeats: list[FileColumn], errors: list[FileColumn], context: Context) -> DataColumn:
    if heading.column.text:
        return heading.filled(ONE, _labels(repeats[0].typed))
    about = heading.column.definition
    parts = in_one_unit(repeats, about.unit, about.location, context)
    unit, values = parts[0].unit, np.column_stack([part.values for part in parts])
    stated = tuple(
        _row_uncertainty(entry, column, parts[0].file_unit, unit, values, context)
        for entry, column in zip(heading.from_file, errors, strict=True)
    )
    return heading.filled(unit, Readings(values, [part.typed for part in parts], stated))


def _row_uncertainty(
    entry: Fields, column: FileColumn, beside: Unit, unit: Unit, values: Floats, context: Context
) -> RowUncertainty:
    """Without a unit of its own, it is in that of the file's column that it belongs to."""
    entry.only_with("a single value", "standard", "half_width", "expanded", "k", "level", "distribution", present=False)
    own = unit_in_file(column, beside, entry.location, context) or beside
    present = ~np.isnan(values).all(axis=1)
    if (wrong := np.flatnonzero(present & ~(column.values >= 0))).size:
        message = f"the uncertainty '{column.header}' is missing or negative in data row {wrong[0] + 1}"
        raise error_at(entry.location, message, "correct that cell in the file")
    if str(own) == "%" and str(unit) != "%":
        amounts = column.values / 100 * np.abs(np.fmax.reduce(values, axis=1))
    else:
        with located(entry.location):
            amounts = column.values * own.factor_to(unit)
    return RowUncertainty(np.nan_to_num(amounts), dof=entry.get("dof", dof) or math.inf)
