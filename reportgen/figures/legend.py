"""The legend. It stands above the frame, where it covers nothing, and takes as many lines as it needs."""

from __future__ import annotations

import math
from dataclasses import replace

from reportgen.figures.lettering import outline
from reportgen.figures.plots import LegendEntry, Plot
from reportgen.figures.points import curve_pen, dot_pen, marker, marker_pen, trace_pen
from reportgen.figures.scene import FONT_SIZE, Scene, copies, reach, segments, size_to_fit

_LINE, _MARKER, _PAD, _APART = 22.0, 6.0, 3.5, 12.0


class Legend:
    def __init__(self, plot: Plot, room: float, crowded: bool) -> None:
        self.plot, self.room, self.crowded = plot, room, crowded
        entries = plot.legend
        splits = (
            [entries[start : start + count] for start in range(0, len(entries), count)]
            for count in (math.ceil(len(entries) / lines) for lines in range(1, len(entries) + 1))
        )
        self.lines = next((lines for lines in splits if all(self._width(line) <= room + 0.01 for line in lines)), [])
        self.height = sum(sum(self._reach(line)) for line in self.lines) + 2 * bool(entries)

    def draw(self, scene: Scene, centre: float, bottom: float) -> None:
        y = bottom + self.height
        for line in self.lines:
            below, above = self._reach(line)
            x, y = centre - self._width(line) / 2, y - above
            for entry in line:
                self._sample(scene, entry, x, y)
                scene.write(entry.label, x + self._sample_width(entry) + _PAD, y, self._size(entry), align=0)
                x += self._width([entry]) + _APART
            y -= below

    def _sample(self, scene: Scene, entry: LegendEntry, x: float, y: float) -> None:
        width = self._sample_width(entry)
        line, under_curves = segments(x, y, x + width, y), bool(self.plot.curves)
        points = None if entry.points is None else self.plot.points[entry.points]
        if points and (points.joined or points.is_dense):
            pen = trace_pen(points, under_curves) if points.joined else dot_pen(points.style, under_curves)
            scene.draw(line, replace(pen, width=1.2 if points.joined and entry.curve is None else 3.5))
        if entry.curve is not None:
            scene.draw(line, curve_pen(self.plot.curves[entry.curve], self.crowded))
        if points and not (points.joined or points.is_dense):
            scene.draw(copies(marker(points.style), x + width / 2, y), marker_pen(points.style))

    def _sample_width(self, entry: LegendEntry) -> float:
        only_markers = entry.curve is None and entry.points is not None and not self.plot.points[entry.points].joined
        return _MARKER if only_markers else _LINE

    def _size(self, entry: LegendEntry) -> float:
        return size_to_fit(entry.label, self.room - _LINE - _PAD, FONT_SIZE if self.room > 250 else 9)

    def _width(self, line: list[LegendEntry]) -> float:
        widths = [self._sample_width(one) + _PAD + outline(one.label).width * self._size(one) for one in line]
        return sum(widths) + _APART * (len(line) - 1)

    def _reach(self, line: list[LegendEntry]) -> tuple[float, float]:
        below, above = zip(*(reach(entry.label) for entry in line), strict=True)
        return max(below) + 1.5, max(above) + 1.5
