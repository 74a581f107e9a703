"""The PDF report."""

import subprocess

import pytest
from pypdf import PdfReader
from pytest import approx

import reportgen
from reportgen.report.render.pdf import render_pdf

from helpers import CYLINDER, PENDULUM, program


@pytest.fixture(scope="module")
def pdf(pango, tmp_path_factory):
    source = tmp_path_factory.mktemp("pdf") / "lab.yaml"
    source.write_text(PENDULUM, encoding="utf-8")
    return reportgen.build(source)


def test_pages_are_a4_with_vector_graphs(pdf):
    assert pdf.name == "lab.pdf"
    for page in PdfReader(pdf).pages:
        assert (page.mediabox.width, page.mediabox.height) == approx((595.3, 841.9), abs=0.1)
        assert not page.images


def test_results_can_be_searched(pdf):
    text = subprocess.run([program("pdftotext"), pdf, "-"], check=True, capture_output=True).stdout.decode()
    assert "g = (9.809 ± 0.048) m/s²" in text


def test_fonts_are_embedded_and_none_is_the_systems(pdf):
    fonts = [font.get_object() for page in PdfReader(pdf).pages for font in page["/Resources"]["/Font"].values()]
    assert fonts
    for font in fonts:
        assert "Report" in font["/BaseFont"]
        assert "/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"]


def test_the_renderer_reads_no_file(pango, tmp_path):
    secret = tmp_path / "secret.css"
    secret.write_text("p::after { content: 'leaked' }")
    page = f'<link rel="stylesheet" href="{secret.as_uri()}"><link rel="attachment" href="{secret.as_uri()}"><p>text'
    content, complaints = render_pdf(page, {})
    (tmp_path / "out.pdf").write_bytes(content)
    reader = PdfReader(tmp_path / "out.pdf")
    assert (reader.pages[0].extract_text(), dict(reader.attachments)) == ("text", {})
    assert complaints


def test_harfbuzz_subset_is_optional(pango, cli, write, monkeypatch):
    monkeypatch.setattr("weasyprint.pdf.fonts.harfbuzz_subset", None)
    finished = cli("build", write("lab.yaml", CYLINDER), "--strict")
    assert (finished.status, finished.err) == (0, "")
