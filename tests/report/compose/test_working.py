"""A reader who types a printed line of working into a calculator must get its printed result."""

import itertools
import math
import re

import pytest

from reportgen.errors import InputError
from reportgen.formula.evaluate import evaluate
from reportgen.formula.parse import parse_formula
from reportgen.report.compose.outline import compose
from reportgen.report.document import Equation, Maths
from reportgen.units.parse import parse_unit

from helpers import EXAMPLES, analysed

GROUP = r"\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}"
NUMBER = r"(\d+(?:\.\d+)?)(?: \\times 10\^\{(-?\d+)\})?"
SIGNS = """
measurements: {a: -2.0 ± 0.1 cm, b: 3.0 ± 0.2 mm, theta: 40 ± 1 °, t: -0.52 ± 0.01 ms}
correlations: [{between: [a, b], coefficient: 0.7}, {between: [b, t], coefficient: -0.4}]
formulas: {p: a * b, q: a / b^2, r: -a^3 / t, s: a - b, w: a * sin(theta) + b, e: exp(-b / a), z: (a - b) / t,
  o: sqrt(a * t / b)}
"""


def in_si(latex):
    """None for a side that holds a symbol, or a temperature on a scale."""

    def quantity(match):
        unit = parse_unit(re.sub(r"\{\\cdot\}", " ", match[3] or "").replace("\\%", "%"))
        if unit.zero:
            raise InputError("a temperature")
        return f"({float(match[1]) * 10.0 ** int(match[2] or 0) * unit.scale!r})"

    try:
        text = re.sub(rf"{NUMBER}(?:(?:\\,)?\\mathrm{GROUP})?", quantity, latex.replace("{,}", "."))
        while "\\frac" in text and (simpler := re.sub(rf"\\frac{GROUP}{GROUP}", r"((\1)/(\2))", text)) != text:
            text = simpler
        for old, new in {r"\left": "", r"\right": "", r"\cdot": "*", r"\pi": "(3.14159265)", r"\arc": "a"}.items():
            text = text.replace(old, new)
        return float(evaluate(parse_formula(text.translate(str.maketrans("{}", "()", "\\"))), {}))
    except (InputError, KeyError):
        return None


def numeric_sides(equation):
    line = " ".join(piece.latex if isinstance(piece, Maths) else piece.latex() for piece in equation.pieces)
    return [(side, value) for side in line.split(" = ")[1:] if (value := in_si(side)) is not None]


@pytest.mark.parametrize("source", [*EXAMPLES, None], ids=lambda path: path.stem if path else "signs")
def test_the_numbers_put_in_give_the_result(source):
    files = {path.name: path.read_bytes() for path in source.parent.glob(f"{source.stem}.*")} if source else {}
    document = compose(analysed(source.read_bytes() if source else SIGNS, files))
    blocks = [block for section in document.sections for block in section.blocks if isinstance(block, Equation)]
    pairs = [pair for block in blocks for pair in itertools.pairwise(numeric_sides(block))]
    assert pairs
    for (left, first), (right, second) in pairs:
        largest = max(abs(in_si(term) or 0) for term in left.split(" - "))  # a small difference keeps fewer digits
        slack = 0.051 if re.fullmatch(r"-?\d(\.|\{,\})\d", right) else 0.001 * largest  # t has one decimal
        assert math.isclose(first, second, rel_tol=0.02, abs_tol=slack), f"{left} = {right}"
