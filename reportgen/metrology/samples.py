"""Statistics of repeated readings (GUM 4.2)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, Mask
from reportgen.metrology.intervals import coverage_factor


@dataclass(frozen=True)
class Samples:
    """One sample a row. `sd` divides by N−1, and is 0 for a single reading."""

    count: Floats
    mean: Floats
    sd: Floats
    half_spread: Floats

    @staticmethod
    def of(readings: Floats) -> Samples:
        """The statistics of each row. `readings` has a row for each sample, padded with NaN."""
        present = ~np.isnan(readings)
        count = present.sum(axis=1).astype(float)
        # Measured from one reading, equal readings have exactly no scatter, and a large offset does no harm.
        anchor = np.fmin.reduce(readings, axis=1)
        deviations = np.where(present, readings - anchor[:, None], 0.0)
        shift = deviations.sum(axis=1) / np.maximum(count, 1)
        squares = (np.where(present, deviations - shift[:, None], 0.0) ** 2).sum(axis=1)
        return Samples(count, anchor + shift, np.sqrt(squares / np.maximum(count - 1, 1)), deviations.max(axis=1) / 2)

    @staticmethod
    def summary(mean: float, sd: float = 0.0, count: int = 1) -> Samples:
        return Samples(np.array([float(count)]), np.array([mean]), np.array([sd]), np.zeros(1))

    def pooled(self, rows: Mask) -> tuple[float, int]:
        """The pooled s of those rows, and its degrees of freedom."""
        dof = np.maximum(self.count[rows] - 1, 0)
        total = int(dof.sum())
        return (math.sqrt(float(dof @ self.sd[rows] ** 2) / total) if total else 0.0), total


def suspect(deviations: Floats, dof: int) -> int | None:
    """The index of an outlier among deviations from a mean or a fit, by Grubbs's test at 1%."""
    count, squares = len(deviations), float(deviations @ deviations)
    if dof < 3 or not squares:
        return None
    worst = int(np.argmax(np.abs(deviations)))
    # Its size against the scatter of the others, which it cannot inflate.
    own = deviations[worst] ** 2 * count / dof
    others = (squares - own) / (dof - 1)
    if own < 9 * others:
        return None
    return worst if own > others * coverage_factor(1 - 0.01 / count, dof - 1) ** 2 else None


def has_trend(residuals: Floats) -> bool:
    """Whether neighbours resemble each other more than chance allows (von Neumann's ratio, about 1%)."""
    count, squares = len(residuals), float(residuals @ residuals)
    if count < 6 or not squares:
        return False
    ratio = float(np.sum(np.diff(residuals) ** 2)) / squares
    # Fitting raises the ratio's expectation above 2 by about 2/n.
    return ratio < 2 + 2 / count - 2.33 * 2 * math.sqrt((count - 2) / (count**2 - 1))
