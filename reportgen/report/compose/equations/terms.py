"""The lines that add up the terms of a formula's uncertainty (GUM 5.1.2, 5.1.6, 5.2.2)."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from reportgen.analysis.model.propagation import slopes
from reportgen.analysis.model.quantity import Quantity, Step
from reportgen.formula.algebra import exponents, rational
from reportgen.formula.differentiate import derivative
from reportgen.formula.tree import names, walk
from reportgen.metrology.uncertain import correlation
from reportgen.notation.numbers import Written
from reportgen.notation.recompute import Operand, recomputable
from reportgen.report.compose.equations.lines import chain, factor, in_a_row, squared, summed, unrounded_u
from reportgen.report.compose.writer import Writer
from reportgen.report.document import Equation
from reportgen.units.names import ANGLES
from reportgen.units.parse import RADIAN
from reportgen.units.unit import Unit

_MOST_NODES = 80  # a longer derivative is shown by its value alone
_MOST_BESIDE = 12  # nodes of a derivative that shares its line with others
_MOST_CORRELATED = 6  # pairs; beyond that their terms are shown as one
_UNSEEN = 1e-3  # of the variance: a smaller covariance term is left out, unless it changes a printed digit


@dataclass(frozen=True)
class Term:
    """One uncertain input. `slope` is per `unit`, which is the radian for an angle."""

    key: str
    quantity: Quantity
    symbol: str
    unit: Unit
    slope: float
    u: float


class Terms:
    """The terms of one step, which gives `quantity`. `pairs` holds the correlated ones by position."""

    def __init__(self, writer: Writer, quantity: Quantity, step: Step, symbol: str) -> None:
        self.writer, self.style, self.quantity, self.step, self.symbol = writer, writer.style, quantity, step, symbol
        self.symbols = writer.printer(step.inputs)
        self.worst_case = writer.analysis.worst_case
        self.terms = [term for key, slope in slopes(step).items() if (term := self._term(key, float(slope))).u]
        self.sizes = [term.slope * term.u for term in self.terms]
        self.linear = self.worst_case or len(self.terms) == 1
        self.total = math.fsum(map(abs, self.sizes)) if self.worst_case else writer.analysis.u(quantity)
        self.printed = unrounded_u(writer, quantity)
        if not self.printed.agrees_with(self.total):  # a worst case in which shared errors cancel
            self.printed = self.style.figures(self.total, 3, quantity.unit)
        self.pairs: dict[tuple[int, int], float] = {}

    def _term(self, key: str, slope: float) -> Term:
        quantity = self.step.inputs[key].quantity
        unit = RADIAN if str(quantity.unit) in ANGLES else quantity.unit
        scale = quantity.unit.factor_to(unit)
        u = self.writer.analysis.u(quantity) * scale
        return Term(key, quantity, self.symbols.name(key), unit, slope / scale, u)

    def _correlated(self, result: Written, over: float) -> dict[tuple[int, int], float]:
        """The coefficients that a line needs, whose `result` is the uncertainty `over` something."""
        if self.linear:
            return {}
        pairs = {
            (i, j): r
            for (i, a), (j, b) in itertools.combinations(enumerate(self.terms), 2)
            if a.slope and b.slope and abs(r := correlation(a.quantity.scalar, b.quantity.scalar)) > 1e-9
        }
        size = self.sizes
        seen = {(i, j): r for (i, j), r in pairs.items() if abs(2 * r * size[i] * size[j]) > _UNSEEN * self.total**2}
        return seen if result.agrees_with(_root(size, seen) / over) else pairs

    @property
    def cancellation(self) -> float:
        """How many times the largest term exceeds their total."""
        largest = max(map(abs, self.sizes), default=0.0)
        return largest / self.total if self.total else math.inf if largest else 1.0

    def lines(self) -> list[Equation]:
        """From the propagation formula to the uncertainty. A product of powers takes the shorter relative form."""
        powers = self._powers()
        return list(self._relative(powers) if powers else self._general())

    def _powers(self) -> list[Fraction]:
        """The exponents, if it is a product of powers of the uncertain inputs."""
        powers = exponents(self.step.tree, {term.key for term in self.terms}) or {}
        shifted = self.step.offset or self.quantity.unit.zero or any(t.quantity.unit.zero for t in self.terms)
        found = [powers.get(term.key, Fraction(0)) for term in self.terms]
        return found if all(found) and self.quantity.scalar.value and not shifted else []

    def _relative(self, powers: list[Fraction]) -> Iterator[Equation]:
        writer, style, value = self.writer, self.style, self.quantity.scalar.value

        def ratio(symbol: str, number: float) -> str:
            return rf"\frac{{{writer.u_of(symbol)}}}{{{symbol if number > 0 else f'|{symbol}|'}}}"

        def size(quantity: Quantity) -> Operand:
            return abs(quantity.scalar.value), writer.guarded(quantity).unsigned

        share = self.total / abs(value)
        relative, whole = recomputable(self.printed, [(share, style.figures(share, 3)), size(self.quantity)], _times)
        spreads = [writer.analysis.u(term.quantity) for term in self.terms]
        operands = [
            ((u, style.figures(u, 3, term.quantity.unit)), size(term.quantity))
            for u, term in zip(spreads, self.terms, strict=True)
        ]
        shown, correlated = self._shown(relative, operands, [float(abs(power)) for power in powers], relative=True)
        symbols = [
            _exponent(power, r"\,") + ratio(term.symbol, term.quantity.scalar.value)
            for power, term in zip(powers, self.terms, strict=True)
        ]
        numbers = [
            _exponent(power, r" \cdot ") + rf"\frac{{{u.latex()}}}{{{x.latex()}}}"
            for power, (u, x) in zip(powers, shown, strict=True)
        ]
        left, general, filled = self._sum(ratio(self.symbol, value), symbols, numbers, correlated, relative=True)
        total = relative if self.linear else squared(relative.latex())
        if self.linear:
            yield chain(left, general, filled, total)
        else:
            yield from (chain(left, general), chain(left, filled, total))
        yield chain(writer.u_of(self.symbol), rf"{relative.latex()} \cdot {whole.latex()}", self.printed)

    def _general(self) -> Iterator[Equation]:
        trees = [derivative(self.step.tree, term.key) for term in self.terms]
        plain = all(rational(tree) in (1, -1) for tree in trees)  # a sum: its derivatives need no line
        operands = []
        for term, tree in zip(self.terms, trees, strict=True):
            unit, u, slope = self.quantity.unit.per(term.unit), term.u, term.slope
            exact = not any(self.step.inputs[key].quantity.is_uncertain for key in names(tree))
            written = self.style.exact(slope, unit) if exact else self.style.figures(slope, 3, unit)
            operands.append(((slope, written), (u, self.style.figures(u, 3, term.unit))))
        shown, correlated = self._shown(self.printed, operands, [1.0] * len(trees), relative=False)
        symbols, numbers, beside, alone = [], [], list[Equation](), list[Equation]()
        for term, tree, (slope_shown, u_shown) in zip(self.terms, trees, shown, strict=True):
            partial = rf"\frac{{\partial {self.symbol}}}{{\partial {term.symbol}}}"
            nodes = sum(1 for _ in walk(tree))
            worked = self.symbols.pieces(tree) if nodes <= _MOST_NODES else partial
            (beside if nodes <= _MOST_BESIDE else alone).append(chain(partial, worked, slope_shown))
            weight = "" if plain else (rf"\left|{partial}\right|" if self.linear else partial) + r"\,"
            symbols.append(weight + self.writer.u_of(term.symbol))
            number = (slope_shown.unsigned if self.linear or plain else slope_shown).latex()
            unity = plain or number in ("1", "-1")
            numbers.append("-" * (number == "-1") + u_shown.latex() if unity else rf"{number} \cdot {u_shown.latex()}")
        left, general, filled = self._sum(self.writer.u_of(self.symbol), symbols, numbers, correlated, relative=plain)
        total = self.printed if self.linear else squared(self.printed.latex())
        if plain and not self.pairs:
            yield chain(left, general, filled, total)
            return
        yield chain(left, general)
        if not plain:
            yield from [in_a_row(self.writer, beside)] if len(beside) > 1 else beside
            yield from alone
        yield chain(left, filled, total)

    def _shown(
        self, result: Written, operands: Sequence[tuple[Operand, Operand]], powers: list[float], relative: bool
    ) -> tuple[list[tuple[Written, Written]], list[Written]]:
        """Each term's two numbers, and those of the covariance terms, with the digits that `result` needs.

        A term is their product, or if `relative` their ratio times its power.
        """
        over = abs(self.quantity.scalar.value) if relative else 1.0
        self.pairs = self._correlated(result, over)
        count, lumped = 2 * len(operands), len(self.pairs) > _MOST_CORRELATED
        extra: list[Operand] = [(r, self.style.fixed(r, 3)) for r in self.pairs.values()]
        if lumped:
            rest = math.fsum(2 * r * self.sizes[i] * self.sizes[j] for (i, j), r in self.pairs.items()) / over**2
            extra = [(rest, self.style.figures(rest, 3, result.unit * result.unit))]

        def compute(*numbers: float) -> float:
            parts = zip(powers, numbers[:count:2], numbers[1:count:2], self.sizes, strict=True)
            sizes = [math.copysign(power * a / b if relative else a * b, sign) for power, a, b, sign in parts]
            if self.linear:
                return math.fsum(map(abs, sizes))
            if lumped:
                return math.sqrt(math.fsum(size**2 for size in sizes) + numbers[-1])
            return _root(sizes, dict(zip(self.pairs, numbers[count:], strict=True)))

        shown = recomputable(result, [*itertools.chain(*operands), *extra], compute)
        return list(zip(shown[:count:2], shown[1:count:2], strict=True)), shown[count:]

    def _sum(
        self, left: str, symbols: list[str], numbers: list[str], correlated: list[Written], relative: bool
    ) -> tuple[str, list[str], list[str]]:
        """The left side, and the right one in symbols and in numbers. `relative` terms carry no signs themselves."""
        if self.linear:
            return left, summed(symbols), summed(numbers)
        general, filled = (summed([_square(text) for text in texts]) for texts in (symbols, numbers))
        if len(self.pairs) > _MOST_CORRELATED:
            general.append(r"+ 2 \sum_{i<j} r_{ij}\,u_i\,u_j")
            filled.append(f"{'-' if correlated[0].number < 0 else '+'} {correlated[0].unsigned.latex()}")
        else:
            for (i, j), r in zip(self.pairs, correlated, strict=True):
                a, b = self.terms[i], self.terms[j]
                sign = "-" if relative and self.sizes[i] * self.sizes[j] < 0 else "+"
                general.append(rf"{sign} 2\,r({a.symbol}, {b.symbol}) \cdot {symbols[i]} \cdot {symbols[j]}")
                parts = (r.latex(), numbers[i], numbers[j])
                filled.append(f"{sign} 2" + "".join(rf" \cdot {factor(part)}" for part in parts))
        return _square(left), general, filled


def _root(sizes: Sequence[float], pairs: dict[tuple[int, int], float]) -> float:
    """The uncertainty from signed terms and their correlations; NaN if rounding made the variance negative."""
    variance = math.fsum([*(size**2 for size in sizes), *(2 * r * sizes[i] * sizes[j] for (i, j), r in pairs.items())])
    return math.sqrt(variance) if variance >= 0 else math.nan


def _times(first: float, second: float) -> float:
    return first * second


def _square(latex: str) -> str:
    return latex + "^{2}" if latex.startswith(("u(", r"u\left(")) and latex.endswith(")") else squared(latex)


def _exponent(power: Fraction, joint: str) -> str:
    size = abs(power)
    text = str(size) if size.denominator == 1 else rf"\frac{{{size.numerator}}}{{{size.denominator}}}"
    return "" if size == 1 else text + joint
