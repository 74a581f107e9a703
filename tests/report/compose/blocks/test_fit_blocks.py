"""What a report says of a fit. The readings are made up."""

import re

import numpy as np
import pytest

from reportgen import ExperimentError
from reportgen.report.compose.outline import compose
from reportgen.report.document import Equation, Maths, Paragraph, Table, plain

from documents import Composed, shown
from helpers import analysed, table

X = np.arange(1.0, 9)
Y = np.array([2.14, 3.92, 6.21, 7.95, 10.12, 11.83, 14.15, 15.96])


def blocks(fit, report, x=X, language="en", **y):
    columns = table(x={"values": x, "unit": "cm"}, y={"values": Y, "unit": "V", **y}, run=[1, 2] * 4)
    document = compose(analysed(f"language: {language}\n{columns}fits: {{f: {{{fit}}}}}\nreport: '{report}'"))
    return [block for section in document.sections for block in section.blocks]


def lines(found):
    pieces = (block.pieces for block in found if isinstance(block, Equation))
    return [" ".join(part.latex if isinstance(part, Maths) else part.latex() for part in line) for line in pieces]


def result(found, symbol):
    """The number at the end of that symbol's line, and one unit of its last digit."""
    (line,) = [line for line in lines(found) if line.startswith(f"{symbol} =")]
    number = re.match(r"-?\d+\.?(\d*)", line.rpartition("= ")[2])
    return float(number[0]), 10.0 ** -len(number[1])


@pytest.mark.parametrize(
    ("law", "parameters", "tables"), [("p * x + q", "p, q", 0), ("p * x + q + r * x^2", "p, q, r", 1)]
)
def test_one_or_two_parameters_make_a_sentence(law, parameters, tables):
    found = blocks(f"law: y = {law}, parameters: [{parameters}]", "{{ fit f }}")
    assert sum(isinstance(block, Table) for block in found) == tables


@pytest.mark.parametrize("x", [X, X + 2000])
@pytest.mark.parametrize("weights", [{}, {"uncertainty": "2%"}])
def test_the_sums_give_the_line(x, weights):
    found = blocks("law: y = p * x + q, parameters: [p, q]", "{{ sums f }}", x, **weights)
    best, covariance = np.polyfit(x, Y, 1, w=50 / Y if weights else None, cov="unscaled" if weights else True)
    for symbol, expected in zip(("p", "q", "u(p)", "u(q)"), [*best, *np.sqrt(np.diag(covariance))], strict=True):
        printed, last_digit = result(found, symbol)
        assert abs(printed - expected) <= 0.51 * last_digit
    assert any(line.startswith("y_{c}") for line in lines(found)) == (x[0] > 1000)


@pytest.mark.parametrize("block", ["sums", "graphical"])
def test_slope_and_intercept_keep_their_parameters_units(block):
    fit = "law: y = p * x + q, parameters: {p: V/m, q: mV}, chosen_points: [[1, 2.1], [8, 16.0]]"
    found = lines(blocks(fit, f"{{{{ {block} f }}}}"))
    slopes = [line for line in found if re.match(r"(u\()?(p|\\text\{slope\})", line)]
    intercepts = [line for line in found if re.match(r"(u\()?(q|\\text\{intercept\})", line)]
    assert [line.rpartition(r"\,")[2] for line in slopes + intercepts] == [r"\mathrm{V/m}"] * 2 + [r"\mathrm{mV}"] * 2


@pytest.mark.parametrize("block", ["sums", "graphical"])
def test_a_curve_has_no_sums_and_no_drawn_line(block):
    with pytest.raises(ExperimentError, match="straight line"):
        blocks("law: y = p * x^n, parameters: [p, n]", f"{{{{ {block} f }}}}")


@pytest.mark.parametrize(
    ("fit", "said"),
    [
        ("law: y = p * x + q, parameters: [p, q], by: run, common: [p]", "but all share"),
        ("law: y = p * x + q, parameters: [p, q: {within: [1, null]}]", "on one side only"),
        ("law: 'smooth(y, 3) = p * x', parameters: [p]", "rest on the same readings"),
        ("laws: [y = p * x, run = p * k * x], parameters: [p, k]", "scatter of its own residuals"),
        ("law: y = mean(y / x) * x, parameters: []", "no free parameter"),
    ],
)
def test_the_method_is_told_in_every_language(fit, said):
    found = [blocks(fit, "{{ fit f }}", language=code) for code in ("en", "it", "de")]
    texts = [" ".join(plain(block.text) for block in one if isinstance(block, Paragraph)) for one in found]
    assert said in texts[0] and len(set(texts)) == 3


def test_two_fits_of_the_same_groups_share_one_table():
    rows = [[m, t, t / m + 0.01 * (-1) ** t, m * t + 0.5 * (-1) ** t] for m in (1, 2) for t in range(6)]
    report = Composed(f"""
        tables:
          d:
            columns: {{m: {{}}, t: {{}}, x: {{uncertainty: 0.01}}, v: {{uncertainty: 0.01}}}}
            rows: {rows}
        fits:
          pos: {{law: x = a * t, parameters: [a], by: m}}
          vel: {{law: v = b * t, parameters: [b], by: m}}
    """)
    (groups,) = [block for block in report.blocks if block.kind == "table" and block.anchor == "tbl-pos"]
    chances = {shown(c.head): list(map(shown, c.cells)) for c in groups.columns if shown(c.head).startswith("⟦P")}
    assert list(chances) == [r"⟦P_{\mathrm{pos}}⟧", r"⟦P_{\mathrm{vel}}⟧"]
    assert chances[r"⟦P_{\mathrm{vel}}⟧"] == ["< 0.001"] * 2
    assert (report.lines.count("Table 2 holds the results of each group."), report.warnings) == (2, [])
