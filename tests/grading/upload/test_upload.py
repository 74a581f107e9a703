"""Made-up worksheets of each platform, which come back with their grades and nothing else changed."""

import json
import zipfile
from pathlib import Path

import pytest

from wire_class import RUBRIC, Wire, zipped

FULL, SIX = Wire.measured(1).text(), Wire.measured(2).text(rho=None)  # of ten points
MOODLE = {
    "Ada Uno_501_assignsubmission_file/lab.yaml": FULL,
    "Bo Due_502_assignsubmission_file_lab.yaml": SIX,
    "Cy Tre_503_assignsubmission_file/essay.docx": "words",
}
CANVAS = {"unoada_501_7001_lab.yaml": FULL, "duebo_LATE_502_7002_lab.yaml": SIX}
BLACKBOARD = {f"Wire_{user}_attempt_2026-03-02-09-30-00_lab.yaml": text for user, text in (("ada", FULL), ("bo", SIX))}


@pytest.fixture
def upload(cli, write):
    def upload(files, sheet, *flags):
        paths = write("class.zip", zipped(files)), "--rubric", write("rubric.yaml", RUBRIC)
        return cli("check", *paths, "-o", "marks", "--gradebook", write("sheet.csv", sheet), "--jobs", 1, *flags)

    return upload


def feedback():
    with zipfile.ZipFile("marks/upload/feedback.zip") as archive:
        return archive.namelist()


@pytest.mark.parametrize(
    ("files", "sheet", "grades", "encoding"),
    [
        (
            MOODLE,
            '\ufeffIdentifier,"Full name",Grade,"Maximum Grade","Last modified (grade)"\n'
            '"Participant 501","Ada Uno",{},25.00,-\n"Participant 502","Bo Due",{},25.00,-\n'
            '"Participant 503","Cy Tre",,25.00,-\n',
            ["25.00", "15.00"],
            "utf-8",
        ),
        (
            MOODLE,
            'ID,"Vollständiger Name",Bewertung,Bestwertung\r\nTeilnehmer/in501,"Ada Uno",{},"7,50"\r\n'
            'Teilnehmer/in502,"Bo Due",{},"7,50"',
            ['"7,50"', '"4,50"'],
            "cp1252",
        ),
        (
            MOODLE,
            "Tunniste;Koko nimi;Arvosana;Suurin arvosana\nOsallistuja 501;Ada Uno;{};10,00\n"
            "Osallistuja 502;Bo Due;{};10,00\n",
            ["10,00", "6,00"],
            "utf-8",
        ),
        (
            CANVAS,
            "Student,ID,SIS User ID,Section,Wire (77),Current Score\n,,,,Manual Posting,\n"
            "    Points Possible,,,,5.00,(read only)\n"
            '"Uno, Ada",501,,"A\nB",{},=1\n"Due, Bo",502,,A,{},\n"Student, Test",509,,A,,\n',
            ["5.00", "3.00"],
            "utf-8",
        ),
        (BLACKBOARD, 'Username,"Wire [Total Pts: 1,000 Score] |3"\nada,{}\nbo,{}\n', ["1000.00", "600.00"], "utf-8"),
        (
            BLACKBOARD,
            '\ufeff"Username"\t"Total [Total Pts: up to 80 Score] |1"\t"Lens [Total Pts: 30 Score] |2"\t'
            '"Wire [Total Pts: 50 Score] |3"\r\n'
            '"ada"\t"9"\t"9"\t"{}"\r\n"BO"\t""\t""\t"{}"\r\n',
            ["50.00", "30.00"],
            "utf-16-le",
        ),
    ],
)
def test_only_the_grades_change(upload, files, sheet, grades, encoding):
    finished = upload(files, sheet.format("", "").encode(encoding))
    assert Path("marks/upload/sheet.csv").read_bytes() == sheet.format(*grades).encode(encoding), finished.err


HEADER = "Identifier,Full name,Group,Grade,Maximum Grade,Feedback comments\n"


def test_who_gets_no_grade_is_listed(upload, write):
    rows = [f"Participant {n},{name},,,10.00,\n" for n, name in ((501, "Ada Uno"), (503, "Cy Tre"), (504, "Di Vier"))]
    write("marks/review.yaml", 'students: {"501": {comment: "=Good;@ <b>\\n  very"}}')
    said = upload(MOODLE, HEADER + "".join(rows)).out
    assert Path("marks/upload/sheet.csv").read_text().splitlines()[1:] == [
        'Participant 501,Ada Uno,,10.00,10.00,"&#61;Good;&#64;&#32;&lt;b&gt;<br>  very"',
        *map(str.strip, rows[1:]),
    ]
    assert feedback() == ["Ada Uno_501_assignsubmission_file/feedback.html"]
    for listed in ("review:\n  Cy Tre (503)", "nothing:\n  Di Vier (504)", "worksheet:\n  Bo Due (502)"):
        assert listed in said


def test_a_moodle_groups_grade_goes_to_its_members_and_not_to_its_number(upload):
    rows = "Participant 7,Ada,Team 1,,10.00,\nParticipant 8,Bo,Team 1,,10.00,\nParticipant 31,Cy,Team 2,,10.00,\n"
    upload({"Team 1_31_assignsubmission_file/lab.yaml": SIX}, HEADER + rows)
    assert [row.split(",")[3] for row in Path("marks/upload/sheet.csv").read_text().splitlines()[1:]] == [
        "6.00",
        "6.00",
        "",
    ]


SEVERAL = "Student,ID,Wire (77),Lens (78)\nPoints Possible,,10,20\nAda,501,,\nBo,502\n"


def test_a_column_in_doubt_must_be_named(upload):
    finished = upload(CANVAS, SEVERAL)
    assert finished.status == 2 and "sheet.csv:1" in finished.err and "--column: Wire (77); Lens (78)" in finished.err
    assert not Path("marks").exists()
    upload(CANVAS, SEVERAL, "--column", "lens")
    assert Path("marks/upload/sheet.csv").read_text().endswith("Ada,501,,20.00\nBo,502,,12.00\n")
    assert feedback() == ["duebo_LATE_502_7002_feedback.html", "unoada_501_7001_feedback.html"]


@pytest.mark.parametrize(
    ("sheet", "said"),
    [
        ("a,b\n1,2\n", "not a worksheet"),
        ("", "no students"),
        (b"PK\x03\x04", "workbook"),
        ("Identifier,Grade,Scale\nParticipant 501,,Good\n", "scale"),
        (HEADER + "Participant 9,Zed,,,10.00,\n", "none of these submissions"),
        (HEADER + "Participant 501,Ada,,,10.00,\n" * 2, "second row"),
        ("Student,ID,Wire (77)\nPoints Possible,,n/a\nAda,501,\n", "sheet.csv:2"),
        (HEADER + "".join(f"Participant 50{n},Ada,,,{top},\n" for n, top in enumerate([10, "", 10])), "sheet.csv:3"),
        ("Student,ID,Wire (77)\nPoints Possible,,10\nAda,501,\n", "none of these submissions"),
    ],
)
def test_a_wrong_worksheet_is_refused(upload, sheet, said):
    finished = upload(MOODLE, sheet)
    assert (finished.status, said in finished.err, Path("marks").exists()) == (2, True, False)


def test_a_gradescope_autograder(cli, write):
    def results():
        cli(
            "check",
            "submission",
            "--rubric",
            write("rubric.yaml", RUBRIC + "manual: {style: 5}"),
            "--gradescope",
            "results.json",
        )
        return json.loads(Path("results.json").read_text())

    write("submission/notes.txt", "nothing")
    assert results()["score"] == 0 and "no experiment file" in results()["output"]
    write("submission/lab.yaml", SIX)
    write("submission/report.pdf", "%PDF-1.7")
    found = results()
    assert (found["score"], sum(test["max_score"] for test in found["tests"])) == (6, 10)
    assert [(t["name"], t["score"]) for t in found["tests"] if "missing" in t["output"]] == [("rho.claim", 0)]
