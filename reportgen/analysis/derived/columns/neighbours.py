"""Columns whose rows are made from their neighbours: diff, smooth, derivative, and the integrals."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.analysis.derived.columns import advice
from reportgen.analysis.derived.columns.invocation import Invocation, on_same_scale, through
from reportgen.analysis.derived.columns.scatter import with_pattern
from reportgen.analysis.derived.columns.selection import Selection, shown
from reportgen.analysis.model.quantity import Quantity
from reportgen.analysis.model.temperature import ambiguous
from reportgen.arrays import Indices, Mask
from reportgen.errors import InputError
from reportgen.metrology.jacobian import Runs
from reportgen.metrology.uncertain import Column, combine_rows
from reportgen.traces import stencils
from reportgen.traces.stencils import Stencil
from reportgen.units.unit import Unit

MOST_SMOOTHED = 20_000_000  # rows × window
_MOST_CHECKED = 20_000  # rows


def diff(call: Invocation) -> Quantity:
    selection = call.select()
    stencil = stencils.differences(selection.ys, _long_enough(selection, selection.unbroken_runs(), 2))
    unit = selection.y.unit.as_difference()
    return call.column(_rows_from(stencil, selection, call), unit, selection.rows, call.applied(selection))


def smooth(call: Invocation) -> Quantity:
    selection, size = call.select(), whole_number(call.arguments[1], "the number of rows to average")
    if size % 2 == 0:
        raise InputError(f"a mean of {size} rows has no row in its centre", f"use {size - 1} or {size + 1}")
    runs = _long_enough(selection, selection.unbroken_runs(), size)
    if size * len(selection.ys) > MOST_SMOOTHED:
        message = f"{len(selection.ys):,} rows can be smoothed over at most {MOST_SMOOTHED // len(selection.ys)} each"
        raise InputError(message, "use a shorter window, or fit the rows as they are")
    stencil, unit = stencils.moving_mean(selection.ys, runs, size), selection.y.unit
    value = _rows_from(stencil, selection, call)
    errors = stencils.moving_mean_errors(selection.ys, _sample(runs), size)
    bias = advice.bias_in(errors, selection, value)
    advice.on_bias(call, "smoothing-bias", bias, unit, "flattening the curve", "smooth over fewer rows")
    result = call.column(value, unit, selection.rows, call.applied(selection, str(size)))
    count = len(selection.ys)
    return (
        on_same_scale(result, selection.y, stencil.matrix(stencil.by_y, (count, count)))
        if selection.y.zero_scale
        else result
    )


def derivative(call: Invocation) -> Quantity:
    selection = call.select()
    runs = _long_enough(selection, selection.sorted_runs(), 2)
    value = _rows_from(stencils.slopes(selection.ys, selection.xs, runs), selection, call)
    unit = selection.y.unit.per(selection.along.unit).as_difference()
    bias = advice.bias_in(stencils.slope_errors(selection.ys, selection.xs, _sample(runs)), selection, value)
    cause = f"the width of the steps in {selection.along.label}"
    advice.on_bias(call, "coarse-steps", bias, unit, cause, f"use smaller ones, or fit {selection.y.label} itself")
    return call.column(value, unit, selection.rows, call.applied(selection))


def integral(call: Invocation) -> Quantity:
    """From limit to limit, even where they lie between two rows."""
    selection = call.select()
    unit, around = _area_unit(selection), _with_neighbours(selection)
    runs = _long_enough(selection, selection.one_run_a_group(around), 2)
    pairs = stencils.windows(runs, 2)
    groups = selection.group[pairs[:, 0]]
    stencil = stencils.trapezoids(selection.ys, selection.xs, pairs, groups, selection.low, selection.high)
    value = through(stencil, selection.y.value, selection.along.value, selection.group_count)
    _advise_on_area(call, selection, runs, value, unit)
    ends = np.clip(selection.xs[runs[0][[0, -1]]], selection.low, selection.high)
    applied = call.applied(selection)
    return call.summary(value, unit, applied if call.by else replace(applied, span=(ends[0], ends[1])))


def running_integral(call: Invocation) -> Quantity:
    selection = call.select()
    unit, runs = _area_unit(selection), _long_enough(selection, selection.sorted_runs(), 2)
    pairs = stencils.windows(runs, 2)
    steps = _rows_from(stencils.trapezoids(selection.ys, selection.xs, pairs, pairs[:, 1]), selection, call)
    total = replace(steps, value=np.nan_to_num(steps.value)).accumulated(Runs(selection.stretch))
    value = combine_rows(np.where(selection.inside, total.value, np.nan), [(total, 1.0)])
    advice.on_scatter(call, selection)
    return call.column(value, unit, selection.rows, call.applied(selection))


def whole_number(quantity: Quantity, meaning: str) -> int:
    is_plain = not quantity.rows and not quantity.is_uncertain and not quantity.unit
    if not (is_plain and quantity.scalar.value >= 1 and quantity.scalar.value % 1 == 0):
        raise InputError(f"{quantity.label} cannot be {meaning}", "write a whole number, 1 or more")
    return int(quantity.scalar.value)


def _rows_from(stencil: Stencil, selection: Selection, call: Invocation) -> Column:
    x = selection.x.value if selection.x else None
    return through(stencil, with_pattern(selection.y, call.scope), x, len(selection.ys))


def _long_enough(selection: Selection, runs: list[Indices], size: int) -> list[Indices]:
    if (longest := max(map(len, runs))) < size:
        where = " in any one file or group" * (len(selection.runs()) > 1)
        message = f"this needs {size} rows in a row, and {selection.y.label} has only {longest}{where}"
        raise InputError(message, "use a shorter window" if size > 2 else "add rows, or check `range` and `exclude`")
    return [run for run in runs if len(run) >= size]


def _sample(runs: list[Indices]) -> list[Indices]:
    """The first rows of a long table, which are enough to judge a method by."""
    starts = np.cumsum([0, *map(len, runs)])
    return [run[:_MOST_CHECKED] for run, start in zip(runs, starts, strict=False) if start < _MOST_CHECKED]


def _with_neighbours(selection: Selection) -> Mask:
    """The rows within the range, and beyond each limit the next one."""
    chosen, pairs = selection.inside, stencils.windows(selection.runs(selection.present), 2)
    low, high = np.sort(selection.xs[pairs], axis=1).T
    chosen[pairs[(low < selection.high) & (high > selection.low)]] = True
    return chosen


def _area_unit(selection: Selection) -> Unit:
    if selection.y.unit.zero:
        raise ambiguous(selection.y)
    return selection.y.unit * selection.along.unit


def _advise_on_area(call: Invocation, selection: Selection, runs: list[Indices], value: Column, unit: Unit) -> None:
    advice.on_scatter(call, selection)
    x = selection.along
    if any(selection.xs[run[0]] > selection.xs[run[-1]] for run in runs):
        message = (
            f"{x.label} falls from row to row, so {call.about.name} is taken from high to low, which reverses its sign"
        )
        call.advise("falling-x", message)
    for run in runs:
        low, high = selection.xs[run].min(), selection.xs[run].max()
        step = (high - low) / (len(run) - 1)
        if -np.inf < selection.low < low - step or np.inf > selection.high > high + step:
            message = f"`range` reaches beyond the data{selection.where(run[0])}, so {call.about.name} is only from"
            call.scope.warn(
                "beyond-data",
                f"{message} {shown(max(low, selection.low))} to {shown(min(high, selection.high), x.unit)}",
                call.about.location,
            )
            break
    for run in runs:
        group = selection.group[run[0]]
        error, gain = stencils.trapezoid_error(selection.ys[run], selection.xs[run])
        noise = advice.row_noise(selection, run)
        least = max(
            value.u[group],
            3 * float(np.linalg.norm(gain * noise)),
            1e-3 * abs(value.value[group]) * (not value.u[group]),
        )
        if abs(error) > least:
            cause = f"cutting the curve's corners{selection.where(run[0])}"
            advice.on_bias(call, "coarse-steps", error, unit, cause, f"use smaller steps in {x.label}")
            break
