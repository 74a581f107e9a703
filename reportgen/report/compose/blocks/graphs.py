"""The figures of fits and of `graphs`, with their captions."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from reportgen.analysis.graphs.model import GraphResult
from reportgen.analysis.graphs.requests import fit_graphs
from reportgen.analysis.model.fit import FitResult
from reportgen.figures.plots import Plot
from reportgen.metrology.graph_paper import within
from reportgen.report.compose.plots.graphs import band_of, graph_plot, is_as_fitted
from reportgen.report.compose.writer import Writer, joined
from reportgen.report.document import Block, Figure, Maths, Paragraph, Text, sentence


def graph_figure(writer: Writer, graph: GraphResult) -> list[Block]:
    name = graph.graph.name
    return [_figure(writer, graph, False, f"graphs.{name}" if name in writer.scope.fits else name)]


def fit_figures(writer: Writer, fit: FitResult) -> Iterator[Block]:
    """A fit's figure. The laws of a joint fit that need other axes get further ones."""
    first, *others = fit_graphs(fit, writer.scope)
    is_ambiguous = any(entry.graph.name == fit.name for entry in writer.analysis.graphs)
    yield _figure(writer, first, True, f"fits.{fit.name}" if is_ambiguous else fit.name)
    for number, graph in enumerate(others, 2):
        figure = _figure(writer, graph, True, f"{fit.name}-{number}")
        yield Paragraph(writer.say("figure.further", figure=writer.refer(figure), **_axes(writer, graph)))
        yield figure


def _figure(writer: Writer, graph: GraphResult, of_a_fit: bool, name: str) -> Figure:
    """The author's `caption` replaces ours, but for what is left out of the figure, which must be said."""
    plot, look = graph_plot(writer, graph, of_a_fit), graph.graph.appearance
    own = writer.caption(look.caption)
    sentences = [sentence(own)] if own else [*_subject(writer, graph, plot), *_error_bars(writer, graph, plot)]
    sentences += _left_out(writer, graph, plot)
    if plot.chosen and not own:
        sentences.append(writer.say("figure.chosen"))
    return writer.figure(joined(sentences, " "), plot, name=name, width=look.width)


def _axes(writer: Writer, graph: GraphResult) -> dict[str, Text]:
    ys = dict.fromkeys(writer.symbol(one.y) for one in graph.points)
    return {"y": writer.listed([Maths(symbol)] for symbol in ys), "x": writer.named(graph.points[0].x)}


def _subject(writer: Writer, graph: GraphResult, plot: Plot) -> Iterator[Text]:
    say, fits = writer.say, [fit for fit in graph.fits if fit.law.curve]
    fitted = plot.curves[: len(plot.curves) - len(graph.curves)]
    widths = dict.fromkeys(band for fit in fits if (band := band_of(graph, fit)))
    sigmas = writer.listed([Maths(rf"\pm {writer.style.exact(band).latex()}\sigma")] for band in widths or [1])
    banded, several = any(curve.band for curve in fitted), len(fitted) > 1
    if described := writer.short_text(graph.graph.description, graph.graph.location):
        yield sentence(described)
        if fitted and all(fit.parameters for fit in fits):
            yield say("figure.curves_banded" if banded else "figure.curves", sigmas=sigmas)
    elif fitted:
        is_theory = not any(fit.parameters for fit in fits)
        text = say("figure.theory" if is_theory else "figure.fits" if several else "figure.fit", **_axes(writer, graph))
        yield [
            *text,
            *([" ", *say("figure.bands" if several else "figure.band", sigmas=sigmas)] if banded else []),
            ".",
        ]
    else:
        yield say("figure.graph", **_axes(writer, graph))
    if len(fits) < len(graph.fits):
        yield say("figure.no_curve")
    transformed = {
        (writer.symbol(law.fit.y), writer.symbol(law.fit.x)): 0 for law in graph.laws if not is_as_fitted(law)
    }
    yield from (say("figure.transformed", y=Maths(y), x=Maths(x)) for y, x in transformed)
    if plot.residuals:
        yield say("figure.residuals")


def _error_bars(writer: Writer, graph: GraphResult, plot: Plot) -> Iterator[Text]:
    barred = [points for points in plot.points if not points.joined and (points.x_bars.any() or points.y_bars.any())]
    if barred and all(points.is_dense for points in barred):
        yield writer.say("figure.no_bars")
    elif barred:
        methods = {one.weighted_by.method if one.weighted_by else "" for one in graph.points}
        yield writer.say(f"figure.bars_{methods.pop()}" if len(methods) == 1 and all(methods) else "figure.bars")
        if plot.bars_are_hidden:
            yield writer.say("figure.small_bars" if plot.residuals else "figure.tiny_bars")


def _left_out(writer: Writer, graph: GraphResult, plot: Plot) -> Iterator[Text]:
    if graph.groups_drawn < graph.groups:
        key = "figure.some_groups" if graph.groups_drawn > 1 else "figure.one_group"
        yield writer.say(key, drawn=graph.groups_drawn, count=graph.groups)
    unused, cut = set(), False
    for points in plot.points:
        shown = within(points.y, (plot.y.axis.low, plot.y.axis.high))
        shown &= ~np.isnan(points.x) if plot.turn else within(points.x, (plot.x.axis.low, plot.x.axis.high))
        cut |= bool((~shown & ~np.isnan(points.x + points.y)).any())
        if (shown & ~points.used).any():
            unused.add("figure.grey" if points.is_dense or points.joined else "figure.hollow")
    yield from map(writer.say, sorted(unused))
    if cut:
        yield writer.say("figure.cut")
