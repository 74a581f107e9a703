"""Find the least-squares minimum, and say honestly whether it was found."""

from __future__ import annotations

import numpy as np

from reportgen.arrays import Floats
from reportgen.fitting.model import Model

_SINGULAR = 1e-13  # of the scaled Jacobian; NIST's hardest polynomial stands at 2e-10
_CONVERGED = 1e-5  # what a further step could still explain, as a part of the residuals (Bates and Watts)


def pseudo_inverse(matrix: Floats) -> Floats:
    """By QR of the columns scaled to unit length, so that units do not matter."""
    lengths = np.linalg.norm(matrix, axis=0)
    q, r = np.linalg.qr(matrix / lengths)
    return np.asarray(np.linalg.solve(r, q.T) / lengths[:, None])


def indistinguishable(matrix: Floats) -> list[int]:
    """The parameters that can change, alone or together, without changing the curve."""
    lengths = np.linalg.norm(matrix, axis=0)
    if not (usable := np.isfinite(lengths) & (lengths > 0)).all():
        return [int(index) for index in np.flatnonzero(~usable)]
    _, sizes, directions = np.linalg.svd(np.linalg.qr(matrix / lengths, mode="r"))
    flat = directions[sizes < _SINGULAR * sizes[0]]
    return [int(index) for index in np.flatnonzero((np.abs(flat) > 1e-3).any(axis=0))]


def newton_step(model: Model, theta: Floats) -> Floats | None:
    jacobian = model.jacobian(theta)
    if indistinguishable(jacobian):
        return None
    return np.asarray(-pseudo_inverse(jacobian) @ model.normalised(theta))


def refine(model: Model, theta: Floats, steps: int = 50) -> Floats:
    """Gauss–Newton steps. The first solves a linear law, and later ones recover the digits lost to rounding."""
    cost = model.cost(theta)
    for _ in range(steps):
        step = newton_step(model, theta)
        if step is None:
            break
        # Close to the minimum the cost no longer resolves a step, so a tie counts as progress.
        trials = (theta + step / 2**halving for halving in range(12))
        better = next((trial for trial in trials if model.cost(trial) <= cost * (1 + 1e-12)), None)
        if better is None:
            break
        theta, previous, cost = better, cost, model.cost(better)
        if cost >= previous * (1 - 1e-15):
            break
    return theta


def converged(model: Model, theta: Floats) -> bool:
    step = newton_step(model, theta) if np.isfinite(model.cost(theta)) else None
    if step is None:
        return False
    rounding = 1e-13 * np.linalg.norm(
        (np.abs(model.y) + np.abs(model.design(theta)) @ np.abs(theta)) / model.sigma(theta)
    )
    remaining = np.linalg.norm(model.jacobian(theta) @ step)
    return bool(remaining <= _CONVERGED * np.sqrt(model.cost(theta)) + rounding)


def descend(model: Model, start: Floats, method: str = "lm", evaluations: int = 3000) -> Floats:
    """From `start` to the nearest minimum, or as far as it gets."""
    from scipy.optimize import least_squares

    def residuals(theta: Floats) -> Floats:
        # MINPACK backs away from a huge residual, but is lost after a NaN.
        return np.clip(np.nan_to_num(model.normalised(theta), nan=1e100), -1e100, 1e100)

    def jacobian(theta: Floats) -> Floats:
        return np.clip(np.nan_to_num(model.jacobian(theta)), -1e100, 1e100)

    if not np.isfinite(model.cost(start)):
        return start
    tight = {"xtol": 1e-14, "ftol": 1e-14, "gtol": 1e-14}
    scale = "jac" if method == "lm" else np.where(start == 0, 1.0, np.abs(start))
    try:
        found = least_squares(residuals, start, jacobian, method=method, x_scale=scale, max_nfev=evaluations, **tight)
    except (ValueError, np.linalg.LinAlgError):
        return start
    return refine(model, found.x, steps=10)
