"""Lines of working that several sections share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from reportgen.analysis.model.quantity import Quantity
from reportgen.formula.latex import brackets
from reportgen.notation.numbers import Written
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Equation, Maths

_MOST_UNDER_A_ROOT = 3  # a root cannot break across lines


def chain(first: str, *sides: str | Sequence[str] | Written) -> Equation:
    """a = b = c. A side may be given as the terms between which a line can break; a repeated one is dropped."""
    pieces: list[Maths | Written] = [Maths(first)]
    previous = first
    for side in sides:
        terms = [side.latex()] if isinstance(side, Written) else [side] if isinstance(side, str) else side
        if isinstance(side, Written):
            pieces = pieces[:-1] if previous == terms[0] and len(pieces) > 1 else pieces
            pieces += [Maths("="), side]
        elif " ".join(terms) != previous:
            pieces += [Maths(f"= {terms[0]}"), *map(Maths, terms[1:])]
        previous = " ".join(terms)
    return Equation(pieces)


def summed(terms: Sequence[str]) -> list[str]:
    return [terms[0], *(f"+ {term}" for term in terms[1:])]


def squared(latex: str) -> str:
    return brackets(latex) + "^{2}"


def stated(writer: Writer, quantity: Quantity, symbol: str) -> Equation:
    return replace(chain(symbol, writer.analysis.written(quantity)), concludes=True)


def quadrature(writer: Writer, quantity: Quantity, symbol: str, sizes: Sequence[str]) -> Equation:
    """Independent parts added up: in squares, or plainly for the worst case."""
    total = writer.style.figures(writer.analysis.u(quantity), 3, quantity.unit)
    if writer.analysis.worst_case:
        return chain(writer.u_of(symbol), summed(sizes), total)
    squares = summed([squared(size) for size in sizes])
    if len(sizes) <= _MOST_UNDER_A_ROOT:
        return chain(writer.u_of(symbol), rf"\sqrt{{{' '.join(squares)}}}", total)
    return chain(writer.u_of(symbol) + "^{2}", squares, squared(total.latex()))
