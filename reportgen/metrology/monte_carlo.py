"""Propagation of distributions (JCGM 101:2008)."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats
from reportgen.errors import InputError
from reportgen.metrology.source import DIVISORS, Estimate, Kind, Source
from reportgen.metrology.uncertain import Uncertain

DRAWS = 1_000_000  # JCGM 101 7.2.2
_BATCH = 100_000
_SEED = 101
_MOST_ROWS_DRAWN = 16  # a sum over more rows is drawn as a normal variable
_BINS = 60
_SETTLED = 0.02  # the standard deviation's own relative uncertainty, beyond which it says little


@dataclass(frozen=True)
class MonteCarlo:
    """The outcome of a run.

    `low` and `high` are the probabilistically symmetric interval; `density` is over `edges`. With tails as heavy as a
    quotient's, a few draws decide `mean` and `sd`, which then have not `settled`.
    """

    level: float
    draws: int
    mean: float
    sd: float
    settled: bool
    median: float
    low: float
    high: float
    invalid_fraction: float
    edges: Floats
    density: Floats


def propagate(
    function: Callable[[Sequence[Floats]], Floats], inputs: Sequence[Uncertain], level: float, draws: int
) -> MonteCarlo:
    """The distribution of a function of uncertain inputs.

    `function` gets an array of draws for each input, and gives NaN outside its domain.
    """
    generator = np.random.default_rng(_SEED)
    inputs = [_with_whole_tolerance(value, inputs) for value in inputs]
    sizes = [min(_BATCH, draws - done) for done in range(0, draws, _BATCH)]
    outcomes = np.concatenate([np.broadcast_to(function(_Batch(generator, n).draw(inputs)), n) for n in sizes])
    valid = outcomes[np.isfinite(outcomes)]
    if len(valid) < 100:
        raise InputError("nearly every Monte Carlo draw falls outside the formula's domain", "check the uncertainties")
    first, low, median, high, last = np.quantile(valid, [0.001, (1 - level) / 2, 0.5, (1 + level) / 2, 0.999])
    # A long tail must not squeeze the histogram into a few bins.
    first, last = max(first, low - (high - low) / 2), min(last, high + (high - low) / 2)
    margin = 0.0 if last - first > 1e-12 * abs(first) else abs(first) * 1e-6 or 1.0
    counts, edges = np.histogram(valid, _BINS, (first - margin, last + margin))
    density = counts / len(valid) / np.diff(edges)
    mean, sd = float(valid.mean()), float(valid.std(ddof=1))
    return MonteCarlo(
        level=level,
        draws=draws,
        mean=mean,
        sd=sd,
        settled=_has_settled(valid, mean, sd),
        median=float(median),
        low=float(low),
        high=float(high),
        invalid_fraction=1 - len(valid) / draws,
        edges=edges,
        density=density,
    )


def _has_settled(outcomes: Floats, mean: float, sd: float) -> bool:
    """Whether another run would give much the same standard deviation. Its relative variance is (kurtosis − 1)/4N."""
    if not 0 < sd < math.inf:
        return not sd
    squares = ((outcomes - mean) / sd) ** 2
    return bool(squares.var() / (4 * len(outcomes)) < _SETTLED**2)


def _with_whole_tolerance(value: Uncertain, inputs: Sequence[Uncertain]) -> Uncertain:
    """A tolerance's shared and own parts are one uniform error where no other input has them.

    Drawn apart, they would add up to more than the maximum error.
    """
    parts = [source for source in value.sensitivities if source.kind in (Kind.TOLERANCE, Kind.GAIN_TOLERANCE)]
    shared = any(source in other.sensitivities for other in inputs if other is not value for source in parts)
    if len({source.kind for source in parts}) != 2 or shared or sum(len(source.u) for source in parts) != 2:
        return value
    if any(source.correlations for source in parts):
        return value
    whole = Source(Kind.TOLERANCE, "", np.array([math.hypot(*map(value.contribution, parts))]), distribution="uniform")
    rest = {source: s for source, s in value.sensitivities.items() if source not in parts}
    return Uncertain(value.value, rest | {whole: np.ones(1)})


def _with_twins(sources: Sequence[Source]) -> dict[Source, set[Source]]:
    """Each random variable with the sources that stand for it, as a column's scatter and its pooled scatter do.

    The one with the most degrees of freedom speaks for all.
    """
    found: dict[Source, set[Source]] = {}
    for source in sources:
        has_twins = len(source.u) > 1 and source.correlations
        twins = (
            [other for other in sources if other is source or other in source.correlations] if has_twins else [source]
        )
        found[max(twins, key=lambda twin: np.min(twin.estimate.dof) if twin.estimate else 0)] = set(twins)
    return found


class _Batch:
    def __init__(self, generator: np.random.Generator, size: int) -> None:
        self.generator = generator
        self.size = size
        self.widenings: dict[tuple[Estimate, int], Floats] = {}

    def draw(self, inputs: Sequence[Uncertain]) -> list[Floats]:
        sources = list(dict.fromkeys(source for value in inputs for source in value.sensitivities))
        joint = self._correlated([source for source in sources if source.correlations and len(source.u) == 1])
        draws = np.array([np.full(self.size, value.value) for value in inputs])
        for source, twins in _with_twins(sources).items():
            users = [index for index, value in enumerate(inputs) if not twins.isdisjoint(value.sensitivities)]
            loadings = np.array(
                [sum(s * twin.u for twin, s in inputs[index].sensitivities.items() if twin in twins) for index in users]
            )
            draws[users] += loadings * joint[source] if source in joint else self._deviations(source, loadings)
        return list(draws)

    def _correlated(self, sources: list[Source]) -> dict[Source, Floats]:
        """Correlated inputs are jointly normal (JCGM 101 6.4.8)."""
        if not sources:
            return {}
        matrix = np.array([[1.0 if a is b else a.correlations.get(b, 0.0) for b in sources] for a in sources])
        variances, axes = np.linalg.eigh(matrix)
        normal = self.generator.standard_normal((len(sources), self.size))
        return dict(zip(sources, (axes * np.sqrt(np.maximum(variances, 0))) @ normal, strict=True))

    def _deviations(self, source: Source, loadings: Floats) -> Floats:
        rows = np.flatnonzero(loadings.any(axis=0))
        if len(rows) > _MOST_ROWS_DRAWN:
            root = np.linalg.qr(loadings.T).R.T
            normal = self.generator.standard_normal((root.shape[1], self.size))
            pooled = source.estimate is not None and np.ndim(source.estimate.dof) == 0
            return np.asarray(root @ normal * (self._widening(source, 0) if pooled else 1))
        standard = [self._standard(source) * self._widening(source, int(row)) for row in rows]
        return np.asarray(loadings[:, rows] @ np.reshape(standard, (len(rows), self.size)))

    def _standard(self, source: Source) -> Floats:
        if source.distribution == "normal":
            return self.generator.standard_normal(self.size)
        if source.distribution == "triangular":
            within = self.generator.triangular(-1, 0, 1, self.size)
        else:
            within = self.generator.uniform(-1, 1, self.size)
        if source.distribution == "arcsine":
            within = np.sin(within * math.pi / 2)
        return within * DIVISORS[source.distribution]

    def _widening(self, source: Source, row: int) -> Floats | float:
        """A normal variable whose σ was estimated follows Student's t (JCGM 101 6.4.9)."""
        estimate = source.estimate
        if estimate is None or source.distribution != "normal":
            return 1.0
        dofs = np.atleast_1d(estimate.dof)
        row = row if len(dofs) > 1 else 0
        if math.isinf(dofs[row]):
            return 1.0
        if (estimate, row) not in self.widenings:
            self.widenings[estimate, row] = np.sqrt(dofs[row] / self.generator.chisquare(dofs[row], self.size))
        return self.widenings[estimate, row]
