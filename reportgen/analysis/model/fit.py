"""The outcome of a fit."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.analysis.model.propagation import propagate_rows
from reportgen.analysis.model.quantity import ColumnInput, ColumnQuantity, Input, Quantity, Rows, Step
from reportgen.arrays import Floats, Mask
from reportgen.errors import Location
from reportgen.experiment.model.fits import Fit
from reportgen.fitting.goodness import Goodness
from reportgen.fitting.law.removable import nudge_for, with_limits
from reportgen.fitting.solution import Solution
from reportgen.formula.evaluate import evaluate
from reportgen.formula.tree import ZERO, Node, names
from reportgen.metrology.graph_paper import Axis
from reportgen.metrology.source import Source
from reportgen.metrology.uncertain import Column, Uncertain
from reportgen.units.unit import ONE, Unit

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
    location: Location


@dataclass(frozen=True)
class Drawn:
    """The uncertainties of a drawn line, as a student finds them from the `count` points' distances from it.

    `squares` is Σe², `spread` Σ(x − x̄)², and `mean_square` Σx²/n; on a logarithmic axis, of the logarithms.
    """

    count: int
    squares: float
    spread: float
    mean_square: float
    intercept_factor: float  # on a logarithmic y, the intercept itself; else 1

    @property
    def sigma(self) -> float:
        return math.sqrt(self.squares / (self.count - 2))

    @property
    def slope_uncertainty(self) -> float:
        return self.sigma / math.sqrt(self.spread)

    @property
    def intercept_uncertainty(self) -> float:
        return self.slope_uncertainty * math.sqrt(self.mean_square) * self.intercept_factor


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
    scatter: Drawn | None = None


@dataclass
class GroupFit:
    """One set of rows fitted together: all of them, or one group of `by`.

    `rows` includes those left out. `place` is the group's row in the table of the parameters.
    """

    label: str
    rows: Mask
    law: Law
    solution: Solution
    parameters: dict[str, Input]
    statistical: list[float]  # each parameter's two parts, in its own unit
    shared: list[float]
    place: int = 0
    graphical: Graphical | None = None

    @property
    def centroid(self) -> float | None:
        """The x, in its axis's unit, at which a fitted line's height and slope are statistically independent."""
        if not self.law.line or len(self.parameters) != 2:
            return None
        x, sigma = self.law.x.quantity.value.value[self.solution.rows], self.solution.sigma
        return float(np.average(x, weights=(sigma.min() / sigma) ** 2 if sigma.all() else None))

    def step(self, tree: Node, given: Mapping[str, Input], output: Input) -> Step:
        """A formula on this group's curve. `tree` may name the law's constants, its parameters and what is `given`."""
        constants = {key: entry for key, entry in self.law.inputs.items() if not entry.quantity.rows}
        for key in set(names(tree)) & self.law.inputs.keys() - constants.keys():  # columns with one value a group
            column = self.law.inputs[key].quantity
            value = Uncertain(float(np.asarray(column.value.value)[self.solution.rows[0]]))
            constants[key] = replace(self.law.inputs[key], quantity=Quantity("", column.definition, column.unit, value))
        inputs = {**constants, **self.parameters, **given}
        return Step(tree, inputs, 1 / output.factor, -output.offset / output.factor)

    def way_round(self, abscissae: Floats) -> Floats:
        """A tiny step from each x, in SI, at which the curve is a removable 0/0, and zero for the others."""
        tree, x = self.law.curve or ZERO, self.law.x
        values = {key: entry.value for key, entry in self.step(tree, {}, x).inputs.items()}
        if not np.isnan(evaluate(tree, values | {X: abscissae})).any():
            return np.zeros_like(abscissae)
        measured = x.value[self.solution.rows]
        values[X], nudge = np.append(abscissae, [*measured, *measured]), nudge_for(measured)
        found = evaluate(tree, values)
        removable = np.isnan(found) & ~np.isnan(with_limits(found, tree, values, {X: nudge}))
        return np.asarray(nudge / 100 * removable[: len(abscissae)])

    def curve_at(self, abscissae: Floats) -> Column:
        """The curve's heights, in the axes' units."""
        x, y = self.law.x, self.law.y
        assert self.law.curve
        rows = Rows("", np.zeros(len(abscissae), dtype=bool))
        abscissae = abscissae + self.way_round(abscissae * x.factor + x.offset) / x.factor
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
    goodness: Goodness  # of all laws and groups together
    further: list[FitResult] = field(default_factory=list)  # the laws after the first
    apart: bool = False  # laws or groups of a joint fit each take their scatter from their own residuals
    at_bound: list[str] = field(default_factory=list)  # the parameters that lie on an end of `within`
    axes: tuple[Axis, Axis] = field(init=False)

    def in_table(self, values: Iterable[float | None]) -> Floats:
        """A value for each of the `groups`, as a column of their table. A group that was left out has NaN."""
        column = np.full(len(self.key.value) if self.key else 1, np.nan)
        column[[group.place for group in self.groups]] = np.array(list(values), dtype=float)
        return column

    @property
    def parts(self) -> list[FitResult]:
        """One for each law, with that law's points and axes."""
        return [self, *self.further]

    @property
    def is_joint(self) -> bool:
        """Whether laws or groups share parameters, so that only the whole has a goodness."""
        return bool(self.spec.further or self.spec.common)

    @property
    def slope_unit(self) -> Unit:
        """That of the parameter which is the slope, or else the axes'."""
        log_x, log_y = self.spec.log
        of_axes = (ONE if log_y else self.y.unit) / (ONE if log_x else self.x.unit)
        return self._unit_in(self.law.line[0] if self.law.line else ZERO, of_axes).as_difference()

    @property
    def intercept_unit(self) -> Unit:
        """That of the parameter which is the intercept, or else y's."""
        unit = self._unit_in(self.law.line[1] if self.law.line else ZERO, self.y.unit)
        return self.y.unit if unit.is_temperature else unit

    def _unit_in(self, tree: Node, like: Unit) -> Unit:
        held = names(tree) if not any(self.spec.log) else []
        units = (entry.quantity.unit for key, entry in self.groups[0].parameters.items() if key in held)
        return next((unit for unit in units if unit.dimension == like.dimension), like)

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
