"""Labels inside the frame, where they cover nothing: coordinates, and the names of lines and marks."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from reportgen.arrays import Floats
from reportgen.figures.lettering import outline
from reportgen.figures.paper import Frame, PolarFrame
from reportgen.figures.plots import ChosenPoint, Label, Marks, Plot, Rule
from reportgen.figures.scene import (
    BLACK,
    FONT_SIZE,
    WHITE,
    Pen,
    Scene,
    circle,
    copies,
    reach,
    rectangle,
    segments,
    size_to_fit,
    together,
)

_GAPS = (6, 14, 24, 38, 56, 80, 110)
_DIRECTIONS = ((1, -1), (-1, 1), (1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1))
_RING, _MARK = 5.0, 2.8
_MARK_COLOUR = "#8f2d0c"
_POINT, _LINE = 20, 1  # the cost of covering one


def along(frame: Frame, rule: Rule) -> tuple[Floats, Floats]:
    """Places on a reference line, from one edge of the frame to the other."""
    other = (frame.y, frame.x)[rule.axis].axis.spread(121)
    level = np.full_like(other, rule.place)
    return frame.at(other, level) if rule.axis else frame.at(level, other)


class Space:
    """The main panel, and what is drawn on it as boxes: left, bottom, right, top, and the cost of covering it."""

    def __init__(self, scene: Scene, frame: Frame, plot: Plot) -> None:
        self.scene, self.frame = scene, frame
        self.size = FONT_SIZE if frame.width > 250 else 8.0
        self.taken = np.zeros((0, 5))
        for points in plot.points:
            some = slice(None, None, max(1, len(points.x) // 3000))
            x, y, dx, dy = points.x[some], points.y[some], points.x_bars[some], points.y_bars[some]
            dx, dy = (0 * dx, 0 * dy) if points.is_dense or points.joined else (dx, dy)
            self._take(frame.at(x - dx, y - dy), frame.at(x + dx, y + dy), 3.5, _POINT)
        for curve in plot.curves:
            low, high = curve.band or (curve.y, curve.y)
            self._take(frame.at(curve.x, low), frame.at(curve.x, high), 2, _LINE)
        for rule in plot.rules:
            self._take(along(frame, rule), along(frame, rule), 1, _LINE)
        for marks in plot.marks:
            self._take(frame.at(marks.x, marks.y), frame.at(marks.x, marks.y), _MARK + 0.5, _POINT)
        for point in plot.chosen:
            self._take(frame.at(point.x, point.y), frame.at(point.x, point.y), _RING + 0.5, _POINT)

    def draw_chosen(self, point: ChosenPoint) -> None:
        x, y = map(float, self.frame.at(point.x, point.y))
        self.scene.draw(copies(circle(_RING), x, y), Pen(BLACK, 0.9))
        self.scene.draw(together(segments(x - 3, y, x + 3, y), segments(x, y - 3, x, y + 3)), Pen(BLACK, 0.6))
        box = self._write(point.label, ((x, y, gap, *direction) for gap in _GAPS for direction in _DIRECTIONS))
        offset = complex(np.clip(x, box[0], box[2]) - x, np.clip(y, box[1], box[3]) - y)
        if abs(offset) > 14:
            start = _RING * offset / abs(offset)
            self.scene.draw(segments(x + start.real, y + start.imag, x + offset.real, y + offset.imag), Pen(BLACK, 0.5))

    def draw_marks(self, marks: Marks) -> None:
        shown = self.frame.holds(marks.x, marks.y)
        xs, ys = self.frame.at(marks.x, marks.y)
        for pen in (Pen(WHITE, 2.2), Pen(_MARK_COLOUR, 1.0)):  # the white rim sets it off from a dark trace
            self.scene.draw(copies(circle(_MARK), xs[shown], ys[shown]), pen)
        for text, x, y, inside in zip(marks.labels, xs.tolist(), ys.tolist(), shown, strict=False):
            if inside and text:
                places = ((x, y, _MARK + 1, *direction) for direction in ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1)))
                self._write(Label(text.replace("$", r"\$"), text), places, 7.0)

    def name_rule(self, rule: Rule) -> None:
        x, y = along(self.frame, rule)
        sides = ((0, 1), (0, -1)) if rule.axis else ((1, 0), (-1, 0))
        if isinstance(self.frame, PolarFrame):  # clear of the rim, and of the angles beyond it
            x, y = x[:-25], y[:-25]
        if rule.label:
            places = zip(x[::-5].tolist(), y[::-5].tolist(), strict=True)
            self._write(rule.label, ((*place, 1.5, *side) for place in places for side in sides))

    def _write(
        self, label: Label, places: Iterable[tuple[float, ...]], size: float = FONT_SIZE
    ) -> tuple[float, float, float, float]:
        """Writes a label at the first of the freest places, each a point, a gap and a direction; gives its box."""
        frame = self.frame
        size = size_to_fit(label, 0.8 * frame.width, min(size, self.size))
        below, above = reach(label, size)
        half_width, half_height = outline(label).width * size / 2 + 1.5, (below + above) / 2 + 1
        x, y, gap, across, up = np.array(list(places)).T
        x = np.clip(
            x + across * (gap + half_width), frame.left + half_width + 2, frame.left + frame.width - half_width - 2
        )
        y = np.clip(
            y + up * (gap + half_height), frame.bottom + half_height + 2, frame.bottom + frame.height - half_height - 2
        )
        left, bottom, right, top, cost = self.taken.T[:, :, None]
        hits = (left < x + half_width) & (right > x - half_width) & (bottom < y + half_height) & (top > y - half_height)
        best = int(np.argmin((cost * hits).sum(axis=0)))
        box = (x[best] - half_width, y[best] - half_height, x[best] + half_width, y[best] + half_height)
        self.taken = np.vstack([self.taken, [*box, 10 * _POINT]])
        self.scene.draw(rectangle(*box), Pen(fill=WHITE, opacity=0.85))
        self.scene.write(label, x[best], y[best] + (below - above) / 2, size)
        return box

    def _take(self, first: tuple[Floats, Floats], second: tuple[Floats, Floats], margin: float, cost: int) -> None:
        low, high = np.fmin(first, second).reshape(2, -1) - margin, np.fmax(first, second).reshape(2, -1) + margin
        self.taken = np.vstack([self.taken, np.column_stack([*low, *high, np.full(low.shape[1], cost)])])
