"""Single results, one a row, with their expected values."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.verdicts.comparisons import Comparison
from reportgen.report.compose.blocks.verdicts.comparisons import expected_text, verdict
from reportgen.report.compose.quoted_values import written_t
from reportgen.report.compose.tables.tabulate import MISSING, MOST_IN_A_SENTENCE, text_column
from reportgen.report.compose.writer import Writer, capitalised, joined
from reportgen.report.document import Block, Maths, Paragraph, Text


def values_blocks(writer: Writer, quantities: list[Quantity], labelled: bool) -> Iterator[Block]:
    """A table, or a sentence for each of one or two values that nothing refers to by a label."""
    say, analysis = writer.say, writer.analysis
    entries = [_with_expected(writer, quantity) for quantity in quantities]
    descriptions = [_description(writer, quantity) for quantity in quantities]
    symbols = [_symbol(writer, quantity) for quantity in quantities]
    if len(quantities) <= MOST_IN_A_SENTENCE and not labelled:
        for quantity, entry, description, symbol in zip(quantities, entries, descriptions, symbols, strict=True):
            text: Text = [*description, ": " * bool(description), *symbol, "\u00a0=\u00a0", analysis.written(quantity)]
            if entry:
                text += [", ", *(verdict(writer, entry) or say("values.expected", other=expected_text(writer, entry)))]
            yield Paragraph([*text, "."])
        return

    def where_expected(cells: list[Text]) -> list[Text]:
        return [cell or MISSING for cell in cells] if any(cells) else cells

    expected = [expected_text(writer, entry) if entry else [] for entry in entries]
    ts: list[Text] = [
        [written_t(entry.t, writer.experiment)] if entry and entry.t is not None else [] for entry in entries
    ]
    columns = [
        *text_column(say("head.quantity"), descriptions, wraps=True),
        *text_column(say("head.symbol"), symbols),
        *text_column(say("head.result"), [[analysis.written(quantity)] for quantity in quantities]),
        *text_column(say("head.expected"), where_expected(expected)),
        *text_column([Maths("t")], where_expected(ts)),
    ]
    yield writer.table(say("values.caption_t" if any(ts) else "values.caption"), columns, name="values")


def _is_row(writer: Writer, quantity: Quantity) -> bool:
    return any(column.name == quantity.name for column in writer.analysis.columns)


def _description(writer: Writer, quantity: Quantity) -> Text:
    """Of a row, with its label."""
    tables = [column.rows for column in writer.analysis.columns if column.name == quantity.name]
    labels = [one.labels[quantity.row] for one in writer.analysis.columns if one.rows in tables and one.labels]
    return joined(filter(None, [capitalised(writer.description(quantity)), list(filter(None, labels[:1]))]), ", ")


def _symbol(writer: Writer, quantity: Quantity) -> Text:
    symbol = writer.symbol(quantity)
    if not _is_row(writer, quantity):
        return [Maths(symbol)]
    return [Maths(f"{f'({symbol})' if '_' in symbol or '^' in symbol else symbol}_{{{quantity.row + 1}}}")]


def _with_expected(writer: Writer, quantity: Quantity) -> Comparison | None:
    name = f"{quantity.name}[{quantity.row + 1}]" if _is_row(writer, quantity) else quantity.name
    return next((entry for entry in writer.analysis.comparisons if entry.name == name), None)
