"""How the errors of the points pass into the fitted parameters, to first order."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from reportgen.arrays import Floats
from reportgen.fitting.goodness import Correlated, Goodness
from reportgen.fitting.law.model import Trial
from reportgen.fitting.points import Points, shared_shifts, temperature_shifts
from reportgen.fitting.solution import Solution, condensed, matrix_root
from reportgen.fitting.uncertainty.gains import Gains
from reportgen.fitting.uncertainty.scatter import Propagator, Scatter, counting_sigma, scatter_of
from reportgen.formula.tree import Node
from reportgen.metrology.source import Estimate
from reportgen.metrology.uncertain import Uncertain, combine, covariance_matrix
from reportgen.units.unit import ONE, Unit

Item = TypeVar("Item")


@dataclass(frozen=True)
class Piece:
    """A law with the points of one group, and the unit of their y. `label` tells it from the other laws."""

    law: Node
    points: Points
    unit: Unit = ONE
    label: str = ""


class Linearised:
    """A fit at its minimum. `pieces` and `trials` run through the laws of one group, and then of the next."""

    def __init__(
        self, name: str, pieces: Sequence[Piece], trials: Sequence[Trial], groups: int, common: list[int], method: str
    ) -> None:
        self.name = name
        self.pieces = pieces
        self.trials = trials
        self.laws = len(pieces) // groups
        self.common = common
        self.method = method
        self.sigmas = [counting_sigma(trial) for trial in trials]
        # Shared sources move all points together, and are taken at the measured x: a gain on x moves only the slope.
        self.measured = self._gains([t.design / sigma[:, None] for t, sigma in zip(trials, self.sigmas, strict=True)])
        york = any(error.columns for trial in trials for error in trial.model.errors)
        self.gains = self._gains([-trial.jacobian for trial in trials]) if york else self.measured
        self.free = [round(len(part) - float(part.sum()), 6) for part in self._by_piece(self.gains.leverages)]

    @cached_property
    def scatters(self) -> list[Scatter]:
        each = zip(self.pieces, self.trials, self.sigmas, self.free, strict=True)
        return [scatter_of(piece.points, trial, sigma, self.method, free) for piece, trial, sigma, free in each]

    def factors(self, kinds: Sequence[Hashable]) -> list[float]:
        """How much larger than its uncertainties each piece's residuals are, pooled over those of its kind."""
        costs = [0.0 if _is_exact(trial) else trial.cost for trial in self.trials]
        return [math.sqrt(a / b) for a, b in zip(_pooled(costs, kinds), _pooled(self.free, kinds), strict=True)]

    def solutions(self, kinds: Sequence[Hashable]) -> list[list[Solution]]:
        """For each group and law. Where the residuals give the scatter, pieces of one kind have the same."""
        factors, propagators = self._propagators(kinds)
        own = self._propagated(self.gains.own, propagators)
        shares = self._propagated(self.gains.to_common, propagators)
        common = condensed([_total(parts) for parts in zip(*shares, strict=True)], self.name)
        shared, rises = self._shared(), self._zero_sensitivities()
        solutions = []
        for index, (piece, trial) in enumerate(zip(self.pieces, self.trials, strict=True)):
            group = index // self.laws
            residuals, scatter = trial.residuals * (not _is_exact(trial)), self.scatters[index]
            taken_up = scatter.free / scatter.expected if scatter.correlated and self.method == "scaled" else 1.0
            solutions.append(
                Solution(
                    method=self.method,
                    model=trial.model,
                    theta=trial.theta,
                    rows=piece.points.table_rows,
                    own=own[group],
                    common=[dict(zip(common, row, strict=True)) for row in self.gains.follow[group].tolist()],
                    shared=[
                        {v: float(moves[group, j]) for v, moves in shared.items()} for j in range(len(trial.theta))
                    ],
                    zero_sensitivities=rises[group],
                    residuals=residuals,
                    sigma=self.sigmas[index] * factors[index] * math.sqrt(taken_up),
                    factor=trial.model.scale * factors[index] * math.sqrt(taken_up),
                    goodness=self._goodness(index, residuals),
                )
            )
        return self._by_group(solutions)

    def _propagators(self, kinds: Sequence[Hashable]) -> tuple[list[float], list[Propagator]]:
        if self.method in ("stated", "poisson"):
            return [1.0] * len(self.pieces), [scatter.as_stated() for scatter in self.scatters]
        factors, dofs = self.factors(kinds), _pooled([scatter.dof for scatter in self.scatters], kinds)
        estimates = {kind: Estimate(round(dof, 4)) for kind, dof in zip(kinds, dofs, strict=True)}
        propagators = []
        for scatter, piece, factor, kind in zip(self.scatters, self.pieces, factors, kinds, strict=True):
            owner = f"{self.name}, {piece.label}" if self.laws > 1 else self.name
            propagators.append(scatter.as_estimated(owner, piece.unit.as_difference(), factor, estimates[kind]))
        return factors, propagators

    def _propagated(self, gains: list[Floats], propagators: list[Propagator]) -> list[list[Uncertain]]:
        """For each group, the error that each row of its gains gives."""
        each = zip(self._by_piece(gains), propagators, strict=True)
        errors = [[propagator(row) for row in gain] for gain, propagator in each]
        return [[_total(parts) for parts in zip(*group, strict=True)] for group in self._by_group(errors)]

    def _shared(self) -> dict[Uncertain, Floats]:
        """The sensitivities to each shared value, with a row a group and a column a parameter."""
        shifts = [shared_shifts(piece.points, trial) for piece, trial in zip(self.pieces, self.trials, strict=True)]
        none = [np.zeros(len(sigma)) for sigma in self.sigmas]
        return {
            value: self.measured.moved(self._joined([s.get(value, z) for s, z in zip(shifts, none, strict=True)]))
            for value in dict.fromkeys(value for one in shifts for value in one)
        }

    def _zero_sensitivities(self) -> list[list[float | None]]:
        terms = [temperature_shifts(piece.points, trial) for piece, trial in zip(self.pieces, self.trials, strict=True)]
        if not any(len(one) for one in terms):
            return [[None] * len(self.trials[0].theta) for _ in self.measured.own]
        found = self.measured.moved(self._joined([one.sum(axis=0) for one in terms]))
        noise = 1e-9 * self.measured.moved(self._joined([np.abs(one).sum(axis=0) for one in terms]), at_most=True)
        exact = np.where(np.abs(found) <= noise, 0.0, np.where(np.abs(found - 1) <= noise, 1.0, found))
        return [list(map(float, row)) for row in exact]

    def _goodness(self, index: int, residuals: Floats) -> Goodness:
        model, scatter = self.trials[index].model, self.scatters[index]
        chi2 = None if self.method == "residuals" else float(np.sum((residuals / scatter.sigma * model.scale) ** 2))
        return Goodness(
            n=len(residuals),
            free=scatter.free,
            squares=float(residuals @ residuals),
            chi2=model.counts.deviance(residuals) if model.counts else chi2,
            correlated=Correlated(scatter.expected * model.scale**2, scatter.dof) if scatter.correlated else None,
            noise_dof=scatter.noise_dof if self.method == "stated" else math.inf,
            with_shared=self._with_shared(index) if chi2 and not model.parameters and not scatter.correlated else None,
        )

    def _with_shared(self, index: int) -> float | None:
        """A theory's χ², with the covariance of the errors that its points and constants share."""
        trial, sigma = self.trials[index], self.sigmas[index]
        if not (shifts := shared_shifts(self.pieces[index].points, trial)):
            return None
        modes = (np.array(list(shifts.values())) / sigma).T @ matrix_root(covariance_matrix(list(shifts)))
        along = trial.normalised @ modes
        return trial.cost - float(along @ np.linalg.solve(np.eye(len(along)) + modes.T @ modes, along))

    def _gains(self, designs: list[Floats]) -> Gains:
        return Gains(self._joined(designs), self._joined(self.sigmas), self.common)

    def _by_group(self, items: Sequence[Item]) -> list[list[Item]]:
        return [list(items[start : start + self.laws]) for start in range(0, len(items), self.laws)]

    def _joined(self, arrays: Sequence[Floats]) -> list[Floats]:
        return [np.concatenate(group) for group in self._by_group(arrays)]

    def _by_piece(self, arrays: Sequence[Floats]) -> list[Floats]:
        """The reverse of `_joined`, along the last axis."""
        ends = (np.cumsum([len(sigma) for sigma in group])[:-1] for group in self._by_group(self.sigmas))
        return [part for array, cuts in zip(arrays, ends, strict=True) for part in np.split(array, cuts, axis=-1)]


def _is_exact(trial: Trial) -> bool:
    """Whether the residuals are rounding, not scatter."""
    return bool(np.linalg.norm(trial.residuals) < 1e-15 * np.linalg.norm(trial.model.y) + 1e-150)


def _pooled(values: Sequence[float], kinds: Sequence[Hashable]) -> list[float]:
    totals = dict.fromkeys(kinds, 0.0)
    for kind, value in zip(kinds, values, strict=True):
        totals[kind] += value
    return [totals[kind] for kind in kinds]


def _total(errors: Sequence[Uncertain]) -> Uncertain:
    return errors[0] if len(errors) == 1 else combine(0, [(error, 1.0) for error in errors])
