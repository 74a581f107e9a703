"""What all functions share that reduce a column to one value."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.model.quantity import Applied, ColumnQuantity, Quantity
from reportgen.arrays import Floats, Mask
from reportgen.errors import InputError
from reportgen.experiment.model.definitions import Definition
from reportgen.metrology.uncertain import Uncertain


def counted_rows(function: str, column: Quantity) -> tuple[ColumnQuantity, Mask]:
    if not isinstance(column, ColumnQuantity):
        fix = "a measurement's value is already the mean of its readings: use its name alone"
        raise InputError(f"{function}(…) needs a column, but {column.label} is one value", fix)
    column.require_defined(~column.rows.excluded)
    rows = ~column.rows.excluded & ~np.isnan(column.value.value)
    if not rows.any():
        raise InputError(f"no row of {column.label} counts", "add data, or exclude fewer rows")
    return column, rows


def reduced(applied: Applied, about: Definition, value: Uncertain, weights: Floats) -> Quantity:
    column = applied.arguments[0]
    zero_sensitivity = float(np.nansum(weights * column.zero_sensitivity)) if column.zero_scale else 0.0
    return Quantity(
        "", about, column.unit, value, applied=applied, zero_scale=column.zero_scale, zero_sensitivity=zero_sensitivity
    )
