"""The functions of columns, against NumPy and against numerical derivatives."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from helpers import codes, pair, refusal, results, table

X = np.array([0.5, 1.1, 1.5, 2.1, 2.6, 3.0, 3.6, 4.1, 4.7])
Y = np.array([1.0, 1.9, 3.2, 4.4, 4.9, 4.1, 2.8, 1.7, 1.2])
DATA = (
    table(x={"values": X, "unit": "s", "uncertainty": 0.01}, y={"values": Y, "unit": "V", "uncertainty": 0.02})
    + "constants: {level: 3500 mV, x0: 1.8 ± 0.03 s, late: 9 s, high: 7 V}\n"
)


def of(formula, data=DATA, **keys):
    return data + f'formulas:\n  r: {{formula: "{formula}"{"".join(f", {k}: {v}" for k, v in keys.items())}}}\n'


def propagated(function):
    """The value and the uncertainty of a function of y and x, by central differences."""
    variance = 0
    for step in np.eye(len(X)) * 1e-6:
        variance += ((function(Y + step, X) - function(Y - step, X)) / 2e-6 * 0.02) ** 2
        variance += ((function(Y, X + step) - function(Y, X - step)) / 2e-6 * 0.01) ** 2
    return function(Y, X), np.sqrt(variance)


def running(y, x):
    return cumulative_trapezoid(y, x, initial=0)


def smoothed(y):
    return np.r_[np.nan, np.convolve(y, np.ones(3) / 3, "valid"), np.nan]


def between(y, x, low, high):
    along = np.r_[low, x[(x > low) & (x < high)], high]
    return np.trapezoid(np.interp(along, x, y), along)


@pytest.mark.parametrize(
    ("formula", "function"),
    [
        ("diff(y)", lambda y, x: np.r_[np.diff(y), np.nan]),
        ("diff(y) / diff(x)", lambda y, x: np.r_[np.diff(y) / np.diff(x), np.nan]),
        ("smooth(y, 3)", lambda y, x: smoothed(y)),
        ("y - smooth(y, 3)", lambda y, x: y - smoothed(y)),
        ("derivative(y, x)", np.gradient),
        ("derivative(derivative(y, x), x)", lambda y, x: np.gradient(np.gradient(y, x), x)),
        ("smooth(derivative(y^2, x), 3)", lambda y, x: smoothed(np.gradient(y**2, x))),
        ("running_integral(y, x)", running),
        ("running_integral(running_integral(y, x), x)", lambda y, x: running(running(y, x), x)),
        ("derivative(running_integral(y, x), x) - y", lambda y, x: np.gradient(running(y, x), x) - y),
        ("running_integral(y, x) / integral(y, x)", lambda y, x: running(y, x) / np.trapezoid(y, x)),
    ],
)
def test_columns(formula, function):
    found = results(of(formula))["columns"]["data.r"]
    values, u = propagated(function)
    assert np.array(found["values"], float) == pytest.approx(values, nan_ok=True, abs=1e-12)
    assert np.array(found["uncertainties"], float) == pytest.approx(u, nan_ok=True, rel=1e-5, abs=1e-7)


@pytest.mark.parametrize(
    ("formula", "keys", "function"),
    [
        ("max(y)", {}, lambda y, x: y.max()),
        ("max(y) - min(y)", {}, lambda y, x: np.ptp(y)),
        ("mean(diff(x))", {}, lambda y, x: (x[-1] - x[0]) / 8),
        ("integral(y, x)", {}, np.trapezoid),
        ("integral(y, x)", {"range": "[1300 ms, 3.9 s]"}, lambda y, x: between(y, x, 1.3, 3.9)),
        ("integral(y, x)", {"range": "[1.6 s, 1.9 s]"}, lambda y, x: between(y, x, 1.6, 1.9)),
        ("crossing(y, x, level)", {}, lambda y, x: np.interp(3.5, y[:5], x[:5])),
        ("crossing(y, x, level, 2)", {}, lambda y, x: np.interp(3.5, y[:3:-1], x[:3:-1])),
        ("crossing(y, x, level)", {"range": "[2.5 s, null]"}, lambda y, x: np.interp(3.5, y[:3:-1], x[:3:-1])),
        ("crossing(y, x, max(y) / 2)", {}, lambda y, x: np.interp(y.max() / 2, y[:5], x[:5])),
        ("crossing(derivative(y, x), x, 0)", {}, lambda y, x: np.interp(0, np.gradient(y, x)[4:2:-1], x[4:2:-1])),
    ],
)
def test_single_values(formula, keys, function):
    assert pair(results(of(formula, **keys)), "r") == pytest.approx(propagated(function), rel=1e-5)


def test_interpolation_carries_the_uncertainty_of_its_place():
    value, u = propagated(lambda y, x: np.interp(1.8, x, y))
    assert pair(results(of("interpolate(y, x, x0)")), "r") == pytest.approx((value, np.hypot(u, 2 * 0.03)))


def test_a_calibration_is_read_at_each_row_of_another_table():
    other = "  samples: {columns: {at: {unit: ms, values: [800, 4400, 9000]}}}\n"
    found = results(of("interpolate(y, x, at)", DATA.replace("constants", other + "constants")))
    assert found["columns"]["samples.r"]["values"] == [pytest.approx(1.45), pytest.approx(1.45), None]
    assert codes(found) == ["undefined-row"]


def test_summaries():
    s = Y.std(ddof=1)
    assert pair(results(of("sd(y)")), "r") == pytest.approx((s, s / 4))
    assert pair(results(of("median(y)")), "r") == pytest.approx((2.8, 1.253 * s / 3))
    assert pair(results(of("count(diff(y))")), "r") == (8, 0)
    assert pair(results(of("x_at_max(y, x)")), "r") == pytest.approx((2.6, np.hypot(0.01, 0.45 / 12**0.5)))
    assert pair(results(of("x_at_min(y, x)", range="[3 s, null]")), "r")[0] == 4.7


def test_a_gain_scales_a_standard_deviation_and_an_offset_does_not():
    data = "instruments: {m: {scale: 10%, zero: 5}}\n" + table(y={"values": Y, "instrument": "m"})
    s = Y.std(ddof=1)
    assert pair(results(of("sd(y)", data)), "r") == pytest.approx((s, s * np.hypot(0.25, 0.1)))


def test_excluded_rows_are_passed_over_or_leave_a_gap():
    data = table(x=[0, 1, 2, 3, 4], y=[0, 1, 99, 9, 16]) + "    exclude: {rows: 3, reason: knocked}\n"
    assert results(of("diff(y)", data))["columns"]["data.r"]["values"] == [1, None, None, 7, None]
    assert results(of("derivative(y, x)", data))["columns"]["data.r"]["values"] == pytest.approx([1, 2, None, 6, 7])
    assert pair(results(of("integral(y, x)", data)), "r")[0] == pytest.approx(0.5 + 10 + 12.5)
    assert pair(results(of("max(y)", data)), "r")[0] == 16


def test_temperatures():
    data = table(t={"values": [0, 1, 2], "unit": "min"}, T={"values": [20, 22, 26], "unit": "°C"})
    data += "constants: {warm: 297.15 K}\n"
    assert pair(results(of("max(T)", data, unit="K")), "r")[0] == pytest.approx(299.15)
    assert pair(results(of("max(diff(T))", data, unit="K")), "r")[0] == pytest.approx(4)
    assert pair(results(of("max(derivative(T, t))", data, unit="K/s")), "r")[0] == pytest.approx(4 / 60)
    assert pair(results(of("crossing(T, t, warm)", data)), "r")[0] == pytest.approx(1.5)
    assert "ambiguous" in str(refusal(of("integral(T, t)", data)))


def test_the_names_of_the_functions_stay_free():
    assert pair(results(DATA + "formulas: {max: min(y), sd: 2 * max}"), "sd") == pytest.approx((2, 0.04))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (of("crossing(y, x, high)"), "y never crosses 7 V"),
        (of("crossing(y, x, level, 3)"), "crosses 3.5 V only 2 times"),
        (of("crossing(y, x, 3.5)"), "give it a name and a unit"),
        (of("crossing(y, x, y / 2)"), "where two curves meet"),
        (of("interpolate(y, x, late)"), "9 s lies outside x"),
        (of("smooth(y, 11)"), "this needs 11 rows in a row, and y has only 9"),
        (of("smooth(y, 4)"), "use 3 or 5"),
        (of("smooth(y, 2.5)"), "whole number"),
        (of("derivative(x, y)"), "y is not sorted: it turns back in row 6"),
        (of("integral(y, x)", table(x=[1, 2, 2, 3], y=[1, 2, 3, 4])), "x repeats its value in row 3"),
        (of("integral(y, x)", range="[7 s, 8 s]"), "x runs from 0.5 to 4.7 s"),
        (of("integral(y, x)", range="[3 s, 2 s]"), "wrong way round"),
        (of("integral(y, x)", range="[3 V, 4 V]"), "cannot be converted"),
        (of("max(y)", range="[1 s, 2 s]"), "no function in this formula takes an x"),
        (of("max(level)"), "needs a column"),
        (of("derivative(y)"), "write it like derivative(y, x)"),
        (of("sd(y)", table(y=[1])), "at least two rows"),
        (of("interpolate(y, x, 3)", table(x={"values": [0, 200], "unit": "deg"}, y=[1, 2])), "a name and a unit"),
    ],
)
def test_refusals(text, message):
    error = refusal(text)
    assert message in str(error) and error.problems[0].location.line


T = np.linspace(0, 10, 201)
NOISE = np.random.default_rng(1).normal(0, 0.05, len(T))


def trace(y, **keys):
    return table(x=T.round(3), y={"values": y.round(4), **keys})


@pytest.mark.parametrize(
    ("formula", "data", "expected"),
    [
        ("integral(y, x)", trace(np.sin(T) + NOISE), ["noisy-trace"]),
        ("integral(y, x)", trace(np.sin(T) + NOISE, uncertainty=0.003), ["noisy-trace"]),
        ("integral(y, x)", trace(np.sin(T) + NOISE, uncertainty="noise"), []),
        ("integral(y, x)", table(x=[0, 1, 2, 3], y={"values": [0, 1, 4, 9], "uncertainty": 0.01}), ["coarse-steps"]),
        ("integral(y, x)", table(x=[3, 2, 1], y=[1, 1, 1]), ["falling-x"]),
        ("max(y)", trace(np.sin(T) + NOISE, uncertainty=0.05), ["noisy-extreme"]),
        ("x_at_max(y, x)", trace(np.sin(T / 3) + NOISE, uncertainty=0.05), ["noisy-extreme"]),
        ("crossing(y, x, 0.5)", trace(T / 10 + NOISE, uncertainty=0.05), ["noisy-crossing"]),
        ("smooth(y, 21)", trace(np.sin(2 * T) + NOISE, uncertainty=0.05), ["smoothing-bias"]),
        ("smooth(y, 5)", trace(np.sin(T) + NOISE, uncertainty=0.05), []),
        ("derivative(y, x)", trace(np.sin(12 * T), uncertainty=0.001), ["coarse-steps"]),
        ("derivative(y, x)", trace(np.sin(T) + NOISE), []),
        ("x_at_max(derivative(y, x), x)", trace(np.tanh(20 * (T - 5)), uncertainty=0.001), []),
    ],
)
def test_advice_where_the_method_errs_more_than_the_uncertainty_shows(formula, data, expected):
    assert [code for code in codes(results(of(formula, data)), "advice") if code != "small-uncertainty"] == expected


GROUPS = "instruments: {m: {resolution: 0.1, scale: 1%}}\n" + table(
    run=[7, 5, 7, 5, 7, 5, 7],
    mass=[2, 3, 2, 3, 2, 3, 2],
    x=[0, 0, 1, 1, 2, 2, 3],
    y={"values": [1.0, 2.0, 2.2, 4.5, 2.9, 6.1, 4.4], "instrument": "m", "uncertainty": 0.05},
)
ALONE = [
    "instruments: {m: {resolution: 0.1, scale: 1%}}\n"
    + table(x=range(len(y)), y={"values": y, "instrument": "m", "uncertainty": 0.05})
    for y in ([1.0, 2.2, 2.9, 4.4], [2.0, 4.5, 6.1])
]


@pytest.mark.parametrize(
    "formula",
    [
        *(f"{function}(y)" for function in ("mean", "weighted_mean", "sum", "sd", "median", "count", "max")),
        *("y[2]", "mean(y^2) / mean(y)", "mean(diff(y))", "integral(y, x)", "crossing(y, x, max(y) / 2)"),
        *("interpolate(y, x, 1.5)", "max(y - y[1])", "x_at_min(y, x)", "max(running_integral(y, x))"),
    ],
)
def test_by_gives_what_each_group_gives_alone(formula):
    found = results(of(formula, GROUPS, by="run"))["columns"]
    values, u = zip(*(pair(results(of(formula, data)), "r") for data in ALONE), strict=True)
    assert found["by_run.run"]["values"] == [7, 5]
    assert found["by_run.r"]["values"] == pytest.approx(values)
    assert found["by_run.r"]["uncertainties"] == pytest.approx(u)


def test_formulas_and_fits_by_one_column_share_their_rows():
    found = results(
        GROUPS
        + """
formulas:
  top: {formula: max(y), by: run}
  mixed: top / a * mass
  ratio: top[1] / top[2]
  level: {formula: y - y[1], by: run}
fits:
  f: {law: y = a * x + b, parameters: [a, b], by: run}
""".replace("{formula: y - y[1],", '{formula: "y - y[1]",')
    )
    slopes = np.array([np.polyfit(range(len(y)), y, 1)[0] for y in ([1.0, 2.2, 2.9, 4.4], [2.0, 4.5, 6.1])])
    assert found["columns"]["by_run.mixed"]["values"] == pytest.approx([4.4, 6.1] / slopes * [2, 3])
    assert found["columns"]["data.level"]["values"] == pytest.approx([0, 0, 1.2, 2.5, 1.9, 4.1, 3.4])
    own = np.hypot(0.05, 0.1 / 12**0.5)  # the gain cancels
    assert pair(found, "ratio")[1] == pytest.approx(4.4 / 6.1 * own * np.hypot(1 / 4.4, 1 / 6.1))


def test_by_must_do_something():
    assert "`by` has no effect" in str(refusal(of("2 * y", GROUPS, by="run")))
    assert "`by` needs a column" in str(refusal(of("max(y)", DATA, by="level")))
