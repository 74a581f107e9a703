"""Which of a trace's maxima are peaks, and which are noise."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, Indices, Mask
from reportgen.traces.noise import Noise, clipped_sd, quantum

_LEAST_SHARE = 0.02  # of the tallest peak; anything lower is not seen on a graph of the trace
_MOST_RIPPLE = 0.2  # of the tallest peak; a higher ripple is a peak too
_CLEAR = 0.05  # noise below this share of the tallest peak needs no more smoothing


@dataclass(frozen=True)
class Search:
    """The peaks' `rows` in the trace as it was `smoothed` over `span` rows, and the `prominence` that they reach."""

    rows: Indices
    prominences: Floats
    smoothed: Floats
    span: int
    prominence: float


def search(y: Floats, x: Floats, noise: Noise, sizes: Floats, prominence: float | None, spacing: float) -> Search:
    """The maxima that stand out from the noise, or by `prominence`, and lie `spacing` from any higher one.

    `x` increases. `sizes` is each row's noise over `noise.sd`.
    """
    span, width = _smoothing(y, noise)
    smoothed = _smooth(y, span)
    rows, heights = prominences(smoothed)
    if prominence is None:
        chance, tallest = _chance(len(y), span), float(heights.max(initial=0))
        ripple = min(chance * _ripple(smoothed, span, width), _MOST_RIPPLE * tallest)
        by_chance = max(chance * _left_of(noise, span), ripple, 1.5 * quantum(y))
        clear = heights > by_chance * sizes[rows]
        rows, heights = rows[clear], heights[clear]
        least = _least_seen(smoothed, rows, heights)
        prominence, chosen = max(by_chance, least), heights >= least
        chosen[chosen] = ~_glitches(smoothed, rows[chosen], heights[chosen], width)
        chosen[chosen] = ~_stragglers(x[rows[chosen]], heights[chosen] < 2 * prominence)
    else:
        chosen = heights >= prominence
    rows, heights = rows[chosen], heights[chosen]
    apart = _apart(x[rows], smoothed[rows], spacing)
    return Search(rows[apart], heights[apart], smoothed, span, prominence)


def prominences(y: Floats) -> tuple[Indices, Floats]:
    """Every maximum's row, and how far one must descend from it to reach higher ground or an end.

    scipy.signal gives each of two equal maxima the full height, which doubles the peaks of a quantised trace, and
    takes O(n²) on a decaying one.
    """
    starts = np.flatnonzero(np.diff(y, prepend=np.nan) != 0)
    levels = y[starts]
    tops = np.flatnonzero((levels[1:-1] > levels[:-2]) & (levels[1:-1] > levels[2:])) + 1
    if not tops.size:
        return tops, np.empty(0)
    valleys = np.minimum.reduceat(levels, np.concatenate([[0], tops]))
    heights = levels[tops]
    left = _bases(heights.tolist(), valleys[:-1].tolist(), passes_equals=False)
    right = _bases(heights[::-1].tolist(), valleys[:0:-1].tolist(), passes_equals=True)[::-1]
    return (starts[tops] + starts[tops + 1] - 1) // 2, heights - np.maximum(left, right)


def _bases(heights: list[float], valleys: list[float], passes_equals: bool) -> list[float]:
    """The lowest point between each maximum and the last higher one before it."""
    found: list[float] = []
    higher: list[tuple[float, float]] = []
    for height, base in zip(heights, valleys, strict=True):
        while higher and (higher[-1][0] < height or (passes_equals and higher[-1][0] == height)):
            base = min(base, higher.pop()[1])
        higher.append((height, base))
        found.append(base)
    return found


def half_height_rows(y: Floats, row: int, level: float, first: int, last: int) -> tuple[int, int]:
    """The nearest rows on both sides of a peak where y is at or below `level`; at most `first` and `last`."""
    before, after = np.flatnonzero(y[first:row] <= level), np.flatnonzero(y[row : last + 1] <= level)
    return first + int(before[-1]) if before.size else first, row + int(after[0]) if after.size else last


def _smooth(y: Floats, span: int) -> Floats:
    """A moving mean over `span` rows, taken twice. Near the ends it is of the rows that there are."""
    index = np.arange(len(y))
    for _ in range(2 if span > 1 else 0):
        sums = np.concatenate([[0], np.cumsum(y - y[0])])
        low, high = np.maximum(index - span // 2, 0), np.minimum(index + span // 2 + 1, len(y))
        y = y[0] + (sums[high] - sums[low]) / (high - low)
    return y


def _left_of(noise: Noise, span: int) -> float:
    """The noise that smoothing leaves."""
    return noise.sd * math.sqrt(min(noise.lag * (2 * span**2 + 1) / (3 * span**3), 1.0))


def _chance(count: int, span: int) -> float:
    """A prominence that noise alone hardly ever reaches, in its standard deviations: its range, and a margin."""
    return 2 * math.sqrt(2 * math.log(max(count / span, 4))) + 1.5


def _smoothing(y: Floats, noise: Noise) -> tuple[int, float]:
    """The least span that brings the peaks out of the noise without blunting them, and their width in rows."""
    tried: list[tuple[int, float, float]] = []
    span = 1
    while not tried or span <= len(y) / 12:
        smoothed = _smooth(y, span)
        rows, heights = prominences(smoothed)
        if not rows.size:
            break
        by_chance = _chance(len(y), span) * _left_of(noise, span)
        tried.append((span, by_chance / heights.max(), _typical_width(smoothed, rows, heights)))
        if tried[-1][1] < _CLEAR or (tried[-1][1] < 0.5 and 2 * span + 1 > tried[-1][2] / 2):
            break
        span = 2 * span + 1
    span, _, width = min(tried, key=lambda entry: entry[1], default=(1, 0.0, 1.0))
    return span, width


def _typical_width(y: Floats, rows: Indices, heights: Floats) -> float:
    tallest = [peak for peak in np.argsort(-heights)[:9] if heights[peak] > heights.max() / 2]
    ends = [half_height_rows(y, rows[peak], y[rows[peak]] - heights[peak] / 2, 0, len(y) - 1) for peak in tallest]
    return float(np.median([last - first - 1 for first, last in ends]))


def _least_seen(y: Floats, rows: Indices, heights: Floats) -> float:
    """The lowest peak that counts beside the tallest.

    A lone spike, as of a detector's noise in its first channels, does not hide broad peaks with a tenth of its area.
    """
    least = _LEAST_SHARE * float(heights.max(initial=0))
    if len(rows) < 2:
        return least
    second, first = (_area(y, rows, heights, peak) for peak in np.argsort(heights)[-2:])
    return min(least, float(np.sort(heights)[-2]) / 3) if second > first / 10 else least


def _area(y: Floats, rows: Indices, heights: Floats, peak: int) -> float:
    first, last = half_height_rows(y, rows[peak], y[rows[peak]] - heights[peak] / 2, 0, len(y) - 1)
    return float(heights[peak]) * (last - first - 1)


def _ripple(smoothed: Floats, span: int, width: float) -> float:
    """How much the trace wavers on a scale well below its peaks' width. Neighbours do not show such noise."""
    lag = min(int(width / 6), len(smoothed) // 40)
    if lag < 2 * span:
        return 0.0
    ripple = smoothed
    for _ in range(6):
        ripple = ripple[lag:] - ripple[:-lag]
    return clipped_sd(ripple) / math.sqrt(math.comb(12, 6))


def _glitches(y: Floats, rows: Indices, heights: Floats, width: float) -> Mask:
    """Maxima that are both far lower and far narrower than the tall peaks, as where a sensor drops out."""
    shares, found = heights / heights.max(initial=0), np.zeros(len(rows), dtype=bool)
    for peak in np.flatnonzero(shares < 0.35) if width >= 8 else ():
        row, reach = int(rows[peak]), int(width)
        if any(abs(row - end) < reach and y[row] - y[end] < 1.5 * heights[peak] for end in (0, len(y) - 1)):
            continue  # it is low because the trace ends
        first, last = half_height_rows(
            y, row, y[row] - heights[peak] / 2, max(row - reach, 0), min(row + reach, len(y) - 1)
        )
        found[peak] = last - first - 1 < width / (4 if shares[peak] < 0.1 else 8)
    if found.any():  # noise makes a broad peak look narrow, but smoothing brings it back
        span = 2 * int(width / 8) + 1
        broad, sizes = prominences(_smooth(y, span))
        for peak in np.flatnonzero(found):
            low, high = np.searchsorted(broad, [rows[peak] - 2 * span, rows[peak] + 2 * span])
            found[peak] = not ((sizes[low:high] > heights[peak] / 3) & (sizes[low:high] < 2 * heights[peak])).any()
    return found


def _stragglers(x: Floats, weak: Mask) -> Mask:
    """Where a regular train of peaks sinks into the noise, those beyond the first that is missed."""
    beyond = np.zeros(len(x), dtype=bool)
    strong = np.flatnonzero(~weak)
    if len(strong) < 4:
        return beyond
    steps = np.diff(x)
    among_strong = steps[strong[0] : strong[-1]]
    odd = np.abs(steps / np.median(among_strong) - 1) > 0.4
    if odd[strong[0] : strong[-1]].mean() <= 0.1:
        beyond[strong[-1] + 1 :] = np.logical_or.accumulate(odd[strong[-1] :])
        beyond[: strong[0]] = np.logical_or.accumulate(odd[: strong[0]][::-1])[::-1]
    return beyond


def _apart(x: Floats, heights: Floats, spacing: float) -> Mask:
    """Which peaks remain when each, from the highest down, removes those nearer than `spacing`."""
    kept = np.ones(len(x), dtype=bool)
    first, last = np.searchsorted(x, x - spacing, "right"), np.searchsorted(x, x + spacing)
    for peak in np.argsort(-heights, kind="stable") if spacing else ():
        if kept[peak]:
            kept[first[peak] : peak] = kept[peak + 1 : last[peak]] = False
    return kept
