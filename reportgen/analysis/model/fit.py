"""The outcome of a fit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from reportgen.analysis.model.propagation import propagate_rows
from reportgen.analysis.model.quantity import ColumnInput, ColumnQuantity, Input, Quantity, Rows, Step
from reportgen.arrays import Floats, Mask
from reportgen.errors import Location
from reportgen.experiment.model.fits import Fit
from reportgen.fitting.fit import Solution
from reportgen.formula.tree import Node
from reportgen.metrology.graph_paper import Axis
from reportgen.metrology.source import Source
from reportgen.metrology.uncertain import Column, Uncertain
from reportgen.units.unit import Unit

X = "(x)"  # the abscissa in a curve's tree; no user's name has brackets


@dataclass(frozen=True)
class Law:
    """The right side with full names. `curve` is the same in terms of X, where it depends on x alone.

    `x` and `y` say how the axes enter it; `divided` names the units that a base was divided by.
    """

    tree: Node
    inputs: Mapping[str, Input]
    x: ColumnInput
    y: ColumnInput
    curve: Node | None
    line: tuple[Node, Node] | None  # slope and intercept
    units: Mapping[str, Unit]  # of the parameters
    scale: Unit
    rises: Mapping[str, Floats | float]  # of the inputs, when all temperatures rise by one kelvin
    divided: tuple[Unit, ...]


@dataclass(frozen=True)
class Graphical:
    """Two points on the line, and what follows from them beside the least-squares values; all in the axes' units.

    On a logarithmic axis the slope is that of the natural logarithm, and the intercept lies at x = 1 if x is one.
    """

    points: tuple[tuple[float, float], tuple[float, float]]
    slope: float
    intercept: float
    fitted_slope: Uncertain
    fitted_intercept: Uncertain
    by_hand: bool


@dataclass
class GroupFit:
    """One set of rows fitted together: all of them, or one group of `by`. `rows` includes those left out."""

    label: str
    rows: Mask
    law: Law
    solution: Solution
    parameters: dict[str, Input]
    statistical: list[float]  # each parameter's two parts, in its own unit
    shared: list[float]
    graphical: Graphical | None = None

    def step(self, tree: Node, given: Mapping[str, Input], output: Input) -> Step:
        """A formula on this group's curve. `tree` may name the law's constants, its parameters and what is `given`."""
        constants = {key: entry for key, entry in self.law.inputs.items() if not entry.quantity.rows}
        inputs = {**constants, **self.parameters, **given}
        return Step(tree, inputs, 1 / output.factor, -output.offset / output.factor)

    def curve_at(self, abscissae: Floats) -> Column:
        """The curve's heights, in the axes' units."""
        x, y = self.law.x, self.law.y
        assert self.law.curve
        rows = Rows("", np.zeros(len(abscissae), dtype=bool))
        grid = ColumnQuantity("", x.quantity.definition, x.quantity.unit, Column(abscissae), rows=rows)
        step = self.step(self.law.curve, {X: Input(grid, x.factor, x.offset)}, y)
        with np.errstate(all="ignore"):
            return propagate_rows(step, y.quantity.definition, y.quantity.unit, rows).value


@dataclass
class FitResult:
    """A finished fit.

    `reason` says why this method: 'asked', or the default's ground. `used` are the rows that were fitted.
    """

    spec: Fit
    law: Law
    method: str
    reason: str
    pooled: list[Source]  # the pooled standard deviations in the weights
    used: Mask
    groups: list[GroupFit]
    parameters: list[Quantity]
    key: ColumnQuantity | None  # with `by`: that column with one row a group, like the parameters
    x_bars: Floats
    y_bars: Floats
    axes: tuple[Axis, Axis] = field(init=False)

    @property
    def name(self) -> str:
        return self.spec.name

    @property
    def location(self) -> Location:
        return self.spec.location

    @property
    def x(self) -> ColumnQuantity:
        return self.law.x.quantity

    @property
    def y(self) -> ColumnQuantity:
        return self.law.y.quantity
