"""The scatter of a trace's rows: as its author stated it, and as their neighbours show it."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from reportgen.analysis.derived.columns.selection import Selection, select, shown
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, columns_among
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats, Indices
from reportgen.errors import InputError
from reportgen.experiment.model.tables import DataColumn
from reportgen.metrology.source import KNOWN_SCATTER, Estimate, Kind, Source
from reportgen.metrology.uncertain import Column, combine_rows
from reportgen.traces.noise import FEWEST_ROWS, Noise, estimate_noise


def has_noise(quantity: Quantity) -> bool:
    return isinstance(quantity.data, DataColumn) and quantity.data.noise


def with_noise(column: ColumnQuantity, scope: Scope) -> ColumnQuantity:
    """The column with `uncertainty: noise` added, estimated in each file by itself."""
    if column.samples and column.samples.count.max() > 1:
        raise InputError("its rows are repeated readings, which show their scatter already", "remove `noise`")
    selection = select("noise", column)
    runs, others = selection.runs(), [q for q in columns_among(scope.quantities.values()) if q.rows is column.rows]
    sd, found = np.zeros(column.rows.stretch.max() + 1), []
    for run in runs:
        if len(run) < FEWEST_ROWS:
            message = f"`noise` needs at least {FEWEST_ROWS} rows, and there are {len(run)}{selection.where(run[0])}"
            raise InputError(message, "give the uncertainty as a number, or name an instrument")
        rows, x = _along(others, column, run)
        found.append(estimate_noise(selection.ys[rows], x))
        sd[column.rows.stretch[run[0]]] = found[-1].sd
    _comment_on(found, selection, scope)
    # The rounding to the last digit is part of the scatter that was seen.
    rounding = column.value.own_part(lambda source: source.kind is Kind.RESOLUTION).own_variance
    u = np.sqrt(np.maximum(sd[column.rows.stretch] ** 2 - rounding, 0))
    source = noise_source(column, u, min(noise.dof for noise in found))
    value = plus(column.value, Column(column.value.value, {source: np.ones(len(u))})) if u.any() else column.value
    return replace(column, value=value, noise=sd[sd > 0])


def _along(columns: list[ColumnQuantity], y: ColumnQuantity, run: Indices) -> tuple[Indices, Floats]:
    """The rows to use, and their places: the table's first other column that is sorted, or else their numbers.

    A logger may repeat a time now and then, or leave one out. Those rows are passed over.
    """
    for x in (column.value.value for column in columns if column is not y and not column.labels):
        rows = run[~np.isnan(x[run])]
        steps = np.diff(x[rows], prepend=np.nan)
        if not ((steps > 0).any() and (steps < 0).any()) and len(rows := rows[steps != 0]) > 0.9 * len(run):
            return rows, x[rows]
    return run, run.astype(float)


def _comment_on(found: list[Noise], selection: Selection, scope: Scope) -> None:
    about = selection.y.definition
    if not any(noise.sd for noise in found):
        message = f"{about.name} shows no noise, so it gets no uncertainty from it; name its instrument"
        scope.warn("no-uncertainty", message, about.location)
    elif (lag := int(np.median([noise.lag for noise in found]))) > 1:
        message = (
            f"the noise of {about.name} changes only every {lag} rows or so, as after a filter; it is taken as "
            f"independent, so a mean, an integral or a fit over many rows claims about {math.sqrt(lag):.1f} times "
            "too small an uncertainty. Record fewer rows a second, or repeat the run and use the results' scatter"
        )
        scope.warn("correlated-noise", message, about.location)


def noise_source(column: Quantity, u: Floats, dof: float) -> Source:
    return Source(Kind.NOISE, owner_name(column), u, column.unit.as_difference(), estimate=Estimate(dof))


def owner_name(column: Quantity) -> str:
    return column.name or column.label


def plus(column: Column, errors: Column) -> Column:
    return combine_rows(column.value, [(column, 1.0), (errors, 1.0)])


def knows_scatter(column: Column) -> bool:
    return any(source.kind in KNOWN_SCATTER and source.u.any() for source in column.sources)


def with_pattern(column: ColumnQuantity, scope: Scope) -> Column:
    """Its value. Readings with no uncertainty get a source of size zero, so that a fit can tell which are shared."""
    value = column.value
    if value.sources or value.linked:
        return value
    if column not in scope.unsized:
        scope.unsized[column] = Source(Kind.NOISE, owner_name(column), np.zeros(len(value)))
    return Column(value.value, {scope.unsized[column]: np.ones(len(value))}, value.shared)


def unexplained_noise(column: Quantity) -> str:
    """Names a measured trace behind the column that scatters far more than its uncertainty says, if there is one."""
    for trace in _measured_behind(column):
        if has_noise(trace) or not len(run := max(select("noise", trace).runs(), key=len)[:20_000]) >= 2 * FEWEST_ROWS:
            continue
        values, stated = trace.value.value[run], math.sqrt(float(trace.value.own_variance[run].mean()))
        sd, spread = estimate_noise(values, run.astype(float)).sd, float(values.std())
        if max(1.5 * stated, 1e-4 * spread) < sd < spread / 2 and not (np.diff(values) > 0).all():
            said = (
                f"more than their uncertainty of {shown(stated, trace.unit, 2)}"
                if stated
                else "but have no uncertainty"
            )
            return f"the rows of {trace.label} scatter by about {shown(sd, trace.unit, 2)}, {said}"
    return ""


def _measured_behind(column: Quantity) -> list[ColumnQuantity]:
    found, seen, pending = [], set(), [column]
    while pending:
        current = pending.pop()
        if current in seen or not isinstance(current, ColumnQuantity) or current.rows is not column.rows:
            continue
        seen.add(current)
        if current.data:
            found.append(current)
        elif current.applied:
            pending.append(current.applied.arguments[0])
        elif current.step:
            pending += [entry.quantity for entry in current.step.inputs.values()]
    return found
