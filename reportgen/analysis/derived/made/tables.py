"""A table with a recipe, made and named."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.analysis.derived.calculator import Calculator
from reportgen.analysis.derived.columns.selection import Selection, select
from reportgen.analysis.derived.made.histogram import histogram
from reportgen.analysis.derived.made.peaks import peaks
from reportgen.analysis.derived.made.product import Product
from reportgen.analysis.derived.made.spectrum import spectrum
from reportgen.analysis.model.groups import taken
from reportgen.analysis.model.names import Entry
from reportgen.analysis.model.quantity import ColumnQuantity, Making, Quantity, Rows, columns_among
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats
from reportgen.errors import located
from reportgen.experiment.model.definitions import Expression, excluded
from reportgen.experiment.model.measurements import Readings
from reportgen.experiment.model.recipes import MadeColumn, Recipe
from reportgen.experiment.model.tables import DataColumn, Table
from reportgen.experiment.parts.exclusions import check_exclusions
from reportgen.metrology.samples import Samples
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, rescale

_METHODS = {"peaks": peaks, "spectrum": spectrum, "histogram": histogram}


def add_made_table(table: Table, recipe: Recipe, scope: Scope) -> None:
    job = f"table {table.name}"
    with located(recipe.location, table.name):
        by = scope.groups_by(scope.find(recipe.by.name, job)) if recipe.by else None
        y, x = _trace(recipe.of, job, scope), _trace(recipe.x, job, scope) if recipe.x else None
        selection = select(recipe.method, _as_column(y) if recipe.method == "histogram" else y, x, by, recipe.range)
        product = _METHODS[recipe.method](selection, recipe, scope)
    check_exclusions(table.exclusions, len(product.origin))
    rows = _rows(table, selection, product)
    made = [_named(column, product, rows) for column in recipe.columns]
    for original in _constant_columns(selection, recipe, scope):
        rows.carried[original] = taken(original, product.origin, rows)
    for carried in rows.carried.values():
        if not any(column.name == carried.name for column in made):
            scope.names.entries.setdefault(carried.name, Entry(carried.name, job, table.location))
            scope.quantities[carried.name] = carried
    scope.quantities |= {column.name: column for column in made}
    scope.tables[table.name] = rows


def _trace(expression: Expression, job: str, scope: Scope) -> Quantity:
    calculator = Calculator(scope, job, expression.location)
    with located(expression.location, job.removeprefix("table ")):
        return calculator.part(calculator.bind(expression.tree))


def _as_column(quantity: Quantity) -> Quantity:
    """A measurement stands for its readings."""
    if quantity.rows or quantity.readings is None or len(quantity.readings) < 2 or not quantity.data:
        return quantity
    instrument = quantity.data.instrument
    factor = float(instrument.factor.value) if instrument and instrument.factor else 1.0
    offset = instrument.offset.span_in(quantity.unit) if instrument and instrument.offset else 0.0
    rows = Rows(quantity.name, np.zeros(len(quantity.readings), dtype=bool))
    value = Column(quantity.readings * factor + offset, shared=_behind_all(quantity.scalar, quantity.readings))
    return ColumnQuantity(quantity.name, quantity.definition, quantity.unit, value, rows=rows)


def _behind_all(mean: Uncertain, readings: Floats) -> dict[Uncertain, Floats]:
    """Each reading's sensitivity to those sources of their mean that do not average away."""
    level = np.ones(len(readings))
    growing = readings / readings.mean() if readings.mean() else level
    return {
        Uncertain(0, {source: slope}): growing if source.kind in (Kind.SCALE, Kind.GAIN_TOLERANCE) else level
        for source, slope in mean.sensitivities.items()
        if source.evaluation == "B" and source.kind is not Kind.RESOLUTION
    }


def _rows(table: Table, selection: Selection, product: Product) -> Rows:
    drawn = {name: (column.value, unit) for name, (column, unit) in product.fields.items()}
    return Rows(
        name=table.name,
        excluded=excluded(table.exclusions, len(product.origin)),
        table=table,
        origin=(selection.rows, product.origin),
        making=Making(
            y=selection.y,
            x=selection.x,
            used=selection.inside,
            stretch=selection.stretch if selection.x else selection.group,
            fields=drawn,
            facts=product.facts,
        ),
    )


def _constant_columns(selection: Selection, recipe: Recipe, scope: Scope) -> list[ColumnQuantity]:
    """Those that tell the groups and the files apart, and so have a value for each new row."""
    source = selection.rows
    found: list[Quantity] = [selection.by.measured] if selection.by else []
    if recipe.x and source.table and source.table.many_files and source.table.many_files.lengths:
        found += [scope.quantities[f"{source.name}.{field}"] for field in source.table.many_files.fields]
    found += list(source.carried) if recipe.x else []
    return columns_among(dict.fromkeys(found))


def _named(column: MadeColumn, product: Product, rows: Rows) -> ColumnQuantity:
    about, (value, unit) = column.definition, product.fields[column.field]
    name = f"{rows.name}.{about.name}"
    if about.unit is not None:
        wanted = about.unit.as_difference() if unit.difference else about.unit
        with located(about.location, about.name):
            value, unit = rescale(value, unit.factor_to(wanted), unit.offset_to(wanted)), wanted
    quantity = ColumnQuantity(name, about, unit, value, rows=rows)
    if column.field != "count":
        return quantity
    counts = value.value[:, None]
    source = Source(Kind.COUNTING, name, np.sqrt(np.maximum(value.value, 1)))
    data = DataColumn(about, unit, Readings(counts, [[f"{count:.0f}" for count in value.value]]), counts=True)
    counted = Column(value.value, {source: np.ones(len(counts))})
    return replace(quantity, value=counted, data=data, samples=Samples.of(counts))
