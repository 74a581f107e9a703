"""The printed pages, measured, through both engines."""

import io
import re
import subprocess

import numpy as np
import PIL.Image
import pypdfium2
import pytest
from pypdf import PdfReader

from reportgen.report.build import Options, Report
from reportgen.report.embedded_sources import unpack
from reportgen.report.render.fonts import with_fonts
from reportgen.report.render.pdf import render_pdf, svg_as_pdf

from helpers import ROOT, program

MILLIMETRE = 72 / 25.4
WORDS = "The carriage ran along the track while the gate timed it, and we noted each reading twice over. "
OWN_REPORT = f"""\
title: A cart
authors: [A. Student]
report: |
  {{{{ section contents }}}}

  # Setting up {{#sec-first}}
  It was level.[^a] {WORDS * 14}

  $$y = \\frac{{4321}}{{\\sqrt{{8765}}}} + {" + ".join(f"{7001 + n} x^{{{n}}}" for n in range(24))}$$ {{#eq-long}}

  ![The track](tall.png){{width=60%}}

  {WORDS * 4} Filler ends here.

  {WORDS * 22}

  ## Second try
  See @eq-long.[^b]

  |{"|".join(f"head{n}" for n in range(24))}|
  |{"---|" * 24}
  |{"|".join(str(550001 + n) for n in range(24))}|

  $$\\begin{{pmatrix}} {" & ".join(str(9001 + n) for n in range(20))} \\end{{pmatrix}}$$

  {WORDS * 30}

  # Summing up
  Done. Жанна, ℓ ≪ ħ.

  [^a]: Checked with a marble.
  [^b]: Another note.
"""


@pytest.fixture(scope="module", params=["weasyprint", "browser"])
def engine(request):
    request.getfixturevalue("pango") if request.param == "weasyprint" else program("chromium")
    return request.param


def built(source, engine, template=None):
    report = Report(source, Options(pdf_engine=engine, template=template))
    (content,) = report.render(source.with_suffix(".pdf"), "pdf").values()
    return content, [notice.message for notice in report.analysis.scope.notices if notice.code == "pdf"]


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    PIL.Image.new("RGB", (600, 800), "gray").save(folder / "tall.png")
    (folder / "lab.yaml").write_text(OWN_REPORT, encoding="utf-8")
    return folder / "lab.yaml"


@pytest.fixture(scope="module")
def pdf(source, engine):
    content, complaints = built(source, engine)
    assert complaints == []
    return content


def texts(content):
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(content)]


def inks(content, foot=24):
    """Of each page: the blank millimetres to the left and right, and the share of its text area that is empty."""
    for page in pypdfium2.PdfDocument(content):
        dark = np.asarray(page.render(scale=1, grayscale=True).to_pil().convert("L")) < 200
        bottom, columns = round(len(dark) - foot * MILLIMETRE), np.flatnonzero(dark.any(axis=0))
        empty = (bottom - np.flatnonzero(dark[:bottom].any(axis=1))[-1]) / (bottom - 22 * MILLIMETRE)
        yield columns[0] / MILLIMETRE, (dark.shape[1] - columns[-1]) / MILLIMETRE, empty


def test_every_number_is_text(pdf):
    found = set(re.findall(r"\d{4,}", " ".join(texts(pdf))))
    assert found >= set(map(str, [4321, 8765, *range(7001, 7025), *range(9001, 9021), *range(550001, 550025)]))


def test_nothing_leaves_the_margins_and_pages_are_full(pdf):
    pages = list(inks(pdf))
    assert all(left > 22 and right > 22 for left, right, _ in pages)
    assert len(pages) > 2 and all(empty < 0.2 for *_, empty in pages[:-1])


def test_text_passes_a_figure_that_does_not_fit(pdf):
    first, second, *_ = texts(pdf)
    assert "Filler ends here" in first and "Figure 1" in second


def test_the_contents_give_each_headings_page_and_pages_are_numbered(pdf):
    pages = texts(pdf)
    for heading in ("Second try", "Summing up"):
        number = max(at for at, page in enumerate(pages, 1) if heading in page)
        assert number > 1 and str(number) == re.search(rf"{heading}[ .]*(\d+)", by_lines(pdf))[1]
    assert all(page.endswith(str(at)) or page.startswith(str(at)) for at, page in enumerate(pages, 1))


def by_lines(content):
    command = [program("pdftotext"), "-layout", "-l", "1", "-", "-"]
    return subprocess.run(command, input=content, check=True, capture_output=True).stdout.decode()


def test_a_footnote_stands_on_the_page_of_its_mark(pdf):
    for mark, note in (("It was level", "Checked with a marble"), ("See Equation 1", "Another note")):
        assert [note in page for page in texts(pdf)] == [mark in page for page in texts(pdf)]


def test_links_sources_author_and_fonts(pdf):
    reader = PdfReader(io.BytesIO(pdf))
    assert {"eq-long", "sec-first"} <= {name.removeprefix("/") for name in reader.named_destinations}
    assert (reader.metadata.title, reader.metadata.author) == ("A cart", "A. Student")
    folder, name = unpack(pdf)
    assert folder.read(name, 10**6).decode() == OWN_REPORT
    fonts = {font.get_object()["/BaseFont"] for page in reader.pages for font in page["/Resources"]["/Font"].values()}
    assert all(re.search("Report|STIX", font) for font in fonts)


def test_a_courses_narrower_page(source, engine, tmp_path):
    (tmp_path / "style.css").write_text("@page { size: letter; margin: 22mm 40mm 24mm } html { font-size: 12pt }")
    content, complaints = built(source, engine, template=tmp_path)
    pages = list(inks(content))
    assert complaints == [] and PdfReader(io.BytesIO(content)).pages[0].mediabox.width == 612
    assert all(left > 39 and right > 39 for left, right, _ in pages)
    assert all(empty < 0.2 for *_, empty in pages[:-1])


def test_a_character_that_no_font_has_is_named(engine, write):
    _, complaints = built(write("lab.yaml", "text: {aim: A \U000efffd sign}"), engine)
    assert len(complaints) == 1 and "U+EFFFD" in complaints[0]


def test_a_sign_that_the_bold_face_lacks_is_printed_in_bold_text(engine):
    page = '<style>/* fonts */ body { font: bold 40px "Report Serif" }</style><p style="color: white">a<p>⌀'
    (sheet,) = pypdfium2.PdfDocument(render_pdf(with_fonts(page), {}, engine)[0])
    assert np.asarray(sheet.render().to_pil().convert("L")).min() < 50


def test_an_examples_pages_are_full(engine):
    content, complaints = built(ROOT / "example_experiments" / "pendulum.yaml", engine)
    assert complaints == [] and all(empty < 0.2 for *_, empty in list(inks(content))[:-1])


def test_tall_folded_tables_leave_no_hole(engine, write):
    def columns(rows):
        return {name: {"values": [round(100 + n / 7, 3) for n in range(rows)]} for name in "abcd"}

    tables = {"one": {"columns": columns(50)}, "two": {"columns": columns(72)}}
    content, _ = built(
        write("lab.yaml", f'tables: {tables}\nreport: "{{{{ table one }}}}\\n\\n{{{{ table two }}}}"'), engine
    )
    (*_, empty), _ = inks(content)
    assert empty < 0.2


def test_a_drawing_becomes_one_page_of_its_own_shape(engine):
    svg = b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 10"><rect width="40" height="10"/></svg>'
    (page,) = pypdfium2.PdfDocument(svg_as_pdf(svg, engine))
    assert page.get_width() / page.get_height() == pytest.approx(4, rel=0.02)
    assert np.asarray(page.render().to_pil().convert("L")).mean() < 15
