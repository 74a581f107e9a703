"""Fits to rows that are made from their neighbours, against dense matrices. The readings are simulated."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from helpers import codes, pair, results, table

N = 40
T = np.arange(N) / 4
NOISE = np.random.default_rng(8).normal(0, 0.2, N)
EYE = np.eye(N)
# Each function as a matrix, the rows that it has, and readings for which it is a line.
FUNCTIONS = {
    "smooth(y, 5)": (sum(np.eye(N, k=k) for k in range(-2, 3)) / 5, slice(2, -2), 2 * T),
    "diff(y)": (np.eye(N, k=1) - EYE, slice(-1), T**2),
    "derivative(y, t)": (np.gradient(EYE, T, axis=0), slice(None), 2 * T),
    "running_integral(y, t)": ((np.tri(N) - EYE / 2 - EYE[0] / 2) / 4, slice(1, None), 3 + 0 * T),
}


def fitted(function, y, extra="", uncertainty=0.2):
    columns = table(t=T, y={"values": y, "uncertainty": uncertainty} if uncertainty else y)
    first = ", range: [0.1, null]" if "integral" in function else ""
    return results(f"{columns}fits: {{f: {{law: '{function} = a * t + b', parameters: [a, b]{first}{extra}}}}}")


@pytest.mark.parametrize("method", ["stated", "scaled", "residuals", "no uncertainty"])
@pytest.mark.parametrize("function", FUNCTIONS)
def test_the_correlation_is_carried_through(function, method):
    matrix, rows, exact = FUNCTIONS[function]
    y, matrix, design = exact + NOISE, matrix[rows], np.c_[T, np.ones(N)][rows]
    sigma = np.linalg.norm(matrix, axis=1) if method in ("stated", "scaled") else np.ones(len(matrix))
    matrix, design = matrix / sigma[:, None], design / sigma[:, None]
    gain = np.linalg.pinv(design) @ matrix
    left = matrix - design @ gain
    squares, expected = np.sum((left @ y) ** 2), np.sum(left**2)
    dof = expected**2 / np.sum((left @ left.T) ** 2)
    raw = 0.2 if method == "stated" else np.sqrt(squares / expected)
    found = (
        fitted(function, y, uncertainty=None) if " " in method else fitted(function, y, f", uncertainties: {method}")
    )
    assert pair(found, "f.a") == approx((gain[0] @ y, raw * np.linalg.norm(gain[0])))
    assert found["fits"]["f"]["effective_dof"] == approx(dof)
    assert codes(found) == []
    if method == "stated":
        assert found["fits"]["f"]["p_value"] == approx(stats.chi2.sf(squares / 0.04 * dof / expected, dof))
    else:
        assert found["quantities"]["f.a"]["dof"] == approx(dof, rel=1e-4)


def test_the_exact_start_of_a_running_integral_is_fitted_too():
    columns = table(t=T, y={"values": 3 + NOISE, "uncertainty": 0.2})
    found = results(columns + "fits: {f: {law: 'running_integral(y, t) = a * t + b', parameters: [a, b]}}")
    assert found["fits"]["f"]["n"] == N
    assert 1 < pair(found, "f.a")[1] / (0.2 / np.sqrt(N)) < 1.4  # never better than the plain mean


@pytest.mark.parametrize("uncertainty", [0.2, None])
@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_group_is_fitted_as_its_rows_would_be_alone(function, uncertainty):
    y = FUNCTIONS[function][2] + NOISE
    columns = table(run=(T > 5) * 1, t=T, y={"values": y, "uncertainty": uncertainty} if uncertainty else y)
    law = f"law: '{function} = a * t + b', parameters: [a, b]"
    found = results(f"{columns}fits: {{f: {{{law}, by: run}}, late: {{{law}, range: [5.1, null]}}}}")
    slopes = found["columns"]["f.a"]
    assert (slopes["values"][1], slopes["uncertainties"][1]) == approx(pair(found, "late.a"))


def test_both_axes_made_from_the_same_readings():
    y = 50 * np.exp(-T / 4) + NOISE / 20
    columns = table(t=T, y={"values": y, "uncertainty": 0.01})
    found = results(columns + "fits: {f: {law: 'diff(y) = a * y', parameters: [a]}}")
    a = pair(found, "f.a")[0]
    errors = 0.01 * (np.eye(N, k=1) - (1 + a) * EYE)[:-1]
    assert found["fits"]["f"]["chi2"] == approx(np.sum((np.diff(y) - a * y[:-1]) ** 2) / np.sum(errors[0] ** 2))
    assert pair(found, "f.a")[1] == approx(np.linalg.norm(y[:-1] @ errors) / (y[:-1] @ y[:-1]), rel=1e-3)


def test_an_estimated_noise_makes_chi2_less_telling():
    columns = table(t=T, y={"values": 2 * T + NOISE, "uncertainty": "noise"})
    found = results(columns + "fits: {f: {law: y = a * t + b, parameters: [a, b]}}")
    fit, dof = found["fits"]["f"], found["quantities"]["f.a"]["dof"]
    assert fit["p_value"] == approx(stats.f.sf(fit["chi2"] / 38, 38, dof))
