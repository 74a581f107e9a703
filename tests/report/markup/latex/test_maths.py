"""Users' maths reaches the Document as plain LaTeX."""

import pytest

from reportgen.report.markup.latex.maths import fault_in, tidied

from documents import Composed, shown, written
from helpers import analysed


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (r"\SI{4.7}{\kilo\ohm}", r"4.7\,\mathrm{kΩ}"),
        (r"\qty[round-mode=none]{1.5e-3}{\micro\farad}", r"1.5 \times 10^{-3}\,\mathrm{µF}"),
        (r"\qty{9.8 +- 0.1}{\metre\per\second\squared}", r"(9.8 \pm 0.1)\,\mathrm{m/s^{2}}"),
        (r"\SI{6.5+-0.1e-7}{s}", r"(6.5 \pm 0.1) \times 10^{-7}\,\mathrm{s}"),
        (r"\SI{1,23(4)}{\mV}", r"1.23(4)\,\mathrm{mV}"),
        (r"\si{\joule\per\mole\per\kelvin}", r"\mathrm{J/(mol{\cdot}K)}"),
        (r"\unit{\per\cubic\centi\metre}", r"\mathrm{1/cm^{3}}"),
        (r"\si{kg.m^2/s^{-2}}", r"\mathrm{kg{\cdot}m^{2}/s^{-2}}"),
        (r"\si{J/(kg K)}", r"\mathrm{J/(kg{\cdot}K)}"),
        (r"\si{\kilo\ohm\metre}", r"\mathrm{kΩ{\cdot}m}"),
        (r"\si{\mu m}", r"\mathrm{µm}"),
        (r"\SI{20}{\celsius}", r"20\,\mathrm{°C}"),
        (r"\SI{5}{\percent}", r"5\,\mathrm{\%}"),
        (r"\num{e5}", "10^{5}"),
        (r"\ang{12;30}", r"12\mathrm{°}30\mathrm{′}"),
        (r"\SIrange{1}{5}{V}", r"1\,\mathrm{V}\text{–}5\,\mathrm{V}"),
        (r"\frac\num{1}\num{2}", r"\frac{1}{2}"),
        (r"\ce{2H2 + O2 -> 2H2O}", r"2\,\mathrm{H_{2}} + \mathrm{O_{2}} \longrightarrow 2\,\mathrm{H_{2}O}"),
        (r"\ce{SO4^2-}", r"\mathrm{SO_{4}^{2-}}"),
        (r"\ce{NH4+}", r"\mathrm{NH_{4}^{+}}"),
        (r"\ce{^{14}_{6}C}", r"{}^{14}_{6}\mathrm{C}"),
        (r"\ce{Ca(OH)2}", r"\mathrm{Ca(OH)_{2}}"),
        (r"\text{5\% error} + 5% + 1,5", r"\text{5\% error} + 5\% + 1{,}5"),
        (r"\text{1,5 m & a_b}", r"\text{1,5 m \& a\_b}"),
        (r"\text{at $x$ only}", r"{\text{at }x \text{ only}}"),
        (r"{\rm d}x", r"{\mathrm{d}}x"),
        (r"30^\degree", r"30^\circ"),
        (r"\dv[2]{x}{t}", r"\frac{\mathrm{d}^{2} x}{\mathrm{d} t^{2}}"),
        (r"\begin{cases} 1 & a \\[4pt] 2 & b \end{cases}", r"\begin{cases} 1 & a \\ 2 & b \end{cases}"),
    ],
)
def test_macros_are_expanded(typed, plain):
    assert tidied(typed) == plain and fault_in(plain) is None


def test_macros_take_the_reports_decimal_mark_outside_dollars_too():
    assert written(r"\SI{9.81}{m} \num{0,5}", "language: it").lines == [r"⟦9{,}81\,\mathrm{m}⟧ ⟦0{,}5⟧"]


@pytest.mark.parametrize(
    "typed",
    [
        r"\SI{1}{\input{x}}",
        r"\ce{\write18}",
        r"\text{\input{x}}",
        r"\num{^^5cinput}",
        r"\begin{array}{@{x}l}a\end{array}",
    ],
)
def test_a_macro_lets_nothing_else_through(typed):
    assert fault_in(tidied(typed))


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("So $$a$$. Next", ["So", r"⟦a\,.⟧", "Next"]),
        ("$$a$$ {#eq-a}, where", [r"⟦a\,,⟧ (1)", "where"]),
        ("$$\na\n- b\n\n+ c\n$$\n{#eq-a}", ["⟦a - b + c⟧ (1)"]),
        (r"\[ a \] \[ b \tag{7x} \] \begin{equation} c \end{equation}", ["⟦a⟧", "⟦b⟧ (7x)", "⟦c⟧ (1)"]),
        (r"\begin{equation*} a \end{equation*} $$b \label{b}$$", ["⟦a⟧", "⟦b⟧ (1)"]),
        (
            r"\begin{align} a &= b \\[4pt] &= c \nonumber \\ &= d \\ \end{align}",
            ["⟦a⟧⟦= b⟧ (1)", "⟦⟧⟦= c⟧", "⟦⟧⟦= d⟧ (2)"],
        ),
        (r"$$\begin{align*} a &= b \\ c &= d \end{align*}$$", ["⟦a⟧⟦= b⟧", "⟦c⟧⟦= d⟧"]),
        (r"\begin{align*} a =& \: b \\ c = &d \end{align*}", ["⟦a⟧⟦= b⟧", "⟦c⟧⟦= d⟧"]),
        (r"\begin{eqnarray} a &=& b \\ c &=& d \end{eqnarray}", ["⟦a⟧⟦= b⟧ (1)", "⟦c⟧⟦= d⟧ (2)"]),
        (r"$$a &= b \\ &= c$$ {#eq-a}", [r"⟦\begin{aligned}a & = b \\ & = c\end{aligned}⟧ (1)"]),
        (
            r"\begin{gather} a \\ \begin{cases} b \\ c \end{cases} \end{gather}",
            ["⟦a⟧ (1)", r"⟦\begin{cases} b \\ c \end{cases}⟧ (2)"],
        ),
    ],
)
def test_displays_and_their_numbers(typed, meant):
    report = written(typed)
    assert (report.lines, report.warnings) == (meant, [])


def test_a_quotations_marks_are_no_part_of_its_maths():
    assert written("> $$\n> a > b\n> $$").blocks[0].blocks[0].pieces[0].latex == "a > b"


def test_an_unreadable_row_keeps_its_number_and_names_its_line():
    report = written("\\begin{align}\na &= b \\\\\n  &= \\nosuch \\label{x}\n\\end{align}\n\\eqref{x}")
    assert report.warnings == [("unreadable-maths", 3)] and report.lines[-1] == "(2)"


@pytest.mark.parametrize(
    "symbol",
    [
        r"\theta",
        r"\tau",
        r"\rho",
        r"\nu",
        r"\alpha",
        r"\beta_0",
        r"\vec{v}",
        r"\Delta t",
        r"\xi",
        r"\frac{a}{b}",
        r"\ell",
        r"a\,b",
        r"t_\text{r}",
    ],
)
def test_latex_between_double_quotes(symbol):
    for spelling in (f'"{symbol}"', f"'{symbol}'", '"' + symbol.replace("\\", "\\\\") + '"'):
        analysis = analysed(f"measurements:\n  a: {{value: 1 ± 1, symbol: {spelling}}}")
        assert analysis.experiment.measurements[0].definition.symbol == symbol


def test_yamls_own_escapes_still_work():
    aim = analysed(r'text: {aim: "One\n\nunder it\tto \u00b0 \"x\"\nto do"}').experiment.text["aim"]
    assert aim.text == 'One\n\nunder it\tto ° "x"\nto do'


def test_a_title_takes_maths_and_prices():
    title = Composed(r'title: "\ce{CO2} and $\tau$ for $5 or $6 *each*"').document.title
    assert shown(title) == r"⟦\mathrm{CO_{2}}⟧ and ⟦\tau⟧ for $5 or $6 *each*"
