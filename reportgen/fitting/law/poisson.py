"""The Poisson likelihood, written as residuals whose squares add up to the deviance."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, Indices

# Below this expected count the variance stays put, so that a curve that dips under zero still has a cost.
_FEWEST = 1e-3


@dataclass(frozen=True)
class Counts:
    """The counts behind each y, and what one more would add to y."""

    totals: Floats
    per_count: Floats

    def on_rows(self, rows: Indices) -> Counts:
        return Counts(self.totals[rows], self.per_count[rows])

    def expected(self, residuals: Floats) -> Floats:
        return self.totals - residuals / self.per_count

    def sigma(self, residuals: Floats) -> Floats:
        """The standard deviation of y that the curve predicts."""
        return np.asarray(np.abs(self.per_count) * np.sqrt(np.maximum(self.expected(residuals), _FEWEST)))

    def deviance(self, residuals: Floats) -> float:
        return float(np.sum(self._terms(np.maximum(self.expected(residuals), 1e-300))))

    def normalised(self, residuals: Floats) -> Floats:
        """The deviance residuals."""
        n, expected = self.totals, self.expected(residuals)
        below = np.where(expected < _FEWEST, ((expected - n) ** 2 - (_FEWEST - n) ** 2) / _FEWEST, 0.0)
        squares = self._terms(np.maximum(expected, _FEWEST)) + below - _FEWEST * (n == 0)
        return np.asarray(np.sign(residuals) * np.sqrt(np.maximum(squares, 0)))

    def _terms(self, expected: Floats) -> Floats:
        """2(μ − n + n·ln(n/μ)), which keeps its digits where μ is close to n."""
        ratio = expected / np.maximum(self.totals, 1e-300)
        d = ratio - 1
        each = np.where(np.abs(d) < 1e-3, d * d * (1 / 2 - d * (1 / 3 - d * (1 / 4 - d / 5))), d - np.log(ratio))
        return 2 * np.where(self.totals > 0, self.totals * each, expected)
