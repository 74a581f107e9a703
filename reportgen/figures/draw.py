"""A plot as an SVG or PDF file. Marker shapes and dashes tell series apart, so that grey prints lose nothing."""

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
from reportgen.figures.plots import MOST_ERROR_BARS, Distribution, Plot, Points, Scale

_WIDTH = 5.9  # inches, as everything below
_MAIN, _RESIDUALS, _HISTOGRAM, _BOTTOM, _RIGHT = 3.0, 0.85, 1.9, 0.52, 0.22
_MOST_VECTOR_POINTS = 2000
_MOST_IN_LEGEND = 12
_COLOURS = ("#12355b", "#a8431a", "#1d6b3f", "#6b3a86", "#7a6a10", "#3f3f3f")
_MARKERS = ("o", "s", "^", "D", "v", "P", "X")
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
    """`kind` is svg or pdf."""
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
    title = (
        (0.26 + 0.26 * min(2, plot.title.text.count(r"\dfrac")) if r"\dfrac" in plot.title.text else 0.36)
        if plot.title
        else 0.1
    )
    lower = _BOTTOM + (_RESIDUALS + 0.16 if plot.residual_scale else 0)
    height = lower + _MAIN + legend + title
    figure = Figure(figsize=(_WIDTH, height))
    left = left_margin([plot.y, plot.residual_scale or plot.y], plot.mark)
    width = _WIDTH - left - _RIGHT
    main = panel(figure, (left, lower, width, _MAIN), plot.x, plot.y, plot.mark, numbered=not plot.residual_scale)
    for curve in plot.curves:
        colour = _COLOURS[curve.style % len(_COLOURS)]
        low = np.maximum(curve.y - curve.band, plot.y.axis.low / 2) if plot.y.axis.log else curve.y - curve.band
        main.fill_between(curve.x, low, curve.y + curve.band, color=colour, alpha=0.18, linewidth=0)
        dense = len(plot.points[curve.style].x) > MOST_ERROR_BARS
        line = {"color": "black" if dense else colour, "linestyle": _DASHES[curve.style % len(_DASHES)]}
        main.plot(curve.x, curve.y, linewidth=0.9, zorder=4 if dense else 2, **line)
    for index, points in enumerate(plot.points):
        _points(main, points, index, plot.x, plot.y)
    _chosen(main, plot, width * 72, _MAIN * 72)
    if plot.residual_scale:
        below = panel(figure, (left, _BOTTOM, width, _RESIDUALS), plot.x, plot.residual_scale, plot.mark)
        below.axhline(0, color="black", linewidth=0.6, zorder=4)
        for index, points in enumerate(plot.residuals):
            _points(below, points, index, plot.x, plot.residual_scale)
    centre = (left + width / 2) / _WIDTH
    if plot.title:
        figure.text(centre, 1 - title / 2 / height, settable(plot.title), ha="center", va="center", size=11.5)
    if named:  # above the frame, where it covers nothing
        handles = [Line2D([], [], markersize=4, **_marker(index)) for index in named]
        texts = [settable(label) for index in named if (label := plot.points[index].label)]
        spacing = {"handletextpad": 0.1, "columnspacing": 1.0, "borderaxespad": 0.1, "labelspacing": 0.3}
        main.legend(
            handles, texts, loc="lower center", bbox_to_anchor=(0.5, 1), ncols=columns, frameon=False, **spacing
        )
    return figure


def _marker(index: int) -> dict[str, Any]:
    return {"color": _COLOURS[index % len(_COLOURS)], "marker": _MARKERS[index % len(_MARKERS)], "linestyle": "none"}


def _points(axes: Axes, points: Points, index: int, x: Scale, y: Scale) -> None:
    style, count = _marker(index), len(points.x)
    shown = np.isfinite(x.axis.fraction(points.x)) & np.isfinite(y.axis.fraction(points.y))
    if count <= MOST_ERROR_BARS:
        _error_bars(axes, points, shown, style["color"], x, y)
    for used in (False, True):
        rows = np.flatnonzero(shown & (points.used == used))
        if count > _MOST_VECTOR_POINTS:  # of those that fall on one printed dot, one is enough
            cells = np.round(x.axis.fraction(points.x[rows]) * 700) * 1000 + np.round(
                y.axis.fraction(points.y[rows]) * 400
            )
            rows = rows[np.unique(cells, return_index=True)[1]]
        if count > MOST_ERROR_BARS:
            look = {
                "markersize": 1.6,
                "markeredgewidth": 0,
                "markerfacecolor": "#6f8fb3" if used and not index else None if used else "0.75",
            }
        else:
            look = {
                "markersize": 3.8 if count <= 40 else 2.6,
                "markeredgewidth": 0.7,
                "markerfacecolor": None if used else "white",
            }
        raster = count > _MOST_VECTOR_POINTS
        if rows.size:
            axes.plot(points.x[rows], points.y[rows], zorder=3, rasterized=raster, clip_on=raster, **style, **look)


def _error_bars(axes: Axes, points: Points, shown: Any, colour: str, x: Scale, y: Scale) -> None:
    """All bars and their caps as one broken line, in fractions of the frame."""
    xs, ys, dx, dy = (values[shown] for values in (points.x, points.y, points.x_bars, points.y_bars))
    px, py = x.axis.fraction(xs), y.axis.fraction(ys)
    left, right, low, high = (
        np.nan_to_num(scale.axis.fraction(end), nan=-1.0, neginf=-1.0)
        for scale, end in ((x, xs - dx), (x, xs + dx), (y, ys - dy), (y, ys + dy))
    )
    cap_x, cap_y = (1.6 * (len(xs) <= 40) / 72 * axes.figure.dpi / size for size in axes.bbox.size)
    upright = [(px, low, px, high), (px - cap_x, low, px + cap_x, low), (px - cap_x, high, px + cap_x, high)]
    lying = [(left, py, right, py), (left, py - cap_y, left, py + cap_y), (right, py - cap_y, right, py + cap_y)]
    # A bar that hides behind its marker would show only as a smudge of caps.
    strokes = np.hstack(
        [np.array(s)[:, high - low > 2 * cap_y] for s in upright]
        + [np.array(s)[:, right - left > 2 * cap_x] for s in lying]
    )
    gap = np.full(strokes.shape[1], np.nan)
    path = (np.column_stack([strokes[start], strokes[start + 2], gap]).ravel() for start in (0, 1))
    axes.plot(*path, color=colour, linewidth=0.6, transform=axes.transAxes, zorder=2.5)


def _chosen(axes: Axes, plot: Plot, width: float, height: float) -> None:
    if not plot.chosen:
        return
    space = Space(plot, width, height)
    ring = {"marker": "o", "markersize": 10, "markerfacecolor": "none", "markeredgewidth": 0.9, "linestyle": "none"}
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
    axes.fill(bars[0], [0, *bars[1]], facecolor="#b9c9dccc", edgecolor=_COLOURS[0], linewidth=0.5)
    if plot.discrete:
        axes.plot(*plot.curve, color="black", marker="o", markersize=3.5, linestyle=":", linewidth=0.7)
    else:
        axes.plot(*plot.curve, color="black", linewidth=1.0)
    for position in plot.lines:
        axes.axvline(position, color="black", linestyle="--", linewidth=0.8)
    return figure
