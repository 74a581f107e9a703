"""A tree as LaTeX, in the order that its author wrote it."""

from __future__ import annotations

from collections.abc import Callable

from reportgen.formula.tree import Call, Name, Node, Number, Power, Product, Sum, walk

_OPERATORS = {"asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan", "log10": r"\log_{10}",
              "atan2": r"\operatorname{atan2}", "sign": r"\operatorname{sgn}",
              "sinc": r"\operatorname{sinc}", "erf": r"\operatorname{erf}",
              "sinc'": r"\operatorname{sinc}'", "sinc''": r"\operatorname{sinc}''"}  # fmt: skip


def brackets(latex: str) -> str:
    return rf"\left({latex}\right)"


class Printer:
    """Prints trees as LaTeX.

    `name` and `number` give the LaTeX of the leaves.
    With `numeric`, names stand for numbers with units, which need dots and brackets that symbols do not.
    """

    def __init__(self, name: Callable[[str], str], number: Callable[[str], str], numeric: bool = False) -> None:
        self.name = name
        self.number = number
        self.numeric = numeric

    def latex(self, node: Node) -> str:
        return " ".join(self.pieces(node))

    def pieces(self, node: Node) -> list[str]:
        """The terms of a sum one by one, so that a line may break between them."""
        if not isinstance(node, Sum):
            return [self._single(node)]
        pieces = []
        for index, (term, sign) in enumerate(node.terms):
            text = self.latex(term)
            if isinstance(term, Sum) or (text.startswith("-") and (index or sign < 0)):
                text = brackets(text)
            pieces.append(("- " if index else "-") + text if sign < 0 else "+ " + text if index else text)
        return pieces

    def squared(self, node: Node) -> str:
        return self.latex(Power(node, Number("2")))

    def _single(self, node: Node) -> str:
        match node:
            case Number(text):
                return self.number(text)
            case Name(name):
                return self.name(name)
            case Product(factors):
                return self._product(factors)
            case Power(base, exponent):
                return f"{self._base(base)}^{{{self.inline(exponent)}}}"
            case Call("sqrt", (argument,)):
                return rf"\sqrt{{{self.latex(argument)}}}"
            case Call("abs", (argument,)):
                return rf"\left|{self.latex(argument)}\right|"
            case Call("exp", (argument,)) if not self.numeric and sum(1 for _ in walk(argument)) < 7:
                return rf"\mathrm{{e}}^{{{self.inline(argument)}}}"
            case Call(function, arguments):
                operator = _OPERATORS.get(function, "\\" + function)
                return operator + brackets(r",\, ".join(map(self.latex, arguments)))
        return r"\pi"

    def _base(self, node: Node) -> str:
        text = self.latex(node)
        if isinstance(node, Sum | Product | Power | Call) or any(mark in text for mark in ("^", "'", r"\times")):
            return brackets(text)
        return brackets(text) if self.numeric and (text.startswith("-") or r"\," in text) else text

    def inline(self, node: Node) -> str:
        """The tree on one line.

        In an exponent, on an axis or in a table's head, a slash reads better than a stacked fraction.
        """
        if isinstance(node, Sum) and len(node.terms) == 1 and not isinstance(node.terms[0][0], Sum):
            return "-" + self.inline(node.terms[0][0])
        if isinstance(node, Product) and not self.numeric:
            *above, (last, side) = node.factors
            if side < 0 and above and all(s > 0 for _, s in above) and isinstance(last, Name | Number | Power):
                return f"{self._row([factor for factor, _ in above], alone=False)}/{self.latex(last)}"
        return self.latex(node)

    def _product(self, factors: tuple[tuple[Node, int], ...]) -> str:
        groups: list[tuple[list[Node], list[Node]]] = [([], [])]
        for factor, side in factors:
            if side > 0 and groups[-1][1]:
                groups.append(([], []))
            groups[-1][side < 0].append(factor)
        parts = [
            rf"\frac{{{self._row(above) or 1}}}{{{self._row(below)}}}" if below else self._row(above, alone=False)
            for above, below in groups
        ]
        return self._join(parts)

    def _row(self, factors: list[Node], alone: bool = True) -> str:
        if len(factors) == 1 and alone:
            return self.latex(factors[0])
        texts = [self.latex(factor) for factor in factors]
        return self._join(
            [
                brackets(text) if isinstance(factor, Sum) or text.startswith("-") else text
                for factor, text in zip(factors, texts, strict=True)
            ]
        )

    def _join(self, parts: list[str]) -> str:
        joined = parts[0] if parts else ""
        for part in parts[1:]:
            # 2·3 and 2·½ must not run together.
            needs_dot = self.numeric or part[0].isdigit() or part.startswith(r"\frac")
            joined += (r" \cdot " if needs_dot else r"\,") + part
        return joined
