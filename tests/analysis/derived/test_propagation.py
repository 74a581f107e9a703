"""Propagation through formulas, against the GUM's own examples and against GTC."""

import math
import random

import GTC
import pytest
from pytest import approx

from helpers import codes, pair, results, table


def test_gum_h1_end_gauge():
    found = results("""
        measurements:
          l_s: {value: 50.000623 mm, uncertainty: {expanded: 0.075 µm, k: 3, dof: 18}}
          d:
            value: 215 nm
            uncertainty: [{standard: 5.8, dof: 24}, {standard: 3.9, dof: 5}, {standard: 6.7, dof: 8}]
          alpha_s: {value: 11.5e-6, unit: 1/K, uncertainty: {half_width: 2e-6}}
          theta: {value: -0.1 Δ°C, uncertainty: [0.2, {half_width: 0.5, distribution: arcsine}]}
          d_alpha: {value: 0, unit: 1/K, uncertainty: {half_width: 1e-6, dof: 50}}
          d_theta: {value: 0 Δ°C, uncertainty: {half_width: 0.05, dof: 2}}
        formulas:
          l: {formula: l_s + d - l_s * (d_alpha * theta + alpha_s * d_theta), unit: nm, level: 99%}
    """)["quantities"]["l"]
    assert (found["value"], found["uncertainty"]) == approx((50_000_838, 32), abs=0.5)
    assert found["dof"] == approx(16.7, abs=0.1)
    assert found["interval"]["k"] == approx(2.92, abs=0.005)


def test_gum_h2_means_of_one_table_are_correlated():
    found = results(
        table(
            V={"unit": "V", "values": [5.007, 4.994, 5.005, 4.990, 4.999]},
            I={"unit": "mA", "values": [19.663, 19.639, 19.640, 19.685, 19.678]},
            phi={"unit": "rad", "values": [1.0456, 1.0438, 1.0468, 1.0428, 1.0433]},
        )
        + "formulas:\n  Z: {formula: mean(V) / mean(I), unit: Ω}\n  R: Z * cos(mean(phi))\n  X: Z * sin(mean(phi))"
    )
    for name, published in {"R": (127.732, 0.071), "X": (219.847, 0.295), "Z": (254.260, 0.236)}.items():
        assert pair(found, name) == approx(published, abs=0.001)
        assert found["quantities"][name]["dof"] == approx(4)
    assert (found["correlations"]["R"]["X"], found["correlations"]["X"]["Z"]) == approx((-0.588, 0.993), abs=0.001)


FUNCTIONS = {
    "sqrt(abs({}))": lambda x: GTC.sqrt(GTC.magnitude(x)),
    "ln(abs({}))": lambda x: GTC.log(GTC.magnitude(x)),
    "log10(abs({}))": lambda x: GTC.log10(GTC.magnitude(x)),
    "exp(sin({}))": lambda x: GTC.exp(GTC.sin(x)),
    "tan(cos({}))": lambda x: GTC.tan(GTC.cos(x)),
    "asin(tanh({}) / 2)": lambda x: GTC.asin(GTC.tanh(x) / 2),
    "acos(sin({}) / 2)": lambda x: GTC.acos(GTC.sin(x) / 2),
    "sinh(atan({}))": lambda x: GTC.sinh(GTC.atan(x)),
    "cosh(atan({}))": lambda x: GTC.cosh(GTC.atan(x)),
    "({})^2": lambda x: x**2,
    "-({})": lambda x: -x,
}
OPERATORS = {
    "({} + {})": lambda x, y: x + y,
    "({} - 0.7 * ({}))": lambda x, y: x - 0.7 * y,
    "({}) * ({})": lambda x, y: x * y,
    "({}) / ({})": lambda x, y: x / y,
    "atan2({}, {})": GTC.atan2,
    "abs({})^cos({})": lambda x, y: GTC.magnitude(x) ** GTC.cos(y),
}


def generated(generator, inputs, depth):
    """A formula's text, and its value in GTC."""
    if not depth:
        return generator.choice(list(inputs.items()))
    pattern, function = generator.choice(list(generator.choice([FUNCTIONS, OPERATORS, OPERATORS]).items()))
    parts = [generated(generator, inputs, generator.randrange(depth)) for _ in range(pattern.count("{}"))]
    return pattern.format(*(text for text, _ in parts)), function(*(value for _, value in parts))


@pytest.mark.parametrize("correlated", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_generated_formulas_agree_with_gtc(seed, correlated):
    generator = random.Random(seed)
    inputs, lines = {}, ["measurements:"]
    for name in "abcd":
        value, u = generator.uniform(1.1, 3), generator.uniform(0.001, 0.02)
        dof = math.inf if correlated else generator.randint(2, 20)
        inputs[name] = GTC.ureal(value, u, dof, independent=not correlated)
        lines.append(f"  {name}: {{value: {value}, uncertainty: {{standard: {u}, dof: {dof}}}}}")
    if correlated:
        GTC.set_correlation(r := generator.uniform(-0.9, 0.9), inputs["a"], inputs["b"])
        lines.append(f"correlations: [{{between: [a, b], coefficient: {r}}}]")
    lines.append("formulas:")
    for name in "fg":
        text, value = generated(generator, inputs, 4)
        inputs[name] = value + inputs["a"] * inputs["b"]
        lines.append(f"  {name}: {text} + a * b")
    found = results("\n".join(lines))
    for name in "fg":
        assert pair(found, name) == approx((inputs[name].x, inputs[name].u), rel=1e-9)
        assert (found["quantities"][name]["dof"] or math.inf) == approx(inputs[name].df, rel=1e-8)
    assert found["correlations"]["f"]["g"] == approx(GTC.get_correlation(inputs["f"], inputs["g"]), abs=1e-9)


def test_sources_are_traced_through_intermediate_formulas():
    found = results("""
        measurements: {x: 1.3 ± 0.1, y: 0.7 ± 0.2}
        formulas: {nothing: x - x, back: s - y, s: x + y}
    """)
    assert pair(found, "nothing") == (0, 0)
    assert pair(found, "back") == approx((1.3, 0.1))
    assert found["results"] == ["nothing", "back"]


def test_stated_correlation():
    found = results("""
        measurements: {a: 20.1 ± 0.5 mm, b: (45.8 +- 0.5) mm}
        correlations: [{between: [a, b], coefficient: 0.6}]
        formulas: {A: a * b}
    """)
    assert pair(found, "A") == approx((920.58, 0.5 * math.sqrt(20.1**2 + 45.8**2 + 1.2 * 20.1 * 45.8)))
    assert found["quantities"]["A"]["unit"] == "mm²"


def test_any_identifier_is_the_users():
    names = ["I", "E", "N", "S", "e", "gamma", "lambda", "in", "ρ", "no", "pi"]
    found = results(
        "measurements:\n" + "".join(f"  {n}: 2 ± 0.1\n" for n in names) + f"formulas: {{y: {'*'.join(names)}}}"
    )
    assert pair(found, "y") == approx((2**11, 2**11 * 0.05 * math.sqrt(11)))


def test_angles_enter_in_radians():
    found = results("""
        measurements: {theta: 30.0 ± 0.5 °, r: 2 ± 0.001 m}
        formulas:
          s: sin(theta)
          back: {formula: asin(s), unit: deg}
          arc: r * theta
    """)
    assert pair(found, "s") == approx((0.5, math.cos(math.pi / 6) * math.radians(0.5)))
    assert pair(found, "back") == approx((30, 0.5))
    assert (found["quantities"]["arc"]["value"], found["quantities"]["arc"]["unit"]) == (approx(math.pi / 3), "m")


@pytest.mark.parametrize(("formula", "value", "warned"), [("f", 1, ["missing-two-pi"]), ("2 * pi * f", math.tau, [])])
def test_rpm_counts_turns(formula, value, warned):
    found = results(f"measurements: {{f: 60 ± 1 rpm}}\nformulas: {{omega: {{formula: {formula}, unit: rad/s}}}}")
    assert (pair(found, "omega")[0], codes(found)) == (approx(value), warned)


@pytest.mark.parametrize(
    ("formula", "warned"),
    [
        ("90 - a", ["degrees"]),
        ("sin(a * pi / 180)", ["degrees"]),
        ("asin(n) * (180 / pi)", ["degrees"]),
        ("sin(bare)", ["degrees"]),
        ("pi / 2 - a", []),
        ("sin(bare * pi / 180)", []),
        ("1 + a^2 / 16 + 10 * sin(n)", []),
        ("{formula: asin(n), expected: 30}", ["expected-unit"]),
    ],
)
def test_slips_with_degrees_warn(formula, warned):
    given = "measurements: {a: 30 ± 0.5 deg, bare: 30 ± 0.01, n: 0.5 ± 0.001}"
    assert codes(results(f"{given}\nformulas:\n  y: {formula}")) == warned


def test_summaries_of_a_column_skip_excluded_rows():
    found = results("""
        instruments: {meter: {zero: 0.5}}
        tables:
          data:
            columns:
              x: {values: [1, 2, 6, 100], uncertainty: 0.1, instrument: meter}
            exclude: [{rows: [4], reason: slipped}]
        formulas:
          average: mean(x)
          derived: mean(2 * x)
          total: sum(x)
          step: x[3] - x[1]
          best: weighted_mean(x)
    """)
    scatter = math.sqrt(7 / 3)
    assert pair(found, "average") == approx((3, math.hypot(scatter, 0.5)))
    assert pair(found, "derived") == approx((6, 2 * math.hypot(scatter, 0.5)))
    assert pair(found, "total") == approx((9, math.hypot(0.1 * math.sqrt(3), 1.5)))
    assert pair(found, "step") == approx((5, 0.1 * math.sqrt(2)))
    assert pair(found, "best") == approx((3, math.hypot(0.1 / math.sqrt(3), 0.5)))
    assert found["columns"]["data.x"]["values"] == [1, 2, 6, 100]
    assert codes(found) == ["inconsistent"]


def test_a_column_minus_its_own_row():
    found = results(table(x={"values": [1, 2, 3], "uncertainty": 0.1}) + "formulas:\n  d: x - x[1]")
    assert found["columns"]["data.d"]["uncertainties"] == approx([0, 0.1 * math.sqrt(2), 0.1 * math.sqrt(2)])


def test_comparisons():
    found = results("""
        measurements:
          g1: {value: 9.62 ± 0.05 m/s^2, expected: 9.803 m/s^2}
          g2: 975 ± 8 cm/s^2
        formulas:
          more: {formula: 1.1 * g1, expected: g1}
          far: {formula: 2 * g1, expected: 9.8 ± 4 m/s^2}
        compare: [[g1, g2]]
    """)["comparisons"]
    assert (found["g1"]["t"], found["g1"]["compatible"], found["g1"]["agreement"]) == (approx(-3.66), False, "agrees")
    assert found["g1 vs g2"]["t"] == approx(-0.13 / math.hypot(0.05, 0.08))
    assert found["g1 vs g2"]["relative"] == approx(-0.13 / 9.685)
    assert (found["more"]["t"], found["more"]["agreement"]) == (approx(9.62 / 0.05), "undecided")
    assert (found["far"]["compatible"], found["far"]["agreement"]) == (True, "disagrees")
