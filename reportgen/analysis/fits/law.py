"""A fit's law made ready: its axes, its curve and its temperatures."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.analysis.derived.calculator import Calculator
from reportgen.analysis.fits.law_units import Sides, parameter_units
from reportgen.analysis.model.fit import Law, X
from reportgen.analysis.model.groups import is_constant
from reportgen.analysis.model.propagation import common_rows
from reportgen.analysis.model.quantity import ColumnInput, ColumnQuantity, Input, Quantity
from reportgen.analysis.model.temperature import KELVIN, Frame, frame_for, frame_with, is_absolute
from reportgen.errors import InputError, located
from reportgen.experiment.model.definitions import Definition
from reportgen.experiment.model.fits import Fit
from reportgen.fitting.law.removable import nudge_for, with_limits
from reportgen.formula.algebra import add, multiply
from reportgen.formula.evaluate import evaluate
from reportgen.formula.linearity import Line, as_line
from reportgen.formula.tree import ZERO, Name, Node, Number, Power, Product, map_children, names
from reportgen.metrology.uncertain import Uncertain
from reportgen.units.choice import natural_unit
from reportgen.units.unit import ONE, Unit

UNIT_KEY = "(unit) "


def prepare(fit: Fit, calculator: Calculator) -> list[Law]:
    parameters = tuple(f"{fit.name}.{parameter.definition.name}" for parameter in fit.parameters)
    laws = []
    for left, right in fit.laws:
        with located(right.location, fit.name):
            calculator.location, calculator.beside = right.location, None
            y = calculator.part(calculator.bind(left.tree))
            if not isinstance(y, ColumnQuantity):
                message = f"the left side, {y.label}, is not a column"
                raise InputError(message, "put the measured column on the left, as y")
            calculator.beside = y.rows
            tree = _with_plain_bases(calculator.bind(right.tree), parameters, calculator)
            laws.append(Sides(y, tree, calculator.leaves_of(tree, parameters), right.location))
    units = parameter_units(fit, laws, calculator)
    prepared = []
    for sides, x in zip(laws, _stated_abscissae(fit, laws, calculator), strict=True):
        with located(sides.location, fit.name):
            calculator.location, calculator.beside = sides.location, sides.y.rows
            prepared.append(_law(sides, x, _steady(fit, sides, calculator), units, calculator))
    return prepared


def _law(sides: Sides, x_tree: Node | None, steady: list[str], units: dict[str, Unit], calculator: Calculator) -> Law:
    y, tree, leaves = sides.y, sides.tree, sides.leaves
    columns = [key for key, leaf in leaves.items() if leaf.rows]
    if not columns and not x_tree:
        raise InputError(
            "the right side has no column to serve as x", "add `x:`, or use weighted_mean(…) for a constant"
        )
    line = as_line(tree, columns, units)
    if 0 < len(steady) < len(columns) and not (line and x_tree in (None, line.x)):
        columns = [key for key in columns if key not in steady]
        line = as_line(tree, columns, units)
    if line and not x_tree and len(columns) == 1 and line.x != Name(columns[0]):
        # A theory is shown against the column itself, since there is no slope to be read.
        line = None if not units or _has_gap(line.x, columns, calculator) else line
    x_tree = x_tree or _abscissa(line, columns, calculator)
    x = _as_column(calculator.part(x_tree))
    common_rows([y, x, *leaves.values()])
    line = _line_in(line, x_tree, x, calculator) if columns else Line(ZERO, x_tree, tree)
    frame, y_offset = _frame(tree, leaves, units, y, x if line else None, calculator)
    curve = add([(multiply(line.slope, Name(X)), 1), (line.intercept, 1)]) if line else _in_terms_of(tree, x_tree, x)
    bare = frame.inputs.get(x_tree.name) if isinstance(x_tree, Name) else None
    if line and line.intercept == ZERO and x.unit.zero:
        message = (
            f"this line is forced through 0 {x.unit}; if the law is in absolute temperature, write kelvin({x.label})"
        )
        calculator.scope.warn("temperature-zero", message, sides.location)
    return Law(
        tree=tree,
        inputs=frame.inputs,
        x=ColumnInput(x, bare.factor, bare.offset) if bare else ColumnInput(x, x.unit.scale),
        y=ColumnInput(y, y.unit.scale, y_offset),
        curve=None if set(names(curve)) & set(columns) else curve,
        line=(line.slope, line.intercept) if line else None,
        units=units,
        scale=frame.scale,
        rises=frame.rises,
        divided=tuple(leaf.unit for key, leaf in leaves.items() if key.startswith(UNIT_KEY)),
        location=sides.location,
    )


def _steady(fit: Fit, sides: Sides, calculator: Calculator) -> list[str]:
    """The law's columns that have one value in each group of `by`, and so are that group's constants."""
    if not fit.by:
        return []
    rows, scope = sides.y.rows, calculator.scope
    index = scope.groups_by(scope.find(fit.by.name, calculator.job)).index_in(rows)
    counted = (index >= 0) & ~rows.excluded
    columns = {key: np.asarray(leaf.value.value) for key, leaf in sides.leaves.items() if leaf.rows is rows}
    return [key for key, values in columns.items() if is_constant(values[counted], index[counted])]


def _with_plain_bases(node: Node, parameters: tuple[str, ...], calculator: Calculator) -> Node:
    """The law with its bases made pure numbers.

    Under a fitted exponent a base must be a pure number, so it is divided by its unit.
    """
    node = map_children(node, lambda child: _with_plain_bases(child, parameters, calculator))
    if not (isinstance(node, Power) and set(names(node.exponent)) & set(parameters)):
        return node
    check = calculator.readable_units(calculator.leaves_of(node.base, parameters))
    unit = check.find(calculator.readable(node.base))
    if unit is None or unit.dimensionless:
        return node
    unit = natural_unit(unit).as_difference()
    key = f"{UNIT_KEY}{unit}"
    calculator.leaves[key] = Quantity("", Definition(str(unit), calculator.location), unit, Uncertain(1.0))
    return Power(Product(((node.base, 1), (Name(key), -1))), node.exponent)


def _stated_abscissae(fit: Fit, laws: list[Sides], calculator: Calculator) -> list[Node | None]:
    """The fit's `x`, for each law on its table."""
    if not fit.x:
        return [None] * len(laws)
    with located(fit.x.location, fit.name):
        tree = calculator.bind(fit.x.tree)
        tables = []
        for law in laws:
            calculator.beside = law.y.rows
            tables.append(_as_column(calculator.part(tree)).rows is law.y.rows)
    return [tree if same or not any(tables) else None for same in tables]


def _abscissa(line: Line | None, columns: list[str], calculator: Calculator) -> Node:
    if line:
        return line.x
    if len(columns) > 1:
        listed = " and ".join(calculator.leaves[key].label for key in columns)
        raise InputError(
            f"the right side has several columns: {listed}", "say which is the graph's abscissa, with `x:`"
        )
    return Name(columns[0])


def _has_gap(x: Node, columns: list[str], calculator: Calculator) -> bool:
    """Whether x is a removable 0/0 in some row, as sin(θ)/θ is. Then the law has a value there, but x has none."""
    leaves = calculator.leaves_of(x)
    values = {key: Input.in_si(leaf).value for key, leaf in leaves.items()}
    found = evaluate(x, values)
    filled = with_limits(found, x, values, {key: nudge_for(values[key]) for key in columns if key in values})
    return bool((np.isnan(found) & ~np.isnan(filled)).any())


def _as_column(x: Quantity) -> ColumnQuantity:
    if not isinstance(x, ColumnQuantity):
        raise InputError(f"x must be a column, but {x.label} is one value", "name a column, or a formula of one")
    return x


def _line_in(line: Line | None, x_tree: Node, x: ColumnQuantity, calculator: Calculator) -> Line | None:
    """The law as a line in the chosen x, which may be a multiple of the line's own."""
    if line is None or line.x == x_tree:
        return line
    try:
        own = calculator.part(line.x)
    except InputError:
        return None
    if own.rows is not x.rows or own.unit.zero != x.unit.zero:
        return None
    ratios = own.value.value * own.unit.scale / (x.value.value * x.unit.scale)
    ratios = ratios[np.isfinite(ratios)]
    if len(ratios) < 2 or not np.allclose(ratios, ratios[0], rtol=1e-10, atol=0):
        return None
    return Line(multiply(line.slope, Number(repr(float(ratios[0])))), x_tree, line.intercept)


def _in_terms_of(tree: Node, x_tree: Node, x: Quantity) -> Node:
    if tree == x_tree or (x.step and not x.applied and tree == x.step.tree):
        return Name(X)
    return map_children(tree, lambda child: _in_terms_of(child, x_tree, x))


def _frame(
    tree: Node,
    leaves: dict[str, Quantity],
    units: dict[str, Unit],
    y: Quantity,
    line_x: Quantity | None,
    calculator: Calculator,
) -> tuple[Frame, float]:
    """How temperatures enter the law.

    Also what is added to y. Temperatures on the axes are used as the graph shows them.
    """
    y_scale = y.unit if is_absolute(y) else None
    scaled = [key for key, leaf in leaves.items() if leaf.unit.zero]
    if not scaled:
        scale = y_scale or KELVIN
        moving = [] if scale.zero else [key for key, leaf in leaves.items() if is_absolute(leaf)]
        return frame_with(leaves, scale, moving), 0.0
    if line_x and line_x.unit.zero and all(leaves[key].rows for key in scaled):
        frame = frame_with(leaves, line_x.unit, scaled)
        if y_scale and y_scale.zero != line_x.unit.zero:  # two scales: only y's can be followed into formulas
            frame = replace(frame, scale=y_scale, rises={})
        return frame, 0.0
    about = Definition("", calculator.location)
    trial = {
        key: Quantity(key, about, KELVIN if unit.is_temperature else ONE, Uncertain(1.3 + index / 7))
        for index, (key, unit) in enumerate(units.items())
    }
    found = frame_for(tree, leaves | trial, (1, 0) if y_scale else (0,), y_scale)
    frame = frame_with(leaves, found.scale, [key for key in found.rises if key in leaves])
    calculator.check_kelvins(frame)
    return frame, y.unit.zero - frame.scale.zero if y_scale else 0.0
