"""A fit's axes, and the estimate of a straight line from two points on it."""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.model.fit import Drawn, FitResult, Graphical, GroupFit
from reportgen.analysis.model.scope import Scope
from reportgen.arrays import Floats
from reportgen.errors import InputError
from reportgen.metrology.graph_paper import Axis, axis_for, within
from reportgen.metrology.uncertain import Uncertain, combine

_NEAR_ORIGIN = 0.25  # data that begin this near to zero lose little room to it, and the intercept can be read


def lay_out(result: FitResult, scope: Scope) -> None:
    """Sets each law's `axes`, and each straight group's `graphical`."""
    for part in result.parts:
        _lay_out(part, scope)


def _lay_out(result: FitResult, scope: Scope) -> None:
    spec, x, y = result.spec, result.x, result.y
    xs, ys = x.value.value, y.value.value
    for log, values, quantity in zip(spec.log, (xs, ys), (x, y), strict=True):
        if log and (values[result.used] <= 0).any():
            message = f"{quantity.label} is zero or less in some rows: they are fitted, but a log axis cannot show them"
            scope.warn("log-axis", message, spec.location)
    ends = spec.appearance.ends(0, x.unit, spec.log[0]), spec.appearance.ends(1, y.unit, spec.log[1])
    shown = within(xs, ends[0]) & within(ys, ends[1])
    if not (shown & result.used).any():
        raise InputError("no fitted point lies within `limits`", "check their values and units")
    given_x = [point[0].to(x.unit) for point in spec.chosen_points]
    given_y = [point[1].to(y.unit) for point in spec.chosen_points if point[1]]
    reach = np.concatenate([extent(xs[shown], result.x_bars[shown], spec.log[0]), given_x])
    on_line = result.law.line is not None and not any(spec.log)
    if on_line and 0 < reach.min() <= _NEAR_ORIGIN * reach.max():
        reach = np.append(reach, 0.0)
    x_axis = axis_for(reach, spec.log[0], ends[0])
    straight = [one for one in result.groups if on_line or (any(spec.log) and _is_straight(one, x_axis, spec.log[1]))]
    straight = straight if spec.parameters or spec.chosen_points else []
    if spec.chosen_points and not straight:
        raise InputError("`chosen_points` needs a straight line", "remove it, or choose `axes` on which the law is one")
    abscissae = np.array(given_x or x_axis.chosen_abscissae(xs[shown], xs[shown & result.used]))
    curves = [one.curve_at(abscissae) for one in straight]
    heights = [
        extent(ys[shown], result.y_bars[shown], spec.log[1]),
        np.array(given_y),
        *(curve.value for curve in curves),
    ]
    if on_line and x_axis.low == 0:
        heights += [one.curve_at(np.zeros(1)).value for one in straight]
    if not spec.parameters:  # nothing has pulled a theory's curve to the points
        heights += [_heights(one, xs[shown], spec.log[1]) for one in result.groups if one.law.curve]
    y_axis = axis_for(np.concatenate(heights), spec.log[1], ends[1])
    result.axes = x_axis, y_axis
    for one, curve in zip(straight, curves, strict=True):
        if np.isnan(curve.value).any():  # too large to compute with, far from this group's points
            continue
        ordinates = given_y or [y_axis.read(float(value)) for value in curve.value]
        (x1, y1), (x2, y2) = points = tuple(zip(map(float, abscissae), ordinates, strict=True))
        if x1 == x2 or (spec.log[0] and min(x1, x2) <= 0) or (spec.log[1] and min(y1, y2) <= 0):
            raise InputError("these `chosen_points` give no slope", "choose two points far apart, inside the graph")
        slope, intercept = _through((x1, x2), (Uncertain(y1), Uncertain(y2)), spec.log)
        fitted = _through((x1, x2), (curve.row(0), curve.row(1)), spec.log)
        one.graphical = Graphical(
            points=(points[0], points[1]),
            slope=slope.value,
            intercept=intercept.value,
            fitted_slope=fitted[0],
            fitted_intercept=fitted[1],
            by_hand=bool(given_y),
            scatter=_about(points[0], slope.value, intercept.value, one, spec.log),
        )
    if given_x and abs(np.ptp(x_axis.fraction(abscissae))) < 0.5:
        message = "the chosen points are less than half the axis apart, which makes their slope imprecise"
        scope.advise("chosen-points-close", message, spec.location)


def extent(values: Floats, bars: Floats, log: bool) -> Floats:
    """The lowest and highest reach of points with their error bars. On a log axis a bar may leave the frame."""
    if log:
        values, bars = values[values > 0], bars[values > 0]
    if not values.size:
        return values
    lowest = np.maximum(values - bars, values / 3) if log else values - bars
    return np.array([lowest.min(), (values + bars).max()])


def _heights(group: GroupFit, xs: Floats, log: bool) -> Floats:
    heights = group.curve_at(xs).value
    heights = heights[np.isfinite(heights)]
    return extent(heights, np.zeros_like(heights), log)


def _about(
    point: tuple[float, float], slope: float, intercept: float, group: GroupFit, log: tuple[bool, bool]
) -> Drawn | None:
    """The scatter of the fitted points about a drawn line. None for fewer than three, or for correlated rows."""
    axes = (axis.quantity.value.value[group.solution.rows] for axis in (group.law.x, group.law.y))
    x, y = (np.append(values, start) for values, start in zip(axes, point, strict=True))
    x, y = np.log(x) if log[0] else x, np.log(y) if log[1] else y
    distances = (y - y[-1] - slope * (x - x[-1]))[:-1]
    x, distances = x[:-1][np.isfinite(distances)], distances[np.isfinite(distances)]
    if len(x) < 3 or not np.ptp(x) or group.solution.goodness.correlated:
        return None
    return Drawn(
        count=len(x),
        squares=float(distances @ distances),
        spread=float(np.sum((x - x.mean()) ** 2)),
        mean_square=float(np.mean(x**2)),
        intercept_factor=intercept if log[1] else 1.0,
    )


def _is_straight(group: GroupFit, x_axis: Axis, log_y: bool) -> bool:
    if group.law.curve is None:
        return False
    heights = group.curve_at(x_axis.spread(7)).value
    heights = np.log(heights) if log_y else heights
    return bool(np.abs(np.diff(heights, 2)).max() <= 1e-9 * np.abs(heights).max())


def _through(
    xs: tuple[float, float], ys: tuple[Uncertain, Uncertain], log: tuple[bool, bool]
) -> tuple[Uncertain, Uncertain]:
    """Slope and intercept."""
    x1, x2 = (math.log(x) if log[0] else x for x in xs)
    y1, y2 = (combine(math.log(y.value), [(y, 1 / y.value)]) if log[1] else y for y in ys)
    slope = combine((y2.value - y1.value) / (x2 - x1), [(y2, 1 / (x2 - x1)), (y1, -1 / (x2 - x1))])
    intercept = combine(y1.value - slope.value * x1, [(y1, 1.0), (slope, -x1)])
    if log[1]:
        height = math.exp(min(intercept.value, 300))
        intercept = combine(height, [(intercept, height)])
    return slope, intercept
