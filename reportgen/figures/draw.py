"""A plot as an SVG or PDF file."""

from __future__ import annotations

import io
import logging
import math
import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from reportgen.figures.labels import Space
from reportgen.figures.paper import FONT_SIZE, left_margin, panel, settable
from reportgen.figures.plots import MOST_ERROR_BARS, Distribution, Plot
from reportgen.figures.points import draw_points, marker

_WIDTH = 5.9  # inches, as everything below
_MAIN, _RESIDUALS, _HISTOGRAM, _BOTTOM, _RIGHT = 3.0, 0.85, 1.9, 0.52, 0.22
_MOST_IN_LEGEND = 12
_DASHES = ("-", "--", "-.", ":")
_SETTINGS: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Serif"],
    "font.size": FONT_SIZE,
    "mathtext.fontset": "stix",
    "axes.linewidth": 0.6,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "svg.hashsalt": "reportgen",  # the same input gives the same bytes
    "pdf.fonttype": 42,
}
_NO_METADATA = {"svg": dict.fromkeys(("Date", "Creator", "Format", "Type")), "pdf": {"CreationDate": None}}


def draw(plot: Plot | Distribution, kind: str) -> bytes:
    """The figure's file. `kind` is svg or pdf."""
    for noisy in ("matplotlib", "fontTools"):
        logging.getLogger(noisy).setLevel(logging.ERROR)
    with matplotlib.rc_context(), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a label in a script that STIX lacks
        matplotlib.rcdefaults()  # a matplotlibrc beside a submission must have no say
        matplotlib.rcParams.update(_SETTINGS)
        figure = _distribution(plot) if isinstance(plot, Distribution) else _graph(plot)
        file = io.BytesIO()
        figure.savefig(file, format=kind, dpi=200, metadata=_NO_METADATA[kind])
    return file.getvalue()


def _graph(plot: Plot) -> Figure:
    named = [index for index, points in enumerate(plot.points) if points.label][:_MOST_IN_LEGEND]
    columns = 4 if any(len(label.plain) > 10 for p in plot.points if (label := p.label)) else 6
    legend = 0.22 * math.ceil(len(named) / columns)
    fractions = plot.title.text.count(r"\dfrac") if plot.title else 0
    title = 0.36 + 0.18 * min(2, fractions) if plot.title else 0.1
    lower = _BOTTOM + (_RESIDUALS + 0.16 if plot.residual_scale else 0)
    height = lower + _MAIN + legend + title
    figure = Figure(figsize=(_WIDTH, height))
    left = left_margin([plot.y, plot.residual_scale or plot.y], plot.mark)
    width = _WIDTH - left - _RIGHT
    main = panel(figure, (left, lower, width, _MAIN), plot.x, plot.y, plot.mark, numbered=not plot.residual_scale)
    for curve in plot.curves:
        colour = marker(curve.style)["color"]
        low = np.maximum(curve.y - curve.band, plot.y.axis.low / 2) if plot.y.axis.log else curve.y - curve.band
        main.fill_between(curve.x, low, curve.y + curve.band, color=colour, alpha=0.18, linewidth=0)
        dense = len(plot.points[curve.style].x) > MOST_ERROR_BARS
        line: dict[str, Any] = {"color": "black" if dense else colour, "linestyle": _DASHES[curve.style % len(_DASHES)]}
        main.plot(curve.x, curve.y, linewidth=0.9, zorder=4 if dense else 2, **line)
    for index, points in enumerate(plot.points):
        draw_points(main, points, index, plot.x, plot.y)
    _chosen(main, plot, width * 72, _MAIN * 72)
    if plot.residual_scale:
        below = panel(figure, (left, _BOTTOM, width, _RESIDUALS), plot.x, plot.residual_scale, plot.mark)
        below.axhline(0, color="black", linewidth=0.6, zorder=4)
        for index, points in enumerate(plot.residuals):
            draw_points(below, points, index, plot.x, plot.residual_scale)
    centre = (left + width / 2) / _WIDTH
    if plot.title:
        figure.text(centre, 1 - title / 2 / height, settable(plot.title), ha="center", va="center", size=11.5)
    if named:  # above the frame, where it covers nothing
        handles = [Line2D([], [], markersize=4, **marker(index)) for index in named]
        texts = [settable(label) for index in named if (label := plot.points[index].label)]
        spacing: dict[str, Any] = {
            "handletextpad": 0.1,
            "columnspacing": 1.0,
            "borderaxespad": 0.1,
            "labelspacing": 0.3,
        }
        main.legend(
            handles, texts, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False, **spacing
        )
    return figure


def _chosen(axes: Axes, plot: Plot, width: float, height: float) -> None:
    if not plot.chosen:
        return
    space = Space(plot, width, height)
    ring: dict[str, Any] = {
        "marker": "o",
        "markersize": 10,
        "markerfacecolor": "none",
        "markeredgewidth": 0.9,
        "linestyle": "none",
    }
    xs, ys = [point.x for point in plot.chosen], [point.y for point in plot.chosen]
    axes.plot(xs, ys, color="black", zorder=5, **ring)
    axes.plot(xs, ys, color="black", marker="+", markersize=6, markeredgewidth=0.6, linestyle="none", zorder=5)
    for point in plot.chosen:
        text = settable(point.label)
        font = axes.xaxis.label.get_fontproperties()
        size = text_to_path.get_text_width_height_descent(text, font, ismath="$" in text)[0] + 4
        across, up = space.place(point.x, point.y, size)
        far = max(abs(across) - size / 2, abs(up) - 6.5) > 10
        axes.annotate(
            text,
            (point.x, point.y),
            (across, up),
            textcoords="offset points",
            ha="center",
            va="center",
            zorder=6,
            bbox={"boxstyle": "square,pad=0.15", "facecolor": "white", "edgecolor": "none"},
            arrowprops={"arrowstyle": "-", "linewidth": 0.5, "shrinkA": 0, "shrinkB": 5} if far else None,
        )


def _distribution(plot: Distribution) -> Figure:
    figure = Figure(figsize=(_WIDTH, _BOTTOM + _HISTOGRAM + 0.1))
    left = left_margin([plot.y], plot.mark)
    axes = panel(figure, (left, _BOTTOM, _WIDTH - left - _RIGHT, _HISTOGRAM), plot.x, plot.y, plot.mark)
    bars = (np.repeat(plot.edges, 3)[1:-1], np.column_stack([plot.heights, plot.heights, 0 * plot.heights]).ravel())
    axes.fill(bars[0], [0, *bars[1]], facecolor="#b9c9dccc", edgecolor=marker(0)["color"], linewidth=0.5)
    if plot.discrete:
        axes.plot(*plot.curve, color="black", marker="o", markersize=3.5, linestyle=":", linewidth=0.7)
    else:
        axes.plot(*plot.curve, color="black", linewidth=1.0)
    for position in plot.lines:
        axes.axvline(position, color="black", linestyle="--", linewidth=0.8)
    return figure
