"""Percent, turns and 2π: what has two readings warns, and what has one does not."""

import math

import pytest
from pytest import approx

from helpers import codes, pair, refusal, results, table

SPIN = """
constants: {full: 360 deg, N: 10, coil: 200 turn, twopi: 6.2832}
measurements: {th: 720 ± 1 deg, t: 2.00 ± 0.01 s, f0: 50.0 ± 0.1 Hz, n: 33.0 ± 0.1 rev/min, r: 10.0 ± 0.1 cm,
  I: 1.0 ± 0.1 A, a: 2.25 ± 0.01 turn, g: 9.62 ± 0.05, g0: 9.81 ± 0.01}
formulas:
  w: th / t
  e: (g0 - g) / g0 * 100
"""


@pytest.mark.parametrize(
    ("formula", "unit", "warning"),
    [
        ("th / t", "Hz", "missing-two-pi"),
        ("w", "rpm", "missing-two-pi"),
        ("th / 360 / t", "Hz", "missing-two-pi"),
        ("atan(g / g0) / t", "kHz", "missing-two-pi"),
        ("n", "rpm", "missing-two-pi"),
        ("f0", "rev/s", "missing-two-pi"),
        ("N / t", "rev/min", "missing-two-pi"),
        ("sin(f0 * t)", "1", "missing-two-pi"),
        ("th / (2 * pi * t)", "Hz", None),
        ("w / twopi", "Hz", None),
        ("th / full / t", "Hz", None),
        ("f0 * cos(th)", "Hz", None),
        ("N / t", "Hz", None),
        ("th / t", "rev/min", None),
        ("sin(2 * pi * f0 * t)", "1", None),
        ("2 * pi * n", "rad/s", "turns"),
        ("coil * I / r", "A/m", "turns"),
        ("n / (2 * pi)", "Hz", None),
        ("a * r", "m", None),
        ("n * r", "m/s", None),
        ("100 * (1 - g / g0)", "%", "percent-twice"),
        ("100 - 1e2 * g / g0", "%", "percent-twice"),
        ("abs(e)", "%", "percent-twice"),
        ("(g0 - g) / g0 * 10^6", "ppm", "percent-twice"),
        ("e / 100", "%", None),
        ("(g0 - g) / g0", "%", None),
        ("g / 100", "%", None),
        ("100 * g / g0", "1", None),
    ],
)
def test_a_formula(formula, unit, warning):
    found = results(f"{SPIN}  y: {{formula: '{formula}', unit: '{unit}', monte_carlo: 10000}}")
    assert codes(found) == [warning] * bool(warning)


@pytest.mark.parametrize(
    "text",
    [
        "measurements: {n: {value: 33 ± 1 rev/min, unit: rpm}}",
        "constants: {n: {value: 50 Hz, unit: rad/s}}",
        table(n={"values": ["33 rpm", "45 rpm"], "unit": "rev/min"}),
        "measurements: {n: {value: 33 ± 1 rev/min, expected: 33.3 rpm}}",
        "measurements: {n: 33 ± 1 rev/min, f: 0.55 ± 0.01 Hz}\ncompare: [[n, f]]",
    ],
)
def test_a_conversion_between_turns_and_radians(text):
    assert codes(results(text)) == ["missing-two-pi"]


@pytest.mark.parametrize(
    ("law", "parameters", "warned"),
    [
        ("th = f * t + c", "{f: {unit: Hz}, c: {}}", True),
        ("th = 2 * pi * f * t + c", "{f: {unit: Hz}, c: {}}", False),
        ("th = f * t + c", "[f, c]", False),
        ("y = sin(f * t)", "{f: {unit: Hz, start: 0.3}}", True),
        ("y = sin(f * t)", "{f: {start: 0.3}}", False),
    ],
)
def test_a_law(law, parameters, warned):
    data = table(
        t={"values": [1, 2, 3, 4], "unit": "s"},
        th={"values": [17, 35, 51, 69], "unit": "deg"},
        y=[0.29, 0.57, 0.78, 0.93],
    )
    found = results(f"{data}fits: {{spin: {{law: {law}, parameters: {parameters}}}}}")
    assert ("missing-two-pi" in codes(found)) == warned


@pytest.mark.parametrize(
    ("entry", "expected", "warned"),
    [
        ("50 ± 10 %", (50, 5), True),
        ("420 ± 30 ppm", (420, 420 * 30e-6), True),
        ("(50 ± 10) %", (50, 10), False),
        ("50 % ± 10 %", (50, 10), False),
        ("50 ± 10 %RH", (50, 10), False),
        ("5.0 ± 0.2 wt%", (5, 0.2), False),
        ("50 ± 10 ppb", (50, 10), False),
        ("50 V ± 10 %", (50, 5), False),
        ("50 ± 10 % V", (50, 5), False),
        ("(50 ± 10 %) V", (50, 5), False),
        ("10 V ± 20 ppb", (10, 2e-7), False),
        ("{value: 50 ± 10 %, unit: V}", (50, 5), False),
        ("{value: 50 ± 10 %, unit: '%'}", (50, 10), False),
        ("{value: 420 ± 30 ppm, unit: ppm}", (420, 30), False),
        ("{value: 420 ppm, uncertainty: 30 ppm}", (420, 30), False),
        ("{value: 420 ppm, uncertainty: 10%}", (420, 42), False),
        ("{value: 50, uncertainty: 10%}", (50, 5), False),
        ("{value: 400 ppm, instrument: sensor}", (400, 42 / math.sqrt(3)), False),
        ("{value: 10 V, instrument: sensor}", (10, 0.3003 / math.sqrt(3)), False),
    ],
)
def test_a_sign_after_an_uncertainty(entry, expected, warned):
    found = results(f"instruments: {{sensor: {{tolerance: 30 ppm + 3%}}}}\nmeasurements:\n  x: {entry}")
    assert pair(found, "x") == approx(expected)
    assert codes(found) == ["relative-or-unit"] * warned


def test_the_warning_shows_the_other_reading_wherever_a_value_is_typed():
    for text in ("constants: {x: 50 ± 10 %}", table(x=["50 ± 10 %", "60 ± 10 %"])):
        (warning,) = results(text)["warnings"]
        assert "(50 ± 10) %" in warning["message"]


def test_an_expected_percentage():
    found = results("measurements: {h: {value: (45 ± 3) %, expected: 50 ± 4 %}}")
    assert found["comparisons"]["h"]["t"] == approx(-1)


def test_a_logarithm_keeps_its_label():
    found = results("""
        measurements: {P: -30.0 ± 0.4 dBm, G: 12.0 ± 0.3 dB, l: 2.0 ± 0.1 km, a: 4.00 ± 0.02 pH, E: 177 ± 1 mV}
        formulas: {out: P + G, loss: G / l, c: 10^(-a), slope: E / a}
    """)["quantities"]
    assert {name: (found[name]["value"], found[name]["unit"]) for name in ("out", "loss", "c", "slope")} == {
        "out": (approx(-18), "dBm"),
        "loss": (approx(6), "dB/km"),
        "c": (approx(1e-4), ""),
        "slope": (approx(44.25), "mV/pH"),
    }


@pytest.mark.parametrize(
    ("data", "formula", "value"),
    [
        ("x: 10 ± 1 pH, C: 1 ± 0.1 pF", "{formula: 1 / sqrt(x * C), unit: 1/s}", 1e23**0.5),
        ("x: 250 ± 1 pH, I: 2 ± 0.1 A", "{formula: x * I^2 / 2, unit: pJ}", 500),
        ("L: 10 ± 1 pH, I: 2 ± 0.1 A", "{formula: L * I^2 / 2, unit: pJ}", 20),
        ("x: {value: 10 ± 1 pH, unit: nH}", "{formula: x, unit: H}", 1e-11),
        ("x: 10 ± 1 pH/mm, l: 2 ± 0.1 m", "{formula: x * l, unit: nH}", 20),
    ],
)
def test_ph_is_the_picohenry_in_a_circuit(data, formula, value):
    assert pair(results(f"measurements: {{{data}}}\nformulas: {{y: {formula}}}"), "y")[0] == approx(
        value, rel=1e-9, abs=0
    )


@pytest.mark.parametrize("typed", ["500 turns", "500 turn/m", "500 turns/cm"])
def test_windings_are_not_taken_for_an_angle(typed):
    assert "windings" in str(refusal(f"constants: {{n: {typed}}}"))


@pytest.mark.parametrize(
    ("angles", "keys", "warned"),
    [
        ([300, 330, 359, 29, 60, 90], "", True),
        ([150, 165, 179, -165, -150, -135], "", True),
        ([300, 330, 359, 389, 420, 450], "", False),
        ([0, 350, 700, 1050, 1400, 1750], "", False),
        ([300, 330, 359, 29, 60, 90], ", by: run", False),
    ],
)
def test_steps_of_an_angle_that_starts_again(angles, keys, warned):
    data = table(run=[1, 1, 1, 2, 2, 2], th={"values": angles, "unit": "deg"})
    assert codes(results(f"{data}formulas: {{step: {{formula: diff(th){keys}}}}}")) == ["degrees"] * warned
