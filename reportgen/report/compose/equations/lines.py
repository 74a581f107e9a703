"""Lines of working that several sections share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from reportgen.analysis.model.quantity import Quantity
from reportgen.formula.latex import brackets
from reportgen.notation.numbers import Written
from reportgen.notation.recompute import recomputable
from reportgen.notation.rounding import round_uncertainty
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Equation, Maths
from reportgen.units.unit import Unit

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


def factor(latex: str) -> str:
    """A number as a later factor of a product."""
    return brackets(latex) if latex.startswith("-") else latex


def stated(writer: Writer, quantity: Quantity, symbol: str) -> Equation:
    return replace(chain(symbol, writer.analysis.written(quantity)), concludes=True)


def leading_to(line: Equation, conclusion: Equation) -> Equation:
    """a ⇒ b, on one line. It may break before the arrow, but not inside the conclusion."""
    return Equation([*line.pieces, Maths(rf"\quad \Rightarrow \quad {as_latex(conclusion)}")], concludes=True)


def in_a_row(writer: Writer, facts: Sequence[Equation]) -> Equation:
    """Short equations side by side. A line breaks only between them."""
    separator = ";" if writer.style.mark == "," else ","
    *others, last = map(as_latex, facts)
    return Equation([*(Maths(rf"{fact}{separator} \quad") for fact in others), Maths(last)])


def as_latex(equation: Equation) -> str:
    return " ".join(piece.latex if isinstance(piece, Maths) else piece.latex() for piece in equation.pieces)


def with_guard(writer: Writer, u: float, unit: Unit) -> Written:
    """An uncertainty with a guard digit, or with more where a reader would else round it to other digits."""
    written, rule = writer.style.figures(u, 3, unit), writer.style.digits
    while u and round_uncertainty(float(written.number), rule) != round_uncertainty(u, rule):
        written = written.finer(u)
    return written


def unrounded_u(writer: Writer, quantity: Quantity) -> Written:
    """A quantity's uncertainty as its working ends."""
    return with_guard(writer, writer.analysis.u(quantity), quantity.unit)


def added_up(writer: Writer, sizes: Sequence[float]) -> float:
    """Independent parts together: in quadrature, or plainly for the worst case."""
    return math.fsum(sizes) if writer.analysis.worst_case else math.hypot(*sizes)


def quadrature(writer: Writer, quantity: Quantity, symbol: str, sizes: Sequence[float]) -> Equation:
    """The line in which independent parts add up to a quantity's uncertainty."""
    total = unrounded_u(writer, quantity)
    operands = [(size, writer.style.figures(size, 3, quantity.unit)) for size in sizes]
    parts = [part.latex() for part in recomputable(total, operands, lambda *numbers: added_up(writer, numbers))]
    if writer.analysis.worst_case:
        return chain(writer.u_of(symbol), summed(parts), total)
    squares = summed([squared(part) for part in parts])
    if len(parts) <= _MOST_UNDER_A_ROOT:
        return chain(writer.u_of(symbol), rf"\sqrt{{{' '.join(squares)}}}", total)
    return chain(writer.u_of(symbol) + "^{2}", squares, squared(total.latex()))
