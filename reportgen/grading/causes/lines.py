"""The parameters of a straight line that was found in one of the usual wrong ways."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.model.fit import FitResult
from reportgen.arrays import Floats
from reportgen.formula.evaluate import evaluate
from reportgen.formula.tree import Name, Node, names

Parameters = dict[str, tuple[float, float | None]]  # by key: the value and its uncertainty, in the parameter's unit


@dataclass(frozen=True)
class _Line:
    """In SI. `relative` is the slope's relative uncertainty, where that way of working gives one of its own."""

    slope: float
    intercept: float
    relative: float | None = None


def mistaken_lines(fit: FitResult) -> Iterator[tuple[str, Parameters]]:
    law, group = fit.law, fit.groups[0]
    if not law.line or fit.spec.by or fit.is_joint or not fit.parameters or fit.method == "poisson":
        return
    right = {key: float(e.value) for key, e in {**law.inputs, **group.parameters}.items() if not e.quantity.rows}
    slope_of, intercept_of = ([name for name in names(node) if name in group.parameters] for node in law.line)
    others = [name for name in intercept_of if name not in slope_of]
    if len(slope_of) != 1 or len(others) > 1:
        return
    fitted = _Line(*(float(evaluate(node, right)) for node in law.line))
    for cause, line in _lines(fit, fitted, has_intercept=bool(others)):
        values = dict(right)
        values[slope_of[0]] = _solved(law.line[0], slope_of[0], line.slope, values)
        for name in others:
            values[name] = _solved(law.line[1], name, line.intercept, values)
        found: Parameters = {}
        for key, entry in group.parameters.items():
            value, old = (values[key] - entry.offset) / entry.factor, entry.quantity.scalar
            if math.isfinite(value):
                share = line.relative or (old.u / abs(old.value) if old.value else 0.0)
                found[key] = value, share * abs(value) if key in slope_of else None
        if slope_of[0] in found:
            yield cause, found


def _lines(fit: FitResult, fitted: _Line, has_intercept: bool) -> Iterator[tuple[str, _Line]]:
    rows, law = fit.groups[0].solution.rows, fit.law
    x, y = fit.x.value.value[rows], fit.y.value.value[rows]
    # x against y: by plain least squares; and weighted, which gives the same line read the other way round.
    plotted = fitted.slope * law.x.factor / law.y.factor
    height = (fitted.intercept + fitted.slope * law.x.offset - law.y.offset) / law.y.factor
    swaps = [_least_squares(y, x, has_intercept), *([_Line(1 / plotted, -height / plotted)] if plotted else [])]
    # With the numbers as plotted, converted to SI, or taken for SI.
    for across, up in dict.fromkeys([(law.x.factor, law.y.factor), (law.y.factor, law.x.factor), (1.0, 1.0)]):
        yield from (("swapped-axes", _Line(s.slope * up / across, s.intercept * up, s.relative)) for s in swaps)
    x, y = law.x.value[rows], law.y.value[rows]
    first, last = np.argmin(x), np.argmax(x)
    if len(rows) > 2 and x[first] != x[last]:
        slope = float((y[last] - y[first]) / (x[last] - x[first]))
        yield "two-point-slope", _Line(slope, float(y[first] - slope * x[first]))
    if has_intercept:
        yield "through-origin", _least_squares(x, y, has_intercept=False)


def _least_squares(x: Floats, y: Floats, has_intercept: bool) -> _Line:
    x_mean, y_mean = (x.sum() / len(x), y.sum() / len(y)) if has_intercept else (0.0, 0.0)
    across, up = x - x_mean, y - y_mean
    slope, dof = (across @ up) / (across @ across), len(x) - 1 - has_intercept
    residuals = up - slope * across
    u = np.sqrt(residuals @ residuals / dof / (across @ across)) if dof > 0 else 0.0
    return _Line(float(slope), float(y_mean - slope * x_mean), float(u / abs(slope)) if slope else None)


def _solved(node: Node, name: str, wanted: float, values: Mapping[str, float]) -> float:
    """The value of `name` at which `node` is `wanted`, if that is linear in it or a power of it; else NaN."""
    if isinstance(node, Name):
        return wanted

    def at(value: float) -> Floats:
        return evaluate(node, {**values, name: value})

    start = values[name] or 1.0
    here, there = at(start), at(2 * start)
    power = np.round(np.log2(there / here), 9)
    for guess in (start + start * (wanted - here) / (there - here), start * np.power(wanted / here, 1 / power)):
        if math.isclose(at(float(guess)), wanted, rel_tol=1e-6, abs_tol=1e-9 * abs(here)):
            return float(guess)
    return math.nan
