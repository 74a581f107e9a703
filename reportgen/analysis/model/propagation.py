"""First-order propagation through one formula (GUM 5.1.2, 5.2.2)."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows, Step, columns_among
from reportgen.arrays import Floats
from reportgen.errors import InputError
from reportgen.experiment.model.definitions import Definition
from reportgen.formula.differentiate import derivative
from reportgen.formula.evaluate import evaluate
from reportgen.metrology.uncertain import combine, combine_rows
from reportgen.units.unit import Unit

_LARGEST = 1e150  # its square is still a float


def slopes(step: Step) -> dict[str, Floats]:
    """The partial derivative by each uncertain input, in the result's unit over the input's."""
    values = {key: entry.value for key, entry in step.inputs.items()}
    return {
        key: evaluate(derivative(step.tree, key), values) * entry.factor * step.factor
        for key, entry in step.inputs.items()
        if entry.quantity.is_uncertain or (isinstance(entry.quantity, ColumnQuantity) and entry.quantity.value.linked)
    }


def propagate(step: Step, definition: Definition, unit: Unit) -> Quantity:
    if rows := common_rows([entry.quantity for entry in step.inputs.values()]):
        return propagate_rows(step, definition, unit, rows)
    value = step.at({})
    terms = [(step.inputs[key].quantity, slope) for key, slope in slopes(step).items()]
    if not abs(value) < _LARGEST:
        raise InputError(
            "the formula has no finite value for these inputs",
            "look for a division by zero, a huge power, or a root, logarithm or arcsine outside its range",
        )
    for quantity, slope in terms:
        if not abs(slope) * quantity.scalar.u < _LARGEST:
            raise InputError(
                f"the formula is infinitely steep in {quantity.label} here, so it has no uncertainty",
                "check that value: it lies on the edge of the formula's range",
            )
    scalar = combine(float(value), [(quantity.scalar, float(slope)) for quantity, slope in terms])
    return Quantity("", definition, unit, scalar, step=step)


def common_rows(quantities: list[Quantity]) -> Rows | None:
    columns = [quantity for quantity in quantities if quantity.rows]
    for other in columns:
        if other.rows is not columns[0].rows:
            raise InputError(
                f"{columns[0].label} and {other.label} are columns of different tables",
                "put them in one table, or reduce one to a single value with mean(…) or […]",
            )
    return columns[0].rows if columns else None


def propagate_rows(step: Step, definition: Definition, unit: Unit, rows: Rows) -> ColumnQuantity:
    """A formula in each row. One that fails is marked, and is an error only where a fit, a mean or a sum needs it."""
    value = step.at({}) + np.zeros(len(rows.excluded))
    terms = [(step.inputs[key].quantity, slope) for key, slope in slopes(step).items()]
    missing = np.zeros(len(value), dtype=bool)
    undefined = missing.copy()
    for given in columns_among(entry.quantity for entry in step.inputs.values()):
        missing |= np.isnan(given.value.value)
        undefined |= False if given.undefined is None else given.undefined
    failed = ~(np.abs(value) < _LARGEST)
    undefined |= failed & ~missing
    usable = []
    for quantity, slope in terms:
        steep = ~(np.abs(slope) < _LARGEST)
        if steep.any():
            undefined |= steep & ~missing & (quantity.value.u > 0)
        usable.append((quantity.value, np.where(steep, 0.0, slope)))
    column = combine_rows(np.where(failed | missing, np.nan, value), usable)
    return ColumnQuantity("", definition, unit, column, rows=rows, step=step, undefined=undefined)
