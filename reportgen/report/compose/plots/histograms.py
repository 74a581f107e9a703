"""Histograms of readings and of Monte Carlo runs as plots to be drawn."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from reportgen.analysis.model.quantity import Quantity
from reportgen.arrays import Floats
from reportgen.errors import Location
from reportgen.figures.plots import Distribution
from reportgen.metrology.graph_paper import axis_for
from reportgen.metrology.histogram import Histogram
from reportgen.metrology.monte_carlo import MonteCarlo
from reportgen.report.compose.plots.lettering import named_scale, scale_for
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Maths
from reportgen.units.unit import ONE, Unit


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
    named = (one for one in writer.scope.quantities.values() if writer.symbol(one) == symbol)
    where = next((one.definition.location for one in named), Location(writer.experiment.file))
    x_scale = named_scale(writer, axis, [Maths(symbol)], unit, where)
    y_scale = named_scale(writer, heights, writer.say("axis.readings"), ONE, where)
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
    heights, where = axis_for(np.array([0, top, run.density.max()])), quantity.definition.location
    density = named_scale(writer, heights, writer.say("axis.density"), ONE / quantity.unit, where)
    x_scale = scale_for(writer, axis, quantity)
    return Distribution(x_scale, density, writer.style.mark, run.edges, run.density, curve, lines=(run.low, run.high))


def _normal(x: Floats, mean: float, sd: float) -> Floats:
    return np.asarray(np.exp(-0.5 * ((x - mean) / sd) ** 2) / (sd * math.sqrt(2 * math.pi)))
