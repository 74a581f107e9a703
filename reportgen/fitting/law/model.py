"""A law with its data: the residuals to be minimised, and their exact derivatives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.fitting.law.form import Form, form_of
from reportgen.fitting.law.poisson import Counts
from reportgen.fitting.law.removable import nudge_for, with_limits
from reportgen.fitting.solvers.minimise import Position
from reportgen.formula.evaluate import Evaluator
from reportgen.formula.tree import ZERO, Node

Range = tuple[float, float]


@dataclass(frozen=True)
class RowError:
    """What one standard deviation of an independent source does to y and to the law's columns, row by row."""

    y: Floats
    columns: dict[str, Floats]


@dataclass(frozen=True)
class Model:
    """A law with its data. Without `errors` or `counts`, every point weighs the same.

    `within` holds the allowed range of some parameters. `scale` multiplies every point's uncertainty.
    """

    law: Node
    parameters: tuple[str, ...]
    y: Floats
    columns: dict[str, Floats]
    constants: dict[str, float]
    errors: list[RowError] = field(default_factory=list)
    counts: Counts | None = None
    within: Mapping[str, Range] = field(default_factory=dict)
    scale: float = 1.0
    _last: list[Trial] = field(default_factory=list, init=False, repr=False)

    @cached_property
    def form(self) -> Form:
        return form_of(self.law, self.parameters, tuple(self.columns))

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        ends = np.array([self.within.get(name, (-np.inf, np.inf)) for name in self.parameters]).reshape(-1, 2)
        return ends[:, 0], ends[:, 1]

    @cached_property
    def nudges(self) -> dict[str, float]:
        return {name: nudge_for(values) for name, values in self.columns.items()}

    @cached_property
    def order(self) -> Indices:
        """The rows, by the column that has the most different values."""
        columns = list(self.columns.values()) or [np.zeros(len(self.y))]
        finest = max(columns, key=lambda values: len(np.unique(values))) if columns[1:] else columns[0]
        return np.argsort(finest, kind="stable")

    @property
    def effort(self) -> int:
        return len(self.y) + 1500

    @property
    def has_fixed_weights(self) -> bool:
        return not self.counts and not any(error.columns for error in self.errors)

    def at(self, theta: Floats) -> Trial:
        """A search asks many things of one set of parameters, so the last is kept."""
        if not self._last or self._last[0].theta.tobytes() != theta.tobytes():
            self._last[:] = [Trial(self, theta.copy())]
        return self._last[0]

    def forget(self) -> None:
        """Frees the arrays of the last trial."""
        self._last.clear()

    def cost(self, theta: Floats) -> float:
        return self.at(theta).cost

    def evaluator(self, thetas: Floats) -> Evaluator:
        """For one set of parameters, or for a row of `thetas` a set."""
        given = thetas if thetas.ndim == 1 else thetas.T[:, :, None]
        return Evaluator({**self.constants, **self.columns, **dict(zip(self.parameters, given, strict=True))}, True)

    def rows_of(self, node: Node, evaluator: Evaluator) -> Floats:
        """The node's value in every row, or its limit where it has only that."""
        found = evaluator(node)
        if found.shape[-1:] != self.y.shape:
            return found * np.ones(len(self.y))
        return with_limits(found, node, evaluator.values, self.nudges) if np.isnan(found).any() else found

    def with_fixed_weights(self) -> Model:
        """From y's uncertainties alone, which serves until the curve is known."""
        if self.has_fixed_weights:
            return self
        sigma = np.sqrt(sum((error.y**2 for error in self.errors), np.zeros_like(self.y)))
        if self.counts:
            # A row's own count would give the low ones too much weight, so its neighbours' count too.
            sigma[self.order] = np.convolve(np.pad(self.counts.totals[self.order], 2, "edge"), np.ones(5) / 5, "valid")
            sigma = np.abs(self.counts.per_count) * np.sqrt(sigma + 0.5)
        return replace(self, errors=[RowError(sigma, {})] if (sigma > 0).all() else [], counts=None)

    def on_rows(self, rows: Indices) -> Model:
        def pick(columns: dict[str, Floats]) -> dict[str, Floats]:
            return {name: values[rows] for name, values in columns.items()}

        errors = [RowError(error.y[rows], pick(error.columns)) for error in self.errors]
        counts = self.counts and self.counts.on_rows(rows)
        return replace(self, y=self.y[rows], columns=pick(self.columns), errors=errors, counts=counts)

    def holding(self, values: Mapping[str, float]) -> Model:
        """With these parameters as constants."""
        free = tuple(name for name in self.parameters if name not in values)
        return replace(self, parameters=free, constants={**self.constants, **values})


class Trial(Position):
    """A model at one set of parameters."""

    def __init__(self, model: Model, theta: Floats) -> None:
        super().__init__(theta, model.bounds)
        self.model = model
        self._evaluator = model.evaluator(theta)
        self._slopes: dict[str, Floats] = {}

    def value(self, node: Node) -> Floats:
        return self.model.rows_of(node, self._evaluator)

    def slope(self, name: str) -> Floats:
        if name not in self._slopes:
            self._slopes[name] = self.value(self.model.form.slope(name))
        return self._slopes[name]

    @cached_property
    def design(self) -> Floats:
        return np.array([self.slope(name) for name in self.model.parameters]).reshape(-1, len(self.model.y)).T

    @cached_property
    def residuals(self) -> Floats:
        return self.model.y - self.value(self.model.form.law)

    @cached_property
    def effects(self) -> list[Floats]:
        """Of each error, on the residuals."""
        return [
            error.y - sum((self.slope(name) * shift for name, shift in error.columns.items()), 0.0)
            for error in self.model.errors
        ]

    @cached_property
    def sigma(self) -> Floats:
        """√(u_y² + f′²u_x² − 2f′cov), for any number of columns."""
        model = self.model
        if model.counts:
            return model.counts.sigma(self.residuals)
        variance = sum(effect**2 for effect in self.effects) if model.errors else np.ones(len(model.y))
        return np.asarray(model.scale * np.sqrt(variance))

    @cached_property
    def normalised(self) -> Floats:
        return self.model.counts.normalised(self.residuals) if self.model.counts else self.residuals / self.sigma

    @cached_property
    def jacobian(self) -> Floats:
        """Of `normalised`. The weights move with the parameters too, which gives York's solution for a line."""
        model, jacobian = self.model, -self.design / self.sigma[:, None]
        if model.counts:
            pulls = self.residuals / self.sigma
            return np.asarray(jacobian * np.where(np.abs(pulls) > 1e-7, pulls / self.normalised, 1.0)[:, None])
        drags: dict[str, Floats] = {}
        for error, effect in zip(model.errors, self.effects, strict=True):
            for column, shift in error.columns.items():
                drags[column] = drags.get(column, 0.0) + effect * shift * model.scale**2
        for column, drag in drags.items():
            for index, name in enumerate(model.parameters):
                if (curvature := model.form.slope(column, name)) != ZERO:
                    jacobian[:, index] += self.normalised * drag / self.sigma**2 * self.value(curvature)
        return jacobian

    @cached_property
    def rounding(self) -> float:
        sizes = np.abs(self.model.y) + np.abs(self.design) @ np.abs(self.theta)
        return 1e-13 * float(np.linalg.norm(sizes / self.sigma))
