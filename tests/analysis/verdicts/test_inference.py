"""Intervals, limits, Monte Carlo and histograms, against published figures and scipy.stats."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from helpers import codes, pair, results, table


def quantity(entry):
    return results(f"measurements:\n  x: {entry}")["quantities"]["x"]


@pytest.mark.parametrize(("dof", "level", "k"), [(1, 95, 12.71), (3, 95, 3.18), (9, 99, 3.25), (20, 68.27, 1.03)])
def test_students_factor_is_that_of_gum_table_g2(dof, level, k):
    interval = quantity(f"{{mean: 1, sd: 2, n: {dof + 1}, level: {level}%}}")["interval"]
    assert interval["k"] == approx(k, abs=0.005)
    assert interval["expanded"] == approx(interval["k"] * 2 / math.sqrt(dof + 1))


def test_gum_g41_effective_degrees_of_freedom():
    found = results("""
        measurements:
          a: {value: 1 ± 0.25%, dof: 9}
          b: {value: 1 ± 0.57%, dof: 4}
          c: {value: 1 ± 0.82%, dof: 14}
        formulas: {y: {formula: a * b * c, level: 95%}}
    """)["quantities"]["y"]
    assert (found["uncertainty"], found["dof"]) == approx((0.0103, 19.0), rel=0.002)
    assert found["interval"]["k"] == approx(stats.t.ppf(0.975, math.floor(found["dof"])))


def test_correlated_inputs_take_the_smallest_degrees_of_freedom():
    found = results("""
        measurements: {a: [1, 2, 3], b: [1, 2, 3, 4, 5]}
        correlations: [{between: [a, b], coefficient: 0.5}]
        formulas: {y: {formula: a + b, level: 95%}}
    """)
    assert (found["quantities"]["y"]["dof"], codes(found)) == (approx(2), ["correlated-dof"])


@pytest.mark.parametrize(
    ("entry", "posterior"),
    [
        ("{counts: 0}", stats.gamma(1)),
        ("{counts: [1, 0, 2]}", stats.gamma(4, scale=1 / 3)),
        ("{successes: 0, trials: 19939}", stats.beta(1, 19940)),
        ("{successes: 7, trials: 10}", stats.beta(8, 4)),
        ("{value: 1.0053 ± 0.0028, bounds: [null, 1]}", stats.truncnorm(-np.inf, -0.0053 / 0.0028, 1.0053, 0.0028)),
        ("{value: -30 ± 1, bounds: [0, null]}", stats.truncnorm(30, np.inf, -30, 1)),
        ("{value: 0.9 ± 0.5, bounds: [0, 1]}", stats.truncnorm(-1.8, 0.2, 0.9, 0.5)),
    ],
)
def test_one_sided_limits(entry, posterior):
    limits = quantity(entry)["limits"]
    assert (limits["lower"], limits["upper"]) == approx(tuple(posterior.ppf([0.05, 0.95])))


@pytest.mark.parametrize(
    ("entry", "likelihoods"),
    [
        ("{value: 1.2 ± 0.5, hypotheses: [1, 2]}", stats.norm.pdf(1.2, [1, 2], 0.5)),
        ("{counts: 3, hypotheses: [0.5, 5]}", stats.poisson.pmf(3, [0.5, 5])),
    ],
)
def test_hypotheses(entry, likelihoods):
    assert quantity(entry)["hypotheses"] == approx(list(likelihoods / likelihoods.sum()))


def test_weighted_mean_and_its_chi_squared():
    found = results("measurements: {a: 20.5 ± 2.5, b: 23.7 ± 1.5}\nformulas:\n  best: weighted_mean(a, b)")
    assert pair(found, "best") == approx(((20.5 / 6.25 + 23.7 / 2.25) / (1 / 6.25 + 1 / 2.25), 2.5 * 1.5 / 8.5**0.5))
    assert found["quantities"]["best"]["consistency"]["p_value"] == approx(stats.chi2.sf(3.2**2 / 8.5, 1))


def test_a_shared_source_does_not_average_down():
    found = results("""
        instruments: {meter: {zero: 3}}
        measurements: {a: {value: 10 ± 1, instrument: meter}, b: {value: 11 ± 2, instrument: meter}}
        formulas:
          best: weighted_mean(a, b)
    """)
    assert pair(found, "best") == approx((10.2, math.sqrt(0.8 + 9)))


def test_jcgm_101_mass_calibration():
    found = results("""
        constants: {air0: 1.2 kg/m^3, nominal: 100 g}
        measurements:
          mR: 100000.000 ± 0.050 mg
          dmR: 1.234 ± 0.020 mg
          air: {between: [1.10, 1.30], unit: kg/m^3}
          rhoW: {between: [7000, 9000], unit: kg/m^3}
          rhoR: {between: [7950, 8050], unit: kg/m^3}
        formulas:
          dm:
            formula: (mR + dmR) * (1 + (air - air0) * (1 / rhoW - 1 / rhoR)) - nominal
            unit: mg
            monte_carlo: true
    """)["quantities"]["dm"]
    run = found["monte_carlo"]
    assert found["uncertainty"] == approx(0.0539, abs=1e-4)
    assert (run["sd"], run["low"], run["high"]) == approx((0.0754, 1.0834, 1.3825), abs=0.002)


@pytest.mark.parametrize(
    ("entry", "distribution"),
    [
        ("{between: [-1, 1]", stats.uniform(-1, 2)),
        ("{between: [-1, 1], distribution: triangular", stats.triang(0.5, -1, 2)),
        ("{between: [-1, 1], distribution: arcsine", stats.arcsine(-1, 2)),
        ("{mean: 0, sd: 2, n: 4", stats.t(3)),
    ],
)
def test_monte_carlo_draws_each_distribution(entry, distribution):
    run = quantity(entry + ", monte_carlo: 400000}")["monte_carlo"]
    assert (run["low"], run["high"]) == approx(distribution.interval(0.95), rel=0.015)


def test_monte_carlo_keeps_a_reading_within_its_tolerance():
    found = results("""
        instruments: {meter: {tolerance: 1% + 1 V}}
        measurements: {V: {value: 100 V, instrument: meter, monte_carlo: 100000, level: 99%}}
    """)["quantities"]["V"]["monte_carlo"]
    assert (found["low"], found["high"]) == approx((98.02, 101.98), abs=0.005)


def test_monte_carlo_is_seeded_and_counts_draws_outside_the_domain():
    text = "measurements: {x: 1 ± 1}\nformulas: {y: {formula: sqrt(x), monte_carlo: 200000}}"
    found = results(text)
    assert found["quantities"]["y"]["monte_carlo"]["invalid_fraction"] == approx(stats.norm.cdf(-1), abs=0.003)
    assert codes(found) == ["invalid-draws"]
    assert found == results(text)


@pytest.mark.parametrize(
    ("x", "formula", "warned"),
    [
        ("0.9971 ± 0.0014", "1 / sqrt(1 - x^2)", ["nonlinear"]),
        ("0 ± 0.1", "cos(x)", ["nonlinear"]),
        ("1 ± 0.4", "1 / x", ["nonlinear"]),
        ("1 ± 0.02", "1 / x^2", []),
        ("1 ± 5", "3 * x + 1", []),
    ],
)
def test_nonlinear_warning(x, formula, warned):
    assert codes(results(f"measurements: {{x: {x}}}\nformulas: {{y: {formula}}}")) == warned


@pytest.mark.parametrize("key", ["readings", "counts"])
def test_histogram(key):
    readings = np.random.default_rng(1).poisson(20, 200)
    found = quantity(f"{{{key}: {readings.tolist()}}}")["histogram"]
    law = stats.poisson(readings.mean()) if key == "counts" else stats.norm(readings.mean(), readings.std(ddof=1))
    assert found["observed"] == np.histogram(readings, found["edges"])[0].tolist()
    assert sum(found["observed"]) == 200
    assert found["expected"] == approx(list(200 * np.diff(law.cdf(found["edges"]))))
    assert found["p_value"] == approx(stats.chi2.sf(found["chi2"], found["dof"]))


def test_histogram_test_rejects_two_peaks():
    readings = np.random.default_rng(1).normal([0, 8] * 100).round(2)
    assert quantity(f"{readings.tolist()}")["histogram"]["p_value"] < 1e-6


LINE = "fits: {f: {law: y = p * x + q, parameters: [p, q]}}"
X = np.arange(1, 13)
WIGGLE = 0.1 * np.array([1, -1, 0.5, -0.5, 1, 0, -1, 0.7, -0.2, 0.3, -1, 0.8])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("measurements: {x: 1 ± 0.2}", "large-uncertainty"),
        ("measurements: {x: 1 ± 0.0002}", "small-uncertainty"),
        ("measurements: {x: [1.1, 1.2, 1.0]}", "few-readings"),
        ("measurements: {x: [10.1, 10.2, 10.0, 10.1, 9.9, 10.0, 13.1]}", "suspect-point"),
        (table(x=X, y=X + WIGGLE + 3 * (X == 6)) + LINE, "suspect-point"),
        (
            "instruments: {m: {resolution: 1}}\n" + table(x=X, y={"values": X + WIGGLE, "instrument": "m"}) + LINE,
            "small-scatter",
        ),
        ("measurements: {x: 1 ± 0.02}\ntext: {aim: 'We find {x}.'}", "stand-in"),
        (table(x=X, y=X + 0.02 * X**2 + WIGGLE) + LINE, "residual-trend"),
        (table(x=X, y={"values": X + WIGGLE, "uncertainty": 0.01}) + LINE, "chi2-large"),
        (table(x=X, y={"values": X + WIGGLE, "uncertainty": 1}) + LINE, "chi2-small"),
    ],
)
def test_advice_is_no_warning(text, code):
    found = results(text)
    assert code in codes(found, "advice")
    assert found["warnings"] == []


def test_a_suspect_reading_is_kept():
    assert quantity("[10, 10.1, 9.9, 10, 10, 16]")["value"] == approx(11)
