"""What the author lays over a figure: reference lines, and laws with nothing to fit."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.derived.calculator import Calculator
from reportgen.analysis.graphs.model import PlacedLine, Plotted, TracedLaw
from reportgen.analysis.graphs.transforms import along, carried, converted, is_same, link, sweep
from reportgen.analysis.model.propagation import common_rows
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats
from reportgen.errors import InputError, located
from reportgen.experiment.model.definitions import Expression
from reportgen.experiment.model.graphs import DrawnLaw, ReferenceLine
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.formula.tree import Name, Node, map_children, names
from reportgen.metrology.graph_paper import Axis

_SAMPLES = 1500
_LARGEST = 1e100


def evaluated(expression: Expression, scope: Scope, beside: ColumnQuantity | None = None, fit: str = "") -> Quantity:
    """A formula on a figure. There, a short name means first a parameter of its `fit`, or a column `beside` it."""

    def in_full(node: Node) -> Node:
        if isinstance(node, Name) and len(scope.names.short.get(node.name, ())) > 1:
            owners = (fit, beside.rows.name if beside else "")
            return Name(
                next((full for owner in owners if (full := f"{owner}.{node.name}") in scope.quantities), node.name)
            )
        return map_children(node, in_full)

    calculator = Calculator(scope, "", expression.location)
    calculator.beside = beside.rows if beside else None
    with located(expression.location):
        return calculator.part(calculator.bind(in_full(expression.tree)))


def placed(line: ReferenceLine, points: Plotted, scope: Scope, fit: str) -> PlacedLine:
    axis = (points.x, points.y)[line.axis]
    with located(line.location):
        if isinstance(line.place, Typed):
            quantity, place = None, line.place.to(axis.unit)
        elif (quantity := evaluated(line.place, scope, fit=fit)).rows:
            fix = f"name one value, such as mean({quantity.label}); a law belongs under `curves`"
            raise InputError(f"{quantity.label} is a column, and a line stands at one value", fix)
        else:
            place = float(_on_axis(np.array(quantity.scalar.value), quantity, axis))
        if not abs(place) < _LARGEST:
            raise InputError("this line is too far out to draw", "check its exponent")
    return PlacedLine(line, place, quantity)


def traced(law: DrawnLaw, series: list[Plotted], axis: Axis, scope: Scope, fit: str) -> TracedLaw:
    first = series[0]
    quantity = evaluated(law.right, scope, first.y, fit)
    points = next((one for one in series if one.x.rows is quantity.rows), first)
    left = _left_side(law, points, scope)
    with located(law.right.location):
        common_rows([points.x, quantity, left])
        base, swept, xs, heights = _swept(quantity, points.x, axis, first)
        ys = carried(_on_axis(heights, quantity, left), left, points.y, base, swept)
        if ys is None:
            fix = f"write the curve as a formula for {points.y.label}"
            raise InputError(f"{left.label} is not what the y axis shows", fix)
        ys = np.where(np.abs(ys) < _LARGEST, converted(ys, points.y.unit, first.y.unit), np.nan)
    return TracedLaw(law, quantity, converted(xs, points.x.unit, first.x.unit), ys)


def _left_side(law: DrawnLaw, points: Plotted, scope: Scope) -> ColumnQuantity:
    """What the law gives. A name that is nowhere defined, as in y = 2 * x, stands for the axis."""
    if not law.left or (
        isinstance(law.left.tree, Name) and names(law.left.tree)[0].rpartition(".")[2] not in scope.names.short
    ):
        return points.y
    left = evaluated(law.left, scope, points.y)
    return left if isinstance(left, ColumnQuantity) and not is_same(left, points.y) else points.y


def _swept(
    quantity: Quantity, x: ColumnQuantity, axis: Axis, first: Plotted
) -> tuple[ColumnQuantity, Floats, Floats, Floats]:
    """The column that is swept along the axis with its values, and there those of x and of the formula."""
    base = link(quantity, x) if isinstance(quantity, ColumnQuantity) else x
    if base:
        swept = sweep(base, x, axis, first.x.unit, _SAMPLES)
        xs = along(x, {base: swept})
        heights = along(quantity, {base: swept}) if quantity.rows else quantity.scalar.value + 0 * swept
        if xs is not None and heights is not None:
            return base, swept, xs, heights
    # It depends on other columns too, so it is known only in the table's rows.
    order = np.argsort(x.value.value)
    return x, x.value.value[order], x.value.value[order], np.asarray(quantity.value.value)[order]


def _on_axis(values: Floats, quantity: Quantity, axis: ColumnQuantity) -> Floats:
    """A formula of bare numbers is in the axis's unit, as a bare number is."""
    if not quantity.name and quantity.step and not quantity.step.inputs and not axis.unit.dimensionless:
        return values
    if quantity.unit.dimension != axis.unit.dimension:
        message = f"{quantity.label} is {quantity.unit.describe()}, but its axis is {axis.unit.describe()}"
        raise InputError(message, "check the formula; a number with a unit needs a name under `constants`")
    return converted(values, quantity.unit, axis.unit)
