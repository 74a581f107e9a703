"""Any text gives a value or a clean error. Run: python tests/fuzz/typed_text.py numbers -max_total_time=180

The parsers are `numbers`, `units` and `formulas`. Each byte of an input picks a token, since random bytes
would hardly ever get past a regular expression.
"""

import math
import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(include=["reportgen"]):
    from reportgen.errors import InputError
    from reportgen.experiment.syntax.typed_numbers import parse_quantity
    from reportgen.formula.differentiate import derivative
    from reportgen.formula.dimensions import UnitCheck
    from reportgen.formula.evaluate import evaluate
    from reportgen.formula.latex import Printer
    from reportgen.formula.linearity import as_line
    from reportgen.formula.parse import parse_formula
    from reportgen.formula.tree import ELEMENTARY, Call, as_text, names, walk
    from reportgen.notation.numbers import NOTATIONS, NumberStyle
    from reportgen.units.choice import natural_unit
    from reportgen.units.parse import parse_unit

SIGNS = [*"0123456789.,+-*/^() ±×−·²⁻%°\u00a0\n\0{}[];=٣", "**", "e", "E", "10", "999", "000000000", "e99", "e-99"]
UNITS = [
    "m",
    "s",
    "kg",
    "k",
    "µ",
    "C",
    "F",
    "K",
    "Δ",
    "deg",
    "Nm",
    "Ohm",
    "ppm",
    "ly",
    "eV",
    "rpm",
    "rad",
    "(1 ± ",
    "+/-",
]
WORDS = [*"xxxyyp", "pi", "mean(", *(f"{function}(" for function in ELEMENTARY), *"))))+-*/^", "0.5", "(1/3)"]


def number(text):
    typed = parse_quantity(text)
    value, u = float(typed.value), float(typed.uncertainty or 0)
    assert math.isfinite(value) and 0 <= u < math.inf
    assert all(NumberStyle(notation=notation).result(value, u).latex() for notation in NOTATIONS)


def unit(text):
    first = parse_unit(text)
    again = parse_unit(str(first).replace("ms⁻", "s⁻"))
    assert again.dimension == first.dimension == natural_unit(first).dimension


def formula(text):
    tree = parse_formula(text)
    values = dict.fromkeys(names(tree), 0.7)
    if any(isinstance(node, Call) and node.function not in ELEMENTARY for node in walk(tree)):
        return
    value, again = evaluate(tree, values), evaluate(parse_formula(as_text(tree)), values)
    assert value == again or math.isnan(value)
    slope = derivative(tree, "x")
    assert Printer(str, str).latex(slope) and evaluate(derivative(slope, "p"), values).shape == ()
    as_line(tree, ["x"], ["p"])
    UnitCheck({"x": parse_unit("cm")}, {}).infer(tree, parse_unit("s"))


if __name__ == "__main__":
    check, tokens = {
        "numbers": (number, SIGNS + UNITS),
        "units": (unit, SIGNS + 3 * UNITS),
        "formulas": (formula, SIGNS + 2 * WORDS),
    }[sys.argv.pop(1)]

    def anything(data):
        with suppress(InputError):
            check("".join(tokens[byte % len(tokens)] for byte in data))

    atheris.Setup(sys.argv, anything)
    atheris.Fuzz()
