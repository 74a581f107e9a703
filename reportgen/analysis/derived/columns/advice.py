"""Advice where a function of a trace is off by more than its propagated uncertainty shows."""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.derived.columns.invocation import Invocation
from reportgen.analysis.derived.columns.scatter import unexplained_noise
from reportgen.analysis.derived.columns.selection import Selection, shown
from reportgen.arrays import Floats, Indices
from reportgen.formula.tree import Call, as_text, walk
from reportgen.metrology.uncertain import Column
from reportgen.traces.noise import FEWEST_ROWS, estimate_noise
from reportgen.traces.stencils import Stencil
from reportgen.units.unit import Unit

_MOST_CHECKED = 20_000  # rows
_VISIBLE = 1e-3  # of a result with no uncertainty


def on_scatter(call: Invocation, selection: Selection) -> None:
    if found := unexplained_noise(selection.y):
        message = f"{found}, so that of {call.about.name} is too small; give that column `uncertainty: noise`"
        call.advise("noisy-trace", message)


def row_noise(selection: Selection, rows: Indices) -> Floats:
    """The scatter of these rows: their own uncertainty, or what their neighbours show if they have none."""
    u, values = np.sqrt(selection.y.value.own_variance[rows]), selection.ys[rows[:_MOST_CHECKED]]
    if u.any() or len(rows) < FEWEST_ROWS:
        return u
    sd = estimate_noise(values).sd
    return u + (sd if sd < values.std() / 2 else 0.0)


def on_extreme(call: Invocation, selection: Selection, rows: Indices, row: int) -> None:
    """The largest of many rows that are equal within their noise lies too high, and anywhere among them."""
    noise = row_noise(selection, rows)[np.searchsorted(rows, row)]
    rivals = rows[np.abs(selection.ys[rows] - selection.ys[row]) <= 2 * noise]
    word = "largest" if call.function.endswith("max") else "smallest"
    if selection.x and len(np.unique(selection.xs[rivals])) > 2:
        low, high = selection.xs[rivals].min(), selection.xs[rivals].max()
        effect = f"could be anywhere from {shown(low)} to {shown(high, selection.x.unit)}"
    elif not selection.x and noise and len(rivals) > 3:
        effect = f"is the one that noise has pushed furthest, by perhaps {shown(2 * noise, selection.y.unit, 1)}"
    else:
        return
    message = (
        f"{len(rivals)} rows of {selection.y.label} are within their noise of the {word}{selection.where(row)}, so "
        f"{call.about.name} {effect}; a `peaks` table or a fit uses them all"
    )
    call.advise("noisy-extreme", message)


def on_crossing(call: Invocation, selection: Selection, run: Indices, after: int, level: float) -> bool:
    """Where the trace lingers within its noise of the level, noise decides which rows cross, and too early."""
    near = np.abs(selection.ys[run] - level) <= 2 * row_noise(selection, run)
    before, beyond = near[: after + 1][::-1], near[after + 1 :]
    count = int(np.logical_and.accumulate(before).sum() + np.logical_and.accumulate(beyond).sum())
    if count > 3:
        message = (
            f"{selection.y.label} stays within its noise of the level for {count} rows{selection.where(run[0])}, so "
            f"{call.about.name} is less certain than it seems, and noise may add crossings; "
            "fit that part and use invert(…), or smooth it first"
        )
        call.advise("noisy-crossing", message)
    return count > 3


def bias_in(errors: Stencil, selection: Selection, result: Column) -> float:
    """The typical size of a method's own error, if it is beyond doubt and more than the result's uncertainty.

    `errors` estimates it in some rows, from the data, and so with their noise.
    """
    count, y = len(errors.rows), selection.y.value
    if count < 3:
        return 0.0
    weights = Stencil(np.arange(count), errors.reach, errors.values, errors.by_y).matrix(errors.by_y, (count, len(y)))
    u = math.sqrt(float(result.own_variance[errors.rows].mean()))
    if y.own_variance.any():
        chance = float(y.own_part().mapped(weights, errors.values).own_variance.mean())
    elif y.linked:
        return 0.0
    else:
        rows = np.unique(errors.reach)
        chance = float(row_noise(selection, rows).mean() ** 2 * np.sum(errors.by_y**2, axis=1).mean())
    excess = float(np.mean(errors.values**2)) - chance
    size = max(u / 2, _VISIBLE * float(np.nanstd(result.value)), 1e-9 * float(np.nanmax(np.abs(result.value))))
    return math.sqrt(excess) if excess > max(2 * chance, size**2) else 0.0


def _is_only_located(call: Invocation) -> bool:
    """Whether only the place of its extreme is wanted, as of a titration's slope, and not its size."""
    experiment = call.scope.experiment
    own = [f for f in experiment.formulas if as_text(f.expression.tree) == call.about.name]
    spellings = {call.about.name, *(formula.definition.name for formula in own)}
    trees = [formula.expression.tree for formula in experiment.formulas]
    nodes = [
        node for tree in trees + [e.tree for fit in experiment.fits for e in fit.expressions] for node in walk(tree)
    ]
    located = [node.arguments[0] for node in nodes if isinstance(node, Call) and node.function.startswith("x_at_")]
    uses, places = (sum(as_text(node) in spellings for node in among) for among in (nodes, located))
    return 0 < places == uses - len(own)


def on_bias(call: Invocation, code: str, bias: float, unit: Unit, cause: str, fix: str) -> None:
    if bias and not _is_only_located(call):
        size = shown(abs(bias), unit, 1 if abs(bias) < 10 else 2)
        call.advise(code, f"{cause} moves {call.about.name} by about {size}, which its uncertainty leaves out; {fix}")
