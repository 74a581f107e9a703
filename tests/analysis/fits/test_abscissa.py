"""A linearised x, and the column behind it, in predict, invert and range. The readings are made up."""

import numpy as np
import pytest
from pytest import approx

from helpers import codes, pair, refusal, results, table

ANGLES = np.arange(0.0, 91, 15)
VOLTS = np.array([4.08, 3.85, 3.12, 2.07, 1.13, 0.35, 0.11])
GIVEN = "measurements: {a: 35 ± 1 deg, level: 1.5 ± 0.03 V}\n"
USES = "  up: predict(f, a)\n  back: {formula: 'invert(f, level)', unit: deg}\n"


def malus(law="I = p * cos(th)^2 + q", extra="", formulas=USES, unit="deg", volts="V"):
    th = {"values": ANGLES * {"deg": 1, "rad": np.pi / 180, "turn": 1 / 360}[unit], "unit": unit}
    scale = {"V": 1, "mV": 1000}[volts]
    columns = table(th=th, I={"values": VOLTS * scale, "unit": volts, "uncertainty": 0.02 * scale})
    return f"{GIVEN}{columns}fits:\n  f: {{law: {law}, parameters: [p, q]{extra}}}\nformulas:\n{formulas}"


def by_hand(rows=slice(None)):
    """The prediction at 35°, and the angle at 1.5 V, each with its uncertainty."""
    x = np.cos(np.radians(ANGLES[rows])) ** 2
    (p, q), covariance = np.polyfit(x, VOLTS[rows], 1, w=np.full(len(x), 50), cov="unscaled")
    a, root = np.radians(35), (1.5 - q) / p
    at_a, at_root = np.array([np.cos(a) ** 2, 1]), np.array([root, 1])
    up = p * at_a[0] + q, np.sqrt(at_a @ covariance @ at_a + (p * np.sin(2 * a) * np.radians(1)) ** 2)
    back = np.arccos(np.sqrt(root))
    u = np.sqrt(at_root @ covariance @ at_root + 0.03**2) / (p * np.sin(2 * back))
    return approx(up), approx((np.degrees(back), np.degrees(u)))


@pytest.mark.parametrize("unit", ["deg", "rad", "turn"])
@pytest.mark.parametrize(
    ("law", "extra", "columns"),
    [
        ("I = p * cos(th)^2 + q", "", ""),
        ("I = p * cos(th)^2 + q", ", x: th", ""),
        ("I = p * cos(th)^2 + q", ", x: cos(th)^2", ""),
        ("I = p * c2 + q", "", "  c2: cos(th)^2\n"),
        ("I = p * c^2 + q", "", "  c: cos(th)\n"),
    ],
)
def test_an_angle_means_the_column_however_x_is_written(law, extra, columns, unit):
    found = results(malus(law, extra + ", range: [0 deg, 75 deg]", USES + columns, unit))
    assert (pair(found, "up"), pair(found, "back")) == by_hand(slice(6))
    assert codes(found) == []


def test_the_unit_of_y_changes_nothing():
    found = results(malus(volts="mV"))
    assert (tuple(np.array(pair(found, "up")) / 1000), pair(found, "back")) == by_hand()


def test_what_invert_gives_follows_from_its_place():
    formulas = {"x": "invert(f, level)", "sum": "invert(f, level) - a", "own": "acos(sqrt(invert(f, level)))"}
    lines = "".join(f"  {name}_: '{formula}'\n" for name, formula in formulas.items())
    found = results(malus(formulas=USES + lines + "  twice: {formula: '2 * invert(f, level)', unit: deg}"))
    back = pair(found, "back")[0]
    assert pair(found, "x_")[0] == approx(np.cos(np.radians(back)) ** 2)
    assert [pair(found, name)[0] for name in ("sum_", "own_", "twice")] == approx(
        [back - 35, np.radians(back), 2 * back]
    )


@pytest.mark.parametrize(
    ("argument", "x", "warned"), [("0.25", 0.25, []), ("pi / 3", 0.25, []), ("60", 60, ["ambiguous-x"])]
)
def test_a_bare_number_is_x_but_a_multiple_of_pi_an_angle(argument, x, warned):
    found = results(malus(formulas=f"  up: predict(f, {argument})"))
    assert pair(found, "up")[0] == approx(pair(found, "f.p")[0] * x + pair(found, "f.q")[0])
    assert codes(found) == warned


@pytest.mark.parametrize(("use", "extra"), [("predict(f, 4)", ""), ("invert(f, 4)", ""), ("k", ", range: [1, 20]")])
@pytest.mark.parametrize(("stated", "warned"), [("", ["ambiguous-x"]), (", x: n", []), (", x: n^2", [])])
def test_pure_numbers_are_ambiguous_unless_x_is_stated(use, extra, stated, warned):
    columns = table(n=range(1, 7), E=[0.52, 2.01, 4.47, 8.05, 12.46, 18.03])
    fit = f"fits: {{f: {{law: E = k * n^2, parameters: [k]{extra}{stated}}}}}\nformulas: {{z: '{use}'}}"
    assert codes(results(columns + fit)) == warned


def test_a_temperature_behind_a_reciprocal():
    celsius = np.arange(10.0, 80, 10)
    y = 3900 / (celsius + 273.15) - 4 + np.array([1, -2, 1, 0, 2, -1, 1]) / 1000
    found = results(
        table(T={"values": celsius, "unit": "°C"}, y=y)
        + "constants: {warm: 35 °C}\n"
        + "fits: {f: {law: y = B / kelvin(T) + c, parameters: [B, c], range: [15 °C, 343.15 K]}}\n"
        + "formulas: {up: 'predict(f, warm)', back: {formula: 'invert(f, 8)', unit: °C}}"
    )
    slope, intercept = np.polyfit(1 / (celsius[1:] + 273.15), y[1:], 1)
    assert pair(found, "up")[0] == approx(slope / 308.15 + intercept)
    assert pair(found, "back")[0] == approx(slope / (8 - intercept) - 273.15)


def test_a_quantity_of_neither_kind_is_refused():
    (problem,) = refusal(malus(formulas="  up: predict(f, level)")).problems
    assert "level is in V" in problem.message


def test_a_curve_that_turns_is_inverted_only_where_it_has_one_answer():
    th = np.arange(0, 121, 15)
    text = table(th={"values": th, "unit": "deg"}, I={"values": np.cos(np.radians(th)) ** 2, "uncertainty": 0.01})
    text += "fits: {f: {law: I = p * cos(th)^2, parameters: [p]}}\nformulas: {z: {formula: 'invert(f, Y)', unit: deg}}"
    assert pair(results(text.replace("Y", "0.75")), "z")[0] == approx(30)
    assert "several x" in refusal(text.replace("Y", "0.1")).problems[0].message


@pytest.mark.parametrize(
    ("law", "formula"),
    [
        ("sin(r) = p * sin(th)", "{formula: 'predict(f, a)', unit: deg}"),
        ("sin(r) = p * sin(th)", "'invert(f, a)'"),
        ("th = p * sin(th) * cos(r)", "'predict(f, a)'"),
    ],
)
def test_an_angle_is_never_taken_for_its_sine(law, formula):
    columns = table(th={"values": [10, 30, 50], "unit": "deg"}, r={"values": [6.6, 19.4, 30.7], "unit": "deg"})
    text = f"{GIVEN}{columns}fits: {{f: {{law: {law}, parameters: [p]}}}}\nformulas: {{z: {formula}}}"
    assert "an angle is meant" in refusal(text).problems[0].message
