"""`reportgen check` on whole classes: the rubric, the ways of handing in, and the outputs."""

import base64
import csv
import io
import json
import os
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest
import yaml

import reportgen
from reportgen.grading.workers import Worker

from helpers import CYLINDER, PENDULUM, ROOT
from wire_class import zipped

RUBRIC, CLASS = ROOT / "example_class/rubric.yaml", ROOT / "example_class/download"
RIGHT = CYLINDER + "claimed: {rho: (2360 ± 58) kg/m^3}\n"
WRONG = CYLINDER + "claimed: {rho: (2.360 ± 0.058) kg/m^3}\n"
WITH_DATA = "measurements: {x: {readings: {file: x.csv}}}\nclaimed: {x: 2.0 ± 1.0}"


@pytest.fixture
def check(cli):
    return lambda *arguments: json.loads(cli("check", "--json", *arguments).out)


def statuses(checked):
    return {entry["file"]: entry["status"] for entry in checked["submissions"]}


def findings(entry):
    return [finding["cause"] or finding["code"] for finding in entry["findings"]]


def test_the_example_class(check):
    checked = check(CLASS, "--rubric", RUBRIC)
    assert [(findings(entry), entry["points"]) for entry in checked["submissions"]] == [
        ([], 13),
        (["slip"], 13),
        (["sd-not-sdom", "consequence"], 12.5),
        (["missing-exponent"], 12),
        (["unit-factor"], 11),
        (["too-many-digits", "too-few-readings", "missing-section"], 10.5),
        (["wrong-formula", "consequence"], 11),
        (["error"], 0),
        ([], 13),
        (["error"], 0),
    ]
    assert [[Path(file).parent.name[:9] for file in pair] for pair in checked["similar"]] == [
        ["Student A", "Student I"]
    ]


def test_the_example_rubric_validates(cli):
    schema = json.loads(cli("schema", "--rubric").out)
    assert jsonschema.Draft7Validator(schema).is_valid(yaml.safe_load(RUBRIC.read_bytes()))


@pytest.mark.parametrize(("text", "status"), [(RIGHT, 0), (WRONG, 1), ("oops: 1", 1)])
def test_a_student_checks_their_own_file(cli, write, text, status):
    assert cli("check", write("lab.yaml", text)).status == status


@pytest.mark.parametrize(
    ("rubric", "expected"),
    [
        ("quantities: {g: {reference: {value: 9.803 m/s^2, within: 1}}}", []),
        ("quantities: {g: {reference: 9.5 m/s^2}}", ["far-from-reference"]),
        ("quantities: {g: {reference: {value: 950 cm/s^2, within: 4%}}}", []),
        ("quantities: {g: {reference: {value: 950 cm/s^2, within: 0.2 m/s^2}}}", ["far-from-reference"]),
        ("quantities: {g: {uncertainty: 0.4%}}", ["uncertainty-too-large"]),
        ("quantities: {g: {claim: {unit: cm/s^2}}}", ["required-unit"]),
        ("quantities: {q: {claim: 1}, k: {claim: 1}}", ["missing-claim", "missing-quantity"]),
        ("quantities: {t10: {readings: 4}}", ["too-few-readings"]),
        ("fitted_points: 6", ["too-few-points"]),
        ("excluded: 0", ["too-many-excluded"]),
        ("sections: [conclusions, discussion]", ["missing-section"]),
        ("conventions: {digits: 1}", ["too-many-digits"]),
        ("conventions: {fit: residuals}", ["wrong-value", "wrong-uncertainty"]),
        ("instruments: {tape: {resolution: 1 mm, scale: 2%}}", ["other-instrument"]),
        ("fits: {line: {law: T^2 = p * L + q, parameters: [p, q]}}", []),
        ("formulas: {T: t10 / 20}", ["wrong-formula", "consequence"]),
    ],
)
def test_each_rule_of_a_rubric(check, write, rubric, expected):
    spare = "measurements: {x: {readings: [1, 2, 9], exclude: {readings: 3, reason: slipped}}}\n"
    write("lab.yaml", PENDULUM + spare + "claimed: {g: (9.809 ± 0.048) m/s^2}")
    assert findings(check("lab.yaml", "--rubric", write("rubric.yaml", rubric))["submissions"][0]) == expected


def test_a_bad_rubric_stops_everything(cli, write):
    finished = cli("check", write("lab.yaml", RIGHT), "--rubric", write("r.yaml", "quantities:\n  g: {clam: 1}"))
    assert finished.status == 2 and finished.err.startswith("r.yaml:2:") and "'claim'" in finished.err


def test_a_learning_platforms_export(check, write):
    files = {
        "Group 1_101_file/lab.yaml": WITH_DATA,
        "Group 1_101_file/x.csv": "x\n1\n3\n",
        "Group 2_102_file/lab.yaml": WITH_DATA,
        "Group 2_102_file/x.csv": "x\n11\n13\n",
        "Group 3_103_file/work.zip": zipped({"lab/lab.yaml": RIGHT, "__MACOSX/lab/._lab.yaml": "x"}),
        "Group 4_104_file/lab.yaml": WITH_DATA.replace("x.csv", "../Group 1_101_file/x.csv"),
        "Group 5_105_file/essay.docx": "no experiment",
        "Group 6_106_file/work.zip": "cut off",
    }
    expected = ["pass", "fail", "pass", "error", "error", "error"]
    assert list(statuses(check(write("class.zip", zipped(files)))).values()) == expected
    for name, content in files.items():
        write(f"class/{name}", content)
    assert list(statuses(check("class")).values()) == expected


def test_reports_are_checked_from_their_embedded_sources(check, write, pango):
    write("x.csv", "x\n1\n3\n")
    reportgen.build(write("a.yaml", WITH_DATA), "class/a.pdf")
    reportgen.build(write("b.yaml", WRONG), "class/b.html")
    reportgen.build("b.yaml", "class/c.html", embed=False)
    write("class/d.pdf", b"%PDF-1.7 cut off")
    assert list(statuses(check("class")).values()) == ["pass", "fail", "error", "error"]


@pytest.mark.parametrize(("version", "status"), [(1, "pass"), (2, "error")])
def test_format_1_of_embedded_sources_keeps_opening(check, write, version, status):
    sources = zipped({"lab.yaml": RIGHT}, comment=b'{"format": %d, "experiment": "lab.yaml"}' % version)
    write("lab.html", b'<div hidden data-reportgen-sources="%s"></div>' % base64.b64encode(sources))
    assert statuses(check("lab.html")) == {"lab.html": status}


@pytest.mark.skipif(sys.platform != "linux", reason="only a forked worker inherits the stand-in")
@pytest.mark.parametrize(
    ("fault", "said"),
    [(lambda: time.sleep(600), "more than 5 s"), (lambda: os._exit(9), "abruptly"), (lambda: bytes(10**10), "MB")],
)
def test_one_submission_cannot_stop_the_rest(check, write, monkeypatch, fault, said):
    from reportgen.grading.check import check_submission

    def faulty(submission, rubric):
        return fault() if submission.name == "b.yaml" else check_submission(submission, rubric)

    monkeypatch.setattr("reportgen.grading.workers.check_submission", faulty)
    for name in "abc":
        write(f"class/{name}.yaml", RIGHT)
    checked = check("class", "--jobs", 1, "--timeout", 5)
    assert list(statuses(checked).values()) == ["pass", "error", "pass"]
    assert said in checked["submissions"][1]["findings"][0]["message"]


def test_names_stay_text_in_every_output(cli, write):
    authors = "authors: ['=1+1;@SUM(A1)', '<img src=x>', \"\\x01\"]\n"
    write("class/-a/lab.yaml", authors + WRONG)
    write("class/a/lab.yaml", RIGHT)
    cli("check", "class", "-o", "marks")
    rows = list(csv.DictReader(io.StringIO(Path("marks/gradebook.csv").read_text("utf-8-sig"))))
    assert [(row["file"], row["score"]) for row in rows] == [("'-a/lab.yaml", "50.0"), ("a/lab.yaml", "100.0")]
    assert rows[0]["authors"].startswith("'=1+1;'@SUM(A1)")
    suite = ElementTree.parse("marks/junit.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures"), suite.find("*/failure").get("type")) == ("2", "1", "wrong-value")
    pages = [path.read_text("utf-8") for path in Path("marks").rglob("*.html")]
    assert len(pages) == 3 and not any("<img src=x" in page for page in pages)


def test_the_class_page(cli, page, tmp_path):
    cli("check", CLASS, "--rubric", RUBRIC, "-o", "marks")
    page.goto((tmp_path / "marks/index.html").as_uri())
    assert page.locator("svg circle").count() == page.locator("svg[aria-label=g] circle").count() == 8
    assert "weighted mean" in page.locator("figcaption").last.inner_text()
    assert page.locator("#similar li p").all_inner_texts() == ["Student A (7101) and Student I (7109)"]

    names = page.locator("#submissions tbody td:first-child")
    page.get_by_role("button", name="Points").click()
    assert names.all_inner_texts()[2] == "Student F (7106)"
    page.get_by_role("button", name="Points").click()
    assert names.all_inner_texts()[-3] == "Student F (7106)"

    page.locator("#submissions").get_by_role("link", name="Student C").click()
    assert "s/√N" in page.locator(".findings").inner_text()


def test_workers_that_are_spawned_as_on_windows_and_macos(check, write, monkeypatch):
    monkeypatch.setattr("reportgen.grading.workers.START_METHOD", "spawn")
    write(
        "class.zip",
        zipped({"a_501_7001_lab.yaml": WITH_DATA, "a_501_7002_x.csv": "x\n1\n3\n", "b_502_7003_b.yaml": WRONG}),
    )
    assert list(statuses(check("class.zip", "--jobs", 1)).values()) == ["pass", "fail"]
    assert len(check(CLASS, "--rubric", RUBRIC, "--jobs", 1)["submissions"]) == 10


def test_a_dead_workers_pipe_may_raise_as_on_windows():
    class Broken:
        def poll(self):
            raise BrokenPipeError

        recv = poll

    worker = Worker(repr, "spawn")
    worker.stop()
    worker.pipe = Broken()
    assert all("abruptly" in worker.answer(is_readable).reason for is_readable in (True, False))


def test_one_absurd_result_moves_neither_the_mean_nor_the_axis(cli, write, page, tmp_path):
    for name, rho in enumerate(["4.8e-7 ± 1e-8", "4.9e-7 ± 1e-8", "5.0e-7 ± 1e-8", "8e-9 ± 2e-10", "4.7e-7 ± 1e-12"]):
        write(f"class/{name}.yaml", f"measurements: {{rho: {rho} Ω m}}")
    cli("check", "class", "-o", "marks", "--jobs", 1)
    page.goto((tmp_path / "marks/index.html").as_uri())
    assert "490.0" in page.locator("figcaption").inner_text()
    ticks = page.locator("svg .tick")
    assert all(400 <= float(label) <= 600 for label in ticks.all_text_contents())
    title = page.locator("svg .axis-title").bounding_box()
    assert all(title["x"] + title["width"] < tick.bounding_box()["x"] for tick in ticks.all())


def test_a_rerun_removes_only_its_own_outdated_pages(cli, write):
    for name in "abc":
        write(f"class/{name}.yaml", RIGHT)
    cli("check", "class", "-o", "marks", "--jobs", 1)
    kept, outdated, edited = sorted(Path("marks/feedback").iterdir())
    edited.write_text("with my notes")
    mine = write("marks/feedback/mine-0123abcd.html", "mine")
    write("marks/gradebook.csv", "my own marks")
    for name in "bc":
        Path(f"class/{name}.yaml").unlink()
    cli("check", "class", "-o", "marks", "--jobs", 1)
    assert set(Path("marks/feedback").iterdir()) == {kept, edited, mine} and not outdated.exists()
    assert [path.read_text() for path in Path("marks").glob("gradebook-edited-*.csv")] == ["my own marks"]


@pytest.mark.parametrize(
    ("rubric", "said"),
    [
        ("sections: [conclusion]", "'conclusions'"),
        ("sections: aim\nmanual: {sections: 2}", "already the name of a rule"),
        ("manual: {style: -1}", "negative"),
        ("quantities: {d: {aliases: D}, D: {claim: 1}}", "something else"),
    ],
)
def test_slips_in_a_rubric(cli, write, rubric, said):
    finished = cli("check", write("lab.yaml", RIGHT), "--rubric", write("r.yaml", rubric))
    assert finished.status == 2 and finished.err.startswith("r.yaml:") and said in finished.err
