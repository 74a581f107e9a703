"""A linearised x, such as cos²θ, and the column behind it, which `predict`, `invert` and `range` may mean instead."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.analysis.model.fit import Law, X
from reportgen.analysis.model.quantity import ColumnInput, ColumnQuantity, Input, Quantity, columns_among, lineage
from reportgen.analysis.model.scope import Scope
from reportgen.errors import InputError, Location
from reportgen.experiment.model.fits import Fit
from reportgen.formula.dimensions import TAKE_AN_ANGLE
from reportgen.formula.tree import Call, Name, Node, Number, Product, Sum, substitute, walk
from reportgen.units.names import ANGLES
from reportgen.units.unit import Unit


def columns_behind(law: Law) -> list[ColumnQuantity]:
    """The columns that x is a function of, each alone, from the nearest."""
    x = law.x.quantity

    def rests_on(quantity: Quantity, column: ColumnQuantity) -> bool:
        if quantity is column or not quantity.rows:
            return True
        inputs = quantity.step.inputs.values() if quantity.step and _is_row_by_row(quantity) else None
        return inputs is not None and all(rests_on(entry.quantity, column) for entry in inputs)

    earlier = reversed(columns_among(lineage(x)[:-1]))
    return [column for column in earlier if column.rows is x.rows and rests_on(x, column)]


def column_meant(law: Law, unit: Unit) -> ColumnQuantity | None:
    """The column that a quantity in `unit` refers to, unless that is x itself."""
    if _kind(unit) == _kind(law.x.quantity.unit):
        return None
    behind = columns_behind(law)
    alike = [column for column in behind if _kind(column.unit) == _kind(unit)]
    in_radians = [column for column in behind[-1:] if is_angle(unit) and column.unit.dimensionless]
    if not alike + in_radians:
        refuse_angle(unit, law.x.quantity)
    return next(iter(alike + in_radians), None)


def refuse_angle(unit: Unit, axis: Quantity) -> None:
    """Raises InputError where an angle would be taken for an axis that is the sine, say, of one."""
    trees = (quantity.step.tree for quantity in lineage(axis) if quantity.step)
    periodic = any(isinstance(node, Call) and node.function in TAKE_AN_ANGLE for tree in trees for node in walk(tree))
    if is_angle(unit) and periodic and axis.unit.dimensionless and not is_angle(axis.unit):
        raise InputError(
            f"an angle is meant here, but the fit's axis {axis.label} is a plain number",
            "convert between the two in the formula, with sin(…), asin(…) or the like",
        )


def limited_column(spec: Fit, law: Law, scope: Scope) -> ColumnQuantity:
    """The column that a fit's `range` limits."""
    ends = [end for end in spec.range or () if end is not None]
    meant = {column_meant(law, end.unit) for end in ends if end.unit is not None}
    if len(meant) > 1:
        raise InputError("the two ends of `range` are of different kinds", "give both in one unit")
    if column := next(iter(meant), None):
        return column
    bare = [float(end.value) for end in ends] if not meant else []
    warn_if_ambiguous(spec, law, "`range`", bare, law.location, scope)
    return law.x.quantity


def warn_if_ambiguous(spec: Fit, law: Law, what: str, bare: Sequence[float], where: Location, scope: Scope) -> None:
    """Warns where `what` is taken to mean x, and could as well mean the column. `bare` are its plain numbers."""
    x, behind = law.x.quantity, columns_behind(law)
    if spec.x or x.name or x.applied or not behind:
        return
    column = next((found for found in behind if found.name), behind[-1])
    if _kind(column.unit) == _kind(x.unit):
        fix = f"add `x: {x.label}` or `x: {column.label}` to the fit"
    elif any(_is_near(number, column) and not _is_near(number, x) for number in bare):
        fix = f"for {column.label}, give the value with its unit; else add `x: {x.label}` to the fit"
    else:
        return
    message = f"{what} is taken to mean {x.label}, the x of {spec.name}, and not {column.label}; {fix}"
    scope.warn("ambiguous-x", message, where)


def in_terms_of(law: Law, column: ColumnQuantity) -> Law:
    """The law with one of `columns_behind` as its x."""
    inputs = dict(law.inputs)
    entries: list[Input] = []

    def written_out(key: str, entry: Input) -> Node:
        quantity = entry.quantity
        if quantity is column:
            entries.append(entry)
            return _rescaled(Name(X), 1.0, entry.offset - entries[0].offset)
        if not quantity.rows or not quantity.step:
            while inputs.setdefault(key, entry) != entry:
                key += "'"
            return Name(key)
        step = quantity.step
        tree = substitute(step.tree, {name: written_out(name, inner) for name, inner in step.inputs.items()})
        return _rescaled(tree, step.factor * entry.factor, step.offset * entry.factor + entry.offset)

    abscissa = written_out(X, law.x)
    curve = law.curve and substitute(law.curve, {X: abscissa})
    x = ColumnInput(column, entries[0].factor, entries[0].offset)
    return replace(law, inputs=inputs, x=x, curve=curve, line=None)


def is_angle(unit: Unit) -> bool:
    return unit.dimensionless and bool(unit.symbols & ANGLES)


def _kind(unit: Unit) -> tuple[object, bool]:
    return unit.dimension, is_angle(unit)


def _is_row_by_row(quantity: Quantity) -> bool:
    return not quantity.applied or quantity.applied.function in ("kelvin", "celsius")


def _is_near(number: float, column: ColumnQuantity) -> bool:
    low, high = np.nanmin(column.value.value), np.nanmax(column.value.value)
    return bool(low - (high - low) / 2 <= number <= high + (high - low) / 2)


def _rescaled(tree: Node, factor: float, offset: float) -> Node:
    if not math.isclose(factor, 1):
        tree = Product(((Number(repr(factor)), 1), (tree, 1)))
    return Sum(((tree, 1), (Number(f"{abs(offset):.12g}"), 1 if offset > 0 else -1))) if abs(offset) > 1e-9 else tree
