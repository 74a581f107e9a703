"""The Word report, read back with python-docx, and printed by LibreOffice where that is installed."""

import json
import re
import subprocess
import zipfile
from pathlib import Path

import docx
import pytest
from docx.shared import Inches, Pt

import reportgen
from reportgen.report.render.word.omml import omml

from helpers import CYLINDER, EVERYTHING, EXAMPLES, PENDULUM, program


def part(path, name="word/document.xml"):
    with zipfile.ZipFile(path) as package:
        return package.read(name).decode()


def converted(paths, kind, folder):
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program("soffice"), profile, "--headless", "--convert-to", kind, "--outdir", folder, *paths]
    subprocess.run(command, check=True, capture_output=True, timeout=900)
    return [folder / f"{path.stem}.{kind}" for path in paths]


def text_of(pdf):
    return "".join(subprocess.check_output([program("pdftotext"), "-layout", pdf, "-"], text=True).split())


@pytest.mark.parametrize(
    ("latex", "outline"),
    [
        (r"\frac{a}{b^2}", "f(num(a)den(sSup(e(b)sup(2))))"),
        (r"\sqrt[3]{x_i}", "rad(deg(3)e(sSub(e(x)sub(i))))"),
        (r"\sum_{i}^{n} x = y", "nary(sub(i)sup(n)e(x))=y"),
        (r"\left| \overline{x} \right|", "d(e(bar(e(x))))"),
        (r"\begin{pmatrix} a & b \\ c & d \end{pmatrix}", "d(e(m(mr(e(a)e(b))mr(e(c)e(d)))))"),
        (r"20^\circ \not= 1{,}5", "20°≠1,5"),
    ],
)
def test_maths_keeps_its_structure(latex, outline):
    bare = re.sub(r"<([mw]:\w+Pr)>.*?</\1>|</?m:(oMath|r|t)\b[^>]*>", "", omml(latex))
    assert re.sub(r"</m:\w+>", ")", re.sub(r"<m:(\w+)>", r"\1(", bare)) == outline


def test_real_styles_tables_equations_and_figures(write):
    report = docx.Document(reportgen.build(write("lab.yaml", PENDULUM + "language: de"), "lab.docx"))
    by_style = {}
    for paragraph in report.paragraphs:
        by_style.setdefault(paragraph.style.name, []).append(paragraph.text)
    assert by_style["Title"] == ["Gravity from a simple pendulum"] and "Messwerte" in by_style["Heading 1"]
    assert by_style["Image Caption"][0].split()[:2] == ["Abbildung", "1."]
    assert any("12,71" in [cell.text for cell in row.cells] for table in report.tables for row in table.rows)
    (figure,) = report.inline_shapes
    assert 100 < figure.width.mm <= 164 and "<m:f>" in part("lab.docx")


def test_a_column_has_room_for_its_equations(write):
    """LibreOffice sets them in 12 points, where a digit of Times is 6 points wide."""
    text = "report: |\n  | n | x |\n  |---|---|\n  | 1 | $12345678901234567890$ |\n"
    table = docx.Document(reportgen.build(write("lab.yaml", CYLINDER + text), "lab.docx")).tables[-1]
    assert table.columns[1].width > Pt(20 * 6)


def test_the_same_input_gives_the_same_bytes(write):
    source = write("lab.yaml", CYLINDER)
    assert reportgen.build(source, "a.docx").read_bytes() == reportgen.build(source, "b.docx").read_bytes()


def test_every_reference_is_a_field_with_its_bookmark(own_report, pango):
    body = part(reportgen.build(own_report, "lab.docx"))
    targets = re.findall(r"REF (_Ref\d+)", body)
    assert len(targets) >= 8 and set(targets) <= set(re.findall(r'w:name="(_Ref\d+)"', body))
    assert "SEQ Figure" in body and "TOC " in body and "&lt;b&gt;tags&lt;/b&gt; &amp; signs" in body
    assert "example.org" in part("lab.docx", "word/_rels/footnotes.xml.rels")


def test_check_and_extract_read_it(cli, write):
    reportgen.build(write("lab.yaml", CYLINDER + "claimed: {rho: (2360 ± 59) kg/m^3}"), "lab.docx")
    assert cli("extract", "lab.docx", "-o", "back").status == 0
    assert Path("back/lab.yaml").read_bytes() == Path("lab.yaml").read_bytes()
    assert json.loads(cli("check", "lab.docx", "--json", "--jobs", 1).out)["submissions"][0]["status"] == "pass"
    reportgen.build("lab.yaml", "bare.docx", embed=False)
    assert "holds no experiment" in cli("extract", "bare.docx").err


def test_a_course_supplies_its_styles(cli, write):
    course = docx.Document(reportgen.build(write("old.yaml", "title: Last year's answers"), "old.docx"))
    course.sections[0].page_width = Inches(8.5)
    course.sections[0].header.paragraphs[0].text = "Physics 101"
    course.styles["Heading 1"].font.size = Pt(20)
    course.styles["Heading 1"].element.styleId = "berschrift1"  # as a German Word has it
    course.styles["Compact"].delete()
    write("course/style.css", "")
    course.save("course/reference.docx")
    assert cli("build", write("lab.yaml", CYLINDER), "-o", "lab.docx", "--template", "course").status == 0
    report = docx.Document("lab.docx")
    assert {p.style.font.size for p in report.paragraphs if p.text == "Data"} == {Pt(20)}
    assert (report.sections[0].page_width, report.sections[0].header.paragraphs[0].text) == (Inches(8.5), "Physics 101")
    assert report.tables[0].cell(0, 0).paragraphs[0].style.name == "Compact" and "Last year" not in part("lab.docx")
    assert cli("extract", "lab.docx", "-o", "back").out.split() == [str(Path("back/lab.yaml"))]


def test_a_damaged_reference_is_named(cli, write):
    write("course/reference.docx", "not a Word file")
    finished = cli("build", write("lab.yaml", CYLINDER), "-o", "lab.docx", "--template", "course")
    assert finished.status == 2 and "reference.docx: this is not a Word file" in finished.err


def test_libreoffice_counts_alike_and_keeps_the_sources(own_report, pango, cli, tmp_path):
    report = reportgen.build(own_report, tmp_path / "lab.docx")
    text = text_of(*converted([report], "pdf", tmp_path / "office"))
    assert "SeeEquation3,(2),Section1.1,AppendixA,Table1,Figure2andSection2." in text and "¿" not in text
    assert "3Inatable." in text and all(str(term) in text for term in range(101, 117))
    (saved,) = converted([report], "docx", tmp_path / "office")
    assert cli("extract", saved, "-o", "back").status == 0
    assert Path("back/report.md").read_bytes() == Path("report.md").read_bytes()


def test_libreoffice_opens_every_example(pango, tmp_path):
    program("soffice")
    reports = [reportgen.build(source, tmp_path / f"{source.stem}.docx") for source in [*EXAMPLES, EVERYTHING]]
    texts = {pdf.stem: text_of(pdf) for pdf in converted(reports, "pdf", tmp_path / "office")}
    # LibreOffice prints ¿ for an equation that it cannot read.
    assert [name for name, text in texts.items() if "¿" in text or len(text) < 1000] == []
