"""Find the nearest least-squares minimum, and say honestly whether it was found."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Protocol

import numpy as np

from reportgen.arrays import Floats, Mask
from reportgen.fitting.solvers.decompose import Decomposed

# What a further step could still explain, as a part of the residuals (Bates and Watts).
_CONVERGED, _POLISHED = 1e-5, 1e-10
_EFFORT = 3_000_000  # after which a fit that runs away is given up, in a few seconds


class Position(ABC):
    """A sum of squares at one set of parameters, which must stay within `bounds`."""

    def __init__(self, theta: Floats, bounds: tuple[Floats, Floats]) -> None:
        self.theta = theta
        self.bounds = bounds

    @property
    @abstractmethod
    def normalised(self) -> Floats:
        """The residuals, each over its uncertainty."""

    @property
    @abstractmethod
    def jacobian(self) -> Floats:
        """Their derivatives by the parameters."""

    @property
    @abstractmethod
    def rounding(self) -> float:
        """The length that they may have from rounding alone."""

    @cached_property
    def cost(self) -> float:
        cost = float(self.normalised @ self.normalised)
        return cost if cost < np.inf else np.inf

    @cached_property
    def free(self) -> Mask:
        """All parameters but those that press against a bound."""
        low, high = self.theta <= self.bounds[0], self.theta >= self.bounds[1]
        gradient = self.normalised @ self.jacobian if (low | high).any() else 0.0
        return np.asarray(~(low & (gradient > 0)) & ~(high & (gradient < 0)))

    @cached_property
    def decomposed(self) -> Decomposed:
        """The Jacobian of the free parameters."""
        return Decomposed(self.jacobian if self.free.all() else self.jacobian[:, self.free])

    @cached_property
    def remaining(self) -> float:
        """The length of that part of the residuals which a further step could explain."""
        return float(np.linalg.norm(self.normalised @ self.decomposed.q))

    @property
    def is_minimum(self) -> bool:
        if math.isinf(self.cost) or self.decomposed.flat:
            return False
        return self.remaining <= _CONVERGED * math.sqrt(self.cost) + self.rounding


class Objective(Protocol):
    """A Model, or several that share parameters."""

    @property
    def bounds(self) -> tuple[Floats, Floats]: ...

    @property
    def effort(self) -> int:
        """Roughly what one position costs, in rows."""

    def at(self, theta: Floats) -> Position: ...


def refine(model: Objective, theta: Floats, steps: int = 50) -> Floats:
    """Gauss–Newton steps. The first solves a linear law, and later ones recover the digits lost to rounding."""
    theta = np.clip(theta, *model.bounds)
    for _ in range(steps):
        now = model.at(theta)
        if math.isinf(now.cost) or now.decomposed.flat or now.remaining <= _POLISHED * math.sqrt(now.cost):
            break
        step = np.zeros(len(theta))
        step[now.free] = -now.decomposed.solve(now.normalised)
        # Close to the minimum the cost no longer resolves a step, so a tie counts as progress.
        trials = (np.clip(theta + step / 2**halving, *model.bounds) for halving in range(12))
        better = next((trial for trial in trials if model.at(trial).cost <= now.cost * (1 + 1e-12)), None)
        if better is None:
            break
        theta = better
        if model.at(theta).cost >= now.cost * (1 - 1e-15):
            break
    return theta


def settle(model: Objective, theta: Floats) -> Floats:
    """From near a minimum to the minimum itself, or as far as it gets."""
    theta = refine(model, theta, steps=25)
    return refine(model, theta) if model.at(theta).is_minimum else descend(model, theta)


def descend(model: Objective, start: Floats, method: str = "lm") -> Floats:
    """From `start` to the nearest minimum, or as far as it gets."""
    from scipy.optimize import least_squares

    def residuals(theta: Floats) -> Floats:
        # MINPACK backs away from a huge residual, but is lost after a NaN.
        return np.clip(np.nan_to_num(model.at(theta).normalised, nan=1e100), -1e100, 1e100)

    def jacobian(theta: Floats) -> Floats:
        return np.clip(np.nan_to_num(model.at(theta).jacobian), -1e100, 1e100)

    low, high = model.bounds
    start = np.clip(start, low, high)
    if math.isinf(model.at(start).cost) or not len(start):
        return start
    # In units of the start, since SciPy keeps 1e-10 away from a bound, and a capacitance is no larger.
    size = np.where(start == 0, 1.0, np.abs(start))
    evaluations = min(max(_EFFORT // model.effort, 40), 1500)
    tight = {"xtol": 1e-14, "ftol": 1e-14, "gtol": 1e-14, "max_nfev": evaluations}
    bounded = bool(np.isfinite(model.bounds).any())
    try:
        found = least_squares(
            lambda relative: residuals(relative * size),
            start / size,
            lambda relative: jacobian(relative * size) * size,
            bounds=(low / size, high / size),
            method="trf" if bounded else method,
            x_scale="jac" if method == "lm" else 1.0,
            **tight,
        )
    except (ValueError, np.linalg.LinAlgError):
        return start
    return refine(
        model, np.where(found.active_mask < 0, low, np.where(found.active_mask > 0, high, found.x * size)), 10
    )
