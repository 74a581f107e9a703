"""Where a fitted curve reaches a height."""

from __future__ import annotations

import itertools

import numpy as np

from reportgen.analysis.model.fit import FitResult
from reportgen.arrays import Floats
from reportgen.errors import InputError

_GRID = 601  # points at which a curve is searched for a y, over three times the data's span


def roots_of(fit: FitResult, heights: Floats) -> Floats:
    """The x at which the curve has each height.

    By bisection. Among the fitted points the curve must reach a height only once. If it does not turn there, it is
    followed beyond them until it does.
    """
    group = fit.groups[0]
    measured = fit.x.value.value[group.solution.rows]
    span, third = np.ptp(measured), _GRID // 3
    grid = np.linspace(measured.min() - span, measured.max() + span, _GRID)
    curve = group.curve_at(grid).value
    # The stretches in which the curve only rises or only falls, as far as they hold fitted points.
    ends = [0, *np.flatnonzero(np.diff(np.sign(np.diff(curve))) != 0) + 1, _GRID - 1]
    stretches = [(start, end) for start, end in itertools.pairwise(ends) if end > third and start < _GRID - third - 1]
    if len(stretches) > 1:
        stretches = [(max(start, third), min(end, _GRID - third - 1)) for start, end in stretches]
    index, found = np.ones(len(heights), dtype=int), np.zeros(len(heights))
    for start, end in stretches:
        sign = np.sign(curve[end] - curve[start])
        place = start + np.searchsorted(sign * curve[start : end + 1], sign * heights)
        inside = (start < place) & (place <= end)
        index, found = np.where(inside, place, index), found + inside
    if (found > 1).any():
        raise InputError("the curve turns among the fitted points, so this y has several x", "fit a narrower `range`")
    if ((found == 0) & ~np.isnan(heights)).any():
        raise InputError("the curve does not reach this value near the fitted points", "check the value and its unit")
    low, high = grid[index - 1], grid[index]
    sign = np.sign(curve[index] - curve[index - 1])
    for _ in range(50):
        middle = (low + high) / 2
        below = sign * group.curve_at(middle).value < sign * heights
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return np.where(np.isnan(heights), np.nan, (low + high) / 2)
