"""Poisson fits, against SciPy's minimum of the negative log-likelihood. The counts are simulated."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize
from scipy.special import xlogy

from helpers import codes, pair, refusal, results, table

T = np.arange(5.0, 400, 10)
FEW = np.random.default_rng(4).poisson(40 * np.exp(-T / 70) + 2)


def decay(counts, left="n", extra="", **columns):
    data = table(t=T, n={"values": counts, "counts": "true"}, **columns)
    return data + f"fits: {{f: {{law: {left} = A * exp(-t / tau) + b, parameters: [A, tau, b]{extra}}}}}\n"


def likeliest(counts, exposure=1.0, background=0.0):
    """Each parameter with its uncertainty from Fisher's information, and the deviance."""

    def expected(theta):
        return exposure * (theta[0] * np.exp(-T / theta[1]) + theta[2] + background)

    def deviance(theta):
        return 2 * np.sum(expected(theta) - counts + xlogy(counts, counts / expected(theta)))

    start = [counts[0] / np.mean(exposure), 70, 1]
    best = minimize(deviance, start, method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-12, "maxiter": 5000})
    slopes = np.array([(expected(best.x + step) - expected(best.x - step)) / 2e-5 for step in 1e-5 * np.eye(3)])
    u = np.sqrt(np.diag(np.linalg.inv(slopes / expected(best.x) @ slopes.T)))
    return [approx(both, rel=1e-5) for both in zip(best.x, u, strict=True)], best.fun


def parameters(found):
    return [pair(found, f"f.{name}") for name in ("A", "tau", "b")]


def test_few_counts_are_fitted_by_likelihood():
    found, (expected, deviance) = results(decay(FEW)), likeliest(FEW)
    assert parameters(found) == expected
    assert (found["fits"]["f"]["method"], found["fits"]["f"]["chi2"], codes(found)) == ("poisson", approx(deviance), [])


def test_a_rate_less_a_background():
    live = np.linspace(1, 3, len(T))
    counts = np.random.default_rng(5).poisson(live * (30 * np.exp(-T / 70) + 2))
    text = decay(counts, "n / live - dark", ", uncertainties: poisson", live=live)
    exact, measured = (results(f"{text}constants: {{dark: {dark}}}") for dark in ("0.5", "0.5 ± 0.2"))
    assert parameters(exact) == likeliest(counts, live, 0.5)[0]
    assert pair(measured, "f.b")[1] == approx(np.hypot(pair(exact, "f.b")[1], 0.2))


def test_repeated_counts_add_up():
    counts = np.random.default_rng(6).poisson(20 * np.exp(-T / 70) + 1.5, (3, len(T))).T
    found = results(decay(counts.tolist(), extra=", uncertainties: poisson"))
    assert parameters(found) == likeliest(counts.sum(axis=1), 3.0)[0]


def test_many_counts_keep_their_weights():
    counts = np.random.default_rng(4).poisson(4e4 * np.exp(-T / 70) + 2e3)
    for extra in ("", ", uncertainties: stated"):
        found = results(decay(counts, extra=extra))
        assert (found["fits"]["f"]["method"], codes(found)) == ("stated", [])


@pytest.mark.parametrize(
    "text", [decay(FEW, extra=", uncertainties: stated"), decay(FEW) + "conventions: {fit: stated}"]
)
def test_weights_from_few_counts_warn(text):
    assert codes(results(text)) == ["low-counts"]


def test_a_curve_that_touches_zero_keeps_an_uncertainty():
    counts = np.where(T < 200, np.random.default_rng(1).poisson(8 * np.exp(-T / 50)), 0)
    value, u = pair(results(decay(counts, extra=", uncertainties: poisson")), "f.b")
    # No count in 20 rows leaves a mean of about 1/20 possible.
    assert abs(value) < u and 0.03 < u < 0.2


@pytest.mark.parametrize("left", ["sqrt(n)", "n + m", "t"])
def test_y_must_be_linear_in_one_column_of_counts(left):
    text = decay(FEW + 1, left, ", uncertainties: poisson", m={"values": FEW, "counts": "true"})
    (problem,) = refusal(text).problems
    assert "linear in one column of counts" in problem.message


@pytest.mark.parametrize(("mean", "warned"), [(12, ["low-counts"]), (1200, [])])
def test_the_logarithm_of_few_counts_warns(mean, warned):
    counts = np.random.default_rng(3).poisson(mean, len(T))
    found = results(
        table(t=T, n={"values": counts, "counts": "true"}) + "fits: {f: {law: ln(n) = c, parameters: c, x: t}}"
    )
    assert codes(found) == warned
    # Each logarithm is high by 1/2μ, and their mean is uncertain by 1/√(40μ).
    assert all(f"about {0.5 * np.sqrt(40 / counts.mean()):.1f} times" in one["message"] for one in found["warnings"])
