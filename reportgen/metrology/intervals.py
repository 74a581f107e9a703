"""Coverage factors, one-sided limits and probabilities. SciPy is imported only when one is asked for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from statistics import NormalDist

import numpy as np

from reportgen.arrays import Floats


def whole_dof(dof: float) -> float:
    """Truncated, as GUM G.4.1 asks; float noise must not turn 6 into 5."""
    return max(1, math.floor(dof + 1e-7)) if math.isfinite(dof) else dof


def coverage_factor(level: float, dof: float) -> float:
    """Student's k for a two-sided interval."""
    if math.isinf(dof):
        return NormalDist().inv_cdf((1 + level) / 2)
    from scipy.special import stdtrit

    return float(stdtrit(whole_dof(dof), (1 + level) / 2))


def chi2_probability(chi2: float, dof: float) -> float:
    """The chance of a χ² at least this large."""
    from scipy.special import chdtrc

    return float(chdtrc(dof, chi2))


def count_limits(total: int, level: float) -> tuple[float, float]:
    """One-sided limits of a count. With a flat prior, the posterior of a Poisson mean is Gamma(total + 1)."""
    from scipy.special import gammaincinv

    return float(gammaincinv(total + 1, 1 - level)), float(gammaincinv(total + 1, level))


def proportion_limits(successes: int, trials: int, level: float) -> tuple[float, float]:
    """One-sided limits of a proportion.

    With a flat prior, the posterior of a proportion is Beta(successes + 1, failures + 1).
    """
    from scipy.special import betaincinv

    lower, upper = betaincinv(successes + 1, trials - successes + 1, [1 - level, level])
    return float(lower), float(upper)


def bounded_limits(value: float, u: float, low: float, high: float, level: float) -> tuple[float, float]:
    """Limits from the normal posterior cut to [low, high], in logarithms so that far tails hold."""
    from scipy.special import log_ndtr, ndtri_exp

    if low > value:  # mirrored, the range lies in the lower tail, where the logarithms are precise
        lower, upper = bounded_limits(-value, u, -high, -low, level)
        return -upper, -lower
    below, above = log_ndtr((low - value) / u), log_ndtr((high - value) / u)

    def quantile(share: float) -> float:
        return value + u * float(ndtri_exp(np.logaddexp(below + math.log1p(-share), above + math.log(share))))

    return quantile(1 - level), quantile(level)


def student_probability(low: float, high: float, dof: float) -> float:
    """The chance that Student's t lies in a range. Either end may be infinite."""
    from scipy.special import ndtr, stdtr

    if low > 0:  # mirrored, the range lies in the lower tail, where small chances keep their digits
        low, high = -high, -low
    below, above = ndtr([low, high]) if math.isinf(dof) else stdtr(dof, [low, high])
    return float(above - below)


def count_probability(total: int, repeats: int, low: float, high: float) -> float:
    """The posterior chance that a Poisson mean lies in a range, given the `total` of some counts."""
    from scipy.special import gammainc, gammaincc

    ends = repeats * np.maximum([low, high], 0)
    below, above = -gammaincc(total + 1, ends) if ends[0] > total else gammainc(total + 1, ends)
    return float(above - below)


def next_count_probability(total: int, repeats: int, first: float, last: float) -> float:
    """The chance that one more count is from `first` to `last`. Over the posterior, it is negative binomial."""
    from scipy.special import betainc

    def at_least(count: float) -> float:
        return 1.0 if count <= 0 else 0.0 if math.isinf(count) else float(betainc(count, total + 1, 1 / (repeats + 1)))

    return max(at_least(first) - at_least(np.floor(last) + 1), 0.0)


def proportion_probability(successes: int, trials: int, low: float, high: float) -> float:
    from scipy.special import betainc

    below, above = betainc(successes + 1, trials - successes + 1, np.clip([low, high], 0, 1))
    return float(above - below)


def normal_hypotheses(value: float, u: float, candidates: Sequence[float], priors: Sequence[float] = ()) -> list[float]:
    return _posterior(-0.5 * ((value - np.array(candidates)) / u) ** 2, priors)


def poisson_hypotheses(
    total: int, repeats: int, candidates: Sequence[float], priors: Sequence[float] = ()
) -> list[float]:
    from scipy.special import xlogy

    means = repeats * np.array(candidates)
    return _posterior(xlogy(total, means) - means, priors)


def _posterior(log_likelihoods: Floats, priors: Sequence[float]) -> list[float]:
    """Bayes's theorem. Without `priors`, they are equal."""
    with np.errstate(divide="ignore"):
        logarithms = log_likelihoods + np.log(priors or 1.0)
    weights = np.exp(logarithms - logarithms.max())
    return [float(weight) for weight in weights / weights.sum()]
