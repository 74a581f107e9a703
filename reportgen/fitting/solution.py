"""What a fit finds for one law and one group of rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.fitting.goodness import Goodness
from reportgen.fitting.law.model import Model
from reportgen.metrology.source import Estimate, Kind, Source, estimate_with
from reportgen.metrology.uncertain import Uncertain, combine, covariance_matrix


@dataclass(frozen=True)
class Solution:
    """Fitted parameters and residuals. The arrays are for the fitted `rows`.

    A parameter's error has three parts: its `own`, from these points; those of the `common` parameters, which all
    groups' points fix; and those of values that the points have `shared`. `zero_sensitivities` are the parameters'
    changes when all temperatures rise by one kelvin. In a joint fit, `goodness` is these points' share of the whole.
    """

    method: str
    model: Model
    theta: Floats
    rows: Indices
    own: list[Uncertain]
    common: list[dict[Uncertain, float]]
    shared: list[dict[Uncertain, float]]
    zero_sensitivities: list[float | None]
    residuals: Floats
    sigma: Floats  # of each residual, as the method sees it
    factor: float  # by which the method has multiplied the points' uncertainties
    goodness: Goodness

    @property
    def dof(self) -> int:
        return self.goodness.dof

    @property
    def chi2(self) -> float | None:
        return self.goodness.chi2

    @property
    def residual_sd(self) -> float | None:
        return self.goodness.residual_sd

    @property
    def p_value(self) -> float | None:
        return self.goodness.p_value

    @cached_property
    def statistical(self) -> list[Uncertain]:
        pairs = zip(self.own, self.common, strict=True)
        return [combine(0, [(own, 1.0), *common.items()]) if common else own for own, common in pairs]

    def parameter(self, index: int) -> Uncertain:
        return combine(float(self.theta[index]), [(self.statistical[index], 1.0), *self.shared[index].items()])


def as_one_source(solution: Solution, name: str) -> Solution:
    """For worst-case propagation: the parameters keep their standard uncertainties, as a single source."""
    count = len(solution.theta)
    root = matrix_root(covariance_matrix([solution.parameter(index) for index in range(count)]))
    source = Source(Kind.FIT, name, np.ones(count), standardised=True)
    return replace(
        solution, own=[Uncertain(0, {source: row}) for row in root], common=[{}] * count, shared=[{}] * count
    )


def condensed(errors: Sequence[Uncertain], name: str) -> list[Uncertain]:
    """The same covariance and degrees of freedom, from one source with an element for each."""
    if not errors:
        return []
    estimate = one_estimate(errors) or estimate_with(min(error.dof for error in errors))
    source = Source(Kind.FIT, name, np.ones(len(errors)), estimate=estimate, standardised=True)
    return [Uncertain(0, {source: row}) for row in matrix_root(covariance_matrix(errors))]


def one_estimate(errors: Sequence[Uncertain]) -> Estimate | None:
    """The pooled standard deviation on which all of these rest, if there is one."""
    first, *others = {source.estimate for error in errors for source in error.sensitivities} or {None}
    return first if first and not others and not np.ndim(first.dof) else None


def matrix_root(covariance: Floats) -> Floats:
    """R with R·Rᵀ = covariance, which may be singular and of wildly mixed units."""
    u = np.sqrt(np.diag(covariance))
    safe = np.where(u > 0, u, 1.0)
    variances, axes = np.linalg.eigh(covariance / np.outer(safe, safe))
    return np.asarray(u[:, None] * axes * np.sqrt(np.maximum(variances, 0)))
