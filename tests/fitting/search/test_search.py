"""The lowest minimum, the physical one among its equivalents, and honest refusals. The readings are simulated."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import curve_fit
from scipy.special import erf

from helpers import codes, pair, refusal, results, table

NUMPY = {**vars(np), "erf": erf}
# Law: the range of x with the number of points, and the parameters as a physicist would write them.
LAWS = {
    "A * exp(-(x - c)^2 / (2 * s^2)) + B * exp(-x / l)": (
        (0, 2000, 2000),
        {"A": 90, "c": 1370, "s": 3, "B": 500, "l": 600},
    ),
    "A * (sin(a * (x - c)) / (a * (x - c)))^2 * cos(k * (x - c))^2": (
        (0, 50, 251),
        {"A": 2, "a": 0.2, "c": 27, "k": 1.7},
    ),
    "A / (1 + F * sin(k * x + p)^2)": ((0, 20, 200), {"A": 5, "F": 20, "k": 0.8, "p": -1.1}),
    "A * cos(x - c)^2 + b": ((0, 3.1, 19), {"A": 4, "c": -1.3, "b": 0.1}),
    "A / (1 + exp(-r * (x - c))) + b": ((0, 39, 40), {"A": 7.5, "r": 1.4, "c": 29, "b": 3}),
    "A / (1 + exp((x - c) / w)) + b": ((0, 39, 40), {"A": 7.5, "w": 1.4, "c": 12, "b": 3}),
    "A * erf((x - c) / w) + b": ((0, 39, 40), {"A": 2, "w": 3, "c": 12, "b": 3}),
    "A / s * exp(-(x - c)^2 / s^2) + b": ((0, 39, 40), {"A": -20, "s": 3, "c": 22, "b": 11}),
    "A * cos(2 * pi * (x - c) / T)": ((50, 60, 90), {"A": 2, "c": -0.4, "T": 1.9}),
    "A * cos(w * x + p) * cos(d * x)": ((0, 60, 600), {"A": 2, "w": 4.7, "p": 0.8, "d": 0.23}),
    "a * sin(w * x) + b * cos(w * x)": ((0, 10, 60), {"a": -1, "b": -2, "w": 3}),
    "A * exp(-x / s) + B * exp(-x / t)": ((0, 30, 90), {"A": 3, "s": 1, "B": 5, "t": 9}),
}


@pytest.mark.parametrize("law", LAWS)
def test_the_physical_solution_is_found_without_starts(law):
    span, truth = LAWS[law]
    function = eval(f"lambda x, {', '.join(truth)}: {law.replace('^', '**')}", NUMPY)
    x, start = np.linspace(*span), [value * 1.00001 for value in truth.values()]
    exact = function(x, *start)
    y = np.random.default_rng(5).normal(exact, 0.005 * np.ptp(exact))
    found = results(table(x=x, y=y) + f"fits: {{f: {{law: y = {law}, parameters: [{', '.join(truth)}]}}}}")
    best = curve_fit(function, x, y, start, xtol=1e-13, ftol=1e-13)[0]
    assert [pair(found, f"f.{name}")[0] for name in truth] == approx(list(best), rel=1e-4)
    assert "poor-fit" not in codes(found)


X = np.linspace(0, 10, 60)
WAVE = table(x=X, y=np.random.default_rng(1).normal(2 * np.sin(3 * X - 1), 0.001))


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ("[A, w, p]", (2, 3, -1)),
        ("[A, w, p: {start: 2}]", (-2, 3, np.pi - 1)),
        ("[A, w, p: {start: 12}]", (2, 3, 4 * np.pi - 1)),
        ("[A: {start: -1}, w, p]", (-2, 3, np.pi - 1)),
        ("[A, w: {start: 9}, p]", (2, 3, -1)),
        ("[A, w, p: {within: [0, 6.3]}]", (2, 3, 2 * np.pi - 1)),
    ],
)
def test_a_start_or_a_range_chooses_among_equivalents(parameters, expected):
    found = results(WAVE + f"fits: {{f: {{law: y = A * sin(w * x + p), parameters: {parameters}}}}}")
    assert [pair(found, f"f.{name}")[0] for name in "Awp"] == approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("law", "parameters"),
    [
        ("A * sin(k * x) / (k * x)", "[A, k]"),
        ("A * sin(k * (x - c)) / (k * (x - c))", "[A, k: {start: 1}, c: {start: 0}]"),
        ("A * sin(0.7 * x) / (0.7 * x)", "[A]"),
        ("A * sinc(k * x)", "[A, k]"),
    ],
)
def test_a_removable_gap_has_its_limit(law, parameters):
    x = np.arange(-8, 8.1, 0.5)
    columns = table(x=x, y={"values": 4 * np.sinc(0.7 * x / np.pi), "uncertainty": 0.01})
    found = results(
        columns + f"fits: {{f: {{law: y = {law}, parameters: {parameters}}}}}\nformulas: {{top: 'predict(f, 0)'}}"
    )
    assert (pair(found, "top")[0], found["fits"]["f"]["n"]) == (approx(4), len(x))


def test_a_pole_has_no_limit():
    (problem,) = refusal(WAVE + "fits: {f: {law: y = A * sin(k * x) / x^2, parameters: [A, k]}}").problems
    assert "of the points" in problem.message and "exclude" in problem.fix


@pytest.mark.parametrize(("unit", "scale"), [("Hz", 1000), ("kHz", 1), ("MHz", 0.001)])
def test_units_that_only_the_whole_law_fixes(unit, scale):
    f = np.arange(1.0, 20)
    columns = table(
        f={"values": f * scale, "unit": unit},
        U={"values": 3 / np.hypot(1, 4 * (f / 5 - 5 / f)), "unit": "V", "uncertainty": 0.01},
    )
    found = results(columns + "fits: {r: {law: U = A / sqrt(1 + Q^2 * (f / f0 - f0 / f)^2), parameters: [A, Q, f0]}}")
    stated = [(entry["value"], entry["unit"]) for entry in found["quantities"].values()]
    assert stated == [(approx(3), "V"), (approx(4), ""), (approx(5 * scale), unit)]


@pytest.mark.parametrize(
    ("law", "parameters", "said"),
    [
        ("A * exp(-x / (R * C))", "A, R, C", "cannot tell R and C apart"),
        ("A * exp(-(x - c) / t)", "A, c, t", "cannot tell A and c apart"),
        ("A * exp(-x / t) + b", "A, t, b", "did not converge"),
    ],
)
def test_parameters_are_said_to_be_alike_only_where_they_are(law, parameters, said):
    (problem,) = refusal(
        table(x=X, y=9 - X / 2) + f"fits: {{f: {{law: y = {law}, parameters: [{parameters}]}}}}"
    ).problems
    assert said in problem.message


@pytest.mark.parametrize(
    ("bend", "keys", "warned"), [(0, {}, []), (0.002, {}, []), (0.1, {}, ["poor-fit"]), (0.1, {"uncertainty": 1}, [])]
)
def test_a_law_that_misses_the_shape(bend, keys, warned):
    y = np.random.default_rng(2).normal(2 * X + bend * X**2, 0.002)
    assert (
        codes(results(table(x=X, y={"values": y, **keys}) + "fits: {f: {law: y = a * x + b, parameters: [a, b]}}"))
        == warned
    )


def test_many_groups_are_warned_of_in_one_line():
    x = np.tile(X[:20], 9)
    columns = table(run=np.repeat(range(9), 20), x=x, y=np.random.default_rng(2).normal(x**2, 0.002))
    (warning,) = results(columns + "fits: {f: {law: y = a * x + b, parameters: [a, b], by: run}}")["warnings"]
    assert "8 more of its groups" in warning["message"]


def test_many_sound_groups_get_no_advice_by_chance():
    x = np.tile(X, 150)
    y = {"values": np.random.default_rng(2).normal(2 * x, 0.1).round(3), "uncertainty": 0.1}
    columns = table(run=np.repeat(range(150), len(X)), x=x.round(4), y=y)
    found = results(columns + "fits: {f: {law: y = a * x, parameters: [a], by: run}}")
    assert codes(found) + codes(found, "advice") == []
