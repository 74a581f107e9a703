"""The raw data, as typed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows, columns_among
from reportgen.experiment.model.definitions import Component, excluded
from reportgen.experiment.model.measurements import Measurement
from reportgen.experiment.model.tables import DataColumn
from reportgen.experiment.model.tables import Table as DataTable
from reportgen.notation.rounding import last_place, round_to, significant
from reportgen.notation.symbols import unit_latex
from reportgen.report.compose.blocks.instruments import divisor_latex
from reportgen.report.compose.tabulate import Sheet, common_power, text_column, unit_head
from reportgen.report.compose.writer import Writer, capitalised, joined, sentence
from reportgen.report.document import Block, Cell, Maths, Table, TableColumn, Text
from reportgen.units.parse import PERCENT

_MOST_REPEAT_COLUMNS = 7
_MOST_IN_A_CELL = 100
_MOST_IN_A_LINE = 12


def data_blocks(writer: Writer) -> list[Block]:
    measured = [(q, q.data) for q in writer.analysis.scalars if isinstance(q.data, Measurement)]
    blocks: list[Block] = [*_single_values(writer, measured)]
    for quantity, data in measured:
        if _has_own_table(data):
            blocks += _readings(writer, quantity, data)
    for rows in writer.scope.tables.values():
        if rows.table:
            blocks += _table(writer, rows, rows.table)
    return blocks


def _has_own_table(data: Measurement) -> bool:
    return len(data.readings.typed) > _MOST_IN_A_LINE or bool(data.exclusions)


def _single_values(writer: Writer, measured: list[tuple[Quantity, Measurement]]) -> Iterator[Table]:
    say = writer.say
    for constant, caption in ((False, "data.measurements"), (True, "data.constants")):
        chosen = [(q, data) for q, data in measured if data.constant == constant and not _has_own_table(data)]
        if chosen:
            descriptions = [
                capitalised(writer.description(q) or [data.codata] * bool(data.codata)) for q, data in chosen
            ]
            origins: list[Text] = [[data.instrument.name] if data.instrument else [] for _, data in chosen]
            columns = [
                *text_column(say("head.quantity"), descriptions, wraps=True),
                *text_column(say("head.symbol"), [writer.named(quantity) for quantity, _ in chosen]),
                *text_column(
                    say("head.value" if constant else "head.readings"), [_recorded(writer, d) for _, d in chosen], True
                ),
                *text_column(say("head.instrument"), origins),
            ]
            yield writer.table(say(caption), columns)


def _recorded(writer: Writer, data: Measurement) -> Text:
    style, unit, say = writer.style, data.unit, writer.say
    numbers = [Decimal(texts[0]) for texts in data.readings.typed if texts[0]]
    stated = data.readings.stated[0] if data.readings.stated else None
    spread = Decimal(f"{stated.amounts[0]:.12g}") if stated else None
    if data.form == "successes":
        text = say("data.proportion", successes=int(numbers[0]), trials=data.count)
    elif data.sd:
        text = say("data.summary", mean=style.typed(numbers[0], unit), sd=writer.typed(data.sd, unit), count=data.count)
    elif data.form == "between" and stated and spread is not None:
        low, high = (style.typed(numbers[0] + sign * spread, unit) for sign in (-1, 1))
        text = say("data.between", low=low, high=high, distribution=say(f"distribution.{stated.distribution}"))
    elif len(numbers) == 1:
        text = [style.typed_pair(numbers[0], spread, unit)]
    else:
        text = (
            ["(", *_listed(writer, numbers), ")\u00a0", Maths(unit_latex(unit))] if unit else _listed(writer, numbers)
        )
    if data.form == "counts":
        text = say("data.counted", counts=text)
    parts = [component_text(writer, part, data) for part in data.components]
    return [*joined([text, *parts], "; "), "; CODATA" * bool(data.codata)]


def component_text(writer: Writer, part: Component, data: Measurement | DataColumn) -> Text:
    amount = writer.typed(part.amount, PERCENT if part.per == "%" else data.unit)
    distribution, divisor = (writer.say(f"distribution.{part.distribution}"), Maths(divisor_latex(part, writer)))
    text = writer.say(f"data.{part.form}", amount=amount, distribution=distribution, divisor=divisor)
    if np.isfinite(part.dof):
        text += [", ", Maths(rf"\nu = {writer.style.exact(part.dof).latex()}")]
    return [*writer.short_text(part.description, part.location), " ", *text] if part.description else text


def _listed(writer: Writer, numbers: Sequence[Decimal]) -> Text:
    shown: list[Text] = [[writer.style.typed(number)] for number in numbers[:_MOST_IN_A_CELL]]
    return [*joined(shown, "; " if writer.style.mark == "," else ", "), " …" * (len(numbers) > _MOST_IN_A_CELL)]


def _about(writer: Writer, quantity: Quantity) -> Text:
    """What a caption says of a measured quantity: 'L: length, read on tape'."""
    data = quantity.data
    assert data
    facts = [writer.description(quantity)] * bool(quantity.definition.description)
    facts += [writer.say("data.read_on", instrument=data.instrument.name)] if data.instrument else []
    facts += [
        component_text(writer, part, data) for part in data.components if part.description or part.form != "standard"
    ]
    return [*writer.named(quantity), ": ", *joined(facts, ", ")] if facts else []


def _readings(writer: Writer, quantity: Quantity, data: Measurement) -> list[Table]:
    typed = [texts[0] for texts in data.readings.typed]
    sheet = Sheet(writer, excluded(data.exclusions, len(typed)))
    sheet.add(writer.symbol(quantity), data.readings.values[0], np.zeros(len(typed)), data.unit, typed)
    caption = writer.say("data.readings", symbol=writer.named(quantity))
    about = _about(writer, quantity)
    return sheet.tables([*about, "."] if about else caption, data.exclusions)


def _table(writer: Writer, rows: Rows, table: DataTable) -> list[Table]:
    sheet = Sheet(writer, rows.excluded)
    quantities = columns_among(writer.scope.quantities[f"{table.name}.{c.definition.name}"] for c in table.columns)
    for quantity, column in zip(quantities, table.columns, strict=True):
        if table.file and not column.text:
            column = _with_zeros_restored(column, sheet.rows.tolist())
        symbol, typed = writer.symbol(quantity), column.readings.typed
        if column.text:
            sheet.add_labels(writer.description(quantity) or [quantity.label], quantity.labels)
            continue
        corrected = bool(column.instrument and (column.instrument.offset or column.instrument.factor))
        u = writer.analysis.row_u(quantity)
        if len(typed) == 1 and not corrected:
            sheet.add(symbol, quantity.value.value, u, quantity.unit, typed[0])
            continue
        _repeats(sheet, quantity, column, corrected)
        sheet.add(rf"\overline{{{symbol}}}" if len(typed) > 1 else symbol, quantity.value.value, u, quantity.unit)
        if len(typed) > 1 and quantity.samples and not column.counts:
            sheet.add_figures("s", np.where(quantity.samples.count > 1, quantity.samples.sd, np.nan), 2, quantity.unit)
            sheet.groups[-1][1:1] = sheet.groups.pop()  # between the mean and its uncertainty
    caption = writer.short_text(table.description, table.location) or writer.say("data.table", name=table.name)
    caption = sentence(caption)
    if legend := [text for quantity in quantities if not quantity.labels and (text := _about(writer, quantity))]:
        caption += [" ", *joined(legend, "; "), "."]
    if table.file:
        caption += [" ", *writer.say("data.file", name=table.file.replace("\\", "/").rpartition("/")[2])]
    summary = [
        _extent(writer, quantity) for quantity in quantities if len(sheet.rows) < sheet.count and not quantity.labels
    ]
    return sheet.tables(caption, table.exclusions, summary)


def _with_zeros_restored(column: DataColumn, shown: list[int]) -> DataColumn:
    """A spreadsheet saves 38.0 as 38. Where the instrument has one step, the reading had that digit."""
    ranges = column.instrument.ranges if column.instrument else ()
    if len(ranges) != 1 or not ranges[0].resolution:
        return column
    typed = [list(texts) for texts in column.readings.typed]
    cells = [(texts, row, Decimal(texts[row])) for texts in typed for row in shown if texts[row]]
    step = last_place(significant(ranges[0].resolution.span_in(column.unit), 3).normalize())
    place = max(step, min((last_place(number) for _, _, number in cells), default=0))
    for texts, row, number in cells:
        texts[row] = str(round_to(number, min(place, last_place(number))))
    return replace(column, readings=replace(column.readings, typed=typed))


def _repeats(sheet: Sheet, quantity: Quantity, column: DataColumn, corrected: bool) -> None:
    writer, symbol = sheet.writer, sheet.writer.symbol(quantity)
    repeats = [sheet.decimals(texts) for texts in column.readings.typed]
    head: Text = writer.say("data.uncorrected", symbol=Maths(symbol)) if corrected else [Maths(symbol)]
    if len(repeats) > _MOST_REPEAT_COLUMNS:
        cells: list[Cell] = [_listed(writer, [n for n in row if n is not None]) for row in zip(*repeats, strict=True)]
        sheet.groups.append([TableColumn(head, cells, unit_head(quantity.unit), wraps=True)])
        return
    power = common_power([number for numbers in repeats for number in numbers])
    first, *others = (sheet.numerals(symbol, numbers, quantity.unit, power) for numbers in repeats)
    sheet.groups.append(
        [replace(first, head=head, span=len(repeats)), *(replace(c, head=[], unit=[], span=0) for c in others)]
    )


def _extent(writer: Writer, quantity: ColumnQuantity) -> Text:
    values = quantity.value.value[~np.isnan(quantity.value.value)]
    sizes = {"low": values.min(), "high": values.max(), "mean": values.mean()} if values.size else {}
    written = {key: writer.style.exact(float(value), quantity.unit) for key, value in sizes.items()}
    return writer.say("data.extent", symbol=writer.named(quantity), count=len(values), **written) if written else []
