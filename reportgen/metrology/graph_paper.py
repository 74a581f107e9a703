"""Axes as on graph paper, and points that can be read off them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, Mask

_MARGIN = 0.04
_FEWEST_LABELS, _MOST_LABELS = 5, 10
_SQUARES = 10  # of the grid, in one labelled step
_APART = 0.52  # of the axis, at least, between the two chosen points

Ends = tuple[float | None, float | None]


@dataclass(frozen=True)
class Axis:
    """An axis of graph paper. `ticks` are labelled; `grid` holds every line of the paper."""

    low: float
    high: float
    ticks: tuple[float, ...]
    grid: tuple[float, ...]
    log: bool = False

    def fraction(self, values: Floats | float) -> Floats:
        """Position along the axis, from 0 to 1."""
        scale = np.log if self.log else np.asarray
        with np.errstate(all="ignore"):
            return np.asarray((scale(values) - scale(self.low)) / (scale(self.high) - scale(self.low)))

    def spread(self, count: int) -> Floats:
        """Evenly spaced as the eye sees them."""
        return (np.geomspace if self.log else np.linspace)(self.low, self.high, count)

    def read(self, value: float) -> float:
        """`value` as it can be read off the paper: no finer than a tenth of the smallest square."""
        if self.log:
            return float(f"{value:.3g}" if self.high / self.low > 10 else f"{value:.4g}")
        square = self.grid[1] - self.grid[0]
        place = math.ceil(math.log10(square / 10) - 1e-6)
        if value and math.floor(math.log10(abs(value))) - place >= 5:
            place += 1  # nobody reads six digits from a graph
        return round(value, -place) + 0.0

    def chosen_abscissae(self, data: Floats, fitted: Floats) -> tuple[float, float]:
        """Two round grid lines, far apart, and clear of the data so that nobody takes them for readings."""
        grid = np.array(self.grid)
        where = self.fraction(grid)
        taken = self.fraction(data[:: max(1, len(data) // 200)])

        def best(low: float, high: float) -> float:
            inside = np.flatnonzero((where >= low) & (where <= high))
            if not inside.size:
                return self.low if low < 0.5 else self.high

            def rank(index: int) -> tuple[bool, int, float]:
                crowded = bool(np.abs(taken - where[index]).min(initial=1) < 0.025)
                digits = f"{grid[index]:.12e}".split("e")[0].rstrip("0")
                roundness = 0 if grid[index] in self.ticks else 2 * len(digits) - digits.endswith("5")
                return crowded, roundness, -abs(where[index] - 0.5)

            return float(grid[min(inside.tolist(), key=rank)])

        # Among the fitted points, if those leave room for two that are far enough apart.
        first, last = np.clip(np.nan_to_num(self.fraction(np.array([fitted.min(), fitted.max()]))), 0.06, 0.94)
        if last - first < _APART + 0.06:
            first, last = 0.06, 0.94
        width = min(0.18, (last - first - _APART) / 2)
        return best(first, first + width), best(last - width, last)


def axis_for(values: Floats, log: bool = False, ends: Ends = (None, None)) -> Axis:
    """An axis that the finite `values` fill, but for those of its `ends` that are given."""
    given = [end for end in ends if end is not None]
    values = np.append(values[np.isfinite(values) & ((values > 0) | (not log)) & within(values, ends)], given)
    low, high = (float(values.min()), float(values.max())) if values.size else (1.0, 1.0)
    if high - low <= 1e-12 * max(abs(low), abs(high), 1e-200):
        low -= (abs(low) * 0.1 or 1) * (ends[0] is None)
        high += (abs(high) * 0.1 or 1) * (ends[1] is None)
    fixed = ends[0] is not None, ends[1] is not None
    return _logarithmic(low, high, fixed) if log else _linear(low, high, fixed)


def within(values: Floats, ends: Ends) -> Mask:
    """Which values lie between the ends. A missing value does not."""
    low, high = ends
    return (values >= (-math.inf if low is None else low)) & (values <= (math.inf if high is None else high))


def symmetric_axis(reach: float) -> Axis:
    """An axis centred on zero, for residuals: five labels around zero, at a step of 1, 2 or 5."""
    reach = 1.08 * reach or 1.0
    power = math.floor(math.log10(reach / 2.9))
    step = next(float(f"{m}e{power}") for m in (1, 2, 5, 10) if reach <= 2.9 * float(f"{m}e{power}"))
    squares = max(11, math.ceil(5 * reach / step))
    lines = [float(f"{index * step / 5:.6g}") for index in range(-squares, squares + 1)]
    return Axis(lines[0], lines[-1], tuple(lines[squares - 10 : squares + 11 : 5]), tuple(lines))


def _linear(low: float, high: float, fixed: tuple[bool, bool]) -> Axis:
    margin = _MARGIN * (high - low)
    low, high = low if low == 0 or fixed[0] else low - margin, high if high == 0 or fixed[1] else high + margin
    decade = math.floor(math.log10(high - low)) - 2
    # Counted in squares of the grid, everything is a whole number and no float noise reaches a label.
    for leading, power in ((leading, power) for power in range(decade, decade + 4) for leading in (1, 2, 5)):
        square = leading * 10.0 ** (power - 1)
        first = math.ceil(low / square - 1e-9) if fixed[0] else math.floor(low / square + 1e-9)
        last = math.floor(high / square + 1e-9) if fixed[1] else math.ceil(high / square - 1e-9)
        # An axis with both ends given cannot grow, so one label too many is better than the next step's too few.
        coarser = math.floor(high / square / 25 + 1e-9) - math.ceil(low / square / 25 - 1e-9) + 1
        if len(_labelled(first, last)) <= _MOST_LABELS + (all(fixed) and leading == 2 and coarser < _FEWEST_LABELS):
            break
    while len(_labelled(first, last)) < _FEWEST_LABELS and not all(fixed):
        down, up = (first - 1) % _SQUARES + 1, _SQUARES - last % _SQUARES
        downwards = fixed[1] or (down < up and first and not fixed[0])
        first, last = (first - down, last) if downwards else (first, last + up)

    def at(index: int) -> float:
        return float(f"{index * leading}e{power - 1}")

    low, high = low if fixed[0] else at(first), high if fixed[1] else at(last)
    return Axis(low, high, tuple(map(at, _labelled(first, last))), tuple(map(at, range(first, last + 1))))


def _labelled(first: int, last: int) -> range:
    return range(first + -first % _SQUARES, last + 1, _SQUARES)


def _logarithmic(low: float, high: float, fixed: tuple[bool, bool]) -> Axis:
    margin = (high / low) ** _MARGIN
    low, high = low if fixed[0] else low / margin, high if fixed[1] else high * margin
    decades = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 2)

    def lines(leading: Floats | tuple[float, ...], stride: int = 1) -> list[float]:
        return [float(f"{m:.3g}e{decade}") for decade in decades if decade % stride == 0 for m in leading]

    fine = np.concatenate([np.arange(1, 2, 0.1), np.arange(2, 5, 0.2), np.arange(5, 10, 0.5)])
    paper = lines(fine if high / low < 300 else np.arange(1.0, 10) if high / low < 1e9 else (1,))
    low = low if fixed[0] else max(x for x in paper if x <= low)
    high = high if fixed[1] else min(x for x in paper if x >= high)
    choices = [lines(fine), lines((1, 1.5, 2, 3, 4, 5, 6, 8)), lines((1, 2, 3, 5)), lines((1, 2, 5)), lines((1, 3))]
    choices += [lines((1,), stride) for stride in (1, 2, 5, 10, 100)]
    ticks = next(t for choice in choices if len(t := [x for x in choice if low <= x <= high]) <= _MOST_LABELS)
    ticks = ticks if len(ticks) > 1 else [low, high]  # limits so close that no round number lies between them
    return Axis(low, high, tuple(ticks), tuple(sorted({*ticks, *(x for x in paper if low <= x <= high)})), log=True)
