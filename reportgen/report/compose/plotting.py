"""Fits, graphs and distributions as plots to be drawn."""

from __future__ import annotations

import math
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reportgen.analysis.graphs import GraphResult
from reportgen.analysis.model.fit import FitResult, GroupFit
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
from reportgen.arrays import Floats
from reportgen.figures.plots import MOST_ERROR_BARS, ChosenPoint, Curve, Distribution, Label, Plot, Points, Scale
from reportgen.metrology.graph_paper import Axis, axis_for, symmetric_axis
from reportgen.metrology.histogram import Histogram
from reportgen.metrology.monte_carlo import MonteCarlo
from reportgen.report.compose.law import coordinates, law_latex
from reportgen.report.compose.tabulate import unit_head
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Maths, Text, plain
from reportgen.units.unit import ONE, Unit

_LONGEST_TITLE = 70  # characters as printed; a longer law would leave the figure


def fit_plot(writer: Writer, fit: FitResult) -> Plot:
    xs, ys = fit.x.value.value, fit.y.value.value
    points, residuals, curves, chosen = [], [], [], []
    for index, group in enumerate(fit.groups):
        rows, solution = group.rows, group.solution
        label = _label(_group(writer, fit.key, group)) if fit.key else None
        points.append(Points(xs[rows], ys[rows], fit.x_bars[rows], fit.y_bars[rows], fit.used[rows], label))
        none = np.zeros(len(solution.rows))
        residuals.append(Points(xs[solution.rows], solution.residuals, none, solution.sigma, none == 0))
        curves += _curve(group, fit.axes[0], fit.x.unit, fit.y.unit, index)
    if not fit.spec.by and (drawn := fit.groups[0].graphical):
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
        x=_scale(fit.axes[0], writer.named(fit.x), fit.x.unit),
        y=_scale(fit.axes[1], writer.named(fit.y), fit.y.unit),
        mark=writer.style.mark,
        points=points,
        curves=curves,
        title=title if len(title.plain) <= _LONGEST_TITLE else None,
        chosen=chosen,
        residual_scale=_scale(symmetric_axis(reach), writer.say("axis.residual"), fit.y.unit),
        residuals=residuals,
    )


def _group(writer: Writer, per_group: ColumnQuantity, group: GroupFit) -> Text:
    key = per_group.rows.key[0] if per_group.rows.key else per_group
    if key.labels:
        return [group.label[:24]]
    return [Maths(f"{writer.symbol(key)} = {writer.style.typed(Decimal(group.label), key.unit).latex()}")]


def _curve(group: GroupFit, axis: Axis, x_unit: Unit, y_unit: Unit, style: int) -> list[Curve]:
    """A group's fitted curve. `axis` is in `x_unit`."""
    law = group.law
    if not law.curve:
        return []
    x = axis.spread(120 if law.line else 600)
    own_x, own_y = law.x.quantity.unit, law.y.quantity.unit
    curve, factor = (group.curve_at(x * x_unit.factor_to(own_x) + x_unit.offset_to(own_x)), own_y.factor_to(y_unit))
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
        curves += [curve for group in fit.groups for curve in _curve(group, graph.axes[0], x_unit, y_unit, style)]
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
    return Distribution(
        x=x_scale,
        y=y_scale,
        mark=writer.style.mark,
        edges=edges,
        heights=histogram.observed,
        curve=curve,
        discrete=discrete,
    )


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
