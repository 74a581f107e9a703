"""A result at inputs other than the measured ones: Monte Carlo, and the test for non-linearity."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from reportgen.analysis.model.quantity import Quantity, lineage
from reportgen.arrays import Floats
from reportgen.fitting.solution import matrix_root
from reportgen.metrology import monte_carlo
from reportgen.metrology.uncertain import covariance_matrix

_VISIBLE = 0.25  # departure from the tangent, as a part of 2u
_MOST_PROBED = 60  # quantities behind one result


class Chain:
    """A result as a function of the values that no formula gives, through all the formulas in between."""

    def __init__(self, result: Quantity) -> None:
        self.quantities = [quantity for quantity in lineage(result) if quantity.is_uncertain or quantity.step]
        self.inputs = [quantity for quantity in self.quantities if not quantity.step]
        self.result = result

    def __call__(self, given: Sequence[Any]) -> Floats:
        values = dict(zip(self.inputs, given, strict=True))
        for quantity in self.quantities:
            if quantity.step:
                values[quantity] = quantity.step.at(values)
        return np.asarray(values.get(self.result, self.result.value.value))


def simulate(result: Quantity, level: float, draws: int) -> monte_carlo.MonteCarlo:
    chain = Chain(result)
    return monte_carlo.propagate(chain, [quantity.scalar for quantity in chain.inputs], level, draws)


def is_nonlinear(result: Quantity) -> bool:
    """Probes 2u away along each principal direction of the inputs, and between each two of them."""
    chain = Chain(result)
    if not chain.inputs or len(chain.quantities) > _MOST_PROBED:
        return False
    inputs = [quantity.scalar for quantity in chain.inputs]
    axes = 2 * matrix_root(covariance_matrix(inputs)).T
    between = [(a + sign * b) / np.sqrt(2) for a, b in itertools.combinations(axes, 2) for sign in (1, -1)]
    steps = np.array([*axes, *between]).T
    centre = np.array([[value.value] for value in inputs])
    up, down, near_up, near_down = (chain(centre + size * steps) for size in (1, -1, 0.01, -0.01))
    value, tangent = result.scalar.value, (near_up - near_down) / 0.02
    departure = np.maximum(np.abs(up - value - tangent), np.abs(down - value + tangent)).max()
    noise = 1e-10 * max(abs(value), *(abs(q.scalar.value) for q in chain.quantities if q.unit == result.unit))
    return not departure <= _VISIBLE * 2 * result.scalar.u + noise
