"""A peak's position, height and width, from polynomials fitted to the rows around it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import polynomial

from reportgen.arrays import Floats, Indices
from reportgen.traces.peak_search import Search, half_height_rows

_SHARP = 150  # above this prominence × √rows / noise, a parabola's bias would show
_FLAT = 0.68  # of the upper half's rows lie within 15% of a flat top; of a sine's, a half do
_TILTED = 0.025  # of the height, between the two middle quarters of a top
_BLUNTED = 0.02  # of the height; a fit that loses more of the tip takes fewer rows
_SIGNIFICANT = 2.5  # standard deviations


@dataclass(frozen=True)
class Reading:
    """A number read off the trace, with its partial derivatives by the y and the x of some rows.

    `doubt` is the standard uncertainty that comes from not knowing the peak's shape.
    """

    value: float
    rows: Indices
    by_y: Floats
    by_x: Floats
    doubt: float = 0.0


Top = tuple[Reading, Reading]  # a position and a height


@dataclass(frozen=True)
class Peak:
    """`width` is missing where the trace does not fall to half height on both sides. A clipped peak is `flat`."""

    row: int
    position: Reading
    height: Reading
    width: Reading | None
    flat: bool


class _Local:
    """A polynomial fitted to some rows, in a variable that runs from −1 to 1 over them."""

    def __init__(self, y: Floats, x: Floats, rows: Indices, degree: int) -> None:
        self.rows = rows
        self.middle, self.half = (x[rows[0]] + x[rows[-1]]) / 2, (x[rows[-1]] - x[rows[0]]) / 2
        design = np.vander((x[rows] - self.middle) / self.half, degree + 1, increasing=True)
        self.gain = np.linalg.pinv(design)
        self.powers = np.arange(degree + 1)
        self.coefficients = self.gain @ y[rows]
        self.residuals = y[rows] - design @ self.coefficients
        self.slopes = design[:, :-1] @ (self.powers * self.coefficients)[1:] / self.half

    def _terms(self, at: float, order: int) -> Floats:
        factors = np.array([math.perm(power, order) for power in self.powers.tolist()]) / self.half**order
        return np.asarray(factors * ((at - self.middle) / self.half) ** np.maximum(self.powers - order, 0))

    def at(self, place: float, order: int = 0) -> float:
        """The polynomial, or a derivative of it."""
        return float(self._terms(place, order) @ self.coefficients)

    def weights(self, place: float, order: int = 0) -> Floats:
        return np.asarray(self._terms(place, order) @ self.gain)

    def roots(self, coefficients: Floats) -> list[float]:
        found = np.atleast_1d(polynomial.polyroots(coefficients))
        return [self.middle + self.half * float(r.real) for r in found if not r.imag and abs(r.real) <= 1]

    def top(self) -> Top | None:
        """The position and the height of its highest maximum among the rows."""
        maxima = [place for place in self.roots((self.powers * self.coefficients)[1:]) if self.at(place, 2) < 0]
        if not maxima:
            return None
        place = max(maxima, key=self.at)
        moves, lifts = -self.weights(place, 1) / self.at(place, 2), self.weights(place)
        # Moving a row along x is as good as moving it down by the slope there; all together, they move the peak.
        sideways = -moves * self.slopes
        position = Reading(place, self.rows, moves, sideways / (sideways.sum() or 1))
        return position, Reading(self.at(place), self.rows, lifts, -lifts * self.slopes)


def fit_peaks(y: Floats, x: Floats, found: Search, noise: Floats, widths: bool) -> Iterator[Peak]:
    """The peaks that were found. `x` increases, and `noise` is each row's."""
    smoothed, edges = found.smoothed, [0, *found.rows.tolist(), len(y) - 1]
    valleys = [a + int(np.argmin(smoothed[a : b + 1])) for a, b in itertools.pairwise(edges)]
    for index, row in enumerate(edges[1:-1]):
        first, last = valleys[index : index + 2]
        above_valleys = smoothed[row] - max(smoothed[first], smoothed[last])
        ends = half_height_rows(smoothed, row, smoothed[row] - above_valleys / 2, first, last)
        body = smoothed[ends[0] + 1 : ends[1]]
        flat = _is_flat((body - smoothed[row]) / (above_valleys or 1))
        if flat:
            position, height = _flat_top(y, x, ends, (x[ends[1]] - x[ends[0]]) / len(body))
        elif edge := _cliff_edge(y, x, ends, above_valleys):
            position, height = edge
        else:
            position, height = _top(y, x, row, ends, above_valleys, noise)
        width = _width(y, x, found, index, height, (first, last), noise) if widths else None
        yield Peak(row, position, height, width, bool(flat))


def _is_flat(body: Floats) -> bool:
    """Whether a peak's upper half, scaled to run from −0.5 to 0, is a square wave's or clipped.

    A charging curve is nearly as flat, but it climbs to one end, and falls from there by degrees.
    """
    top = np.flatnonzero(body > -0.15)
    if len(body) < 10 or len(top) <= _FLAT * len(body):
        return False
    _, early, late, _ = (float(quarter.mean()) for quarter in np.array_split(body, 4))
    flank = len(body) - 1 - top[-1] if late > early else top[0]
    return bool(abs(late - early) < _TILTED or flank < max(len(body) / 30, 3))


def _window(x: Floats, centre: float, reach: float, fewest: int) -> Indices:
    """The rows within `reach` of the centre, or the `fewest` nearest."""
    low, high = np.searchsorted(x, [centre - reach, centre + reach])
    if high - low < fewest:
        near = np.arange(max(low - fewest, 0), min(high + fewest, len(x)))
        return np.sort(near[np.argsort(np.abs(x[near] - centre), kind="stable")[:fewest]])
    return np.arange(low, high)


def _top(y: Floats, x: Floats, row: int, ends: tuple[int, int], rise: float, noise: Floats) -> Top:
    """The fit takes as many rows as it can while its bias stays well below its noise, on a bell-shaped peak."""
    count = max(ends[1] - ends[0] - 1, 1)
    sharpness = max((rise / noise[row] if noise[row] else 1e12) * math.sqrt(count), 1.0)
    degree = 4 if sharpness > _SHARP and count >= 3 and len(x) >= 5 else 2
    share = min((220 / sharpness) ** (1 / 6.5), 1.0) if degree == 4 else min((21 / sharpness) ** (1 / 4.5), 0.85)
    # On a lopsided peak, the steep side sets the reach.
    reach = min(x[ends[1]] - x[ends[0]], 3 * (x[row] - x[ends[0]]), 3 * (x[ends[1]] - x[row])) / 2
    for used, size in ((degree, share * reach), (2, reach), (2, 2 * reach)):
        top = _centred(y, x, float(x[row]), size, used)
        if top and x[ends[0]] <= top[0].value <= x[ends[1]] and _sd(top[0], noise) < reach:
            position, height = _narrowed(_refined(top, y, x, used, noise), y, x, row, used, rise, noise)
            if used == 2 and len(position.rows) > 5:
                # The window follows the peak that it finds, and a bell bends less at its edges than a parabola.
                position = replace(position, by_y=position.by_y / (1 - 0.12 * min(size / reach, 1) ** 2))
            return position, height
    return _flat_top(y, x, ends, x[ends[1]] - x[ends[0]])


def _centred(y: Floats, x: Floats, centre: float, size: float, degree: int) -> Top | None:
    """The top of a polynomial, whose window moves onto it."""
    top = None
    for _ in range(3):
        rows = _window(x, centre, size, degree + 1)
        if top and np.array_equal(rows, top[0].rows):
            break
        if not (top := _Local(y, x, rows, degree).top()):
            break
        centre = top[0].value
    return top


def _narrowed(top: Top, y: Floats, x: Floats, row: int, degree: int, rise: float, noise: Floats) -> Top:
    """A peak that is no bell is fitted again on half the rows, and that fit is taken if it reaches clearly higher.

    At a corner the bias goes with the window, so what halving it changes beyond noise is half the bias.
    """

    def beyond_noise(wide: Reading, narrow: Reading) -> float:
        chance = _SIGNIFICANT**2 * max(_sd(narrow, noise) ** 2 - _sd(wide, noise) ** 2, 0.0)
        return math.sqrt(max((narrow.value - wide.value) ** 2 - chance, 0.0))

    while (top[0].doubt or top[1].doubt) and len(top[0].rows) >= 2 * (degree + 3):
        half = _centred(y, x, float(x[row]), float(np.ptp(x[top[0].rows])) / 4, degree)
        if not half or len(half[0].rows) >= len(top[0].rows):
            break
        half = _refined(half, y, x, degree, noise)
        sideways, upwards = map(beyond_noise, top, half)
        if half[1].value < top[1].value or upwards < _BLUNTED * rise:
            position, height = top
            return (
                replace(position, doubt=max(position.doubt, 2 * sideways)),
                replace(height, doubt=max(height.doubt, 2 * upwards)),
            )
        top = half[0], replace(half[1], doubt=max(half[1].doubt, upwards))
    return top


def _sd(reading: Reading, noise: Floats) -> float:
    return float(np.linalg.norm(reading.by_y * noise[reading.rows]))


def _refined(top: Top, y: Floats, x: Floats, degree: int, noise: Floats) -> Top:
    """The height is taken from a fit with two more powers, which costs little and removes most of its bias.

    What those powers change, and the scatter that they leave, count as doubt where they are more than noise.
    """
    position, height = top
    place = position.value
    rows = position.rows if len(position.rows) > degree + 2 else _window(x, place, 0, degree + 3)
    if len(rows) <= degree + 2:
        return top
    finer, dof = _Local(y, x, rows, degree + 2), len(rows) - degree - 3
    due = float(np.mean(noise[rows] ** 2))
    misfit = float(finer.residuals @ finer.residuals) / dof / due if dof > 2 and due else 0.0
    excess = misfit - 1 if misfit > 2 + 12 / max(dof, 1) else 0.0

    def doubt(coarse: Reading, change: float, weights: Floats, share: float) -> float:
        difference = weights.copy()
        difference[np.isin(rows, coarse.rows)] -= coarse.by_y[np.isin(coarse.rows, rows)]
        chance = _SIGNIFICANT * float(np.linalg.norm(difference * noise[rows]))
        return math.sqrt(share**2 * max(change**2 - chance**2, 0.0) + excess * _sd(coarse, noise) ** 2)

    bend, lifts = _Local(y, x, position.rows, degree).at(place, 2), finer.weights(place)
    sideways = doubt(position, -finer.at(place, 1) / bend, -finer.weights(place, 1) / bend, 1.0)
    upwards = doubt(height, finer.at(place) - height.value, lifts, 0.5 if dof else 1.0)
    # The place moves with the rows, and the finer polynomial is not level there.
    by_x = -lifts * finer.slopes
    by_x[np.isin(rows, position.rows)] += finer.at(place, 1) * position.by_x[np.isin(position.rows, rows)]
    return replace(position, doubt=sideways), Reading(finer.at(place), rows, lifts, by_x, upwards)


def _cliff_edge(y: Floats, x: Floats, ends: tuple[int, int], height: float) -> Top | None:
    """The highest row itself, where the trace jumps on one side of it: a polynomial would overshoot there."""
    row = ends[0] + int(np.argmax(y[ends[0] : ends[1] + 1]))
    if not 0 < row < len(y) - 1:
        return None
    gentle, steep = np.sort(y[row] - y[[row - 1, row + 1]])
    if steep < height / 2 or ends[1] - ends[0] < 6 or gentle > steep / 4:
        return None
    rows, one, none = np.array([row]), np.ones(1), np.zeros(1)
    step = float(x[row + 1] - x[row - 1]) / 2
    return Reading(float(x[row]), rows, none, one, step / 2), Reading(float(y[row]), rows, one, none, float(gentle))


def _flat_top(y: Floats, x: Floats, ends: tuple[int, int], within: float) -> Top:
    """The middle of a top with no curvature, such as a square wave's. Its place is known `within` that distance."""
    rows = np.arange(ends[0] + 1, max(ends[1], ends[0] + 2))
    inner = rows[len(rows) // 4 : len(rows) - len(rows) // 4]
    each, none = np.full(len(inner), 1 / len(inner)), np.zeros(len(inner))
    doubt = float(within) / math.sqrt(12)
    return Reading(float(x[inner].mean()), inner, none, each, doubt), Reading(float(y[inner].mean()), inner, each, none)


def _width(
    y: Floats, x: Floats, found: Search, index: int, height: Reading, valleys: tuple[int, int], noise: Floats
) -> Reading | None:
    """The distance between the two places where the trace is halfway between the peak and its base."""
    smoothed, row = found.smoothed, int(found.rows[index])
    base = _base(y, found, index, valleys, float(noise[row]))
    level = (height.value + float(y[base].mean())) / 2
    ends = half_height_rows(smoothed, row, level, *valleys)
    if max(smoothed[ends[0]], smoothed[ends[1]]) > level or smoothed[row] <= level:
        return None
    sharp = (height.value - level) * math.sqrt(ends[1] - ends[0]) > _SHARP / 2 * noise[row]
    reach = (x[ends[1]] - x[ends[0]]) / (5 if sharp else 4)
    parts: list[tuple[Indices, Floats, Floats]] = []
    width = by_level = 0.0
    for sign, end in ((-1, ends[0]), (1, ends[1])):
        near = (x[end] + x[end - sign]) / 2
        rows = _window(x, near, reach, 4)
        for local in (
            _Local(y, x, rows, min(3 if sharp else 2, len(rows) - 1)),
            _Local(y, x, np.sort([end, end - sign]), 1),
        ):
            shifted = local.coefficients - level * (local.powers == 0)
            if places := [place for place in local.roots(shifted) if sign * local.at(place, 1) < 0]:
                break
        else:
            return None
        place = min(places, key=lambda place: abs(place - near))
        moves = -sign * local.weights(place) / local.at(place, 1)
        parts.append((local.rows, moves, -moves * local.slopes))
        width, by_level = width + sign * place, by_level + sign / local.at(place, 1)
    parts.append((height.rows, by_level / 2 * height.by_y, by_level / 2 * height.by_x))
    parts.append((base, np.full(len(base), by_level / 2 / len(base)), np.zeros(len(base))))
    rows, by_y, by_x = (np.concatenate(part) for part in zip(*parts, strict=True))
    return Reading(width, rows, by_y, by_x, abs(by_level) / 2 * height.doubt)


def _base(y: Floats, found: Search, index: int, valleys: tuple[int, int], noise: float) -> Indices:
    """The rows at the bottom of the higher valley beside a peak.

    The lower one is taken where the higher is only the saddle to a smaller peak, or the trace ends before its bottom.
    """
    smoothed, row = found.smoothed, int(found.rows[index])
    low, high = sorted(valleys, key=lambda valley: smoothed[valley])
    is_saddle = smoothed[high] - (smoothed[row] - found.prominences[index]) > found.prominences[index] / 20
    valley = low if is_saddle or high in (0, len(y) - 1) else high
    beside = index + (1 if valley > row else -1)
    limit = int(found.rows[beside]) if 0 <= beside < len(found.rows) else len(y) - 1 if valley > row else 0
    side = np.arange(min(row, limit), max(row, limit) + 1)
    # All rows between the first and the last that come near the bottom, so that none is chosen for its own noise.
    near = side[smoothed[side] <= smoothed[valley] + 3 * noise / math.sqrt(found.span)]
    return np.arange(near[0], near[-1] + 1)
