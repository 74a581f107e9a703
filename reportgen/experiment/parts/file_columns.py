"""A table's columns filled from a data file, or from text pasted from one."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats
from reportgen.datafiles.request import FileColumn
from reportgen.errors import Location, Notice, error_at, located
from reportgen.experiment.model.definitions import Definition
from reportgen.experiment.model.measurements import Readings, RowUncertainty
from reportgen.experiment.model.tables import DataColumn
from reportgen.experiment.parts.data_file import (
    Context,
    Converted,
    file_options,
    in_one_unit,
    load_columns,
    request,
    stated_unit,
    unit_in_file,
)
from reportgen.experiment.parts.typed_cells import require_counts
from reportgen.experiment.parts.uncertainties import dof
from reportgen.experiment.syntax import fields as read
from reportgen.experiment.syntax.fields import Fields
from reportgen.experiment.syntax.nodes import Scalar
from reportgen.units.unit import ONE, Unit


@dataclass(frozen=True)
class DeclaredColumn:
    """A column before its data are known. `from_file` are its `uncertainty: {from: …}` entries."""

    column: DataColumn
    fields: Fields
    from_file: list[Fields]

    def filled(self, unit: Unit, readings: Readings) -> DataColumn:
        if self.column.counts:
            require_counts(readings, self.column.definition.location)
        return replace(self.column, unit=unit, readings=readings)


def label_readings(labels: Sequence[str]) -> Readings:
    return Readings(np.full((len(labels), 1), np.nan), [labels])


def columns_from_pasted(fields: Fields, declarations: list[DeclaredColumn], context: Context) -> list[DataColumn]:
    from reportgen.datafiles.read import read_pasted

    node = fields.nodes["rows"]
    assert isinstance(node, Scalar)
    if node.style != "|":
        raise error_at(node.location, "pasted rows must keep their line ends", "write `rows: |`, and paste below it")
    names = [declaration.column.definition.name for declaration in declarations]
    labels = [declaration.column.text for declaration in declarations]
    with located(node.location):
        selection = read_pasted(
            node.text, node.location.file, node.location.line + 1, file_options(fields), names, labels
        )
    context.notices += selection.notices
    return [_filled(h, [column], [], context) for h, column in zip(declarations, selection.columns, strict=True)]


def columns_from_file(fields: Fields, declarations: list[DeclaredColumn], context: Context) -> list[DataColumn]:
    wanted = []
    for declaration in declarations:
        about = declaration.column.definition
        headers = declaration.fields.get("from", read.items) or [Scalar(about.location, about.name)]
        errors = [request(entry.nodes["from"]) for entry in declaration.from_file]
        wanted.append(([request(header, declaration.column.text) for header in headers], errors))
    found = iter(load_columns(fields, [item for repeats, errors in wanted for item in repeats + errors], context))
    return [
        _filled(declaration, [next(found) for _ in repeats], [next(found) for _ in errors], context)
        for declaration, (repeats, errors) in zip(declarations, wanted, strict=True)
    ]


def readings_from_file(fields: Fields, about: Definition, context: Context) -> tuple[Unit, Readings]:
    """A measurement's repeated readings: every value in the columns that `from` names."""
    headers = fields.get("from", read.items) or [Scalar(fields.location, about.name)]
    columns = load_columns(fields, [request(header) for header in headers], context)
    parts = in_one_unit(columns, about.unit, fields.location, context, stated_unit(fields))
    values = np.concatenate([part.values for part in parts])
    typed = [[text] for part in parts for text in part.typed if text]
    stated = _in_cells(parts, len(typed) > 1, fields.location, context)
    stated = tuple(RowUncertainty(np.array([each.amounts.max()])) for each in stated)
    return parts[0].unit, Readings(values[None, ~np.isnan(values)], typed, stated)


def _filled(
    declaration: DeclaredColumn, repeats: list[FileColumn], errors: list[FileColumn], context: Context
) -> DataColumn:
    headers = tuple(column.header for column in repeats)
    declaration = replace(declaration, column=replace(declaration.column, headers=headers))
    if declaration.column.text:
        return declaration.filled(ONE, label_readings(repeats[0].typed))
    about = declaration.column.definition
    parts = in_one_unit(repeats, about.unit, about.location, context, stated_unit(declaration.fields))
    unit, values = parts[0].unit, np.column_stack([part.values for part in parts])
    stated = _in_cells(parts, len(parts) > 1, about.location, context) + tuple(
        _row_uncertainty(entry, column, parts[0].file_unit, unit, values, context)
        for entry, column in zip(declaration.from_file, errors, strict=True)
    )
    return declaration.filled(unit, Readings(values, [part.typed for part in parts], stated))


def _in_cells(
    parts: Sequence[Converted], repeated: bool, where: Location, context: Context
) -> tuple[RowUncertainty, ...]:
    """The standard uncertainties of cells such as `412 ± 20`."""
    amounts = [part.uncertainties for part in parts if part.uncertainties is not None]
    if amounts and repeated:
        message = (
            "the ± in the file's cells is not used, since repeated readings get their uncertainty from their scatter"
        )
        context.notices.append(Notice("cell-uncertainty", message, where))
        return ()
    return tuple(map(RowUncertainty, amounts))


def _row_uncertainty(
    entry: Fields, column: FileColumn, beside: Unit, unit: Unit, values: Floats, context: Context
) -> RowUncertainty:
    """Each row's uncertainty, from a column of the file.

    Without a unit of its own, it is in that of the file's column that it belongs to.
    """
    entry.only_with("a single value", "standard", "half_width", "expanded", "k", "level", "distribution", present=False)
    own = stated_unit(entry)
    if own is None:
        is_percent = column.unit == "%"  # of the value, whatever its unit
        own = unit_in_file(column, None if is_percent else beside, entry.location, context) or beside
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
