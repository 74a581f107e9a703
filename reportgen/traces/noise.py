"""A trace's scatter, from its own neighbouring rows.

A difference of order k removes any polynomial of lower degree, and so a signal that is sampled finely enough. What
is left is noise (Rice 1984; Gasser, Sroka and Jennen-Steinmetz 1986).
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from reportgen.arrays import Floats, Indices, Mask
from reportgen.traces.stencils import divided_differences

FEWEST_ROWS = 10
_ORDERS = (2, 4, 8)
_LAGS = (1, 2, 4, 8, 16, 32)
_BLOCK = 48  # rows
_CLIP = 4.0  # standard deviations; larger differences are edges or spikes of the signal
_FEWEST_LEVELS = 5  # fewer values are a square wave's, not a converter's steps


@dataclass(frozen=True)
class Noise:
    """The standard deviation `sd` of one row. The noise is new only every `lag` rows."""

    sd: float
    dof: float
    lag: int = 1


def estimate_noise(y: Floats, x: Floats | None = None) -> Noise:
    """The noise of at least three rows, none missing. `x` helps where the steps are uneven."""
    floor = quantum(y) / math.sqrt(12)
    if (live := _live(y, bool(floor))).sum() >= 3 * FEWEST_ROWS:
        y, x = y[live], None if x is None else x[live]
    orders = [order for order in _ORDERS if 4 * order <= len(y)] or [2]
    uneven = None if x is None or is_even(x) else x
    sizes = [_size(y, uneven, order, 1, floor) for order in orders]
    # A higher order costs degrees of freedom, so it must remove more than chance would.
    slack = 1.02 + 1 / math.sqrt(len(y))
    sd, order = next(pair for pair in zip(sizes, orders, strict=True) if pair[0] <= slack * min(sizes))
    sd, lag = _plateau(y, uneven, sd, floor)
    overlap = math.comb(4 * order, 2 * order) / math.comb(2 * order, order) ** 2
    return Noise(max(sd, floor), max((len(y) / lag - order) / overlap, 1.0), lag)


def local_excess(y: Floats, sd: float) -> Floats:
    """The noise around each row over `sd`, where it is clearly larger, as on a peak of counts; elsewhere 1."""
    if not sd or len(y) < 4 * _BLOCK:
        return np.ones(len(y))
    blocks = sliding_window_view(np.abs(_differences(y, 8)), _BLOCK)[:: _BLOCK // 4]
    ratio = 1.4826 * np.median(blocks, axis=1) / sd
    centres = np.arange(len(ratio)) * (_BLOCK // 4) + (_BLOCK + 7) / 2
    return np.asarray(np.interp(np.arange(len(y)), centres, np.where(ratio > 2, ratio, 1.0)))


def quantum(y: Floats) -> float:
    """The step in which the values were recorded, or 0 if they show none."""
    levels = np.unique(y)
    if not _FEWEST_LEVELS <= len(levels) <= len(y) / 2:
        return 0.0
    gaps = np.diff(levels)
    step = float(np.quantile(gaps, 0.25, method="lower"))
    return step if np.mean(np.abs(gaps / step - np.round(gaps / step)) < 0.2) > 0.8 else 0.0


def is_even(x: Floats) -> bool:
    """Whether every x lies within a hundredth of a step of an even grid."""
    return bool(np.abs(x - np.linspace(x[0], x[-1], len(x))).max() <= 0.01 * abs(x[-1] - x[0]) / (len(x) - 1))


def clipped_sd(deviations: Floats, least: float = 0.0) -> float:
    """Their root mean square, without outliers. The search starts no lower than `least`."""
    sizes = np.abs(deviations)
    sd = max(1.4826 * float(np.median(sizes)), least)
    for _ in range(5):
        kept = sizes[sizes <= _CLIP * max(sd, least)]
        sd = math.sqrt(float(kept @ kept) / len(kept))
    return sd


def _live(y: Floats, in_steps: bool) -> Mask:
    """The rows outside long stretches of one value, where a sensor was off or at its limit.

    A quiet trace that comes `in_steps` rests on each of them, so there only the lowest and the highest are suspect,
    and what lies between must be longer than a square wave's edge.
    """
    live = _lengths(y) < FEWEST_ROWS
    if in_steps:
        live |= (y > y.min()) & (y < y.max())
        live &= _lengths(live.astype(float)) >= 3 * FEWEST_ROWS
    return live


def _lengths(values: Floats) -> Indices:
    """For each row, that of its stretch of equal values."""
    stretch = np.cumsum(np.diff(values, prepend=values[0]) != 0)
    return np.asarray(np.bincount(stretch)[stretch])


def _size(y: Floats, uneven: Floats | None, order: int, lag: int, floor: float) -> float:
    """That of the differences. A clock may jitter while the sampling does not, so the rows' order is always tried."""
    by_row = clipped_sd(_differences(y, order, lag), floor)
    return by_row if uneven is None else min(by_row, clipped_sd(_divided(y, uneven, order, lag), floor))


def _differences(y: Floats, order: int, lag: int = 1) -> Floats:
    """Scaled to the size of white noise."""
    for _ in range(order):
        y = y[lag:] - y[:-lag]
    return y / math.sqrt(math.comb(2 * order, order))


def _divided(y: Floats, x: Floats, order: int, lag: int) -> Floats:
    """The same for uneven steps."""
    steps = (x - x[0]) / np.abs(np.diff(x)).mean()
    nodes, values = (sliding_window_view(part, order * lag + 1)[:, ::lag] for part in (steps, y))
    weights = divided_differences(nodes)
    return np.asarray(np.sum(weights * (values - values[:, :1]), axis=1) / np.linalg.norm(weights, axis=1))


def _plateau(y: Floats, uneven: Floats | None, sd: float, floor: float) -> tuple[float, int]:
    """The noise and its lag, where a sensor's filter makes neighbours alike.

    Between rows further apart, such noise grows and then stays level. A signal goes on growing.
    """
    lags = [lag for lag in _LAGS if 60 * lag <= len(y)]
    before = sd
    for lag in lags[1:]:
        now = max(_size(y, uneven, 4, lag, floor), floor)
        if now <= 1.15 * before:
            is_noise = lag > 2 and before < float(np.std(y)) / 4
            return (before, lag // 2) if is_noise and before > 1.2 * sd else (sd, 1)
        before = now
    return sd, 1
