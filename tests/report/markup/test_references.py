"""Labels, cross references, citations and footnotes. The sources are made up."""

import subprocess
import sys

import pytest

from reportgen import ExperimentError

from documents import TROLLEY, Composed, written

LABELLED = """
    # One {#sec-one}
    ## Inner
    \\label{inner}
    $$a$$ {#eq-a}

    {{ table run }}
    {{ figure motion }}

    # Thanks {- #sec-thanks}
    # Extra {.appendix #sec-extra}
    ## More {#sec-more}

"""
SOURCES = r"""
    % Written by nobody@example.org
    @string{notes = "Lab. Notes"}
    @article{Gruen20, author = {Gr{\"u}n, Ada and van Dyk, B. and others}, title = {The {RC} \& $\tau$ --- 5\%},
      journal = notes, volume = 12, number = {3}, pages = {45--67}, year = 2020, month = jan, doi = {10.1000/a_b}}
    @book{book, author = {Fran\c{c}ois Roy and {Meter Works}}, title = {Meters},
      edition = 2, publisher = {Press}, date = {1997-03}}
    @online{web:1, title = {Tables}, url = {https://example.org/a_b}}
"""


def cited(markdown, sources=SOURCES, more=""):
    return written(markdown, f"bibliography: s.bib\n{more}", s_bib=sources)


@pytest.mark.parametrize(
    ("typed", "printed"),
    [
        ("@sec-one, @inner; @eq-a. @tbl-run: (@fig-motion)", "Section 1, Section 1.1; Equation 1. Table 1: (Figure 1)"),
        ("@sec-extra @sec-more @sec-thanks", "Appendix A Appendix A.1 <em>Thanks</>"),
        (r"\ref{inner} \eqref{eq:a} Fig.~\ref{fig:motion} \autoref{tab:run}", "1.1 (1) Fig. 1 Table 1"),
        ("[@fig-motion] [-@fig-motion] @Fig-motion [@eq-a; @tbl-run]", "Figure 1 1 Figure 1 Equation 1, Table 1"),
        ("Figure @fig-motion and eq. @eq-a, but table @fig-motion", "Figure 1 and eq. 1, but table Figure 1"),
        ("[above](#inner)", "above (Section 1.1)"),
    ],
)
def test_what_a_reference_prints(typed, printed):
    report = written(f"{LABELLED}    {typed}")
    assert (report.lines[-1], report.warnings) == (printed, [])


@pytest.mark.parametrize(
    ("code", "printed"),
    [
        ("it", "Sezione 1 Equazione 1 Tabella 1 Figura 1 Appendice A"),
        ("de", "Abschnitt 1 Gleichung 1 Tabelle 1 Abbildung 1 Anhang A"),
    ],
)
def test_references_follow_the_language(code, printed):
    report = written(LABELLED + "    @sec-one @eq-a @tbl-run @fig-motion @sec-extra", f"{TROLLEY}language: {code}")
    assert report.lines[-1] == printed


def test_a_reference_to_nothing_says_what_to_do():
    report = written("# A {#sec-theory}\n@sec-theroy\n\n@fig-motion \\ref{x}")
    assert report.warnings == [("unknown-reference", 2), ("unknown-reference", 4), ("unknown-reference", 4)]
    assert "did you mean 'sec-theory'" in report.notices[0].message
    assert "{{ figure motion }}" in report.notices[1].message


def test_a_label_used_twice_means_the_first():
    report = written("$$a$$ {#eq-a}\n\n$$b$$ {#eq-a}\n\n@eq-a")
    assert report.lines == ["⟦a⟧ (1)", "⟦b⟧ (2)", "Equation 1"] and report.warnings == [("duplicate-label", 3)]


def test_a_block_takes_a_label_and_a_caption():
    report = written("{{ table run }}\n\n{{ table run: t }} {#tbl-times}\n: The times\n\n@tbl-times, @tbl-run")
    assert report.lines[1].startswith("Table 2: The times. ") and report.lines[2] == "Table 2, Table 1"


def test_the_contents_list():
    report = written("# Contents {-}\n{{ section contents }}\n# One[^1]\n### Deep\n## Out {-}\n# End {-}\n[^1]: x")
    assert report.lines[1:4] == ["1. One", "1.1. Deep", "-. End"]


def test_citations_are_numbered_as_they_come():
    report = cited("[@book] \\cite{web:1,BOOK}, [see @Gruen20, p. 3] and @book; \\cite[ch.~2]{book} [@book, @web:1]")
    assert report.lines == [
        "[1] [1, 2], see [3, p. 3] and [1]; [1, ch. 2] [1, 2]",
        "# - References",
        "1. François Roy and Meter Works, <em>Meters</>, 2nd ed., Press (1997).",
        "2. <em>Tables</>. <https://example.org/a_b>https://example.org/a_b</>",
        "3. Ada Grün, B. van Dyk et al., “The RC & ⟦\\tau⟧ — 5%”, <em>Lab. Notes</> <strong>12</> (3), 45–67 (2020). "
        "<https://doi.org/10.1000/a_b>doi:10.1000/a_b</>",
    ]
    assert report.warnings == []


@pytest.mark.parametrize(
    ("typed", "order"),
    [
        ("{{ section references }}\n# A\n[@book]", ["1. F", "# 1 ", "[1]"]),
        ("[@book]\n# Literatur\n# B {.appendix}", ["[1]", "# 1 ", "1. F", "# A "]),
        ("\\nocite{book}", ["# - ", "1. F"]),
    ],
)
def test_where_the_list_stands(typed, order):
    assert [line[:4] for line in cited(typed).lines] == order


def test_the_automatic_report_lists_what_its_texts_cite():
    report = Composed("bibliography: s.bib\ntext: {aim: 'As in [@book].', appendix: More.}", {"s.bib": SOURCES})
    assert [line[:14] for line in report.lines[2:5]] == ["# - References", "1. François Ro", "# - Appendix"]


@pytest.mark.parametrize("report", [lambda typed: cited(typed), lambda typed: written(typed)])
def test_an_unknown_key_warns(report):
    found = report("One\n[@boook]")
    assert found.warnings == [("unknown-reference", 2)] and "boook" in found.lines[0]


@pytest.mark.parametrize(
    ("sources", "said"),
    [
        ("@book{a, title = {A}}\n\n@book{b,\n  title = {B}\n  year = 1}", "s.bib:5:.*'b' cannot be read"),
        ("@book{a, title = {A}}\n@book{b, title = {B}\n@book{c, title = {C}}", "s.bib:2:"),
        ("@book{a, journal = nowhere}", "s.bib:1:.*nowhere"),
        ("TY  - BOOK", "s.bib:1:.*no BibTeX entry"),
    ],
)
def test_a_fault_in_the_bibliography_names_its_line(sources, said):
    with pytest.raises(ExperimentError, match=said):
        cited("[@a]", sources)


def test_a_key_used_twice_warns():
    assert cited("[@a]", "@book{a, title = {A}}\n@book{A, title = {B}}").warnings == [("duplicate-label", 2)]


def test_footnotes():
    report = written(
        "One[^b] two^[An *inline* note] three\\footnote{$x$} again[^b]\n\n[^b]: First\n    line.\n\n    Next."
    )
    assert report.lines == ["One^1(First line.⏎Next.) two^2(An <em>inline</> note) three^3(⟦x⟧) again^1"]
    assert [note.number for note in report.document.footnotes] == [1, 2, 3]


def test_each_text_has_its_own_footnotes():
    report = Composed('text: {aim: "[^1]: A\\n\\nx[^1]", theory: "y[^1]\\n\\n[^1]: B"}')
    assert (report.lines[1::2], report.warnings) == (["x^1(A)", "y^2(B)"], [])


def test_pybtex_is_loaded_only_for_a_bibliography(write):
    write("lab.yaml", "text: {aim: 'Words [@a].'}")
    script = "import reportgen, sys; reportgen.build('lab.yaml', 'lab.tex'); assert 'pybtex' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)
