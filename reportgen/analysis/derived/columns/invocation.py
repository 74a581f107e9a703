"""One call of a function of columns, with what the formula around it says."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.analysis.derived.columns.selection import Selection, select
from reportgen.analysis.model.groups import Groups
from reportgen.analysis.model.quantity import Applied, ColumnQuantity, Quantity, Rows
from reportgen.analysis.model.scope import Scope
from reportgen.experiment.model.definitions import Definition
from reportgen.experiment.model.formulas import Range
from reportgen.formula.tree import ALONG_X
from reportgen.metrology.jacobian import Sparse
from reportgen.metrology.uncertain import Column, combine_rows
from reportgen.traces.stencils import Stencil
from reportgen.units.unit import Unit


@dataclass(frozen=True)
class Invocation:
    function: str
    arguments: list[Quantity]
    about: Definition
    scope: Scope
    by: Groups | None = None
    range: Range | None = None

    def select(self) -> Selection:
        x = self.arguments[1] if self.function in ALONG_X else None
        return select(self.function, self.arguments[0], x, self.by, self.range)

    def applied(self, selection: Selection, detail: str = "") -> Applied:
        key = self.by.measured if self.by else None
        return Applied(self.function, tuple(self.arguments), detail, key, (selection.low, selection.high))

    def column(self, value: Column, unit: Unit, rows: Rows, applied: Applied) -> ColumnQuantity:
        return ColumnQuantity("", self.about, unit, value, rows=rows, applied=applied)

    def summary(self, value: Column, unit: Unit, applied: Applied) -> Quantity:
        """A row a group, or without `by` a single value."""
        if self.by:
            return self.column(value, unit, self.by.rows, applied)
        return Quantity("", self.about, unit, value.row(0), applied=applied)

    def advise(self, code: str, message: str) -> None:
        self.scope.advise(code, message, self.about.location)


def through(stencil: Stencil, y: Column, x: Column | None, count: int) -> Column:
    """The column of `count` rows that a stencil makes, with the uncertainties of y and x."""
    value, terms = stencil.placed(count), []
    for column, weights in ((y, stencil.by_y), (x, stencil.by_x)):
        if column is not None and weights is not None and (column.sources or column.linked or column.shared):
            terms.append((column.mapped(stencil.matrix(weights, (count, len(column))), value), 1.0))
    return terms[0][0] if len(terms) == 1 else combine_rows(value, terms)


def on_same_scale(result: Quantity, column: ColumnQuantity, weights: Sparse) -> Quantity:
    """Passes on how the rows of a fit's parameter depend on the zero of its temperature scale."""
    if column.zero_scale:
        moved = weights @ np.nan_to_num(np.broadcast_to(column.zero_sensitivity, len(column.value)))
        result.zero_scale, result.zero_sensitivity = column.zero_scale, moved if result.rows else float(moved[0])
    return result
