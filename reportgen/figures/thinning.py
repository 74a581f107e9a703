"""A logger's many points, cut down to those that a printed page can tell apart. Lengths are in points."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats, Indices

_FINEST = 0.4
_MOST_RUNS, _MOST_CORNERS = 3000, 6000
_STRAIGHT = 0.02  # a corner this close to the line between its neighbours is none


def dot_runs(x: Floats, y: Floats, among: int = 1) -> tuple[Floats, Floats, Floats, Floats]:
    """Upright strokes that cover what dots at these points would: the two ends of each.

    A series `among` several gets its share of the strokes.
    """
    order = np.argsort(y, kind="stable")
    x, y = x[order], y[order]
    for step in _FINEST * 1.4 ** np.arange(5):
        columns = np.rint(x / step).astype(np.int32)
        order = np.argsort(columns, kind="stable")
        apart = (np.diff(columns[order]) != 0) | (np.diff(y[order]) > 0.6 + step)
        if apart.sum() < _MOST_RUNS / among:
            break
    first = order[np.append(True, apart)[: len(x)]]
    last = order[np.append(apart, True)[: len(x)]]
    return x[first], y[first] - 0.02, x[first], y[last] + 0.02  # a stroke of no length may not be printed


def thinned_line(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """A line with fewer corners that looks the same. Its spikes and its gaps stay."""
    if len(x) > 1000:
        for step in _FINEST * 1.5 ** np.arange(8):
            if len(rows := _extremes(x, y, step)) <= _MOST_CORNERS:
                break
        x, y = x[rows], y[rows]
    for _ in range(4):  # each round may drop every second corner
        inner = np.arange(1, len(x) - 1, 2)
        place = x + 1j * y
        chord, offset = place[inner + 1] - place[inner - 1], place[inner] - place[inner - 1]
        along = offset / chord
        straight = inner[(np.abs(along.imag * np.abs(chord)) < _STRAIGHT) & (np.abs(along.real - 0.5) <= 0.5)]
        x, y = np.delete(x, straight), np.delete(y, straight)
    return x, y


def _extremes(x: Floats, y: Floats, step: float) -> Indices:
    """Of each run of rows in one narrow column of the page, the lowest and the highest."""
    missing = ~np.isfinite(x + y)
    columns = np.where(missing, -1e9, np.floor(x / step))
    heights = np.where(missing, 0, y)
    starts = np.flatnonzero(np.append(True, np.diff(columns) != 0))
    run = np.repeat(np.arange(len(starts)), np.diff(np.append(starts, len(x))))
    kept = [np.array([0, len(x) - 1])]
    for extreme in (np.minimum, np.maximum):
        rows = np.flatnonzero(heights == extreme.reduceat(heights, starts)[run])
        kept.append(rows[np.append(True, np.diff(run[rows]) != 0)])
    return np.unique(np.concatenate(kept))
