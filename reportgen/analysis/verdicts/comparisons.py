"""A result against its expected value, or against another result."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.model.quantity import Applied, ColumnQuantity, Quantity
from reportgen.analysis.model.scope import Scope
from reportgen.analysis.verdicts.inference import row_values
from reportgen.errors import InputError, located
from reportgen.experiment.model.conventions import Conventions
from reportgen.experiment.model.definitions import Definition, Reference
from reportgen.experiment.syntax.typed_numbers import Typed
from reportgen.formula.tree import ROW
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Uncertain, combine, rescale
from reportgen.units.choice import skipped_two_pi
from reportgen.units.unit import Unit

AGREES_BELOW, DISAGREES_ABOVE = 0.05, 0.20


@dataclass(frozen=True)
class Comparison:
    """Two values side by side.

    `typed` is the second value where it was typed as a number. What cannot be said is None.
    """

    name: str
    first: Quantity
    second: Quantity
    typed: Typed | None
    difference: float
    u: float
    relative: float | None
    t: float | None
    compatible: bool | None

    @property
    def agreement(self) -> str | None:
        if self.relative is None:
            return None
        size = round(abs(self.relative), 12)
        return "agrees" if size < AGREES_BELOW else "disagrees" if size > DISAGREES_ABOVE else "undecided"


def with_expected(quantity: Quantity, scope: Scope) -> list[Comparison]:
    """One comparison, or one for each row of a column."""
    about, conventions = quantity.definition, scope.experiment.conventions
    expected = about.expected
    if expected is None:
        return []
    if isinstance(expected, Typed):
        expected = expected.for_unit(quantity.unit)
        if expected.open_sign and not quantity.unit:
            scope.warn("relative-or-unit", expected.both_readings(), about.location)
    with located(about.location, f"{about.name}, `expected`"):
        second = (
            scope.single(expected)
            if isinstance(expected, Reference)
            else typed_quantity(expected, about, quantity.unit)
        )
        typed = None if isinstance(expected, Reference) else expected
        if typed and typed.unit is None and about.unit is None and quantity.unit and not quantity.data:
            message = f"the expected value of {about.name} has no unit, so it is taken to be in {quantity.unit}"
            scope.warn("expected-unit", message, about.location)
        if message := skipped_two_pi(second.unit, quantity.unit):
            scope.warn("missing-two-pi", message, about.location)
        if not isinstance(quantity, ColumnQuantity):
            return [compare(quantity.name, quantity, second, conventions, typed)]
        rows = [
            Quantity(
                f"{quantity.name}[{row}]", about, quantity.unit, value, applied=Applied(ROW, (quantity,), str(row))
            )
            for row, value in enumerate(row_values(quantity, "expected"), 1)
            if not quantity.rows.excluded[row - 1] and not math.isnan(value.value)
        ]
        return [compare(row.name, replace(row, name=""), second, conventions, typed) for row in rows]


def side_by_side(first: Reference, second: Reference, scope: Scope) -> Comparison:
    one, other = scope.single(first), scope.single(second)
    if message := skipped_two_pi(other.unit, one.unit):
        scope.warn("missing-two-pi", message, first.location)
    with located(first.location, f"{first.name} and {second.name}"):
        return compare(f"{first.name} vs {second.name}", one, other, scope.experiment.conventions, equals=True)


def typed_quantity(typed: Typed, about: Definition, default: Unit) -> Quantity:
    unit = default if typed.unit is None else typed.unit.beside(default)
    value = Uncertain(float(typed.value))
    if typed.uncertainty:
        u = np.array([float(typed.uncertainty)])
        value = Uncertain.from_source(Source(Kind.STATED, about.name, u, unit, bound=u), value.value)
    return Quantity("", about, unit, value)


def compare(
    name: str,
    first: Quantity,
    second: Quantity,
    conventions: Conventions,
    typed: Typed | None = None,
    equals: bool = False,
) -> Comparison:
    """The difference of two values, and its t. Between `equals`, the relative difference is over their mean."""
    if first.unit.dimension != second.unit.dimension:
        message = f"one is {first.unit.describe()} and the other {second.unit.describe()}, so they cannot be compared"
        raise InputError(message, "check both units")
    one = first.scalar
    other = rescale(second.scalar, second.unit.factor_to(first.unit), second.unit.offset_to(first.unit))
    gap = one.value - other.value
    difference = combine(gap if abs(gap) > 1e-15 * abs(one.value) else 0.0, [(one, 1.0), (other, -1.0)])
    u = difference.uncertainty(conventions.worst_case)
    base = (one.value + other.value) / 2 if equals else other.value
    t = difference.value / u if u else None
    compatible = (difference.value == 0 or None) if t is None else round(abs(t), 10) < conventions.compatible_within
    relative = difference.value / base if base else None
    return Comparison(
        name=name,
        first=first,
        second=second,
        typed=typed,
        difference=difference.value,
        u=u,
        relative=relative,
        t=t,
        compatible=compatible,
    )
