"""A course's own templates."""

import pytest
from pypdf import PdfReader

import reportgen

from helpers import ROOT

EXTENDS = '{% extends "reportgen/report.html" %}\n'


@pytest.fixture
def built(write):
    def built(files, output="lab.html"):
        for name, content in files.items():
            write(f"course/{name}", content)
        return reportgen.build(
            write("lab.yaml", "title: A <b>\nmeasurements: {x: [1, 2, 3, 4, 5, 6, 7, 8, 9, 9]}"),
            output,
            template="course",
        ).read_text("utf-8")

    return built


def test_one_block_is_replaced_and_the_rest_stays(built):
    page = built({"report.html": EXTENDS + "{% block footer %}<p>End of {{ report.title | plain }}</p>{% endblock %}"})
    assert "<p>End of A &lt;b&gt;</p>" in page and 'id="analysis"' in page


def test_a_stylesheet_alone_comes_after_the_built_in_one(built):
    page = built({"style.css": "h1 > i { color: teal }"})
    assert page.index("h1 > i { color: teal }") > page.index("@page")


@pytest.mark.parametrize(
    "template",
    [
        EXTENDS + "{% block stylesheet %}{% endblock %}",
        """<!DOCTYPE html>{% for part in report.sections %}{% for item in part.blocks if item.kind == "equation" %}
        <p>{{ item.pieces | equation }}{% endfor %}{% endfor %}""",
    ],
    ids=["own stylesheet", "own page"],
)
def test_fractions_stand_without_the_built_in_stylesheet(write, page, template):
    write("course/report.html", template)
    source = write("lab.yaml", r"text: {theory: '$$\frac{11}{22}$$'}")
    page.goto(reportgen.build(source, "lab.html", template="course").absolute().as_uri())
    above, below = page.evaluate("[...document.querySelectorAll('.layer')].map(e => e.getBoundingClientRect())")
    assert above["x"] == pytest.approx(below["x"], abs=0.1) and below["y"] - above["y"] > 15


def test_a_covers_paragraphs_take_the_covers_alignment(write, page):
    folder = ROOT / "example_experiments" / "course_template"
    page.goto(reportgen.build(write("lab.yaml", "authors: [A]"), "lab.html", template=folder).absolute().as_uri())
    assert page.evaluate("getComputedStyle(document.querySelector('.cover .authors')).textAlign") == "center"


def test_latex_has_blocks_too(built):
    template = '((* extends "reportgen/report.tex" *))((* block preamble *))\\usepackage{times}((* endblock *))'
    assert "\\usepackage{times}" in built({"report.tex": template}, "lab.tex")


def test_the_example_template(pango, write):
    folder = ROOT / "example_experiments"
    pages = PdfReader(reportgen.build(folder / "pendulum.yaml", "lab.pdf", template=folder / "course_template")).pages
    assert (pages[0].mediabox.width, pages[0].mediabox.height) == (612, 792)
    assert "Checked on" in pages[0].extract_text() and "Abstract" not in pages[0].extract_text()


@pytest.mark.parametrize(
    "body",
    [
        "{{ report.__class__.__init__.__globals__ }}",
        "{{ asset.func.__globals__ }}",
        "{{ report.sections.clear() }}",
        "{% include '../lab.yaml' %}",
        "{{ asset('../lab.yaml') }}",
        "{{ asset.args[0].root.parent.joinpath('lab.yaml').read_text() }}",
        "{{ report.figures[0].picture.edges.tofile('written') }}",
        "{{ 9 ** 999999999 }}",
        "{{ 'x' * 10000000000 }}",
        "{{ report.titel }}",
        "{% if %}",
    ],
)
def test_the_sandbox_refuses_with_the_templates_line(built, body):
    with pytest.raises(reportgen.ExperimentError, match=r"report\.html:2:"):
        built({"report.html": EXTENDS + "{% block footer %}" + body + "{% endblock %}"})
