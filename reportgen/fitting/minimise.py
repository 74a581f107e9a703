"""Find the least-squares minimum, and say honestly whether it was found."""

from __future__ import annotations

import math

import numpy as np

from reportgen.arrays import Floats
from reportgen.fitting.model import Model

# What a further step could still explain, as a part of the residuals (Bates and Watts).
_CONVERGED, _POLISHED = 1e-5, 1e-10


def refine(model: Model, theta: Floats, steps: int = 50) -> Floats:
    """Gauss–Newton steps. The first solves a linear law, and later ones recover the digits lost to rounding."""
    for _ in range(steps):
        now = model.at(theta)
        if now.decomposed.flat or np.linalg.norm(now.normalised @ now.decomposed.q) < _POLISHED * math.sqrt(now.cost):
            break
        step = -now.decomposed.solve(now.normalised)
        # Close to the minimum the cost no longer resolves a step, so a tie counts as progress.
        trials = (theta + step / 2**halving for halving in range(12))
        better = next((trial for trial in trials if model.cost(trial) <= now.cost * (1 + 1e-12)), None)
        if better is None:
            break
        theta = better
        if model.cost(theta) >= now.cost * (1 - 1e-15):
            break
    return theta


def converged(model: Model, theta: Floats) -> bool:
    now = model.at(theta)
    if math.isinf(now.cost) or now.decomposed.flat:
        return False
    rounding = 1e-13 * np.linalg.norm((np.abs(model.y) + np.abs(now.design) @ np.abs(theta)) / now.sigma)
    return bool(np.linalg.norm(now.normalised @ now.decomposed.q) <= _CONVERGED * math.sqrt(now.cost) + rounding)


def descend(model: Model, start: Floats, method: str = "lm", evaluations: int = 3000) -> Floats:
    """From `start` to the nearest minimum, or as far as it gets."""
    from scipy.optimize import least_squares

    def residuals(theta: Floats) -> Floats:
        # MINPACK backs away from a huge residual, but is lost after a NaN.
        return np.clip(np.nan_to_num(model.at(theta).normalised, nan=1e100), -1e100, 1e100)

    def jacobian(theta: Floats) -> Floats:
        return np.clip(np.nan_to_num(model.at(theta).jacobian), -1e100, 1e100)

    if math.isinf(model.cost(start)):
        return start
    tight = {"xtol": 1e-14, "ftol": 1e-14, "gtol": 1e-14}
    scale = "jac" if method == "lm" else np.where(start == 0, 1.0, np.abs(start))
    try:
        found = least_squares(residuals, start, jacobian, method=method, x_scale=scale, max_nfev=evaluations, **tight)
    except (ValueError, np.linalg.LinAlgError):
        return start
    return refine(model, found.x, steps=10)
