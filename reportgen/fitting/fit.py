"""Weights, and how the uncertainties of the points pass into the fitted parameters."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.errors import InputError
from reportgen.fitting.decompose import Decomposed
from reportgen.fitting.goodness import Goodness
from reportgen.fitting.model import Model, RowError
from reportgen.fitting.optimum import find_optimum
from reportgen.formula.tree import Node
from reportgen.metrology.intervals import chi2_probability
from reportgen.metrology.source import KNOWN_SCATTER, Estimate, Kind, Source
from reportgen.metrology.uncertain import Column, Uncertain, combine, covariance_matrix

_UNEQUAL = 3  # beyond this ratio of uncertainties, equal weights would mislead


@dataclass(frozen=True)
class Points:
    """The data of a fit.

    `rows` are the ones to fit; `inputs` is everything on the law's right side but its parameters.
    """

    y: Column
    inputs: Mapping[str, Column | Uncertain]
    rows: Indices


@dataclass(frozen=True)
class Solution:
    """Fitted parameters and residuals.

    `statistical` and `shared` hold each parameter's two parts. The arrays are for the fitted rows.
    """

    method: str
    model: Model
    theta: Floats
    rows: Indices
    statistical: list[Uncertain]
    shared: list[dict[Uncertain, float]]
    residuals: Floats
    sigma: Floats  # of each residual, as the method sees it
    chi2: float | None
    response: Floats  # of the parameters, to a shift of the residuals

    @property
    def dof(self) -> int:
        return len(self.rows) - len(self.theta)

    @property
    def residual_sd(self) -> float | None:
        return float(np.sqrt(self.residuals @ self.residuals / self.dof)) if self.dof else None

    @property
    def p_value(self) -> float | None:
        return chi2_probability(self.chi2, self.dof) if self.dof and self.chi2 is not None else None

    @property
    def goodness(self) -> Goodness:
        return Goodness(len(self.rows), self.dof, self.chi2, self.p_value, self.residual_sd)

    def parameter(self, index: int) -> Uncertain:
        return combine(float(self.theta[index]), [(self.statistical[index], 1.0), *self.shared[index].items()])


def default_method(y: Column, rows: Indices) -> str:
    def tells_scatter(source: Source) -> bool:
        """Of repeated readings, the resolution may be all that is left."""
        return source.kind in KNOWN_SCATTER or (source.count is not None and bool((source.count[rows] > 1).any()))

    known = Column(y.value, {source: s for source, s in y.own.items() if tells_scatter(source)})
    if known.own_variance[rows].any():
        return "stated"
    u = np.sqrt(y.own_variance[rows])
    return "scaled" if u.size and u.max() > _UNEQUAL * u.min() > 0 else "residuals"


def fit(
    name: str, law: Node, parameters: Sequence[str], points: Points, method: str, starts: Mapping[str, float]
) -> Solution:
    rows = points.rows
    needed = len(parameters) + (method != "stated")
    if len(rows) < needed:
        raise InputError(
            f"{len(rows)} point{'s are' if len(rows) != 1 else ' is'} too few: this fit needs {needed}",
            "add rows, or check `exclude` and `range`",
        )
    columns = {key: value for key, value in points.inputs.items() if isinstance(value, Column)}
    errors = {} if method == "residuals" else _row_errors(points.y, columns, rows)
    constants = {key: value.value for key, value in points.inputs.items() if isinstance(value, Uncertain)}
    values = {key: column.value[rows] for key, column in columns.items()}
    model = Model(law, tuple(parameters), points.y.value[rows], values, constants, list(errors.values()))
    theta = find_optimum(model, starts)
    best = model.at(theta)
    sigma = best.sigma
    if method != "residuals" and not (errors and (sigma > 0).all()):
        raise InputError(
            f"row {rows[np.argmin(sigma)] + 1} has no uncertainty, so it has no weight",
            "give every point an uncertainty, or write `uncertainties: residuals`",
        )
    residuals = best.residuals
    if np.linalg.norm(residuals) < 1e-15 * np.linalg.norm(model.y):
        residuals = np.zeros_like(residuals)  # rounding, not scatter
    chi2 = float(np.sum((residuals / sigma) ** 2))
    gain = -best.decomposed.pseudo_inverse() / sigma
    if method == "stated":
        effects = {
            source: _per_unit(effect, source.u[rows]) for source, effect in zip(errors, best.effects, strict=True)
        }
    else:
        dof = len(rows) - len(parameters)
        sigma = sigma * np.sqrt(chi2 / dof)
        scatter = Source(Kind.FIT, name, sigma, estimate=Estimate(dof))
        effects = {scatter: np.ones(len(rows))}
    statistical = [
        Uncertain(0, {source: _placed(row * effect, source, rows) for source, effect in effects.items()})
        for row in gain
    ]
    # Shared sources move all points together, and are taken at the measured x: so a gain on x moves only the slope.
    measured = Decomposed(best.design / best.sigma[:, None])
    if measured.flat:
        raise InputError("the points do not fix every parameter", "check that x takes enough different values")
    response = measured.pseudo_inverse() / best.sigma
    moved = {value: response @ shift for value, shift in _shared_shifts(model, theta, points).items()}
    shared = [{value: float(s[index]) for value, s in moved.items()} for index in range(len(theta))]
    chi2_shown = None if method == "residuals" else chi2
    return Solution(
        method=method,
        model=model,
        theta=theta,
        rows=rows,
        statistical=statistical,
        shared=shared,
        residuals=residuals,
        sigma=sigma,
        chi2=chi2_shown,
        response=response,
    )


def as_one_source(solution: Solution, name: str) -> Solution:
    """For worst-case propagation: the parameters keep their standard uncertainties, as a single source."""
    count = len(solution.theta)
    root = matrix_root(covariance_matrix([solution.parameter(index) for index in range(count)]))
    source = Source(Kind.FIT, name, np.ones(count), standardised=True)
    return replace(solution, statistical=[Uncertain(0, {source: row}) for row in root], shared=[{}] * count)


def matrix_root(covariance: Floats) -> Floats:
    """R with R·Rᵀ = covariance, which may be singular and of wildly mixed units."""
    u = np.sqrt(np.diag(covariance))
    safe = np.where(u > 0, u, 1.0)
    variances, axes = np.linalg.eigh(covariance / np.outer(safe, safe))
    return np.asarray(u[:, None] * axes * np.sqrt(np.maximum(variances, 0)))


def _row_errors(y: Column, columns: Mapping[str, Column], rows: Indices) -> dict[Source, RowError]:
    errors = {}
    for source in dict.fromkeys(source for column in (y, *columns.values()) for source in column.own):
        shifts = {key: (c.own[source] * source.u)[rows] for key, c in columns.items() if source in c.own}
        errors[source] = RowError((y.own.get(source, 0.0) * source.u)[rows], shifts)
    return errors


def _per_unit(effect: Floats, u: Floats) -> Floats:
    return np.divide(effect, u, out=np.zeros_like(effect), where=u > 0)


def _placed(sensitivities: Floats, source: Source, rows: Indices) -> Floats:
    """From the fitted rows to all of the source's."""
    if len(source.u) == len(rows):
        return sensitivities
    whole = np.zeros_like(source.u)
    whole[rows] = sensitivities
    return whole


def _shared_shifts(model: Model, theta: Floats, points: Points) -> dict[Uncertain, Floats]:
    """How each shared value moves the residuals."""
    shifts = {value: slope[points.rows] for value, slope in points.y.shared.items()}
    for key, given in points.inputs.items():
        if isinstance(given, Column):
            parts = {value: slope[points.rows] for value, slope in given.shared.items()}
        else:
            parts = {given: np.ones(len(points.rows))} if given.sensitivities else {}
        for value, slope in parts.items():
            shifts[value] = shifts.get(value, 0.0) - np.where(slope != 0, model.at(theta).slope(key) * slope, 0.0)
    if not all(np.isfinite(shift).all() for shift in shifts.values()):
        raise InputError("the law is infinitely steep at one of the points", "exclude that row (often the one at 0)")
    return shifts
