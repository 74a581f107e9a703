"""Maths as HTML text."""

import html
import re

import pytest
from pytest import approx

from reportgen.notation.symbols import GREEK
from reportgen.report.document import Aligned, AlignedRow, Document, Equation, Maths, Paragraph, Section
from reportgen.report.markup.latex import maths as users_maths
from reportgen.report.render.fonts import foreign_characters
from reportgen.report.render.html import render_html
from reportgen.report.render.maths.lines import displayed, inline_maths, maths_box

CONSTRUCTS = [
    r"\frac{-b \pm \sqrt{b^2 - 4ac}}{2a}",
    r"\sqrt[3]{1 + \sqrt{\frac{x}{2}}}",
    r"\left(\frac{\partial g}{\partial L}\right)^{2} \left|\frac{a}{b}\right|_{x=0}",
    r"\sum_{i=1}^{N} x_i^2 \int_0^\infty e^{-\frac{t}{\tau}} \lim_{x \to 0}",
    r"\bar{x} \hat{H} \vec{v} \overline{t_{10}} \widetilde{abc} f''_a",
    r"\underbrace{a + b}_{n} \overset{!}{=} \boxed{E} \xrightarrow{\text{heat}} \binom{n}{k}",
    r"\begin{pmatrix} 1 & 22 \\ 333 & 4 \end{pmatrix} \begin{cases} 1 & x < 0 \\[4pt] 2 \end{cases}",
]


def text(markup):
    return html.unescape(re.sub(r"<[^>]*>|\u200b", "", markup)).replace("\u00a0", " ")


def page_of(*blocks):
    section = Section("theory", 1, "Theory", list(blocks))
    return render_html(Document("en", ".", ["Title"], [], "", "", "", "", [], [section], []), {}, None)


@pytest.mark.parametrize(
    ("latex", "reads"),
    [
        (r"a=-b+c", "a = −b + c"),
        (r"3\times-2", "3 × −2"),
        (r"|-x|", "|−x|"),
        (r"f(x,y)", "f(x, y)"),
        (r"1{,}5\,\mathrm{m/s^{2}}", "1,5 m/s²"),
        (r"2\times10^{-13}", "2 × 10⁻¹³"),
        (r"10^{\frac12}", "10\u20091\u2009\u20092\u2009"),
        (r"20^\circ", "20°"),
        (r"a\sim b", "a ∼ b"),
        (r"a\not=b", "a ≠ b"),
        (r"\sin x+\ln(y)", "sin\u2009x + ln(y)"),
        (r"\text{5\% of <b>}", "5% of <b>"),
        (r"\mathbb{R}\mathcal{L}", "ℝℒ"),
        (r"\sqrt{8765}", "√8765"),
    ],
)
def test_it_reads_as_written(latex, reads):
    assert text(inline_maths(latex)) == reads


def test_symbols_slant_and_units_do_not():
    assert re.findall("<i[^>]*>(.*?)</i>", inline_maths(r"\Delta x\,\mathrm{d}\theta\,\mathrm{kg}")) == ["x", "θ"]


def test_numbers_do_not_run_together_when_copied():
    assert text(inline_maths(r"2\frac{43}{21}5")).split() == ["2", "43", "21", "5"]
    assert text(inline_maths(r"\begin{matrix} 1 & 2 \\ 3 & 4 \end{matrix}")).split() == ["1", "2", "3", "4"]


def test_every_command_that_users_may_write_is_set_in_our_fonts():
    words = {word for word in users_maths._COMMANDS if word.isalpha()} - {"backslash", "limits", "nolimits"}
    valid = [latex for word in sorted(words) if not users_maths.fault_in(latex := rf"x \{word}{{a}}{{b}}")]
    assert len(valid) > len(GREEK) + 150
    for latex in valid:
        shown = text(inline_maths(latex))
        assert "\\" not in shown and not foreign_characters(shown), latex


def test_what_cannot_be_set_shows_its_source():
    assert text(inline_maths("x^")) == "$x^$"


@pytest.mark.parametrize(
    "form", ["{}", r"\left({}\right)^2", r"\sqrt{{{}}}", r"\frac{{{}}}{{2}}", r"\text{{{}}}", r"\overline{{{}}}"]
)
def test_a_long_equation_keeps_every_term_within_the_line(page, form):
    numbers = [str(number) for number in range(7001, 7031)]
    latex = "y = " + form.format(" + ".join(f"{number} x" for number in numbers))
    rows = [AlignedRow([Maths("a"), Maths("= 1")]), AlignedRow([Maths(""), Maths(latex[1:])], "eq-b", "2")]
    blocks = Equation([Maths(latex)], True, anchor="eq-a", number="1"), Aligned(rows), Paragraph([Maths(latex)])
    page.set_viewport_size({"width": 620, "height": 900})  # 164 mm
    page.emulate_media(media="print")
    page.set_content(page_of(*blocks))
    assert re.findall(r"7\d\d\d", page.inner_text("main")) == 3 * numbers
    assert page.evaluate("document.documentElement.scrollWidth") == 620


def test_a_browser_agrees_with_the_sizes_that_we_work_out(page):
    page.set_content(page_of(*(Equation([Maths(f"{{{latex}}}")]) for latex in CONSTRUCTS)))
    page.evaluate("document.fonts.ready")
    widths = page.evaluate("[...document.querySelectorAll('.maths')].map(e => e.getBoundingClientRect().width / 18)")
    assert widths == approx([maths_box(latex, display=True).width for latex in CONSTRUCTS], abs=0.1)


def test_aligned_rows_meet_at_their_relations(page):
    latex = r"\begin{aligned} a &= \frac{b}{c} + d \\ xyz &= 1 \end{aligned}"
    assert text(displayed(Equation([Maths(latex)], True, anchor="eq-a", number="4"))).count("(4)") == 1
    page.set_content(page_of(Equation([Maths(latex)], True, anchor="eq-a", number="4")))
    starts = page.evaluate("[...document.querySelectorAll('.maths > .layer')].map(e => e.getBoundingClientRect().x)")
    assert len(starts) == 4 and starts[:2] == approx(starts[2:], abs=0.1)
