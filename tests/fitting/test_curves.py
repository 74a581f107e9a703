"""Non-linear laws with no start values, against SciPy started at the truth."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit, minimize

from helpers import pair, refusal, results, table

# Law: the same in NumPy, the parameters, and the range of x.
FAMILIES = {
    "a * exp(-x / b)": (lambda x, a, b: a * np.exp(-x / b), (5, 2), (0, 8)),
    "a * exp(b * x)": (lambda x, a, b: a * np.exp(b * x), (-2, 0.4), (0, 8)),
    "a * exp(-x / b) + c": (lambda x, a, b, c: a * np.exp(-x / b) + c, (60, 3, 21), (0, 10)),
    "a * x^b": (lambda x, a, b: a * x**b, (2, -1.5), (1, 9)),
    "a * x^b + c": (lambda x, a, b, c: a * x**b + c, (2, 2.5, 30), (0, 9)),
    "a * (1 - exp(-x / b))": (lambda x, a, b: a * (1 - np.exp(-x / b)), (9, 2), (0, 9)),
    "a * x / (b + x)": (lambda x, a, b: a * x / (b + x), (9, 2), (0, 12)),
    "a * exp(-(x - b)^2 / (2 * c^2)) + d": (
        lambda x, a, b, c, d: a * np.exp(-((x - b) ** 2) / (2 * c**2)) + d, (7, 63, 1.2, 1), (55, 70)),
    "a / (1 + ((x - b) / c)^2)": (lambda x, a, b, c: a / (1 + ((x - b) / c) ** 2), (7, 103, 0.8), (95, 108)),
    "a * exp(-x / b) * sin(c * x + d)": (
        lambda x, a, b, c, d: a * np.exp(-x / b) * np.sin(c * x + d), (4, 6, 5.3, 1), (0, 10)),
}  # fmt: skip


@pytest.mark.parametrize(("x_scale", "y_scale"), [(1, 1), (1e-6, 1e3), (1e4, 1e-9)])
@pytest.mark.parametrize("law", FAMILIES)
def test_usual_families_need_no_start(law, x_scale, y_scale):
    function, truth, span = FAMILIES[law]
    x = np.linspace(*span, 60)
    exact = function(x, *truth)
    y = np.random.default_rng(3).normal(exact, 0.01 * np.ptp(exact))
    with np.errstate(all="ignore"):
        best, covariance = curve_fit(function, x, y, truth, xtol=1e-13, ftol=1e-13)
    names = "abcd"[: len(truth)]
    found = results(
        table(x=x * x_scale, y=y * y_scale) + f"fits: {{f: {{law: y = {law}, parameters: [{', '.join(names)}]}}}}"
    )
    sd = np.sqrt(np.sum((y - function(x, *best)) ** 2) / (60 - len(truth)))
    assert found["fits"]["f"]["residual_sd"] / y_scale == approx(sd)
    if x_scale == y_scale:
        for name, value, u in zip(names, best, np.sqrt(np.diag(covariance)), strict=True):
            assert pair(found, f"f.{name}") == approx((value, u), rel=1e-4)


T = np.arange(100.0, 901, 100)
V = np.array([3.05, 1.82, 1.13, 0.66, 0.42, 0.26, 0.14, 0.1, 0.05])
DECAY = "fits:\n  f:\n    law: V = V0 * exp(-t / tau)\n    parameters: {V0: {}, tau: {unit: ms}}\n"


def discharge(**t):
    return table(t={"values": T, "unit": "µs", **t}, V={"values": V, "unit": "V", "uncertainty": 0.02}) + DECAY


def test_uncertainties_on_x_enter_through_the_slope():
    def chi2(theta):
        curve = theta[0] * np.exp(-T / theta[1])
        return np.sum((V - curve) ** 2 / (0.02**2 + (curve / theta[1] * 5) ** 2))

    best = minimize(chi2, [5, 200], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-14})
    found = results(discharge(uncertainty=5))
    assert (pair(found, "f.V0")[0], 1000 * pair(found, "f.tau")[0]) == approx(tuple(best.x))
    assert found["fits"]["f"]["chi2"] == approx(best.fun)


def test_a_gain_on_time_moves_only_the_time_constant():
    plain, found = results(discharge()), results("instruments: {clock: {scale: 2%}}\n" + discharge(instrument="clock"))
    tau, u = pair(plain, "f.tau")
    assert pair(found, "f.tau") == approx((tau, np.hypot(u, 0.02 * tau)))
    assert pair(found, "f.V0") == approx(pair(plain, "f.V0"))


def test_inverting_a_curve():
    found = results(
        discharge() + "constants: {U: 1.5 ± 0.05 V}\nformulas:\n  when: invert(f, U)\n"
        "  direct: {formula: tau * ln(V0 / U), unit: µs}"
    )
    assert pair(found, "when") == approx(pair(found, "direct"))


def test_two_points_on_semi_log_paper():
    found = results(discharge() + "    axes: {y: log}")
    (x1, y1), (x2, y2) = found["fits"]["f"]["graphical"]["points"]
    assert found["fits"]["f"]["graphical"]["slope"] == approx(np.log(y2 / y1) / (x2 - x1))
    assert found["fits"]["f"]["graphical"]["slope"] == approx(-0.001 / pair(found, "f.tau")[0], rel=0.01)


def test_a_fitted_exponent_divides_the_base_by_its_unit():
    lengths = np.array([20.0, 40, 80, 160, 320])
    columns = table(
        L={"values": lengths, "unit": "cm"}, T={"values": 0.2 * lengths**0.5, "unit": "s", "uncertainty": 0.01}
    )
    found = results(columns + "fits: {f: {law: T = a * L^b, parameters: [a, b], axes: {x: log, y: log}}}")
    assert (pair(found, "f.a")[0], pair(found, "f.b")[0]) == approx((0.2, 0.5))
    assert found["quantities"]["f.a"]["unit"] == "s"
    assert found["fits"]["f"]["graphical"]["slope"] == approx(0.5, rel=0.01)


def test_a_fit_that_runs_away_is_never_a_result():
    columns = table(x=range(1, 8), y=[1, 2, 3, 4, 5, 6, 7])
    (problem,) = refusal(columns + "fits: {f: {law: y = a * exp(-x / b) + c, parameters: [a, b, c]}}").problems
    assert "converge" in problem.message or "apart" in problem.message
