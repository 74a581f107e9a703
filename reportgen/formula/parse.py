"""Text to tree. Only the grammar written here is understood."""

from __future__ import annotations

import math
import re
from functools import lru_cache

from reportgen import limits
from reportgen.errors import InputError, suggest
from reportgen.formula.tree import (
    ALONG_X,
    ELEMENTARY,
    ROW,
    SPECIAL,
    TRACE_FUNCTIONS,
    Call,
    Name,
    Node,
    Number,
    Power,
    Product,
    Sum,
    negative,
)
from reportgen.units.parse import is_unit, plain_powers

IDENTIFIER = r"[^\W\d]\w*"
_NAME = re.compile(rf"{IDENTIFIER}(?:\.{IDENTIFIER})?")
_NUMBER = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", re.ASCII)
_COMMA_NUMBER = re.compile(r"\d+,\d+(?:[eE][-+]?\d+)?", re.ASCII)
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "÷": "/"})
_ARITY = ELEMENTARY | SPECIAL
_OTHER_SPELLINGS = {"arcsin": "asin", "arccos": "acos", "arctan": "atan", "tg": "tan", "sen": "sin",
                    "lg": "log10", "average": "mean", "avg": "mean", "std": "sd", "stdev": "sd",
                    "gradient": "derivative", "trapz": "integral", "integrate": "integral", "len": "count",
                    "argmax": "x_at_max", "argmin": "x_at_min", "interp": "interpolate"}  # fmt: skip


@lru_cache(maxsize=1024)
def parse_formula(text: str) -> Node:
    if len(text) > limits.FORMULA_CHARACTERS:
        raise InputError(
            f"the formula is longer than {limits.FORMULA_CHARACTERS} characters", "split it into named steps"
        )
    parser = _Parser(plain_powers(text.translate(_LOOKALIKES)))
    tree = parser.sum()
    if parser.rest:
        raise parser.unexpected()
    return tree


def parse_law(text: str) -> tuple[Node, Node]:
    left, equals, right = text.partition("=")
    if not equals or "=" in right:
        raise InputError("a law needs exactly one '='", "write it like y = p * x + q")
    return parse_formula(left), parse_formula(right)


def _usage(function: str) -> str:
    if function not in TRACE_FUNCTIONS:
        return ""
    last = {"smooth": ", 5", "interpolate": ", x0", "crossing": ", level"}.get(function, "")
    return f"write it like {function}(y{', x' * (function in ALONG_X)}{last}), where y is a column"


class _Parser:
    def __init__(self, text: str) -> None:
        self.rest = text.strip()
        self.depth = 0
        self.commas_separate = False

    def take(self, *symbols: str) -> str:
        for symbol in symbols:
            if self.rest.startswith(symbol):
                self.rest = self.rest[len(symbol) :].lstrip()
                return symbol
        return ""

    def match(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self.rest)
        return self.take(found[0]) if found else ""

    def close(self, bracket: str) -> None:
        if not self.take(bracket):
            raise (self.unexpected() if self.rest else InputError(f"a '{bracket}' is missing", "close the bracket"))

    def sum(self) -> Node:
        sign = self.take("+", "-")
        terms = [(self.product(), -1 if sign == "-" else 1)]
        while sign := self.take("+", "-"):
            terms.append((self.product(), -1 if sign == "-" else 1))
        return terms[0][0] if len(terms) == 1 and terms[0][1] > 0 else Sum(tuple(terms))

    def product(self) -> Node:
        factors = [(self.power(), 1)]
        while operator := self.take("*", "/"):
            factors.append((self.power(), 1 if operator == "*" else -1))
        return factors[0][0] if len(factors) == 1 else Product(tuple(factors))

    def power(self) -> Node:
        self.depth += 1
        if self.depth > limits.FORMULA_DEPTH:
            raise InputError("the formula is nested too deeply", "split it into named steps")
        if sign := self.take("+", "-"):
            node = negative(self.power()) if sign == "-" else self.power()
        else:
            node = self.atom()
            if self.take("**", "^"):
                node = Power(node, self.power())
        self.depth -= 1
        return node

    def atom(self) -> Node:
        if text := (not self.commas_separate and self.match(_COMMA_NUMBER)) or self.match(_NUMBER):
            number = Number(text.replace(",", "."))
            if not math.isfinite(number.value):
                raise InputError(f"{text} is too large")
            return number
        if self.take("("):
            inner = self.sum()
            self.close(")")
            return inner
        name = self.match(_NAME)
        if not name:
            raise self.unexpected(operand=True)
        if self.take("("):
            return self.call(name)
        if self.take("["):
            row = self.match(_NUMBER)
            if not row.isdigit() or not 0 < int(row) <= limits.ROWS:
                raise InputError("a row is a whole number, counted from 1", f"write it like {name}[1]")
            self.close("]")
            return Call(ROW, (Name(name), Number(str(int(row)))))
        return Name(name)

    def call(self, function: str) -> Node:
        if function == "log":
            raise InputError("'log' could be either logarithm", "write ln(…) for base e, or log10(…) for base 10")
        if function not in _ARITY:
            fix = suggest(_OTHER_SPELLINGS.get(function, function), _ARITY, "the functions are")
            fix += f" To multiply, write {function} * (…)" * (function not in _OTHER_SPELLINGS)
            raise InputError(f"'{function}' is not a function", fix)
        count = _ARITY[function]
        outer, self.commas_separate = self.commas_separate, count != 1
        arguments = [self.sum()]
        while self.take(",", ";"):
            arguments.append(self.sum())
        self.commas_separate = outer
        self.close(")")
        if count not in (None, len(arguments)) and (function, len(arguments)) != ("crossing", 4):
            message = f"{function} takes {count} argument{'s' * (count != 1)}, not {len(arguments)}"
            raise InputError(message, _usage(function))
        return Call(function, tuple(arguments))

    def unexpected(self, operand: bool = False) -> InputError:
        shown = self.rest[:20] + "…" * (len(self.rest) > 20)
        if not self.rest:
            return InputError("the formula ends too early", "a name or a number must follow the last sign")
        if self.rest[0] == "=":
            return InputError("a formula has no '='", "write only the right side: its name is the key")
        if self.rest[0] == "±":
            return InputError("a formula holds no uncertainty", "move this value to `measurements`")
        if operand or not (self.rest[0].isalnum() or self.rest[0] in "(°"):
            return InputError(f"'{shown}' cannot be read here", "use names, numbers, + - * / ^ and round brackets")
        fix = "write * to multiply" + "; or is this letter O meant as a zero?" * self.rest.startswith("O")
        if is_unit(re.split(r"[\s*/^)]", self.rest)[0]):
            fix += ". Units are not written inside formulas: give the value a name under `constants`"
        return InputError(f"an operator is missing before '{shown}'", fix)
