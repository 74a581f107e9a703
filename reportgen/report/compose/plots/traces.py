"""A trace as a plot, with what was found in it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.analysis.model.quantity import ColumnQuantity
from reportgen.arrays import Floats, Indices
from reportgen.experiment.model.graphs import Appearance
from reportgen.figures.plots import Plot, Points
from reportgen.metrology.graph_paper import axis_for
from reportgen.report.compose.plots.lettering import scale_for
from reportgen.report.compose.writer import Writer

_MOST_MARKED = 60  # rows that are drawn as points too
_PLAIN = Appearance()


def trace_plot(
    writer: Writer,
    y: ColumnQuantity,
    x: ColumnQuantity,
    rows: Indices,
    reach: tuple[Sequence[float] | Floats, Sequence[float] | Floats] = ((), ()),
    look: Appearance = _PLAIN,
    log: tuple[bool, bool] = (False, False),
) -> Plot:
    """These rows joined in the order of x. The axes also hold the values in `reach`."""
    rows = rows[np.argsort(x.value.value[rows], kind="stable")]
    xs, ys, none = x.value.value[rows], y.value.value[rows], np.zeros(len(rows))
    points = [Points(xs, ys, none, none, none == 0, joined=True)]
    if len(rows) <= _MOST_MARKED:
        points.append(replace(points[0], joined=False))
    x_axis = axis_for(np.append(xs, reach[0]), log[0], look.ends(0, x.unit, log[0]))
    seen = ys[(xs >= x_axis.low) & (xs <= x_axis.high)]
    y_axis = axis_for(np.append(seen, reach[1]), log[1], look.ends(1, y.unit, log[1]))
    return Plot(scale_for(writer, x_axis, x), scale_for(writer, y_axis, y), writer.style.mark, points)


def with_headroom(values: Floats, tops: Floats) -> Floats:
    """Heights to be reached by an axis, so that labels fit above the `tops`."""
    return np.append(tops, tops + 0.07 * np.ptp(values))
