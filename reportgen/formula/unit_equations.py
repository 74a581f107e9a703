"""The units that a law fixes only through several of its parts together, as f/f0 − f0/f fixes that of f0."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from reportgen.formula.tree import Call, Name, Node, Power, Product, Sum
from reportgen.units.choice import natural_unit
from reportgen.units.unit import ONE, Unit


@dataclass(frozen=True)
class _Monomial:
    """A known unit times powers of unknown ones."""

    known: Unit = ONE
    unknown: Mapping[str, Fraction] = field(default_factory=dict)

    def times(self, other: _Monomial, power: Fraction | int) -> _Monomial:
        names = {*self.unknown, *other.unknown}
        powers = {name: self.unknown.get(name, 0) + Fraction(power) * other.unknown.get(name, 0) for name in names}
        known = self.known * other.known ** Fraction(power)
        return _Monomial(ONE if known.dimensionless else known, {name: p for name, p in powers.items() if p})


class Equations:
    """Each sum, argument and side of a law says that some product of units is a pure number.

    `exponent` gives the value of an exact exponent, or None.
    """

    def __init__(self, units: Mapping[str, Unit], exponent: Callable[[Node], Fraction | None]) -> None:
        self.units = units
        self.exponent = exponent
        self.pure: list[_Monomial] = []

    def solved(self, demands: Sequence[tuple[Node, Unit]]) -> dict[str, Unit]:
        """The unit of one unknown name, if each tree being in its unit fixes any. By Gaussian elimination."""
        for node, wanted in demands:
            self.pure.append(self._of(node).times(_Monomial(wanted), -1))
        pivots: dict[str, _Monomial] = {}
        for equation in self.pure:
            for name, pivot in pivots.items():
                equation = _without(equation, name, pivot)
            if name := min(equation.unknown, default=""):
                pivots = {other: _without(pivot, name, equation) for other, pivot in pivots.items()} | {name: equation}
                for other, pivot in pivots.items():
                    if len(pivot.unknown) == 1:
                        return {other: natural_unit(pivot.known ** (-1 / pivot.unknown[other]))}
        return {}

    def _of(self, node: Node) -> _Monomial:
        match node:
            case Name(name):
                return _Monomial(self.units[name]) if name in self.units else _Monomial(ONE, {name: Fraction(1)})
            case Sum(terms):
                return self._alike([term for term, _ in terms])
            case Product(factors):
                product = _Monomial()
                for factor, side in factors:
                    product = product.times(self._of(factor), side)
                return product
            case Power(base, exponent) if (power := self.exponent(exponent)) is not None:
                return _Monomial().times(self._of(base), power)
            case Power(base, exponent):
                self.pure += [self._of(base), self._of(exponent)]
            case Call("sqrt" | "abs" as function, (argument,)):
                return _Monomial().times(self._of(argument), Fraction(1, 2) if function == "sqrt" else 1)
            case Call("atan2", arguments):
                self._alike(arguments)
            case Call(_, arguments):
                self.pure += [self._of(argument) for argument in arguments]
        return _Monomial()

    def _alike(self, nodes: Sequence[Node]) -> _Monomial:
        first, *others = map(self._of, nodes)
        self.pure += [first.times(other, -1) for other in others]
        return first


def _without(equation: _Monomial, name: str, pivot: _Monomial) -> _Monomial:
    return (
        equation.times(pivot, -equation.unknown[name] / pivot.unknown[name]) if name in equation.unknown else equation
    )
