"""The random errors of a fit's residuals, as each method sees them."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from reportgen.arrays import Floats
from reportgen.fitting.law.model import Trial
from reportgen.fitting.points import Points
from reportgen.metrology.intervals import chi2_probability
from reportgen.metrology.residuals import expected_squares
from reportgen.metrology.source import Estimate, Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, combine_rows
from reportgen.units.unit import Unit

# The error of a weighted sum of the residuals.
Propagator = Callable[[Floats], Uncertain]
_FEWEST_DOF = 4  # for a scatter of its own
_UNLIKE = 0.01


@dataclass(frozen=True)
class Scatter:
    """The own errors of one law's residuals, up to a factor unless they are stated.

    `free` is their number, less what the parameters take up. For independent rows, that is also the `expected` sum
    of their weighted squares, and its degrees of freedom `dof`; then `errors` is None unless they are stated.
    """

    points: Points
    sigma: Floats
    errors: Column | None
    free: float
    expected: float
    dof: float
    correlated: bool = False

    @property
    def noise_dof(self) -> float:
        """The degrees of freedom of the stated errors, as far as they were estimated from a trace's own noise."""
        vagueness = 0.0
        for source in self.errors.sources if self.errors else ():
            if self.errors and source.kind is Kind.NOISE and source.estimate:
                variance = self.errors.own_part(partial(operator.is_, source)).own_variance[self.points.rows]
                vagueness += float(np.mean(variance / self.sigma**2)) ** 2 / float(np.min(source.estimate.dof))
        return 1 / vagueness if vagueness else math.inf

    def as_stated(self) -> Propagator:
        errors = self.errors or Column(self.points.y.value)
        return lambda weights: errors.weighted_sum(self.points.placed(weights))

    def as_estimated(self, name: str, unit: Unit, factor: float, estimate: Estimate) -> Propagator:
        """With one source in place of the points' own, for residuals that are `factor` times `sigma`."""
        if not self.errors:
            plain = Source(Kind.FIT, name, self.sigma * factor, unit, estimate=estimate)
            return lambda weights: Uncertain(0, {plain: weights})
        sources = [(self.errors.jacobian(source), source.u) for source in self.errors.sources]
        size = factor * math.sqrt(self.free / self.expected)
        source = Source(Kind.FIT, name, np.ones(sum(len(u) for _, u in sources)), estimate=estimate, standardised=True)

        def propagated(weights: Floats) -> Uncertain:
            parts = [jacobian.transposed_times(self.points.placed(weights)) * u for jacobian, u in sources]
            return Uncertain(0, {source: size * np.concatenate(parts)})

        return propagated


def scatter_of(points: Points, trial: Trial, sigma: Floats, method: str, free: float) -> Scatter:
    def measured(errors: Column) -> Scatter:
        design = trial.design[:, trial.design.any(axis=0)]
        alone = len(sigma) - design.shape[1]
        expected, dof = expected_squares(errors, points.rows, sigma, design) if alone > 0 else (0.0, 0.0)
        due = float(np.sum(errors.own_variance[points.rows] / sigma**2))
        # One error behind all rows, as of a value in a file's name, cannot be what makes them scatter.
        if not expected or (method != "stated" and alone > 2 and (dof < 1.01 or expected < 1e-9 * due)):
            return Scatter(points, sigma, errors if method == "stated" else None, free, free, free)
        return Scatter(points, sigma, errors, free, expected * free / alone, dof * free / alone, correlated=True)

    independent = Scatter(points, sigma, None, free, free, free)
    if method in ("stated", "poisson"):
        errors = points.residual_errors(trial)
        errors = _with_fitted_counts(errors, points, sigma) if method == "poisson" else errors
        tested = method == "stated" and errors.is_correlated(points.rows)
        return measured(errors) if tested else Scatter(points, sigma, errors, free, free, free)
    if not any(column.is_correlated(points.rows) for column in (points.y, *points.columns.values())):
        return independent
    y = points.y
    unsized = y.own_part(lambda source: source not in y.sources)
    if unsized.is_correlated(points.rows):
        return measured(unsized.scatter_pattern())
    if y.is_correlated(points.rows) and method == "residuals":
        return measured(y.scatter_pattern())
    through_x = measured(points.residual_errors(trial).scatter_pattern())
    if method == "scaled" or not through_x.errors:
        return through_x
    # Whether x or y scatters is not known, so it is taken to be the one that leaves the parameters less certain.
    average = float(np.mean(through_x.errors.own_variance[points.rows] / sigma**2))
    return through_x if through_x.expected < average * free else independent


def counting_sigma(trial: Trial) -> Floats:
    """Each point's standard deviation in a Poisson fit.

    Where the curve comes closer to no counts than its own uncertainty, that uncertainty stands in for the count.
    Else a row in which it touches zero would seem to be known exactly.
    """
    counts = trial.model.counts
    if not counts or (expected := counts.expected(trial.residuals)).min() >= 1:
        return trial.sigma
    design = trial.design[:, trial.design.any(axis=0)] / counts.per_count[:, None]
    variance = np.maximum(expected, 1.0)
    for _ in range(8):
        leverage = np.sum(np.linalg.qr(design / np.sqrt(variance)[:, None]).Q ** 2, axis=1)
        variance = np.maximum(expected, np.sqrt(leverage * variance))
    return np.asarray(np.maximum(np.abs(counts.per_count) * np.sqrt(variance), trial.sigma))


def are_alike(squares: Sequence[float], dofs: Sequence[float]) -> bool:
    """Whether these sums of squares may come from one standard deviation, by Bartlett's test."""
    if len(dofs) < 2 or min(dofs) < _FEWEST_DOF or not min(squares):
        return True
    total, count = sum(dofs), len(dofs)
    each = sum(dof * math.log(square / dof) for square, dof in zip(squares, dofs, strict=True))
    correction = 1 + (sum(1 / dof for dof in dofs) - 1 / total) / (3 * (count - 1))
    return chi2_probability(max(total * math.log(sum(squares) / total) - each, 0) / correction, count - 1) >= _UNLIKE


def _with_fitted_counts(errors: Column, points: Points, sigma: Floats) -> Column:
    """Counts scatter by the root of what the curve expects, not of what was counted."""
    counting = errors.own_part(lambda source: source.kind is Kind.COUNTING and source in points.y.sources)
    others = errors.own_part(lambda source: source not in counting.sources)
    factors = points.placed(sigma / np.sqrt(counting.own_variance[points.rows]))
    return combine_rows(errors.value, [(counting, factors), (others, 1.0)])
