"""Reading a trace between its rows: y at an x, and x at a y."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.analysis.derived.columns import advice
from reportgen.analysis.derived.columns.invocation import Invocation, on_same_scale, through
from reportgen.analysis.derived.columns.neighbours import whole_number
from reportgen.analysis.derived.columns.selection import Selection, shown
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Rows
from reportgen.arrays import Indices, Mask
from reportgen.errors import InputError
from reportgen.metrology.uncertain import Column, combine_rows, rescale
from reportgen.traces import stencils


def interpolate(call: Invocation) -> Quantity:
    selection = call.select()
    places, groups, rows = _asked(call, selection, selection.along)
    asked, pairs = [], []
    for run in _runs(selection):
        run = run if selection.xs[run[0]] < selection.xs[run[-1]] else run[::-1]
        own = np.flatnonzero((groups == selection.group[run[0]]) & ~np.isnan(places.value))
        xs, at = selection.xs[run], places.value[own]
        slack = 1e-12 * np.abs(xs).max()
        if (outside := (at < xs[0] - slack) | (at > xs[-1] + slack)).any() and rows and rows is not _rows_of(call):
            own, at = _without(own, outside, rows, call), at[~outside]
        elif outside.any():
            span = f"from {shown(xs[0])} to {shown(xs[-1], selection.along.unit)}{selection.where(run[0])}"
            message = (
                f"{shown(at[outside][0], selection.along.unit)} lies outside {selection.along.label}, which runs {span}"
            )
            raise InputError(message, "to go beyond the data, fit a law and use predict(…)")
        after = np.clip(np.searchsorted(xs, at, "right") - 1, 0, len(run) - 2)
        asked.append(own)
        pairs.append(np.column_stack([run[after], run[after + 1]]))
        if own.size == 1:
            _advise_on_bend(call, selection, run, int(after[0]), float(at[0]))
    return _between(
        call, selection, (selection.y, selection.along), np.concatenate(pairs), np.concatenate(asked), places, rows
    )


def crossing(call: Invocation) -> Quantity:
    selection = call.select()
    levels, _, rows = _asked(call, selection, selection.y)
    if rows and rows is not _rows_of(call):
        y, x, level = (argument.label for argument in call.arguments[:3])
        raise InputError(
            f"the level {level} is a column", f"for where two curves meet, write crossing({y} - {level}, {x}, 0)"
        )
    number = whole_number(call.arguments[3], "the number of a crossing") if call.arguments[3:] else 1
    asked, pairs, advised = [], [], False
    for run in _runs(selection):
        group = selection.group[run[0]]
        if np.isnan(level_value := float(levels.value[group])):
            continue
        found = stencils.crossings(selection.ys[run], level_value)
        if len(found) < number:
            raise _too_few(selection, run, level_value, len(found))
        asked.append(group)
        pairs.append(run[found[number - 1] :][:2])
        advised = advised or any(
            advice.on_crossing(call, selection, run, int(a), level_value) for a in found[:number][-20:]
        )
    if not pairs:
        raise InputError(f"the level {call.arguments[2].label} has no value", "check its rows")
    result = _between(call, selection, (selection.along, selection.y), np.array(pairs), np.array(asked), levels, rows)
    return replace(result, applied=call.applied(selection, str(number)))


def _rows_of(call: Invocation) -> Rows | None:
    return call.by.rows if call.by else None


def _runs(selection: Selection) -> list[Indices]:
    runs = selection.one_run_a_group()
    if lone := [run for run in runs if len(run) < 2]:
        message = f"this needs two rows, and {selection.y.label} has one{selection.where(lone[0][0])}"
        raise InputError(message, "add rows, or check `range` and `exclude`")
    return runs


def _asked(call: Invocation, selection: Selection, axis: ColumnQuantity) -> tuple[Column, Indices, Rows | None]:
    """The third argument in the axis's unit: a row for each answer, the group to seek it in, and the answers' table."""
    given, unit = call.arguments[2], axis.unit
    is_bare = not given.unit and not given.name and not given.rows and not given.is_uncertain
    if is_bare and not given.scalar.value and not unit.zero:
        factor, offset = 1.0, 0.0  # zero is zero in any unit
    elif given.unit.dimension != unit.dimension or (is_bare and unit.scale != 1):
        example = shown(float(np.nanmedian(axis.value.value)), unit, 3)
        fix = f"give it a name and a unit under `constants`, such as {axis.label}_0: {example}"
        raise InputError(f"{given.label} is {given.unit.describe()}, but {axis.label} is {unit.describe()}", fix)
    elif unit.zero and given.unit.difference:
        raise InputError(
            f"{given.label} is a difference, but {axis.label} is a temperature",
            "add the temperature that it counts from",
        )
    else:
        factor, offset = given.unit.factor_to(unit), given.unit.offset_to(unit)
    if not isinstance(given, ColumnQuantity):
        each = rescale(given.scalar, factor, offset)
        places = combine_rows(np.full(selection.group_count, each.value), [(each, 1.0)])
        return places, np.arange(selection.group_count), _rows_of(call)
    groups = call.by.index_in(given.rows) if call.by else np.zeros(len(given.value), dtype=np.intp)
    return rescale(given.value, factor, offset), groups, given.rows


def _without(asked: Indices, outside: Mask, rows: Rows, call: Invocation) -> Indices:
    if (lost := asked[outside & ~rows.excluded[asked]]).size:
        more = f" and {lost.size - 1} more" * (lost.size > 1)
        message = (
            f"{call.about.name} is left empty in row {lost[0] + 1}{more}, beyond the ends of {call.arguments[1].label}"
        )
        call.scope.warn("undefined-row", message, call.about.location)
    return asked[~outside]


def _between(
    call: Invocation,
    selection: Selection,
    axes: tuple[ColumnQuantity, ColumnQuantity],
    pairs: Indices,
    asked: Indices,
    places: Column,
    rows: Rows | None,
) -> Quantity:
    """The first axis where the second has these `places`, on the line through each pair of rows."""
    sought, given = axes
    stencil, slope = stencils.along_line(sought.value.value, given.value.value, pairs, places.value[asked], asked)
    line, slopes = through(stencil, sought.value, given.value, len(places)), np.zeros(len(places))
    slopes[asked] = slope
    value, applied = combine_rows(line.value, [(line, 1.0), (places, slopes)]), call.applied(selection)
    advice.on_scatter(call, selection)
    result = call.column(value, sought.unit, rows, applied) if rows else call.summary(value, sought.unit, applied)
    return on_same_scale(result, sought, stencil.matrix(stencil.by_y, (len(places), len(selection.ys))))


def _advise_on_bend(call: Invocation, selection: Selection, run: Indices, after: int, at: float) -> None:
    """A straight line between two rows misses a curve by (x − x₁)(x₂ − x)·y″/2."""
    near = run[max(after - 1, 0) : after + 3]
    triples = stencils.windows([np.arange(len(near))], 3)
    if not len(triples):
        return
    weights = stencils.divided_differences(selection.xs[near][triples])
    gain = (
        np.bincount(triples.ravel(), weights.ravel())
        / len(triples)
        * np.prod(at - selection.xs[run[after : after + 2]])
    )
    noise = advice.row_noise(selection, run)[max(after - 1, 0) : after + 3]
    error = float(gain @ selection.ys[near])
    if abs(error) > max(noise.mean(), 3 * float(np.linalg.norm(gain * noise)), 1e-3 * np.ptp(selection.ys[run])):
        fix = "fit a law and use predict(…)"
        advice.on_bias(call, "coarse-steps", error, selection.y.unit, "the curve's bend between the two rows", fix)


def _too_few(selection: Selection, run: Indices, level: float, found: int) -> InputError:
    y, values = selection.y, selection.ys[run]
    if found:
        times = "once" if found == 1 else f"{found} times"
        message = f"{y.label} crosses {shown(level, y.unit)} only {times}{selection.where(run[0])}"
        return InputError(message, "ask for an earlier crossing, or check `range`")
    fix = f"choose a level from {shown(values.min())} to {shown(values.max(), y.unit)}, or check `range`"
    return InputError(f"{y.label} never crosses {shown(level, y.unit)}{selection.where(run[0])}", fix)
