"""A reader who types a printed line of working into a calculator must get its printed result, to the last digit."""

import math
import re

import numpy as np
import pytest

from reportgen.analysis.analyse import analyse_file
from reportgen.experiment.folder import DiskFolder
from reportgen.report.compose.outline import compose
from reportgen.report.document import Equation, Maths, Paragraph, Table, plain
from reportgen.units.parse import parse_unit

from helpers import EVERYTHING, EXAMPLES, PENDULUM, analysed, table

GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})*)\}"
NUMBER = rf"(\d+(?:\.(\d+))?)(?: \\times 10\^\{{(-?\d+)\}})?(?:(?:\\,)?\\mathrm{GROUP})?"
WORDS = {r"\left|": "abs(", r"\right|": ")", r"\left": "", r"\right": "", r"\cdot": "*", r"\log_{10}": "log10",
         r"\arc": "a", r"\ln": "log", r"\operatorname": "", "^": "**", r"\,": " ", "{": "(", "}": ")",
         "\\": ""}  # fmt: skip
FUNCTIONS = {name: value for name, value in vars(math).items() if len(name) > 1 and name not in ("tau", "gamma")}


def unit_of(latex):
    return parse_unit((latex or "").replace(r"{\cdot}", " ").replace(r"\%", "%"))


def calculated(latex, absolute):
    """A side's value in SI, or None if it holds a symbol. Temperatures are `absolute`, or count from their zero."""

    def in_si(match):
        unit = unit_of(match[4])
        return f"({float(match[1]) * 10.0 ** int(match[3] or 0) * unit.scale + absolute * unit.zero!r})"

    if r"\mathrm{e}" in latex or re.search(
        r"(?<![A-Za-z\\])[A-Za-z]", re.sub(rf"\\(?:mathrm|operatorname){GROUP}", "", latex)
    ):
        return None
    text = re.sub(rf"{NUMBER}|\\mathrm{GROUP}", lambda m: in_si(m) if m[1] else f"({unit_of(m[5]).scale})", latex)
    text = text.replace(r"\log_{(10.0)}", r"\log_{10}")
    while (simpler := re.sub(rf"\\frac{GROUP}{GROUP}", r"((\1)/(\2))", text)) != text:
        text = simpler
    for old, new in WORDS.items():
        text = text.replace(old, new)
    try:
        return eval(text.strip(), {**FUNCTIONS})
    except (NameError, SyntaxError, TypeError):
        return None


def lines_of(document):
    for block in (block for section in document.sections for block in section.blocks):
        if isinstance(block, Equation) and not block.centred:
            yield " ".join(piece.latex if isinstance(piece, Maths) else piece.latex() for piece in block.pieces)
        elif isinstance(block, Paragraph):
            yield from (piece.latex for piece in block.text if isinstance(piece, Maths))


def checked(document):
    """How many sides have numbers put in. Each must give its line's result."""
    misses = {}
    for line in lines_of(document):
        line = line.replace("{,}", ".")
        if statistics := re.search(r"N = (\d+).* s = (.*?)[,;] \\quad s/\\sqrt\{N\} = (.*?)( \\quad|$)", line):
            line += rf", \quad u = \frac{{{statistics[2]}}}{{\sqrt{{{statistics[1]}}}}} = {statistics[3]}"
        for statement in re.split(r"[,;]? ?\\q?quad(?: \\Rightarrow \\quad)?", line):
            *sides, result = (side.strip() for side in statement.split(" = "))
            misses |= {f"{side} = {result}": off for side in sides[1:] if (off := miss(side, result)) is not None}
    wrong = {line: round(off, 2) for line, off in misses.items() if off > 0.500001}
    assert not wrong, wrong
    return len(misses)


def miss(side, result):
    """By how many units of its last digit a result is missed; None unless both are numbers."""
    squared = re.fullmatch(r"\\left\((.*)\\right\)\^\{2\}", result)
    printed = re.fullmatch(f"-?{NUMBER}", squared[1] if squared else result)
    if not printed:
        return None
    if calculated(side, False) is None:
        assert r"\sum" in side or not re.search(r"\d\.\d+\\,\\mathrm", side), f"unreadable: {side}"
        return None
    last_digit = 10.0 ** (int(printed[3] or 0) - len(printed[2] or "")) * unit_of(printed[4]).scale
    misses = []
    for absolute in (False, True):
        found = calculated(side, absolute)
        misses.append(abs((math.sqrt(max(found, 0)) if squared else found) - calculated(printed[0], absolute)))
    return min(misses) / last_digit


@pytest.mark.parametrize("path", [*EXAMPLES, EVERYTHING], ids=lambda path: path.stem)
def test_every_line_of_the_examples(path):
    assert checked(compose(analyse_file(DiskFolder(path.parent), path.name)))


def formulas(generator):
    a, b, theta, t = (generator.uniform(1, 9, 4) * [-1, 1, 9, -0.1]).round(3)
    return f"""
measurements: {{a: {a} ± 0.03 cm, b: {b} ± 0.02 mm, theta: {theta} ± 1 °, t: {t} ± 0.004 ms,
  c: {b} ± 0.07 mm, m: {{readings: {generator.normal(50, 2, 6).round(1).tolist()}, unit: g,
    uncertainty: 0.3, level: 95%}},
  eff: {{successes: {generator.integers(50, 950)}, trials: 997, unit: '%'}}, n: {{counts: [12, 17, 11]}}}}
correlations: [{{between: [a, b], coefficient: 0.7}}, {{between: [b, t], coefficient: -0.4}}]
formulas: {{p: a * b, q: a / b^2, r: -a^3 / t, s: a - b, w: a * sin(theta) + b, e: exp(-b / a), z: (a - b) / t,
  o: sqrt(a * t / b), d: m * log10(n) / eff, best: "weighted_mean(b, 1.01 * b + a / 900, c)",
  plain: "weighted_mean(b, c)"}}
"""


def years(generator):
    x = np.arange(2001, 2013)
    y = (370 + 2.1 * (x - 2000) + generator.normal(0, 0.4, 12)).round(2)
    columns = table(t={"values": x, "unit": "yr"}, c={"values": y, "unit": "mm", "instrument": "gauge"})
    return f"""{columns}
instruments: {{gauge: {{zero: 0.05, scale: 0.02%}}}}
constants: {{then: 2008 yr, level: 390.0 ± 0.2 mm}}
fits:
  f: {{law: c = p * t + q, parameters: [p, q]}}
  g: {{law: c = a2 * t^2 + a1 * t + a0, parameters: [a2, a1, a0]}}
formulas: {{by_hand: p * then + q, y: "predict(f, then)", new: "predict_reading(f, then)", x: "invert(f, level)",
  ratio: level / (q + then * p), bent: "predict(g, then)", odd: q * (1 + p * then / q)}}
"""


def differences(generator):
    cold, warm = (generator.uniform(15, 25) + np.array([0, generator.uniform(1, 9)])).round(2)
    return f"""
instruments: {{meter: {{resolution: 0.01 °C, zero: {generator.choice([0.02, 0.5, 9])} °C}}}}
measurements: {{T1: {{value: {cold} °C, instrument: meter}}, T2: {{value: {warm} °C, instrument: meter}},
  m: 51.3 ± 0.1 g}}
formulas: {{rise: T2 - T1, heat: m * (T2 - T1), ratio: kelvin(T2) / kelvin(T1), mix: (T1 + 2 * T2) / 3, none: m - m}}
"""


@pytest.mark.parametrize("conventions", ["{}", "{propagation: maximum, digits: 1, decimal: comma}"])
@pytest.mark.parametrize("experiment", [formulas, years, differences])
def test_random_numbers(experiment, conventions):
    generator = np.random.default_rng(12)
    for _ in range(5):
        assert checked(compose(analysed(f"{experiment(generator)}conventions: {conventions}"))) >= 5


def test_a_line_far_from_zero_is_worked_about_its_centroid():
    lines = list(lines_of(compose(analysed(years(np.random.default_rng(1))))))
    centred = [line for line in lines if "_{c}" in line and " = " in line]
    assert any(r"= y_{c} + p\,\left(\mathit{then} - x_{c}\right)" in line for line in centred)
    assert any(r"= x_{c} + \frac{\mathit{level} - y_{c}}{p}" in line for line in centred)
    assert not any(re.search(r"\d{8}", line.replace(".", "")) for line in centred)


def test_trivial_working_takes_one_line():
    document = compose(analysed(PENDULUM))
    assert [line for line in lines_of(document) if line.startswith(("T =", "u(T) ="))] == [
        "T = t_{10}/10",
        "u(T) = u(t_{10})/10",
    ]


@pytest.mark.parametrize(("count", "tables"), [(2, 0), (3, 1)])
def test_one_or_two_readings_make_a_sentence(count, tables):
    entries = ", ".join(f"x{n}: {{value: 1.{n} cm, instrument: ruler}}" for n in range(count))
    document = compose(analysed(f"instruments: {{ruler: {{resolution: 1 mm}}}}\nmeasurements: {{{entries}}}"))
    blocks = [block for section in document.sections for block in section.blocks if isinstance(block, Table)]
    assert sum("Single readings" in str(block.caption) for block in blocks) == tables


EVERY_KIND = f"""{PENDULUM}
constants: {{c: 3 m}}
measurements: {{one: {{value: 1.5 cm, instrument: tape}}, many: {[1.0, 1.1, 1.2, 1.3] * 3}}}
"""


def words(document):
    blocks = [block for section in document.sections for block in section.blocks]
    return " ".join(plain(block.text) if isinstance(block, Paragraph) else block.kind for block in blocks)


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("c", "3 m, as given"),
        ("one", "resolution 0.029 cm; tolerance 0.029 cm"),
        ("many", "from repeated readings"),
        ("L", "In row 1"),
        ("t10", "from repeated readings"),
        ("T", "in row 1"),
        ("p", "a parameter of the fit"),
        ("g", "propagation of its uncertainty"),
    ],
)
def test_the_working_of_any_quantity(name, shown):
    document = compose(analysed(f"{EVERY_KIND}report: |\n  {{{{ working {name} }}}}"))
    assert shown in words(document).replace("\u00a0", " ")
    checked(document)


@pytest.mark.parametrize(("part", "sign"), [("histogram", "distributed"), ("working", "from repeated readings")])
def test_omit(part, sign):
    assert sign in words(compose(analysed(EVERY_KIND)))
    assert sign not in words(compose(analysed(f"{EVERY_KIND}omit: [{part}]")))


def test_the_worst_case_is_described_as_it_is_done():
    analysis = analysed("conventions: {propagation: maximum}\nmeasurements: {x: {readings: [1, 3], uncertainty: 0.5}}")
    assert analysis.to_dict()["quantities"]["x"]["uncertainty"] == 1.5
    assert re.search("A stated ±.* added to it", words(compose(analysis)))
