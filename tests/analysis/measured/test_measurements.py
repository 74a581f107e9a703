"""Readings and instruments into values. Expected values are published, or worked out here from the definitions."""

from math import hypot, sqrt
from statistics import NormalDist, mean, stdev

import pytest
from pytest import approx

from helpers import CYLINDER, codes, pair, results, table

R12, R3 = sqrt(12), sqrt(3)


def test_repeated_readings():
    # Data: A. Sciubba, Sapienza University of Rome.
    current = results("measurements: {I: {readings: [124, 136, 142, 117, 140, 138, 125], unit: mA}}")["quantities"]["I"]
    assert (current["value"], current["uncertainty"]) == approx((131.7142857, 3.62999597))
    assert (current["n"], current["dof"], current["text"]) == (7, approx(6), "(131.7 ± 3.6) mA")


def test_density_of_the_cylinder():
    found = results(CYLINDER)
    assert pair(found, "rho") == approx((2359.658615, 58.467513))
    assert found["quantities"]["rho"]["text"] == "(2360 ± 58) kg/m³"
    assert found["quantities"]["d"]["text"] == "(8.500 ± 0.014) mm"
    budget = found["quantities"]["rho"]["budget"]
    assert [part["type"] for part in budget] == ["A", "B", "B"]
    assert hypot(*(part["contribution"] for part in budget)) == approx(58.467513)


def test_a_large_offset_costs_no_digits():
    found = results("measurements: {x: [1000000000.1, 1000000000.2, 1000000000.3]}")
    assert found["quantities"]["x"]["sd"] == approx(0.1, rel=1e-5)


@pytest.mark.parametrize(
    ("entry", "value", "u"),
    [
        ("{value: 10, uncertainty: 0.03}", 10, 0.03),
        ("{value: 10 cm, uncertainty: 0.3 mm}", 10, 0.03),
        ("{value: -10, uncertainty: 2%}", -10, 0.2),
        ("{value: 10, uncertainty: {half_width: 1}}", 10, 1 / R3),
        ("{value: 10, uncertainty: {half_width: 1, distribution: triangular}}", 10, 1 / sqrt(6)),
        ("{value: 10, uncertainty: {half_width: 1, distribution: arcsine}}", 10, 1 / sqrt(2)),
        ("{value: 10, uncertainty: {expanded: 1, k: 2}}", 10, 0.5),
        ("{value: 10, uncertainty: {expanded: 129, level: 99%}}", 10, 129 / NormalDist().inv_cdf(0.995)),
        ("{value: 10, uncertainty: {expanded: 1, level: 95%, dof: 5}}", 10, 1 / 2.570582),
        ("{value: 10 ± 0.3, uncertainty: [0.4, {standard: 1.2}]}", 10, 1.3),
        ("{mean: 0.9832, sd: 0.0032, n: 10}", 0.9832, 0.0032 / sqrt(10)),
        ("{between: [96, 104], unit: °C}", 100, 4 / R3),
        ("{between: [96, 104], distribution: triangular}", 100, 4 / sqrt(6)),
        ("{counts: 55}", 55, sqrt(55)),
        ("{counts: 0}", 0, 1),
        ("{counts: [10, 14, 12]}", 12, 2),
        ("{successes: 950, trials: 1000}", 0.95, sqrt(0.95 * 0.05 / 1000)),
        ("{readings: [1, 2, 3, 90], exclude: [{readings: [4], reason: slipped}]}", 2, 1 / R3),
    ],
)
def test_forms_of_a_measurement(entry, value, u):
    assert pair(results(f"measurements:\n  x: {entry}"), "x") == approx((value, u))


@pytest.mark.parametrize(
    ("instrument", "reading", "value", "u"),
    [
        ("{resolution: 1 mV}", "2 V", 2, 0.001 / R12),
        ("{resolution: 1 V, reading: {half_width: 0.25 div, distribution: triangular}}", "2 V", 2, 0.25 / sqrt(6)),
        ("{resolution: 0.01 V, tolerance: 0.5% + 2 digits}", "12.34 V", 12.34, hypot(0.01 / R12, 0.0817 / R3)),
        ("{range: 20 V, class: 1.5}", "2 V", 2, 0.3 / R3),
        ("{range: 20 V, tolerance: 1% of range + 50 mV}", "2 V", 2, 0.25 / R3),
        ("{ranges: [{range: 20 V, resolution: 10 mV}, {range: 2 V, resolution: 1 mV}]}", "-2 V", -2, 0.001 / R12),
        ("{ranges: [{range: 20 V, resolution: 10 mV}, {range: 2 V, resolution: 1 mV}]}", "2.1 V", 2.1, 0.01 / R12),
        ("{zero: 0.3 V, scale: 20%}", "2 V", 2, 0.5),
        ("{repeatability: 2.3 mV}", "2 V", 2, 0.0023),
        ("{resolution: 1 V, correction: {offset: -20 mV, factor: 2}}", "2 V", 3.98, 2 / R12),
        ("{tolerance: 1%}", "20 °C", 20, 0.2 / R3),
    ],
)
def test_instruments(instrument, reading, value, u):
    found = results(f"instruments:\n  meter: {instrument}\nmeasurements:\n  x: {{value: {reading}, instrument: meter}}")
    assert pair(found, "x") == approx((value, u))


READINGS = [2.01, 2.02, 2.01, 2.01, 2.02]
SCATTER, STEP = stdev(READINGS) / sqrt(5), 0.01 / R12


@pytest.mark.parametrize(
    ("convention", "u", "when_equal"),
    [
        ("add", hypot(SCATTER, STEP), STEP),
        ("per-reading", hypot(SCATTER, STEP / sqrt(5)), STEP / R3),
        ("larger", STEP, STEP),
        ("scatter", SCATTER, STEP),
    ],
)
def test_resolution_conventions(convention, u, when_equal):
    found = results(f"""
        conventions: {{resolution: {convention}}}
        instruments: {{watch: {{resolution: 0.01 s}}}}
        measurements:
          t: {{readings: {READINGS}, unit: s, instrument: watch}}
          same: {{readings: [1.50, 1.50, 1.50], unit: s, instrument: watch}}
    """)
    assert pair(found, "t") == approx((mean(READINGS), u))
    assert pair(found, "same") == approx((1.5, when_equal))


def test_repeating_shrinks_repeatability_but_not_tolerance():
    found = results("""
        instruments: {meter: {tolerance: 0.3, repeatability: 0.2}}
        measurements: {x: {readings: [1, 5, 9, 1], instrument: meter}}
    """)
    assert pair(found, "x") == approx((4, hypot(0.3 / R3, 0.1)))


def test_an_offset_cancels_in_a_difference_and_a_gain_in_a_ratio():
    found = results("""
        instruments:
          thermometer: {resolution: 0.1 °C, zero: 0.6 °C}
          balance: {resolution: 0.1 g, scale: 1%}
        measurements:
          T1: {value: 22.00 °C, instrument: thermometer}
          T2: {value: 23.00 °C, instrument: thermometer}
          m1: {value: 22.4 g, instrument: balance}
          m2: {value: 22.1 g, instrument: balance}
        formulas: {rise: T2 - T1, ratio: m1 / m2, total: m1 + m2}
    """)
    step = 0.1 / R12
    assert pair(found, "rise") == approx((1, step * sqrt(2)))
    assert pair(found, "ratio")[1] == approx(22.4 / 22.1 * hypot(step / 22.4, step / 22.1))
    assert pair(found, "total")[1] == approx(hypot(0.445, step, step))
    assert found["correlations"]["T1"]["T2"] == approx(0.36 / (0.36 + step**2))


@pytest.mark.parametrize(
    ("setting", "variance"),
    [
        ("", (0.15**2 - 0.1**2 + 0.13**2 - 0.08**2 + (0.1 - 0.08) ** 2) / 3),
        (", tolerance_shared: true", (0.15 - 0.13) ** 2 / 3),
        (", tolerance_shared: false", (0.15**2 + 0.13**2) / 3),
    ],
)
def test_what_part_of_a_tolerance_is_shared(setting, variance):
    found = results(f"""
        instruments: {{meter: {{tolerance: 1% + 0.05 V{setting}}}}}
        measurements: {{a: {{value: 10 V, instrument: meter}}, b: {{value: 8 V, instrument: meter}}}}
        formulas: {{d: a - b}}
    """)
    assert pair(found, "d") == approx((2, sqrt(variance)))


def test_warnings_name_their_lines():
    found = results("""
        instruments: {meter: {range: 2 V, resolution: 1 mV}}
        constants: {exact: 3}
        measurements:
          bare: 5 V
          high: {value: 2.5 V, instrument: meter}
    """)
    assert [(w["code"], w["line"]) for w in found["warnings"]] == [("no-uncertainty", 4), ("beyond-range", 5)]


def test_codata():
    found = results(
        "constants: {c: {codata: speed of light in vacuum}, G: {codata: Newtonian constant of gravitation}}"
    )
    assert pair(found, "c") == (299792458, 0)
    assert pair(found, "G") == approx((6.67430e-11, 0.00015e-11), abs=0, rel=1e-9)


def test_cells_of_a_column():
    cells = ["[1, 2, 3]", "6.66 ± 0.32", "{between: [1, 3]}", "null", "OL"]
    found = results(table(x=cells))
    assert found["columns"]["data.x"]["values"] == approx([2, 6.66, 2, None, None])
    assert found["columns"]["data.x"]["uncertainties"] == approx([1 / R3, 0.32, 1 / R3, None, None])
    assert codes(found) == ["overflow"]


def test_worst_case():
    found = results("""
        conventions: {propagation: maximum}
        instruments: {ruler: {resolution: 1 mm, tolerance: 0.2 mm}}
        measurements:
          s: {value: 135.0 cm, instrument: ruler}
          t: {readings: [3.42, 3.48, 3.45], unit: s}
          k: 2.0 ± 0.1
        formulas:
          v: {formula: k * s / t^2, unit: m/s^2}
    """)
    value = 2 * 1.35 / 3.45**2
    assert pair(found, "v") == approx((value, value * (0.05 + 0.07 / 135 + 2 * 0.03 / 3.45)))
