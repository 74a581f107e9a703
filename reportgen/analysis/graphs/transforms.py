"""A curve in one pair of columns, carried over to another pair: a fit of ln(N) onto an axis of N."""

from __future__ import annotations

from collections.abc import Collection, Mapping

import numpy as np

from reportgen.analysis.graphs.model import FittedLaw
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, columns_among, lineage
from reportgen.arrays import Floats
from reportgen.metrology.graph_paper import Axis
from reportgen.units.unit import Unit

_ROW_BY_ROW = ("kelvin", "celsius", "predict")
_HALVINGS = 45


def is_same(first: Quantity, second: Quantity) -> bool:
    """Two mentions of a formula without a name are two quantities."""
    return first is second or (first.rows is second.rows and first.label == second.label and first.name == second.name)


def converted(values: Floats, unit: Unit, other: Unit) -> Floats:
    return values * unit.factor_to(other) + unit.offset_to(other)


def along(quantity: Quantity, given: Mapping[Quantity, Floats]) -> Floats | None:
    """A column's formula for other values of the `given` columns. None if it depends on a further one."""
    known = dict(given)
    for part in columns_among(lineage(quantity)):
        if twins := [values for other, values in given.items() if is_same(part, other)]:
            known[part] = twins[0]
        elif part.step and (not part.applied or part.applied.function in _ROW_BY_ROW):
            inputs = columns_among(entry.quantity for entry in part.step.inputs.values())
            if inputs and all(column in known and column.rows is part.rows for column in inputs):
                known[part] = part.step.at(known)
    return known.get(quantity)


def link(first: ColumnQuantity, second: ColumnQuantity, fixed: Collection[Quantity] = ()) -> ColumnQuantity | None:
    """The nearest column of which both are functions, apart from those that are `fixed`."""
    if is_same(first, second):
        return second
    behind = columns_among(lineage(second))
    for column in reversed(columns_among(lineage(first))):
        if any(is_same(column, other) for other in behind) and not any(is_same(column, other) for other in fixed):
            trial = dict.fromkeys((column, *fixed), np.ones(1))
            if along(first, trial) is not None and along(second, trial) is not None:
                return column
    return None


def sweep(base: ColumnQuantity, x: ColumnQuantity, axis: Axis, unit: Unit, count: int) -> Floats:
    """Values of `base` that run along the axis of `x`: over all of it if that is `base`, else over the data."""
    if is_same(base, x):
        return converted(axis.spread(count), unit, base.unit)
    values = base.value.value[np.isfinite(base.value.value)]
    low, high = (values.min(), values.max()) if values.size else (np.nan, np.nan)
    return (np.geomspace if 0 < 30 * low < high else np.linspace)(low, high, count)


def carried(
    heights: Floats, own: ColumnQuantity, onto: ColumnQuantity, base: ColumnQuantity, swept: Floats
) -> Floats | None:
    """The values of `onto` where `own` has these heights and `base` the `swept` values. None if it cannot be told."""
    if is_same(own, onto):
        return heights
    if not (common := link(own, onto, [base])):
        return None
    values = heights if is_same(common, own) else _solved(heights, own, common, base, swept)
    return along(onto, {common: values, base: swept})


def fitted_curve(
    law: FittedLaw, axis: Axis, units: tuple[Unit, Unit], sigmas: float, count: int
) -> tuple[Floats, Floats, tuple[Floats, Floats]] | None:
    """A fitted law's x and y, and the edges of its band, in the axes' `units`."""
    fit, base = law.fit, link(law.fit.x, law.x)
    if not fit.law.curve or not base:
        return None
    swept = sweep(base, law.x, axis, units[0], count)
    own_x, xs = along(fit.x, {base: swept}), along(law.x, {base: swept})
    if own_x is None or xs is None:
        return None
    curve, lines = law.group.curve_at(own_x), []
    for sign in (0, -1, 1):
        heights = carried(curve.value + sign * sigmas * np.nan_to_num(curve.u), fit.y, law.y, base, swept)
        if heights is None:
            return None
        lines.append(converted(heights, law.y.unit, units[1]))
    return converted(xs, law.x.unit, units[0]), lines[0], (lines[1], lines[2])


def _solved(
    heights: Floats, own: ColumnQuantity, unknown: ColumnQuantity, base: ColumnQuantity, swept: Floats
) -> Floats:
    """The `unknown` at which `own` has these heights. Of several, such as ±√, the one nearest the data."""

    def gap(trials: Floats) -> Floats:
        found = along(own, {unknown: trials, base: swept})
        return np.asarray((np.nan if found is None else found) - heights)

    present = np.isfinite(unknown.value.value + base.value.value)
    order = np.argsort(base.value.value[present])
    data = unknown.value.value[present][order]
    near = np.interp(swept, base.value.value[present][order], data)
    size = float(np.abs(data).max()) or 1.0
    decades = size * np.geomspace(1e-18, 1e6, 97)
    grid = np.unique(np.concatenate([-decades, [0], decades, np.linspace(data.min(), data.max(), 40)]))
    gaps = gap(grid[:, None])
    crossings = gaps[:-1] * gaps[1:] <= 0
    distances = np.abs(np.clip(near, grid[:-1, None], grid[1:, None]) - near)
    best = np.argmin(np.where(crossings, distances, np.inf), axis=0)
    low, high = grid[best], grid[best + 1]
    before = gap(low)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        beyond = gap(middle) * before > 0
        low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
    # The sign also changes at a pole, as that of 1/q does.
    is_root = np.abs(gap(high)) <= 1e-6 * (np.abs(heights) + np.nanmax(np.abs(own.value.value)))
    return np.where(crossings.any(axis=0) & is_root, high, np.nan)
