"""The contents of a figure."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.analysis.model.fit import FitResult, GroupFit
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
from reportgen.arrays import Floats, Mask
from reportgen.experiment.model.graphs import DrawnLaw, Graph, ReferenceLine
from reportgen.experiment.model.text import Prose
from reportgen.metrology.graph_paper import Axis
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class Plotted:
    """One column against another, in the graph's units; with a `key`, only the rows of one `group`.

    `weighted_by` is the fit whose uncertainties the error bars are, if they are not the columns' own.
    """

    x: ColumnQuantity
    y: ColumnQuantity
    xs: Floats
    ys: Floats
    x_bars: Floats
    y_bars: Floats
    used: Mask
    label: Prose | None = None
    weighted_by: FitResult | None = None
    key: ColumnQuantity | None = None
    group: str = ""


@dataclass(frozen=True)
class FittedLaw:
    """A fitted law, to be drawn as `y` against `x`, which need not be its own axes. `series` are its points."""

    fit: FitResult
    group: GroupFit
    x: ColumnQuantity
    y: ColumnQuantity
    series: tuple[int, ...]


@dataclass(frozen=True)
class PlacedLine:
    """A reference line at its place on the axis. `quantity` is what it was computed as, unless it was typed."""

    line: ReferenceLine
    place: float
    quantity: Quantity | None


@dataclass(frozen=True)
class TracedLaw:
    """A law with nothing to fit, evaluated along the x axis."""

    law: DrawnLaw
    quantity: Quantity
    xs: Floats
    ys: Floats


@dataclass(frozen=True)
class GraphResult:
    """`groups` counts those that there are, of which only some may be among the `points`."""

    graph: Graph
    points: list[Plotted]
    laws: list[FittedLaw]
    axes: tuple[Axis, Axis]
    lines: list[PlacedLine]
    curves: list[TracedLaw]
    groups: int

    @property
    def units(self) -> tuple[Unit, Unit]:
        return self.points[0].x.unit, self.points[0].y.unit

    @property
    def fits(self) -> list[FitResult]:
        """One for each law of a joint fit."""
        return list({id(law.fit): law.fit for law in self.laws}.values())

    @property
    def groups_drawn(self) -> int:
        return len({one.group for one in self.points if one.key})
