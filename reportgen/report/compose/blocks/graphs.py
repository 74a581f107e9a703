"""The figures of fits and of `graphs`, with their captions."""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from reportgen.analysis.graphs import GraphResult
from reportgen.analysis.model.fit import FitResult
from reportgen.figures.plots import MOST_ERROR_BARS, Plot
from reportgen.report.compose.blocks.formulas import Formulas
from reportgen.report.compose.plotting import fit_plot, graph_plot
from reportgen.report.compose.writer import Writer, joined, sentence
from reportgen.report.document import Block, Figure, Text


def graph_blocks(formulas: Formulas, graph: GraphResult) -> Iterator[Block]:
    writer, say = formulas.writer, formulas.writer.say
    fitted = {axis for fit in graph.fits for axis in (fit.x, fit.y)}
    axes = {(q.rows, q.label): q for one in graph.points for q in (one.x, one.y) if not q.name and q not in fitted}
    for _, group in itertools.groupby(axes.values(), key=lambda quantity: quantity.rows):
        yield from formulas.table(list(group))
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
    yield writer.figure(joined(sentences, " "), graph_plot(writer, graph), name=graph.graph.name)


def graph_figure(writer: Writer, graph: GraphResult) -> Iterator[Block]:
    yield from (block for block in graph_blocks(Formulas(writer), graph) if isinstance(block, Figure))


def fit_figure(writer: Writer, fit: FitResult) -> Figure:
    plot = fit_plot(writer, fit)
    return writer.figure(_fit_caption(writer, fit, plot), plot, name=fit.name)


def _fit_caption(writer: Writer, fit: FitResult, plot: Plot) -> Text:
    say = writer.say
    sentences = [
        say("figure.fit" if fit.law.curve else "figure.no_curve", y=writer.named(fit.y), x=writer.named(fit.x))
    ]
    dense = plot.is_dense
    if dense:
        sentences.append(say("figure.no_bars"))
    else:
        sentences.append(say(f"figure.bars_{fit.method}"))
        if plot.bars_are_hidden:
            sentences.append(say("figure.small_bars"))
    if (~fit.used & ~np.isnan(fit.x.value.value) & ~np.isnan(fit.y.value.value)).any():
        sentences.append(say("figure.grey" if dense else "figure.hollow"))
    if fit.groups[0].graphical and not fit.spec.by:
        sentences.append(say("figure.chosen"))
    return joined(sentences, " ")
