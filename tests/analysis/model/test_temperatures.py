"""°C and °F: a result is right in any scale, or refused. The readings are made up."""

import numpy as np
import pytest
from pytest import approx

from helpers import codes, pair, refusal, results, table

GIVEN = """\
constants: {m: 2 kg, c: 4000 J/(kg K)}
measurements: {T1: 20 ± 0.3 °C, T2: 140 ± 0.72 °F, T3: 303.15 ± 0.4 K, rise: 5 ± 0.1 Δ°C}
formulas:
"""


@pytest.mark.parametrize(
    ("formula", "unit", "value", "u"),
    [
        ("T2 - T1", "K", 40, 0.5),
        ("T2 - T1", "°C", 40, 0.5),
        ("T2 - T1", "°F", 72, 0.9),
        ("T3 - T1", "°C", 10, 0.5),
        ("m * c * (T2 - T1)", "kJ", 320, 4),
        ("m * c * rise", "kJ", 40, 0.8),
        ("(T1 + T2) / 2", "°C", 40, 0.25),
        ("(T1 + T2) / 2", "K", 313.15, 0.25),
        ("(m * T1 + m * T2) / (2 * m)", "°F", 104, 0.45),
        ("T1 + rise", "K", 298.15, 0.1**0.5),
        ("T3", "°C", 30, 0.4),
        ("m * c * kelvin(T1)", "kJ", 8 * 293.15, 2.4),
        ("m * c * celsius(T3)", "kJ", 240, 3.2),
    ],
)
def test_differences_and_temperatures(formula, unit, value, u):
    assert pair(results(f"{GIVEN}  y: {{formula: {formula}, unit: {unit}}}"), "y") == approx((value, u))


@pytest.mark.parametrize("formula", ["m * c * T1", "1 / T1", "T1 + T2", "T1 / T2", "T1^2", "2 * T1"])
def test_anything_else_is_refused_with_three_fixes(formula):
    (problem,) = refusal(f"{GIVEN}  y: {formula}").problems
    assert problem.location.line == 4
    assert all(fix in problem.fix for fix in ("kelvin(T1)", "celsius(T1)", "Δ°C"))


T, P = [0.5, 20.1, 41.0, 60.3, 79.8, 99.2], [94.6, 101.5, 108.5, 115.4, 122.0, 128.8]
GAS = table(T={"unit": "°C", "values": T}, P={"unit": "kPa", "values": P})


def test_gas_thermometer():
    found = results(
        GAS
        + "fits: {f: {law: P = p * T + q, parameters: [p, q]}}\nconstants: {room: 71.6 °F}\n"
        + "formulas:\n  T0: {formula: -q / p, unit: °C}\n  K0: {formula: -q / p, unit: K}\n"
        + "  P_room: {formula: p * room + q, unit: kPa}"
    )
    p, q = np.polyfit(T, P, 1)
    assert pair(found, "f.q")[0] == approx(q)
    assert pair(found, "T0") == approx((-q / p, 1.134691))
    assert pair(found, "K0") == approx((273.15 - q / p, 1.134691))
    assert pair(found, "P_room")[0] == approx(22 * p + q)


def test_a_temperature_as_y():
    found = results(GAS + "fits: {f: {law: T = a * P + b, parameters: [a, b]}}\nformulas: {T0: {formula: b, unit: K}}")
    assert pair(found, "T0")[0] == approx(np.polyfit(P, T, 1)[1] + 273.15)


def test_a_line_forced_through_zero_celsius_warns():
    assert codes(results(GAS + "fits: {f: {law: P = p * T, parameters: [p]}}")) == ["temperature-zero"]


def test_celsius_inside_a_law_is_refused():
    assert "kelvin(T)" in str(refusal(GAS + "fits: {f: {law: P = a / T + b, parameters: [a, b]}}"))


def test_the_error_names_the_temperature_that_is_at_fault():
    assert "kelvin(u)" in str(refusal("constants: {a: 80 °C, b: 21 °C, u: 1 °C}\nformulas: {y: ln((a - b) / u)}"))
    assert "such as 1 K" in str(refusal("constants: {a: 80 °C, b: 21 °C}\nformulas: {y: ln(a - b)}"))
    assert "kelvin(" in str(refusal("constants: {a: 80 °C}\nformulas: {y: a + 273.15}"))


def test_a_temperature_in_coulombs_warns():
    assert codes(results("measurements: {T: 21 ± 0.5 C, Q: 21 ± 0.5 C}")) == ["missing-degree-sign"]
