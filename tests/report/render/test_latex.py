"""The LaTeX report."""

import re
import shutil
import subprocess

import pytest

import reportgen
from reportgen.report.markup.maths import fault_in, tidied

from helpers import EVERYTHING, EXAMPLES, PENDULUM


def test_readable_source_with_its_figures(write, tmp_path):
    source = reportgen.build(write("lab.yaml", PENDULUM), "out/my lab.tex").read_text("utf-8")
    assert r"\qty{9.809 +- 0.048}{m/s^{2}}" in source and r"\toprule" in source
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


def has_tex():
    return shutil.which("pdflatex") and subprocess.run(["kpsewhich", "siunitx.sty"], capture_output=True).stdout


@pytest.mark.skipif(not has_tex(), reason="TeX with siunitx is not installed")
@pytest.mark.parametrize("source", [*EXAMPLES, EVERYTHING], ids=lambda path: path.stem)
def test_it_compiles(source, pango, tmp_path):
    reportgen.build(source, tmp_path / "lab.tex")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "lab.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stdout[-1500:]
    assert b"Overfull \\hbox" not in run.stdout
