"""Claims against recomputed results. Each claim is worked out here, by hand as it were, from made-up readings."""

import math
import random
from pathlib import Path
from statistics import linear_regression, mean, pstdev, stdev

import numpy as np
import pytest

from reportgen.grading.check import check_submission
from reportgen.grading.intake.submission import Submission
from reportgen.grading.rubric import Rubric

from helpers import table


@pytest.fixture
def checked(write):
    def checked(text, **claims):
        write("lab.yaml", text + "\nclaimed:\n" + "".join(f"  {name}: {claim}\n" for name, claim in claims.items()))
        return check_submission(Submission(Path("lab.yaml")), Rubric())

    return checked


def found(outcome):
    return [":".join(filter(None, (finding.code, finding.cause))) for finding in outcome.findings]


def rounded(value, u, digits=2):
    u = float(f"{u:.{digits}g}")
    places = digits - 1 - math.floor(math.log10(u))
    return round(value, places), u, max(places, 0)


def written(value, u, unit="", digits=2):
    value, u, places = rounded(value, u, digits)
    return f"({value:.{places}f} ± {u:.{places}f}) {unit}"


def ball(masses, d):
    return f"""\
instruments: {{gauge: {{resolution: 0.2 mm}}}}
measurements:
  m: {{readings: {masses}, unit: g}}
  d: {{value: {d} mm, instrument: gauge}}
formulas:
  V: {{formula: pi / 6 * d^3, unit: cm^3}}
  rho: {{formula: m / V, unit: g/cm^3}}"""


MASSES = [30.7, 30.4, 29.4, 30.8]
BALL, VOLUME = ball(MASSES, 21.1), math.pi / 6 * 2.11**3
RHO = mean(MASSES) / VOLUME
BY_MASS, BY_SIZE = stdev(MASSES) / 2 / mean(MASSES), 0.2 / math.sqrt(12) / 21.1
U = RHO * math.hypot(BY_MASS, 3 * BY_SIZE)


@pytest.mark.parametrize(
    ("relative", "cause"),
    [
        (math.hypot(2 * BY_MASS, 3 * BY_SIZE), ":sd-not-sdom"),
        (math.hypot(pstdev(MASSES) / 2 / mean(MASSES), 3 * BY_SIZE), ":n-not-n-minus-1"),
        (BY_MASS + 3 * BY_SIZE, ":linear-sum"),
        (math.hypot(BY_MASS, 3 * 0.2 / 21.1), ":resolution-as-uncertainty"),
        (math.hypot(BY_MASS, BY_SIZE), ":missing-exponent"),
        (0.1, ""),
    ],
)
def test_causes_of_a_wrong_uncertainty(checked, relative, cause):
    assert found(checked(BALL, rho=written(RHO, RHO * relative, "g/cm^3"))) == [f"wrong-uncertainty{cause}"]


@pytest.mark.parametrize(
    ("claim", "expected"),
    [
        (written(RHO, U, "g/cm^3"), []),
        (written(1000 * RHO, 1000 * U, "kg/m^3"), []),
        (written(RHO, U, "g/cm^3", digits=1), []),
        (written(RHO, U, "g/cm^3").replace(".", ","), []),
        (f"{RHO:.3f} g/cm^3 ± {100 * U / RHO:.1f}%", []),
        (written(RHO + 0.2 * U, 1.04 * U, "g/cm^3"), []),
        (written(RHO + 0.4 * U, U, "g/cm^3"), ["wrong-value"]),
        (written(RHO, U, "kg/m^3"), ["wrong-value:unit-factor"]),
        (written(RHO / 1000, U / 1000, "g/cm^3"), ["wrong-value:unit-factor"]),
        (written(RHO, U, "g/cm^3", digits=4), ["too-many-digits"]),
        (f"{RHO:.5f} ± {U:.3f} g/cm^3", ["decimals-mismatch"]),
        (written(RHO, U), ["missing-unit"]),
        (f"{RHO:.2f} g/cm^3", ["missing-uncertainty"]),
        (written(RHO, U, "g/cm"), ["wrong-unit"]),
        (f"({RHO:.1f} ± 0) g/cm^3", ["wrong-uncertainty"]),
        (f"({RHO:.0f} ± 1) g/cm^3", ["wrong-value:rounded-too-far"]),
        ("0 ± 0 g/cm^3", ["wrong-value", "wrong-uncertainty"]),
        ("about six", ["unreadable-claim"]),
    ],
)
def test_value_and_form(checked, claim, expected):
    assert found(checked(BALL, rho=claim)) == expected


def test_an_uncertainty_rounded_up_keeps_its_zero(checked):
    assert found(checked("conventions: {digits: din}\nmeasurements: {x: 71 ± 0.295}", x="71.00 ± 0.30")) == []


def test_a_claim_on_an_unknown_name(checked):
    assert found(checked(BALL, density="6 g/cm^3")) == ["unknown-quantity"]


@pytest.mark.parametrize("formula", ["sqrt(a / b)", "(2 * a / b / 2)^0.5", "sqrt(a) / sqrt(b)"])
def test_the_exponent_of_a_root(checked, formula):
    text = f"measurements: {{a: 100 ± 2, b: 50 ± 1.5}}\nformulas: {{v: {formula}}}"
    claim = written(2**0.5, 2**0.5 * math.hypot(0.02, 0.03))
    assert found(checked(text, v=claim)) == ["wrong-uncertainty:missing-exponent"]


def test_kilometres_an_hour_for_metres_a_second(checked):
    text = "measurements: {s: 100 ± 1 m, t: 10 ± 0.01 s}\nformulas: {v: s / t}"
    assert found(checked(text, v="(36.00 ± 0.36) m/s")) == ["wrong-value:unit-factor"]


def test_ignored_correlation(checked):
    text = """\
instruments: {probe: {resolution: 0.1 °C, zero: 0.6 °C}}
measurements: {T1: {value: 18.1 °C, instrument: probe}, T2: {value: 31.4 °C, instrument: probe}}
formulas: {rise: T2 - T1}"""
    assert found(checked(text, rise="(13.300 ± 0.041) K")) == []
    assert found(checked(text, rise="(13.30 ± 0.85) °C")) == ["wrong-uncertainty:ignored-correlation"]


def test_degrees_as_radians(checked):
    text = "measurements: {theta: 17 ± 0.5 deg}\nformulas: {s: sin(theta), back: {formula: asin(s), unit: deg}}"
    assert found(checked(text, s=written(math.sin(17), 0.1))) == ["wrong-value:degrees-as-radians"]
    assert found(checked(text, back=written(math.radians(17), 0.0087, "°"))) == ["wrong-value:degrees-as-radians"]


@pytest.mark.parametrize(
    ("claims", "expected"),
    [
        ({"c": "30.00 ± 0.66"}, ["missing-unit"]),
        ({"c": "0.524 ± 0.012"}, []),
        ({"c": "(30.000 ± 0.012) deg"}, ["wrong-uncertainty:degrees-as-radians"]),
        ({"s": "0.50 ± 0.43"}, ["wrong-uncertainty:degrees-as-radians"]),
    ],
)
def test_claims_about_angles(checked, claims, expected):
    text = "measurements: {n: 0.50 ± 0.01, a: 30 ± 0.5 deg}\nformulas: {c: asin(n), s: sin(a)}"
    assert found(checked(text, **claims)) == expected


X, Y = [1.0, 2, 3, 4, 5, 6, 7], [4.21, 7.74, 10.9, 14.33, 17.72, 20.9, 28.02]
LINE = table(x={"values": X, "unit": "s"}, y={"values": Y, "unit": "cm"}) + (
    "    exclude: [{rows: 7, reason: slipped}]\nfits: {f: {law: y = p * x + q, parameters: [p, q]}}"
)


@pytest.mark.parametrize(
    ("x", "y", "unit", "cause"),
    [
        (X, Y, "cm/s", "excluded-rows-used"),
        (Y[:6], X[:6], "cm/s", "swapped-axes"),
        (Y[:6], X[:6], "s/cm", "swapped-axes"),
    ],
)
def test_causes_of_a_wrong_slope(checked, x, y, unit, cause):
    claim = written(linear_regression(x, y).slope, 0.002, unit)
    assert found(checked(LINE, p=claim)) == [f"wrong-value:{cause}"]


def test_a_mistake_that_carries_on_costs_points_once(checked):
    u_m = stdev(MASSES)
    first = written(mean(MASSES), u_m, "g")
    outcome = checked(BALL, m=first, rho=written(RHO, RHO * math.hypot(u_m / mean(MASSES), 3 * BY_SIZE), "g/cm^3"))
    assert found(outcome) == ["wrong-uncertainty:sd-not-sdom", "wrong-uncertainty:consequence"]
    assert outcome.findings[1].consequence_of == "m"
    assert (outcome.points, outcome.max_points) == (1.75, 2)


def test_feedback_is_in_the_submissions_language_and_names_the_line(checked):
    (finding,) = checked("language: de\n" + BALL, m=written(mean(MASSES), stdev(MASSES), "g")).findings
    assert "Standardabweichung" in finding.message and "(30,33 ± 0,32) g" in finding.message
    assert finding.line == 10


def honest_ball(generator, digits):
    masses = [round(generator.gauss(30, 0.4), 2) for _ in range(generator.randint(3, 8))]
    d = round(generator.uniform(10, 30), 1)
    m, u_m, _ = rounded(mean(masses), stdev(masses) / math.sqrt(len(masses)), digits)
    u_d = rounded(d, 0.2 / math.sqrt(12), digits)[1]
    v, u_v, _ = rounded(math.pi / 6000 * d**3, math.pi / 2000 * d**2 * u_d, digits)
    claims = {"m": written(m, u_m, "g", digits), "V": written(v, u_v, "cm^3", digits)}
    return ball(masses, d), claims, "rho", (m / v, m / v * math.hypot(u_m / m, u_v / v), "g/cm^3")


def honest_pendulum(generator, digits):
    length = round(generator.uniform(40, 150), 1)
    times = [round(generator.gauss(2.007 * length**0.5, 0.1), 2) for _ in range(5)]
    t, u_t, _ = rounded(mean(times), stdev(times) / math.sqrt(5), digits)
    g = 4 * math.pi**2 * length / t**2
    text = f"""\
measurements: {{L: {length} ± 0.2 cm, t: {{readings: {times}, unit: s}}}}
formulas: {{T: t / 10, g: {{formula: 4 * pi^2 * L / T^2, unit: m/s^2}}}}"""
    claims = {"T": written(t / 10, u_t / 10, "s", digits)}
    return text, claims, "g", (g, g * math.hypot(0.2 / length, 2 * u_t / t), "m/s^2")


def honest_spring(generator, digits):
    loads = [50, 100, 150, 200, 250, 300]
    lengths = [round(generator.gauss(0.4 * load + 20, 1), 1) for load in loads]
    (p, _), covariance = np.polyfit(loads, lengths, 1, cov=True)
    p, u_p, _ = rounded(p, math.sqrt(covariance[0, 0]), digits)
    text = table(M={"values": loads, "unit": "g"}, x={"values": lengths, "unit": "mm"}) + (
        "constants: {g: 9.81 m/s^2}\nfits: {f: {law: x = p * M + q, parameters: [p, q]}}\n"
        "formulas: {k: {formula: g / p, unit: N/m}}"
    )
    return text, {"p": written(p, u_p, "mm/g", digits)}, "k", (9.81 / p, 9.81 / p**2 * u_p, "N/m")


def honest_track(generator, digits):
    """The rows' means are rounded before they are fitted."""
    times = [1.0, 2, 3, 4, 5, 6]
    places = [[round(generator.gauss(37 * t, 1), 1) for _ in range(3)] for t in times]
    u = math.sqrt(mean(stdev(row) ** 2 for row in places) / 3)
    means = [rounded(mean(row), stdev(row) / math.sqrt(3) or u, digits)[0] for row in places]
    text = table(t={"values": times, "unit": "s"}, x={"values": places, "unit": "cm"})
    text += "fits: {f: {law: x = v * t + x0, parameters: [v, x0]}}"
    return text, {}, "v", (linear_regression(times, means).slope, u / math.sqrt(17.5), "cm/s")


@pytest.mark.parametrize("digits", [1, 2])
@pytest.mark.parametrize("student", [honest_ball, honest_pendulum, honest_spring, honest_track])
def test_rounding_at_every_step_fails_no_honest_student(checked, student, digits):
    generator = random.Random(5)
    for _ in range(100):
        text, steps, name, result = student(generator, digits)
        shown = {key: claim for key, claim in steps.items() if generator.random() < 0.5}
        claims = shown | {name: written(*result, digits)}
        assert found(checked(f"conventions: {{digits: {digits}}}\n{text}", **claims)) == [], (text, claims)
