"""Laws that are linear in their parameters, against published figures and NumPy's polyfit."""

import math

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from helpers import PENDULUM, codes, pair, refusal, results, seeded, table

LINE = "fits:\n  f:\n    law: y = m * x + c\n    parameters: [m, c]\n"
# Data: G. D'Agostini, Le basi del metodo sperimentale, tables 2.5 and 12.2.
MASSES = [63, 142, 221, 300, 379, 458, 536, 615, 694, 773, 852]
LENGTHS = [0, 0, 0, 14, 32, 49, 66, 85, 103, 119, 137]
X = np.arange(3, 8.1, 0.5)
Y = np.array([6.66, 6.29, 6.81, 4.7, 5.31, 4.84, 4.08, 3.09, 3.29, 2.74, 2.01])
U = np.array([0.32, 0.58, 0.63, 0.47, 0.67, 0.37, 0.38, 0.72, 0.34, 0.83, 0.38])
WEIGHTED = table(x=X, y=[f"{y} ± {u}" for y, u in zip(Y, U, strict=True)]) + LINE


def polyfit(x, y, u=None, degree=1, scaled=True):
    """Each coefficient with its uncertainty."""
    values, covariance = np.polyfit(x, y, degree, w=None if u is None else 1 / u, cov=scaled or "unscaled")
    return [approx(both) for both in zip(values, np.sqrt(np.diag(covariance)), strict=True)]


def spring(x="{}", y="{resolution: 1 mm}", leave_out="exclude: [{rows: 1-3, reason: slack}]"):
    columns = table(
        x={"values": MASSES, "unit": "g", "instrument": "balance"},
        y={"values": LENGTHS, "unit": "mm", "instrument": "paper"},
    )
    return results(f"instruments: {{balance: {x}, paper: {y}}}\n{columns}{LINE}    {leave_out}")


@pytest.mark.parametrize("leave_out", ["exclude: [{rows: 1-3, reason: slack}]", "range: [0.3 kg, null]"])
def test_spring_from_its_residuals(leave_out):
    found = spring(leave_out=leave_out)
    assert [pair(found, "f.m"), pair(found, "f.c")] == polyfit(MASSES[3:], LENGTHS[3:])
    assert found["correlations"]["f.m"]["f.c"] == approx(-0.954, abs=5e-4)
    assert [found["fits"]["f"][key] for key in ("method", "n", "dof")] == ["residuals", 8, 6]
    assert found["fits"]["f"]["residual_sd"] == approx(
        math.sqrt(np.polyfit(MASSES[3:], LENGTHS[3:], 1, full=True)[1][0] / 6)
    )
    assert (found["quantities"]["f.m"]["unit"], found["quantities"]["f.m"]["dof"]) == ("mm/g", approx(6))


def test_shared_errors_pass_through_a_fit_without_biasing_it():
    (m, u_m), (c, u_c) = pair(spring(), "f.m"), pair(spring(), "f.c")
    found = spring("{zero: 1 g, scale: 0.2%}", "{resolution: 1 mm, zero: 0.5 mm, scale: 1%}")
    assert pair(found, "f.m") == approx((m, math.hypot(u_m, 0.01 * m, 0.002 * m)))
    assert pair(found, "f.c") == approx((c, math.hypot(u_c, 0.5, m, 0.01 * c)))
    assert found["fits"]["f"]["parts"]["f.m"] == approx({"statistical": u_m, "shared": m * math.hypot(0.01, 0.002)})


def test_stated_uncertainties():
    found = results(WEIGHTED)
    assert [pair(found, "f.m"), pair(found, "f.c")] == polyfit(X, Y, U, scaled=False)
    fit = found["fits"]["f"]
    assert (fit["method"], fit["chi2"], fit["p_value"]) == ("stated", approx(6.809194), approx(0.656977))


def test_scaled_uncertainties():
    found = results(WEIGHTED + "    uncertainties: scaled")
    assert [pair(found, "f.m"), pair(found, "f.c")] == polyfit(X, Y, U)


def test_a_logarithm_makes_scaled_the_default():
    v = np.array([3.05, 1.82, 1.13, 0.66, 0.42, 0.26])
    columns = table(x=range(6), v={"values": v, "instrument": "meter"})
    found = results(f"instruments: {{meter: {{resolution: 0.01}}}}\nformulas: {{y: ln(v)}}\n{columns}{LINE}")
    assert found["fits"]["f"]["method"] == "scaled"
    assert [pair(found, "f.m"), pair(found, "f.c")] == polyfit(range(6), np.log(v), 1 / v)


def test_pearsons_points_with_yorks_weights():
    x, x_weights = [0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4], [1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1]
    y, y_weights = [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5], [1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500]
    cells = [[f"{v} ± {w**-0.5}" for v, w in zip(*axis, strict=True)] for axis in ((x, x_weights), (y, y_weights))]
    found = results(table(x=cells[0], y=cells[1]) + LINE)
    assert pair(found, "f.m") == approx((-0.48053, 0.05799), abs=1e-5)
    assert pair(found, "f.c") == approx((5.47991, 0.29497), abs=1e-5)
    assert found["fits"]["f"]["chi2"] == approx(11.86635)


def test_few_readings_a_row_are_pooled():
    rows = np.array([[1.0, 1.2, 1.1], [2.1, 2.1, 2.0], [2.8, 3.2, 3.1], [4.1, 4.0, 3.9]])
    own = rows.std(axis=1, ddof=1) / math.sqrt(3)
    pooled = results(table(x=range(4), y=rows.tolist()) + LINE)
    assert (
        pair(pooled, "f.m") == polyfit(range(4), rows.mean(axis=1), np.full(4, np.mean(own**2) ** 0.5), scaled=False)[0]
    )
    assert pooled["quantities"]["f.m"]["dof"] == approx(8)
    assert pooled["columns"]["data.y"]["uncertainties"] == approx(list(own))
    apart = results(table(x=range(4), y={"values": rows.tolist(), "pooled": "false"}) + LINE)
    assert pair(apart, "f.m") == polyfit(range(4), rows.mean(axis=1), own, scaled=False)[0]


REPEATS = [[2.0, 2.2], [4.0, 4.2], [6.1, 6.3]]


def test_a_row_that_a_fit_excludes_stays_out_of_its_pooled_s():
    other = "  all: {law: y = a * x + b, parameters: [a, b]}"
    found = results(
        table(x=range(4), y=[*REPEATS, [8, 80]]) + LINE + f"    exclude: {{rows: 4, reason: typo}}\n{other}"
    )
    assert (pair(found, "f.m")[1], found["quantities"]["f.m"]["dof"]) == approx((0.1 / math.sqrt(2), 3))
    assert pair(found, "all.a")[1] == approx(math.sqrt((3 * 0.02 + 72**2 / 2) / 4 / 2 / 5))


def test_repeated_readings_are_weighted_even_where_the_resolution_wins():
    given = "conventions: {resolution: larger}\ninstruments: {meter: {resolution: 0.5}}\n"
    found = results(given + table(x=range(3), y={"values": REPEATS, "instrument": "meter"}) + LINE)
    assert (found["fits"]["f"]["method"], pair(found, "f.m")[1]) == ("stated", approx(0.5 / math.sqrt(24)))


def test_pendulum():
    rows = yaml.safe_load(PENDULUM)["tables"]["runs"]["rows"]
    lengths, periods = np.array([row[0] for row in rows]), np.array([row[1] for row in rows]) / 10
    u_squares = 2 * periods.mean(axis=1) * math.sqrt(periods.var(axis=1, ddof=1).mean() / 3 + 0.001**2 / 12)
    u = np.hypot(u_squares, 0.0402 * math.sqrt(0.1**2 / 12 + 0.05**2 / 3))  # the tape's part, through the slope
    (p, _), covariance = np.polyfit(lengths / 100, periods.mean(axis=1) ** 2, 1, w=1 / u, cov="unscaled")
    g = 4 * math.pi**2 / p
    assert pair(results(PENDULUM), "g") == approx((g, g * math.sqrt(covariance[0, 0]) / p), rel=1e-4)


def test_a_parabola_far_from_the_origin():
    x = np.arange(1000.0, 1012)
    y = 3 + 2 * x + 0.5 * x**2 + np.sin(x)
    found = results(table(x=x, y=y) + "fits: {f: {law: y = a + b * x + c * x^2, parameters: [a, b, c]}}")
    assert pair(found, "f.c") == polyfit(x - 1000, y, degree=2)[0]


def test_x_is_what_makes_the_law_straight():
    p = np.array([20.0, 25, 30, 40, 60])
    q = np.array([60.5, 37.2, 30.1, 24.1, 19.9])
    columns = table(p={"values": p, "unit": "cm"}, q={"values": q, "unit": "cm"})
    found = results(columns + "fits: {f: {law: 1 / q = a / p + b, parameters: [a, b]}}")
    assert (found["fits"]["f"]["x"], found["quantities"]["f.b"]["unit"]) == ("1 / p", "cm⁻¹")
    assert [pair(found, "f.a"), pair(found, "f.b")] == polyfit(1 / p, 1 / q)


def test_gum_h3_calibration_line():
    readings = [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511]
    corrections = [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160]
    found = results(
        table(t=readings, b=corrections)
        + "fits: {f: {law: b = y1 + y2 * (t - 20), parameters: [y1, y2]}}\n"
        + "formulas:\n  at30: predict(f, 30)\n  one: predict_reading(f, 30)\n  back: invert(f, at30)"
    )
    assert pair(found, "f.y1") == approx((-0.1712, 0.0029), abs=5e-5)
    assert pair(found, "f.y2") == approx((0.00218, 0.00067), abs=5e-6)
    assert pair(found, "at30") == approx((-0.1494, 0.0041), abs=5e-5)
    assert pair(found, "one")[1] == approx(math.hypot(0.0041, 0.0035), abs=5e-5)
    assert pair(found, "back") == approx((30, 0), abs=1e-9)
    assert found["quantities"]["one"]["dof"] == approx(9)
    assert "extrapolation" in codes(found, "advice")


def test_one_fit_for_each_series():
    first, second = LENGTHS[3:], [16, 33, 51, 68, 86, 103, 121, 139]
    found = results(table(run=[1] * 8 + [2] * 8, x=MASSES[3:] * 2, y=first + second) + LINE + "    by: run")
    slopes = found["columns"]["f.m"]
    assert list(zip(slopes["values"], slopes["uncertainties"], strict=True)) == [
        polyfit(MASSES[3:], lengths)[0] for lengths in (first, second)
    ]


def test_a_listed_parameter_may_have_keys():
    assert results(WEIGHTED.replace("[m, c]", "[m: {expected: -1}, c]"))["comparisons"]["f.m"]["compatible"]


def test_points_from_a_graph_drawn_by_hand():
    drawn = results(WEIGHTED + "    chosen_points: [[3, 6.8], [8, 2.2]]")["fits"]["f"]["graphical"]
    assert (drawn["points"], drawn["slope"], drawn["intercept"]) == ([[3, 6.8], [8, 2.2]], approx(-0.92), approx(9.56))


@seeded(120)
@given(st.integers(0, 10**6), st.integers(-9, 9), st.integers(-9, 9), st.sampled_from([0, 0.1, -0.5, 3, -40, 1000]))
def test_the_graph_can_be_read_without_a_calculator(seed, x_power, y_power, shift):
    generator = np.random.default_rng(seed)
    x = np.sort(generator.uniform(0, 1, 7))
    y = generator.normal(generator.uniform(-3, 3) * x + shift, 0.03) * 10.0**y_power
    found = results(table(x=(x + shift) * 10.0**x_power, y=y) + LINE)
    fit, m, c = found["fits"]["f"], pair(found, "f.m")[0], pair(found, "f.c")[0]
    steps = {axis: ticks[1] - ticks[0] for axis, ticks in fit["ticks"].items()}
    for axis, ticks in fit["ticks"].items():
        assert 5 <= len(ticks) <= 10
        assert f"{steps[axis]:.4e}"[:6] in ("1.0000", "2.0000", "5.0000")
    (x1, y1), (x2, y2) = points = fit["graphical"]["points"]
    assert x2 - x1 >= (fit["ticks"]["x"][-1] - fit["ticks"]["x"][0]) / 2
    for across, up in points:
        assert across / steps["x"] * 10 == approx(round(across / steps["x"] * 10), abs=1e-5)
        assert abs(up - (m * across + c)) <= steps["y"] * 0.51
    assert fit["graphical"]["slope"] == approx((y2 - y1) / (x2 - x1), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("x", "law", "parameters", "said"),
    [
        ([1, 1, 1], "p * x + q", "p, q", "same x"),
        ([1, 2, 3], "p * x + q * x", "p, q", "p and q"),
        ([1, 2, 3], "p * q * x", "p, q", "p and q"),
        ([1, 2, 3], "p * x + q + r * x^2", "p, q, r", "too few"),
        ([0, 1, 2], "p / x", "p", "row 1"),
    ],
)
def test_a_fit_that_cannot_be_made_is_an_error(x, law, parameters, said):
    (problem,) = refusal(
        table(x=x, y=[1, 2.1, 2.9]) + f"fits:\n  flat: {{law: y = {law}, parameters: [{parameters}]}}"
    ).problems
    assert problem.message.startswith("flat") and said in problem.message
    assert problem.location.line == 7 and problem.fix
