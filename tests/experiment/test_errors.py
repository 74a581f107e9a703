"""Bad input gets its line, its cause and a fix."""

import pytest

from helpers import PENDULUM, refusal, table

GIVEN = "measurements:\n  L: 1.20 ± 0.01 m\n  t: 2.2 ± 0.1 s\n"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("instruments:\n  ruler:\n    resolutoin: 1 mm", 3, ["did you mean 'resolution'"]),
        ("measurments:\n  x: 1", 1, ["did you mean 'measurements'"]),
        (GIVEN + "  L: 1.3 m", 4, ["twice", "line 2"]),
        (GIVEN + "formulas:\n  L: 2 * t", 5, ["twice", "line 2"]),
        (GIVEN + "formulas:\n  v: L / T", 5, ["'T'", "did you mean 't'"]),
        (GIVEN + "formulas:\n  v: Lt", 5, ["L * t"]),
        (GIVEN + "formulas:\n  v: L + t", 5, ["L (in m)", "t (in s)"]),
        (GIVEN + "formulas:\n  v: sin(L)", 5, ["pure number"]),
        (GIVEN + "formulas:\n  v: {formula: L / t, unit: m/s^2}", 5, ["m/s", "m/s²"]),
        (GIVEN + "formulas:\n  v: {formula: atan2(L, L), unit: deg}", 5, ["quotes"]),
        (GIVEN + "formulas:\n  v: L.__class__", 5, ["not defined"]),
        (GIVEN + "formulas:\n  v: 1 / (L - L)", 5, ["division by zero"]),
        (GIVEN + "formulas:\n  a: b * 2\n  b: a / 2", 5, ["a → b → a"]),
        (GIVEN + "results: [l]", 4, ["did you mean 'L'"]),
        (GIVEN + "text:\n  aim: |\n    Fine.\n    We find {{ g }}.", 7, ["'g'"]),
        (GIVEN + "compare: [[L, t]]", 4, ["cannot be compared"]),
        (GIVEN + "correlations: [{between: [L, t], coefficient: 1.2}]", 4, ["between -1 and 1"]),
        (
            "measurements:\n  x: {value: 1 cm, instrument: rulr}\ninstruments: {ruler: {resolution: 1 mm}}",
            2,
            ["'ruler'"],
        ),
        ("measurements:\n  x: {value: 1 s, instrument: ruler}\ninstruments: {ruler: {resolution: 1 mm}}", 2, ["ruler"]),
        ("measurements:\n  x: 5 gr", 2, ["did you mean 'g'"]),
        ("measurements:\n  x: 1.2.3", 2, ["one number"]),
        ("measurements:\n  x: {readings: [1,2, 3], unit: g}", 2, ["comma"]),
        ("measurements:\n  x: {value:1, unit: m}", 2, ["space"]),
        ("measurements:\n  x: {value: 1, sd: 2}", 2, ["only with `mean`"]),
        ("measurements:\n  x: {counts: 2.5}", 2, ["not a count"]),
        ("measurements:\n  x: {readings: [1, 2], exclude: [{readings: [1]}]}", 2, ["reason"]),
        ("measurements:\n  x: 1 ± 1\n\ty: 2 ± 1", 3, ["tab"]),
        ("measurements:\n  x: [1, 2\n  y: 3", 2, ["bracket"]),
        ("title: !!python/object/apply:os.getcwd []\nmeasurements: !!python/name:os.getcwd", 2, ["tags"]),
        ("", 1, ["empty"]),
        ("format: 2", 1, ["update"]),
        ("conventions: {digits: 3}", 1, ["pdg"]),
        (PENDULUM.replace("[60.0, [", "[60.0, 1, ["), 14, ["3 cells", "2 columns"]),
        (PENDULUM.replace("15.61", "15.6l1"), 14, ["15.6l1"]),
        (PENDULUM.replace("[p, q]", "[p, q, r]"), 22, ["r is not in the law"]),
        (PENDULUM + "compare: [[T, g]]", 23, ["mean(T)"]),
        (table(x=[1, 2, 3], y=[1, 2]), 5, ["2 values", "null"]),
        ("tables:\n  data: {file: dat.csv, columns: [x]}", 2, ["no file 'dat.csv'"]),
    ],
)
def test_message(text, line, words):
    (problem,) = refusal(text).problems
    assert problem.location.line == line
    assert problem.fix
    assert [word for word in words if word not in f"{problem.message} {problem.fix}"] == []


def test_layout_of_a_message():
    assert str(refusal(GIVEN + "formulas:\n  v: L / T")).splitlines() == [
        "lab.yaml:5:6: v: 'T' is not defined",
        "      v: L / T",
        "         ^",
        "  Fix: did you mean 't'?",
    ]


def test_all_independent_errors_come_in_one_run_and_no_others():
    error = refusal("""
        instruments:
          ruler: {resolutoin: 1 mm}
        measurements:
          a: {value: 1 cm, instrument: ruler}
          b: 2 ± x
          c: 3 ± 1 s
        formulas:
          follows_from_b: 2 * b
          d: c + a
          e: unknown
          follows_from_e: e
    """)
    assert [problem.location.line for problem in error.problems] == [2, 5, 9, 10]


def test_a_message_cannot_steer_the_terminal():
    assert "\x1b" not in str(refusal('measurements:\n  "\\e[2Jx": 1'))
