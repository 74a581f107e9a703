"""Uncertain values: a number, or a column of them, with its sensitivities to the sources (GUM 5)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

import numpy as np

from reportgen.arrays import Floats, Mask
from reportgen.metrology.source import Estimate, Source

# Terms that cancel to this fraction of their size cancel exactly; the rest is float noise.
_CANCELLED = 1e-13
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

    Row i depends on element i of each source in `own`, and on each value in `shared`.
    """

    value: Floats
    own: dict[Source, Floats] = field(default_factory=dict)
    shared: dict[Uncertain, Floats] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.value)

    @cached_property
    def own_variance(self) -> Floats:
        return sum(((s * source.u) ** 2 for source, s in self.own.items()), np.zeros(len(self)))

    @cached_property
    def u(self) -> Floats:
        variance = self.own_variance.copy()
        size = variance.copy()
        for first, slope in self.shared.items():
            size += (slope * first.u) ** 2
            for second, other_slope in self.shared.items():
                variance += slope * other_slope * covariance(first, second)
            for source in self.own.keys() & first.sensitivities.keys():
                variance += 2 * slope * self.own[source] * first.sensitivities[source] * source.u**2
        variance[variance < _CANCELLED * size] = 0
        return np.where(np.isnan(self.value), np.nan, np.sqrt(variance))

    @cached_property
    def worst_case(self) -> Floats:
        total = np.zeros(len(self))
        for source in dict.fromkeys([*self.own, *(s for value in self.shared for s in value.sensitivities)]):
            total += self._worst_contribution(source)
        return np.where(np.isnan(self.value), np.nan, total)

    def uncertainty(self, worst_case: bool) -> Floats:
        return self.worst_case if worst_case else self.u

    def _worst_contribution(self, source: Source) -> Floats:
        through = {value: slope for value, slope in self.shared.items() if source in value.sensitivities}
        if source.bound is None:
            alone = {Uncertain(0, {source: v.sensitivities[source]}): slope for v, slope in through.items()}
            own = {source: self.own[source]} if source in self.own else {}
            return Column(np.zeros(len(self)), own, alone).u
        diagonal = self.own.get(source, np.zeros(len(self)))
        total = np.abs(diagonal) * source.bound if source in self.own else diagonal.copy()
        touched = sum((np.abs(value.sensitivities[source]) for value in through), np.zeros_like(source.u))
        for element in np.flatnonzero(touched):
            net = sum((s * v.sensitivities[source][element] for v, s in through.items()), np.zeros(len(self)))
            if source in self.own:
                total[element] -= abs(diagonal[element]) * source.bound[element]
                net[element] += diagonal[element]
            total += np.abs(net) * source.bound[element]
        return total

    def weighted_sum(self, weights: Floats) -> Uncertain:
        """Σ wᵢxᵢ. Rows of weight zero are left out, so they may be missing."""
        used = weights != 0
        value = math.fsum(weights[used] * self.value[used])
        own = Uncertain(0, {source: s * weights for source, s in self.own.items()})
        return combine(value, [(own, 1.0), *((v, float(slope @ weights)) for v, slope in self.shared.items())])

    def row(self, index: int) -> Uncertain:
        weights = np.zeros(len(self))
        weights[index] = 1
        return self.weighted_sum(weights)

    def for_fits(self, left_out: Mask) -> Column:
        """The same column, with pooled standard deviations where they exist."""
        own = {source.in_fits(left_out) if source.in_fits else source: s for source, s in self.own.items()}
        return Column(self.value, own, self.shared)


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
    for term, slope in terms:
        slopes = np.where(np.isnan(value), 0.0, slope)
        if isinstance(term, Column):
            own += [(source, slopes * s) for source, s in term.own.items()]
            shared += [(common, slopes * s) for common, s in term.shared.items()]
        elif term.sensitivities:
            shared.append((term, slopes))
    return Column(value, _accumulate(own), _accumulate(shared))


def rescale(value: Value, factor: float, offset: float = 0.0) -> Value:
    if isinstance(value, Column):
        return combine_rows(value.value * factor + offset, [(value, factor)])
    return combine(value.value * factor + offset, [(value, factor)])


def _accumulate(pairs: Iterable[tuple[Key, Floats]]) -> dict[Key, Floats]:
    totals: dict[Key, Floats] = {}
    for key, term in pairs:
        if key in totals:
            total = totals[key] + term
            term = np.where(np.abs(total) < _CANCELLED * np.abs(term), 0.0, total)
        totals[key] = term
    return {key: total for key, total in totals.items() if total.any()}
