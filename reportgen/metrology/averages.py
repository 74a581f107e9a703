"""Weighted means by generalised least squares, with the χ² that says whether the values belong together."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats, Indices, Mask
from reportgen.errors import InputError
from reportgen.metrology.intervals import chi2_probability
from reportgen.metrology.residuals import expected_squares
from reportgen.metrology.source import Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, combine, covariance_matrix

_NEGLIGIBLE = 1e-10  # of a correlation coefficient, or of an eigenvalue of their matrix
_MOST_DENSE = 500  # rows whose whole covariance matrix is built


@dataclass(frozen=True)
class WeightedMean:
    """A weighted mean of `values`, with `weights` that add up to 1.

    `u` are the values' uncertainties without the sources behind all of them, and `own_u` is the mean's likewise.
    Unless the values are still `correlated`, the weights go as 1/u².
    """

    mean: Uncertain
    values: Floats
    u: Floats
    weights: Floats
    own_u: float
    chi2: float
    dof: int
    correlated: bool = False

    @property
    def p_value(self) -> float | None:
        return chi2_probability(self.chi2, self.dof) if self.dof else None


def weighted_mean(values: Sequence[Uncertain]) -> WeightedMean:
    """A source behind all the values stays out of the weights and of χ², and is carried through."""
    own = _without_common_sources(values)
    if not all(part.u for part in own):  # as for two parameters of one fit: only the whole covariance can tell
        own = list(values)
    found = _generalised(np.array([value.value for value in values]), covariance_matrix(own))
    return replace(found, mean=combine(found.mean.value, zip(values, found.weights, strict=True)))


def weighted_column_mean(column: Column, rows: Mask) -> WeightedMean:
    """The weighted mean of those rows."""
    indices, values = np.flatnonzero(rows), column.value[rows]
    partly = {value: s for value, s in column.shared.items() if 0 < np.count_nonzero(s[rows]) < len(indices)}
    if partly and len(indices) <= _MOST_DENSE:
        own = replace(column, shared=partly)
        found = weighted_mean([own.row(int(index)) for index in indices])
    elif column.is_correlated(indices):
        found = _of_linked(column.own_part(), indices)
    else:
        found = _independent(values, np.sqrt(column.own_variance[rows]))
    return replace(found, mean=column.weighted_sum(_placed(found.weights, indices, len(column))))


def _of_linked(errors: Column, rows: Indices) -> WeightedMean:
    """The weights of rows that have readings in common.

    Where they are too many for their whole covariance matrix, or it has no inverse, they go as 1/u². The mean is then
    not quite the best, but its uncertainty is right, and χ² is scaled to the degrees of freedom that remain.
    """
    values = errors.value[rows]
    plain = _independent(values, np.sqrt(errors.own_variance[rows]))
    if len(rows) <= _MOST_DENSE:
        units = (_placed(unit, rows, len(errors)) for unit in np.eye(len(rows)))
        with suppress(InputError):
            return _generalised(values, np.array([errors.own_covariance_times(unit)[rows] for unit in units]))
    expected, dof = expected_squares(errors, rows, plain.u, np.ones((len(rows), 1)))
    own_u = errors.weighted_sum(_placed(plain.weights, rows, len(errors))).u
    return replace(plain, own_u=own_u, chi2=plain.chi2 * round(dof) / expected if expected else 0.0, dof=round(dof))


def _placed(weights: Floats, rows: Indices, count: int) -> Floats:
    whole = np.zeros(count)
    whole[rows] = weights
    return whole


def weighted_independent_mean(values: Floats, u: Floats) -> WeightedMean:
    found = _independent(values, u)
    return replace(found, mean=Uncertain(found.mean.value, {Source(Kind.STATED, "", u): found.weights}))


def _independent(values: Floats, u: Floats) -> WeightedMean:
    """Weights of 1/u². The mean has no sources yet."""
    _require_uncertainties(u)
    weights = (u.min() / u) ** 2
    weights /= weights.sum()
    mean = float(weights @ values)
    return WeightedMean(
        mean=Uncertain(mean),
        values=values,
        u=u,
        weights=weights,
        own_u=float(np.linalg.norm(weights * u)),
        chi2=float(np.sum(((values - mean) / u) ** 2)),
        dof=len(values) - 1,
    )


def _generalised(values: Floats, covariance: Floats) -> WeightedMean:
    """Weights of C⁻¹·1. A value that follows from the others adds nothing, not even a degree of freedom."""
    u = np.sqrt(np.maximum(np.diag(covariance), 0))
    plain = _independent(values, u)
    correlations = covariance / np.outer(u, u)
    if np.abs(correlations - np.eye(len(u))).max() < _NEGLIGIBLE:
        return plain
    variances, axes = np.linalg.eigh(correlations)
    free = variances > _NEGLIGIBLE * variances.max()
    ones, deviations = axes.T @ (1 / u), axes.T @ ((values - plain.mean.value) / u)
    if np.linalg.norm(ones[~free]) > 1e-4 * np.linalg.norm(ones):
        raise InputError(
            "some of these values differ by no uncertainty of their own, so they have no weights",
            "give an uncertainty to what tells them apart, or leave one of them out",
        )
    ones, deviations, variances = ones[free], deviations[free], variances[free]
    information = float(ones @ (ones / variances))
    weights = axes[:, free] @ (ones / variances) / u / information
    shift = float(deviations @ (ones / variances)) / information
    return replace(
        plain,
        mean=Uncertain(plain.mean.value + shift),
        weights=weights,
        own_u=information**-0.5,
        chi2=float(np.sum((deviations - shift * ones) ** 2 / variances)),
        dof=len(variances) - 1,
        correlated=True,
    )


def _require_uncertainties(u: Floats) -> None:
    if not (u > 0).all():
        raise InputError(
            f"value number {int(np.argmin(u)) + 1} has no uncertainty of its own, so it has no weight",
            "give every value an uncertainty, or use a plain mean",
        )


def _without_common_sources(values: Sequence[Uncertain]) -> list[Uncertain]:
    """The values without the random variables that lie behind all of them.

    The means of one table hold its scatter as one source only to get their sample covariance: each has its own.
    """
    common = {
        source: np.all([value.sensitivities[source] != 0 for value in values], axis=0)
        for source in values[0].sensitivities
        if all(source in value.sensitivities for value in values)
        and not (source.kind is Kind.SCATTER and source.standardised and _differ(values, source))
    }
    return [
        Uncertain(0, {source: np.where(common.get(source, False), 0.0, s) for source, s in value.sensitivities.items()})
        for value in values
    ]


def _differ(values: Sequence[Uncertain], source: Source) -> bool:
    """Whether the values depend on more than one combination of a source's elements."""
    directions = np.array([value.sensitivities[source] / value.contribution(source) for value in values])
    return bool(np.linalg.matrix_rank(directions, tol=1e-7) > 1)
