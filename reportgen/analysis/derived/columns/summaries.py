"""One number for a column, or for each of its groups: an extreme and its place, sd, median and count."""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.derived.columns import advice
from reportgen.analysis.derived.columns.invocation import Invocation, on_same_scale
from reportgen.analysis.derived.columns.scatter import owner_name, plus
from reportgen.analysis.derived.columns.selection import Selection
from reportgen.analysis.model.quantity import Applied, Quantity
from reportgen.arrays import Floats, Indices
from reportgen.errors import InputError
from reportgen.metrology.jacobian import Sparse, sparse
from reportgen.metrology.source import DIVISORS, Estimate, Kind, Source
from reportgen.metrology.uncertain import Column
from reportgen.units.unit import ONE

_MEDIAN_FACTOR = 1.253  # √(π/2), for normal scatter


def extreme(call: Invocation) -> Quantity:
    """max, min, x_at_max and x_at_min. Of equal rows, the first is taken."""
    selection, find = call.select(), np.argmax if call.function.endswith("max") else np.argmin
    groups, taken = selection.groups(), selection.along
    picked = [rows[[find(selection.ys[rows])]] if rows.size else rows for rows in groups]
    weights = weights_of(picked, [np.ones(len(row)) for row in picked], len(selection.ys))
    value = taken.value.mapped(weights, _or_missing(weights @ taken.value.value, groups))
    rows, row = next((rows, int(row[0])) for rows, row in zip(groups, picked, strict=True) if rows.size)
    if selection.x:
        half = np.array([_spacing(selection, row[0]) / 2 if row.size else 0.0 for row in picked])
        unit, u = taken.unit.as_difference(), half / DIVISORS["uniform"]
        value = _with(value, Source(Kind.SPACING, owner_name(taken), u, unit, "uniform", bound=half))
    advice.on_extreme(call, selection, rows, row)
    advice.on_scatter(call, selection)
    result = call.summary(value, taken.unit, call.applied(selection, "" if call.by else str(row + 1)))
    return on_same_scale(result, taken, weights)


def _spacing(selection: Selection, row: int) -> float:
    """Half the distance between the values of x on both sides of a row's; at an end, that to the one neighbour."""
    xs = selection.xs[selection.present & (selection.stretch == selection.stretch[row])]
    own = selection.xs[row]
    if (xs == own).all():  # x tells the files apart, so its neighbours are in the others
        xs = selection.xs[selection.present & (selection.group == selection.group[row])]
    gaps = [float(side.min()) for side in (own - xs[xs < own], xs[xs > own] - own) if side.size]
    return sum(gaps) / len(gaps) if gaps else 0.0


def standard_deviation(call: Invocation) -> Quantity:
    selection, groups, counts, sd = _spread(call)
    slopes = [
        (selection.ys[rows] - selection.ys[rows].mean()) / ((len(rows) - 1) * s) if s > 0 else np.zeros(len(rows))
        for rows, s in zip(groups, sd, strict=True)
    ]
    value = _shared_part(selection).mapped(weights_of(groups, slopes, len(selection.ys)), sd)
    value = _with(value, _sampling(selection, sd / np.sqrt(2 * (counts - 1)), counts))
    return call.summary(value, selection.y.unit.as_difference(), _counted(call, selection, counts))


def median(call: Invocation) -> Quantity:
    selection, groups, counts, sd = _spread(call)
    middles = [rows[np.argsort(selection.ys[rows])[(len(rows) - 1) // 2 : len(rows) // 2 + 1]] for rows in groups]
    weights = weights_of(middles, [np.ones(len(rows)) / max(len(rows), 1) for rows in middles], len(selection.ys))
    # Scatter does not average a reading's own rounding or tolerance away, as it does not in a mean of readings.
    column = selection.y.value
    rounding = column.own_part(
        lambda source: source.kind in (Kind.RESOLUTION, Kind.TOLERANCE) and bool(selection.y.data)
    )
    kept = plus(_shared_part(selection), rounding)
    value = kept.mapped(weights, _or_missing(weights @ selection.ys, groups))
    value = _with(value, _sampling(selection, _MEDIAN_FACTOR * sd / np.sqrt(counts), counts))
    result = call.summary(value, selection.y.unit, _counted(call, selection, counts))
    return on_same_scale(result, selection.y, weights)


def count(call: Invocation) -> Quantity:
    selection = call.select()
    counts = np.array([float(len(rows)) for rows in selection.groups()])
    return call.summary(Column(counts), ONE, call.applied(selection))


def group_sums(call: Invocation) -> Quantity:
    selection = call.select()
    groups = selection.groups()
    weights = weights_of(groups, [np.ones(len(rows)) for rows in groups], len(selection.ys))
    result = call.summary(selection.y.value.mapped(weights), selection.y.unit, call.applied(selection))
    return on_same_scale(result, selection.y, weights)


def weights_of(groups: list[Indices], weights: list[Floats], rows: int) -> Sparse:
    """A matrix with a row a group, which has these weights on the group's rows."""
    owners = np.repeat(np.arange(len(groups)), [len(members) for members in groups])
    return sparse(np.concatenate(weights), owners, np.concatenate(groups), (len(groups), rows))


def _spread(call: Invocation) -> tuple[Selection, list[Indices], Floats, Floats]:
    """The groups, with the number and the standard deviation of their rows."""
    selection = call.select()
    groups = selection.groups()
    if lone := next((rows for rows in groups if len(rows) == 1), np.empty(0, dtype=int)).tolist():
        message = (
            f"{call.function}(…) needs at least two rows, and {selection.y.label} has one{selection.where(lone[0])}"
        )
        raise InputError(message, "add rows, or check `by` and `exclude`")
    sd = [(selection.ys[rows] - selection.ys[rows[0]]).std(ddof=1) if rows.size else math.nan for rows in groups]
    return selection, groups, np.array([max(len(rows), 2.0) for rows in groups]), np.array(sd)


def _counted(call: Invocation, selection: Selection, counts: Floats) -> Applied:
    return call.applied(selection, "" if call.by else str(int(counts[0])))


def _shared_part(selection: Selection) -> Column:
    return Column(selection.ys, shared=selection.y.value.shared)


def _sampling(selection: Selection, u: Floats, counts: Floats) -> Source:
    unit = selection.y.unit.as_difference()
    return Source(
        Kind.SAMPLING, owner_name(selection.y), np.nan_to_num(u), unit, estimate=Estimate(counts - 1), count=counts
    )


def _with(value: Column, source: Source) -> Column:
    return plus(value, Column(value.value, {source: np.ones(len(value))})) if source.u.any() else value


def _or_missing(values: Floats, groups: list[Indices]) -> Floats:
    return np.where([rows.size > 0 for rows in groups], values, np.nan)
