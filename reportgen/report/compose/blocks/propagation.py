"""One formula worked through: as written, its propagation formula, the numbers put in, the result."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from reportgen.analysis.fits.law import UNIT_KEY
from reportgen.analysis.model.propagation import slopes
from reportgen.analysis.model.quantity import ColumnQuantity, Quantity, Step
from reportgen.formula.algebra import exponents
from reportgen.formula.differentiate import derivative
from reportgen.formula.latex import Printer, brackets
from reportgen.formula.tree import names, walk
from reportgen.metrology.uncertain import correlation
from reportgen.notation.symbols import unit_latex
from reportgen.report.compose.equations import chain, squared, stated, summed
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Block, Paragraph, Text
from reportgen.units.names import ANGLES
from reportgen.units.parse import RADIAN
from reportgen.units.unit import Unit

_MOST_NODES = 80  # a longer derivative is shown by its value alone
_MOST_CORRELATED = 6  # pairs; beyond that their terms are shown as one


@dataclass(frozen=True)
class _Term:
    """One uncertain input. `slope` is per `unit`, which is the radian for an angle."""

    key: str
    quantity: Quantity
    symbol: str
    unit: Unit
    slope: float
    u: float


def worked(writer: Writer, quantity: Quantity, symbol: str) -> Iterator[Block]:
    """The working of a formula. `quantity` is a single value that has a step."""
    yield from _Working(writer, quantity, symbol).blocks()


class _Working:
    def __init__(self, writer: Writer, quantity: Quantity, symbol: str) -> None:
        assert quantity.step
        self.writer, self.style, self.quantity, self.symbol = writer, writer.style, quantity, symbol
        self.step: Step = quantity.step
        self.symbols = writer.printer(self.step.inputs)
        self.u = writer.analysis.u(quantity)
        self.worst_case = writer.analysis.worst_case
        self.terms = [self._term(key, float(slope)) for key, slope in slopes(self.step).items()]
        self.terms = [term for term in self.terms if term.u]
        pairs = itertools.combinations(self.terms, 2)
        related = [(a, b, correlation(a.quantity.scalar, b.quantity.scalar)) for a, b in pairs if a.slope and b.slope]
        self.pairs = [] if self.worst_case else [pair for pair in related if abs(pair[2]) > 1e-6]

    def _term(self, key: str, slope: float) -> _Term:
        quantity = self.step.inputs[key].quantity
        unit = RADIAN if str(quantity.unit) in ANGLES else quantity.unit
        factor = quantity.unit.factor_to(unit)
        return _Term(
            key, quantity, self.symbols.name(key), unit, slope / factor, self.writer.analysis.u(quantity) * factor
        )

    def _value(self, key: str) -> str:
        quantity = self.step.inputs[key].quantity
        return unit_latex(quantity.unit) if key.startswith(UNIT_KEY) else self.writer.guarded(quantity).latex()

    def blocks(self) -> Iterator[Block]:
        tree, numbers = self.step.tree, Printer(self._value, self.writer.number, numeric=True)
        yield chain(self.symbol, self.symbols.pieces(tree), numbers.pieces(tree), self.writer.guarded(self.quantity))
        if not self.terms:
            return
        powers = self._powers()
        yield from self._relative(powers) if powers else self._general()
        if self.pairs:
            listed: list[Text] = [
                [self.writer.correlation(a.symbol, b.symbol, r)] for a, b, r in self.pairs[:_MOST_CORRELATED]
            ]
            yield Paragraph(self.writer.say("formula.correlated", coefficients=self.writer.listed(listed)))
        direct = math.fsum(abs(term.slope) * term.u for term in self.terms)
        if self.worst_case and not math.isclose(direct, self.u, rel_tol=1e-6):
            yield Paragraph(
                self.writer.say("formula.shared_worst_case", total=self.style.figures(self.u, 3, self.quantity.unit))
            )
        yield stated(self.writer, self.quantity, self.symbol)

    def _powers(self) -> dict[str, Fraction] | None:
        """The exponents, if it is a product of powers of the uncertain inputs."""
        keys = {term.key for term in self.terms}
        powers = exponents(self.step.tree, keys)
        shifted = self.step.offset or self.quantity.unit.zero or any(t.quantity.unit.zero for t in self.terms)
        if powers is None or shifted or not self.quantity.scalar.value or not all(map(powers.get, keys)):
            return None
        return powers

    def _relative(self, powers: dict[str, Fraction]) -> Iterator[Block]:
        def times(term: _Term, joint: str) -> str:
            size = abs(powers[term.key])
            factor = str(size) if size.denominator == 1 else rf"\frac{{{size.numerator}}}{{{size.denominator}}}"
            return "" if size == 1 else factor + joint

        def ratio(symbol: str, value: float) -> str:
            return rf"\frac{{{self.writer.u_of(symbol)}}}{{{symbol if value > 0 else f'|{symbol}|'}}}"

        value = self.quantity.scalar.value
        symbols = {t.key: times(t, r"\,") + ratio(t.symbol, t.quantity.scalar.value) for t in self.terms}
        numbers = {}
        for term in self.terms:
            u = self.style.figures(self.writer.analysis.u(term.quantity), self._digits, term.quantity.unit).latex()
            numbers[term.key] = times(term, r" \cdot ") + rf"\frac{{{u}}}{{{self._value(term.key).removeprefix('-')}}}"
        yield from self._added(ratio(self.symbol, value), symbols, numbers, abs(value), relative=True)
        relative = self.style.figures(self._total() / abs(value), 3).latex()
        size = self.writer.guarded(self.quantity).latex().removeprefix("-")
        yield chain(
            self.writer.u_of(self.symbol),
            rf"{relative} \cdot {size}",
            self.style.figures(self._total(), 3, self.quantity.unit),
        )

    def _general(self) -> Iterator[Block]:
        symbols, numbers, derivatives = {}, {}, []
        for term in self.terms:
            partial = rf"\frac{{\partial {self.symbol}}}{{\partial {term.symbol}}}"
            tree = derivative(self.step.tree, term.key)
            unit = self.quantity.unit.per(term.unit)
            exact = not any(self.step.inputs[key].quantity.is_uncertain for key in names(tree))
            slope = (
                self.style.exact(term.slope, unit) if exact else self.style.figures(term.slope, self._digits + 1, unit)
            )
            short = sum(1 for _ in walk(tree)) <= _MOST_NODES
            derivatives.append(chain(partial, self.symbols.pieces(tree) if short else partial, slope))
            u = self.style.figures(term.u, self._digits, term.unit).latex()
            single = self.worst_case or len(self.terms) == 1
            symbols[term.key] = (
                rf"\left|{partial}\right|" if single else partial
            ) + rf"\,{self.writer.u_of(term.symbol)}"
            shown = slope.latex().removeprefix("-") if single else slope.latex()
            numbers[term.key] = u if shown == "1" else f"-{u}" if shown == "-1" else rf"{shown} \cdot {u}"
        first, *rest = self._added(self.writer.u_of(self.symbol), symbols, numbers, 1.0, relative=False)
        yield from (first, *derivatives, *rest)

    @property
    def _digits(self) -> int:
        """The digits to print in the terms.

        Where correlated terms nearly cancel, more digits are needed to get the total back from them.
        """
        largest = max(abs(term.slope) * term.u for term in self.terms)
        return 3 + (min(3, int(2 * math.log10(largest / self.u))) if 0 < self.u < largest else 0)

    def _total(self) -> float:
        return math.fsum(abs(term.slope) * term.u for term in self.terms) if self.worst_case else self.u

    def _added(
        self, left: str, symbols: dict[str, str], numbers: dict[str, str], over: float, relative: bool
    ) -> Iterator[Block]:
        unit = Unit() if relative else self.quantity.unit
        total = self.style.figures(self._total() / over, 3, unit)
        if self.worst_case or len(self.terms) == 1:
            if relative:
                yield chain(left, summed([*symbols.values()]), summed([*numbers.values()]), total)
            else:
                yield from (chain(left, summed([*symbols.values()])), chain(left, summed([*numbers.values()]), total))
            return
        general, filled = (summed([squared(text) for text in texts.values()]) for texts in (symbols, numbers))
        for a, b, r in self.pairs if len(self.pairs) <= _MOST_CORRELATED else ():
            sign = "-" if relative and a.slope * b.slope < 0 else "+"  # the ratios carry no signs
            general.append(rf"{sign} 2\,r({a.symbol}, {b.symbol}) \cdot {symbols[a.key]} \cdot {symbols[b.key]}")
            sizes = [abs(t.slope * t.u / over) if relative else t.slope * t.u for t in (a, b)]
            factors = [
                self.writer.coefficient(r),
                *(self.style.figures(size, self._digits, unit).latex() for size in sizes),
            ]
            filled.append(f"{sign} 2" + "".join(rf" \cdot {brackets(f) if f.startswith('-') else f}" for f in factors))
        if len(self.pairs) > _MOST_CORRELATED:
            rest = math.fsum(2 * r * a.slope * a.u * b.slope * b.u for a, b, r in self.pairs) / over**2
            general.append(r"+ 2 \sum_{i<j} r_{ij}\,u_i\,u_j")
            filled.append(
                f"{'-' if rest < 0 else '+'} {self.style.figures(abs(rest), self._digits, unit * unit).latex()}"
            )
        left = squared(left) if relative else left + "^{2}"
        yield chain(left, general)
        yield chain(left, filled, squared(total.latex()))


def one_row(quantity: ColumnQuantity, row: int) -> Quantity:
    """A column's row as a single value, with its inputs likewise."""
    assert quantity.step

    def picked(column: Quantity) -> Quantity:
        return column.at_row(row) if isinstance(column, ColumnQuantity) else column

    inputs = {key: replace(entry, quantity=picked(entry.quantity)) for key, entry in quantity.step.inputs.items()}
    return replace(quantity.at_row(row), step=replace(quantity.step, inputs=inputs))
