"""Data points with their error bars. Marker shapes tell series apart, so that grey prints lose nothing."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from reportgen.arrays import Mask
from reportgen.figures.plots import MOST_ERROR_BARS, Points, Scale

_COLOURS = ("#12355b", "#a8431a", "#1d6b3f", "#6b3a86", "#7a6a10", "#3f3f3f")
_MARKERS = ("o", "s", "^", "D", "v", "P", "X")
_MOST_VECTOR_POINTS = 2000
_FEW = 40  # points; more get smaller markers, and no caps


def marker(index: int) -> dict[str, Any]:
    return {"color": _COLOURS[index % len(_COLOURS)], "marker": _MARKERS[index % len(_MARKERS)], "linestyle": "none"}


def draw_points(axes: Axes, points: Points, index: int, x: Scale, y: Scale) -> None:
    count, raster = len(points.x), len(points.x) > _MOST_VECTOR_POINTS
    across, up = x.axis.fraction(points.x), y.axis.fraction(points.y)
    shown = np.isfinite(across) & np.isfinite(up)
    if count <= MOST_ERROR_BARS:
        _error_bars(axes, points, shown, marker(index)["color"], x, y)
    for used in (False, True):
        rows = np.flatnonzero(shown & (points.used == used))
        if raster:  # of those that fall on one printed dot, one is enough
            rows = rows[np.unique(np.round(across[rows] * 700) * 1000 + np.round(up[rows] * 400), return_index=True)[1]]
        if rows.size:
            look = marker(index) | _look(count, used)
            axes.plot(points.x[rows], points.y[rows], zorder=3, rasterized=raster, clip_on=raster, **look)


def _look(count: int, used: bool) -> dict[str, Any]:
    if count > MOST_ERROR_BARS:  # pale enough for the curve to show over them
        return {"markersize": 1.6, "markeredgewidth": 0, "alpha": 0.45} | ({} if used else {"color": "0.7"})
    return {"markersize": 3.8 if count <= _FEW else 2.6, "mew": 0.7, "markerfacecolor": None if used else "white"}


def _error_bars(axes: Axes, points: Points, shown: Mask, colour: str, x: Scale, y: Scale) -> None:
    """All bars and their caps as one broken line, in fractions of the frame."""
    xs, ys, dx, dy = (values[shown] for values in (points.x, points.y, points.x_bars, points.y_bars))
    px, py = x.axis.fraction(xs), y.axis.fraction(ys)
    left, right, low, high = (
        np.nan_to_num(scale.axis.fraction(end), nan=-1.0, neginf=-1.0)
        for scale, end in ((x, xs - dx), (x, xs + dx), (y, ys - dy), (y, ys + dy))
    )
    cap_x, cap_y = (1.6 * (len(xs) <= _FEW) / 72 * axes.figure.dpi / size for size in axes.bbox.size)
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
