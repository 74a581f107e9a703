"""Made-up downloads of each platform: one row a student, whatever was handed in."""

import json
import os
import unicodedata
from pathlib import Path

import pytest

import reportgen

from wire_class import RUBRIC, Wire, zipped

ONE, TWO = Wire.measured(1), Wire.measured(2)
WRONG = ONE.text(rho="1 ± 1 m")
HANDED_IN = {
    ("Ada Uno", "501"): {"lab.yaml": ONE.text(), "photo.jpg": "x"},
    ("Bo Due", "502"): {
        "lab.yaml": TWO.text("daten/messübung.csv"),
        unicodedata.normalize("NFD", "MESSÜBUNG.CSV"): TWO.csv,
    },
    ("Cy Tre", "503"): {"essay.docx": "words", "scan.pdf": "%PDF-1.7"},
    ("Di Vier", "504"): {
        "all.zip": zipped({"lab/lab.yaml": Wire.measured(3).text("r.csv"), "lab/r.csv": Wire.measured(3).csv})
    },
    ("Ed Five", "505"): {"notes.txt": "sorry"},
}
LAYOUTS = {
    "moodle": "{name}_{id}_assignsubmission_file/{file}",
    "older moodle": "{name}_{id}_assignsubmission_file_/{file}",
    "flat moodle": "{name}_{id}_assignsubmission_file_{file}",
    "canvas": "{squashed}_{id}_{number}_{file}",
    "blackboard": "Lab_2_{id}_attempt_2026-03-02-09-30-00_{file}",
    "gradescope": "export/submission_9{id}/{file}",
}


def download(layout):
    files, pattern = {}, LAYOUTS[layout]
    for (name, number), own in HANDED_IN.items():
        squashed = name.replace(" ", "").lower()
        for file, content in own.items():
            files[pattern.format(name=name, id=number, file=file, squashed=squashed, number=7000 + len(files))] = (
                content
            )
        if layout == "blackboard":
            files[f"Lab_2_{number}_attempt_2026-03-02-09-30-00.txt"] = f"Name: {name} ({number})\nAssignment: Lab_2\n"
        if "moodle" in layout:
            files[pattern.format(name=name, id=number, file="onlinetext.html").replace("_file", "_onlinetext")] = (
                "<p>Hi"
            )
    if layout == "gradescope":
        entries = (f"submission_9{n}:\n  :submitters:\n  - :name: {name}\n    :sid: '{n}'\n" for name, n in HANDED_IN)
        files["export/submission_metadata.yml"] = "".join(entries)
    return files


@pytest.fixture
def check(cli, write):
    def check(files, *paths):
        write("class.zip", zipped(files))
        finished = cli(
            "check", *(paths or ["class.zip"]), "--rubric", write("rubric.yaml", RUBRIC), "--json", "--jobs", 1
        )
        return json.loads(finished.out)

    return check


def rows(checked):
    return [((one["student"] or {}).get("id"), one["status"]) for one in checked["submissions"]]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_one_row_a_student(check, write, layout):
    expected = [("501", "pass"), ("502", "pass"), ("503", "error"), ("504", "pass"), ("505", "error")]
    packed = check(download(layout))
    assert (rows(packed), packed["similar"]) == (expected, [])
    assert packed["submissions"][0]["student"]["name"] in ("Ada Uno", "adauno")
    said = [packed["submissions"][index]["findings"][0]["message"] for index in (2, 4)]
    assert "essay.docx" in said[0] and "scan.pdf" in said[0] and "notes.txt" in said[1]
    for name, content in download(layout).items():
        write(f"unpacked/{name}", content)
    for paths in (["unpacked"], sorted(Path("unpacked").iterdir())):
        unpacked = check({}, *paths)
        assert rows(unpacked) == expected
        assert [one["work"] for one in unpacked["submissions"]] == [one["work"] for one in packed["submissions"]]


def test_students_come_in_the_order_of_their_names(check):
    names = ["Group 2", "group 10", "Örn", "Zed"]
    checked = check({f"{name}_{509 - n}_assignsubmission_file/notes.txt": "x" for n, name in enumerate(names)})
    assert [one["student"]["name"] for one in checked["submissions"]] == names


def test_a_student_cannot_read_anothers_file(check):
    files = {
        "a_501_7001_lab.yaml": TWO.text("b_502_7003_r.csv"),
        "b_502_7002_lab.yaml": TWO.text("r.csv"),
        "b_502_7003_r.csv": TWO.csv,
    }
    assert rows(check(files)) == [("501", "error"), ("502", "pass")]


def test_canvas_files_sent_again(check):
    checked = check({
        "a_LATE_501_7001_lab.yaml": WRONG, "a_LATE_501_7002_r.csv": TWO.csv,
        "a_LATE_501_7010_lab-1.yaml": ONE.text("r.csv"), "a_LATE_501_7011_r-1.csv": ONE.csv,
        "b_502_7003_lab.yaml": TWO.text("run-1.csv"), "b_502_7004_run-1.csv": TWO.csv, "b_502_7005_run-2.csv": ONE.csv,
        "c_503_text.html": "<p>Here</p>",
    })  # fmt: skip
    assert rows(checked) == [("501", "pass"), ("502", "pass"), ("503", "error")]
    assert [(one["late"], one["needs_review"]) for one in checked["submissions"][:2]] == [(True, False), (False, False)]


@pytest.mark.parametrize(
    "names",
    [
        ["group_1_2026_lab", "group_2_2026_lab"],
        ["ada_2026_101_lab", "bo_2026_102_lab"],
        ["g_1_2_a", "g_3_4_a"],
        ["ada_1_20260302_lab", "bo_2_20260302_lab"],
        ["group_1_260302_lab", "group_2_260302_lab"],
    ],
)
def test_names_that_only_look_like_canvas(check, names):
    assert rows(check({f"{name}.yaml": ONE.text() for name in names})) == [(None, "pass")] * 2


def test_blackboards_latest_attempt_counts(check):
    stem = "Lab_2_jo_b_attempt_2026-03-0"
    receipt = f"Name: Jo B (jo_b)\nFiles:\n\tOriginal filename: rö.csv\n\tFilename: {stem}3-08-00-00_rf6.csv\n"
    files = {f"{stem}2-23-00-00_lab.yaml": WRONG, f"{stem}3-08-00-00_new.yaml": ONE.text("rö.csv")}
    assert rows(check(files | {f"{stem}3-08-00-00_rf6.csv": ONE.csv, f"{stem}3-08-00-00.txt": receipt})) == [
        ("jo_b", "pass")
    ]


def test_a_team_is_not_similar_to_itself(check):
    moodle = {f"Team 1-{name}_assignsubmission_file_/lab.yaml": ONE.text() for name in ("Ada_501", "Jo-Ann B_502")}
    index = "submission_1:\n  :submitters:\n  - {':sid': '501'}\n  - {':sid': '502'}\n"
    gradescope = {"submission_metadata.yml": index, "submission_1/lab.yaml": ONE.text()}
    canvas = {f"{name}_880011_lab.yaml": ONE.text() for name in ("ada_501", "bo_502")}
    for files in (moodle, gradescope, canvas):
        checked = check(files)
        assert (rows(checked), checked["similar"]) == ([("501", "pass"), ("502", "pass")], [])
        assert len({one["file"] for one in checked["submissions"]}) == 2
    assert len(check({name.replace("1-Jo", "2-Jo"): text for name, text in moodle.items()})["similar"]) == 1


def test_a_report_beside_its_experiment_or_alone(check, write):
    page = reportgen.build(write("lab.yaml", TWO.text()), "lab.html").read_bytes()
    word = reportgen.build("lab.yaml", "lab.docx").read_bytes()
    checked = check({
        "a_501_7001_lab.yaml": ONE.text(), "a_501_7002_final.html": page,
        "b_502_7003_final.docx": word, "b_502_7004_sketch.pdf": "%PDF-1.7",
    })  # fmt: skip
    assert (rows(checked), checked["similar"]) == ([("501", "pass"), ("502", "pass")], [])
    assert rows(check({"a.docx": word, "essay.docx": "words"})) == [(None, "pass")]


def test_data_are_found_wherever_the_student_put_them(check, write):
    text, folder = ONE.text("data/r.csv"), "{0}_50{0}_assignsubmission_file/{1}"
    write("data/r.csv", ONE.csv)
    handed = [
        {"lab.yaml": text, "data.zip": zipped({"data/R.csv": ONE.csv})},
        {"work.zip": zipped({"lab.yaml": ONE.text("r.csv")}), "r.csv": ONE.csv},
        {"lab.yaml": text, "lab.html": reportgen.build(write("lab.yaml", text), "lab.html").read_bytes()},
        {"lab.yaml.txt": ONE.text(), "._lab.yaml": "x"},
        {"lab.yaml": ONE.text("r.csv"), "all.zip": zipped({"a/r.csv": ONE.csv, "b/r.csv": TWO.csv})},
        {".DS_Store": "x"},
    ]
    checked = check({folder.format(n, name): own[name] for n, own in enumerate(handed) for name in own})
    assert [status for _, status in rows(checked)] == ["pass"] * 4 + ["error"] * 2


def test_of_two_experiments_none_is_chosen_in_silence(check):
    folder = "Ada_501_assignsubmission_file"
    (draft,) = check({f"{folder}/a.yaml": WRONG.partition("claimed")[0], f"{folder}/b.yaml": ONE.text()})["submissions"]
    assert (draft["status"], draft["needs_review"]) == ("pass", False)
    (rival,) = check({f"{folder}/a.yaml": ONE.text(), f"{folder}/b.yaml": WRONG})["submissions"]
    assert rival["needs_review"] and "b.yaml" in rival["findings"][-1]["message"]


def test_a_later_download_replaces_a_students_work(check, write):
    os.utime(write("first.zip", zipped({"Ada_501_assignsubmission_file/lab.yaml": WRONG})), (0, 0))
    assert rows(check({"Ada_501_assignsubmission_file/lab.yaml": ONE.text()}, "class.zip", "first.zip")) == [
        ("501", "pass")
    ]
