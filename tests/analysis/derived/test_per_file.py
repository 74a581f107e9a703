"""A value in a file's name is one reading. The traces are made up: a = 100 / m."""

import numpy as np
import pytest

from helpers import results

MASSES = np.array([10, 20, 50])
FILES = {
    f"r_{m}.csv": "t,a\n" + "".join(f"{t},{100 / m + 0.01 * (-1) ** t}\n" for t in range(101)) for m in MASSES.tolist()
}


def column(name, rest, a="{}"):
    table = f'tables: {{d: {{files: "r_{{m}}.csv", columns: {{m: {{uncertainty: 1}}, t: {{}}, a: {a}}}}}}}\n'
    return results(table + rest, FILES)["columns"][name]["uncertainties"]


@pytest.mark.parametrize(("formula", "value"), [("integral(m * a, t)", 10_000), ("mean(m * a)", 100)])
def test_its_error_does_not_average_away(formula, value):
    found = column("by_m.z", f'formulas: {{z: {{formula: "{formula}", by: m}}}}')
    assert found == pytest.approx(value / MASSES, rel=1e-3)


def test_nor_in_a_fit():
    noise = MASSES * 0.02 / np.sqrt(101)  # the intercept of a line has u = 2σ/√n
    fit = "fits: {f: {law: a = c / m + b * t, parameters: [c, b], by: m}}"
    assert column("f.c", fit, "{uncertainty: 0.01}") == pytest.approx(np.hypot(100 / MASSES, noise), rel=1e-3)
    assert column("f.c", fit) == pytest.approx(np.hypot(100 / MASSES, noise), rel=1e-3)


def test_it_cancels_where_the_same_reading_is_used_again():
    fit = "fits: {f: {law: a = c / m + b * t, parameters: [c, b], by: m}}\nformulas: {back: c / m}"
    assert column("f.back", fit) == pytest.approx([0.02 / np.sqrt(101)] * 3, rel=0.02)
