"""The box of results."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
from reportgen.notation.symbols import plain_maths
from reportgen.report.compose.blocks.verdicts.comparisons import verdict
from reportgen.report.compose.blocks.verdicts.inference import result_notes
from reportgen.report.compose.writer import Writer, capitalised
from reportgen.report.document import Maths, Result, Text

_MOST_ROWS = 60


def results_of(writer: Writer) -> Iterator[Result]:
    for quantity in writer.analysis.highlighted:
        if isinstance(quantity, ColumnQuantity):
            yield from _rows(writer, quantity)
        else:
            compared = [entry for entry in writer.analysis.comparisons if entry.first is quantity]
            notes = [*result_notes(writer, quantity), *filter(None, (verdict(writer, entry) for entry in compared))]
            yield _result(writer, quantity, notes)


def _result(writer: Writer, quantity: Quantity, notes: list[Text]) -> Result:
    analysis = writer.analysis
    relative = None if writer.style.notation in ("percent", "relative") else analysis.relative(quantity)
    description = capitalised(writer.description(quantity))
    return Result(
        quantity.name, description, Maths(writer.symbol(quantity)), analysis.written(quantity), relative, notes
    )


def _rows(writer: Writer, column: ColumnQuantity) -> Iterator[Result]:
    """A result for each row that has a value and is not excluded."""
    u, compared = writer.analysis.row_u(column), {entry.name: entry for entry in writer.analysis.comparisons}
    kept = [
        row
        for row, out in enumerate(column.rows.excluded)
        if not out and not math.isnan(column.value.value[row] + u[row])
    ]
    if len(kept) > _MOST_ROWS:
        message = f"{column.label} has {len(kept)} rows, and the box of results shows the first {_MOST_ROWS}"
        writer.scope.warn("long-result", message, column.definition.location)
    for row in kept[:_MOST_ROWS]:
        name = f"{column.name}[{row + 1}]"
        notes = [text] if name in compared and (text := verdict(writer, compared[name])) else []
        result = _result(writer, column.at_row(row), notes)
        description = result.description if row == kept[0] else []
        yield replace(result, name=name, description=description, label=_label(writer, column, row))


def _label(writer: Writer, column: ColumnQuantity, row: int) -> str:
    """What names a row: its texts, or the value that names its group, or else its number."""
    rows = column.rows
    named = [rows.key[1]] if rows.key else [other for other in writer.analysis.columns if other.rows is rows]
    if texts := [other.labels[row] for other in named if other.labels and other.labels[row]]:
        return ", ".join(texts[:2])
    if rows.key and not rows.key[1].labels:
        key = rows.key[1]
        return f"{plain_maths(writer.symbol(key))} = {writer.style.exact(float(key.value.value[row]), key.unit)}"
    return writer.language.say("words.row", number=row + 1)
