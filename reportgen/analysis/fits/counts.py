"""The counts behind a fit's y."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, columns_among, lineage
from reportgen.arrays import Floats, Mask
from reportgen.fitting.law.poisson import Counts
from reportgen.metrology.source import Kind


@dataclass(frozen=True)
class _Counted:
    """A y that is, row by row, a function of the `totals` in one `column`. `per_count` is that column's slope."""

    y: ColumnQuantity
    column: ColumnQuantity
    counts: Counts
    per_count: Floats

    def change(self, more: Floats | float) -> Floats:
        """Of y, had there been so many more counts."""
        values: dict[Quantity, Floats] = {self.column: self.column.value.value + more * self.per_count}
        for quantity in columns_among(lineage(self.y)):
            if quantity.step:
                values[quantity] = quantity.step.at(values)
        return values[self.y] - self.y.value.value


def counts_behind(y: ColumnQuantity, used: Mask) -> Counts | None:
    """None unless each used row's y is linear in that row of one column of counts."""
    if not (found := _counted(y)) or not found.counts.per_count[used].all():
        return None
    for more in (1.0, 2.5 * float(np.nanmax(found.counts.totals)) + 3):
        if not np.allclose(found.change(more)[used], more * found.counts.per_count[used], rtol=1e-6, atol=0):
            return None
    return found.counts


def counting_bias(y: ColumnQuantity) -> Floats | None:
    """How far off each y is on average, once it is weighted by its own count: −y′ − (3/2)·n·y″, to second order."""
    if not (found := _counted(y)):
        return None
    totals = found.counts.totals
    step = 1e-3 * np.maximum(totals, 1)
    curvature = (found.change(step) + found.change(-step)) / step**2
    return np.nan_to_num(-found.counts.per_count - 1.5 * totals * curvature, posinf=0, neginf=0)


def _counted(y: ColumnQuantity) -> _Counted | None:
    sources = [source for source in y.value.sources if source.kind is Kind.COUNTING]
    if len(sources) != 1 or sources[0] in y.value.linked:
        return None
    columns = [q for q in columns_among(lineage(y)) if not q.step and sources[0] in q.value.sources]
    if len(columns) != 1 or not (samples := columns[0].samples):
        return None
    repeats = np.maximum(samples.count, 1)
    of_y, of_column = (q.value.own_part(sources.__contains__).own[sources[0]] / repeats for q in (y, columns[0]))
    return _Counted(y, columns[0], Counts(np.round(samples.mean * samples.count, 6), of_y), of_column)
