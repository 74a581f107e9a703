"""What a figure shows, as plain data that can be pickled. Nothing here needs Matplotlib."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from reportgen.arrays import Floats, Mask
from reportgen.metrology.graph_paper import Axis

MOST_ERROR_BARS = 300  # more would merge into a smear
_SHORTEST_BAR = 0.02  # of the frame's height


@dataclass(frozen=True)
class Label:
    """Text on a figure, with $maths$ in Matplotlib's dialect.

    `plain` stands in if that cannot be set. `font` is the system's font file for letters that STIX lacks.
    """

    text: str
    plain: str = ""
    font: str = ""


@dataclass(frozen=True)
class Scale:
    """An axis as it is labelled: its numbers are in units of 10^`power`."""

    axis: Axis
    label: Label
    power: int = 0


@dataclass(frozen=True)
class Points:
    """A series. Points that are not `used` are drawn hollow, and those of a `joined` one make a line.

    `style` picks the colour, the marker and the dashes.
    """

    x: Floats
    y: Floats
    x_bars: Floats
    y_bars: Floats
    used: Mask
    style: int = 0
    joined: bool = False

    @property
    def is_dense(self) -> bool:
        """Whether it has too many points for error bars."""
        return len(self.x) > MOST_ERROR_BARS


@dataclass(frozen=True)
class Curve:
    """A line, with the two edges of its band. `style` picks the colour and the dashes."""

    x: Floats
    y: Floats
    band: tuple[Floats, Floats] | None = None
    style: int = 0


@dataclass(frozen=True)
class LegendEntry:
    """A name for some of the plot's `points`, one of its `curves`, or both; each by its place in the list."""

    label: Label
    points: int | None = None
    curve: int | None = None


@dataclass(frozen=True)
class Rule:
    """A reference line across the frame, at a place on the x axis (`axis` 0) or the y axis (1)."""

    axis: int
    place: float
    label: Label | None = None


@dataclass(frozen=True)
class Marks:
    """Places to be ringed, such as the peaks of a trace, each with a small label if there are `labels`."""

    x: Floats
    y: Floats
    labels: Sequence[str] = ()


@dataclass(frozen=True)
class ChosenPoint:
    x: float
    y: float
    label: Label


@dataclass(frozen=True)
class Plot:
    """Points and curves on graph paper. `mark` is the decimal mark, and `width` a share of the text's.

    On polar paper x is the angle, and `turn` a full circle in its unit. `areas` are shaded down to zero.
    """

    x: Scale
    y: Scale
    mark: str
    points: list[Points]
    curves: list[Curve] = field(default_factory=list)
    title: Label | None = None
    legend: list[LegendEntry] = field(default_factory=list)
    rules: list[Rule] = field(default_factory=list)
    chosen: list[ChosenPoint] = field(default_factory=list)
    marks: list[Marks] = field(default_factory=list)
    areas: list[Curve] = field(default_factory=list)
    residual_scale: Scale | None = None
    residuals: list[Points] = field(default_factory=list)
    turn: float | None = None
    width: float | None = None

    @property
    def bars_are_hidden(self) -> bool:
        """Whether every error bar is too short to show beside its marker."""
        spans = [self.y.axis.fraction(p.y + p.y_bars) - self.y.axis.fraction(p.y - p.y_bars) for p in self.points]
        spans += [
            2 * (self.x.axis.fraction(p.x + p.x_bars) - self.x.axis.fraction(p.x - p.x_bars)) for p in self.points
        ]
        return not (np.abs(np.concatenate(spans)) >= _SHORTEST_BAR).any()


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
    width: float | None = None
