"""Means of rows that have readings in common, against the full matrices."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from helpers import codes, pair, results, table

N, U = 12, 0.1
X = (2.5 * np.arange(N) + np.random.default_rng(4).normal(0, U, N)).round(3)
STEPS = np.diff(np.eye(N), axis=0)
OPERATORS = {
    "diff(x)": STEPS,
    "diff(diff(x))": np.diff(STEPS, axis=0),
    "smooth(diff(x), 3)": np.array([np.roll([1, 1, 1, *[0] * (N - 4)], k) / 3 for k in range(N - 3)]) @ STEPS,
    "derivative(x, n)": np.gradient(np.eye(N), axis=0),
}


def found(formula, column=None, conventions="{}", keys=""):
    data = table(n=range(N), x={"values": X, **({"uncertainty": U} if column is None else column)})
    instruments = "instruments: {ruler: {resolution: 0.4, zero: 5, scale: 1%}, fine: {resolution: 0.001}}"
    return results(f"{data}{instruments}\nconventions: {conventions}\nformulas: {{m: {{formula: '{formula}'{keys}}}}}")


@pytest.mark.parametrize("column", OPERATORS)
def test_a_mean_has_the_uncertainty_of_the_readings_behind_it(column):
    weights = OPERATORS[column].mean(axis=0)
    result = found(f"mean({column})", keys=", monte_carlo: 20000")
    entry, u = result["quantities"]["m"], U * np.linalg.norm(weights)
    assert pair(result, "m") == approx((weights @ X, u))
    assert [part["contribution"] for part in entry["budget"]] == approx([u])
    assert entry["monte_carlo"]["sd"] == approx(u, rel=0.02) and not codes(result)
    worst = found(f"mean({column})", conventions="{propagation: maximum}")
    assert pair(worst, "m")[1] == approx(U * np.abs(weights).sum())


@pytest.mark.parametrize("column", OPERATORS)
def test_a_weighted_mean_is_generalised_least_squares(column):
    rows = OPERATORS[column]
    inverse, values = np.linalg.pinv(U**2 * rows @ rows.T, hermitian=True, rcond=1e-10), rows @ X
    mean = inverse.sum(axis=0) @ values / inverse.sum()
    result = found(f"weighted_mean({column})")
    assert pair(result, "m") == approx((mean, inverse.sum() ** -0.5))
    test = result["quantities"]["m"]["consistency"]
    assert (test["chi2"], test["dof"]) == approx(
        ((values - mean) @ inverse @ (values - mean), np.linalg.matrix_rank(rows) - 1)
    )


def test_an_offset_cancels_and_a_gain_stays():
    step = (X[-1] - X[0]) / (N - 1)
    u = math.hypot(math.sqrt(2 / 12) * 0.4 / (N - 1), 0.01 * step)
    assert pair(found("mean(diff(x))", {"instrument": "ruler"}), "m") == approx((step, u))


def test_scatter_that_the_uncertainties_do_not_explain_warns():
    assert codes(found("mean(diff(x))", {"instrument": "fine"})) == ["excess-scatter"]


def test_many_rows_keep_an_honest_weighted_mean():
    x = np.arange(600) + np.random.default_rng(1).normal(0, U, 600)
    result = results(table(x={"values": x, "uncertainty": U}) + "formulas: {m: weighted_mean(diff(x))}")
    assert pair(result, "m") == approx(((x[-1] - x[0]) / 599, U * math.sqrt(2) / 599))
    assert not codes(result)


def test_readings_without_an_uncertainty_take_it_from_their_scatter():
    generator, runs, covered = np.random.default_rng(9), 200, 0
    for _ in range(runs):
        data = table(x=2.5 * np.arange(N) + generator.normal(0, U, N))
        entry = results(data + "formulas: {m: {formula: mean(diff(x)), level: 68%}}")["quantities"]["m"]
        covered += abs(entry["value"] - 2.5) <= entry["interval"]["expanded"]
    low, high = stats.binom.interval(0.995, runs, 0.68)
    assert low <= covered <= high


@pytest.mark.parametrize("conventions", ["{}", "{propagation: maximum}"])
@pytest.mark.parametrize(
    "formula", ["mean(x)", "mean(2 * x)", "weighted_mean(x)", "mean(diff(x))", "weighted_mean(diff(x))"]
)
def test_a_group_has_the_mean_of_its_rows_alone(formula, conventions):
    def outcome(columns, entry):
        setting = f"instruments: {{ruler: {{resolution: 0.4, zero: 0.5, scale: 1%}}}}\nconventions: {conventions}"
        return results(f"{table(**columns)}{setting}\nformulas: {{m: {entry}}}")

    def readings(values):
        return {"values": values, "uncertainty": U, "instrument": "ruler"}

    both = outcome({"s": [1] * 5 + [2] * 7, "x": readings(X)}, f"{{formula: {formula}, by: s}}")
    (column,) = [entry for name, entry in both["columns"].items() if name.endswith(".m")]
    alone = [pair(outcome({"x": readings(part)}, formula), "m") for part in (X[:5], X[5:])]
    assert np.transpose([column["values"], column["uncertainties"]]) == approx(np.array(alone))
