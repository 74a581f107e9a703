"""Results against their expected values, and against each other. The sentences state facts and no opinion."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reportgen.analysis.verdicts.comparisons import AGREES_BELOW, DISAGREES_ABOVE, Comparison
from reportgen.notation.recompute import recomputable
from reportgen.report.compose.equations.lines import chain
from reportgen.report.compose.quoted_values import written_t
from reportgen.report.compose.tables.tabulate import MISSING, MOST_IN_A_SENTENCE, Sheet
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Block, Cell, Maths, Numeral, Paragraph, TableColumn, Text
from reportgen.units.parse import PERCENT


def comparison_of(writer: Writer, entries: list[Comparison]) -> Iterator[Block]:
    """The comparisons of one subject. Those of a column's rows make a table."""
    of_rows = [entry for entry in entries if not entry.first.name]
    tabulated = len(of_rows) > MOST_IN_A_SENTENCE
    if tabulated:
        yield from _rows(writer, of_rows)
    for entry in entries:
        if entry.first.name or not tabulated:
            yield from _one(writer, entry)


def verdict(writer: Writer, entry: Comparison) -> Text:
    """'compatible with 9.803 m/s², t = 0.7'."""
    if entry.t is None:
        return []
    key = "comparison.note_compatible" if entry.compatible else "comparison.note_incompatible"
    return writer.say(key, other=expected_text(writer, entry), t=written_t(entry.t, writer.experiment))


def expected_text(writer: Writer, entry: Comparison) -> Text:
    if entry.typed:
        return [writer.typed(entry.typed, entry.second.unit)]
    return [*writer.named(entry.second), " = ", writer.analysis.written(entry.second)]


def _one(writer: Writer, entry: Comparison) -> Iterator[Block]:
    say, style, unit = writer.say, writer.style, entry.first.unit
    first: Text = [*writer.named(entry.first), "\u00a0=\u00a0", writer.analysis.written(entry.first)]
    other = expected_text(writer, entry)
    other = other if " vs " in entry.name else say("compared.expected", value=other)
    gap = _gap(writer, writer.symbol(entry.first), entry)
    difference = style.guarded(entry.difference, entry.u, unit)
    if entry.t is None:
        yield Paragraph(say("compared.untestable", first=first, other=other), leads=True)
        yield chain(gap, difference)
    else:
        limit = style.exact(writer.experiment.conventions.compatible_within)
        key = "compared.compatible" if entry.compatible else "compared.incompatible"
        yield Paragraph(say(key, first=first, other=other, limit=limit), leads=True)
        t = written_t(entry.t, writer.experiment)
        operands = [(entry.difference, difference), (entry.u, style.figures(entry.u, 3, unit))]
        above, below = (operand.latex() for operand in recomputable(t, operands, operator.truediv))
        yield chain("t", rf"\frac{{{gap}}}{{{writer.u_of(gap)}}}", rf"\frac{{{above}}}{{{below}}}", t)
    if entry.relative is not None:
        limits = {"low": writer.level(AGREES_BELOW), "high": writer.level(DISAGREES_ABOVE)}
        yield Paragraph(say(f"comparison.{entry.agreement}", relative=writer.percent(entry.relative), **limits))


def _rows(writer: Writer, entries: list[Comparison]) -> Iterator[Block]:
    say, calls = writer.say, [entry.first.applied for entry in entries if entry.first.applied]
    column, numbers = calls[0].arguments[0], [int(call.detail) for call in calls]
    sheet = Sheet(writer, np.zeros(len(entries), dtype=bool), numbered=False)
    labels = next((q for q in writer.analysis.columns if q.rows is column.rows and q.labels), None)
    if (key := column.rows.key[1] if column.rows and column.rows.key else None) and not key.labels:
        values = key.value.value[np.array(numbers) - 1]
        sheet.add(writer.symbol(key), values, 0 * values, key.unit)
    elif not labels or len(set(labels.labels)) < len(labels.labels):
        sheet.add_labels(say("table.number"), [str(number) for number in numbers])
    if labels:
        sheet.add_labels(writer.description(labels) or [labels.label], [labels.labels[row - 1] for row in numbers])
    gap = _gap(writer, writer.symbol(column), entries[0])
    differences, u = np.array([(entry.difference, entry.u) for entry in entries]).T
    sheet.add(gap, differences, u, column.unit.as_difference(), u_symbol=writer.u_of(gap))
    if any(entry.relative is not None for entry in entries):
        shares = np.array([np.nan if entry.relative is None else 100 * entry.relative for entry in entries])
        sheet.add_figures("", shares, 2, PERCENT)
        sheet.groups[-1] = [replace(sheet.groups[-1][0], head=say("head.relative"))]
    ts: list[Cell] = [
        MISSING if entry.t is None else Numeral(written_t(entry.t, writer.experiment).value) for entry in entries
    ]
    sheet.groups.append([TableColumn([Maths("t")], ts)])
    verdicts = {True: say("words.yes"), False: say("words.no"), None: MISSING}
    sheet.add_texts(say("head.compatible"), [verdicts[entry.compatible] for entry in entries])
    parts = {"symbol": writer.named(column), "other": expected_text(writer, entries[0])}
    tables = sheet.tables(say("comparison.rows", **parts), name=f"comparison-{column.label}")
    limit = writer.style.exact(writer.experiment.conventions.compatible_within)
    agreeing = sum(bool(entry.compatible) for entry in entries)
    counts = {"agreeing": agreeing, "count": len(entries)}
    yield Paragraph(say("values.compared", table=writer.refer(tables[0]), limit=limit, **counts, **parts))
    yield from tables


def _gap(writer: Writer, symbol: str, entry: Comparison) -> str:
    letter = symbol.partition("_")[0]
    is_word = re.sub(r"[\\{}]", "", letter).isalpha() and letter.count("{") == letter.count("}")
    reference = (letter if is_word else "x") + r"_{\mathrm{ref}}"
    return f"{symbol} - {reference if entry.typed else writer.symbol(entry.second)}"
