"""What a sum of squared residuals should come to when the rows are correlated."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from reportgen.arrays import Floats, Indices
from reportgen.metrology.uncertain import Column

_PROBES = 32
_MOST_EXACT = 200  # rows


def expected_squares(errors: Column, rows: Indices, sigma: Floats, design: Floats) -> tuple[float, float]:
    """The expectation of Σ(eᵢ/σᵢ)² after a least-squares fit with weights 1/σ², and its degrees of freedom.

    `errors` holds the residuals' own errors; `sigma` and `design` (rows × parameters) are for the fitted `rows`.
    With A the covariance of the weighted residuals, these are tr A and (tr A)²/tr A² (Satterthwaite). Both are
    n − parameters for independent rows of standard deviation σ. For many rows, tr A² is estimated from seeded probes.
    """
    basis = np.linalg.qr(design / sigma[:, None]).Q

    def covariance_times(vector: Floats) -> Floats:
        weights = np.zeros(len(errors))
        weights[rows] = vector / sigma
        return errors.own_covariance_times(weights)[rows] / sigma

    def residual(vector: Floats) -> Floats:
        return np.asarray(vector - basis @ (vector @ basis))

    absorbed = sum(float(axis @ covariance_times(axis)) for axis in basis.T)
    mean = max(float(np.sum(errors.own_variance[rows] / sigma**2)) - absorbed, 0.0)
    probes: Iterable[Floats] = np.eye(min(len(rows), _MOST_EXACT))
    if len(rows) > _MOST_EXACT:
        generator = np.random.default_rng(0)
        probes = (generator.choice([-1.0, 1.0], len(rows)) / np.sqrt(_PROBES) for _ in range(_PROBES))
    square = sum(float(np.sum(residual(covariance_times(residual(probe))) ** 2)) for probe in probes)
    free = len(rows) - design.shape[1]
    return mean, min(max(mean**2 / square, 1.0), free) if square else free
