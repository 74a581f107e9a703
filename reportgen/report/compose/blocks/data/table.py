"""A table of rows: the readings as typed, and beside them all that is computed or plotted from them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows, columns_among, lineage
from reportgen.experiment.model.tables import DataColumn
from reportgen.formula.tree import ALONG_X
from reportgen.notation.rounding import last_place, round_to, significant
from reportgen.report.compose.blocks.data.fitted_rows import add_goodness, add_weights, mark_unfitted, same_column
from reportgen.report.compose.blocks.data.made_tables import made_caption
from reportgen.report.compose.blocks.data.recorded import legend_of, listed_numbers
from reportgen.report.compose.tables.decimals import Numbers, common_power, rounded_values, to_figures
from reportgen.report.compose.tables.tabulate import MOST_ROWS, Sheet, unit_head
from reportgen.report.compose.writer import Writer, joined, sentence
from reportgen.report.document import Cell, Maths, Table, TableColumn, Text
from reportgen.units.unit import ONE

_MOST_OF_A_TRACE = 100  # rows
_MOST_REPEAT_COLUMNS = 7
_MOST_COUNTED_BY_EYE = 10  # rows; with labels, so few need no numbers


def table_blocks(
    writer: Writer, rows: Rows, columns: list[ColumnQuantity] | None = None, name: str = ""
) -> list[Table]:
    """The table of `rows`, with all its columns or only the given ones. A wide one is continued in a second."""
    chosen = columns or all_columns(writer, rows)
    key = rows.key[1] if rows.key else None
    chosen = [key, *(quantity for quantity in chosen if quantity.definition is not key.definition)] if key else chosen
    first = chosen[0]
    sheet = _sheet(writer, rows, chosen, numbered=not (key or columns))
    of_rows = [part for fit in writer.scope.fits.values() for part in fit.parts if part.y.rows is rows]
    of_groups = [fit for fit in writer.scope.fits.values() if fit.key and fit.key.rows is rows]
    marks = mark_unfitted(sheet, of_rows, chosen)
    notes: list[Text] = []
    for quantity in chosen:
        power = _add(sheet, quantity, movable=not columns and quantity is not first)
        if quantity is first and (key or first.labels):
            sheet.name_rows()
        elif not quantity.labels:
            notes += _add_interval(sheet, quantity, power)
            notes += add_weights(sheet, quantity, of_rows, power) if not writer.omits("points") else []
        for fit in of_groups if not columns else ():
            notes += add_goodness(sheet, fit, quantity)
    if sheet.abridged and (extents := _once([_extent(writer, quantity) for quantity in chosen])):
        notes.append(writer.say("data.extents", ranges=joined(extents, "; ")))
    notes = _once([*marks, joined(_once(notes), " ")])
    name = name or next((name for name, other in writer.scope.tables.items() if other is rows), rows.name)
    exclusions = rows.table.exclusions if rows.table else ()
    return sheet.tables(_caption(writer, rows, chosen, bool(of_groups)), exclusions, notes, name=name)


def _sheet(writer: Writer, rows: Rows, chosen: list[ColumnQuantity], numbered: bool) -> Sheet:
    """Rows that labels or a column already tell apart need no numbers."""
    labelled = len(set(chosen[0].labels)) == len(rows.excluded) <= _MOST_COUNTED_BY_EYE
    recipe = rows.table.recipe if rows.table else None
    counted = recipe and recipe.has("number") and not rows.carried
    return Sheet(
        writer,
        rows.excluded,
        numbered=numbered and not (labelled or counted),
        most=_MOST_OF_A_TRACE if rows.making or _is_trace(writer, rows) else MOST_ROWS,
        complete=~np.isnan(sum((one.value.value for one in chosen if not one.labels), np.zeros(len(rows.excluded)))),
    )


def _is_trace(writer: Writer, rows: Rows) -> bool:
    """Whether the rows are a logger's, to judge by what is done with them."""
    table, calls = rows.table, [call.applied for call in writer.scope.calls.values() if call.applied]
    return bool(table and (table.file or table.files)) and any(
        (
            table and any(column.noise for column in table.columns),
            any(other.making and other.making.y.rows is rows for other in writer.scope.tables.values()),
            any(call.function in ALONG_X and call.arguments[0].rows is rows for call in calls),
            any(one.graph.appearance.joined and one.points[0].y.rows is rows for one in writer.analysis.graphs),
        )
    )


def _once(notes: list[Text]) -> list[Text]:
    return [note for index, note in enumerate(notes) if note and note not in notes[:index]]


def all_columns(writer: Writer, rows: Rows) -> list[ColumnQuantity]:
    """The measured or fitted columns, the formulas in the file's order, and what is plotted or averaged unnamed."""
    found = [quantity for quantity in writer.analysis.columns if quantity.rows is rows]
    found.sort(key=lambda quantity: quantity.definition.location.line if quantity.step else 0)
    for quantity in _unnamed(writer):
        if quantity.rows is rows and not quantity.name and not any(same_column(quantity, other) for other in found):
            found.append(quantity)
    return found


def _unnamed(writer: Writer) -> Iterator[ColumnQuantity]:
    for call in writer.scope.calls.values():
        yield from columns_among(call.applied.arguments[:1] if call.applied and not call.rows else ())
    if not writer.omits("points"):
        yield from (axis for fit in writer.scope.fits.values() for part in fit.parts for axis in (part.x, part.y))
        yield from (axis for graph in writer.analysis.graphs for one in graph.points for axis in (one.x, one.y))


def _add(sheet: Sheet, quantity: ColumnQuantity, movable: bool) -> int:
    """Adds a quantity's columns as one group, and gives their power of ten."""
    writer, data = sheet.writer, quantity.data
    if quantity.labels:
        sheet.add_labels(writer.description(quantity) or [quantity.label], quantity.labels)
        return 0
    symbol, values, u = writer.symbol(quantity), quantity.value.value, writer.analysis.row_u(quantity)
    if not isinstance(data, DataColumn):
        figures = _figures_behind(quantity, sheet.rows.tolist())
        return sheet.add(symbol, values, u, quantity.unit, _typed_keys(quantity), movable=movable, figures=figures)
    if quantity.rows.table and (quantity.rows.table.file or quantity.rows.table.files):
        data = _with_zeros_restored(data, sheet.rows.tolist())
    typed = data.readings.typed
    corrected = bool(data.instrument and (data.instrument.offset or data.instrument.factor))
    if len(typed) == 1 and not corrected:
        return sheet.add(symbol, values, u, quantity.unit, typed[0], movable=movable)
    _repeats(sheet, quantity, data, corrected)
    power = sheet.add(rf"\overline{{{symbol}}}" if len(typed) > 1 else symbol, values, u, quantity.unit)
    if len(typed) > 1 and quantity.samples and not data.counts:
        deviations = to_figures(np.where(quantity.samples.count > 1, quantity.samples.sd, np.nan)[sheet.rows], 2)
        sheet.groups[-1].insert(1, sheet.numerals("s", deviations, quantity.unit, power))
    return power


def _figures_behind(quantity: ColumnQuantity, shown: list[int]) -> int:
    """One digit more than the longest reading that a column is computed from, and at least three."""
    columns = [part.data for part in lineage(quantity) if part.rows is quantity.rows and part.data]
    texts = [typed[row] for data in columns for typed in data.readings.typed for row in shown if typed[row]]
    return max(3, 1 + max((len(Decimal(text).as_tuple().digits) for text in texts), default=5))


def _typed_keys(quantity: ColumnQuantity) -> list[str] | None:
    """The digits of the values that name the groups of `by`, as they were typed."""
    if not quantity.rows.key or quantity is not quantity.rows.key[1] or not (typed := quantity.rows.key[0].typed_rows):
        return None
    values, first = np.unique(quantity.rows.key[0].value.value, return_index=True)
    texts = {value: typed[row] for value, row in zip(values.tolist(), first.tolist(), strict=True)}
    keys = [texts.get(value, "") for value in quantity.value.value.tolist()]
    return keys if all(keys) else None


def _add_interval(sheet: Sheet, quantity: ColumnQuantity, power: int) -> list[Text]:
    """Adds each row's expanded uncertainty, for a column with a `level`, and gives the note that says so."""
    writer, intervals = sheet.writer, sheet.writer.analysis.row_intervals.get(quantity)
    if not (intervals and any(intervals)):
        return []
    symbol = writer.symbol(quantity)
    expanded, k = np.array([(one.expanded, one.k) if one else (np.nan, np.nan) for one in intervals]).T
    sheet.groups[-1] += sheet.uncertainty(f"U({symbol})", expanded, quantity.unit, power)
    note = writer.say(
        "table.expanded", symbol=Maths(f"U({symbol})"), level=writer.level(quantity.definition.level or 0)
    )
    if round(float(np.nanmin(k)), 2) == round(float(np.nanmax(k)), 2):
        return [[*note, ", ", Maths(f"k = {writer.style.fixed(float(np.nanmin(k)), 2).latex()}"), "."]]
    sheet.add_rounded([Maths("k")], k, 2, ONE)
    sheet.groups[-2:] = [sheet.groups[-2] + sheet.groups[-1]]
    return [[*note, "."]]


def _caption(writer: Writer, rows: Rows, chosen: list[ColumnQuantity], fitted: bool) -> Text:
    """The author's `caption`, or else the description with what each column is."""
    table, say = rows.table, writer.say
    if table and (own := writer.caption(table.caption)):
        return sentence(own)
    if table and (described := writer.short_text(table.description, table.location)):
        caption = described
    elif table:
        caption = made_caption(writer, rows) if rows.making else say("data.table", name=table.name)
    elif fitted:
        caption = say("data.fitted_groups")
    else:
        caption = say("data.groups")
    caption = sentence(caption)
    if legend := [text for quantity in chosen if not quantity.labels and (text := legend_of(writer, quantity))]:
        caption += [" ", *joined(legend, "; "), "."]
    if table and (paths := table.files or [table.file] * bool(table.file)):
        start, end = (path.replace("\\", "/").rpartition("/")[2] for path in (paths[0], paths[-1]))
        key = "data.file" if len(paths) == 1 else "data.two_files" if len(paths) == 2 else "data.files"
        caption += [" ", *say(key, name=start, last=end, count=len(paths))]
    return caption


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
        cells: list[Cell] = [
            listed_numbers(writer, [n for n in row if n is not None]) for row in zip(*repeats, strict=True)
        ]
        sheet.groups.append([TableColumn(head, cells, unit_head(quantity.unit), wraps=True)])
        return
    power = common_power([number for numbers in repeats for number in numbers])
    first, *others = (sheet.numerals(symbol, numbers, quantity.unit, power) for numbers in repeats)
    sheet.groups.append(
        [replace(first, head=head, span=len(repeats)), *(replace(c, head=[], unit=[], span=0) for c in others)]
    )


def _extent(writer: Writer, quantity: ColumnQuantity) -> Text:
    """'t from 0 s to 1798 s', with the digits that these rows would have in the table."""
    values = quantity.value.value
    rows = np.flatnonzero(~np.isnan(values) & ~quantity.rows.excluded)
    if quantity.labels or not rows.size or np.ptp(values[rows]) == 0:
        return []
    ends = rows[[values[rows].argmin(), values[rows].argmax()]]
    if typed := quantity.typed_rows:
        numbers: Numbers = [Decimal(typed[row]) for row in ends]
    else:
        u, figures = writer.analysis.row_u(quantity)[ends], _figures_behind(quantity, ends.tolist())
        numbers = rounded_values(values[ends], u, writer.style.digits, figures)
    low, high = (writer.style.typed(Decimal(0) if end is None else end, quantity.unit) for end in numbers)
    return writer.say("data.extent", symbol=writer.named(quantity), low=low, high=high)
