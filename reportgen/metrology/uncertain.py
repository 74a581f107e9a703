"""Uncertain values: a number, or a column of them, with its sensitivities to the sources (GUM 5)."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TypeVar

import numpy as np

from reportgen.arrays import Floats, Indices, Mask
from reportgen.metrology.jacobian import CANCELLED, Jacobian, Runs, Sparse, diagonal, sparse
from reportgen.metrology.source import Estimate, Source

_LARGEST_DENSE = 1_000_000  # entries of a matrix
Key = TypeVar("Key", Source, "Uncertain")
Value = TypeVar("Value", "Uncertain", "Column")


@dataclass(frozen=True, eq=False)
class Uncertain:
    value: float
    sensitivities: dict[Source, Floats] = field(default_factory=dict)

    @staticmethod
    def from_source(source: Source, value: float = 0.0) -> Uncertain:
        return Uncertain(value, {source: np.ones_like(source.u)})

    @cached_property
    def u(self) -> float:
        return math.sqrt(max(covariance(self, self), 0.0))

    def contribution(self, source: Source) -> float:
        return float(np.linalg.norm(self.sensitivities[source] * source.u))

    def worst_contribution(self, source: Source) -> float:
        if source.bound is None:
            return self.contribution(source)
        return float(np.abs(self.sensitivities[source]) @ source.bound)

    @cached_property
    def worst_case(self) -> float:
        return math.fsum(map(self.worst_contribution, self.sensitivities))

    def uncertainty(self, worst_case: bool) -> float:
        return self.worst_case if worst_case else self.u

    @cached_property
    def dof(self) -> float:
        """Effective degrees of freedom (Welch–Satterthwaite, GUM G.2b)."""
        if not self.u:
            return math.inf
        shares: dict[Estimate, Floats] = {}
        for source, sensitivity in self.sensitivities.items():
            if estimate := source.estimate:
                share = (sensitivity * source.u / self.u) ** 2
                pooled = np.ndim(estimate.dof) == 0
                shares[estimate] = shares.get(estimate, 0.0) + (share.sum(keepdims=True) if pooled else share)
        total = sum(float(np.sum(share**2 / estimate.dof)) for estimate, share in shares.items())
        return 1 / total if total > 1e-15 else math.inf


@dataclass(frozen=True, eq=False)
class Column:
    """Uncertain values in O(n) space. A missing row is NaN, with finite sensitivities.

    Row i depends on element i of each source in `own`, on any elements of each source in `linked`, and on each
    value in `shared`. The first two are the rows' own errors, from which a fit takes its weights. A linked source
    whose u is zero stands for a scatter of unknown size: see `scatter_pattern`.
    """

    value: Floats
    _own: dict[Source, Floats] = field(default_factory=dict)
    shared: dict[Uncertain, Floats] = field(default_factory=dict)
    linked: dict[Source, Jacobian] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.value)

    @property
    def own(self) -> dict[Source, Floats]:
        """The sensitivities row by row, of a column that has no `linked` sources."""
        if self.linked:
            raise TypeError("these rows depend on other rows' sources: use `sources`, `own_part` or `jacobian`")
        return self._own

    @property
    def sources(self) -> list[Source]:
        """Those of the rows' own errors."""
        return [*self._own, *(source for source in self.linked if not _is_unsized(source))]

    def jacobian(self, source: Source) -> Jacobian:
        return self.linked[source] if source in self.linked else Jacobian(diagonal(self._own[source]))

    def own_part(self, keep: Callable[[Source], bool] = lambda source: True) -> Column:
        """The same values, with only those of the rows' own errors that `keep` accepts."""
        own = {source: s for source, s in self._own.items() if keep(source)}
        return Column(self.value, own, linked={source: j for source, j in self.linked.items() if keep(source)})

    def scatter_pattern(self) -> Column:
        """The rows' own errors, for a fit to scale to its residuals. Readings that have none scatter by 1."""
        if self.own_variance.any():
            return self.own_part()
        linked = {replace(source, u=np.ones_like(source.u)): j for source, j in self.linked.items()}
        return Column(self.value, linked=linked)

    def with_sources(self, swap: Callable[[Source], Source]) -> Column:
        """The same column, with other sources behind its own errors. No two may become one."""
        own = {swap(source): s for source, s in self._own.items()}
        return Column(self.value, own, self.shared, {swap(source): j for source, j in self.linked.items()})

    def is_correlated(self, rows: Indices) -> bool:
        """Whether the own errors of any two of these rows have a reading in common."""
        return any(jacobian.joins(rows) for jacobian in self.linked.values())

    @cached_property
    def own_variance(self) -> Floats:
        variance = sum(((s * source.u) ** 2 for source, s in self._own.items()), np.zeros(len(self)))
        return sum((j.variance(source.u) for source, j in self.linked.items() if source.u.any()), variance)

    def own_covariance_times(self, weights: Floats) -> Floats:
        """C·w, where C is the covariance matrix of the rows' own errors."""
        total = sum(((s * source.u) ** 2 * weights for source, s in self._own.items()), np.zeros(len(self)))
        return sum((j.times(j.transposed_times(weights) * source.u**2) for source, j in self.linked.items()), total)

    @cached_property
    def u(self) -> Floats:
        variance = self.own_variance.copy()
        size = variance.copy()
        for (first, slope), products in zip(self.shared.items(), covariance_matrix(list(self.shared)), strict=True):
            size += (slope * first.u) ** 2
            for other_slope, product in zip(self.shared.values(), products, strict=True):
                if product:
                    variance += slope * other_slope * product
            for source in self.sources:
                variance += 2 * slope * self._covariance_with(first, source)
        variance[variance < CANCELLED * size] = 0
        return np.where(np.isnan(self.value), np.nan, np.sqrt(variance))

    def _covariance_with(self, value: Uncertain, source: Source) -> Floats | float:
        """That of each row with a value, through one of the rows' own sources."""
        partners = [
            (other, r) for other, r in {source: 1.0, **source.correlations}.items() if other in value.sensitivities
        ]
        if not partners:
            return 0.0
        moved = source.u * sum(r * value.sensitivities[other] * other.u for other, r in partners)
        return self.linked[source].times(moved) if source in self.linked else self._own[source] * moved

    @cached_property
    def worst_case(self) -> Floats:
        total = np.zeros(len(self))
        for source in dict.fromkeys([*self.sources, *(s for value in self.shared for s in value.sensitivities)]):
            total += self._worst_contribution(source)
        return np.where(np.isnan(self.value), np.nan, total)

    def uncertainty(self, worst_case: bool) -> Floats:
        return self.worst_case if worst_case else self.u

    def _worst_contribution(self, source: Source) -> Floats:
        through = {value: slope for value, slope in self.shared.items() if source in value.sensitivities}
        if source.bound is None:
            alone = {Uncertain(0, {source: v.sensitivities[source]}): slope for v, slope in through.items()}
            part = self.own_part(lambda other: other is source)
            return Column(np.zeros(len(self)), part._own, alone, part.linked).u
        if source in self.linked:
            return self._worst_linked(source, source.bound, through)
        diagonal = self._own.get(source, np.zeros(len(self)))
        total = np.abs(diagonal) * source.bound if source in self._own else diagonal.copy()
        touched = sum((np.abs(value.sensitivities[source]) for value in through), np.zeros_like(source.u))
        for element in np.flatnonzero(touched):
            net = sum((s * v.sensitivities[source][element] for v, s in through.items()), np.zeros(len(self)))
            if source in self._own:
                total[element] -= abs(diagonal[element]) * source.bound[element]
                net[element] += diagonal[element]
            total += np.abs(net) * source.bound[element]
        return total

    def _worst_linked(self, source: Source, bound: Floats, through: dict[Uncertain, Floats]) -> Floats:
        """Exact for a short column. For a long one, terms that would cancel each other are added."""
        jacobian = self.linked[source]
        if len(self) * len(bound) <= _LARGEST_DENSE:
            outer = (np.outer(slope, value.sensitivities[source]) for value, slope in through.items())
            return np.asarray(np.abs(sum(outer, jacobian.matrix().toarray())) @ bound)
        apart = (np.abs(slope) * value.worst_contribution(source) for value, slope in through.items())
        return sum(apart, jacobian.worst_case(bound))

    def weighted_sum(self, weights: Floats) -> Uncertain:
        """Σ wᵢxᵢ. Rows of weight zero are left out, so they may be missing."""
        used = weights != 0
        value = math.fsum(weights[used] * self.value[used])
        own = {source: s * weights for source, s in self._own.items()}
        own |= {source: j.transposed_times(weights) for source, j in self.linked.items() if not _is_unsized(source)}
        shared = ((common, float(slope @ weights)) for common, slope in self.shared.items())
        return combine(value, [(Uncertain(0, own), 1.0), *shared])

    def row(self, index: int) -> Uncertain:
        weights = np.zeros(len(self))
        weights[index] = 1
        return self.weighted_sum(weights)

    def mapped(self, matrix: Sparse, value: Floats | None = None) -> Column:
        """New rows, each a weighted sum of these: W·x. With a `value`, W holds its partial derivatives."""
        value = np.asarray(matrix @ self.value) if value is None else value
        if np.isnan(value).any():
            matrix = diagonal(1.0 * ~np.isnan(value)) @ matrix
        size, shared = abs(matrix) if self.shared else None, {}
        for common, slope in self.shared.items():
            moved = matrix @ slope
            shared[common] = np.where(np.abs(moved) < CANCELLED * (size @ np.abs(slope)), 0.0, moved)
        linked = self._each_jacobian(lambda jacobian: jacobian.mapped(matrix))
        return Column(value, shared=_accumulate(shared.items()), linked=linked)

    def take(self, rows: Indices) -> Column:
        """These rows as a column of their own."""
        return self.mapped(sparse(np.ones(len(rows)), np.arange(len(rows)), rows, (len(rows), len(self))))

    def accumulated(self, runs: Runs) -> Column:
        """The running sum, which starts anew in each run."""
        shared = {common: runs.cumsum(slope) for common, slope in self.shared.items()}
        linked = self._each_jacobian(lambda jacobian: jacobian.accumulated(runs))
        return Column(runs.cumsum(self.value), shared=shared, linked=linked)

    def _each_jacobian(self, change: Callable[[Jacobian], Jacobian]) -> dict[Source, Jacobian]:
        """The sources of one reading have the same sensitivities, so they share one result."""
        changed = _once_each(self.linked, change)
        for source, s in self._own.items():
            twin = next((other for other in changed if np.array_equal(self._own.get(other, ()), s)), None)
            changed[source] = changed[twin] if twin else change(self.jacobian(source))
        return {source: jacobian for source, jacobian in changed.items() if jacobian}

    def for_fits(self, left_out: Mask) -> Column:
        """The same column, with pooled standard deviations where they exist."""

        def pooled(source: Source) -> Source:
            if not source.in_fits:
                return source
            return source.in_fits(left_out if source in self._own else np.zeros(len(source.u), dtype=bool))

        return self.with_sources(pooled)


def _is_unsized(source: Source) -> bool:
    return not (source.u.any() or source.in_fits or (source.bound is not None and source.bound.any()))


def _once_each(linked: dict[Source, Jacobian], change: Callable[[Jacobian], Jacobian]) -> dict[Source, Jacobian]:
    changed = {jacobian: change(jacobian) for jacobian in dict.fromkeys(linked.values())}
    return {source: changed[jacobian] for source, jacobian in linked.items()}


def covariance(first: Uncertain, second: Uncertain) -> float:
    total = 0.0
    for source, sensitivity in first.sensitivities.items():
        if source in second.sensitivities:
            total += float((sensitivity * source.u) @ (second.sensitivities[source] * source.u))
        for partner, coefficient in source.correlations.items():
            if partner in second.sensitivities:
                total += coefficient * float((sensitivity * source.u) @ (second.sensitivities[partner] * partner.u))
    return total


def correlation(first: Uncertain, second: Uncertain) -> float:
    if not (first.u and second.u):
        return 0.0
    return max(-1.0, min(1.0, covariance(first, second) / first.u / second.u))


def covariance_matrix(values: Sequence[Uncertain]) -> Floats:
    users: dict[Source, list[int]] = {}
    for index, value in enumerate(values):
        for source in value.sensitivities:
            users.setdefault(source, []).append(index)
    loadings = {
        source: np.array([values[i].sensitivities[source] for i in users[source]]) * source.u for source in users
    }
    matrix = np.zeros((len(values), len(values)))
    for source in users:
        for partner, coefficient in {source: 1.0, **source.correlations}.items():
            if partner in users:
                matrix[np.ix_(users[source], users[partner])] += coefficient * loadings[source] @ loadings[partner].T
    return matrix


def combine(value: float, terms: Iterable[tuple[Uncertain, float]]) -> Uncertain:
    """The chain rule: `terms` are a function's inputs, each with its partial derivative."""
    pairs = ((source, slope * s) for term, slope in terms for source, s in term.sensitivities.items())
    return Uncertain(value, _accumulate(pairs))


def combine_rows(value: Floats, terms: Iterable[tuple[Uncertain | Column, Floats | float]]) -> Column:
    """The chain rule, row by row."""
    own: list[tuple[Source, Floats]] = []
    shared: list[tuple[Uncertain, Floats]] = []
    linked: dict[Source, Jacobian] = {}
    for term, slope in terms:
        slopes = np.where(np.isnan(value), 0.0, slope)
        if isinstance(term, Column):
            own += [(source, slopes * s) for source, s in term._own.items()]
            for source, jacobian in _once_each(term.linked, partial(Jacobian.scaled, slopes=slopes)).items():
                linked[source] = linked[source] + jacobian if source in linked else jacobian
            shared += [(common, slopes * s) for common, s in term.shared.items()]
        elif term.sensitivities:
            shared.append((term, slopes))
    alone = _accumulate(own)
    for source in [source for source in alone if source in linked]:
        linked[source] += Jacobian(diagonal(alone.pop(source)))
    return Column(value, alone, _accumulate(shared), {source: j for source, j in linked.items() if j})


def rescale(value: Value, factor: float, offset: float = 0.0) -> Value:
    if isinstance(value, Column):
        return combine_rows(value.value * factor + offset, [(value, factor)])
    return combine(value.value * factor + offset, [(value, factor)])


def _accumulate(pairs: Iterable[tuple[Key, Floats]]) -> dict[Key, Floats]:
    totals: dict[Key, Floats] = {}
    for key, term in pairs:
        if key in totals:
            total = totals[key] + term
            term = np.where(np.abs(total) < CANCELLED * np.abs(term), 0.0, total)
        totals[key] = term
    return {key: total for key, total in totals.items() if total.any()}
