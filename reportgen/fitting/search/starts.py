"""Start values for a non-linear law, drawn from what the data suggest for each parameter's role.

A position lies where the data stand out, a frequency on a peak of their spectrum, and a scale makes its term matter
somewhere among the rows. Parameters that enter linearly need no start.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.fitting.law.model import Model
from reportgen.fitting.search.roles import Clue, Role, Y, plan
from reportgen.formula.evaluate import evaluate
from reportgen.formula.tree import Node

_PEAKS = 5
_PADDING = 4
# The chances of each kind of frequency in `_turns`.
_OF_ONE_ANGLE = (0.38, 0.28, 0.06, 0.04, 0.04, 0.2)
_WITH_BEATS = (0.3, 0.2, 0.16, 0.16, 0.03, 0.15)


class Guesser:
    """Draws sets of parameters. `signal` is what there is to explain in each row of `model`: y, or its residuals."""

    def __init__(self, model: Model, sample: Model, signal: Floats, generator: np.random.Generator) -> None:
        self.model = model
        self.sample = sample
        self.signal = signal
        self.generator = generator
        self._spans: dict[Node, Floats] = {}

    def drawn(self, thetas: Floats, wanted: Sequence[int]) -> Floats:
        """These sets, with new values for the `wanted` parameters."""
        thetas = thetas.copy()
        thetas[:, wanted] = 1
        for index, clues in plan(self.model.form, tuple(wanted)):
            values = self._signs(len(thetas)) * self._spread(1e-9, 1e9, len(thetas))
            weights = np.array([3.0 if clue.role <= Role.FREQUENCY else 1.0 for clue in clues])
            chosen = self.generator.choice(len(clues), len(thetas), p=weights / weights.sum()) if clues else -1
            for place, clue in enumerate(clues):
                if (sets := np.flatnonzero(chosen == place)).size:
                    found = self._from_clue(clue, thetas[sets])
                    values[sets] = np.where(np.isfinite(found), found, values[sets])
            thetas[:, index] = self._inside(values, self.model.bounds[0][index], self.model.bounds[1][index])
        return thetas

    def _from_clue(self, clue: Clue, thetas: Floats) -> Floats:
        count = len(thetas)
        if clue.role is Role.POSITION:
            ratio = self._value(clue.tree, thetas, self._landmarks(count), self.model.y[:1])[:, 0]
            # Where the power is even, either sign will do; where it is odd, this one makes the sum vanish.
            return np.asarray(np.where(clue.power % 2 == 1, -np.sign(ratio), 1) * np.abs(ratio) ** (-1 / clue.power))
        values = self._value(clue.tree, thetas, self.sample.columns, self.sample.y)
        if clue.role is Role.PHASE:
            return self.generator.uniform(-math.pi, math.pi, count) / values[:, 0]
        values = np.where(np.isfinite(values), values, np.nan)
        variation = np.fmax.reduce(values, axis=1) - np.fmin.reduce(values, axis=1)
        if clue.role is Role.FREQUENCY:
            return np.asarray(self._turns(clue, thetas) ** (1 / clue.power))
        largest = np.fmax.reduce(np.abs(values), axis=1)
        smallest = np.maximum(np.fmin.reduce(np.where(values == 0, np.nan, np.abs(values)), axis=1), 1e-6 * largest)
        size = self._spread(np.minimum(smallest / 3, largest / 20), 10 * largest, count)
        # Far from the origin, as with x in years, it is the change over the rows that counts.
        by_change = (self.generator.random(count) < 0.3) & (variation > 0) & (variation < largest / 3)
        size = np.where(by_change, variation * self._spread(0.03, 3, count), size)
        return np.asarray(self._signs(count) * size ** (-1 / clue.power))

    def _value(self, tree: Node, thetas: Floats, columns: dict[str, Floats], y: Floats) -> Floats:
        given = dict(zip(self.model.parameters, thetas.T[:, :, None], strict=True))
        return evaluate(tree, {**self.model.constants, **columns, **given, Y: y}) + np.zeros((len(thetas), 1))

    def _landmarks(self, count: int) -> dict[str, Floats]:
        """The columns' values at `count` places: where the signal is far out or steep, and anywhere else."""
        order, generator = self.model.order, self.generator
        signal = self.signal[order]
        steepness = np.abs(np.roll(signal, 1) - np.roll(signal, -1))
        steepness[[0, -1]] = 0
        chances = np.full(len(signal), 1.5 / len(signal))
        for interest in (signal - signal.min(), signal.max() - signal, np.abs(signal - np.median(signal)), steepness):
            sharpened = (interest / (interest.max() or 1.0)) ** 6
            chances += sharpened / (sharpened.sum() or 1.0)
        places = generator.choice(len(signal), count, p=chances / chances.sum()) + generator.uniform(-0.5, 0.5, count)
        beyond = np.where(generator.random(count) < 0.08, generator.normal(0, 0.5, count), 0.0)
        return {
            name: (np.interp(places, np.arange(len(order)), values[order]) + beyond * np.ptp(values))[:, None]
            for name, values in self.model.columns.items()
        }

    def _turns(self, clue: Clue, thetas: Floats) -> Floats:
        """The factors on the angle that let it turn as the signal does."""
        count, model = len(thetas), self.model
        if clue.tree not in self._spans:
            angle = self._value(clue.tree, thetas[:1], model.columns, model.y)[0]
            finite = np.isfinite(angle)
            self._spans[clue.tree] = _spectral_peaks(angle[finite], self.signal[finite])
        peaks = self._spans[clue.tree]
        spans = self._spread(0.3, 40, count)
        if peaks.size:
            ranks = np.minimum(self.generator.geometric(0.45, (2, count)), len(peaks)) - 1
            first, second = peaks[ranks[0]], peaks[(ranks[1] + (ranks[1] >= ranks[0])) % len(peaks)]
            # Half a peak serves a squared sine, and half a sum or a difference serves beats.
            kinds = [first, first / 2, (first + second) / 2, np.abs(first - second) / 2, first / 4, spans]
            chances = _WITH_BEATS if len(model.form.angles) > 1 else _OF_ONE_ANGLE
            spans = np.choose(self.generator.choice(6, count, p=chances), kinds)
        ends = {name: values[model.order[_spaced(len(values))]] for name, values in model.columns.items()}
        angles = self._value(clue.tree, thetas, ends, model.y[:1])
        return np.asarray(spans / (np.fmax.reduce(angles, axis=1) - np.fmin.reduce(angles, axis=1)))

    def _spread(self, low: Floats | float, high: Floats | float, count: int) -> Floats:
        """Evenly on a logarithmic scale."""
        return np.asarray(low * (high / low) ** ((self.generator.permutation(count) + self.generator.random()) / count))

    def _signs(self, count: int) -> Floats:
        return np.where(self.generator.random(count) < 0.3, -1.0, 1.0)

    def _inside(self, values: Floats, low: float, high: float) -> Floats:
        values = np.where((values < low) | (values > high), -values, values)
        anywhere = self.generator.uniform(low, high, len(values)) if math.isfinite(high - low) else values
        return np.clip(np.where((values < low) | (values > high), anywhere, values), low, high)


def _spaced(count: int) -> Indices:
    return np.linspace(0, count - 1, min(count, 33)).round().astype(np.intp)


def _spectral_peaks(angle: Floats, signal: Floats) -> Floats:
    """The radians through which the strongest oscillations turn, from the lowest `angle` to the highest."""
    steps = np.diff(np.unique(angle))
    if len(steps) < 3:
        return np.zeros(0)
    place = (angle - angle.min()) / np.ptp(angle)
    cells = min(round(float(steps.sum() / np.median(steps))), 8 * len(steps))
    # Rows off an even grid are put on a finer one, which needs no interpolation across gaps.
    fine = 1 if np.abs(place * cells - np.round(place * cells)).max() < 0.1 else 4
    centred = place - place.mean()
    level = signal - signal.mean() - centred * (centred @ signal) / (centred @ centred)
    gridded = np.bincount(np.round(place * cells * fine).astype(np.intp), level)
    length = 1 << (_PADDING * cells * fine).bit_length()
    power = np.abs(np.fft.rfft(gridded, length))[: length // (2 * fine) + 1]
    peaks = np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])) + 1
    peaks = peaks[np.argsort(-power[peaks])[:_PEAKS]]
    left, top, right = power[peaks - 1], power[peaks], power[peaks + 1]
    return np.asarray((peaks + (right - left) / (2 * (2 * top - left - right))) * 2 * math.pi * cells * fine / length)
