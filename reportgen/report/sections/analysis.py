"""The analysis section, in the order of the calculation."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from reportgen.analysis.fitted import FitResult
from reportgen.analysis.graphs import GraphResult
from reportgen.analysis.quantity import Quantity
from reportgen.figures.plots import MOST_ERROR_BARS
from reportgen.report.document import Block, Heading, Text
from reportgen.report.plotting import graph_plot
from reportgen.report.sections.budgets import budget_blocks
from reportgen.report.sections.fits import fit_blocks
from reportgen.report.sections.formulas import Formulas, interval_table
from reportgen.report.sections.measured import measured_blocks
from reportgen.report.writer import Writer, capitalised, joined, sentence


def analysis_blocks(writer: Writer) -> list[Block]:
    say, formulas = writer.say, Formulas(writer)
    parts: list[tuple[Text, list[Block]]] = [(say("heading.measured"), measured_blocks(writer))]
    for quantity in writer.analysis.columns:
        if quantity.data:
            parts[0][1].extend(interval_table(writer, quantity))
    computed = [quantity for quantity in writer.scope.quantities.values() if quantity.step or quantity.fit]
    for name, group in itertools.groupby(computed, key=lambda quantity: quantity.fit):
        if name:
            fit = writer.scope.fits[name]
            parts.append((_fit_title(writer, fit), list(fit_blocks(formulas, fit))))
        else:
            quantities = list(group)
            symbols = writer.listed(map(writer.named, quantities))
            title = say("heading.formulas", symbols=symbols) if len(quantities) <= 4 else say("heading.derived")
            parts.append((title, list(_formulas(formulas, quantities))))
    parts.append(
        (say("heading.graphs"), [block for graph in writer.analysis.graphs for block in _graph(formulas, graph)])
    )
    parts.append((say("heading.budget"), list(budget_blocks(writer))))
    return [block for title, blocks in parts if blocks for block in (Heading(title), *blocks)]


def _fit_title(writer: Writer, fit: FitResult) -> Text:
    described = capitalised(writer.short_text(fit.fit.description, fit.fit.location))
    return described or writer.say("heading.fit", name=fit.fit.name)


def _formulas(formulas: Formulas, quantities: list[Quantity]) -> Iterator[Block]:
    """Columns of one table that are computed in a row share one table."""
    for rows, group in itertools.groupby(quantities, key=lambda quantity: quantity.rows):
        run = list(group)
        for quantity in run:
            yield from formulas.blocks(quantity)
        if rows:
            yield from formulas.table(rows, run)
            for quantity in run:
                yield from interval_table(formulas.writer, quantity)


def _graph(formulas: Formulas, graph: GraphResult) -> Iterator[Block]:
    writer, say = formulas.writer, formulas.writer.say
    fitted = {axis for fit in graph.fits for axis in (fit.x, fit.y)}
    axes = {(q.rows, q.label): q for one in graph.points for q in (one.x, one.y) if not q.name and q not in fitted}
    for rows, group in itertools.groupby(axes.values(), key=lambda quantity: quantity.rows):
        assert rows
        yield from formulas.table(rows, list(group))
    ys = writer.listed([[symbol] for symbol in dict.fromkeys(writer.named(one.y)[0] for one in graph.points)])
    described = writer.short_text(graph.graph.description, graph.graph.location)
    sentences = [sentence(described) if described else say("figure.graph", y=ys, x=writer.named(graph.points[0].x))]
    dense = any(len(one.xs) > MOST_ERROR_BARS for one in graph.points)
    if any(one.x_bars.any() or one.y_bars.any() for one in graph.points):
        sentences.append(say("figure.no_bars" if dense else "figure.bars"))
    if graph.fits:
        sentences.append(say("figure.curves"))
    if not all(one.used.all() for one in graph.points):
        sentences.append(say("figure.grey" if dense else "figure.hollow"))
    yield writer.figure(joined(sentences, " "), graph_plot(writer, graph))
