"""The weights with which a row is made from its neighbours.

`runs` are the rows that count, in order, for each stretch that nothing may reach across.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.metrology.jacobian import Sparse, sparse


@dataclass(frozen=True)
class Stencil:
    """New row `rows[k]` is made from the old rows `reach[k]`, with the partial derivatives `by_y[k]` and `by_x[k]`."""

    rows: Indices
    reach: Indices
    values: Floats
    by_y: Floats
    by_x: Floats | None = None

    def matrix(self, weights: Floats, shape: tuple[int, int]) -> Sparse:
        """`by_y` or `by_x`. Entries for the same new row add up."""
        return sparse(weights.ravel(), np.repeat(self.rows, self.reach.shape[1]), self.reach.ravel(), shape)

    def placed(self, count: int) -> Floats:
        """The new column, which is missing where there is no entry."""
        values = np.bincount(self.rows, self.values, count).astype(float)
        return np.where(np.bincount(self.rows, minlength=count) > 0, values, np.nan)


def windows(runs: Sequence[Indices], size: int) -> Indices:
    """Every `size` rows that follow each other in a run."""
    found = [np.lib.stride_tricks.sliding_window_view(run, size) for run in runs if len(run) >= size]
    return np.concatenate(found) if found else np.empty((0, size), dtype=np.intp)


def differences(y: Floats, runs: Sequence[Indices]) -> Stencil:
    pairs = windows(runs, 2)
    return Stencil(pairs[:, 0], pairs, y[pairs[:, 1]] - y[pairs[:, 0]], np.tile([-1.0, 1.0], (len(pairs), 1)))


def moving_mean(y: Floats, runs: Sequence[Indices], size: int) -> Stencil:
    reach = windows(runs, size)
    return Stencil(reach[:, size // 2], reach, y[reach].mean(axis=1), np.full(reach.shape, 1 / size))


def slopes(y: Floats, x: Floats, runs: Sequence[Indices]) -> Stencil:
    """The slope of the parabola through a row and its two neighbours; at an end, of the line to its one neighbour."""
    runs = [run for run in runs if len(run) > 1]
    reach = np.concatenate([windows([np.concatenate([run[:1], run, run[-1:]])], 3) for run in runs])
    back, ahead = np.diff(x[reach], axis=1).T
    # At an end one step is zero, and the other slope takes all the weight.
    inner = (back != 0) & (ahead != 0)
    share = np.where(inner, ahead / (back + ahead), back != 0)
    safe_back, safe_ahead = np.where(back == 0, 1.0, back), np.where(ahead == 0, 1.0, ahead)
    before, after = np.diff(y[reach], axis=1).T / [safe_back, safe_ahead]
    left, right = share / safe_back, (1 - share) / safe_ahead
    bend = inner * (after - before) / (back + ahead) ** 2
    by_back, by_ahead = ahead * bend - left * before, -back * bend - right * after
    return Stencil(
        rows=reach[:, 1],
        reach=reach,
        values=share * before + (1 - share) * after,
        by_y=np.column_stack([-left, left - right, right]),
        by_x=np.column_stack([-by_back, by_back - by_ahead, by_ahead]),
    )


def trapezoids(
    y: Floats, x: Floats, pairs: Indices, rows: Indices, low: float = -np.inf, high: float = np.inf
) -> Stencil:
    """The area under the line through each pair of rows, as far as it lies between `low` and `high`."""
    xs, ys = x[pairs], y[pairs]
    ends = np.clip(xs, low, high)
    step, width = np.diff(xs, axis=1), np.diff(ends, axis=1)
    along = (ends.mean(axis=1, keepdims=True) - xs[:, :1]) / step
    by_y = width * np.hstack([1 - along, along])
    # An end that is cut off stays at the limit when its row moves.
    by_x = -by_y * np.diff(ys, axis=1) / step + ys * [-1.0, 1.0] * (ends == xs)
    return Stencil(rows, pairs, np.sum(by_y * ys, axis=1), by_y, by_x)


def along_line(y: Floats, x: Floats, pairs: Indices, at: Floats, rows: Indices) -> tuple[Stencil, Floats]:
    """y at x = `at`, on the line through each pair of rows, and that line's slope."""
    xs, ys = x[pairs], y[pairs]
    along, slope = (at - xs[:, 0]) / (xs[:, 1] - xs[:, 0]), (ys[:, 1] - ys[:, 0]) / (xs[:, 1] - xs[:, 0])
    by_y = np.column_stack([1 - along, along])
    return Stencil(rows, pairs, np.sum(by_y * ys, axis=1), by_y, -by_y * slope[:, None]), slope


def crossings(y: Floats, level: float) -> Indices:
    """The rows after which y passes from one side of the level to the other. Of rows on the level, the first counts.

    A trace that only touches the level, or starts or ends on it, has those places instead.
    """
    side = np.sign(np.where(np.abs(y - level) <= 1e-12 * abs(level), 0.0, y - level))
    off = np.flatnonzero(side)
    passed = off[:-1][side[off[:-1]] != side[off[1:]]]
    if passed.size:
        return np.asarray(passed)
    reached = np.flatnonzero((side[:-1] != 0) & (side[1:] == 0))
    return reached if reached.size or not off.size or not off[0] else off[:1] - 1


def moving_mean_errors(y: Floats, runs: Sequence[Indices], size: int) -> Stencil:
    """How much a moving mean flattens the curve: as much as taking it a second time does."""
    once = np.full(size, 1 / size)
    weights = np.convolve(once, once) - np.pad(once, size // 2)
    reach = windows(runs, len(weights))[:: max(size // 4, 1)]
    return Stencil(reach[:, size - 1], reach, y[reach] @ weights, np.tile(weights, (len(reach), 1)))


def slope_errors(y: Floats, x: Floats, runs: Sequence[Indices]) -> Stencil:
    """The error of a central difference, h₁h₂·y‴/6, with y‴ from the two cubics through a row and its neighbours."""
    reach = windows(runs, 5)
    nodes, weights = x[reach], np.zeros(reach.shape)
    weights[:, :4] += divided_differences(nodes[:, :4]) / 2
    weights[:, 1:] += divided_differences(nodes[:, 1:]) / 2
    weights *= np.prod(np.diff(nodes[:, 1:4], axis=1), axis=1, keepdims=True)
    return Stencil(reach[:, 2], reach, np.sum(weights * y[reach], axis=1), weights)


def trapezoid_error(y: Floats, x: Floats) -> tuple[float, Floats]:
    """The error of the trapezoid rule, Σh³·y″/12, and its partial derivatives by y."""
    reach = windows([np.arange(len(y))], 3)
    cubes = np.diff(x) ** 3 / 12
    cubes[[0, -1]] *= 2  # the outer steps have a parabola on one side only
    weights = divided_differences(x[reach]) * (cubes[:-1] + cubes[1:])[:, None]
    gain = np.bincount(reach.ravel(), weights.ravel(), len(y)).astype(float)
    return float(gain @ (y - y[0])), gain


def divided_differences(nodes: Floats) -> Floats:
    """For each row of nodes, the weights that give the leading coefficient of the polynomial through them."""
    weights = np.ones(nodes.shape)
    for other in range(nodes.shape[1]):
        distances = nodes - nodes[:, [other]]
        distances[:, other] = 1
        weights /= distances
    return weights
