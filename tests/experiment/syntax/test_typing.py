"""Experiment files as people type and save them."""

import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from reportgen import ExperimentError
from reportgen.report.compose.outline import compose

from helpers import CYLINDER, EXAMPLES, PENDULUM, analysed, codes, pair, refusal, results, seeded, table


@pytest.mark.parametrize(
    ("typed", "value", "u"),
    [
        ("5.253 ± 0.015 cm", 5.253, 0.015),
        ("(5,253 +- 0,015) cm", 5.253, 0.015),
        ("5.253 +/- 0.015", 5.253, 0.015),
        ("(13.2 ± 1.0) × 10^3 s", 13200, 1000),
        ("1.60217733(49)e-19 C", 1.60217733e-19, 4.9e-26),
        ("180.2 Ω ± 1.5%", 180.2, 2.703),
        ("3.451 mm ± 2.9 µm", 3.451, 0.0029),
        ("−1.5\u00a0±\u00a00.2 μm", -1.5, 0.2),
        ("{value: 9,81, uncertainty: 0,02}", 9.81, 0.02),
        ("{value: 45 ± 2, unit: %}", 45, 2),
        ("{readings: [13,2, 12,4], unit: g}", 12.8, 0.4),
        ("\n    readings: 13,2 12,4", 12.8, 0.4),
        ("[08, 012]", 10, 2),
        ("[1e-3, 3E-3]", 0.002, 0.001),
        ("“5 ± 1 sec”", 5, 1),
        ("-19°30' +- 3'", -19.5, 0.05),
        ("{readings: [19° 30′ 36″, 19°31.8'], unit: deg}", 19.52, 0.01),
        ("600 ± 1 lines/mm", 600, 1),
    ],
)
def test_quantities(typed, value, u):
    assert pair(results(f"measurements:\n  x: {typed}"), "x") == approx((value, u), abs=0, rel=1e-12)


def test_a_comma_that_may_mark_thousands_warns():
    assert codes(results("constants:\n  a: 1,500 m\n  b: 2.5 m")) == ["decimal-comma"]


RUNS = {"runs.csv": '"x, Ch 1 (m) Run #1","x, Ch 1 (m) Run #2"\n1.1,2.1\n1.2,2.2\n'}
FROM_RUNS = "tables:\n  t:\n    file: runs.csv\n    columns:\n      x:"


@pytest.mark.parametrize(
    "keys",
    [
        " {from: x, Ch 1 (m) Run #2}",
        " {unit: m, from: x, Ch 1 Run #2, description: place}  # the better run",
        "\n        from: x, Ch 1 (m) Run #2",
        "\n        from: x, Ch 1 Run #2 # the better run",
        "\n        from: 2  #1 was spoilt",
    ],
)
def test_the_number_of_a_run_is_no_comment(keys):
    assert results(FROM_RUNS + keys, RUNS)["columns"]["t.x"]["values"] == [2.1, 2.2]


def test_a_comment_that_swallows_a_bracket_is_named():
    (problem,) = refusal(FROM_RUNS + " {from: [Run #1, Run #2]}", RUNS).problems
    assert (problem.location.line, "# starts a comment" in problem.message) == (5, True)


@pytest.mark.parametrize("title", ["Lab 3: the pendulum", "{{ g }} and more", "Lab #3", "*Very* good", "100% [sic]"])
def test_prose_needs_no_quotes(title):
    assert analysed(f"title: {title}\n").experiment.title == title


def tabs(text):
    return re.sub(r"(?m)^ +", lambda match: "\t" * (len(match[0]) // 2), text)


@pytest.mark.parametrize("text", [CYLINDER, PENDULUM])
@pytest.mark.parametrize(
    "resaved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("cp1252"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "  \n\n").encode(),
        lambda text: ("# My lab\n---\n" + text).encode(),
        lambda text: f"```yaml\n{text}```\n".encode(),
        lambda text: tabs(text).encode(),
        lambda text: text.replace(" ", "\u00a0").encode(),
        lambda text: text.replace("µ", "μ").encode(),
        lambda text: re.sub(r"(\d)\.(\d)", r"\1,\2", text).encode(),
    ],
)
def test_a_resaved_file_gives_the_same_results(text, resaved):
    assert results(resaved(text))["quantities"] == results(text)["quantities"]


def test_conventions_from_a_courses_file():
    found = results("conventions: rules.yaml\n" + CYLINDER, {"rules.yaml": "digits: 1\ndecimal: comma"})
    assert found["quantities"]["rho"]["text"] == "(2,36 ± 0,06) × 10³ kg/m³"


@pytest.mark.parametrize(
    "source",
    [
        "file: data.csv\n    group_by: L",
        "rows: |\n      40\t1,0\n      60\t2,0\n      40\t1,2\n      60\t2,4\n    group_by: L",
        "rows: [[40, [1.0, 1.2]], [60, [2.0, 2.4]]]",
    ],
)
def test_every_source_of_rows_gives_the_same_table(source):
    text = f"tables:\n  data:\n    columns: {{L: {{unit: cm}}, t: {{unit: s}}}}\n    {source}"
    found = results(text, {"data.csv": "L (mm);t (s)\n400;1,0\n600;2,0\n400;1,2\n600;2,4\n"})["columns"]
    assert found["data.L"]["values"] == approx([40, 60])
    assert found["data.t"]["values"] + found["data.t"]["uncertainties"] == approx([1.1, 2.2, 0.1, 0.2])


def test_exclusions_count_the_rows_before_they_are_grouped():
    found = results("""
        tables:
          data:
            columns: [x, y]
            rows: [[1, 2.0], [1, 2.2], [1, 9], [2, 4.0], [2, 4.2]]
            group_by: x
            exclude: [{rows: [3], reason: slipped}]
        formulas: {total: sum(y)}
    """)
    assert (found["columns"]["data.y"]["values"], found["columns"]["data.y"]["excluded"]) == (
        approx([2.1, 9, 4.1]),
        [2],
    )
    assert pair(found, "total")[0] == approx(6.2)


@pytest.mark.parametrize(("content", "line"), [("x,y\nl,2O\n3,4\n5,6", 2), ("x,y\n1,2\n3,4\nERR,ERR\n5,6\n7,8", 4)])
def test_a_row_of_faulty_readings_is_no_header(content, line):
    (problem,) = refusal("tables: {t: {file: d.csv, columns: [x, y]}}", {"d.csv": content}).problems
    assert (problem.location.file, problem.location.line) == ("d.csv", line)


def test_a_first_row_of_messages_warns():
    found = results("tables: {t: {file: d.csv, columns: [x, y]}}", {"d.csv": "x,y\nERR,ERR\n3,4\n5,6\n"})
    assert codes(found) == ["skipped-line"]


def test_readings_and_uncertainties_from_a_file():
    found = results(
        """
        measurements:
          T: {readings: {file: data.csv, from: Period}, unit: s}
        tables:
          data: {file: data.csv, columns: {x: {from: 1, uncertainty: {from: dT}}}}
        """,
        {"data.csv": "Period / ms,dT / µs\n1000,500\n1200,700\n"},
    )
    assert pair(found, "T") == approx((1.1, 0.1))
    assert found["columns"]["data.x"]["uncertainties"] == approx([0.5, 0.7])


@pytest.mark.parametrize(
    ("x", "y", "more"),
    [
        (
            ["1 ± 0.1", "2 ± 0.1", "3 ± 0.1", "4 ± 0.1", "5 ± 0.1", "1e-99 ± 0.1"],
            [1, 0.5, 0.3, 0.2, 0.2, 1],
            "p / x + q",
        ),
        ([1, 2, 3, 4, 5, 1e99], [1, 1e99, 3, 4, 5, 6], "p * x + q, by: run"),
    ],
)
def test_absurd_sizes_still_give_a_graph(x, y, more):
    columns = table(run=[1, 1, 1, 2, 2, 2], x=x, y={"values": y, "uncertainty": 0.1})
    assert compose(analysed(f"{columns}fits: {{f: {{parameters: [p, q], law: y = {more}}}}}")).figures


SAMPLES = [
    re.sub(r"(?ms)^text:.*?(?=^\w)", "", path.read_text("utf-8")).replace("carlo: true", "carlo: 10000")
    for path in EXAMPLES
    if not path.with_suffix(".csv").exists()
]
STRAYS = [
    "",
    "0",
    "-1",
    "1e99",
    "1e-99",
    "null",
    "true",
    "[]",
    "{}",
    "[[1]]",
    "x",
    "°C",
    "%",
    "±",
    ":",
    ",",
    "\n",
    "*a",
]


@seeded(300)
@given(st.sampled_from(SAMPLES), st.randoms(use_true_random=True), st.integers(1, 3))
def test_a_mutated_file_gives_a_report_or_a_clean_error(text, generator, count):
    tokens = re.findall(r"[\w.]+|\s+|.", text)
    words = [index for index, token in enumerate(tokens) if re.match(r"\w", token)]
    for index in generator.sample(words, count):
        tokens[index] = generator.choice([*STRAYS, *(tokens[other] for other in generator.sample(words, 12))])
    try:
        analysis = analysed("".join(tokens))
        assert compose(analysis).title
        assert json.dumps(analysis.to_dict(), allow_nan=False)
    except ExperimentError as error:
        assert error.problems and all(problem.location.line for problem in error.problems)
