"""Where the coordinates of a chosen point can stand without covering anything."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats
from reportgen.figures.plots import Plot

_HEIGHT = 13.0  # points
_GAPS = (7, 14, 24, 38, 56, 80, 110)


class Space:
    """The main panel, measured in points, and what is drawn on it as boxes (left, bottom, right, top)."""

    def __init__(self, plot: Plot, width: float, height: float) -> None:
        self.plot, self.width, self.height = plot, width, height
        boxes = []
        for points in plot.points:
            some = slice(None, None, max(1, len(points.x) // 3000))
            x, y, dx, dy = points.x[some], points.y[some], points.x_bars[some], points.y_bars[some]
            boxes.append(self._boxes(x - dx, y - dy, x + dx, y + dy, 4))
        for curve in plot.curves:
            boxes.append(self._boxes(curve.x, curve.y - curve.band, curve.x, curve.y + curve.band, 2))
        x, y = np.array([(point.x, point.y) for point in plot.chosen]).reshape(-1, 2).T
        self.taken = np.vstack([*boxes, self._boxes(x, y, x, y, 6)])

    def at(self, x: Floats | float, y: Floats | float) -> tuple[Floats, Floats]:
        return self.plot.x.axis.fraction(x) * self.width, self.plot.y.axis.fraction(y) * self.height

    def _boxes(self, left: Floats, bottom: Floats, right: Floats, top: Floats, margin: float) -> Floats:
        low, high = np.nan_to_num(self.at(left, bottom)), self.at(right, top)
        return np.column_stack([low[0] - margin, low[1] - margin, high[0] + margin, high[1] + margin])

    def place(self, x: float, y: float, width: float) -> tuple[float, float]:
        """The nearest free place for a label's centre, as an offset from its point."""
        px, py = map(float, self.at(x, y))
        best, least = (px, py), np.inf
        for gap in _GAPS:
            for across, up in ((1, -1), (-1, 1), (1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)):
                cx = float(np.clip(px + across * (gap + width / 2), width / 2 + 3, self.width - width / 2 - 3))
                cy = float(np.clip(py + up * (gap + _HEIGHT / 2), _HEIGHT, self.height - _HEIGHT))
                left, bottom, right, top = self.taken.T
                hits = (left < cx + width / 2) & (right > cx - width / 2)
                hits &= (bottom < cy + _HEIGHT / 2) & (top > cy - _HEIGHT / 2)
                if hits.sum() < least:
                    best, least = (cx, cy), hits.sum()
        cx, cy = best
        self.taken = np.vstack([self.taken, [cx - width / 2, cy - _HEIGHT / 2, cx + width / 2, cy + _HEIGHT / 2]])
        return cx - px, cy - py
