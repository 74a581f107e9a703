"""A law with its data: the residuals to be minimised, and their exact derivatives."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.fitting.decompose import Decomposed
from reportgen.formula.differentiate import derivative
from reportgen.formula.evaluate import evaluate
from reportgen.formula.tree import ZERO, Node


@dataclass(frozen=True)
class RowError:
    """What one standard deviation of an independent source does to y and to the law's columns, row by row."""

    y: Floats
    columns: dict[str, Floats]


@dataclass(frozen=True)
class Model:
    """A law with its data. Without `errors`, every point weighs the same."""

    law: Node
    parameters: tuple[str, ...]
    y: Floats
    columns: dict[str, Floats]
    constants: dict[str, float]
    errors: list[RowError] = field(default_factory=list)
    _last: list[Trial] = field(default_factory=list, init=False, repr=False)

    def at(self, theta: Floats) -> Trial:
        """A search asks many things of one set of parameters, so the last is kept."""
        if not self._last or self._last[0].theta.tobytes() != theta.tobytes():
            self._last[:] = [Trial(self, theta.copy())]
        return self._last[0]

    def cost(self, theta: Floats) -> float:
        return self.at(theta).cost

    def with_fixed_weights(self) -> Model:
        """From y's uncertainties alone, which serves until the law's slope is known."""
        sigma = np.sqrt(sum((error.y**2 for error in self.errors), np.zeros_like(self.y)))
        return replace(self, errors=[RowError(sigma, {})] if (sigma > 0).all() else [])

    def on_rows(self, rows: Indices) -> Model:
        def pick(columns: dict[str, Floats]) -> dict[str, Floats]:
            return {name: values[rows] for name, values in columns.items()}

        errors = [RowError(error.y[rows], pick(error.columns)) for error in self.errors]
        return replace(self, y=self.y[rows], columns=pick(self.columns), errors=errors)


class Trial:
    """A model at one set of parameters."""

    def __init__(self, model: Model, theta: Floats) -> None:
        self.law, self.parameters, self.y, self.errors = model.law, model.parameters, model.y, model.errors
        self.theta = theta
        self.values = {**model.constants, **model.columns, **dict(zip(model.parameters, theta, strict=True))}
        self.slopes: dict[str, Floats] = {}

    def value(self, node: Node) -> Floats:
        found = evaluate(node, self.values)
        return found if found.ndim else np.full(len(self.y), found)

    def slope(self, name: str) -> Floats:
        if name not in self.slopes:
            self.slopes[name] = self.value(derivative(self.law, name))
        return self.slopes[name]

    @cached_property
    def design(self) -> Floats:
        return np.array([self.slope(name) for name in self.parameters]).T

    @cached_property
    def residuals(self) -> Floats:
        return self.y - self.value(self.law)

    @cached_property
    def effects(self) -> list[Floats]:
        """Of each error, on the residuals."""
        return [
            error.y - sum((self.slope(name) * shift for name, shift in error.columns.items()), 0.0)
            for error in self.errors
        ]

    @cached_property
    def sigma(self) -> Floats:
        """√(u_y² + f′²u_x² − 2f′cov), for any number of columns."""
        return np.sqrt(sum(effect**2 for effect in self.effects)) if self.errors else np.ones(len(self.y))

    @cached_property
    def normalised(self) -> Floats:
        return self.residuals / self.sigma

    @cached_property
    def cost(self) -> float:
        cost = float(self.normalised @ self.normalised)
        return cost if cost < np.inf else np.inf

    @cached_property
    def jacobian(self) -> Floats:
        """Of `normalised`. The weights move with the parameters too, which gives York's solution for a line."""
        jacobian = -self.design / self.sigma[:, None]
        pulls: dict[str, Floats] = {}
        for error, effect in zip(self.errors, self.effects, strict=True):
            for column, shift in error.columns.items():
                pulls[column] = pulls.get(column, 0.0) + effect * shift
        for column, pull in pulls.items():
            for index, name in enumerate(self.parameters):
                if (curvature := derivative(derivative(self.law, column), name)) != ZERO:
                    jacobian[:, index] += self.normalised * pull / self.sigma**2 * self.value(curvature)
        return jacobian

    @cached_property
    def decomposed(self) -> Decomposed:
        return Decomposed(self.jacobian)
