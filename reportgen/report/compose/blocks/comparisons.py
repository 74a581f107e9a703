"""Results against their expected values, and against each other. The sentences state facts and no opinion."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from reportgen.analysis.verdicts.comparisons import AGREES_BELOW, DISAGREES_ABOVE, Comparison
from reportgen.notation.numbers import Written
from reportgen.report.compose.equations import chain
from reportgen.report.compose.tabulate import MISSING, text_column
from reportgen.report.compose.writer import Writer, joined
from reportgen.report.document import Block, Maths, Paragraph, Text


def comparison_blocks(writer: Writer) -> Iterator[Block]:
    by_subject = itertools.groupby(writer.analysis.comparisons, key=lambda entry: entry.name.partition("[")[0])
    for _, group in by_subject:
        entries = list(group)
        yield from _one(writer, entries[0]) if entries[0].first.name else [_rows(writer, entries)]


def verdict(writer: Writer, entry: Comparison) -> Text:
    """'compatible with 9.803 m/s², t = 0.7'."""
    if entry.t is None:
        return []
    key = "comparison.note_compatible" if entry.compatible else "comparison.note_incompatible"
    return writer.say(key, other=_other(writer, entry), t=_t(writer, entry.t))


def _t(writer: Writer, t: float) -> Written:
    """t as printed, with a second decimal where the first would put it on the limit."""
    on_the_limit = abs(abs(t) - writer.experiment.conventions.compatible_within) < 0.05
    return writer.style.fixed(t, 2 if on_the_limit or abs(t) < 0.1 else 1 if abs(t) < 100 else 0)


def _other(writer: Writer, entry: Comparison) -> Text:
    if entry.typed:
        return [writer.typed(entry.typed, entry.second.unit)]
    return [*writer.named(entry.second), " = ", writer.analysis.written(entry.second)]


def _one(writer: Writer, entry: Comparison) -> Iterator[Block]:
    say, style, unit = writer.say, writer.style, entry.first.unit
    first: Text = [*writer.named(entry.first), " = ", writer.analysis.written(entry.first)]
    key = "comparison.pair" if " vs " in entry.name else "comparison.expected"
    yield Paragraph(say(key, first=first, other=_other(writer, entry)), leads=True)
    symbol = writer.symbol(entry.first)
    reference = (symbol if symbol.lstrip("\\").isalpha() else "x") + r"_{\mathrm{ref}}"
    gap = f"{symbol} - {reference if entry.typed else writer.symbol(entry.second)}"
    difference = style.guarded(entry.difference, entry.u, unit)
    sentences = []
    if entry.t is None:
        yield chain(gap, difference)
        sentences.append(say("comparison.no_uncertainty"))
    else:
        numbers = rf"\frac{{{difference.latex()}}}{{{style.figures(entry.u, 3, unit).latex()}}}"
        yield chain("t", rf"\frac{{{gap}}}{{{writer.u_of(gap)}}}", numbers, _t(writer, entry.t))
        limit = style.exact(writer.experiment.conventions.compatible_within)
        sentences.append(say("comparison.compatible" if entry.compatible else "comparison.incompatible", limit=limit))
    if entry.relative is not None:
        limits = {"low": writer.level(AGREES_BELOW), "high": writer.level(DISAGREES_ABOVE)}
        sentences.append(say(f"comparison.{entry.agreement}", relative=writer.percent(entry.relative), **limits))
    yield Paragraph(joined(sentences, " "))


def _rows(writer: Writer, entries: list[Comparison]) -> Block:
    say, call = writer.say, entries[0].first.applied
    assert call
    verdicts = {True: say("words.yes"), False: say("words.no"), None: MISSING}
    columns = [
        *text_column(say("head.symbol"), [writer.named(entry.first) for entry in entries]),
        *text_column(say("head.difference"), [[writer.style.result(e.difference, e.u, e.first.unit)] for e in entries]),
        *text_column(
            say("head.relative"), [MISSING if e.relative is None else [writer.percent(e.relative)] for e in entries]
        ),
        *text_column([Maths("t")], [MISSING if entry.t is None else [_t(writer, entry.t)] for entry in entries]),
        *text_column(say("head.compatible"), [verdicts[entry.compatible] for entry in entries]),
    ]
    return writer.table(
        say("comparison.rows", symbol=writer.named(call.arguments[0]), other=_other(writer, entries[0])), columns
    )
