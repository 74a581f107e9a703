"""A law with its data: the residuals to be minimised, and their exact derivatives."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.formula.differentiate import derivative
from reportgen.formula.evaluate import evaluate
from reportgen.formula.tree import Node


@dataclass(frozen=True)
class RowError:
    """What one standard deviation of an independent source does to y and to the law's columns, row by row."""

    y: Floats
    columns: dict[str, Floats]


@dataclass(frozen=True)
class Model:
    """Without `errors`, every point weighs the same."""

    law: Node
    parameters: tuple[str, ...]
    y: Floats
    columns: dict[str, Floats]
    constants: dict[str, float]
    errors: list[RowError] = field(default_factory=list)

    def at(self, node: Node, theta: Floats) -> Floats:
        values = {**self.constants, **self.columns, **dict(zip(self.parameters, theta, strict=True))}
        return evaluate(node, values) + np.zeros_like(self.y)

    def slope(self, name: str, theta: Floats) -> Floats:
        return self.at(derivative(self.law, name), theta)

    def design(self, theta: Floats) -> Floats:
        return np.column_stack([self.slope(name, theta) for name in self.parameters])

    def residuals(self, theta: Floats) -> Floats:
        return self.y - self.at(self.law, theta)

    def effect(self, error: RowError, theta: Floats) -> Floats:
        """On the residuals."""
        return error.y - sum((self.slope(name, theta) * shift for name, shift in error.columns.items()), 0.0)

    def sigma(self, theta: Floats) -> Floats:
        """√(u_y² + f′²u_x² − 2f′cov), for any number of columns."""
        if not self.errors:
            return np.ones_like(self.y)
        return np.sqrt(sum((self.effect(error, theta) ** 2 for error in self.errors), np.zeros_like(self.y)))

    def normalised(self, theta: Floats) -> Floats:
        return self.residuals(theta) / self.sigma(theta)

    def jacobian(self, theta: Floats) -> Floats:
        """Of `normalised`. The weights move with the parameters too, which gives York's solution for a line."""
        sigma = self.sigma(theta)
        jacobian = -self.design(theta) / sigma[:, None]
        for error in self.errors:
            for column, shift in error.columns.items():
                pull = self.residuals(theta) * self.effect(error, theta) * shift / sigma**3
                slope = derivative(self.law, column)
                for index, name in enumerate(self.parameters):
                    jacobian[:, index] += pull * self.at(derivative(slope, name), theta)
        return jacobian

    def cost(self, theta: Floats) -> float:
        cost = float(np.sum(self.normalised(theta) ** 2))
        return cost if np.isfinite(cost) else np.inf

    def with_fixed_weights(self) -> Model:
        """From y's uncertainties alone, which serves until the law's slope is known."""
        sigma = np.sqrt(sum((error.y**2 for error in self.errors), np.zeros_like(self.y)))
        return replace(self, errors=[RowError(sigma, {})] if (sigma > 0).all() else [])

    def on_rows(self, rows: Indices) -> Model:
        def pick(columns: dict[str, Floats]) -> dict[str, Floats]:
            return {name: values[rows] for name, values in columns.items()}

        errors = [RowError(error.y[rows], pick(error.columns)) for error in self.errors]
        return replace(self, y=self.y[rows], columns=pick(self.columns), errors=errors)
