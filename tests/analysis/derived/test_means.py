"""Means and weighted means, against the matrix formulas."""

import math

import numpy as np
import pytest
from pytest import approx

from helpers import codes, pair, refusal, results, table


def generalised(values, covariance):
    """The mean, its uncertainty and χ², by Aitken's formulas."""
    inverse, values = np.linalg.inv(covariance), np.array(values)
    mean = inverse.sum(axis=0) @ values / inverse.sum()
    return mean, inverse.sum() ** -0.5, (values - mean) @ inverse @ (values - mean)


def outcome(found, name="best"):
    return (*pair(found, name), found["quantities"][name]["consistency"]["chi2"])


def test_a_source_behind_some_inputs_enters_the_weights():
    found = results("""
        instruments: {first: {zero: 0.5}}
        measurements:
          a: {value: 10.4 ± 0.02, instrument: first}
          b: {value: 10.42 ± 0.03, instrument: first}
          c: 10.0 ± 0.1
        formulas:
          best: weighted_mean(a, b, c)
    """)
    covariance = [[0.25 + 0.02**2, 0.25, 0], [0.25, 0.25 + 0.03**2, 0], [0, 0, 0.01]]
    assert outcome(found) == approx(generalised([10.4, 10.42, 10], covariance))
    assert pair(found, "best")[1] < 0.1 and not codes(found)


def test_stated_correlations_enter_the_weights():
    found = results("""
        measurements: {a: 10.0 ± 0.2, b: 10.3 ± 0.5}
        correlations: [{between: [a, b], coefficient: 0.7}]
        formulas: {best: "weighted_mean(a, b)"}
    """)
    assert outcome(found) == approx(generalised([10, 10.3], [[0.04, 0.07], [0.07, 0.25]]))


def test_a_gain_behind_all_inputs_does_not_pull_the_mean_down():
    found = results("""
        instruments: {meter: {scale: 20%}}
        measurements: {a: {value: 1.5 ± 0.1, instrument: meter}, b: {value: 1.0 ± 0.1, instrument: meter}}
        formulas: {best: "weighted_mean(a, b)"}
    """)
    assert outcome(found) == approx((1.25, math.hypot(0.1 / 2**0.5, 0.25), 12.5))


def test_means_of_one_table_keep_their_scatter_in_the_weights():
    a, b = [10.1, 10.4, 9.8, 10.0, 10.3], [10.9, 9.2, 10.0, 10.8, 9.7]
    found = results(table(a=a, b=b) + "formulas:\n  best: weighted_mean(mean(a), mean(b))")
    assert outcome(found) == approx(generalised([np.mean(a), np.mean(b)], np.cov(a, b) / 5))


def test_a_value_that_follows_from_the_others_adds_nothing():
    found = results("""
        measurements: {a: 10.0 ± 0.3, b: 10.5 ± 0.4}
        formulas: {best: "weighted_mean(a, b, (a + b) / 2)"}
    """)
    assert outcome(found) == approx((10.18, 0.24, 1))
    assert found["quantities"]["best"]["consistency"]["dof"] == 1


@pytest.mark.parametrize("arguments", ["a, 1.1 * a", "a, 1.1 * a, b", "a, 10"])
def test_values_without_an_uncertainty_of_their_own_are_refused(arguments):
    text = f"measurements: {{a: 10.0 ± 0.3, b: 10.5 ± 0.4}}\nformulas:\n  best: weighted_mean({arguments})"
    assert "own" in str(refusal(text))


CELLS = [[5.1, 5.3, 5.2], [5.6, 5.0, 5.4, 5.2], 5.9]
POOLED = math.sqrt((2 * 0.01 + 3 * np.var(CELLS[1], ddof=1)) / 5)


def test_rows_of_a_few_readings_are_weighed_by_the_pooled_s():
    found = results(table(x=CELLS) + "formulas:\n  best: weighted_mean(x)")
    assert pair(found, "best") == approx((np.mean(np.hstack(CELLS)), POOLED / math.sqrt(8)))
    assert found["quantities"]["best"]["dof"] == approx(5)


@pytest.mark.parametrize("pooled", ["true", "false"])
def test_a_row_of_one_reading_has_the_pooled_s_everywhere(pooled):
    found = results(table(x={"values": CELLS, "pooled": pooled}) + "formulas:\n  last: x[3]\n  y: 2 * x")
    assert found["columns"]["data.x"]["uncertainties"] == approx(
        [0.1 / math.sqrt(3), np.std(CELLS[1], ddof=1) / 2, POOLED]
    )
    assert found["columns"]["data.y"]["uncertainties"][2] == approx(2 * POOLED)
    assert (pair(found, "last")[1], found["quantities"]["last"]["dof"]) == approx((POOLED, 5))


def test_a_cell_with_its_own_uncertainty_takes_no_pooled_s():
    found = results(table(x=[*CELLS[:2], "5.9 ± 0.05"]) + "formulas:\n  best: weighted_mean(x)")
    covariance = np.diag([POOLED**2 / 3, POOLED**2 / 4, 0.05**2])
    assert outcome(found) == approx(generalised([5.2, 5.3, 5.9], covariance))


@pytest.mark.parametrize(("counts", "warned"), [([0, 3, 1, 7, 2, 4, 1], True), ([402, 380, 415, 391, 433], False)])
def test_weights_from_few_counts_warn(counts, warned):
    data = table(n={"values": counts, "counts": "true"})
    assert codes(results(f"{data}formulas: {{best: weighted_mean(n / 10)}}")) == ["low-counts"] * warned
    names = ", ".join(f"n{index}" for index in range(len(counts)))
    entries = ", ".join(f"n{index}: {{counts: {count}}}" for index, count in enumerate(counts))
    found = results(f"measurements: {{{entries}}}\nformulas: {{best: 'weighted_mean({names})'}}")
    assert codes(found) == ["low-counts"] * warned


@pytest.mark.parametrize(
    ("readings", "warned"),
    [([359.5, 0.3, 359.9], True), ([179, -179], True), ([359.5, 360.3], False), ([0, 90, 180, 270, 350], False)],
)
def test_angles_on_both_sides_of_a_full_turn_warn(readings, warned):
    for text in (
        f"measurements: {{a: {{readings: {readings}, unit: deg}}}}",
        table(a={"values": [[10, 11], readings], "unit": "deg"}),
        table(a={"values": readings, "unit": "deg"}) + "formulas: {m: mean(a)}",
    ):
        assert codes(results(text)) == ["degrees"] * warned


def test_monte_carlo_knows_a_pooled_scatter_for_the_rows_own():
    readings = np.random.default_rng(3).normal(5, 0.1, (2, 9))
    found = results(
        table(x=readings.tolist()) + "formulas:\n  d: {formula: 'x[1] - weighted_mean(x)', monte_carlo: 20000}"
    )
    own, pooled = readings[0].std(ddof=1) / 3, math.sqrt(readings.var(axis=1, ddof=1).mean()) / 3
    u = math.hypot(own - pooled / 2, pooled / 2)
    assert pair(found, "d")[1] == approx(u)
    assert found["quantities"]["d"]["monte_carlo"]["sd"] == approx(u * math.sqrt(16 / 14), rel=0.03)


def test_a_column_of_deviations_knows_that_its_rows_made_the_mean():
    found = results(table(x=CELLS) + "formulas:\n  d: x - weighted_mean(x)")
    own = np.array([0.1 / math.sqrt(3), np.std(CELLS[1], ddof=1) / 2, POOLED])
    in_mean = np.array([3, 4, 1]) / 8 * POOLED / np.sqrt([3, 4, 1])
    assert found["columns"]["data.d"]["uncertainties"] == approx(np.linalg.norm(np.diag(own) - in_mean, axis=1))
