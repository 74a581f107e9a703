"""What a figure shows. Nothing here needs Matplotlib."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, Mask
from reportgen.metrology.graph_paper import Axis

MOST_ERROR_BARS = 300  # more would merge into a smear
_SHORTEST_BAR = 0.02  # of the frame's height


@dataclass(frozen=True)
class Label:
    """Text on a figure. `text` may hold $maths$; `plain` stands in where Matplotlib cannot set that."""

    text: str
    plain: str = ""


@dataclass(frozen=True)
class Scale:
    """An axis as it is labelled: its numbers are in units of 10^`power`."""

    axis: Axis
    label: Label
    power: int = 0


@dataclass(frozen=True)
class Points:
    """Those that are not `used` are drawn hollow."""

    x: Floats
    y: Floats
    x_bars: Floats
    y_bars: Floats
    used: Mask
    label: Label | None = None


@dataclass(frozen=True)
class Curve:
    """A line with its band. `style` is the index of the points that it belongs to."""

    x: Floats
    y: Floats
    band: Floats
    style: int = 0


@dataclass(frozen=True)
class ChosenPoint:
    x: float
    y: float
    label: Label


@dataclass(frozen=True)
class Plot:
    x: Scale
    y: Scale
    mark: str
    points: list[Points]
    curves: list[Curve] = field(default_factory=list)
    title: Label | None = None
    chosen: list[ChosenPoint] = field(default_factory=list)
    residual_scale: Scale | None = None
    residuals: list[Points] = field(default_factory=list)

    @property
    def is_dense(self) -> bool:
        """Whether it has too many points for error bars."""
        return any(len(points.x) > MOST_ERROR_BARS for points in self.points)

    @property
    def bars_are_hidden(self) -> bool:
        """Whether every upright error bar is too short to show beside its marker."""
        spans = [self.y.axis.fraction(p.y + p.y_bars) - self.y.axis.fraction(p.y - p.y_bars) for p in self.points]
        return bool(np.nanmax(np.abs(np.concatenate(spans))) < _SHORTEST_BAR)


@dataclass(frozen=True)
class Distribution:
    """A histogram with a curve over it, which is dots if `discrete`. `lines` are upright: an interval's ends."""

    x: Scale
    y: Scale
    mark: str
    edges: Floats
    heights: Floats
    curve: tuple[Floats, Floats]
    discrete: bool = False
    lines: tuple[float, ...] = ()
