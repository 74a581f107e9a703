"""Many sets of parameters tried at once, on a sample of the rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.fitting.law.model import Model, RowError
from reportgen.formula.evaluate import Evaluator

SAMPLE_ROWS = 300


def sample_of(model: Model, interest: Floats | None, generator: np.random.Generator, count: int = SAMPLE_ROWS) -> Model:
    """The model on about `count` rows, weighted to stand for all. A third are those of the greatest `interest`."""
    total = len(model.y)
    if total <= count:
        return model
    sure: Indices = np.argsort(-interest)[: count // 3] if interest is not None else np.arange(0)
    # Drawn at random, since every k-th row would alias an oscillation.
    drawn = generator.choice(np.delete(np.arange(total), sure), count - len(sure), replace=False)
    stands_for = np.concatenate([np.ones(len(sure)), np.full(len(drawn), (total - len(sure)) / len(drawn))])
    sample = model.on_rows(np.concatenate([sure, drawn]))
    sigma = sample.at(np.zeros(len(model.parameters))).sigma
    return replace(sample, errors=[RowError(sigma / np.sqrt(stands_for), {})], scale=1.0)


class Screen:
    """Works on arrays with a row for each set of parameters. The model's weights must be fixed."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.form = model.form
        self.weights = 1 / model.at(np.zeros(len(model.parameters))).sigma

    def projected(self, thetas: Floats) -> tuple[Floats, Floats]:
        """The same sets with their linear parameters solved for, and their costs."""
        thetas, left = self._projected(thetas)
        return thetas, _costs(thetas, left)

    def descended(self, thetas: Floats, steps: int) -> tuple[Floats, Floats]:
        """Where Levenberg–Marquardt steps take each set, and its cost there. Linear parameters follow exactly."""
        thetas, left = self._projected(thetas)
        costs, damping = _costs(thetas, left), np.full(len(thetas), 1e-2)
        damped = np.zeros(len(self.form.parameters))
        damped[self.form.searched] = 1
        active = np.flatnonzero(np.isfinite(costs))
        for _ in range(steps):
            if not active.size:
                break
            design, lengths = self._basis(thetas[active], range(len(damped)))
            step = _solved(design, left[active], np.outer(damping[active], damped) + 1e-14) / lengths
            moved, rest = self._projected(thetas[active] + np.nan_to_num(step, posinf=0, neginf=0))
            gain = 1 - _costs(moved, rest) / costs[active]
            better = active[gain > 0]
            thetas[better], left[better] = moved[gain > 0], rest[gain > 0]
            costs = _costs(thetas, left)
            damping[active] *= np.where(gain > 0, 0.1, 30.0)
            active = active[~(np.abs(gain) < 1e-6) & (damping[active] < 1e5) & (costs[active] > 0)]
        return thetas, costs

    def _projected(self, thetas: Floats) -> tuple[Floats, Floats]:
        model, linear, (low, high) = self.model, self.form.linear, self.model.bounds
        thetas = np.clip(thetas, low, high)
        thetas[:, linear] = 0
        evaluator = model.evaluator(thetas)
        left = (model.y - model.rows_of(self.form.law, evaluator)) * self.weights + np.zeros((len(thetas), 1))
        if linear:
            basis, lengths = self._basis(thetas, linear, evaluator)
            solved = _solved(basis, left, np.full(lengths.shape, 1e-13)) / lengths
            thetas[:, linear] = np.clip(solved, low[linear], high[linear])
            left = left - ((thetas[:, linear] * lengths)[:, None, :] @ basis)[:, 0]
        return thetas, left

    def _basis(
        self, thetas: Floats, indices: Sequence[int], evaluator: Evaluator | None = None
    ) -> tuple[Floats, Floats]:
        """The weighted derivatives by these parameters, scaled to unit length, and their lengths."""
        evaluator = evaluator or self.model.evaluator(thetas)
        basis = np.empty((len(thetas), len(indices), len(self.weights)))
        for place, index in enumerate(indices):
            basis[:, place] = self.model.rows_of(self.form.slope(self.form.parameters[index]), evaluator) * self.weights
        lengths = np.sqrt(np.einsum("kpn,kpn->kp", basis, basis))
        idle = ~((lengths > 0) & (lengths < np.inf))
        basis[idle], lengths[idle] = 0.0, 1.0
        return basis / lengths[:, :, None], lengths


def _solved(basis: Floats, targets: Floats, ridge: Floats) -> Floats:
    gram = basis @ basis.transpose(0, 2, 1) + ridge[:, :, None] * np.eye(basis.shape[1])
    try:
        return np.asarray(np.linalg.solve(gram, basis @ targets[:, :, None])[:, :, 0])
    except np.linalg.LinAlgError:
        return _solved(basis, targets, 100 * ridge)


def _costs(thetas: Floats, left: Floats) -> Floats:
    costs = np.einsum("kn,kn->k", left, left)
    return np.where(np.isfinite(costs) & np.isfinite(thetas).all(axis=1), costs, np.inf)
