"""Fits, graphs and distributions as plots to be drawn."""

from __future__ import annotations

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reportgen.analysis.fitted import FitResult, Graphical, Series
from reportgen.analysis.graphs import GraphResult
from reportgen.analysis.quantity import Quantity
from reportgen.arrays import Floats
from reportgen.figures.plots import MOST_ERROR_BARS, ChosenPoint, Curve, Distribution, Label, Plot, Points, Scale
from reportgen.metrology.graph_paper import Axis, axis_for, symmetric_axis
from reportgen.metrology.histogram import Histogram
from reportgen.metrology.monte_carlo import MonteCarlo
from reportgen.notation.numbers import Written
from reportgen.notation.rounding import last_place, round_to
from reportgen.report.document import Maths, Text, plain
from reportgen.report.tabulate import unit_head
from reportgen.report.writer import Writer
from reportgen.units.unit import ONE, Unit

_LONGEST_TITLE = 70  # characters as printed; a longer law would leave the figure


def law_latex(writer: Writer, fit: FitResult) -> tuple[str, list[str]]:
    """The left side, and the terms of the right."""
    printer = writer.printer({**fit.law.inputs, **fit.series[0].parameters})
    y = fit.y.step if not fit.y.name and not fit.y.applied else None
    return writer.printer(y.inputs).latex(y.tree) if y else writer.symbol(fit.y), printer.pieces(fit.law.tree)


def coordinates(writer: Writer, fit: FitResult, drawn: Graphical) -> list[tuple[Written, Written]]:
    """Both points to the same decimal place, as they were read."""
    axes = []
    for values, quantity, log in zip(zip(*drawn.points, strict=True), (fit.x, fit.y), fit.fit.log, strict=True):
        numbers = [Decimal(f"{value:.12g}").normalize() for value in values]
        places = [min(0, last_place(number)) for number in numbers]
        rounded = [
            round_to(number, place if log else min(places)) for number, place in zip(numbers, places, strict=True)
        ]
        axes.append([writer.style.typed(n.normalize() if abs(n) >= 10**6 else n, quantity.unit) for n in rounded])
    return list(zip(*axes, strict=True))


def fit_plot(writer: Writer, fit: FitResult) -> Plot:
    xs, ys = fit.x.column.value, fit.y.column.value
    points, residuals, curves, chosen = [], [], [], []
    for index, series in enumerate(fit.series):
        rows, solution = series.rows, series.solution
        label = _label(_group(writer, fit, series)) if fit.fit.by else None
        points.append(Points(xs[rows], ys[rows], fit.x_bars[rows], fit.y_bars[rows], fit.used[rows], label))
        none = np.zeros(len(solution.rows))
        residuals.append(Points(xs[solution.rows], solution.residuals, none, solution.sigma, none == 0))
        curves += _curve(series, fit.axes[0], fit.x.unit, fit.y.unit, index)
    if not fit.fit.by and (drawn := fit.series[0].graphical):
        separator = "; " if writer.style.mark == "," else ", "
        for number, ((x, y), written) in enumerate(zip(drawn.points, coordinates(writer, fit, drawn), strict=True), 1):
            text: Text = [
                Maths(f"P_{number}"),
                " (",
                Maths(written[0].latex()),
                separator,
                Maths(written[1].latex()),
                ")",
            ]
            chosen.append(ChosenPoint(x, y, _label(text)))
    left, right = law_latex(writer, fit)
    title = _label([Maths(f"{left} = {' '.join(right)}".replace(r"\frac", r"\dfrac"))])
    bars = len(xs) <= MOST_ERROR_BARS
    reach = max(float(np.max(np.abs(one.y) + np.nan_to_num(one.y_bars, posinf=0) * bars)) for one in residuals)
    return Plot(
        _scale(fit.axes[0], writer.named(fit.x), fit.x.unit),
        _scale(fit.axes[1], writer.named(fit.y), fit.y.unit),
        writer.style.mark,
        points,
        curves,
        title if len(title.plain) <= _LONGEST_TITLE else None,
        chosen,
        _scale(symmetric_axis(reach), writer.say("axis.residual"), fit.y.unit),
        residuals,
    )


def _group(writer: Writer, fit: FitResult, series: Series) -> Text:
    rows = fit.parameters[0].rows
    assert rows and rows.key
    key = rows.key[0]
    if key.labels:
        return [series.label[:24]]
    return [Maths(f"{writer.symbol(key)} = {writer.style.typed(Decimal(series.label), key.unit).latex()}")]


def _curve(series: Series, axis: Axis, x_unit: Unit, y_unit: Unit, style: int) -> list[Curve]:
    """`axis` is in `x_unit`."""
    law = series.law
    if not law.curve:
        return []
    x = axis.spread(120 if law.line else 600)
    own_x, own_y = law.x.quantity.unit, law.y.quantity.unit
    curve, factor = (series.curve_at(x * x_unit.factor_to(own_x) + x_unit.offset_to(own_x)), own_y.factor_to(y_unit))
    return [Curve(x, curve.value * factor + own_y.offset_to(y_unit), curve.u * factor, style)]


def graph_plot(writer: Writer, graph: GraphResult) -> Plot:
    x_unit, y_unit = graph.units
    several = len(graph.points) > 1
    symbols = [writer.symbol(one.y) for one in graph.points]
    labels = (
        symbols if len(set(symbols)) == len(symbols) else [writer.symbol(o.y, qualified=True) for o in graph.points]
    )
    points = [
        Points(one.xs, one.ys, one.x_bars, one.y_bars, one.used, _label([Maths(label)]) if several else None)
        for one, label in zip(graph.points, labels, strict=True)
    ]
    curves = []
    for fit in graph.fits:
        style = next(index for index, one in enumerate(graph.points) if one.y is fit.y and one.x is fit.x)
        curves += [curve for series in fit.series for curve in _curve(series, graph.axes[0], x_unit, y_unit, style)]
    x = _scale(graph.axes[0], writer.named(graph.points[0].x), x_unit)
    y = _scale(graph.axes[1], [Maths(r",\ ".join(list(dict.fromkeys(symbols))[:5]))], y_unit)
    return Plot(x, y, writer.style.mark, points, curves)


def histogram_plot(writer: Writer, histogram: Histogram, symbol: str, unit: Unit) -> Distribution:
    edges, discrete = histogram.edges, histogram.distribution == "poisson"
    axis = axis_for(edges if discrete else np.array([*edges, *(histogram.mean + histogram.sd * np.array([-2.5, 2.5]))]))
    if discrete:
        curve = (edges[:-1] + edges[1:]) / 2, histogram.expected
    else:
        x = axis.spread(200)
        curve = x, histogram.observed.sum() * (edges[1] - edges[0]) * _normal(x, histogram.mean, histogram.sd)
    heights = axis_for(np.array([0, 4, *histogram.observed, *curve[1]]))
    if heights.ticks[1] % 1:  # half a reading does not exist
        heights = replace(heights, ticks=tuple(tick for tick in heights.ticks if tick % 1 == 0))
    x_scale, y_scale = _scale(axis, [Maths(symbol)], unit), _scale(heights, writer.say("axis.readings"), ONE)
    return Distribution(x_scale, y_scale, writer.style.mark, edges, histogram.observed, curve, discrete)


def monte_carlo_plot(writer: Writer, run: MonteCarlo, quantity: Quantity) -> Distribution:
    axis, value = axis_for(run.edges), quantity.scalar
    x = axis.spread(300 if value.u else 0)
    curve = x, _normal(x, value.value, value.u or 1.0)
    top = min(float(curve[1].max(initial=0)), 3 * float(run.density.max()))
    density = _scale(axis_for(np.array([0, top, run.density.max()])), writer.say("axis.density"), ONE / quantity.unit)
    x_scale = _scale(axis, writer.named(quantity), quantity.unit)
    return Distribution(x_scale, density, writer.style.mark, run.edges, run.density, curve, lines=(run.low, run.high))


def _normal(x: Floats, mean: float, sd: float) -> Floats:
    return np.asarray(np.exp(-0.5 * ((x - mean) / sd) ** 2) / (sd * math.sqrt(2 * math.pi)))


def _scale(axis: Axis, name: Text, unit: Unit) -> Scale:
    first = Decimal(f"{max(abs(axis.low), abs(axis.high)):.6g}").adjusted()
    power = 0 if axis.log or -3 < first < 5 else first - first % 3
    return Scale(axis, _label([*name, *([" ", *unit_head(unit, power)] if unit or power else [])]), power)


def _label(text: Text) -> Label:
    parts = [f"${part.latex}$" if isinstance(part, Maths) else plain([part]).replace("$", r"\$") for part in text]
    return Label("".join(parts), plain(text))
