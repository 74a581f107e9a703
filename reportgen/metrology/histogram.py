"""Readings binned and set against the normal or the Poisson distribution."""

from __future__ import annotations

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from reportgen.arrays import Floats
from reportgen.metrology.intervals import chi2_probability

FEWEST_READINGS = 10
_FEWEST_EXPECTED = 5  # in a class of the χ² test (Cochran's rule)
_MOST_BINS = 40


@dataclass(frozen=True)
class GoodnessOfFit:
    chi2: float
    dof: int
    p_value: float


@dataclass(frozen=True)
class Histogram:
    """Binned readings beside their distribution.

    `expected` is for each bin; `test` is None where there are too few readings for one.
    """

    distribution: str
    edges: Floats
    observed: Floats
    expected: Floats
    mean: float
    sd: float
    test: GoodnessOfFit | None


def histogram(readings: Floats, poisson: bool) -> Histogram | None:
    if len(readings) < FEWEST_READINGS or np.ptp(readings) == 0:
        return None
    mean, sd = float(readings.mean()), float(readings.std(ddof=1))
    edges = _edges(readings, 1.0 if poisson else _step(readings))
    if poisson:
        from scipy.special import pdtr

        below = np.where(edges < 0, 0.0, pdtr(np.floor(np.maximum(edges, 0)), mean))
    else:
        below = np.array([NormalDist(mean, sd).cdf(edge) for edge in edges])
    observed = np.histogram(readings, edges)[0].astype(float)
    # For the test, the outer classes take in the tails.
    with_tails = np.diff(np.concatenate([[0], below[1:-1], [1]])) * len(readings)
    test = _test(observed, with_tails, fitted=1 if poisson else 2)
    return Histogram(
        distribution="poisson" if poisson else "normal",
        edges=edges,
        observed=observed,
        expected=np.diff(below) * len(readings),
        mean=mean,
        sd=sd,
        test=test,
    )


def _step(readings: Floats) -> float:
    """The smallest gap between readings: the instrument's step, if they sit on a grid."""
    return float(np.diff(np.unique(readings)).min())


def _edges(readings: Floats, step: float) -> Floats:
    """Bins span a whole number of steps, with edges between steps; otherwise the grid would show as ripples."""
    span = float(np.ptp(readings))
    step = max(step, span * 1e-6)
    wanted = min(_MOST_BINS, math.ceil(math.sqrt(len(readings))) + 1)
    width = step * max(1, round(span / wanted / step))
    count = math.floor((span + step / 2) / width) + 1
    return np.asarray(readings.min() - step / 2 + width * np.arange(count + 1))


def _test(observed: Floats, expected: Floats, fitted: int) -> GoodnessOfFit | None:
    classes = [[0.0, 0.0]]
    for seen, due in zip(observed, expected, strict=True):
        if classes[-1][1] >= _FEWEST_EXPECTED:
            classes.append([0.0, 0.0])
        classes[-1] = [classes[-1][0] + seen, classes[-1][1] + due]
    if len(classes) > 1 and classes[-1][1] < _FEWEST_EXPECTED:
        seen, due = classes.pop()
        classes[-1] = [classes[-1][0] + seen, classes[-1][1] + due]
    dof = len(classes) - 1 - fitted
    if dof < 1:
        return None
    chi2 = float(sum((seen - due) ** 2 / due for seen, due in classes))
    return GoodnessOfFit(chi2, dof, chi2_probability(chi2, dof))
