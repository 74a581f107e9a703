"""Several laws, common parameters, bounds and theories, against NumPy and SciPy. The readings are simulated."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.optimize import curve_fit, lsq_linear

from helpers import analysed, codes, pair, refusal, results, table

T = np.arange(1.0, 11)
NOISE = np.random.default_rng(2).normal(0, 0.03, (3, len(T)))
UP, DOWN = 5 * (1 - np.exp(-T / 3)) + NOISE[0], 4 * np.exp(-T / 3) + NOISE[1]
LAWS = "fits:\n  f:\n    laws: [up = a * (1 - exp(-t / tau)), down = b * exp(-s / tau)]\n    parameters: [a, b, tau]\n"
RUN, TIMES = np.repeat([1, 2, 3], len(T)), np.tile(T, 3)
DECAYS = (2 + RUN) * np.exp(-TIMES / 3) + NOISE.ravel()
BY = "fits:\n  f: {law: y = A * exp(-t / tau), parameters: [A, tau], by: run, common: [tau]}\n"


def two_tables(unit="V", scale=1, u=""):
    up = f"up: {{unit: V, values: {UP.tolist()}{u}}}"
    down = f"down: {{unit: {unit}, values: {(DOWN * scale).tolist()}{u}}}"
    times = f"t: {{unit: s, values: {T.tolist()}}}", f"s: {{unit: ms, values: {(T * 1000).tolist()}}}"
    return f"tables:\n  one: {{columns: {{{times[0]}, {up}}}}}\n  two: {{columns: {{{times[1]}, {down}}}}}\n{LAWS}"


def together(sigma=None):
    def both(_, a, b, tau):
        return np.concatenate([a * (1 - np.exp(-T / tau)), b * np.exp(-T / tau)])

    y = np.concatenate([UP, DOWN])
    return curve_fit(both, y, y, [5, 4, 3], sigma, absolute_sigma=sigma is not None, xtol=1e-14, ftol=1e-14)


@pytest.mark.parametrize(
    ("text", "sigma"),
    [(two_tables(u=", uncertainty: 0.03"), np.full(20, 0.03)), (two_tables(), None), (two_tables("mV", 1000), None)],
)
def test_two_laws_on_two_tables(text, sigma):
    found, (best, covariance) = results(text), together(sigma)
    assert pair(found, "f.tau") == approx((best[2], covariance[2, 2] ** 0.5), rel=1e-5)
    fit = found["fits"]["f"]
    assert (fit["n"], fit["dof"], [law["y"] for law in fit["laws"]]) == (20, 17, ["up", "down"])
    assert found["quantities"]["f.tau"]["dof"] == (None if sigma is not None else approx(17))


def test_laws_of_two_kinds_each_have_their_own_scatter():
    found = results(two_tables("A"))
    assert pair(results(two_tables("µA", 1e6)), "f.tau") == approx(pair(found, "f.tau"))
    best, covariance = together(np.repeat([law["residual_sd"] for law in found["fits"]["f"]["laws"]], len(T)))
    assert pair(found, "f.tau") == approx((best[2], covariance[2, 2] ** 0.5), rel=1e-5)
    assert found["fits"]["f"]["residual_sd"] is None


def test_a_much_noisier_group_does_not_spoil_the_others():
    noisy = DECAYS + 20 * NOISE.ravel() * (RUN == 3)
    u = results(table(run=RUN, t=TIMES, y=noisy) + BY)["columns"]["f.A"]["uncertainties"]
    assert u[2] > 5 * u[0]


@pytest.mark.parametrize("stated", [None, 0.03])
def test_a_common_parameter(stated):
    y = {"values": DECAYS, "uncertainty": stated} if stated else DECAYS
    found = results(table(run=RUN, t=TIMES, y=y) + BY + "formulas: {z: 'A[1] / A[3] * tau'}")
    best, covariance = curve_fit(
        lambda t, *p: np.array(p)[RUN - 1] * np.exp(-t / p[3]),
        TIMES,
        DECAYS,
        [3, 4, 5, 3],
        sigma=stated and np.full(30, stated),
        absolute_sigma=bool(stated),
        xtol=1e-14,
    )
    u, z = np.sqrt(np.diag(covariance)), best[0] / best[2] * best[3]
    gradient = z * np.array([1, 0, -1, 1]) / best
    assert pair(found, "f.tau") == approx((best[3], u[3]), rel=1e-5)
    assert found["columns"]["f.A"]["uncertainties"] == approx(list(u[:3]), rel=1e-5)
    assert pair(found, "z") == approx((z, np.sqrt(gradient @ covariance @ gradient)), rel=1e-5)
    assert found["fits"]["f"]["dof"] == 26


def test_a_gain_reaches_a_common_parameter():
    plain = pair(results(table(run=RUN, t=TIMES, y=DECAYS) + BY), "f.tau")
    columns = table(run=RUN, t={"values": TIMES, "instrument": "clock"}, y=DECAYS)
    found = results("instruments: {clock: {scale: 2%}}\n" + columns + BY)
    assert pair(found, "f.tau")[1] == approx(np.hypot(plain[1], 0.02 * plain[0]))


def test_fits_by_one_column_share_their_rows_though_one_leaves_a_group_out():
    found = results(
        table(run=RUN, t=TIMES, y=DECAYS)
        + "fits:\n  f: {law: y = a * t, parameters: [a], by: run, exclude: {rows: 11-20, reason: slipped}}\n"
        + "  g: {law: y = b * t, parameters: [b], by: run}\nformulas: {ratio: a / b}"
    )
    assert found["columns"]["f.ratio"]["values"] == [approx(1), None, approx(1)]


@pytest.mark.parametrize(("within", "warned"), [("[0, null]", ["at-bound"]), ("[-5 mm, 1 m]", [])])
def test_a_range(within, warned):
    x, y = np.arange(1.0, 6), np.array([1.7, 3.9, 6.0, 8.2, 10.1])
    columns = table(x=x, y={"values": y, "unit": "cm", "uncertainty": 0.1})
    found = results(columns + f"fits: {{f: {{law: y = k * x + c, parameters: {{k: {{}}, c: {{within: {within}}}}}}}}}")
    best = lsq_linear(np.c_[x, np.ones(5)], y, ([-np.inf, 0 if warned else -0.5], np.inf), method="bvls").x
    assert (pair(found, "f.k")[0], pair(found, "f.c")[0], codes(found)) == (*map(approx, best), warned)
    assert pair(found, "f.c")[1] == approx(0.1 * np.sqrt(1.1))


def test_a_range_in_a_non_linear_law_of_tiny_numbers():
    columns = table(t={"values": T, "unit": "ps"}, y=DOWN)
    found = results(columns + "fits: {f: {law: y = b * exp(-t / tau), parameters: [b, tau: {within: [1, 2.5]}]}}")
    shape = np.exp(-T / 2.5)
    assert (pair(found, "f.b")[0], pair(found, "f.tau")[0]) == approx((shape @ DOWN / (shape @ shape), 2.5))
    assert "at-bound" in codes(found)


def test_the_range_of_a_temperature_is_on_its_own_scale():
    columns = table(t=T, y={"values": 21 + 10 * DOWN, "unit": "°C"})
    room = "room: {unit: K, within: [22 °C, 300]}"
    found = results(columns + f"fits: {{f: {{law: y = room + b * exp(-t / tau), parameters: [b, tau, {room}]}}}}")
    assert pair(found, "f.room")[0] == approx(295.15)


def test_a_theory_is_tested_and_not_fitted():
    y = 2.05 * T + NOISE[0]
    columns = table(t=T, y={"values": y, "uncertainty": 0.03})
    found = results(columns + "constants: {k: 2 ± 0.04}\nfits: {f: {law: y = k * t, parameters: []}}")
    fit, e = found["fits"]["f"], y - 2 * T
    assert (fit["chi2"], fit["dof"], "graphical" in fit) == (approx(e @ e / 0.03**2), 10, False)
    chi2 = e @ np.linalg.solve(0.03**2 * np.eye(10) + 0.04**2 * np.outer(T, T), e)
    assert fit["with_shared"] == approx({"chi2": chi2, "p_value": stats.chi2.sf(chi2, 10)})
    assert "chi2-large" not in codes(found, "advice")


def test_a_drawn_line_has_uncertainties():
    x, y = T[:6], np.array([2.9, 5.2, 6.9, 9.2, 10.8, 13.1])
    fit = "fits: {f: {law: y = a * x + b, parameters: [a, b], chosen_points: [[1, 3.1], [6, 12.9]]}}"
    drawn = results(table(x=x, y=y) + fit)["fits"]["f"]["graphical"]
    u = np.sqrt(np.sum((y - 3.1 - 1.96 * (x - 1)) ** 2) / 4 / 17.5)
    assert (drawn["slope_uncertainty"], drawn["intercept_uncertainty"]) == approx((u, u * np.sqrt(91 / 6)))


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ("law: y = a * t, laws: [y = a * t^2], parameters: [a]", "exclude each other"),
        ("laws: [y = a * t, y = a * t], parameters: [a]", "given twice"),
        ("laws: [], parameters: [a]", "from 1 to 20 laws"),
        ("laws: [y = a * t, run = a * t], parameters: [a, b]", "in none of the laws"),
        ("laws: [y = a * t, run = a * t], parameters: [a], chosen_points: [1, 2]", "only with `law`"),
        ("law: y = a * t, parameters: [a], common: [a]", "only with `by`"),
        ("law: y = a * t, parameters: [a], by: run, common: [b]", "not a parameter"),
        ("law: y = a * t, parameters: [a: {within: [2, 1]}]", "below the second"),
        ("law: y = a * t, parameters: [a: {within: [1, 2], start: 3}]", "outside this range"),
        ("law: y = a * t, parameters: [a: {within: [1 m, 2 m]}]", "cannot be converted"),
    ],
)
def test_keys_that_make_no_sense(keys, said):
    (problem,) = refusal(table(run=RUN, t=TIMES, y=DECAYS) + f"fits:\n  f: {{{keys}}}").problems
    assert said in problem.message and problem.location.line == 8 and problem.fix


def test_a_column_with_one_value_a_group_is_that_groups_constant():
    t = TIMES / 10
    columns = table(run=RUN, t=t, y=2 * np.sin(3 * RUN * t + 1) + NOISE.ravel() / 100)
    fit = analysed(columns + "fits: {f: {law: y = A * sin(3 * run * t + p), parameters: [A, p], by: run}}").scope.fits[
        "f"
    ]
    assert fit.x.label == "t"
    heights = [group.curve_at(np.array([0.55])).value[0] for group in fit.groups]
    assert heights == approx(2 * np.sin(1.65 * np.arange(1, 4) + 1), abs=1e-3)
