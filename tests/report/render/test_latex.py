"""The LaTeX report. Where TeX is installed, it is compiled and read back."""

import json
import re
import subprocess
from pathlib import Path

import pytest

import reportgen
from reportgen.report.line_breaks import terms_of
from reportgen.report.markup.latex.maths import fault_in, tidied

from helpers import CYLINDER, EVERYTHING, EXAMPLES, PENDULUM, lacking, program


@pytest.fixture
def compiled():
    """Compiles a source, and gives the PDF's text without its spaces."""
    if not subprocess.run([program("kpsewhich"), "siunitx.sty"], capture_output=True).stdout:
        lacking("siunitx")

    def compiled(source, engine="pdflatex", runs=1):
        command = [program(engine), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", source.name]
        for _ in range(runs):
            run = subprocess.run(command, cwd=source.parent, capture_output=True)
            assert run.returncode == 0, run.stdout[-1500:]
        log = source.with_suffix(".log").read_text(errors="replace")
        assert re.findall(r"Overfull \\hbox \(\d\d.*|Missing character.*|Float too large.*", log) == []
        text = subprocess.check_output([program("pdftotext"), "-layout", source.with_suffix(".pdf"), "-"], text=True)
        return "".join(text.split())

    return compiled


def test_readable_source_with_its_figures(write, tmp_path):
    source = reportgen.build(write("lab.yaml", PENDULUM), "out/my lab.tex").read_text("utf-8")
    assert r"\qty{9.809 +- 0.048}{m/s^{2}}" in source and r"\toprule" in source
    assert r"\begin{figure}[!htbp]" in source and r"\label{sec-conclusions}" in source
    (figure,) = re.findall(r"\\adjustimage\{.*\}\{(.*)\}", source)
    assert (tmp_path / "out" / figure).read_bytes().startswith(b"%PDF")


def test_users_text_is_escaped(write):
    text = "title: '100% & #1_a \\input{x}'\ntext: {aim: '$\\input{secret}$ $a^^5cinput$ `\\write18`'}"
    source = reportgen.build(write("lab.yaml", text), "lab.tex").read_text("utf-8")
    assert r"100\% \& \#1\_a \textbackslash{}input\{x\}" in source
    assert not re.search(r"\\input|\\write|\^\^", source)


@pytest.mark.parametrize(
    "latex", [r"\def\x{1}", r"\csname x\endcsname", "a}", r"\begin{document}", "a $ b", r"\frac{1}"]
)
def test_only_maths_passes_as_maths(latex):
    assert fault_in(tidied(latex))


@pytest.mark.parametrize(
    ("latex", "terms"),
    [
        ("a = -b + c^{x-1} - (d - e)", ["a", "= -b", "+ c^{x-1}", "- (d - e)"]),
        (r"\left( a + b \right] + \frac{1}{a + b} \cdot -c", [r"\left( a + b \right]", r"+ \frac{1}{a + b} \cdot -c"]),
    ],
)
def test_an_equation_breaks_only_between_its_terms(latex, terms):
    assert terms_of(latex) == terms


@pytest.mark.parametrize("source", [*EXAMPLES, EVERYTHING], ids=lambda path: path.stem)
def test_it_compiles(source, compiled, pango, tmp_path):
    assert len(compiled(reportgen.build(source, tmp_path / "lab.tex"))) > 1000


def test_the_compiled_pdf_holds_its_sources(compiled, cli, write):
    compiled(reportgen.build(write("lab.yaml", CYLINDER + "claimed: {rho: 2.4 ± 9 g/cm^3}"), "out/lab.tex"))
    assert cli("extract", "out/lab.pdf", "-o", "back").status == 0
    assert Path("back/lab.yaml").read_bytes() == Path("lab.yaml").read_bytes()
    assert json.loads(cli("check", "out/lab.pdf", "--json", "--jobs", 1).out)["submissions"][0]["status"] == "fail"
    assert "embedfile" not in reportgen.build("lab.yaml", "bare.tex", embed=False).read_text("utf-8")


@pytest.mark.parametrize("engine", ["pdflatex", "lualatex"])
def test_signs_print_without_a_warning(engine, compiled, cli, write):
    latin = "".join(c for c in map(chr, range(0xA1, 0x180)) if c not in "\u00adĦĸĿŀŉŦŧſ")
    write("lab.yaml", f"text:\n  aim: |\n    ℓ ≪ ħ → 5 Ω, $ℓ ≪ ħ$ -- {' '.join(latin)}")
    assert cli("build", "lab.yaml", "-o", "lab.tex", "--strict").status == 0
    text = compiled(Path("lab.tex"), engine)
    assert text.count("≪") == 2 and "--" in text and "U+" not in text


def test_other_scripts_print_or_warn(compiled, cli, write):
    write("lab.yaml", "title: Ohm\nauthors: [Группа 7]\ncourse: 物理")
    finished = cli("build", "lab.yaml", "-o", "lab.tex", "--strict")
    assert finished.status == 1
    assert re.search(r"lab.yaml:2:.*Г.*lualatex", finished.err) and re.search(r"lab.yaml:3:.*物", finished.err)
    assert "Группа7[U+7269]" in compiled(Path("lab.tex"), "lualatex")
    assert "[U+0413]" in compiled(Path("lab.tex"))


def test_tex_counts_as_the_other_formats_do(own_report, compiled, pango):
    source = reportgen.build(own_report, "lab.tex")
    for command in (r"\begin{equation}\label{eq-decay}", r"\eqref{", r"\cite{", r"\footnote{", r"\appendix"):
        assert command in source.read_text("utf-8")
    text = compiled(source, runs=2)
    assert "SeeEquation3,(2),Section1.1,AppendixA,Table1,Figure2andSection2." in text
    assert "Asin[1]," in text and "(T)" in text and "3Inatable." in text and "??" not in text
    assert all(str(term) in text for term in range(101, 117))
