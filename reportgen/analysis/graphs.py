"""The further figures of `graphs:`."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.analysis.derived.calculator import Calculator
from reportgen.analysis.fits.graphical import extent
from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.names import AlreadyReportedError
from reportgen.analysis.model.propagation import common_rows
from reportgen.analysis.model.quantity import ColumnQuantity
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats, Mask
from reportgen.errors import InputError, located
from reportgen.experiment.model.definitions import Expression, Reference
from reportgen.experiment.model.graphs import Graph
from reportgen.formula.tree import Name
from reportgen.metrology.graph_paper import Axis, axis_for
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class Plotted:
    """One column against another, in the graph's units."""

    x: ColumnQuantity
    y: ColumnQuantity
    xs: Floats
    ys: Floats
    x_bars: Floats
    y_bars: Floats
    used: Mask


@dataclass(frozen=True)
class GraphResult:
    graph: Graph
    points: list[Plotted]
    fits: list[FitResult]
    axes: tuple[Axis, Axis]

    @property
    def units(self) -> tuple[Unit, Unit]:
        return self.points[0].x.unit, self.points[0].y.unit


def graph_result(graph: Graph, scope: Scope) -> GraphResult:
    fits = [_fit(reference, scope) for reference in graph.fits]
    pairs = [(fit.x, fit.y, fit) for fit in fits]
    listed: list[tuple[ColumnQuantity, ColumnQuantity, FitResult | None]] = []
    for expression in graph.y:
        assert graph.x
        calculator = Calculator(scope, f"graph {graph.name}", expression.location)
        y = _column(expression, calculator)
        calculator.beside = y.rows
        x = _column(graph.x, calculator)
        same = [pair for pair in pairs if _same(pair[0], x) and _same(pair[1], y)]
        listed += same or [(x, y, None)]
    listed += [pair for pair in pairs if not any(pair[2] is other[2] for other in listed)]
    with located(graph.location, graph.name):
        points = [_plotted(x, y, fit, listed[0][0].unit, listed[0][1].unit, scope) for x, y, fit in listed]
    reach_x, reach_y = [], []
    for one in points:
        shown = ~np.isnan(one.xs) & ~np.isnan(one.ys)
        reach_x.append(extent(one.xs[shown], one.x_bars[shown], graph.log[0]))
        reach_y.append(extent(one.ys[shown], one.y_bars[shown], graph.log[1]))
        if (graph.log[0] and (one.xs <= 0).any()) or (graph.log[1] and (one.ys <= 0).any()):
            scope.warn("log-axis", "a log axis cannot show the rows in which a value is zero or less", graph.location)
    axes = axis_for(np.concatenate(reach_x), graph.log[0]), axis_for(np.concatenate(reach_y), graph.log[1])
    return GraphResult(graph, points, fits, axes)


def _fit(reference: Reference, scope: Scope) -> FitResult:
    with located(reference.location):
        name = scope.names.fit_named(Name(reference.name))
    if name not in scope.fits:
        raise AlreadyReportedError
    return scope.fits[name]


def _column(expression: Expression, calculator: Calculator) -> ColumnQuantity:
    with located(expression.location):
        quantity = calculator.part(calculator.bind(expression.tree))
        if not isinstance(quantity, ColumnQuantity):
            raise InputError(f"{quantity.label} is one value, so it cannot be plotted", "name a column")
        return quantity


def _same(first: ColumnQuantity, second: ColumnQuantity) -> bool:
    return first.rows is second.rows and first.label == second.label


def _plotted(
    x: ColumnQuantity, y: ColumnQuantity, fit: FitResult | None, x_unit: Unit, y_unit: Unit, scope: Scope
) -> Plotted:
    common_rows([x, y])
    converted = []
    for axis, (quantity, unit) in enumerate(((x, x_unit), (y, y_unit))):
        if quantity.unit.dimension != unit.dimension:
            message = f"{quantity.label} is {quantity.unit.describe()}, but its axis is {unit.describe()}"
            raise InputError(message, "draw it in a graph of its own")
        column, factor = quantity.value, quantity.unit.factor_to(unit)
        own = column.uncertainty(scope.experiment.conventions.worst_case)
        bars = (fit.x_bars, fit.y_bars)[axis] if fit else np.nan_to_num(own)
        converted.append((column.value * factor + quantity.unit.offset_to(unit), bars * factor))
    (xs, x_bars), (ys, y_bars) = converted
    return Plotted(x=x, y=y, xs=xs, ys=ys, x_bars=x_bars, y_bars=y_bars, used=fit.used if fit else ~y.rows.excluded)
