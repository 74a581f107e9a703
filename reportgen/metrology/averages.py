"""Weighted means, with the χ² that says whether the values belong together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.arrays import Floats, Mask
from reportgen.errors import InputError
from reportgen.metrology.intervals import chi2_probability
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, combine


@dataclass(frozen=True)
class WeightedMean:
    """A weighted mean with its χ². `u` are the independent parts from which the weights come."""

    mean: Uncertain
    values: Floats
    u: Floats

    @property
    def weights(self) -> Floats:
        return _weights(self.u)

    @property
    def dof(self) -> int:
        return len(self.values) - 1

    @property
    def chi2(self) -> float:
        return float(np.sum(((self.values - self.mean.value) / self.u) ** 2))

    @property
    def p_value(self) -> float | None:
        return chi2_probability(self.chi2, self.dof) if self.dof else None


def weighted_mean(values: Sequence[Uncertain]) -> WeightedMean:
    """What two of the values have in common stays out of the weights, and is carried through."""
    u = np.array([_independent_part(values, index) for index in range(len(values))])
    numbers = np.array([value.value for value in values])
    weights = _weights(u)
    return WeightedMean(combine(float(weights @ numbers), zip(values, weights, strict=True)), numbers, u)


def weighted_column_mean(column: Column, rows: Mask) -> WeightedMean:
    u = np.sqrt(column.own_variance[rows])
    weights = np.zeros(len(column))
    weights[rows] = _weights(u)
    return WeightedMean(column.weighted_sum(weights), column.value[rows], u)


def weighted_independent_mean(values: Floats, u: Floats) -> WeightedMean:
    weights = _weights(u)
    return WeightedMean(Uncertain(float(weights @ values), {Source(Kind.STATED, "", u): weights}), values, u)


def _weights(u: Floats) -> Floats:
    if not (u > 0).all():
        raise InputError(
            f"value number {int(np.argmin(u)) + 1} has no uncertainty of its own, so it has no weight",
            "give every value an uncertainty, or use a plain mean",
        )
    weights = (u.min() / u) ** 2
    return np.asarray(weights / weights.sum())


def _independent_part(values: Sequence[Uncertain], index: int) -> float:
    others = [value for position, value in enumerate(values) if position != index]
    alone = {}
    for source, sensitivity in values[index].sensitivities.items():
        touched = [other.sensitivities[source] != 0 for other in others if source in other.sensitivities]
        alone[source] = np.where(np.any(touched, axis=0), 0.0, sensitivity)
    return Uncertain(0, alone).u
