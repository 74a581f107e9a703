"""`review.yaml`, typed by hand or saved by the page."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from reportgen import ExperimentError
from reportgen.grading.review.reading import Entry, read_review
from reportgen.grading.review.saving import change_review, storable

from helpers import seeded
from wire_class import RUBRIC, Wire

REVIEW = Path("marks/review.yaml")
ADA, BO = "class/Ada_501_assignsubmission_file/lab.yaml", "class/Bo_502_assignsubmission_file/lab.yaml"


@pytest.fixture
def check(cli, write):
    write("rubric.yaml", RUBRIC + "manual: {discussion: 4, figures: 2}")
    write(ADA, Wire.measured(1).text(rho="1 ± 1 m"))

    def check(whole=False):
        finished = cli("check", "class", "--rubric", "rubric.yaml", "-o", "marks", "--json", "--jobs", 1)
        return finished if whole else json.loads(finished.out)["submissions"]

    return check


def test_points_and_comments_reach_every_output_and_the_file_stays(check, write):
    assert [(one["points"], one["max_points"], one["needs_review"]) for one in check()] == [(6, 16, True)]
    typed = "students:\n  501:  # Ada\n    points: {discussion: 2,5, figures: 2, rho.claim: 4}\n    comment: =1+1 <b>\n"
    write(REVIEW, typed)
    write(BO, Wire.measured(2).text())
    ada, bo = check()
    assert (ada["points"], ada["status"], ada["needs_review"], bo["needs_review"]) == (14.5, "pass", False, True)
    assert ada["rules"][-2] == {"rule": "discussion", "points": 2.5, "max_points": 4}
    rows = list(csv.DictReader(Path("marks/gradebook.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["d.claim"], row["discussion"], row["comment"]) for row in rows] == [
        ("2.0", "2.5", "'=1+1 <b>"),
        ("2.0", "", ""),
    ]
    assert "=1+1 &lt;b&gt;" in next(Path("marks/feedback").glob("Ada*")).read_text("utf-8")
    assert REVIEW.read_text() == typed


@pytest.mark.parametrize("runs_between", [0, 1])
def test_work_that_changed_after_a_review_by_hand(check, write, runs_between):
    check()
    write(REVIEW, "students: {'501': {points: {discussion: 3, figures: 1}}}")
    assert not any(check()[0]["needs_review"] for _ in range(runs_between))
    write(ADA, Wire.measured(1).text())
    assert [(ada["points"], ada["needs_review"]) for ada in check() + check()] == [(14, True)] * 2
    write(REVIEW, "students: {'501': {points: {discussion: 4, figures: 1}}}")
    assert not check()[0]["needs_review"]


def test_a_file_is_its_own_key_however_it_is_reached(cli, write):
    write("class/a.yaml", Wire.measured(1).text())
    write(REVIEW, "students: {a.yaml: {comment: Good.}, gone.yaml: {comment: Hm.}}")
    finished = cli("check", "class", write("late.yaml", Wire.measured(2).text()), "-o", "marks", "--json", "--jobs", 1)
    assert [one["comment"] for one in json.loads(finished.out)["submissions"]] == ["Good.", ""]
    assert "gone.yaml" in finished.err


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ("points: {discusion: 3}", "did you mean 'discussion'"),
        ("points: {discussion: 5}", "more than the 4"),
        ("points: {discussion: -1}", "negative"),
        ("points: {discussion: good}", "not a number"),
        ("points: 3", "needs a rule"),
        ("coment: x", "'comment'"),
    ],
)
def test_a_slip_in_the_review_stops_the_run(check, write, entry, said):
    write(REVIEW, f"students:\n  '501':\n    {entry}\n")
    finished = check(whole=True)
    assert finished.status == 2 and "review.yaml:3:" in finished.err and said in finished.err
    assert not Path("marks/gradebook.csv").exists()


def with_entry(key, entry):
    return lambda review: replace(review, students=review.students | {key: entry})


def test_a_save_keeps_what_was_typed_by_hand(write):
    others = "    b:\n        comment: >\n            Folded\n            text.\n"
    write(
        REVIEW,
        f"# Week 3\nstudents:\n    a:  # ask them\n        # was ill\n        points: {{x: 1}}\n\n    # next\n"
        f"{others}format: 1\n",
    )
    change_review(REVIEW, with_entry("a", Entry({"x": 2})))
    change_review(REVIEW, with_entry("c", Entry(comment="New")))
    change_review(REVIEW, lambda review: replace(review, remarks=("Units!",)))
    text = REVIEW.read_text()
    assert all(kept in text for kept in ("# Week 3", "# ask them", "# was ill", "# next", others))
    assert yaml.safe_load(text)["students"] == {
        "a": {"points": {"x": 2}},
        "b": {"comment": "Folded text.\n"},
        "c": {"comment": "New"},
    }


def test_any_comment_comes_back(write):
    @seeded(60)
    @given(
        st.text("ab :#-'\"\\{}[],|>\n\t\0ρ\u2028%&*!?", max_size=30).map(storable),
        st.sampled_from(["007", "a/b: c.yaml", 'it\'s "x"']),
    )
    def comes_back(comment, key):
        change_review(REVIEW, with_entry(key, Entry({"g.claim": 0.25}, comment, "0123")))
        assert read_review(REVIEW).students[key] == Entry({"g.claim": 0.25}, comment, "0123")
        assert yaml.safe_load(REVIEW.read_text("utf-8"))["students"][key].get("comment", "") == comment

    comes_back()


def test_saves_at_the_same_time_all_arrive(write):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: change_review(REVIEW, with_entry(str(n), Entry({"x": n}))), range(20)))
    assert {key: entry.points["x"] for key, entry in read_review(REVIEW).students.items()} == {
        str(n): n for n in range(20)
    }


def test_a_save_that_fails_halfway_leaves_the_file_whole(write, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    change_review(REVIEW, with_entry("a", Entry({"x": 1})))
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(ExperimentError, match="No space"):
        change_review(REVIEW, with_entry("b", Entry({"x": 2})))
    assert list(read_review(REVIEW).students) == ["a"]
