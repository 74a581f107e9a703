"""Each mistake is made here, by hand as it were, and must be named."""

import math
from statistics import stdev

import numpy as np
import pytest

from helpers import table
from wire_class import DIVISION, Wire, marked, written

pytestmark = pytest.mark.usefixtures("write")

WIRE = Wire.measured(6)
X, Y = np.array(WIRE.lengths) / 100, np.array(WIRE.resistances)
(D, U_D), (K, U_K), (RHO, U) = WIRE.d, WIRE.k, WIRE.rho()
S, N = stdev(WIRE.diameters), len(WIRE.diameters)
HALF_RANGE = (max(WIRE.diameters) - min(WIRE.diameters)) / 2
RESIDUAL_SD = math.sqrt(np.sum((Y - np.polyval(np.polyfit(X, Y, 1), X)) ** 2) / (len(X) - 2))
THROUGH_ORIGIN = float(X @ Y / (X @ X))


def only_finding(**claim):
    (finding,) = marked(WIRE.text(**{"d": None, "rho": None} | claim), "title: x").findings
    return finding


@pytest.mark.parametrize(
    ("claim", "cause"),
    [
        ({"d": written(D, math.hypot(S / N, DIVISION), "mm")}, "s-over-n"),
        ({"d": written(D, HALF_RANGE, "mm")}, "half-range"),
        ({"rho": written(*WIRE.rho(d=(D, math.hypot(HALF_RANGE, DIVISION))), "nΩ m")}, "half-range"),
        ({"d": written(D, S / math.sqrt(N), "mm")}, "instrument-ignored"),
        ({"rho": written(RHO, U / RHO, "nΩ m")}, "relative-as-absolute"),
        ({"rho": written(RHO, 100 * U / RHO, "nΩ m")}, "relative-as-absolute"),
        ({"rho": written(RHO, RHO * U_K / K, "nΩ m")}, "term-omitted"),
        ({"k": written(K, RESIDUAL_SD, "Ω/m")}, "residual-sd-as-uncertainty"),
        ({"rho": written(4 * RHO, 4 * U, "nΩ m")}, "diameter-as-radius"),
        ({"k": written((Y[-1] - Y[0]) / (X[-1] - X[0]), U_K, "Ω/m")}, "two-point-slope"),
        ({"k": written(THROUGH_ORIGIN, U_K, "Ω/m")}, "through-origin"),
        ({"rho": written(*WIRE.rho(k=(THROUGH_ORIGIN, U_K)), "nΩ m")}, "through-origin"),
    ],
)
def test_a_cause(claim, cause):
    finding = only_finding(**claim)
    assert (cause,) in finding.explanations
    assert finding.cause == finding.causes[0] and "likely" in finding.message


@pytest.mark.parametrize(
    ("claim", "causes"),
    [
        (written(RHO, RHO * (U_K / K + 2 * math.hypot(S, DIVISION) / D), "nΩ m"), {"sd-not-sdom", "linear-sum"}),
        (written(4000 * RHO, 4000 * U, "nΩ m"), {"diameter-as-radius", "unit-factor"}),
        (
            written(4 * RHO * THROUGH_ORIGIN / K, 4 * U * THROUGH_ORIGIN / K, "nΩ m"),
            {"diameter-as-radius", "through-origin"},
        ),
    ],
)
def test_two_mistakes_together(claim, causes):
    finding = only_finding(rho=claim)
    assert causes in map(set, finding.explanations) and causes <= set(finding.causes)


def test_every_mistake_that_gives_the_number_is_listed():
    """Of two readings, half the range is s/√2: the right scatter, without the instrument."""
    text = "instruments: {r: {resolution: 2 mm}}\nmeasurements: {l: {readings: [50, 52], unit: mm, instrument: r}}\n"
    (finding,) = marked(text + "claimed: {l: 51.0 ± 1.0 mm}", "title: x").findings
    assert {"half-range", "instrument-ignored"} <= set(finding.causes) and "Also possible" in finding.message


def test_two_mistakes_are_listed_though_one_gives_the_number_too():
    """s is 0.010, and so is a whole division with the scatter left out."""
    text = "instruments: {r: {resolution: 0.01 mm}}\n"
    text += "measurements: {l: {readings: [0.49, 0.5, 0.51, 0.49, 0.51], unit: mm, instrument: r}}\n"
    (finding,) = marked(text + "claimed: {l: 0.5000 ± 0.0100 mm}", "title: x").findings[:1]
    assert finding.cause == "resolution-as-uncertainty" and "sd-not-sdom" in finding.causes


def test_a_mistake_carried_on_unrounded_costs_once():
    """s is 0.1049, written as 0.10."""
    text = "measurements: {x: {readings: [4.9, 5.0, 5.1, 5.0, 5.2, 5.1]}}\nformulas: {y: 9 * x}\n"
    first, second = marked(text + "claimed: {x: 5.05 ± 0.10, y: 45.45 ± 0.95}", "title: x").findings
    assert (first.cause, second.cause, second.cost) == ("sd-not-sdom", "consequence", 0)


def test_a_line_whose_parameter_is_not_its_slope():
    lengths, squares = np.array([0.4, 0.6, 0.8, 1.0, 1.2]), np.array([1.72, 2.51, 3.33, 4.14, 4.92])
    text = table(L={"values": lengths, "unit": "m"}, y={"values": squares, "unit": "s^2"}) + (
        "fits: {f: {law: y = 4 * pi^2 * L / g + q, parameters: [g, q]}}\n"
    )
    g = 4 * math.pi**2 * (lengths @ lengths) / (lengths @ squares)
    assert marked(text + f"claimed: {{g: {g:.3f} ± 0.033 m/s^2}}", "title: x").findings[0].cause == "through-origin"


def test_a_length_that_is_no_diameter_is_not_doubled():
    text = "measurements: {L: 1.000 ± 0.001 m, T: 2.006 ± 0.002 s}\nformulas: {g: 4 * pi^2 * L / T^2}\n"
    assert marked(text + "claimed: {g: 19.621 ± 0.044 m/s^2}", "title: x").findings[0].causes == []
