"""Parsing and differentiating, against SymPy."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from reportgen.errors import InputError
from reportgen.formula.differentiate import derivative
from reportgen.formula.evaluate import evaluate
from reportgen.formula.parse import parse_formula
from reportgen.formula.tree import as_text

from helpers import seeded

AT = {"x": 1.37, "y": 0.59}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("-2^2", -4), ("2^3^2", 512), ("2**-1", 0.5), ("8 / 4 / 2", 1), ("8 / 4 * 2", 4), ("1 - 2 - 3", -4),
        ("2 * -3", -6), ("1,5 + 1", 2.5), ("3² − 2 × 4", 1), ("1e-3 * 010", 0.01), ("atan2(0,1)", 0),
    ],
)  # fmt: skip
def test_precedence(text, value):
    assert evaluate(parse_formula(text), {}) == approx(value)


FORMULAS = st.recursive(
    st.sampled_from(["x", "y", "x", "2", "3", "0.7"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+-*/"), inner)
        | st.builds("({}**{})".format, inner, st.sampled_from(["2", "3", "-1", "0.5", "(1/3)", "y"]))
        | st.builds("{}({})".format, st.sampled_from(["-", "sqrt", "exp", "ln", "sin", "cos", "atan", "tanh"]), inner)
    ),
    max_leaves=7,
)


@seeded(250)
@given(FORMULAS)
def test_the_printed_derivative_is_right(text):
    tree = parse_formula(text)
    found = evaluate(parse_formula(as_text(derivative(tree, "x"))), AT)
    if abs(evaluate(tree, AT)) < 1e6 and abs(found) < 1e6:  # else it is outside its domain
        expected = sympy.diff(sympy.sympify(text), "x").evalf(30, subs=AT)
        assert found == approx(complex(expected), rel=1e-8, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("4 * y^2 / x", "-4 * y^2 / x^2"),
        ("x * y / (x + y)", "y^2 / (x + y)^2"),
        ("y * sin(2 * x)", "2 * y * cos(2 * x)"),
    ],
)
def test_derivatives_read_as_a_student_writes_them(text, expected):
    assert as_text(derivative(parse_formula(text), "x")) == expected


def test_a_second_derivative_cannot_grow_without_bound():
    with pytest.raises(InputError, match="too intricate"):
        derivative(derivative(parse_formula("^".join("xp" * 10)), "x"), "p")


@pytest.mark.parametrize(
    ("text", "fix"),
    [
        ("log(x)", "ln("), ("2 x", "write *"), ("9.81 m", "constants"), ("arcsin(x)", "asin"), ("(x + 1", "close"),
        ("y = x", "right side"), ("x +", "must follow"), ("x[0]", "x[1]"), ("__import__('os')", "functions are"),
        ("x if y else 2", "write *"), ("(" * 100 + "x" + ")" * 100, "split"), ("x+" * 600 + "x", "split"),
    ],
)  # fmt: skip
def test_refusals_offer_a_fix(text, fix):
    with pytest.raises(InputError) as caught:
        parse_formula(text)
    assert fix in caught.value.fix
