"""An entry of `graphs`, or a fit, as the contents of a figure."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from reportgen.analysis.derived.abscissa import is_angle
from reportgen.analysis.fits.graphical import extent
from reportgen.analysis.graphs.model import GraphResult, PlacedLine, Plotted, TracedLaw
from reportgen.analysis.graphs.overlays import evaluated, placed, traced
from reportgen.analysis.graphs.series import Pair, add_fit, chosen_groups, plainest, series_of, split_by_file
from reportgen.analysis.model.fit import FitResult
from reportgen.analysis.model.names import AlreadyReportedError
from reportgen.analysis.model.propagation import common_rows
from reportgen.analysis.model.quantity import ColumnQuantity, columns_among, lineage
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats
from reportgen.errors import InputError, error_at, located
from reportgen.experiment.model.definitions import Expression, Reference
from reportgen.experiment.model.graphs import Graph
from reportgen.formula.tree import Name
from reportgen.metrology.graph_paper import Axis, Ends, axis_for, within


def graph_result(graph: Graph, scope: Scope) -> GraphResult:
    fits = [part for reference in graph.fits for part in _fit(reference, scope).parts]
    labels, pairs = graph.appearance.labels, []
    with located(graph.location, graph.name):
        for expression in graph.y:
            y = _column(expression, scope)
            pairs.append(Pair(_column(graph.x, scope, y) if graph.x else y, y))
            common_rows([pairs[-1].x, y])
        if pairs:
            axes = pairs[0].x, pairs[0].y
        else:
            x = _column(graph.x, scope, fits[0].y) if graph.x else plainest([fit.x for fit in fits])
            axes = _angle_behind(x) if graph.appearance.polar else x, plainest([fit.y for fit in fits])
            fits.sort(key=lambda fit: fit.y is not axes[1])
            pairs += [Pair(*axes)] if axes[0].rows is axes[1].rows else []
        for fit in fits:
            add_fit(pairs, fit, axes)
        for pair in pairs:
            _group(pair, graph.by, scope)
        if labels and len(labels) != len(pairs):
            message = f"this graph has {len(pairs)} series, but `label` names {len(labels)}"
            raise error_at(labels[0].location, message, "give one for each y, like [input, output]")
        for pair, label in zip(pairs, labels, strict=False):
            pair.label = label
        found = _laid_out(graph, pairs, scope)
    for one in found.points:
        if np.isnan(one.xs + one.ys).all() and not one.key:
            message = f"no row has both {one.x.label} and {one.y.label}, so there is nothing to plot"
            scope.warn("outside-figure", message, graph.location)
        if (graph.log[0] and (one.xs <= 0).any()) or (graph.log[1] and (one.ys <= 0).any()):
            scope.warn("log-axis", "a log axis cannot show the rows in which a value is zero or less", graph.location)
    return found


def fit_graphs(fit: FitResult, scope: Scope, own_axes: bool = True) -> list[GraphResult]:
    """A fit's figure; of a joint fit, one for each kind of axes. With `own_axes`, they are those of its JSON."""
    spec, kinds = fit.spec, dict[object, list[FitResult]]()
    if len(labels := spec.appearance.labels) > len(fit.parts):
        raise error_at(labels[0].location, "a fit has one label for each of its laws", "remove the others")
    for part in fit.parts:
        kinds.setdefault((part.x.unit.dimension, part.y.unit.dimension, is_angle(part.y.unit)), []).append(part)
    found: list[GraphResult] = []
    for parts in kinds.values():
        look = spec.appearance
        if found:  # the keys that have units are meant for the first law
            look = replace(look, caption=None, limits=(None, None), lines=(), curves=())
        graph = Graph(spec.name, spec.location, None, (), (), spec.log, appearance=look)
        pairs: list[Pair] = []
        with located(spec.location, spec.name):
            for part in parts:
                pairs.append(Pair(_angle_behind(part.x) if look.polar else part.x, part.y))
                add_fit(pairs[-1:], part, (pairs[-1].x, part.y))
            axes = parts[0].axes if own_axes and len(parts) == 1 and not look.polar else None
            found.append(_laid_out(graph, pairs, scope, axes, fit.name))
    return found


def check_figure(fit: FitResult, scope: Scope) -> None:
    """Raises the faults in what the author asks of a fit's figure."""
    look = fit.spec.appearance
    if look.labels[1:] or look.lines or look.curves or look.polar or look.groups:
        fit_graphs(fit, scope, own_axes=False)


def _fit(reference: Reference, scope: Scope) -> FitResult:
    with located(reference.location):
        name = scope.names.fit_named(Name(reference.name))
    if name not in scope.fits:
        raise AlreadyReportedError
    return scope.fits[name]


def _column(expression: Expression, scope: Scope, beside: ColumnQuantity | None = None) -> ColumnQuantity:
    quantity = evaluated(expression, scope, beside)
    if not isinstance(quantity, ColumnQuantity):
        raise error_at(expression.location, f"{quantity.label} is one value, so it cannot be plotted", "name a column")
    return quantity


def _angle_behind(x: ColumnQuantity) -> ColumnQuantity:
    """θ, where a law is a straight line in cos²θ."""
    return next((part for part in reversed(columns_among(lineage(x))) if is_angle(part.unit)), x)


def _group(pair: Pair, by: Reference | None, scope: Scope) -> None:
    """Cuts a series into the groups of `by`, or a table of many traces into its files, unless a fit has done so."""
    if pair.key:
        return
    if by:
        with located(by.location):
            groups = scope.groups_by(scope.find(by.name))
            pair.key = groups.measured
            pair.groups = dict(zip(groups.labels, groups.members(pair.y.rows), strict=True))
    elif not pair.fits:
        split_by_file(pair, scope)


def _laid_out(
    graph: Graph, pairs: list[Pair], scope: Scope, axes: tuple[Axis, Axis] | None = None, fit: str = ""
) -> GraphResult:
    look = graph.appearance
    labels, count = chosen_groups(pairs, look.groups)
    points, laws = series_of(pairs, labels, scope)
    x, y = points[0].x, points[0].y
    if look.polar and not is_angle(x.unit):
        raise InputError(
            f"on polar axes x is an angle, but {x.label} is {x.unit.describe()}", "give it the unit deg or rad"
        )
    ends = look.ends(0, x.unit, graph.log[0]), look.ends(1, y.unit, graph.log[1])
    if any(look.limits) and not any((within(one.xs, ends[0]) & within(one.ys, ends[1])).any() for one in points):
        raise InputError("no point lies within `limits`", "check their values and units")
    lines = [placed(line, points[0], scope, fit) for line in look.lines]
    reach_x, reach_y = _reach(points, lines, ends, graph.log)
    if axes and len(labels) < count:  # those groups that are drawn should fill the frame
        axes = None
    x_axis = _circle(x, ends[0]) if look.polar else _axis(reach_x, graph.log[0], ends[0], axes and axes[0])
    curves = [traced(law, points, x_axis, scope, fit) for law in look.curves]
    reach_y = np.concatenate([reach_y, _heights(curves, reach_x, reach_y, graph.log[1]), [0.0] * look.polar])
    if look.polar and ends[1][0] is None and min(np.nanmin(one.ys, initial=0) for one in points) >= 0:
        ends = ends[0], (0.0, ends[1][1])
    y_axis = _axis(reach_y, graph.log[1], ends[1], axes and axes[1])
    visible = _warn_of_unseen(lines, curves, (x_axis, y_axis), look.polar, scope)
    return GraphResult(graph, points, laws, (x_axis, y_axis), visible, curves, count)


def _reach(
    points: list[Plotted], lines: list[PlacedLine], ends: tuple[Ends, Ends], log: tuple[bool, bool]
) -> tuple[Floats, Floats]:
    """What each axis has to hold."""
    reach = [[np.array([one.place for one in lines if one.line.axis == axis])] for axis in (0, 1)]
    for one in points:
        shown = within(one.xs, ends[0]) & within(one.ys, ends[1])
        for axis, (values, bars) in enumerate(((one.xs, one.x_bars), (one.ys, one.y_bars))):
            reach[axis] += [extent(values[shown], size * bars[shown], log[axis]) for size in (0, 1)]
    return np.concatenate(reach[0]), np.concatenate(reach[1])


def _heights(curves: list[TracedLaw], reach_x: Floats, reach_y: Floats, log: bool) -> Floats:
    """How far the curves run beside the data. A pole must not flatten the points, so they get only so much room."""
    if not (curves and reach_x.size and reach_y.size):
        return np.zeros(0)
    heights = np.concatenate([one.ys[within(one.xs, (reach_x.min(), reach_x.max()))] for one in curves])
    low, high = reach_y.min(), reach_y.max()
    room = 2 * (high - low) + 0.2 * max(abs(low), abs(high))
    return heights[within(heights, (low / 30, high * 30) if log else (low - room, high + room))]


def _axis(reach: Floats, log: bool, ends: Ends, preferred: Axis | None) -> Axis:
    needed = reach[within(reach, ends) & ((reach > 0) | (not log))]
    if preferred and within(needed, (preferred.low, preferred.high)).all():
        return preferred
    return axis_for(np.append(reach, [0.0] * bool(preferred and preferred.low == 0)), log, ends)


def _circle(angle: ColumnQuantity, ends: Ends) -> Axis:
    """A full turn, over which curves are drawn unless `limits` say otherwise."""
    turn = 2 * math.pi / angle.unit.scale
    low = ends[0] if ends[0] is not None else 0.0 if ends[1] is None or ends[1] > 0 else ends[1] - turn
    return Axis(low, low + turn if ends[1] is None else ends[1], (), ())


def _warn_of_unseen(
    lines: list[PlacedLine], curves: list[TracedLaw], axes: tuple[Axis, Axis], polar: bool, scope: Scope
) -> list[PlacedLine]:
    """Warns of what lies wholly outside the frame, and gives the lines that do not."""
    ends, visible = [(axis.low, axis.high) for axis in axes], []
    for one in lines:
        if (polar and not one.line.axis) or within(np.array(one.place), ends[one.line.axis]):
            visible.append(one)
        else:
            message = f"this line, at {one.place:.6g}, lies beyond the ends of its axis, and is not drawn"
            scope.warn("outside-figure", message, one.line.location)
    for curve in curves:
        if not (within(curve.xs, ends[0]) & within(curve.ys, ends[1])).any():
            message = "this curve does not enter the figure: check its formula and units, or widen the `limits`"
            scope.warn("outside-figure", message, curve.law.right.location)
    return visible
